//! Jobs whose answers are known.

use serde_json::{Value, json};

use super::{solve, try_solve};
use crate::solve::Random;
use crate::{Error, Status, UnplacedCode};

/// The proved most copies of `part` on `sheet`.
fn most_copies(sheet: Value, kerf: f64, mut part: Value) -> f64 {
    (part["quantity"], part["value"]) = (1_000_000.into(), 1.into());
    let plan =
        solve(&json!({"kerf": kerf, "sheets": [sheet], "parts": [part], "options": {"work_limit": 20e9 as u64}}));
    assert_eq!(plan.status, Status::Optimal, "{part}");
    plan.objective
}

fn size(length: f64, width: f64) -> Value {
    json!({"length": length, "width": width})
}

#[test]
fn sizes_kerf_and_trim_are_exact() {
    assert_eq!(most_copies(size(100.0, 1.0), 0.0, size(100.0 / 3.0, 1.0)), 3.0);
    assert_eq!(most_copies(size(0.3, 0.3), 0.0, size(0.1 + 0.2, 0.1)), 3.0);
    assert_eq!(most_copies(size(1000.0, 50.0), 3.2, size(498.4, 50.0)), 2.0);
    assert_eq!(most_copies(size(1000.0, 50.0), 3.2, size(498.400_001, 50.0)), 1.0);
    assert_eq!(most_copies(size(1026.0, 1026.0), 0.0, size(50.0, 50.0)), 400.0);
    assert_eq!(most_copies(size(1e9, 1e9), 0.000_001, size(333_333_333.333_331, 4e8)), 6.0);
    let trimmed = json!({"length": 110, "width": 60, "trim": {"left": 10, "top": 10}});
    assert_eq!(most_copies(trimmed, 5.0, size(100.0, 50.0)), 1.0);
}

#[test]
fn parts_may_touch_a_defect_that_is_thinner_than_the_kerf() {
    let sheet = |x: f64| json!({"length": 24, "width": 10, "defects": [{"x": x, "y": 4, "length": 1, "width": 1}]});
    for (x, copies) in [(10.0, 2.0), (13.0, 2.0), (9.5, 1.0), (13.5, 1.0)] {
        assert_eq!(most_copies(sheet(x), 4.0, size(10.0, 10.0)), copies, "{x}");
    }
}

#[test]
fn pallets_that_need_interlocking_patterns() {
    for (sheet, part, boxes) in [
        ([22, 16], [5, 3], 23.0),
        ([49, 28], [8, 3], 57.0),
        ([43, 26], [7, 3], 53.0),
        ([42, 39], [9, 4], 45.0),
        ([120, 114], [24, 18], 31.0),
        // The area would allow 25, but no 4 x 1 bricks tile 10 x 10.
        ([10, 10], [4, 1], 24.0),
    ] {
        let part = json!({"length": part[0], "width": part[1], "rotate": true});
        assert_eq!(most_copies(size(sheet[0].into(), sheet[1].into()), 0.0, part), boxes);
    }
}

#[test]
fn a_sheet_that_was_cut_into_a_thousand_parts_is_filled_again() {
    for seed in 0..5 {
        let (mut random, mut parts) = (Random::new(seed), vec![[400, 600]]);
        while parts.len() < 1_000 {
            let draws = [(); 3].map(|()| random.below(parts.len()));
            let at = draws.into_iter().max_by_key(|&at| parts[at][0] * parts[at][1]).unwrap();
            let [length, width] = parts[at];
            if length > 1 && width > 1 {
                let [x, y] = [length, width].map(|side| 1 + random.below(side - 1));
                parts.splice(at..=at, [[x, y], [length - x, y], [x, width - y], [length - x, width - y]]);
            }
        }
        let parts: Vec<Value> = parts.into_iter().map(|[length, width]| size(length as f64, width as f64)).collect();
        let options = json!({"work_limit": 1e9 as u64, "threads": 1});
        let plan = solve(&json!({"sheets": [size(400.0, 600.0)], "parts": parts, "options": options}));
        assert!(plan.objective >= 0.999 * 240_000.0, "seed {seed}: {}", plan.objective);
    }
}

#[test]
fn spare_room_is_left_as_one_strip() {
    let parts =
        [(40, 30), (40, 20), (25, 35), (25, 15), (10, 50)].map(|(length, width)| size(length.into(), width.into()));
    let plan = solve(&json!({"sheets": [size(200.0, 50.0)], "parts": parts}));
    assert_eq!(plan.layouts[0].placements.iter().map(|part| part.x + part.length).fold(0.0, f64::max), 75.0);
}

#[test]
fn each_missing_part_has_its_cause() {
    let plan = solve(&json!({
        "sheets": [{"length": 100, "width": 50, "trim": 2}],
        "parts": [size(120.5, 10.0), size(40.0, 90.0), size(99.0, 10.0), {"length": 5, "width": 5, "material": "oak"},
                  {"length": 90, "width": 40, "quantity": 3}],
    }));
    use UnplacedCode::*;
    let causes: Vec<_> = plan.unplaced.iter().map(|entry| (entry.code, entry.quantity)).collect();
    assert_eq!(causes, [(TooLarge, 1), (NeedsRotation, 1), (BlockedByTrim, 1), (NoMaterial, 1), (NoRoom, 2)]);
    assert_eq!(plan.unplaced[0].reason, "it exceeds the sheet's usable length by 24.5");
    assert_eq!((plan.status, plan.objective), (Status::Optimal, 3600.0));
}

#[test]
fn impossible_demands_still_show_what_can_be_placed() {
    for demanded in [
        json!({"length": 11, "width": 1, "min_quantity": 1}),
        json!({"length": 6, "width": 6, "quantity": 2, "min_quantity": 2}),
    ] {
        let plan = solve(&json!({"sheets": [size(10.0, 10.0)], "parts": [demanded, size(4.0, 4.0)]}));
        assert_eq!((plan.status, plan.bound), (Status::Infeasible, None));
        assert!(plan.layouts[0].placements.iter().any(|placement| placement.part == 1));
    }
}

#[test]
fn alike_parts_each_get_what_they_demand() {
    let part = |least: u32| json!({"length": 5, "width": 10, "quantity": 2, "min_quantity": least});
    let plan = solve(&json!({"sheets": [size(10.0, 10.0)], "parts": [part(0), part(1), part(1)]}));
    assert_eq!(plan.layouts[0].placements.iter().map(|placement| placement.part).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn values_of_any_magnitude_are_told_apart() {
    for (base, step) in [(1e9, 10.0), (0.001, 1e-7), (1.0 / 3.0, 1e-7), (0.0, 1.0)] {
        let part = |length: u32, value: f64| json!({"length": length, "width": 1, "value": value});
        let parts = [part(6, 2.0 * base), part(5, base), part(5, base + step)];
        let plan = solve(&json!({"sheets": [size(10.0, 1.0)], "parts": parts}));
        assert_eq!(plan.status, Status::Optimal);
        assert!(plan.objective > 2.0 * base + 0.5 * step, "{base}");
    }
}

#[test]
fn a_job_with_nothing_to_place_is_solved() {
    let plan = solve(&json!({"sheets": [size(10.0, 10.0)], "parts": [size(11.0, 11.0)]}));
    assert_eq!((plan.status, plan.objective, plan.layouts.len()), (Status::Optimal, 0.0, 0));
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    let (sheet, paper) = (size(10.0, 10.0), json!({"method": "paper"}));
    for (field, changes) in [
        ("cuts", json!({"cuts": "guillotine", "options": paper})),
        ("options.method", json!({"sheets": [sheet, sheet], "options": paper})),
        ("parts[0].rotate", json!({"options": paper, "parts": [{"length": 1, "width": 2, "rotate": true}]})),
        ("parts[0].min_quantity", json!({"options": paper, "parts": [{"length": 1, "width": 2, "min_quantity": 1}]})),
    ] {
        let mut job = json!({"sheets": [sheet], "parts": [size(1.0, 1.0)]});
        job.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        let refusal = try_solve(&job).unwrap_err();
        assert!(matches!(&refusal, Error::Unsupported { field: named, .. } if named == field), "{refusal}");
    }
}
