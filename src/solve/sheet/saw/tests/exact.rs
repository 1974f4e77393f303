//! The tables, their prices and the exact search, each alone. In a whole solve, a beam finds what they wrongly prune.

use crate::geometry::{Len, X, Y};
use crate::solve::Random;
use crate::solve::core::instance::{Instance, Item};
use crate::solve::cut::{CutTree, Stages};
use crate::solve::runtime::control::unlimited;
use crate::solve::sheet::saw::best_first::{BestFirst, Schedule};
use crate::solve::sheet::saw::gilmore_gomory::{Grid, Tables};
use crate::solve::sheet::saw::lagrangian::{Lagrangian, Phase};
use crate::solve::tests::rounds;

/// Six items, of which about ten copies fit.
fn random_instance(random: &mut Random) -> Instance {
    let size = [0, 1].map(|_| 7 + random.below(16) as Len);
    let turning = [0.0, 0.5][random.below(2)];
    let mut item = |_| {
        let size = size.map(|side| 1 + side / 8 + random.below(side as usize * 4 / 7) as Len);
        let value = ((size[X] * size[Y]) as f64 * (1.0 + 2.0 * random.fraction())).round();
        Item { size, turns: random.chance(turning), value, least: 0, most: 1 + random.below(3) as u32 }
    };
    Instance::new(size, (0..6).map(&mut item).filter_map(|item| item.on(size)).collect(), Vec::new())
}

fn random_stages(random: &mut Random) -> Stages {
    let most = [Some(2), Some(3), Some(4), Some(5), Some(9), None, None, None][random.below(8)];
    Stages::new(most, random.below(2), most.is_some() && random.chance(0.4))
}

fn random_prices(instance: &Instance, random: &mut Random) -> Vec<f64> {
    let spread = random.fraction();
    let price = |item: &Item| (item.value - item.area() * (1.5 + spread * random.fraction())).max(0.0);
    instance.items.iter().map(price).collect()
}

/// By brute force: stage by stage from the last, the least length that each multiset needs in a strip of each width.
fn optimum(instance: &Instance, stages: Stages) -> f64 {
    const TOO_LONG: Len = 1_000;
    // A multiset is numbered with one digit for each item. Those of its parts are the numbers that need no borrowing.
    let mut sets: Vec<(f64, Vec<usize>)> = vec![(0.0, vec![0])];
    let mut singles = Vec::new();
    for item in &instance.items {
        let digit = sets.len();
        singles.push((digit, item));
        for copies in 1..=item.most as usize {
            for lower in 0..digit {
                let (value, parts) = &sets[lower];
                let parts = (0..=copies).flat_map(|taken| parts.iter().map(move |part| part + taken * digit));
                sets.push((value + copies as f64 * item.value, parts.collect()));
            }
        }
    }
    let widths = 1 + instance.size[X].max(instance.size[Y]) as usize;
    let last = stages.last.min(14);
    let mut lengths = vec![vec![TOO_LONG; widths]; sets.len()];
    for stage in (1..=last).rev() {
        let axis = stages.axis(stage);
        let thinnest = |inner: &[Len], width: usize| inner.iter().position(|&length| length <= width as Len);
        let turned = |inner: &Vec<Len>| {
            (0..widths).map(|width| thinnest(inner, width).map_or(TOO_LONG, |at| at as Len)).collect()
        };
        let mut strips: Vec<Vec<Len>> = lengths.iter().map(turned).collect();
        for &(set, item) in singles.iter().filter(|_| stage == last) {
            for size in item.sizes() {
                let own = size[1 - axis] as usize;
                let widest = if stages.exact { own } else { widths - 1 };
                strips[set][own..=widest].iter_mut().for_each(|length| *length = size[axis].min(*length));
            }
        }
        strips[0].fill(0);
        for (set, (_, parts)) in sets.iter().enumerate() {
            for &part in parts.iter().filter(|&&part| 2 * part <= set) {
                let end_to_end = |width: usize| strips[set][width].min(strips[part][width] + strips[set - part][width]);
                strips[set] = (0..widths).map(end_to_end).collect();
            }
        }
        lengths = strips;
    }
    let axis = stages.first_axis;
    let fits = |set: usize| lengths[set][instance.size[1 - axis] as usize] <= instance.size[axis];
    (0..sets.len()).filter(|&set| fits(set)).map(|set| sets[set].0).fold(0.0, f64::max)
}

/// A tiny first queue brings the later rounds, the caps and the leads into play.
#[test]
fn the_exact_search_alone_finds_the_optimum_and_never_bounds_below_it() {
    let mut with_caps = 0;
    for seed in rounds(150) {
        let random = &mut Random::new(seed);
        let instance = &random_instance(random);
        let stages = random_stages(random);
        let truth = optimum(instance, stages);
        for _ in 0..6 {
            let grid = Grid::new(instance, [100, 1_000, 1_000][random.below(3)]);
            // A cutoff just below the optimum prunes the most.
            let mut best = [0.0, truth - 1.0][random.below(2)];
            unlimited(|meter| {
                let mut tables = Tables::new(instance, grid, stages, &random_prices(instance, random), None, meter)?;
                tables.surround(meter)?;
                let schedule = Schedule { first_room: 1 + random.below(12), rounds_without_leads: 1 };
                let mut search = BestFirst::new(instance, tables, schedule, 1 << 28);
                while search.has_work() {
                    let cutoff = best + 0.5;
                    let mut offer = |tree: CutTree| {
                        best = instance.value_of(&instance.counts(tree.pieces()));
                        best + 0.5
                    };
                    search.run(cutoff, 20_000, &mut offer, meter)?;
                    assert!(best >= truth || search.bound() >= truth, "seed {seed}");
                }
                assert!(best == truth && search.bound() < truth + 0.5, "seed {seed}: {best} for {truth}, {stages:?}");
                with_caps += u32::from(search.capped.is_some());
                Ok(())
            });
        }
    }
    assert!(with_caps > 50, "{with_caps}");
}

#[test]
fn the_tables_are_those_of_the_plain_recursion() {
    for seed in rounds(200) {
        let random = &mut Random::new(seed);
        let pieces = random_instance(random);
        // Several chunks to a row.
        let instance = &Instance::new(pieces.size.map(|side| 2 * side + 1), pieces.items, Vec::new());
        let stages = random_stages(random);
        let grid = Grid::new(instance, 10_000);
        let tables =
            unlimited(|meter| Tables::new(instance, grid, stages, &random_prices(instance, random), None, meter));

        let cells: Vec<[usize; 2]> = (0..=grid.last[X]).flat_map(|x| (0..=grid.last[Y]).map(move |y| [x, y])).collect();
        let mut best = vec![vec![0; grid.last[Y] + 1]; grid.last[X] + 1];
        for shape in &instance.shapes {
            let own = grid.cell(shape.size);
            for &[x, y] in cells.iter().filter(|cell| cell[X] >= own[X] && cell[Y] >= own[Y]) {
                best[x][y] = best[x][y].max(tables.earnings[shape.item]);
            }
        }
        for stage in (1..=if stages.last > 8 { 20 } else { stages.last }).rev() {
            for &[x, y] in &cells {
                let halves = |at: usize| match stages.axis(stage) {
                    X => best[at][y] + best[x - at][y],
                    _ => best[x][at] + best[x][y - at],
                };
                best[x][y] = (1..[x, y][stages.axis(stage)]).map(halves).fold(best[x][y], i32::max);
            }
        }
        assert!(cells.iter().all(|&[x, y]| tables.inside(1).at([x, y]) == best[x][y]), "seed {seed}");
    }
}

#[test]
fn tuned_prices_bound_the_optimum_and_no_others_do_better() {
    for seed in rounds(60) {
        let random = &mut Random::new(seed);
        let instance = &random_instance(random);
        let stages = random_stages(random);
        let grid = Grid::new(instance, 1_000);
        let mut lowest = f64::INFINITY;
        unlimited(|meter| {
            let mut lagrangian = Lagrangian::new(instance, stages, vec![Phase { grid, steps: 200, work: u64::MAX }]);
            while let Some(relaxed) = lagrangian.step(0.0, meter)? {
                lowest = lowest.min(relaxed.bound);
            }
            assert!(lowest >= optimum(instance, stages), "seed {seed}");
            let offered: f64 = instance.items.iter().map(|item| item.area() * f64::from(item.most)).sum();
            // With room for everything, prices are not tuned.
            for _ in (0..30).filter(|_| offered > 1.2 * instance.usable_area()) {
                let other = Tables::new(instance, grid, stages, &random_prices(instance, random), None, meter)?.bound();
                assert!(lowest <= other * 1.001, "seed {seed}: {lowest} above {other}");
            }
            Ok(())
        });
    }
}
