//! When an LP solver fails or answers nonsense, a solve still gives a verified plan and a true bound.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use serde_json::{Value, json};

use super::rounds;
use crate::solve::Random;
use crate::solve::faults::{LpFault, with_lp_fault};
use crate::{Plan, Problem, Watch};

/// What becomes of one number of an answer. `None` denies the whole answer.
type Spoil = fn(f64, &mut Random) -> Option<f64>;

const SPOILS: [(&str, Spoil); 8] = [
    ("always fails", |_, _| None),
    ("sometimes fails", |number, random| random.chance(0.997).then_some(number)),
    ("not a number", |number, random| Some(if random.chance(0.002) { f64::NAN } else { number })),
    ("zeros", |_, _| Some(0.0)),
    ("wrong signs", |number, _| Some(-number)),
    ("slightly off", |number, random| Some(number * random.between(0.8, 1.25))),
    ("random", |_, random| Some(6.0 * random.fraction() - 1.0)),
    ("any magnitude", |_, random| Some(random.between(1e-150, 1e154).powi(2) * (random.fraction() - 0.2))),
];

/// The plan, and how many answers were spoiled.
fn solve_with(spoil: Spoil, problem: &Problem) -> (Result<Plan, crate::Error>, u64) {
    let calls = Arc::new(AtomicU64::new(0));
    let counted = Arc::clone(&calls);
    let fault: LpFault = Arc::new(move |values, prices| {
        let mut random = Random::new(counted.fetch_add(1, Ordering::Relaxed));
        values.iter_mut().chain(prices).all(|number| spoil(*number, &mut random).map(|new| *number = new).is_some())
    });
    (with_lp_fault(Some(fault), || crate::solve(problem, &Watch::default())), calls.load(Ordering::Relaxed))
}

fn jobs(seed: u64) -> Vec<Value> {
    let mut random = Random::new(seed);
    let mut part =
        |_| json!({"length": 90 + random.below(220), "width": 70 + random.below(180), "quantity": 1 + random.below(6)});
    let parts: Vec<Value> = (0..14).map(&mut part).collect();
    let job = |goal: &str, sheets: &Value, cuts: &str, method: &str| {
        let options = json!({"method": method, "work_limit": 60_000_000, "threads": 2});
        json!({"goal": goal, "cuts": cuts, "sheets": sheets, "parts": parts, "options": options})
    };
    let one = json!([{"length": 701, "width": 523}]);
    let stock = json!([{"length": 701, "width": 523, "quantity": 2}, {"length": 450, "width": 400, "quantity": 1}]);
    let priced = json!([{"length": 701, "width": 523, "cost": 37}, {"length": 450, "width": 400, "cost": 19}]);
    let roll = json!([{"length": 100_000, "width": 523}]);
    let mut jobs = vec![job("max_value", &one, "free", "auto"), job("max_value", &one, "free", "paper")];
    for cuts in ["free", "guillotine"] {
        let goals = [("max_value", &stock), ("min_cost", &priced), ("min_length", &roll)];
        jobs.extend(goals.map(|(goal, sheets)| job(goal, sheets, cuts, "auto")));
    }
    jobs
}

#[test]
fn no_answer_of_the_lp_spoils_a_plan_or_a_bound() {
    let mut spoiled_jobs = 0;
    for job in rounds(1).flat_map(jobs) {
        let problem = Problem::from_json(&job.to_string()).unwrap();
        let (sound, answers) = solve_with(|number, _| Some(number), &problem);
        let (sound, sign) = (sound.unwrap(), if job["goal"] == "max_value" { 1.0 } else { -1.0 });
        let allows = |a: &Plan, b: &Plan| sign * (a.bound.unwrap() - b.objective) >= -1e-9 * b.objective;
        spoiled_jobs += usize::from(answers > 0);
        for (name, spoil) in SPOILS.into_iter().filter(|_| answers > 0) {
            let plan = solve_with(spoil, &problem).0.unwrap_or_else(|error| panic!("{name}: {error}: {job}"));
            assert!(plan.bound.is_some() && allows(&plan, &sound) && allows(&sound, &plan), "{name}: {job}");
        }
    }
    assert!(spoiled_jobs >= 6, "only {spoiled_jobs} jobs reached an LP");
}
