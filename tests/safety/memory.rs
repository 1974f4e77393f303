//! A solve keeps within `memory_limit`, and still returns a plan.

use rectplan::StoppedBy;
use serde_json::json;

use crate::jobs::{Cuts, Goal, Kind, a_few_that_may_turn, parts, sheet, solve};
use crate::process::{each_alone, peak_megabytes};
use crate::sized;

#[test]
fn the_searches_keep_within_the_limit() {
    // With few large parts the proofs fill their stores, and with many small ones the beams grow wide.
    let shapes = sized(&[(40, 80.0)][..], &[(40, 80.0), (250, 55.0), (400, 21.0)]);
    let limits = sized(&[(16, 2)][..], &[(16, 2), (64, 8)]);
    let cases =
        Kind::all().flat_map(|kind| shapes.iter().flat_map(move |s| limits.iter().map(move |l| (kind, *s, *l))));
    each_alone(cases, |(kind, (count, side), (limit, threads))| {
        let options =
            json!({"memory_limit": limit, "threads": threads, "work_limit": sized(400_000_000, 4_000_000_000_u64)});
        let problem = kind.job(sheet(1000.0, 800.0), &parts(count, side, a_few_that_may_turn), options).unwrap();
        let before = peak_megabytes();
        let plan = solve(&problem).unwrap_or_else(|error| panic!("{kind}: {error}"));
        let grown = peak_megabytes() - before;
        let line =
            format!("{kind:<24} {count:3} parts, {threads} threads: {grown:5.1} of {limit} MB, {:?}", plan.stopped_by);
        assert!(grown <= f64::from(limit) && plan.bound.is_some() && plan.objective > 0.0, "{line}");
        line
    });
}

/// Its LP cannot narrow, so it is the one search that stops.
#[test]
fn the_paper_stops_at_the_limit_with_a_bound() {
    let options = json!({"method": "paper", "memory_limit": 1, "time_limit": 600});
    let parts = parts(2000, 10.0, |_| r#""quantity": 1"#.into());
    let plan = solve(&Kind(Goal::OneSheet, Cuts::Free).job(sheet(1000.0, 800.0), &parts, options).unwrap()).unwrap();
    assert_eq!(plan.stopped_by, Some(StoppedBy::Memory));
    assert!(plan.bound.is_some_and(|bound| bound <= 800_001.0));
}
