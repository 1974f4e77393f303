//! Bottom-up: blocks that share a side are joined, as in Wang (1983) with no waste, until they fill the sheets.
//!
//! A block is a piece, a strip of blocks or, with free cuts, a pinwheel of five. What is left of a sheet is one *hole*,
//! which shrinks when a block takes a whole side of it. Most sides agree by chance, so the [`beam`] must guess which
//! [`moves`] are right. It goes by the [`sides`] that remain: pieces that were cut from one sheet have few different
//! lengths, and a right move keeps it so. A large neighbourhood search then takes the [`forest`] of blocks partly apart
//! and runs the beam on that, which keeps the right moves and mends the wrong ones.

mod beam;
mod forest;
mod moves;
mod sides;

use super::Puzzle;
use crate::solve::core::random::Random;
use crate::solve::cut::Layout;
use crate::solve::runtime::control::{Halt, Meter};
use forest::Forest;

/// The walk gets this many times the work of the beams that start from single pieces.
const WALK_SHARE: u64 = 2;
/// Such a beam gets this fraction of the work of all earlier ones,
const GROWTH: f64 = 0.3;
/// and at least and at most so much for each level. Wider beams did worse than more of them.
const LEVEL_WORK: [f64; 2] = [8_000.0, 1_000_000.0];
/// A step of the walk draws the work for each level from this range,
const WALK_LEVEL_WORK: [f64; 2] = [6_000.0, 40_000.0];
/// and from this one the number of blocks that it begins with.
const WALK_BLOCKS: [f64; 2] = [15.0, 60.0];
/// The area that is not placed may grow by about this share in one step.
const TEMPERATURE: f64 = 0.15;
/// After so many steps without a record, the walk starts again from the next beam.
const PATIENCE: u32 = 300;

struct Walk {
    forest: Forest,
    least_left: f64,
    steps_since_record: u32,
}

#[derive(Default)]
pub(super) struct Agglomeration {
    walk: Option<Walk>,
    start_work: u64,
    walk_work: u64,
}

impl Agglomeration {
    pub fn work(&self) -> u64 {
        self.start_work + self.walk_work
    }

    /// Runs one beam.
    pub fn step(
        &mut self,
        puzzle: &Puzzle,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Layout>>, Halt> {
        let before = meter.work();
        match &mut self.walk {
            Some(walk) if self.walk_work < WALK_SHARE * self.start_work => {
                walk.step(puzzle, random, meter)?;
                self.walk_work += meter.work() - before;
            }
            _ => {
                self.start(puzzle, random, meter)?;
                self.start_work += meter.work() - before;
            }
        }
        let solved = self.walk.as_ref().filter(|walk| walk.forest.area_left() == 0.0);
        Ok(solved.map(|walk| walk.forest.layouts(puzzle.free_cuts)))
    }

    fn start(&mut self, puzzle: &Puzzle, random: &mut Random, meter: &mut Meter) -> Result<(), Halt> {
        let level_work = GROWTH * self.start_work as f64 / puzzle.tiles.count() as f64;
        let mut forest = Forest::new(puzzle);
        grow(&mut forest, puzzle, level_work.clamp(LEVEL_WORK[0], LEVEL_WORK[1]), random, meter)?;
        let left = forest.area_left();
        if self.walk.as_ref().is_none_or(|walk| left < walk.least_left || walk.steps_since_record > PATIENCE) {
            self.walk = Some(Walk { forest, least_left: left, steps_since_record: 0 });
        }
        Ok(())
    }
}

impl Walk {
    fn step(&mut self, puzzle: &Puzzle, random: &mut Random, meter: &mut Meter) -> Result<(), Halt> {
        let mut forest = self.forest.clone();
        forest.ruin(random.between(WALK_BLOCKS[0], WALK_BLOCKS[1]) as usize, random);
        let level_work = random.between(WALK_LEVEL_WORK[0], WALK_LEVEL_WORK[1]);
        grow(&mut forest, puzzle, level_work, random, meter)?;
        let left = forest.area_left();
        self.steps_since_record = if left < self.least_left { 0 } else { self.steps_since_record.saturating_add(1) };
        self.least_left = self.least_left.min(left);
        if left <= self.forest.area_left() * (1.0 + TEMPERATURE * random.exponential()) {
            self.forest = forest;
        }
        Ok(())
    }
}

/// Makes the moves of one beam.
fn grow(
    forest: &mut Forest,
    puzzle: &Puzzle,
    level_work: f64,
    random: &mut Random,
    meter: &mut Meter,
) -> Result<(), Halt> {
    meter.spend(10_000 + 150 * puzzle.tiles.count())?;
    let parameters = sides::Parameters::draw(puzzle, random);
    // A pinwheel does the work of four joins, so such a beam has fewer levels.
    let level_work = if parameters.pinwheels { 4.0 * level_work } else { level_work };
    for step in beam::run(&forest.holes(), &forest.blocks(), &parameters, level_work, meter)? {
        forest.apply(step);
        meter.charge(300);
    }
    Ok(())
}
