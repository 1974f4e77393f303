//! The searches for free cuts, and each one's share of the work.
//!
//! The shares depend on how many pieces the first layout holds. They were tuned on the one-sheet suites of
//! `docs/benchmarks.md`, and steer only how soon a result comes, never whether it is true.

use crate::solve::core::instance::Instance;
use crate::solve::cut::Packing;
use crate::solve::fill::{Puzzle, Tightness};
use crate::solve::runtime::portfolio::{Entry, Portfolio};

/// A slice must outweigh the copying that starts it, and be short enough for threads to learn of each other's layouts.
const SHORTEST_SLICE: u64 = 100_000;
const LONGEST_SLICE: u64 = 50_000_000;
/// A beam cannot pause, so its slice sets its width. Slow growth tries many parameters at each width.
const BEAM_GROWTH: f64 = 0.125;
/// Model IV takes seconds beyond this many shapes, and then seldom beats the area bound.
const MOST_SHAPES_TO_PRICE: usize = 400;
/// Small jobs are over by then.
const BEFORE_HIGHS: u64 = 2_000_000;
/// The beam and the branching settle the smallest jobs within this work, so the other searches wait for it.
const HEAD_START: u64 = 100_000;
/// Where areas agree only nearly, the first run of the exact fill takes about this much, whatever its share.
const BEFORE_EXACT_FILL: u64 = 1_000_000;
/// Until this much work is done, an exact search is not expected to show progress.
const GRACE: u64 = 200_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    Beam,
    Branching,
    Lns,
    /// Column generation on model IV.
    Bands,
    Scan,
    SqueakyWheel,
    ExactFill,
}

pub(super) fn portfolio(instance: &Instance, first: &Packing) -> Portfolio<Search> {
    let pieces = first.pieces().len() as f64;
    let bands = if instance.shapes.len() <= MOST_SHAPES_TO_PRICE { 0.15 } else { 0.0 };
    let entries = [
        Entry::new(Search::Beam, 1.0).restarted(BEAM_GROWTH),
        Entry::new(Search::Branching, exact_share(pieces)),
        Entry::new(Search::Lns, lns_share(instance, pieces)).after(2 * HEAD_START),
        Entry::new(Search::Bands, bands).after(BEFORE_HIGHS),
        Entry::new(Search::Scan, exact_share(pieces)).after(HEAD_START),
        Entry::new(Search::SqueakyWheel, squeaky_wheel_share(pieces)).after(HEAD_START),
        Entry::new(Search::ExactFill, exact_fill_share(instance)).after(BEFORE_EXACT_FILL),
    ];
    Portfolio::new(SHORTEST_SLICE..=LONGEST_SLICE, entries)
}

/// Three times the beam's while a proof is likely, and then falling steeply.
fn exact_share(pieces: f64) -> f64 {
    /// Proofs seldom end with more pieces on the sheet.
    const PROVABLE_PIECES: f64 = 16.0;
    3.0 * (PROVABLE_PIECES / pieces).powi(4).clamp(0.004, 1.0)
}

fn lns_share(instance: &Instance, pieces: f64) -> f64 {
    let offered: f64 = instance.items.iter().map(|item| item.area() * f64::from(item.most)).sum();
    if offered > 0.0 && offered <= instance.usable_area() {
        // All pieces could fit, so a window has few others to choose from. It can rearrange its own only if their sizes
        // are coarse, and it needs enough pieces to be worth cutting.
        let mean_side = (offered / pieces).sqrt();
        let coarseness = (12.0 / mean_side).powi(3).clamp(0.2, 1.0);
        return coarseness * (pieces / 40.0).clamp(0.4, 1.0);
    }
    // Windows gain most on sheets that are a little too crowded for a proof: from 17 pieces to 90.
    let most = (90.0 / pieces).clamp(1.0, 3.0);
    (pieces / 17.0).powi(4).clamp(0.4, most)
}

fn squeaky_wheel_share(pieces: f64) -> f64 {
    /// With fewer pieces on the sheet, a beam does better.
    const MANY_PIECES: f64 = 150.0;
    if pieces < MANY_PIECES { 0.0 } else { (pieces / (2.0 * MANY_PIECES)).min(3.0) }
}

/// Areas seldom agree exactly by chance, and often nearly.
fn exact_fill_share(instance: &Instance) -> f64 {
    /// With fewer items, as on a pallet, the beam and the branching fill the sheet as soon.
    const MANY_ITEMS: f64 = 30.0;
    let share = match Puzzle::of_sheet(instance, true).map(|puzzle| puzzle.tightness()) {
        Some(Tightness::Exact) => 8.0,
        Some(Tightness::Near) => 0.3,
        Some(Tightness::Loose) | None => 0.0,
    };
    share * (instance.items.len() as f64 / MANY_ITEMS).powi(3).clamp(0.01, 1.0)
}

/// A sheet that is not filled soon may never be, and the searches for good layouts then get their share back.
pub(super) fn exact_fill_promise(work: u64) -> f64 {
    const PATIENCE: u64 = 3_000_000_000;
    if work < PATIENCE { 1.0 } else { 0.15 }
}

/// The scan's first branches are by far its largest, so one that is a 25th of the way through them deserves its share.
pub(super) fn scan_promise(progress: f64, work: u64) -> f64 {
    let least = if work < GRACE { 0.7 } else { 0.2 };
    (25.0 * progress).powi(2).clamp(least, 3.0)
}

/// Branching keeps its share once it has closed half of the gap.
pub(super) fn branching_promise(gap_closed: f64, work: u64) -> f64 {
    if work > GRACE { (2.0 * gap_closed).clamp(0.3, 1.0) } else { 1.0 }
}
