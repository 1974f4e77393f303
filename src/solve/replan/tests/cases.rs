use serde_json::{Value, json};

use super::placements_alone;
use crate::model::{Layout, Placement, Plan, Problem, Status, StoppedBy};
use crate::{Error, Watch, solve, verify};

/// Five parts, of which a sheet takes two.
fn order() -> Value {
    json!({"goal": "min_cost", "cuts": "guillotine", "kerf": 2,
           "sheets": [{"length": 100, "width": 50, "cost": 10, "quantity": 4}],
           "parts": [{"length": 40, "width": 30, "quantity": 4}, {"length": 45, "width": 28}],
           "options": {"threads": 1, "work_limit": 20_000_000}})
}

fn read(job: &Value) -> Problem {
    Problem::from_json(&job.to_string()).unwrap()
}

fn at(part: usize, x: f64, y: f64) -> Placement {
    let [length, width] = [[40.0, 30.0], [45.0, 28.0]][part];
    Placement { part, x, y, length, width, rotated: false }
}

fn layout(repeat: u32, placements: &[Placement]) -> Layout {
    Layout { repeat, placements: placements.into(), ..Layout::default() }
}

/// A best plan of [`order`], with places that no search would choose.
fn odd_plan() -> Plan {
    let layouts = [layout(2, &[at(0, 3.0, 0.0), at(0, 47.0, 0.0)]), layout(1, &[at(1, 0.0, 1.0)])];
    read(&order()).finish_plan(&layouts).unwrap()
}

fn has(plan: &Plan, placement: Placement) -> bool {
    plan.layouts.iter().any(|layout| layout.placements.contains(&placement))
}

fn rule_and_path(error: &Error) -> String {
    format!("{} {}", error.rule(), error.path())
}

#[test]
fn a_check_finds_every_fault_and_counts_the_repeats() {
    let job = read(&order());
    let layouts = [layout(3, &[at(0, 0.0, 0.0), at(0, 41.0, 0.0)]), layout(2, &[at(1, 60.0, 0.0)])];
    let faults: Vec<String> = job.faults(&layouts).unwrap().iter().map(rule_and_path).collect();
    let expected = [
        "kerf layouts[0].placements[1]",
        "quantity layouts[0].placements[1]",
        "outside_sheet layouts[1].placements[0]",
        "stock layouts[1].sheet",
        "quantity layouts[1].placements[0]",
    ];
    assert_eq!(faults, expected);
    assert_eq!(rule_and_path(&job.finish_plan(&layouts).unwrap_err()), expected[0]);
}

#[test]
fn a_heap_of_parts_has_only_so_many_faults() {
    assert_eq!(read(&order()).faults(&[layout(1, &[at(0, 0.0, 0.0); 5_000])]).unwrap().len(), 1_000);
}

#[test]
fn placements_alone_get_cuts_offcuts_and_a_bound() {
    let plan = odd_plan();
    assert_eq!((plan.status, plan.objective, plan.stopped_by), (Status::Optimal, 30.0, Some(StoppedBy::Proof)));
    assert!(plan.layouts.iter().all(|layout| !layout.cuts.is_empty() && !layout.offcuts.is_empty()));

    let wasteful = [layout(1, &[at(0, 0.0, 0.0), at(1, 42.0, 0.0)]), layout(3, &[at(0, 0.0, 0.0)])];
    let plan = read(&order()).finish_plan(&wasteful).unwrap();
    assert_eq!((plan.status, plan.objective, plan.bound), (Status::Feasible, 40.0, Some(30.0)));
    assert_eq!(plan.stopped_by, Some(StoppedBy::Method));

    let plan = read(&order()).finish_plan(&wasteful[..1]).unwrap();
    assert_eq!((plan.status, plan.bound, plan.unplaced[0].quantity), (Status::Unknown, None, 3));
}

#[test]
fn stale_cuts_are_made_anew_and_the_others_stay() {
    let before = odd_plan();
    let mut edited = before.layouts.clone();
    edited[1].placements[0].x = 20.0;
    let job = read(&order());
    assert!(!job.faults(&edited).unwrap().is_empty());
    let after = job.finish_plan(&edited).unwrap();
    assert_eq!(after.layouts[0], before.layouts[0]);
    assert_eq!(after.layouts[1].placements, edited[1].placements);
    verify(&job, &after).unwrap();
}

#[test]
fn a_start_stays_unless_a_better_plan_is_found() {
    let job = read(&order());
    let start = odd_plan().layouts;
    assert_eq!(job.solve_from(&start, &Watch::default()).unwrap().layouts, start);

    let wasteful = [layout(1, &[at(0, 0.0, 0.0), at(1, 42.0, 0.0)]), layout(3, &[at(0, 0.0, 0.0)])];
    let plan = job.solve_from(&wasteful, &Watch::default()).unwrap();
    assert_eq!((plan.status, plan.objective), (Status::Optimal, 30.0));
}

#[test]
fn a_cancelled_solve_still_has_its_start() {
    let start = odd_plan().layouts;
    let watch = Watch::default();
    watch.cancel();
    assert_eq!(read(&order()).solve_from(&start, &watch).unwrap().layouts, start);
    assert_eq!(watch.best_plan().unwrap().unwrap().layouts, start);
    assert_eq!(watch.progress().objective, Some(30.0));
}

#[test]
fn what_still_fits_is_kept_when_the_job_changes() {
    let start = odd_plan().layouts;
    let replan = |change: &dyn Fn(&mut Value)| {
        let mut job = order();
        change(&mut job);
        let plan = read(&job).solve_from(&start, &Watch::default()).unwrap();
        assert_eq!(plan.status, Status::Optimal, "{job}");
        plan
    };
    let added = replan(&|job| job["parts"].as_array_mut().unwrap().push(json!({"length": 50, "width": 50})));
    assert_eq!((added.objective, &added.layouts[0]), (30.0, &start[0]));

    let resized = replan(&|job| job["parts"][1]["width"] = json!(50));
    assert_eq!(resized.layouts[0], start[0]);

    let fewer = replan(&|job| job["parts"][0]["quantity"] = json!(2));
    assert_eq!(fewer.layouts, [Layout { repeat: 1, ..start[0].clone() }, start[1].clone()]);

    let renumbered = replan(&|job| job["parts"].as_array_mut().unwrap().reverse());
    assert!(has(&renumbered, Placement { part: 1, ..at(0, 47.0, 0.0) }));

    let wider_kerf = replan(&|job| job["kerf"] = json!(4));
    assert_eq!(placements_alone(&wider_kerf.layouts), placements_alone(&start));
}

#[test]
fn what_is_left_is_planned_with_the_offcuts_in_stock() {
    let mut job = order();
    job["parts"].as_array_mut().unwrap().push(json!({"length": 60, "width": 15}));
    let (rest, plan) = read(&job).solve_remaining(&odd_plan().layouts, &[1], &[1], &Watch::default()).unwrap();
    let quantities: Vec<u32> = rest.parts.iter().map(|part| part.quantity()).collect();
    assert_eq!(quantities, [3, 1, 1]);
    assert_eq!(rest.sheets[0].quantity, Some(3));
    assert!(rest.sheets[1..].iter().any(|offcut| offcut.width == 18.0 && offcut.cost == Some(0.0)));
    assert_eq!((plan.status, plan.objective), (Status::Optimal, 20.0));
    assert_eq!(plan.objective, solve(&rest, &Watch::default()).unwrap().objective);
}

#[test]
fn nothing_is_left_when_all_is_cut() {
    let (_, plan) = read(&order()).solve_remaining(&odd_plan().layouts, &[2, 1], &[], &Watch::default()).unwrap();
    assert_eq!((plan.status, plan.objective, plan.layouts.len()), (Status::Optimal, 0.0, 0));
}

#[test]
fn counts_that_cannot_be_are_refused() {
    let layouts = odd_plan().layouts;
    let refusal = |cut: &[u32], spoilt: &[u32]| {
        read(&order()).solve_remaining(&layouts, cut, spoilt, &Watch::default()).unwrap_err().to_string()
    };
    assert_eq!(refusal(&[3], &[]), "cut[0]: is 3, but there are 2 sheets in that layout");
    assert_eq!(refusal(&[0, 0, 1], &[]), "cut[2]: there are only 2 layouts in the plan");
    assert_eq!(refusal(&[1], &[0, 1]), "spoilt[1]: is 1, but there are 0 copies on the sheets that are cut");
}

#[test]
fn a_spoilt_part_of_a_roll_is_cut_from_its_rest() {
    let mut job = order();
    job["goal"] = json!("min_length");
    job["sheets"] = json!([{"length": 400, "width": 30, "defects": [{"x": 50, "y": 0, "length": 4, "width": 4}]}]);
    let layouts = [layout(1, &[at(0, 0.0, 0.0)])];
    let (rest, plan) = read(&job).solve_remaining(&layouts, &[1], &[1], &Watch::default()).unwrap();
    assert_eq!((rest.sheets[0].length, rest.sheets[0].defects[0].x), (358.0, 8.0));
    assert_eq!(plan.objective, 12.0 + 4.0 * 42.0 + 45.0);
}

#[test]
fn cuts_are_found_that_lie_on_no_edge_of_a_part() {
    // The first strip must be wider than its part, and leave no sliver behind that or before the second part.
    let mut job = order();
    job["first_cut"] = "along_width".into();
    job["sheets"] = json!([{"length": 120, "width": 50, "cost": 10}]);
    job["stage_limits"] = json!([{"min_strip": 45, "max_strip": 66}]);
    job["min_waste"] = 8.into();
    let edited = [layout(1, &[at(0, 0.0, 0.0), at(0, 64.0, 20.0)])];
    let plan = read(&job).finish_plan(&edited).unwrap();
    let first_stage: Vec<f64> = plan.layouts[0].cuts.iter().filter(|cut| cut.stage == 1).map(|cut| cut.at).collect();
    assert!(!first_stage.is_empty() && first_stage.iter().all(|&at| at != 40.0), "{first_stage:?}");

    job["stage_limits"][0]["max_cuts"] = 0.into();
    assert_eq!(rule_and_path(&read(&job).finish_plan(&edited).unwrap_err()), "cuts_not_found layouts[0].placements");
}
