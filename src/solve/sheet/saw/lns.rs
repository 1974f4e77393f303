//! Large neighbourhood search on the cut tree, by ruin and recreate: takes a few strips out, and lets a narrow beam
//! fill every hole of the layout anew. Simulated annealing decides whether to go on from the result.

use super::beam::{Beam, BeamParameters};
use super::best_first::BestFirst;
use super::blocks::Blocks;
use super::gilmore_gomory::Tables;
use super::ruin::Ruin;
use crate::solve::core::instance::Instance;
use crate::solve::core::random::Random;
use crate::solve::core::tolerance::sum;
use crate::solve::cut::CutTree;
use crate::solve::runtime::control::{Halt, Meter};

// Tuned on the suite `valued`, where the results depend little on any one of them.
/// The range of the pieces that a step removes, and the most places from which it takes them.
const FEWEST_REMOVED: f64 = 3.0;
const MOST_REMOVED: f64 = 20.0;
const MOST_PLACES: usize = 3;
/// How often the strips that lose a piece become as thin as they can.
const SHRINKING: f64 = 0.3;
/// The range of the beam's width.
const NARROWEST: f64 = 2.0;
const WIDEST: f64 = 12.0;
/// The mean loss that a step may bring, as a share of a piece's mean value.
const TEMPERATURE: f64 = 0.01;
/// On a sheet with defects, how often the beam is plain. The tables know nothing of them.
const PLAIN_AMONG_DEFECTS: f64 = 0.8;
/// How often the beam may place the blocks of the exact search, and then how many times fewer than a beam of the whole
/// sheet it tries in corners.
const WITH_BLOCKS: f64 = 0.5;
const FEWER_CORNER_BLOCKS: usize = 10;

/// A layout and its value.
#[derive(Clone)]
pub(super) struct Valued {
    pub tree: CutTree,
    pub value: f64,
}

impl Valued {
    pub fn new(instance: &Instance, tree: CutTree) -> Self {
        Self { value: sum(tree.pieces().iter().map(|piece| instance.items[piece.item].value)), tree }
    }
}

pub(super) struct Lns {
    pub current: Valued,
    pub best: Valued,
}

impl Lns {
    /// `start` has a piece at least.
    pub fn new(start: Valued) -> Self {
        Self { current: start.clone(), best: start }
    }

    /// The `shapes` have the earnings of the `tables`.
    pub fn step(
        &mut self,
        instance: &Instance,
        shapes: &Blocks,
        tables: &Tables,
        search: Option<&BestFirst>,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let pieces = self.current.tree.pieces().len();
        let mut ruin = Ruin::new(instance, shapes.stages, &self.current.tree, random.chance(SHRINKING));
        let removed = random.between(FEWEST_REMOVED, MOST_REMOVED) as usize;
        let places = 1 + random.below(MOST_PLACES);
        for _ in 0..places {
            ruin.remove_strips(removed.div_ceil(places), random);
        }
        let (remnants, work) = ruin.finish();
        meter.spend(work + 20 * instance.shapes.len())?;

        let temperature = TEMPERATURE * self.best.value / pieces as f64;
        let cutoff = self.current.value - temperature * random.exponential();
        let parameters = BeamParameters::draw(random.between(NARROWEST, WIDEST) as usize, random);
        let mut beam = if !instance.defects.is_empty() && random.chance(PLAIN_AMONG_DEFECTS) {
            Beam::plain(instance, shapes, parameters)
        } else if let Some(search) = search.filter(|_| random.chance(WITH_BLOCKS)) {
            let corner_blocks = parameters.corner_blocks / FEWER_CORNER_BLOCKS;
            Beam::of_blocks(instance, search, BeamParameters { corner_blocks, ..parameters })
        } else {
            Beam::guided(instance, shapes, tables, parameters)
        };
        beam.complete(remnants, cutoff, meter)?;
        if beam.value() >= cutoff && beam.value() > 0.0 {
            meter.charge(60 * pieces);
            self.current = Valued::new(instance, beam.tree());
            if self.current.value > self.best.value {
                self.best = self.current.clone();
            }
        }
        Ok(())
    }
}
