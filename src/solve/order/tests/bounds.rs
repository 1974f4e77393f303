//! Each source of dual bounds alone: no layout that brute force finds may weigh more than its sheet holds.

use std::sync::Arc;

use super::brute_force::Shop;
use crate::geometry::{Len, X, Y};
use crate::solve::Random;
use crate::solve::cut::Stages;
use crate::solve::order::bound::dual_feasible::{DualFeasible, best_pairs};
use crate::solve::order::bound::searches::{Farley, Relaxations};
use crate::solve::order::bound::{Bounds, DualBound};
use crate::solve::order::construct::first_cutting;
use crate::solve::order::model::{Order, Residual};
use crate::solve::order::pack::Packer;
use crate::solve::order::search::{Duals, Findings, Known, Search};
use crate::solve::prepare::Orders;
use crate::solve::runtime::control::{Meter, unlimited};
use crate::solve::sheet::saw::{Rounding, StripProblem, Strips};
use crate::solve::tests::oracle::medium_job;
use crate::solve::tests::rounds;
use crate::{Problem, Status};

fn orders_of(job: &serde_json::Value) -> Orders {
    let problem = Problem::from_json(&job.to_string()).unwrap();
    unlimited(|meter| Ok(Orders::new(&problem, meter)))
}

fn all_dual_bounds(order: &Order, random: &mut Random, meter: &mut Meter) -> Vec<DualBound> {
    let (functions, mut all): (Vec<_>, Vec<_>) = best_pairs(order, meter).unwrap().into_iter().unzip();
    let bounds = Bounds { functions, ..Bounds::new(order) };
    let mut relaxations = Relaxations::default();
    while !relaxations.are_over() {
        all.extend(relaxations.run(order, &bounds, &[], 0, meter).unwrap());
    }
    let duals = Duals {
        prices: order.items.iter().map(|_| random.fraction()).collect(),
        sheet_prices: order.sheet_types.iter().map(|_| 3.0 * random.fraction()).collect(),
        loss: 1.0,
        patterns: Vec::new(),
        converged: true,
    };
    let known = Known {
        order: Arc::new(order.clone()),
        best: Arc::new(first_cutting(order, usize::MAX, meter)),
        bounds: Arc::new(bounds),
        duals: Some(Arc::new(duals)),
        plain: None,
        near_miss: None,
        patterns: Vec::new(),
    };
    let mut findings = Findings::default();
    let work = random.between(1e2, 1e5) as u64;
    Farley.step(&known, &mut findings, work, &mut Packer::new(random.clone()), meter).unwrap();
    all.push(findings.dual_bound.unwrap());
    all
}

#[test]
fn no_layout_weighs_more_than_its_sheet_holds() {
    let mut tight = 0;
    for seed in rounds(60) {
        let random = &mut Random::new(seed);
        let shop = Shop::random(random);
        let orders = orders_of(&shop.json(1.0, 0));
        for (order, ledger) in orders.orders.iter().zip(&orders.ledgers) {
            let duals = unlimited(|meter| Ok(all_dual_bounds(order, random, meter)));
            for (sheet_type, sheets) in ledger.sheets.iter().enumerate() {
                for set in shop.layouts(&shop.sheets[sheets[0]].0) {
                    for dual in &duals {
                        let copies = ledger.parts.iter().map(|parts| parts.iter().map(|&part| set[part]).sum::<u32>());
                        let load: f64 =
                            copies.zip(&dual.weights).map(|(copies, weight)| f64::from(copies) * weight).sum();
                        assert!(
                            load <= dual.capacities[sheet_type] * (1.0 + 1e-12),
                            "seed {seed}: {set:?} under {dual:?}"
                        );
                        tight += u32::from(load > 0.999 * dual.capacities[sheet_type]);
                    }
                }
            }
        }
    }
    assert!(tight > 500, "{tight}");
}

#[test]
fn lengths_that_fit_end_to_end_have_shares_that_sum_to_one_at_most() {
    let random = &mut Random::new(0);
    for _ in rounds(20_000) {
        let whole = 1 + random.below(40) as Len;
        let parameter = 1 + random.below(45) as Len;
        let function = [
            DualFeasible::Parts(parameter % 6 + 1),
            DualFeasible::Threshold(parameter),
            DualFeasible::Displaced(parameter),
        ][random.below(3)];
        let mut left = whole;
        let mut sum = 0.0;
        while left > 0 {
            let length = 1 + random.below(left as usize) as Len;
            left -= length;
            sum += function.share(length, whole);
        }
        assert!(sum <= 1.0 + 1e-12, "{function:?} on {whole}");
    }
}

/// With sizes of many digits, so that the programme must round them.
#[test]
fn the_programme_over_strips_lies_on_either_side_of_the_proved_optimum() {
    let mut reached = 0;
    for seed in rounds(40) {
        let mut job = medium_job(&mut Random::new(seed));
        let stages = 1 + seed as u32 % 3;
        let axis = [X, Y][seed as usize % 2];
        job.parts.iter_mut().for_each(|part| part.least = 0);
        let mut json = job.json(1.0, 0);
        json["cuts"] = "guillotine".into();
        json["max_stages"] = stages.into();
        json["first_cut"] = ["along_width", "along_length"][axis].into();
        let plan = super::solve(&json);
        let order = &orders_of(&json).orders[0];
        let offers = Residual::whole(order).offers(|item| order.items[item].value);
        let sheet = order.relaxed_sheet(0, &offers).instance;
        let way = Stages::new(Some(stages), axis, false);
        let problem = StripProblem { room: sheet.size, splitter: order.splitter(way), rounding: Rounding::Down };
        let most = unlimited(|meter| Strips::default().solve(problem, &sheet.items, meter));
        let layout = unlimited(|meter| Packer::new(Random::new(0)).strips(order, 0, way, &offers, meter));
        let value: f64 = layout.pieces().iter().map(|piece| order.items[piece.item].value).sum();
        assert!(plan.status == Status::Optimal && value <= plan.objective && plan.objective <= most, "seed {seed}");
        reached += u32::from(value > 0.9 * plan.objective);
    }
    assert!(reached > 25, "{reached}");
}
