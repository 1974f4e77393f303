//! The rules of machines and shops on orders that are too large for brute force. The verifier checks every plan.

use serde_json::{Value, json};

use super::solve;
use crate::solve::Random;
use crate::{Layout, Plan, Problem, Status, StoppedBy, UnplacedCode, Watch};

/// Panels of about `count` sizes, for a saw with three stages.
fn kitchen(seed: u64, count: usize) -> Value {
    let random = &mut Random::new(seed);
    let mut part = |_| {
        json!({"length": 200 + random.below(900), "width": 90 + random.below(500), "quantity": 1 + random.below(4),
               "rotate": random.chance(0.5)})
    };
    let parts: Vec<Value> = (0..count).map(&mut part).collect();
    json!({"goal": "min_cost", "cuts": "guillotine", "max_stages": 3, "kerf": 4, "parts": parts,
           "sheets": [{"length": 2800, "width": 2070, "trim": 10, "cost": 60}],
           "options": {"work_limit": 30_000_000, "threads": 1}})
}

fn with(mut job: Value, fields: &Value) -> Value {
    job.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    job
}

fn gap(plan: &Plan) -> f64 {
    (plan.objective / plan.bound.expect("a complete plan") - 1.0).abs()
}

#[test]
fn a_sheet_that_is_narrower_than_the_least_strip_is_passed_by() {
    let plan = solve(
        &json!({"goal": "min_cost", "cuts": "guillotine", "min_strip": 50, "parts": [{"length": 500, "width": 50}],
        "sheets": [{"length": 1000, "width": 40, "cost": 1}, {"length": 1000, "width": 600, "cost": 10}]}),
    );
    assert_eq!((plan.status, plan.objective), (Status::Optimal, 10.0));
}

#[test]
fn each_rule_of_the_machine_is_planned_under_every_goal() {
    let rules = [
        json!({"min_strip": 150}),
        json!({"first_cut": "along_width", "stage_limits": [{"min_strip": 120, "max_strip": 1200}, {"max_cuts": 8}]}),
        json!({"min_waste": 45, "trim_cuts": "near"}),
        json!({"cut_through_defects": false, "trimming_cuts": false, "max_stages": 4}),
        json!({"keep_offcuts": "remnant"}),
    ];
    for (seed, rules) in (0..).zip(&rules) {
        for (goal, length) in [("min_cost", 2800), ("max_value", 2800), ("min_length", 90_000)] {
            let mut job = with(kitchen(seed, 20), rules);
            job["goal"] = goal.into();
            job["sheets"][0]["length"] = length.into();
            job["sheets"][0]["defects"] = json!([{"x": 900, "y": 700, "length": 30, "width": 20}]);
            let plan = solve(&job);
            assert!(
                plan.bound.is_some() && gap(&plan) < 0.6,
                "{:?} for {job}",
                (plan.status, plan.objective, plan.bound)
            );
        }
    }
}

#[test]
fn one_stage_without_trimming_cuts_takes_the_parts_that_span_the_sheet() {
    let plan = solve(&json!({"goal": "min_cost", "cuts": "guillotine", "max_stages": 1, "trimming_cuts": false,
        "sheets": [{"length": 100, "width": 50, "cost": 1}], "options": {"work_limit": 5_000_000},
        "parts": [{"length": 20, "width": 50, "quantity": 40}, {"length": 30, "width": 40}]}));
    let unplaced: Vec<_> = plan.unplaced.iter().map(|unplaced| (unplaced.part, unplaced.code)).collect();
    assert_eq!((plan.status, plan.objective, unplaced), (Status::Infeasible, 8.0, vec![(1, UnplacedCode::NoRoom)]));
}

#[test]
fn matches_and_pins_cost_at_most_a_sheet() {
    let plain = solve(&kitchen(7, 40)).objective;
    for cuts in [json!({}), json!({"cuts": "free", "max_stages": null})] {
        let mut job = with(kitchen(7, 40), &cuts);
        job.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        for index in 0..8 {
            let front =
                json!({"length": 300 + 10 * index, "width": 400, "quantity": 2, "match": format!("{}", index / 4)});
            job["parts"].as_array_mut().unwrap().push(front);
        }
        job["pinned"] =
            json!([{"sheet": 0, "placements": [{"part": 0, "x": 500, "y": 400}, {"part": 41, "x": 900, "y": 1500}]}]);
        let plan = solve(&job);
        assert!(plan.bound.is_some() && plan.objective <= plain + 120.0, "{} against {plain}", plan.objective);
    }
}

/// A kitchen on ten racks. Each rack ends with a pair of fronts, which are `matched` or not.
fn racked_kitchen(matched: bool) -> Value {
    let mut job = kitchen(8, 60);
    let parts = job["parts"].as_array_mut().unwrap();
    (0..60).for_each(|index| parts[index]["rack"] = (index % 10).to_string().into());
    for index in 0..20 {
        let rack = (index / 2).to_string();
        let front = json!({"length": 200 + 10 * index, "width": 500, "rack": rack});
        parts.push(if matched { with(front, &json!({"match": rack})) } else { front });
    }
    job
}

#[test]
fn matches_within_racks_leave_the_racks_free_of_each_other() {
    let [apart, matched] = [false, true].map(|matched| solve(&racked_kitchen(matched)).objective);
    assert!(matched <= apart, "{matched} against {apart}");
}

#[test]
fn pinned_sheets_wait_for_their_turn_in_the_racks() {
    let pin = |part: usize| json!({"sheet": 0, "placements": [{"part": part, "x": 300, "y": 400}]});
    for cuts in ["guillotine", "free"] {
        let mut job = with(racked_kitchen(true), &json!({"cuts": cuts}));
        job.as_object_mut().unwrap().remove("max_stages");
        let unpinned = solve(&job).objective;
        for parts in [&[0][..], &[33], &[54, 24, 47]] {
            job["pinned"] = parts.iter().copied().map(pin).collect();
            let plan = solve(&job);
            let allowed = unpinned + 60.0 * (1 + parts.len()) as f64;
            assert!(plan.bound.is_some() && plan.objective <= allowed, "{cuts} {parts:?}: {}", plan.objective);
        }
    }
}

#[test]
fn a_demand_deep_in_a_rack_is_met_when_the_stock_is_short() {
    let mut job = with(racked_kitchen(true), &json!({"goal": "max_value"}));
    job["sheets"][0]["quantity"] = 3.into();
    [57, 79].into_iter().for_each(|part| job["parts"][part]["min_quantity"] = 1.into());
    assert!(solve(&job).bound.is_some());
}

#[test]
fn a_square_block_that_may_turn_is_cut_no_more_often_than_ordered() {
    let door =
        json!({"length": 400, "width": 200, "quantity": 30, "rotate": true, "match": "pair", "match_along": "width"});
    let plan =
        solve(&json!({"goal": "min_cost", "cuts": "guillotine", "parts": [door, door], "options": {"work_limit": 1},
        "sheets": [{"length": 2800, "width": 2070, "cost": 1}]}));
    assert_eq!((plan.status, plan.objective), (Status::Optimal, 1.0));
}

#[test]
fn money_is_planned_for_and_not_only_counted() {
    let blind = solve(&kitchen(3, 30));
    let offcuts = blind.layouts.iter().flat_map(|layout| layout.offcuts.iter().map(|offcut| (offcut, layout.repeat)));
    let kept: f64 = offcuts.map(|(offcut, repeat)| offcut.length * offcut.width * f64::from(repeat)).sum();
    let credited = solve(&with(kitchen(3, 30), &json!({"offcut_credit": 0.6})));
    assert!(credited.objective < blind.objective - 0.6 * 60.0 * kept / (2800.0 * 2070.0), "{}", credited.objective);

    let mut series = kitchen(3, 10);
    series["parts"].as_array_mut().unwrap().iter_mut().for_each(|part| part["quantity"] = 20.into());
    let blind = solve(&series);
    let cycles: u32 = blind.layouts.iter().map(|layout| layout.repeat.div_ceil(4)).sum();
    series["sheets"][0]["book"] = 4.into();
    let in_books = solve(&with(series, &json!({"cycle_cost": 30})));
    assert!(in_books.objective < blind.objective + 30.0 * f64::from(cycles), "{}", in_books.objective);
}

#[test]
fn a_credit_turns_scrap_into_offcuts_on_every_order() {
    let kept = |plan: &Plan| {
        let area = |layout: &Layout| layout.offcuts.iter().map(|offcut| offcut.length * offcut.width).sum::<f64>();
        plan.layouts.iter().map(|layout| f64::from(layout.repeat) * area(layout)).sum::<f64>() / (2800.0 * 2070.0)
    };
    for seed in 0..3 {
        let mut job = with(kitchen(seed, 70), &json!({"min_offcut": {"length": 600, "width": 300}}));
        job["options"]["work_limit"] = 300_000_000.into();
        let blind = solve(&job);
        let repriced = blind.objective - 0.6 * 60.0 * kept(&blind);
        let credited = solve(&with(job, &json!({"offcut_credit": 0.6})));
        assert!(credited.objective < 0.998 * repriced, "seed {seed}: {} against {repriced}", credited.objective);
    }
}

#[test]
fn hundreds_of_different_parts_leave_little_waste_in_books() {
    let mut job = with(kitchen(2, 200), &json!({"cycle_cost": 6}));
    let series = [4, 6, 8, 10, 12, 25].into_iter().cycle();
    job["parts"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .zip(series)
        .for_each(|(part, count)| part["quantity"] = count.into());
    job["sheets"][0]["book"] = 4.into();
    job["options"]["work_limit"] = 200_000_000.into();
    let plan = solve(&job);
    assert!(gap(&plan) < 0.02, "{} against {:?}", plan.objective, plan.bound);
}

#[test]
fn cheap_offcuts_in_stock_mislead_neither_the_first_plan_nor_the_bound_about_saw_time() {
    let mut job = with(kitchen(4, 60), &json!({"cycle_cost": 20, "cut_cost": 1}));
    job["options"]["work_limit"] = 1.into();
    let on_boards = solve(&job);
    let offcut = |index: usize| json!({"length": 700 + 20 * index, "width": 600, "quantity": 1, "cost": 3});
    job["sheets"].as_array_mut().unwrap().extend((0..30).map(offcut));
    let plan = solve(&job);
    assert!(plan.objective <= on_boards.objective, "{} against {}", plan.objective, on_boards.objective);
    assert!(plan.bound > on_boards.bound.map(|bound| 0.85 * bound), "{:?} against {:?}", plan.bound, on_boards.bound);
}

#[test]
fn with_free_cuts_the_objective_has_the_credit_of_every_offcut() {
    for seed in 0..4 {
        let mut job = with(kitchen(seed, 12), &json!({"cuts": "free", "offcut_credit": 1}));
        job.as_object_mut().unwrap().remove("max_stages");
        job["options"]["work_limit"] = (1_000_000 * (1 + seed)).into();
        let plan = solve(&job);
        let kept = |layout: &Layout| layout.offcuts.iter().map(|offcut| offcut.length * offcut.width).sum::<f64>();
        let cost = |layout: &Layout| 60.0 * f64::from(layout.repeat) * (1.0 - kept(layout) / (2800.0 * 2070.0));
        assert!((plan.objective - plan.layouts.iter().map(cost).sum::<f64>()).abs() < 1e-6, "seed {seed}");
    }
}

#[test]
fn a_pin_that_leaves_a_sliver_at_the_edge_cannot_be_honoured() {
    let status = |x: u32| {
        let pinned = json!([{"sheet": 0, "placements": [{"part": 0, "x": x, "y": 10}]}]);
        solve(&with(kitchen(6, 30), &json!({"kerf": 0, "min_waste": 20, "pinned": pinned}))).status
    };
    assert_eq!(status(29), Status::Infeasible);
    assert!(matches!(status(30), Status::Feasible | Status::Optimal));
}

#[test]
fn extras_fill_the_waste_and_those_worth_nothing_spoil_no_offcut() {
    let job = |extra_value: f64| {
        json!({"goal": "min_cost", "cuts": "guillotine", "min_offcut": {"length": 30, "width": 30},
               "sheets": [{"length": 100, "width": 50, "cost": 10}], "options": {"work_limit": 20_000_000},
               "parts": [{"length": 60, "width": 40},
                         {"length": 10, "width": 10, "quantity": 0, "extra_quantity": 99, "extra_value": extra_value}]})
    };
    let paying = solve(&job(0.125));
    assert_eq!((paying.objective, paying.layouts[0].placements.len()), (10.0 - 26.0 * 0.125, 27));
    let free = solve(&job(0.0));
    let layout = &free.layouts[0];
    assert!(free.objective == 10.0 && layout.placements.len() > 1 && layout.offcuts.len() == 1, "{layout:?}");
}

#[test]
fn the_highest_priority_is_placed_first_when_the_stock_runs_out() {
    let mut job = kitchen(5, 60);
    job["sheets"][0]["quantity"] = 2.into();
    (0..60).step_by(6).for_each(|part| job["parts"][part]["priority"] = 1.into());
    let plan = solve(&job);
    assert!(
        plan.status == Status::Infeasible && plan.unplaced.iter().all(|unplaced| unplaced.part % 6 != 0),
        "{:?}",
        plan.unplaced
    );
}

#[test]
fn a_solve_that_stops_early_does_not_blame_the_stock() {
    let mut job = kitchen(1, 30);
    job["parts"][0] = json!({"length": 2000, "width": 1500});
    job["stage_limits"] = json!([{"max_strip": 1200}]);
    let watch = Watch::default();
    watch.cancel();
    let plan = crate::solve(&Problem::from_json(&job.to_string()).unwrap(), &watch).unwrap();
    assert_eq!(plan.stopped_by, Some(StoppedBy::Cancelled));
    let (too_wide, others) = plan.unplaced.split_first().unwrap();
    assert!(too_wide.code == UnplacedCode::NoRoom && too_wide.reason.contains("widest strip"), "{too_wide:?}");
    assert!(!others.is_empty() && others.iter().all(|unplaced| unplaced.code == UnplacedCode::Stopped), "{others:?}");
}

#[test]
fn a_slit_roll_is_nearly_as_short_as_its_area() {
    let mut job = with(kitchen(2, 40), &json!({"goal": "min_length", "max_stages": 2, "first_cut": "along_length"}));
    job["sheets"] = json!([{"length": 1e6, "width": 1600}]);
    assert!(gap(&solve(&job)) < 0.25);
}

#[test]
fn the_remnant_grows_where_it_earns_a_credit() {
    let used = |seed: u64, credit: f64| {
        let mut job = with(kitchen(seed, 25), &json!({"keep_offcuts": "remnant", "offcut_credit": credit}));
        // Without a credit, the preferences enlarge the remnant on a budget of their own. This is far beyond that.
        job["options"]["work_limit"] = 200_000_000.into();
        let plan = solve(&job);
        let kept: f64 = plan.layouts.iter().flat_map(|layout| &layout.offcuts).map(|end| end.length * end.width).sum();
        let sheets: u32 = plan.layouts.iter().map(|layout| layout.repeat).sum();
        f64::from(sheets) - kept / (2800.0 * 2070.0)
    };
    let savings = [3, 4, 5, 6].map(|seed| used(seed, 0.0) - used(seed, 0.9));
    assert!(savings.iter().all(|&saving| saving >= 0.0) && savings.iter().sum::<f64>() > 0.1, "{savings:?}");
}

#[test]
fn small_pieces_on_a_roll_go_round_the_large_ones() {
    // The four large pieces make a pinwheel of 1000 by 1000, whose middle takes all the small ones.
    let part = |length: u32, width: u32, quantity: u32| json!({"length": length, "width": width, "quantity": quantity});
    let plan = solve(&json!({"goal": "min_length", "sheets": [{"length": 9000, "width": 1000}],
        "parts": [part(650, 350, 2), part(350, 650, 2), part(7, 9, 300), part(11, 5, 300)],
        "options": {"work_limit": 60_000_000, "threads": 1}}));
    assert_eq!(plan.objective, 1000.0);
}

#[test]
fn more_work_never_gives_a_dearer_plan() {
    let job = |work_limit: u64| {
        json!({"goal": "min_cost", "options": {"threads": 1, "seed": 4, "work_limit": work_limit},
               "parts": [{"length": 2, "width": 3, "quantity": 200, "rotate": true}, {"length": 3, "width": 1}],
               "sheets": [{"length": 12, "width": 6, "quantity": 2, "trim": 1}, {"length": 7, "width": 6},
                          {"length": 12, "width": 8, "quantity": 2}, {"length": 7, "width": 6, "trim": {"left": 1, "bottom": 1}},
                          {"length": 10, "width": 4, "trim": {"left": 1}}]})
    };
    let costs = [1, 2, 5, 10, 20, 40].map(|millions| solve(&job(millions * 1_000_000)).objective);
    assert!(costs.is_sorted_by(|less, more| less >= more), "{costs:?}");
}

#[test]
fn the_first_plan_fills_its_sheets_when_most_parts_are_longer_than_the_widest_strip() {
    let mut job = with(kitchen(1, 300), &json!({"first_cut": "along_length", "stage_limits": [{"max_strip": 600}]}));
    job["parts"].as_array_mut().unwrap().iter_mut().for_each(|part| part["rotate"] = true.into());
    job["options"]["work_limit"] = 1.into();
    let plan = solve(&job);
    assert!(gap(&plan) < 0.25, "{} against {:?}", plan.objective, plan.bound);
}

#[test]
fn hundreds_of_different_parts_leave_little_waste() {
    let mut job = kitchen(2, 500);
    job["options"]["work_limit"] = 150_000_000.into();
    let board = json!({"length": 2800, "width": 2070, "trim": 10, "cost": 60});
    let smaller = json!({"length": 2440, "width": 1220, "trim": 10, "cost": 31});
    let cases = [
        json!({"sheets": [board, smaller]}),
        json!({"goal": "max_value", "sheets": [with(board, &json!({"quantity": 20}))]}),
        json!({"goal": "min_length", "sheets": [{"length": 1e6, "width": 2070}]}),
    ];
    for case in cases {
        let plan = solve(&with(job.clone(), &case));
        assert!(gap(&plan) < 0.015, "{case}: {} against {:?}", plan.objective, plan.bound);
    }
}

#[test]
fn the_first_plan_is_complete_when_no_cut_may_enter_a_defect() {
    let random = &mut Random::new(0);
    let mut board = |_| {
        let defect = |_| json!({"x": random.below(2700), "y": random.below(2000), "length": 40, "width": 40});
        json!({"length": 2800, "width": 2070, "quantity": 1, "defects": (0..3).map(defect).collect::<Vec<_>>()})
    };
    // The parts have the area of 26.
    let boards: Vec<Value> = (0..40).map(&mut board).collect();
    let mut job = with(kitchen(1, 270), &json!({"sheets": boards, "cut_through_defects": false}));
    job["options"]["work_limit"] = 1.into();
    assert_eq!(solve(&job).unplaced.len(), 0);
}
