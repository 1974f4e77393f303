//! Jobs at and beyond the limits end in a verified plan or a refusal by name, within 4 GiB.

use std::time::Instant;

use rectplan::{Error, StoppedBy};
use serde_json::{Value, json};

use crate::jobs::{Kind, a_few_that_may_turn, parts, sheet, solve};
use crate::process::{each_alone, peak_megabytes, processor_seconds};
use crate::random::Random;
use crate::sized;

/// Solves with a time limit of one millisecond, and with `seconds` at full size. Times are printed, never tested.
fn survives(name: &str, seconds: f64, job: impl Fn() -> (Value, String)) {
    each_alone(Kind::all(), |kind| {
        let (sheet, parts) = job();
        let runs = [0.001, sized(0.05, seconds)].map(|limit| {
            let problem = kind.job(sheet.clone(), &parts, json!({"time_limit": limit, "threads": 2})).unwrap();
            let (started, used) = (Instant::now(), processor_seconds());
            let plan = solve(&problem).unwrap_or_else(|error| panic!("{kind}: {error}"));
            let (took, used) = (started.elapsed().as_secs_f64(), processor_seconds() - used);
            assert!(matches!(plan.stopped_by, Some(StoppedBy::TimeLimit | StoppedBy::Proof | StoppedBy::Memory)));
            let placed: usize = plan.layouts.iter().map(|layout| layout.placements.len()).sum();
            format!(
                "{limit} s took {took:5.2} ({used:5.2} busy) for {placed:7} placements, {:10}",
                format!("{:?}", plan.status)
            )
        });
        format!("{name:<18} {kind:<24} {:4.0} MB | {}", peak_megabytes(), runs.join(" | "))
    });
}

fn refused(sheet: &Value, parts: &str, expected: &str) {
    for kind in Kind::all() {
        let outcome = kind.job(sheet.clone(), parts, json!({})).and_then(|problem| solve(&problem));
        assert!(matches!(&outcome, Err(Error::Invalid { field, .. }) if field == expected), "{kind}: {outcome:?}");
    }
}

#[test]
fn a_sheet_of_1e300_is_refused() {
    refused(&sheet(1e300, 1e300), r#"[{"length": 1, "width": 1}]"#, "sheets[0].length");
}

#[test]
fn two_billion_parts_on_one_sheet_are_refused() {
    let dust = r#"[{"length": 0.001, "width": 0.001, "quantity": 2000000000}]"#;
    refused(&sheet(2800.0, 2070.0), dust, "parts[0].quantity");
}

#[test]
fn two_billion_tiny_parts() {
    let side = sized(50.0, 700.0);
    let tiny = r#"[{"length": 1, "width": 1.000001, "quantity": 2000000000, "rotate": true}]"#;
    survives("two billion", 1.0, || (sheet(side, side), tiny.into()));
}

#[test]
fn two_billion_each_of_many_tiny_parts() {
    let endless = |_: &mut Random| r#""quantity": 2000000000"#.into();
    survives("300 x two billion", 2.0, || (sheet(sized(50.0, 500.0), sized(50.0, 500.0)), parts(300, 1.0, endless)));
}

#[test]
fn the_largest_and_the_smallest_sizes() {
    let both = r#"[{"length": 0.000001, "width": 0.000001, "quantity": 9}, {"length": 0.000001, "width": 1e9},
        {"length": 33333333.333333, "width": 333333333.333333, "quantity": 12, "rotate": true},
        {"length": 1e8, "width": 0.000003, "quantity": 5}]"#;
    survives("1e-6 to 1e9", 1.0, || (sheet(1e8, 1e9), both.into()));
}

#[test]
fn six_decimals_and_values_from_a_thousandth_to_a_billion() {
    let valued = |random: &mut Random| {
        format!(r#""value": {:.3}, {}"#, 10_f64.powi(random.between(-3, 9) as i32), a_few_that_may_turn(random))
    };
    survives("values", 1.0, || (sheet(1_000.000_001, 799.999_999), parts(60, 80.0, valued)));
}

#[test]
fn ten_thousand_defects() {
    survives("defects", 1.0, || {
        let (mut sheet, mut random) = (sheet(6000.0, 3000.0), Random::new(1));
        let defect = |_| json!({"x": random.between(0, 5990), "y": random.between(0, 2990), "length": 2, "width": 1.5});
        sheet["defects"] = (0..10_000).map(defect).collect();
        (sheet, parts(sized(100, 3000), 15.0, a_few_that_may_turn))
    });
}

#[test]
fn a_crack_of_defects_that_touch() {
    survives("a crack", 1.0, || {
        let (mut sheet, count) = (sheet(3000.0, 2000.0), sized(2_000, 100_000));
        let step = 2000.0 / f64::from(count);
        let defect = |at| json!({"x": 1500, "y": step * f64::from(at), "length": 2, "width": step});
        sheet["defects"] = (0..count).map(defect).collect();
        (sheet, parts(60, 150.0, a_few_that_may_turn))
    });
}

#[test]
fn a_million_different_parts_that_fit_one_sheet() {
    let count = sized(5_000, 1_000_000);
    let side = 2.0 * (count as f64).sqrt();
    survives("a million, small", 5.0, || (sheet(side, side), parts(count, 1.0, |_| r#""rotate": true"#.into())));
}

#[test]
fn a_million_different_parts_for_many_sheets() {
    survives("a million, large", 5.0, || {
        (sheet(2800.0, 2070.0), parts(sized(5_000, 1_000_000), 250.0, a_few_that_may_turn))
    });
}
