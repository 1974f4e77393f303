//! Jobs on which the solver once differed from the brute force, and small jobs at real sizes.

use serde_json::{Value, json};

use super::trial::{MOST_WORK, Trial, read};
use crate::{Status, Watch, solve};

#[track_caller]
fn assert_agrees(job: &Value, status: Status, objective: f64) {
    let agreement = Trial::PLAIN.run(job, MOST_WORK).unwrap_or_else(|failure| panic!("{failure:?}"));
    assert!(agreement.is_proved);
    assert_eq!((agreement.truth.status, agreement.truth.objective), (status, objective));
}

#[test]
fn a_square_block_may_turn() {
    let half = json!({"length": 1, "width": 2, "quantity": 2, "rotate": true, "match": "M"});
    let job = json!({"goal": "min_cost", "parts": [half, half], "sheets": [{"length": 2, "width": 2}]});
    assert_agrees(&job, Status::Optimal, 8.0);
}

#[test]
fn a_listed_sheet_that_is_pinned_without_pins_may_be_passed_over() {
    let mut job = json!({
        "goal": "min_cost", "sheet_order": "listed", "cycle_cost": 100,
        "sheets": [{"length": 2, "width": 2, "quantity": 1}, {"length": 3, "width": 3}],
        "parts": [{"length": 1, "width": 1, "quantity": 2}],
        "pinned": [{"sheet": 1, "placements": []}, {"sheet": 1, "placements": []}],
    });
    assert_agrees(&job, Status::Optimal, 122.0);
    job["parts"][0]["quantity"] = 0.into();
    assert_agrees(&job, Status::Optimal, 22.0);
}

#[test]
fn a_square_that_is_pinned_turned_and_unturned_takes_two_layouts() {
    let pinned = |rotated: bool| json!({"sheet": 0, "placements": [{"part": 0, "x": 1, "y": 1, "rotated": rotated}]});
    let mut job = json!({
        "goal": "min_cost", "sheets": [{"length": 4, "width": 4}], "pinned": [pinned(false), pinned(true)],
        "parts": [{"length": 3, "width": 3, "quantity": 3, "rotate": true}],
    });
    assert_agrees(&job, Status::Optimal, 48.0);
    job["layout_cost"] = 5.into();
    assert_agrees(&job, Status::Optimal, 58.0);
}

#[test]
fn a_pinned_block_that_the_stages_take_apart_counts_once() {
    let member = json!({"length": 1, "width": 1, "match": "M"});
    let job = json!({
        "goal": "min_cost", "cuts": "guillotine", "first_cut": "along_width", "max_stages": 2,
        "sheets": [{"length": 2, "width": 3}], "parts": [{"length": 1, "width": 1}, member, member],
        "pinned": [{"sheet": 0, "placements": [{"part": 1, "x": 0, "y": 1}, {"part": 0, "x": 0, "y": 2}]}],
    });
    assert_agrees(&job, Status::Optimal, 6.0);
}

#[test]
fn an_order_of_fillers_alone_may_open_a_sheet() {
    let job = json!({
        "goal": "min_cost", "cuts": "guillotine", "offcut_credit": 0.25,
        "sheets": [{"length": 5, "width": 5, "cost": 1, "defects": [{"x": 1, "y": 1, "length": 2, "width": 1}]}],
        "parts": [{"length": 1, "width": 1, "quantity": 0, "extra_quantity": 1, "extra_value": 1}],
    });
    let agreement = Trial::PLAIN.run(&job, MOST_WORK).unwrap_or_else(|failure| panic!("{failure:?}"));
    assert!(agreement.is_proved && (agreement.truth.objective + 0.22).abs() < 1e-9);
}

#[test]
fn a_strip_at_its_widest_cannot_spare_a_hair() {
    let job = json!({
        "goal": "min_cost", "kerf": 1, "cuts": "guillotine", "first_cut": "along_width", "cut_through_defects": false,
        "stage_limits": [{"max_strip": 2}, {"min_strip": 2}], "parts": [{"length": 2, "width": 1}],
        "sheets": [{"length": 4, "width": 6, "trim": {"left": 1},
                    "defects": [{"x": 1, "y": 2, "length": 1, "width": 2}, {"x": 0, "y": 1, "length": 2, "width": 1}]}],
    });
    assert_agrees(&job, Status::Infeasible, 0.0);
}

#[test]
fn a_hair_cannot_be_cut_off_through_a_defect() {
    let band = json!({"x": 0, "y": 1, "length": 2, "width": 1});
    let mut job = json!({
        "goal": "min_cost", "cuts": "guillotine", "cut_through_defects": false, "stage_limits": [{"min_strip": 3}],
        "sheets": [{"length": 2, "width": 3, "defects": [band]}], "parts": [{"length": 1, "width": 1}],
    });
    assert_agrees(&job, Status::Infeasible, 0.0);
    job["sheets"] = json!([{"length": 3, "width": 6, "defects": [{"x": 0, "y": 1, "length": 2, "width": 3}]}]);
    job["stage_limits"] = json!([{"max_strip": 2}, {"min_strip": 2}]);
    job["first_cut"] = "along_width".into();
    job["kerf"] = 1.into();
    assert!(Trial::PLAIN.run(&job, MOST_WORK).unwrap().is_proved);
}

#[test]
fn a_least_offcut_may_be_finer_than_every_other_size() {
    let job = json!({
        "goal": "min_cost", "cuts": "guillotine", "first_cut": "along_width", "kerf": 2, "stage_limits": [{"max_strip": 2}],
        "offcut_credit": 1, "min_offcut": {"length": 3, "width": 1},
        "sheets": [{"length": 4, "width": 6}], "parts": [{"length": 2, "width": 2}],
    });
    assert_agrees(&job, Status::Optimal, 24.0);
}

#[test]
fn seven_parts_are_sawn_round_defects_at_real_sizes() {
    let part = |length: u32, width: u32, rotate: bool| json!({"length": length, "width": width, "rotate": rotate});
    let defect = |[x, y, length, width]: [u32; 4]| json!({"x": x, "y": y, "length": length, "width": width});
    let with_a_least_strip = json!({
        "kerf": 1, "max_stages": 4, "min_strip": 500,
        "sheets": [{"length": 2433, "width": 1983,
                    "defects": ([[0, 764, 401, 549], [0, 1336, 125, 391], [1716, 0, 540, 1522]].map(defect))}],
        "parts": [part(591, 763, false), part(606, 763, false), part(544, 666, true), part(666, 674, false),
                  part(516, 799, false), part(516, 544, false), part(516, 638, true)],
    });
    let without_trimming = json!({
        "max_stages": 3, "trimming_cuts": false,
        "sheets": [{"length": 175, "width": 166,
                    "defects": ([[50, 0, 14, 38], [0, 52, 3, 38], [28, 107, 17, 23]].map(defect))}],
        "parts": [part(28, 52, false), part(52, 22, true), part(49, 55, false), part(28, 59, true),
                  part(33, 59, false), part(94, 40, true), part(94, 126, true)],
    });
    for (mut job, length) in [(with_a_least_strip, 1715.0), (without_trimming, 172.0)] {
        job["goal"] = "min_length".into();
        job["cuts"] = "guillotine".into();
        job["options"] = json!({"threads": 1, "work_limit": MOST_WORK / 10});
        let plan = solve(&read(&job), &Watch::default()).unwrap();
        assert_eq!((plan.status, plan.objective), (Status::Optimal, length));
    }
}

#[test]
fn many_stages_allow_all_that_few_do() {
    let part = |length: u32, width: u32| json!({"length": length, "width": width, "quantity": 2, "rotate": true});
    for stages in [5, 7, 9] {
        let job = json!({
            "goal": "min_cost", "cuts": "guillotine", "max_stages": stages, "first_cut": "along_length",
            "sheets": [{"length": 9, "width": 6, "quantity": 1, "defects": [{"x": 1, "y": 2, "length": 1, "width": 1}]}],
            "parts": [part(3, 4), part(2, 3), part(7, 1)],
        });
        assert_agrees(&job, Status::Optimal, 54.0);
    }
}

#[test]
fn a_square_that_is_a_match_of_its_own_may_be_pinned_turned() {
    let job = json!({
        "goal": "min_cost", "sheets": [{"length": 2, "width": 1}],
        "parts": [{"length": 1, "width": 1, "rotate": true, "match": "M"}],
        "pinned": [{"sheet": 0, "placements": [{"part": 0, "x": 1, "y": 0, "rotated": true}]}],
    });
    assert_agrees(&job, Status::Optimal, 2.0);
}

#[test]
fn a_gap_that_closes_to_nothing_is_a_proof() {
    let job = json!({
        "goal": "min_length", "cuts": "guillotine", "max_stages": 2, "trimming_cuts": false, "min_waste": 3,
        "sheets": [{"length": 7, "width": 5, "defects": [{"x": 0, "y": 1, "length": 1, "width": 1}]}],
        "parts": [{"length": 2, "width": 1, "rotate": true}, {"length": 2, "width": 2, "quantity": 2}],
    });
    assert_agrees(&job, Status::Optimal, 7.0);
}

#[test]
fn two_pinned_blocks_cannot_share_a_square_member() {
    let member = json!({"length": 1, "width": 1, "quantity": 2, "rotate": true, "match": "M", "match_along": "width"});
    let job = json!({
        "goal": "min_length", "sheets": [{"length": 5, "width": 5}], "parts": [member, member],
        "pinned": [{"sheet": 0, "placements": [{"part": 1, "x": 3, "y": 4}, {"part": 1, "x": 4, "y": 3, "rotated": true}]}],
    });
    assert_agrees(&job, Status::Infeasible, 0.0);
}
