use serde_json::{Value, json};

use super::knapsack::{Effort, Knapsack, Room};
use super::supply::Supply;
use super::{Choice, ThreeStage, layout};
use crate::Problem;
use crate::geometry::Len;
use crate::solve::core::random::Random;
use crate::solve::order::model::{Order, Residual};
use crate::solve::order::pattern::Pattern;
use crate::solve::prepare::Orders;
use crate::solve::runtime::control::unlimited;
use crate::solve::tests::rounds;

struct Entry {
    size: Len,
    value: f32,
    items: Vec<u32>,
}

/// The most that any multiset of the `entries` is worth.
fn by_brute_force(entries: &[Entry], room: &Room, supply: &mut Supply) -> f32 {
    let Some((entry, later)) = entries.split_first() else {
        return if room.slivers.contains(&room.size) { f32::MIN } else { 0.0 };
    };
    let without = by_brute_force(later, room, supply);
    if entry.size > room.size || room.most_entries == 0 || !supply.take(&entry.items) {
        return without;
    }
    let rest = Room { size: room.size - entry.size, most_entries: room.most_entries - 1, ..room.clone() };
    let with = entry.value + by_brute_force(entries, &rest, supply);
    supply.give_back(&entry.items);
    with.max(without)
}

#[test]
fn the_knapsack_finds_the_best_choice_that_the_copies_allow() {
    let mut knapsack = Knapsack::default();
    for seed in rounds(300) {
        let mut random = Random::new(seed);
        let size = [30, 3_000_000_001][random.below(2)];
        let mut supply = Supply { left: (0..6).map(|_| random.below(4) as i64).collect(), values: Vec::new() };
        let entry = |_| Entry {
            size: size / 10 + random.below(size as usize / 2) as Len,
            value: 1.0 + random.below(20) as f32,
            items: (0..1 + random.below(3)).map(|_| random.below(6) as u32).collect(),
        };
        let entries: Vec<Entry> = (0..9).map(entry).collect();
        let room = Room { size, most_entries: 1 + random.below(6), slivers: 1..size / 10 * random.below(2) as Len };
        let before = supply.left.clone();
        knapsack.begin(room.clone(), Effort { entries: 100, rivals: 1_000, nodes: 1_000_000 }, &supply);
        for (name, entry) in entries.iter().enumerate() {
            knapsack.offer(name, entry.size, entry.value, &entry.items, &mut supply);
        }
        knapsack.solve(0.0, &mut supply);
        assert_eq!(supply.left, before);
        let found: f32 = knapsack.chosen().map(|name| entries[name].value).sum();
        assert_eq!(found, by_brute_force(&entries, &room, &mut supply), "seed {seed}");
    }
}

/// Machines whose rules the three levels state without loosening any.
fn machines() -> Vec<Value> {
    vec![
        json!({"cuts": "free", "kerf": 3}),
        json!({"cuts": "guillotine", "kerf": 4.4}),
        json!({"cuts": "guillotine", "kerf": 4.4, "max_stages": 2, "min_strip": 200}),
        json!({"cuts": "guillotine", "kerf": 3, "max_stages": 2, "trimming_cuts": false}),
        json!({"cuts": "guillotine", "kerf": 3, "max_stages": 3, "trimming_cuts": false, "first_cut": "along_width"}),
        json!({"cuts": "guillotine", "kerf": 3, "max_stages": 3, "min_waste": 60}),
        json!({"cuts": "guillotine", "kerf": 4.4, "max_stages": 3, "first_cut": "along_length", "min_waste": 12,
            "stage_limits": [{"min_strip": 250, "max_strip": 1300}, {"max_cuts": 3}, {"max_cuts": 1}], "trim_cuts": "near"}),
    ]
}

fn order(machine: &Value, defects: usize, random: &mut Random) -> Order {
    let mut between = |low: usize, high: usize| low + random.below(high - low);
    let part = |_| {
        json!({"length": 10 * between(30, 120), "width": 10 * between(15, 60), "quantity": between(1, 4),
            "rotate": between(0, 2) == 1})
    };
    let mut job = machine.clone();
    job["goal"] = "min_cost".into();
    job["parts"] = (0..80).map(part).collect();
    job["sheets"] = json!([{"length": 2800, "width": 2070, "trim": 10}, {"length": 2440, "width": 1220}]);
    let defect =
        |_| json!({"x": between(0, 2700), "y": between(0, 2000), "length": between(1, 60), "width": between(1, 60)});
    job["sheets"][0]["defects"] = (0..defects).map(defect).collect();
    let problem = Problem::from_json(&job.to_string()).unwrap();
    unlimited(|meter| Ok(Orders::new(&problem, meter))).orders.remove(0)
}

#[test]
fn drafts_pass_the_gate_and_the_sheets_use_up_the_order() {
    for (machine, seed) in machines().iter().flat_map(|machine| rounds(1).map(move |seed| (machine, seed))) {
        let mut random = Random::new(seed);
        let order = order(machine, 0, &mut random);
        let mut residual = Residual::whole(&order);
        let mut builder = ThreeStage::new(&order, &residual.offers(|item| order.items[item].area()), &mut random);
        let choices = [0, 1].map(|sheet_type| Choice { sheet_type, price: order.outlay(sheet_type, 1) });
        let mut yields = Vec::new();
        while residual.most.iter().any(|&most| most > 0) {
            let pattern = unlimited(|meter| builder.sheet(&order, &choices, meter)).expect("every part fits");
            for draft in unlimited(|meter| builder.draft(&order, &choices, meter)) {
                let stacks = &builder.ways[builder.sources[draft.source].pool.way];
                let pattern = Pattern::new(&order, draft.sheet_type, layout(&order, stacks, &draft.strips));
                assert!(pattern.is_some_and(|pattern| residual.repeats(&pattern) > 0), "seed {seed}: {machine}");
            }
            yields.push(pattern.covered / order.sheet_types[pattern.sheet_type].usable);
            residual.take(&pattern, 1);
            builder.take(&pattern, 1);
        }
        assert!(yields[0] > 0.93, "seed {seed}: {machine}: {yields:?}");
    }
}

#[test]
fn no_piece_lies_on_a_defect_and_few_are_lost_to_them() {
    let uncut = json!({"cuts": "guillotine", "kerf": 4.4, "max_stages": 3, "cut_through_defects": false});
    for machine in machines()[..2].iter().chain([&uncut]) {
        for seed in rounds(4) {
            let mut random = Random::new(seed);
            let order = order(machine, 4, &mut random);
            let sheet_type = order.sheet_types.iter().position(|sheet| !sheet.defects.is_empty()).unwrap();
            let sheet = &order.sheet_types[sheet_type];
            let offers = Residual::whole(&order).offers(|item| order.items[item].area());
            let mut builder = ThreeStage::new(&order, &offers, &mut random);
            let choices = [Choice { sheet_type, price: 1.0 }];
            let patterns: Vec<_> =
                (0..3).filter_map(|_| unlimited(|meter| builder.sheet(&order, &choices, meter))).collect();
            let pieces = patterns.iter().flat_map(|pattern| pattern.pieces());
            assert!(pieces.clone().all(|piece| sheet.defects.iter().all(|defect| !defect.overlaps(&piece.rect))));
            assert!(patterns.iter().any(|pattern| pattern.covered > 0.88 * sheet.usable), "seed {seed}: {machine}");
        }
    }
}
