//! The saw can follow the very tree that each builder returns, under any stages and round any defects.

use serde_json::json;

use crate::Problem;
use crate::geometry::{Len, Rect, to_steps};
use crate::solve::Random;
use crate::solve::core::instance::{Instance, Item};
use crate::solve::cut::{Blank, CutTree, Keep, Layout, SawRules, Splitter, Stages};
use crate::solve::runtime::control::unlimited;
use crate::solve::sheet::penalised::Penalised;
use crate::solve::sheet::saw::beam::{Beam, BeamParameters};
use crate::solve::sheet::saw::best_first::{BestFirst, Schedule};
use crate::solve::sheet::saw::gilmore_gomory::Grid;
use crate::solve::sheet::saw::lagrangian::{Lagrangian, Phase};
use crate::solve::sheet::saw::lns::{Lns, Valued};
use crate::solve::sheet::saw::{Rounding, StripProblem, Strips, beam_once, shelves};
use crate::solve::tests::rounds;

/// A sheet of a few dozen pieces, as the searches and as the gate see it.
struct Case {
    instance: Instance,
    stages: Stages,
    rules: SawRules,
    blank: Blank,
}

impl Case {
    fn random(random: &mut Random) -> Self {
        let size = [0, 1].map(|_| 20 + random.below(30) as Len);
        let mut item = |_| {
            let size = [0, 1].map(|_| 2 + random.below(11) as Len);
            let value = (size[0] * size[1]) as f64 * (1.0 + random.fraction());
            Item { size, turns: random.chance(0.3), value, least: 0, most: 1 + random.below(5) as u32 }
        };
        let items: Vec<Item> = (0..12).map(&mut item).filter_map(|item| item.on(size)).collect();
        let flaws = [0, 0, 2, 8][random.below(4)];
        let defect = |_| Rect::at(size.map(|side| random.below(side as usize - 2) as Len), [1, 2]);
        let defects: Vec<Rect> = (0..flaws).map(defect).collect();

        let flaw = |rect: &Rect| json!({"x": rect.low[0], "y": rect.low[1], "length": 1, "width": 2});
        let flaws: Vec<_> = defects.iter().map(flaw).collect();
        let first_cut = ["along_length", "along_width"][random.below(2)];
        let sheet = json!({"length": size[0], "width": size[1], "defects": flaws});
        let mut job = json!({"goal": "max_value", "cuts": "guillotine", "first_cut": first_cut, "sheets": [sheet]});
        if let Some(stages) = [Some(1), Some(2), Some(3), Some(4), Some(9), None][random.below(6)] {
            job["max_stages"] = stages.into();
            job["trimming_cuts"] = (stages == 1 || random.chance(0.5)).into();
        }
        let problem = Problem::from_json(&job.to_string()).unwrap();
        let rules = SawRules::of(&problem).unwrap();
        let blank = Blank::of(&problem, &problem.sheets[0]);
        Self { instance: Instance::new(size, items, defects), stages: rules.relaxed()[0], rules, blank }
    }

    /// Returns the tree's value.
    fn check(&self, builder: &str, seed: u64, tree: &CutTree) -> f64 {
        let counts = self.instance.counts(tree.pieces());
        assert!(counts.iter().zip(&self.instance.items).all(|(&count, item)| count <= item.most), "{builder}, {seed}");
        let mut layout = Layout::Sawn(tree.clone());
        layout.scale([to_steps(1.0); 2]);
        let sawing = self.blank.cut(Some(&self.rules), &layout, Keep::Nothing);
        assert!(sawing.is_some(), "{builder}, {seed}: {:?} {tree:?}", self.stages);
        self.instance.value_of(&counts)
    }
}

#[test]
fn shelves_beams_and_strips_give_trees_within_the_bound_of_the_strips() {
    for seed in rounds(300) {
        let random = &mut Random::new(seed);
        let case = Case::random(random);
        let Case { instance, stages, .. } = &case;
        let by_shelves = unlimited(|meter| Ok(shelves::lay_out(&Penalised::new(instance), *stages, None, meter)));
        let by_beam = unlimited(|meter| beam_once(instance, *stages, 3, random, meter));
        let mut values = vec![case.check("shelves", seed, &by_shelves), case.check("beam", seed, &by_beam)];
        if stages.last <= Strips::MOST_STAGES {
            let splitter = Splitter::by_stages(*stages);
            let problem = StripProblem { room: instance.size, splitter, rounding: Rounding::Down };
            let mut strips = Strips::default();
            let filled = unlimited(|meter| strips.fill(problem, &instance.items, &instance.defects, meter));
            values.push(case.check("strips", seed, &filled));
            let bound = unlimited(|meter| strips.solve(problem, &instance.items, meter));
            assert!(values.iter().all(|&value| value <= bound), "{seed}: {values:?} above {bound}");
        }
        assert!(values[0] > 0.0 && values[1] > 0.0 || !instance.defects.is_empty(), "{seed}");
    }
}

#[test]
fn tables_blocks_and_their_neighbourhoods_give_trees() {
    let mut improved = 0;
    for seed in rounds(150) {
        let random = &mut Random::new(seed);
        let case = Case::random(random);
        let Case { instance, stages, .. } = &case;
        unlimited(|meter| {
            let grid = Grid::new(instance, 30 * 30);
            let mut lagrangian = Lagrangian::new(instance, *stages, vec![Phase { grid, steps: 4, work: u64::MAX }]);
            while let Some(relaxed) = lagrangian.step(0.0, meter)? {
                relaxed.layout.inspect(|tree| _ = case.check("tables", seed, tree));
            }
            let mut tables = lagrangian.tables(grid, meter)?;
            tables.surround(meter)?;
            let schedule = Schedule { first_room: 64, rounds_without_leads: 1 };
            let mut best_first = BestFirst::new(instance, tables, schedule, 1 << 24);
            let mut offer = |tree| case.check("blocks", seed, &tree) + 1.0;
            let _ = meter.within(300_000, |meter| best_first.run(1.0, 300_000, &mut offer, meter))?;

            let mut beam = Beam::of_blocks(instance, &best_first, BeamParameters::draw(2, random));
            beam.run(0.0, meter)?;
            let first = case.check("guided beam", seed, &beam.tree());
            assert!((first - beam.value()).abs() < 1e-6, "{seed}");
            let mut lns = Lns::new(Valued::new(instance, beam.tree()));
            for _ in 0..10 {
                lns.step(instance, &best_first.blocks, &best_first.tables, Some(&best_first), random, meter)?;
                case.check("lns", seed, &lns.current.tree);
            }
            improved += u32::from(lns.best.value > first + 1e-6);
            Ok(())
        });
    }
    assert!(improved > 30, "{improved}");
}
