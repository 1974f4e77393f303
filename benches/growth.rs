//! How the time grows with the size of a job, on generated jobs: `make bench-growth`.

mod random;

use std::time::Instant;

use random::Random;
use rectplan::{Plan, Problem, Watch};
use serde_json::{Value, json};

/// The plan, and the milliseconds from call to return.
fn solve(job: &Value) -> (Plan, f64) {
    let problem = Problem::from_json(&job.to_string()).expect("a valid job");
    let started = Instant::now();
    let plan = rectplan::solve(&problem, &Watch::default()).expect("a plan");
    (plan, 1e3 * started.elapsed().as_secs_f64())
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// Parts with sides from `least` to `most`, times `unit`.
fn parts(seed: u64, count: usize, quantity: u32, [least, most]: [i64; 2], unit: f64) -> Value {
    let mut random = Random::new(seed + 1);
    let part = |_| {
        let [length, width] = [most, most * 2 / 3].map(|most| random.between(least, most) as f64 * unit);
        json!({"length": length, "width": width, "quantity": quantity, "rotate": random.fraction() < 0.5})
    };
    (0..count).map(part).collect()
}

fn sheet(side: f64, parts: Value) -> Value {
    json!({"goal": "max_value", "sheets": [{"length": side, "width": side}], "parts": parts})
}

fn order(parts: Value, options: Value) -> Value {
    json!({"goal": "min_cost", "cuts": "guillotine", "max_stages": 3, "kerf": 3.2, "parts": parts, "options": options,
           "sheets": [{"length": 2800, "width": 2070, "trim": 10, "cost": 1}]})
}

fn main() {
    let ten = |unit: f64| -> Vec<f64> {
        (0..300).map(|seed| solve(&sheet(100.0 * unit, parts(seed, 10, 1, [15, 75], unit))).1).collect()
    };
    let (plain, scaled) = (ten(1.0), ten(1_000.0));
    let (quick, ratio) =
        (plain.iter().filter(|&&time| time < 5.0).count(), scaled.iter().sum::<f64>() / plain.iter().sum::<f64>());
    println!("ten parts, to the proof: median {:.2} ms, {quick} of 300 under 5 ms", median(plain));
    println!("the same with every size times 1,000: {ratio:.2} times as long");

    for count in [200, 1_500, 15_000] {
        let mut job = sheet((count as f64).sqrt().round() * 400.0, parts(0, count, 1, [100, 1_000], 1.0));
        job["options"] = json!({"work_limit": 1});
        println!("one sheet, {count} parts, first plan: {:.1} ms", median((0..9).map(|_| solve(&job).1).collect()));
    }
    for count in [2_000, 20_000] {
        let job = |options| order(parts(0, count, 1, [500, 10_000], 0.1), options);
        let first = median((0..9).map(|_| solve(&job(json!({"work_limit": 1}))).1).collect());
        let (plan, time) = solve(&job(json!({"time_limit": 2})));
        let (sheets, bound) = (plan.objective, plan.bound.unwrap_or(f64::NAN));
        println!(
            "order of {count} parts: first plan {first:.0} ms; {sheets} sheets, bound {bound}, after {time:.0} ms"
        );
    }
    for quantity in [1_000, 100_000] {
        let job = |seed| order(parts(seed, 10, quantity, [1_000, 10_000], 0.1), json!({"gap": 0.01}));
        println!(
            "ten sizes, {quantity} copies each, to a gap of 1%: median {:.0} ms",
            median((0..15).map(|seed| solve(&job(seed)).1).collect())
        );
    }
}
