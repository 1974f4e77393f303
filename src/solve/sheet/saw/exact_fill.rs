//! One try at an exact fill before the portfolio starts, where the sheet has just the area of all the pieces.

use super::worker::Shared;
use crate::solve::core::instance::Instance;
use crate::solve::core::random::Random;
use crate::solve::cut::{CutTree, Layout, Packing, Stages};
use crate::solve::fill::{Filler, Puzzle, Tightness};
use crate::solve::runtime::control::Meter;

/// The try gets this work times the cube of the items, which solves most puzzles of up to a hundred,
const WORK_A_CUBE: u64 = 150;
/// but no more than this.
const MOST_WORK: u64 = 200_000_000;
/// Areas that only nearly agree often do so by chance, and get this fraction.
const NEAR_DIVISOR: u64 = 10;

pub(super) fn try_once(shared: &mut Shared, instance: &Instance, ways: &[Stages], seed: u64, meter: &mut Meter) {
    if shared.incumbent.closed {
        return;
    }
    let before = meter.work();
    let filled = fill(instance, ways, seed, meter);
    shared.incumbent.work += meter.work() - before;
    if let Some(packing) = filled {
        shared.incumbent.offer(packing);
        shared.review(meter);
    }
}

/// `None` unless the sheet is full or holds every piece.
fn fill(instance: &Instance, ways: &[Stages], seed: u64, meter: &mut Meter) -> Option<Packing> {
    let way = ways.iter().find(|way| !way.are_limited())?;
    let puzzle = Puzzle::of_sheet(instance, false)?;
    let work = (WORK_A_CUBE * (puzzle.tiles.count().min(instance.items.len()) as u64).pow(3)).min(MOST_WORK);
    let work = if puzzle.tightness() == Tightness::Exact { work } else { work / NEAR_DIVISOR };
    let mut filler = Filler::new(puzzle);
    let mut layouts = meter.within(work, |meter| filler.run(work, &mut Random::new(seed), meter)).ok()???;
    let Layout::Sawn(tree) = layouts.pop()? else { return None };
    // If the saw must start the other way, its first stage stays empty.
    let delay = u32::from(tree.first_axis() != way.first_axis);
    let partings: Vec<u32> = tree.partings().map(|parting| parting + delay).collect();
    Some(Packing::new(instance, Layout::Sawn(CutTree::of_pieces(way.first_axis, tree.pieces().to_vec(), &partings))))
}
