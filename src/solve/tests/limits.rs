//! The options that end a solve, and runs that repeat.

use serde_json::{Value, json};

use super::solve;
use crate::solve::Random;
use crate::{Plan, Problem, Status, StoppedBy, Watch};

/// No proof comes for this in any time that a test could take.
fn endless(options: Value) -> Value {
    let mut random = Random::new(5);
    let mut part = |_| json!({"length": 80.001 + 300.0 * random.fraction(), "width": 60.0 + 200.0 * random.fraction()});
    let parts: Vec<Value> = (0..70).map(&mut part).collect();
    json!({"goal": "max_value", "sheets": [{"length": 1250, "width": 900}], "parts": parts, "options": options})
}

fn timeless(plan: Plan) -> Plan {
    Plan { seconds: 0.0, ..plan }
}

#[test]
fn a_work_limit_gives_the_same_plan_under_load_for_any_number_of_threads() {
    for threads in [1, 2, 5] {
        let job = endless(json!({"work_limit": 60_000_000, "threads": threads, "seed": 3}));
        let alone = timeless(solve(&job));
        assert_eq!(alone.stopped_by, Some(StoppedBy::WorkLimit));
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| assert_eq!(timeless(solve(&job)), alone));
            }
        });
    }
}

#[test]
fn a_proof_on_several_threads_repeats() {
    let mut job = endless(json!({"threads": 3, "time_limit": 600}));
    job["sheets"] = json!([{"length": 680, "width": 520}]);
    job["parts"].as_array_mut().unwrap().truncate(30);
    let first = timeless(solve(&job));
    assert_eq!(first.stopped_by, Some(StoppedBy::Proof));
    assert!(first.work > 4_000_000, "the proof ended before the threads began: {}", first.work);
    for _ in 0..3 {
        assert_eq!(timeless(solve(&job)), first);
    }
}

#[test]
fn more_work_never_gives_a_worse_plan_and_the_seed_matters() {
    let run = |work: u64, seed: u64| solve(&endless(json!({"work_limit": work, "threads": 2, "seed": seed})));
    let plans = [1, 1_000_000, 5_000_000, 20_000_000, 80_000_000].map(|work| run(work, 0));
    assert!(plans.is_sorted_by(|a, b| a.objective <= b.objective && a.bound >= b.bound));
    assert!(plans[0].objective > 0.8 * 1250.0 * 900.0 && plans[4].objective > plans[0].objective);
    assert_ne!(run(20_000_000, 1).layouts, plans[3].layouts);
}

#[test]
fn the_gap_and_the_time_limit_end_a_solve() {
    let plan = solve(&endless(json!({"gap": 0.04, "time_limit": 600})));
    assert_eq!((plan.status, plan.stopped_by), (Status::Feasible, Some(StoppedBy::Gap)));
    assert!(plan.objective >= 0.96 * plan.bound.unwrap());
    for method in ["auto", "paper"] {
        let plan = solve(&endless(json!({"time_limit": 0.002, "method": method})));
        assert_eq!((plan.status, plan.stopped_by), (Status::Feasible, Some(StoppedBy::TimeLimit)));
    }
}

#[test]
fn a_cancel_keeps_the_best_plan() {
    let problem = Problem::from_json(&endless(json!({"time_limit": 600})).to_string()).unwrap();
    let watch = Watch::default();
    std::thread::scope(|scope| {
        let solving = scope.spawn(|| crate::solve(&problem, &watch).unwrap());
        while watch.progress().objective.is_none() {
            std::thread::yield_now();
        }
        let so_far = watch.best_plan().unwrap().unwrap();
        watch.cancel();
        let plan = solving.join().unwrap();
        assert_eq!((plan.stopped_by, so_far.stopped_by), (Some(StoppedBy::Cancelled), None));
        assert!(plan.objective >= so_far.objective && so_far.objective > 0.0);
    });
    let again = crate::solve(&problem, &watch).unwrap();
    assert_eq!((again.stopped_by, again.layouts.len()), (Some(StoppedBy::Cancelled), 0));
}
