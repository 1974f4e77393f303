//! `simplify`: fewer stages and one first direction, where they cost nothing.

use serde_json::{Value, json};

use super::solve;
use crate::solve::core::random::Random;
use crate::{Plan, Problem, Status, verify};

fn kitchen(seed: u64) -> Value {
    let mut random = Random::new(seed);
    let part = |_| {
        let width = [320, 560, 298, 538][random.below(4)];
        json!({"length": 300 + random.below(600), "width": width, "quantity": 1 + random.below(4), "rotate": true})
    };
    json!({
        "goal": "min_cost", "cuts": "guillotine", "kerf": 4,
        "sheets": [{"length": 2800, "width": 2070, "trim": 10, "cost": 1}],
        "parts": (0..25).map(part).collect::<Vec<_>>(),
        "options": {"threads": 1, "work_limit": 100_000_000},
    })
}

fn in_two_stages(job: &Value, first_cut: &str) -> Value {
    let mut job = job.clone();
    job["max_stages"] = 2.into();
    job["first_cut"] = first_cut.into();
    job
}

fn is_valid_for(job: &Value, plan: &Plan) -> bool {
    verify(&Problem::from_json(&job.to_string()).unwrap(), plan).is_ok()
}

#[test]
fn two_stages_in_one_direction_are_found_where_they_cost_no_more() {
    let mut compared = 0;
    for seed in 0..4 {
        let mut job = kitchen(seed);
        let plain = solve(&job);
        let limited = solve(&in_two_stages(&job, "along_length"));
        if plain.status != Status::Optimal || limited.objective != plain.objective {
            continue;
        }
        job["options"]["simplify"] = true.into();
        let simple = solve(&job);
        assert_eq!(simple.objective, plain.objective, "seed {seed}");
        let mut directions = ["along_length", "along_width"].into_iter();
        assert!(directions.any(|first_cut| is_valid_for(&in_two_stages(&job, first_cut), &simple)), "seed {seed}");
        compared += 1;
    }
    assert!(compared >= 2, "only {compared} jobs cost the same in two stages");
}

#[test]
fn a_large_order_gets_as_few_stages_as_a_limit_gives_with_the_same_work() {
    let part = |index: usize| {
        let width = [320, 560, 298, 538][index % 4];
        json!({"length": 300 + index * 271 % 700, "width": width, "quantity": 1 + index % 5, "rotate": true})
    };
    let mut job = kitchen(0);
    job["parts"] = (0..200).map(part).collect();
    job["options"]["work_limit"] = 200_000_000.into();
    let limited = in_two_stages(&job, "any");
    job["options"]["simplify"] = true.into();
    let simple = solve(&job);
    assert!(simple.objective <= solve(&limited).objective);
    assert!(is_valid_for(&limited, &simple));
}

#[test]
fn extras_that_earn_money_are_placed_in_few_stages_too() {
    let mut job = kitchen(1);
    let filler =
        json!({"length": 450, "width": 120, "rotate": true, "quantity": 0, "extra_quantity": 6, "extra_value": 0.005});
    job["parts"].as_array_mut().unwrap().push(filler);
    job["options"]["work_limit"] = 400_000_000.into();
    let limited = in_two_stages(&job, "any");
    job["options"]["simplify"] = true.into();
    let simple = solve(&job);
    assert_eq!(simple.objective, solve(&limited).objective);
    assert!(simple.objective.fract() > 0.0 && is_valid_for(&limited, &simple));
}
