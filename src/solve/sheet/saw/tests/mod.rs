//! Against brute force over cut trees, for each stage limit and first direction.

mod exact;
mod trees;

use serde_json::{Value, json};

use crate::Status;
use crate::solve::Random;
use crate::solve::tests::cut_trees::CutTrees;
use crate::solve::tests::oracle::{Job, medium_job};
use crate::solve::tests::{rounds, solve};

fn sawn(mut job: Value, stages: Option<u32>, first_cut: &str) -> Value {
    job["cuts"] = "guillotine".into();
    job["first_cut"] = first_cut.into();
    stages.inspect(|&stages| job["max_stages"] = stages.into());
    job
}

/// On a busy machine the clock would stop some proofs, so the limit is one of work.
fn proved(job: &Value) -> Option<i64> {
    let mut job = job.clone();
    job["options"] = json!({"work_limit": 10_000_000_000_u64});
    let plan = solve(&job);
    assert!(matches!(plan.status, Status::Optimal | Status::Infeasible), "{job}");
    (plan.status == Status::Optimal).then_some(plan.objective as i64)
}

#[test]
fn optimum_and_bound_agree_with_brute_force_over_cut_trees() {
    for seed in rounds(900) {
        let random = &mut Random::new(seed);
        let job = Job::random(random);
        if job.sheet[0] > 100 {
            continue;
        }
        let stages = [Some(1), Some(2), Some(2), Some(3), Some(3), Some(4), Some(9), None][random.below(8)];
        let (first_cut, axes) = [("along_width", &[0][..]), ("along_length", &[1]), ("any", &[0, 1])][random.below(3)];
        let trims = stages.is_none_or(|stages| stages == 1) || !job.defects.is_empty() || random.chance(0.7);
        let truth = CutTrees::optimum(&job, axes, stages.unwrap_or(9), trims);
        let mut json = sawn(job.json([1.0, 0.007][random.below(2)], random.below(2) as i64), stages, first_cut);
        json["trimming_cuts"] = trims.into();
        assert_eq!(proved(&json), truth, "seed {seed}: {json}");

        json["options"] = json!({"work_limit": 1 + random.below(100_000)});
        assert!(solve(&json).bound.is_none_or(|bound| Some(bound.ceil() as i64) >= truth), "seed {seed}: {json}");
    }
}

#[test]
fn more_stages_never_give_less_and_free_cuts_give_the_most() {
    let mut rises = 0;
    for seed in rounds(12) {
        let job = medium_job(&mut Random::new(seed)).json(1.0, 0);
        let staged = [Some(1), Some(2), Some(3), Some(4), None].map(|stages| sawn(job.clone(), stages, "along_length"));
        let optima: Vec<_> = staged.iter().chain([&job]).map(proved).collect();
        assert!(optima.is_sorted(), "seed {seed}: {optima:?}");
        rises += optima.windows(2).filter(|pair| pair[0] < pair[1]).count();
    }
    assert!(rises > 20);
}

#[test]
fn a_rounded_grid_proves_the_same_optimum() {
    for seed in rounds(9) {
        let job = medium_job(&mut Random::new(seed));
        let stages = [Some(2), Some(3), None][seed as usize % 3];
        let mut stretched = Job { sheet: job.sheet.map(|side| side * 1_000 + 1), ..job.clone() };
        stretched.parts.iter_mut().for_each(|part| part.size = part.size.map(|side| side * 1_000 - 3));
        // Up to nine of these kerfs take as much from a row as one whole unit.
        let thin = Job { kerf: 1, ..job.scaled(8) };
        let shorter = Job { sheet: job.sheet.map(|side| side - 1), ..job.clone() };
        assert_eq!(proved(&sawn(thin.json(1.0, 0), stages, "any")), proved(&sawn(shorter.json(1.0, 0), stages, "any")));
        assert_eq!(
            proved(&sawn(stretched.json(1.0, 0), stages, "any")),
            proved(&sawn(job.json(1.0, 0), stages, "any"))
        );
    }
}

/// The verifier replays the cuts of each plan.
#[test]
fn limits_of_the_saw_give_plans_that_it_can_follow_and_never_more_value() {
    let mut lower = 0;
    for seed in rounds(200) {
        let job = Job::random(&mut Random::new(seed));
        let free = sawn(job.json(1.0, 1), Some(2 + seed as u32 % 2), "any");
        let mut limited = free.clone();
        limited["options"] = json!({"work_limit": 3_000_000});
        if job.defects.is_empty() {
            limited["min_strip"] = (job.sheet[0] / 3 + seed as i64 % 4).into();
        } else {
            limited["trimming_cuts"] = false.into();
        }
        let plan = solve(&limited);
        let most = proved(&free);
        assert!(plan.bound.is_none() || Some(plan.objective as i64) <= most, "seed {seed}");
        lower += u32::from(Some(plan.objective as i64) < most);
    }
    assert!(lower > 20, "{lower}");
}

#[test]
fn spare_room_is_left_as_one_offcut() {
    let parts = json!([{"length": 500, "width": 300, "quantity": 4}, {"length": 240, "width": 600, "quantity": 2}]);
    let plan =
        solve(&json!({"cuts": "guillotine", "kerf": 4, "sheets": [{"length": 2500, "width": 610}], "parts": parts}));
    let offcut = plan.layouts[0].offcuts[0];
    assert!(offcut.length == 2500.0 - 2.0 * 504.0 - 2.0 * 244.0 && offcut.width >= 604.0, "{offcut:?}");
}

#[test]
fn a_narrow_part_takes_a_whole_strip() {
    let job = |min_strip: u32| {
        let parts = json!([{"length": 100, "width": 5, "quantity": 20, "value": 1}]);
        json!({"cuts": "guillotine", "kerf": 2, "min_strip": min_strip, "sheets": [{"length": 100, "width": 64}], "parts": parts})
    };
    assert_eq!([0, 20, 21, 70].map(|min_strip| proved(&job(min_strip))), [9, 3, 2, 1].map(Some));
    let mut flawed = job(20);
    flawed["sheets"][0]["defects"] = json!([{"x": 1, "y": 10, "length": 1, "width": 1}]);
    flawed["options"] = json!({"work_limit": 20_000_000});
    assert_eq!(solve(&flawed).objective, 3.0);
    // Here the first part must lie at the far side of its strip.
    flawed["sheets"][0]["defects"][0]["y"] = 1.into();
    flawed["parts"][0]["quantity"] = 4.into();
    assert_eq!(solve(&flawed).objective, 3.0);
}

#[test]
fn a_work_limit_repeats_on_several_threads() {
    let mut random = Random::new(1);
    let mut part = |_| json!({"length": 20 + random.below(60), "width": 10 + random.below(40), "quantity": 2});
    let parts: Vec<Value> = (0..40).map(&mut part).collect();
    let options = json!({"work_limit": 150_000_000, "threads": 3});
    let job =
        sawn(json!({"sheets": [{"length": 301, "width": 187}], "parts": parts, "options": options}), Some(3), "any");
    let [first, second] = [solve(&job), solve(&job)];
    assert_eq!((first.layouts, first.bound, first.work), (second.layouts, second.bound, second.work));
}
