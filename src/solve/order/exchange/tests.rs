use serde_json::{Value, json};

use super::cooling::Cooling;
use super::nesting::Nesting;
use super::selection::Selection;
use crate::Problem;
use crate::solve::core::random::Random;
use crate::solve::order::construct::first_cutting;
use crate::solve::order::cutting::Cutting;
use crate::solve::order::model::Order;
use crate::solve::prepare::Orders;
use crate::solve::runtime::control::unlimited;
use crate::solve::tests::rounds;

fn machines() -> Vec<Value> {
    vec![
        json!({"cuts": "free", "kerf": 3}),
        json!({"cuts": "guillotine", "kerf": 4.4, "cut_cost": 0.2}),
        json!({"cuts": "guillotine", "kerf": 4.4, "max_stages": 2, "min_strip": 200}),
        json!({"cuts": "guillotine", "kerf": 3, "max_stages": 2, "trimming_cuts": false, "layout_cost": 5}),
        json!({"cuts": "guillotine", "kerf": 3, "max_stages": 3, "trimming_cuts": false, "first_cut": "along_width",
            "min_strip": 180, "stage_limits": [{"max_cuts": 5}, {"max_cuts": 4}]}),
        json!({"cuts": "guillotine", "kerf": 3, "max_stages": 3, "min_waste": 60, "sheet_order": "listed"}),
        json!({"cuts": "guillotine", "kerf": 4.4, "max_stages": 3, "first_cut": "along_length", "min_waste": 12,
            "stage_limits": [{"min_strip": 250, "max_strip": 1300}, {"max_cuts": 4}, {"max_cuts": 2}], "trim_cuts": "near"}),
    ]
}

/// Panels with a pair of matched doors and a filler, on two sizes of board.
fn order(fields: &Value, random: &mut Random) -> Order {
    let mut between = |low: usize, high: usize| low + random.below(high - low);
    let part = |_| {
        json!({"length": 10 * between(30, 120), "width": 20 * between(8, 30), "quantity": between(1, 4),
            "rotate": between(0, 2) == 1})
    };
    let mut parts: Vec<Value> = (0..50).map(part).collect();
    let door = json!({"length": 310, "width": 520, "quantity": 3, "rotate": true, "match": "doors"});
    let filler = json!({"length": 460, "width": 260, "quantity": 1, "extra_quantity": 20, "extra_value": 0.9});
    parts.extend([door.clone(), door, filler]);
    let mut job = json!({"goal": "min_cost", "offcut_credit": 0.6, "min_offcut": {"length": 400, "width": 200},
        "parts": parts, "sheets": [{"length": 2440, "width": 1220, "cost": 25, "quantity": 3},
                                   {"length": 2800, "width": 2070, "trim": 10, "cost": 60, "quantity": 30}]});
    job.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    let problem = Problem::from_json(&job.to_string()).unwrap();
    unlimited(|meter| Ok(Orders::new(&problem, meter))).orders.remove(0)
}

fn first(order: &Order) -> Cutting {
    unlimited(|meter| Ok(first_cutting(order, usize::MAX, meter)))
}

/// What the tariffs make of all its gaps and extras.
fn price(nesting: &Nesting) -> f64 {
    let mut price = 0.0;
    for sheet in &nesting.sheets {
        let strips = sheet.strips.iter().map(|&strip| &nesting.strips[strip]);
        let height = strips.clone().map(|strip| strip.measure.size[1]).sum();
        price += sheet.tariff.top(&nesting.limits, sheet.strips.len(), height);
        for strip in strips {
            let poses = strip.stacks.iter().flat_map(|stack| stack.poses());
            let values = poses.filter_map(|pose| nesting.units.all[pose.unit()].value);
            price += strip.measure.price - values.map(|value| value - sheet.tariff.cut).sum::<f64>();
        }
    }
    price
}

#[test]
fn a_cooling_passes_the_gate_meets_the_demands_and_lowers_the_cost() {
    for machine in &machines() {
        let mut cheaper = 0;
        for seed in rounds(4) {
            let random = &mut Random::new(seed);
            let order = order(machine, random);
            let start = first(&order);
            let cooled = unlimited(|meter| {
                let mut cooling = Cooling::new(&order, Selection::draw(&order, &start, random, meter), 3e6, random);
                cooling.run(random, meter)?;
                Ok(cooling.selection.into_cutting(&order, meter))
            });
            let cooled = cooled.unwrap_or_else(|| panic!("refused with seed {seed}: {machine}"));
            assert!(cooled.score.short.compare(&start.score.short).is_le(), "seed {seed}: {machine}");
            assert!(order.items.iter().zip(cooled.placed(order.items.len())).all(|(item, placed)| placed <= item.most));
            cheaper += usize::from(cooled.score.loss < start.score.loss);
        }
        assert!(cheaper >= 3, "{cheaper}: {machine}");
    }
}

#[test]
fn the_tariff_prices_every_change_as_the_gate_does() {
    // The gate may find a larger offcut by turning a last cut, which a least waste rules out.
    let machine = json!({"cuts": "guillotine", "kerf": 4, "max_stages": 3, "min_waste": 11, "cut_cost": 0.2});
    for seed in rounds(10) {
        let random = &mut Random::new(seed);
        let order = order(&machine, random);
        let start = first(&order);
        let [before, after] = [0, 20_000].map(|moves| {
            let random = &mut Random::new(seed);
            let mut selection = unlimited(|meter| Ok(Selection::draw(&order, &start, random, meter)));
            (0..moves).for_each(|_| selection.nesting.try_a_move(0.3, random));
            let price = price(&selection.nesting);
            let cutting = unlimited(|meter| Ok(selection.into_cutting(&order, meter))).unwrap();
            [price, cutting.score.loss]
        });
        let [by_tariff, by_gate] = [0, 1].map(|at| after[at] - before[at]);
        assert!(by_tariff != 0.0 && (by_tariff - by_gate).abs() < 1e-6, "seed {seed}: {by_tariff} for {by_gate}");
    }
}
