//! A solve that ends by proof or by its work limit gives the same plan however busy the machine is.

use std::thread;

use rectplan::{Plan, Problem, StoppedBy};
use serde_json::json;

use crate::jobs::{Kind, a_few_that_may_turn, parts, sheet, solve};
use crate::sized;

/// Returns how the solves ended.
fn repeats(kind: Kind, problem: &Problem) -> StoppedBy {
    let timeless = || -> Plan {
        let mut plan = solve(problem).unwrap_or_else(|error| panic!("{kind}: {error}"));
        plan.seconds = 0.0;
        plan
    };
    let alone = timeless();
    thread::scope(|scope| {
        for _ in 0..sized(2, 4) {
            scope.spawn(|| assert!(timeless() == alone, "{kind}: another plan for {}", problem.to_json()));
        }
    });
    alone.stopped_by.unwrap()
}

#[test]
fn a_work_limit_repeats() {
    for kind in Kind::all() {
        for &threads in sized(&[3][..], &[1, 2, 5]) {
            let options = json!({"work_limit": sized(50_000_000, 400_000_000), "threads": threads, "seed": 7});
            let problem = kind.job(sheet(1000.0, 800.0), &parts(45, 80.0, a_few_that_may_turn), options).unwrap();
            assert!(matches!(repeats(kind, &problem), StoppedBy::WorkLimit | StoppedBy::Proof), "{kind}");
        }
    }
}

#[test]
fn a_proof_repeats() {
    for kind in Kind::all() {
        let ends = (1..sized(6, 14)).map(|count| {
            let options = json!({"work_limit": sized(20_000_000, 200_000_000), "threads": 3});
            repeats(kind, &kind.job(sheet(400.0, 320.0), &parts(count, 80.0, a_few_that_may_turn), options).unwrap())
        });
        assert!(ends.filter(|&end| end == StoppedBy::Proof).count() > 0, "{kind}: nothing was proved");
    }
}
