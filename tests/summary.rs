//! The summary of a plan, against figures worked out by hand.

use rectplan::{Problem, Report};
use serde_json::{Value, json};

fn placed(part: usize, x: f64, length: f64, width: f64) -> Value {
    json!({"part": part, "x": x, "y": 0, "length": length, "width": width, "rotated": false})
}

/// Opens a plan, and writes it again with its summary.
fn reopened(job: &Value, plan: &Value) -> Result<Value, String> {
    let problem = Problem::from_json(&job.to_string()).unwrap();
    let plan = problem.load_plan(&plan.to_string()).map_err(|error| error.to_string())?;
    Ok(serde_json::from_str(&Report::new(&problem, &plan).unwrap().json()).unwrap())
}

/// The last sheet is cut in two ways, and the middle one not at all.
fn order() -> (Value, Value) {
    let job = json!({"goal": "min_cost", "kerf": 2, "cuts": "guillotine", "layout_cost": 100,
        "sheets": [{"length": 40, "width": 10, "cost": 1}, {"length": 5, "width": 5, "cost": 9},
                   {"length": 100, "width": 10, "cost": 3}],
        "parts": [{"length": 40, "width": 10, "quantity": 4}, {"length": 100, "width": 10, "quantity": 2}]});
    let plan = json!({"status": "feasible", "objective": 316, "bound": 0, "layouts": [
        {"sheet": 2, "repeat": 3, "placements": [placed(0, 0.0, 40.0, 10.0)],
         "cuts": [{"stage": 1, "along": "width", "at": 40, "from": 0, "to": 10}],
         "offcuts": [{"x": 42, "y": 0, "length": 58, "width": 10}]},
        {"sheet": 0, "repeat": 1, "placements": [placed(0, 0.0, 40.0, 10.0)]},
        {"sheet": 2, "repeat": 2, "placements": [placed(1, 0.0, 100.0, 10.0)]}]});
    (job, plan)
}

#[test]
fn repeats_are_counted_and_kinds_of_sheet_kept_apart() {
    let (job, plan) = order();
    let expected = json!({
        "sheet_count": 6, "part_count": 6, "cut_count": 3, "sheet_area": 5400, "part_area": 3600, "offcut_area": 1740,
        "waste_area": 60, "yield": 2.0 / 3.0, "cut_length": 30, "sheet_cost": 16, "by_sheet": [
            {"sheet": 0, "sheet_count": 1, "part_count": 1, "cut_count": 0, "sheet_area": 400, "part_area": 400,
             "offcut_area": 0, "waste_area": 0, "yield": 1, "cut_length": 0, "sheet_cost": 1},
            {"sheet": 2, "sheet_count": 5, "part_count": 5, "cut_count": 3, "sheet_area": 5000, "part_area": 3200,
             "offcut_area": 1740, "waste_area": 60, "yield": 0.64, "cut_length": 30, "sheet_cost": 15}]});
    assert_eq!(reopened(&job, &plan).unwrap()["summary"], expected);
}

#[test]
fn a_roll_counts_as_far_as_it_is_used_and_decimals_leave_no_waste() {
    let job = json!({"goal": "min_length", "sheets": [{"length": 50, "width": 0.7, "cost": 80}],
        "parts": [{"length": 0.1, "width": 0.7}, {"length": 0.2, "width": 0.7}]});
    let plan = json!({"status": "optimal", "objective": 0.3, "bound": 0.3, "layouts": [{"sheet": 0, "repeat": 1,
        "placements": [placed(0, 0.0, 0.1, 0.7), placed(1, 0.1, 0.2, 0.7)],
        "offcuts": [{"x": 0.3, "y": 0, "length": 49.7, "width": 0.7}]}]});
    let summary = &reopened(&job, &plan).unwrap()["summary"];
    let figures = ["sheet_area", "offcut_area", "waste_area", "yield", "sheet_cost"].map(|name| &summary[name]);
    assert_eq!(json!(figures), json!([0.21, 0, 0, 1, null]));
}

#[test]
fn cuts_along_a_roll_count_as_far_as_it_is_used() {
    let job = json!({"goal": "min_length", "cuts": "guillotine",
        "sheets": [{"length": 900, "width": 12, "trim": {"top": 2, "right": 5}}], "parts": [{"length": 40, "width": 10}]});
    let plan = json!({"status": "optimal", "objective": 40, "bound": 40, "layouts": [{"sheet": 0, "repeat": 1,
        "placements": [placed(0, 0.0, 40.0, 10.0)], "cuts": [
            {"stage": 0, "along": "length", "at": 10, "from": 0, "to": 900},
            {"stage": 0, "along": "width", "at": 895, "from": 0, "to": 10},
            {"stage": 1, "along": "width", "at": 40, "from": 0, "to": 10}]}]});
    assert_eq!(reopened(&job, &plan).unwrap()["summary"]["cut_length"], 50);
}

#[test]
fn a_plan_without_layouts_costs_nothing() {
    let job = json!({"goal": "max_value", "sheets": [{"length": 1, "width": 1, "cost": 5}]});
    let plan = json!({"status": "optimal", "objective": 0, "bound": 0, "layouts": []});
    let summary = &reopened(&job, &plan).unwrap()["summary"];
    assert_eq!(json!([summary["yield"], summary["sheet_cost"], summary["by_sheet"]]), json!([0, 0, []]));
}

#[test]
fn a_saved_summary_must_be_true() {
    let (job, plan) = order();
    let saved = reopened(&job, &plan).unwrap();
    assert_eq!(reopened(&job, &saved).unwrap(), saved);
    for (path, value, expected) in [
        ("/summary/yield", json!(0.9), "summary.yield: is 0.9, but the layouts give 0.666"),
        ("/summary/by_sheet/1/sheet_count", json!(4), "summary.by_sheet[1].sheet_count: is 4"),
        ("/summary/by_sheet/0/sheet", json!(1), "summary.by_sheet: must list each sheet"),
        ("/summary/waste_area", json!("60"), "summary.waste_area: must be a number"),
        ("/summary", json!({"waste": 60}), "summary.waste: is not a known field"),
    ] {
        let mut edited = saved.clone();
        *edited.pointer_mut(path).unwrap() = value;
        let message = reopened(&job, &edited).unwrap_err();
        assert!(message.starts_with(expected), "{message}");
    }
}
