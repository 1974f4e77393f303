//! What must hold for every plan that the library accepts or makes.

use rectplan::{Placement, Plan, Problem, Report};

/// Larger plans are too slow to compare pair by pair and to draw.
const MOST_PLACEMENTS: usize = 2000;

pub fn check(problem: &Problem, plan: &Plan) {
    let report = Report::new(problem, plan).unwrap();
    let total = report.summary_figures().total;
    let shares = total.part_area + total.offcut_area + total.waste_area;
    assert!(total.waste_area >= 0.0 && (shares - total.sheet_area).abs() <= 1e-9 * shares, "the areas do not add up");
    if plan.layouts.iter().map(|layout| layout.placements.len()).sum::<usize>() > MOST_PLACEMENTS {
        return;
    }
    assert!(problem.load_plan(&report.json()).unwrap() == *plan, "the plan changed when it was saved");
    for placements in plan.layouts.iter().map(|layout| &layout.placements) {
        for (index, one) in placements.iter().enumerate() {
            assert!(placements[..index].iter().all(|other| !overlap(one, other)), "two parts overlap");
        }
    }

    let (svg, dxf) = (report.svg(None).unwrap(), report.dxf(None).unwrap());
    assert!(svg.trim_end().ends_with("</svg>") && dxf.trim_end().ends_with("EOF"), "a drawing is cut short");
    let given = problem.to_json() + &plan.to_json();
    for text in [svg, dxf, report.html(), report.summary(), report.placements_csv(), report.offcuts_csv()] {
        assert!(!text.contains('\0'), "an output holds a NUL");
        for word in ["NaN", "inf\"", "inf ", "inf\r", "inf%"].into_iter().filter(|word| text.contains(word)) {
            assert!(given.contains(word.trim_end_matches('\r')), "{word} is written");
        }
    }
}

/// By more than the rounding to steps and of the doubles themselves.
fn overlap(a: &Placement, b: &Placement) -> bool {
    let shared = |a: f64, a_size: f64, b: f64, b_size: f64| (a + a_size).min(b + b_size) - a.max(b) > 3e-6;
    shared(a.x, a.length, b.x, b.length) && shared(a.y, a.width, b.y, b.width)
}
