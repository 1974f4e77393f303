use super::instance_of;
use crate::solve::Random;
use crate::solve::bands::{Master, Prices, Round};
use crate::solve::core::granularity::Granularity;
use crate::solve::core::instance::Instance;
use crate::solve::cut::Packing;
use crate::solve::runtime::control::unlimited;
use crate::solve::sheet::free::fit::Fit;
use crate::solve::sheet::free::proof::{Frontier, Prover, Subproblem};
use crate::solve::sheet::free::scan::{Backlog, Scanner};
use crate::solve::tests::oracle::{Job, medium_job};
use crate::solve::tests::rounds;

fn value(packing: &Packing) -> Option<i64> {
    packing.meets_demand().then_some(packing.value as i64)
}

/// Branches in short slices, so that nodes are handed back at every depth. `truth` must stay within the bound.
fn by_branching(instance: &Instance, lp_cost: f64, frontier_bytes: usize, truth: Option<i64>) -> Option<i64> {
    let granularity = Granularity::of(instance);
    let mut best = Packing::free(instance, Vec::new());
    let prices = Prices::of_area(instance)?;
    let mut frontier = Frontier::new(instance, prices.bound(instance), frontier_bytes);
    let mut prover = Prover::new(instance, granularity).with_lp_cost(lp_cost);
    let mut fit = Fit::default();
    unlimited(|meter| {
        while let Some((ticket, node)) = frontier.take(5_000) {
            let subproblem =
                Subproblem { node: &node, cutoff: granularity.cutoff(best.objective()), prices: &prices, work: 5_000 };
            let (found, left) = prover.search(&subproblem, &mut fit, meter);
            best = found.unwrap_or(best.clone());
            frontier.settle(ticket, left, 0);
            assert!(value(&best) >= truth || Some(frontier.bound().ceil() as i64) >= truth);
        }
        Ok(value(&best))
    })
}

/// The best layout worth at least `cutoff`, in slices that begin short. The outer `None`: the job suits no scan.
fn by_scanning(instance: &Instance, mut cutoff: f64) -> Option<Option<i64>> {
    let granularity = Granularity::of(instance);
    let mut best = None;
    let mut backlog = Backlog::default();
    let mut scanner = Scanner::new(instance, granularity);
    let mut fit = Fit::default();
    unlimited(|meter| {
        while !backlog.is_done() {
            let Some(mut batch) = backlog.take(instance, cutoff) else { return Ok(best.map(Some)) };
            meter.within(2_000 + meter.work() / 20, |meter| scanner.search(&mut batch, cutoff, &mut fit, meter))?;
            backlog.settle(batch);
            if let Some(found) = scanner.found.take() {
                best = value(&found);
                cutoff = granularity.cutoff(found.objective());
            }
        }
        Ok(Some(best))
    })
}

fn small_jobs(count: u64) -> impl Iterator<Item = (u64, Instance, Option<i64>)> {
    rounds(count).filter_map(|seed| {
        let job = Job::random(&mut Random::new(!seed));
        Some((seed, instance_of(&job)?, job.optimum()))
    })
}

#[test]
fn each_proof_alone_agrees_with_brute_force() {
    let mut scanned = 0;
    for (seed, instance, truth) in small_jobs(2_000) {
        assert_eq!(by_branching(&instance, f64::INFINITY, usize::MAX, truth), truth, "without the LP, seed {seed}");
        assert_eq!(by_branching(&instance, 0.0, 0, truth), truth, "with it at every node, seed {seed}");
        // The tightest budget that still holds the optimum, and a loose one.
        for cutoff in
            truth.filter(|&truth| truth > 0).into_iter().flat_map(|truth| [truth as f64 - 0.5, 0.7 * truth as f64])
        {
            if let Some(found) = by_scanning(&instance, cutoff) {
                assert_eq!(found, truth, "scan from {cutoff}, seed {seed}");
                scanned += 1;
            }
        }
    }
    assert!(scanned > 2_000);
}

#[test]
fn the_proofs_agree_with_each_other_on_larger_jobs() {
    for seed in rounds(30) {
        let Some(instance) = instance_of(&medium_job(&mut Random::new(seed))) else { continue };
        let Some(truth) = by_branching(&instance, f64::INFINITY, usize::MAX, None) else { continue };
        assert_eq!(by_branching(&instance, 0.0, usize::MAX, Some(truth)), Some(truth), "seed {seed}");
        assert_eq!(by_scanning(&instance, truth as f64 - 0.5), Some(Some(truth)), "seed {seed}");
    }
}

#[test]
fn band_prices_bound_the_optimum_and_often_beat_area() {
    let mut tighter = 0;
    for (seed, instance, truth) in small_jobs(400).filter(|(_, instance, _)| !instance.items.is_empty()) {
        let Some(mut master) = Master::on_both_axes(&instance) else {
            assert_eq!(truth, None, "seed {seed}");
            continue;
        };
        let by_area = master.bound;
        while unlimited(|meter| master.round(meter)) == Round::Grew {}
        assert!(truth.is_none_or(|truth| master.bound >= truth as f64), "seed {seed}");
        tighter += u32::from(master.bound < 0.99 * by_area);
    }
    assert!(tighter > 40, "{tighter}");
}
