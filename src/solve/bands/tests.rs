//! The published procedure, step by step.

use serde_json::{Value, json};

use super::ordering::{culprit, mend};
use super::paper::bands_of;
use super::{Master, Paper, Round};
use crate::geometry::{Size, X, Y};
use crate::solve::Random;
use crate::solve::core::instance::{Instance, Item};
use crate::solve::lp::{Limits, Lp};
use crate::solve::prepare::Prepared;
use crate::solve::runtime::control::unlimited;
use crate::solve::tests::oracle::{Job, dissect};
use crate::solve::tests::{rounds, solve};
use crate::{Problem, Status, StoppedBy};

fn single_pieces(sheet: Size, sizes: &[Size]) -> Instance {
    let item = |&size: &Size| Item { size, turns: false, value: (size[X] * size[Y]) as f64, least: 0, most: 1 };
    Instance::new(sheet, sizes.iter().map(item).collect(), Vec::new())
}

fn solved(mut master: Master) -> Master {
    while unlimited(|meter| master.round(meter)) == Round::Grew {}
    master
}

fn by_the_paper(mut job: Value) -> Value {
    job["options"] = json!({"method": "paper", "time_limit": 600});
    job
}

/// Model IV with every band written out.
fn model_iv_in_full(instance: &Instance) -> f64 {
    let pieces = &instance.items;
    let [length, width] = instance.size;
    let mut rows = vec![Limits { lower: 0.0, upper: 0.0 }; pieces.len()];
    rows.push(Limits { lower: 0.0, upper: length as f64 });
    let mut lp = Lp::new(&rows);
    for (row, piece) in pieces.iter().enumerate() {
        lp.add_column(piece.value, 1.0, [(row, -piece.size[X] as f64)]);
    }
    for band in 1..1usize << pieces.len() {
        let held = || (0..pieces.len()).filter(|piece| band >> piece & 1 == 1);
        if held().map(|piece| pieces[piece].size[Y]).sum::<i64>() <= width {
            lp.add_column(0.0, f64::INFINITY, held().chain([pieces.len()]).map(|row| (row, 1.0)));
        }
    }
    assert!(unlimited(|meter| lp.solve(meter)));
    pieces.iter().zip(lp.values()).map(|(piece, taken)| piece.value * taken).sum()
}

#[test]
fn column_generation_reaches_the_value_of_model_iv() {
    for seed in rounds(100) {
        let random = &mut Random::new(seed);
        let side = [20, 3_000_001][random.below(2)];
        let sizes: Vec<Size> = (0..9).map(|_| [0; 2].map(|_| 1 + random.below(side * 3 / 4) as i64)).collect();
        let mut instance = single_pieces([side as i64; 2], &sizes);
        instance
            .items
            .iter_mut()
            .for_each(|item| item.value = (item.value / side as f64).ceil() * (1.0 + random.fraction()));
        let bound = solved(Master::published(&instance).unwrap()).bound;
        let full = model_iv_in_full(&instance);
        assert!((bound - full).abs() < 1e-6 * full, "seed {seed}: {bound} against {full}");
    }
}

/// The instances are public data that the project does not hold. See docs/repeating.md for the file's form.
#[test]
#[ignore = "needs RECTPLAN_SUITES, the folder that holds classic.jsonl"]
fn model_iv_has_its_known_values_on_five_classic_instances() {
    let folder = std::env::var("RECTPLAN_SUITES").expect("RECTPLAN_SUITES is set");
    let suite = std::fs::read_to_string(format!("{folder}/classic.jsonl")).expect("it holds classic.jsonl");
    let cases: Vec<Value> = suite.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for (name, one_axis, both_axes) in [
        ("ngcut1", 189.8, 186.487),
        ("ngcut5", 383.909, 359.0),
        ("cgcut1", 261.667, 245.667),
        ("gcut1", 50106.0, 49847.0),
        ("okp4", 33755.921, 33239.462),
    ] {
        let job = by_the_paper(cases.iter().find(|case| case["name"] == name).unwrap()["job"].clone());
        let bound = solve(&job).bound.unwrap();
        assert!((bound - one_axis).abs() < 1e-3, "{name}: {bound}");
        let problem = Problem::from_json(&job.to_string()).unwrap();
        let instance = Prepared::new(&problem, &problem.sheets[0]).instance;
        let bound = solved(Master::on_both_axes(&instance).unwrap()).bound;
        assert!((bound - both_axes).abs() < 1e-3, "{name} on both axes: {bound}");
    }
}

#[test]
fn the_eliminator_falls_into_its_trap_and_auto_does_not() {
    let parts = json!([{"length": 6, "width": 1, "value": 9}, {"length": 5, "width": 1, "value": 7, "quantity": 2}]);
    let job = json!({"sheets": [{"length": 10, "width": 1}], "parts": parts});
    let paper = solve(&by_the_paper(job.clone()));
    assert_eq!((paper.status, paper.objective, paper.stopped_by), (Status::Feasible, 9.0, Some(StoppedBy::Method)));
    assert!((paper.bound.unwrap() - 14.6).abs() < 1e-6);
    let auto = solve(&job);
    assert_eq!((auto.status, auto.objective), (Status::Optimal, 14.0));
}

/// Whether model IV's own order of bands splits a piece, and whether its order inside the bands shifts one.
fn breaks(instance: &Instance, bands: &[Vec<usize>]) -> (bool, bool) {
    let holding = |piece: usize| bands.iter().enumerate().filter(move |(_, band)| band.contains(&piece));
    let split = |piece| holding(piece).zip(holding(piece).skip(1)).any(|(a, b)| b.0 > a.0 + 1);
    let y_in = |band: &[usize], piece| {
        band.iter().take_while(|&&p| p != piece).map(|&p| instance.items[p].size[Y]).sum::<i64>()
    };
    let shifted = |piece| holding(piece).zip(holding(piece).skip(1)).any(|(a, b)| y_in(a.1, piece) != y_in(b.1, piece));
    ((0..instance.items.len()).any(split), (0..instance.items.len()).any(shifted))
}

/// Which vertex an LP returns is up to HiGHS, so the jobs are found rather than fixed.
#[test]
fn some_jobs_need_repair_a_and_some_repair_b() {
    let mut mended = Vec::new();
    for seed in 0..200 {
        let instance = single_pieces([40, 30], &dissect([40, 30], 4, &mut Random::new(seed)));
        let mut paper = Paper::new(&instance);
        unlimited(|meter| paper.run(&instance, meter));
        if paper.cuts == 0 {
            assert_eq!(paper.packing.value, 1200.0, "seed {seed}");
            mended.push(breaks(&instance, &bands_of(&solved(Master::published(&instance).unwrap()), 0.5)));
        }
    }
    assert!(mended.contains(&(true, false)), "no job needed (a) alone");
    assert!(mended.contains(&(false, true)), "no job needed (b) alone");
}

#[test]
fn three_pieces_that_pair_up_in_a_ring_need_repair_c() {
    let instance = single_pieces([3, 2], &[[2, 1]; 3]);
    let ring = [vec![0, 1], vec![1, 2], vec![0, 2]];
    assert!(unlimited(|meter| mend(&instance, &ring, meter)).is_none());
    assert_eq!(unlimited(|meter| culprit(&instance, &ring, meter)).0, 1);

    let mut paper = Paper::new(&instance);
    unlimited(|meter| paper.run(&instance, meter));
    assert!(paper.cuts > 0 && (paper.bound - 6.0).abs() < 1e-6);
    assert_eq!(paper.packing.value, 4.0);
}

#[test]
fn the_paper_always_ends_with_a_layout_and_a_true_bound() {
    let mut proved = 0;
    for seed in rounds(300) {
        let mut job = Job { defects: Vec::new(), ..Job::random(&mut Random::new(seed)) };
        job.parts.iter_mut().for_each(|part| (part.turns, part.least) = (false, 0));
        let plan = solve(&by_the_paper(job.json(1.0, 1)));
        let truth = job.optimum().unwrap() as f64;
        assert!(plan.objective <= truth && plan.bound >= Some(truth), "seed {seed}");
        assert!(matches!(plan.stopped_by, Some(StoppedBy::Method | StoppedBy::Proof)));
        proved += u32::from(plan.status == Status::Optimal);
    }
    assert!(proved > 20);
}
