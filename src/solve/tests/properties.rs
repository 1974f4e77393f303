//! Seeded random jobs against brute force, and changes of a job that cannot change its optimum.

use serde_json::json;

use super::oracle::{Job, Part, dissect, medium_job};
use super::{rounds, solve};
use crate::solve::Random;
use crate::{Plan, Status};

fn proved(plan: &Plan) -> Option<i64> {
    assert!(matches!(plan.status, Status::Optimal | Status::Infeasible), "{plan:?}");
    (plan.status == Status::Optimal).then_some(plan.objective as i64)
}

#[test]
fn optimum_and_bound_agree_with_brute_force() {
    let mut infeasible = 0;
    for seed in rounds(2_500) {
        let random = &mut Random::new(seed);
        let job = Job::random(random);
        let (truth, mut json) = (job.optimum(), job.json([1.0, 0.1, 0.007][random.below(3)], random.below(2) as i64));
        assert_eq!(proved(&solve(&json)), truth, "seed {seed}: {json}");
        infeasible += u32::from(truth.is_none());

        json["options"] = json!({"work_limit": 1 + random.below(300_000)});
        let early = solve(&json);
        assert!(early.status != Status::Infeasible || truth.is_none(), "seed {seed}: {json}");
        assert!(early.bound.is_none_or(|bound| Some(bound.ceil() as i64) >= truth), "seed {seed}: {json}");
    }
    assert!(infeasible > 50, "the jobs no longer test infeasibility");
}

#[test]
fn transposing_scaling_shuffling_and_splitting_keep_the_optimum() {
    for seed in rounds(40) {
        let random = &mut Random::new(seed);
        let job = medium_job(random);
        let optimum = |job: &Job, unit| proved(&solve(&job.json(unit, 0)));
        let truth = optimum(&job, 1.0);

        let mut transposed = job.clone();
        transposed.sheet.reverse();
        transposed.parts.iter_mut().for_each(|part| part.size.reverse());
        let mut shuffled = job.clone();
        shuffled.parts.sort_by_cached_key(|_| random.bits());
        let mut split = job.clone();
        let singles = |part: &Part| {
            let single = |copy| Part { most: 1, least: u32::from(copy < part.least), ..part.clone() };
            (0..part.most).map(single).collect::<Vec<_>>()
        };
        split.parts = job.parts.iter().flat_map(singles).collect();
        // A hair more room fits nothing new, but leaves the sizes no common factor.
        let mut stretched = job.clone();
        stretched.sheet = job.sheet.map(|side| side * 1_000 + 1);
        stretched.parts.iter_mut().for_each(|part| part.size = part.size.map(|side| side * 1_000 - 3));

        for (changed, unit) in
            [(&transposed, 1.0), (&job, 1_000.0), (&job, 0.001), (&shuffled, 1.0), (&split, 1.0), (&stretched, 1.0)]
        {
            assert_eq!(optimum(changed, unit), truth, "seed {seed}: {changed:?} in units of {unit}");
        }
    }
}

#[test]
fn the_pieces_of_a_cut_up_sheet_all_fit() {
    for seed in rounds(40) {
        let random = &mut Random::new(seed);
        let (sheet, turns) = ([[24, 19], [3_001, 2_003]][random.below(2)], random.chance(0.3));
        let part = |size| Part { size, turns, value: 1, least: 1, most: 1 };
        let job = Job {
            sheet,
            kerf: 0,
            defects: Vec::new(),
            parts: dissect(sheet, 10, random).into_iter().map(part).collect(),
        };
        assert_eq!(proved(&solve(&job.json(1.0, 0))), Some(job.parts.len() as i64), "seed {seed}");
    }
}

#[test]
fn crowded_sheets_with_defects_and_kerf_get_valid_layouts_pushed_to_the_origin() {
    for seed in rounds(30) {
        let random = &mut Random::new(seed);
        let mut below = |limit: usize| 1 + random.below(limit) as i64;
        let defects = (0..seed % 7).map(|_| ([below(180), below(130)], [below(20), below(20)])).collect();
        let part = |_| Part {
            size: [below(40), below(30)],
            turns: below(2) == 1,
            value: below(900),
            least: below(9) as u32 / 9,
            most: 4,
        };
        let job = Job { sheet: [200, 150], defects, parts: (0..25).map(part).collect(), kerf: seed as i64 % 5 * 2 };
        let mut json = job.json(1.0, 0);
        json["options"] = json!({"work_limit": 30_000_000});
        let plan = solve(&json);
        let (placements, kerf) = (&plan.layouts[0].placements, job.kerf as f64);
        assert!(placements.len() > 15 && plan.status != Status::Unknown, "seed {seed}");
        for placement in placements {
            let rests = |at: f64, axis: usize| {
                let ends = placements.iter().map(|other| [other.x + other.length, other.y + other.width][axis] + kerf);
                ends.chain(job.defects.iter().map(|(at, size)| (at[axis] + size[axis]) as f64)).any(|end| end == at)
                    || at == 0.0
            };
            assert!(rests(placement.x, 0) && rests(placement.y, 1), "seed {seed}: {placement:?}");
        }
    }
}
