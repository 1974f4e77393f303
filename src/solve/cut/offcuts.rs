//! Chooses the offcuts, always the largest that is still to be had.

use std::collections::BinaryHeap;

use super::empty::EmptyRects;
use super::sawyer::{Sawyer, Workpiece};
use super::{Blank, Keep, Layout, Sawing};
use crate::geometry::{Rect, X, Y, fits_within};

/// Offcuts of one layout with free cuts.
const MOST_OFFCUTS: usize = 1000;
/// The work that one layout may spend on defects, counted in tests of one defect against one leftover.
const DEFECT_WORK: usize = 10_000_000;
/// What it costs to go round a defect, in the same unit.
const WORK_TO_AVOID: usize = 200;

/// Waste that has fallen off the saw, and is large enough for an offcut.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Leftover {
    pub piece: Workpiece,
    /// The number of cuts after which it is at hand.
    pub place: usize,
    /// The tree leaves it open how this waste is cut.
    pub may_be_cut: bool,
}

/// The offcuts of a layout with free cuts.
pub(super) fn between_parts(blank: &Blank, layout: &Layout, keep: Keep) -> Vec<Rect> {
    let pieces = layout.pieces();
    let sheet = Rect::at([0, 0], blank.size);
    match keep {
        Keep::All => {}
        Keep::Nothing => return Vec::new(),
        Keep::Remnant => {
            let reach = |axis: usize| pieces.iter().map(|piece| piece.rect.high[axis]).max().unwrap_or(0);
            let ends = [Y, X].map(|axis| sheet.between(axis, reach(axis), sheet.high[axis]));
            let large_enough = ends.into_iter().filter(|end| blank.worth_keeping(end));
            return large_enough.max_by_key(|end| blank.exact_area(end)).into_iter().collect();
        }
    }
    let grown_area = |rect: &Rect| rect.size().map(i128::from).iter().product::<i128>();
    let taken: i128 = pieces.iter().map(|piece| grown_area(&piece.rect)).sum();
    if grown_area(&sheet) - taken < grown_area(&Rect::at([0, 0], blank.min_offcut)) {
        return Vec::new();
    }
    let obstacles = pieces.iter().map(|piece| piece.rect).chain(blank.defects().iter().copied());
    let reserved = reserved(blank, layout);
    let mut empty = EmptyRects::new(blank, sheet, obstacles.chain(reserved.iter().copied()).collect());
    let take_largest = || empty.largest().inspect(|&offcut| empty.block(offcut));
    reserved.into_iter().chain(std::iter::from_fn(take_largest)).take(MOST_OFFCUTS).collect()
}

/// Those of the offcuts that a search has chosen for `layout` that may be kept.
fn reserved(blank: &Blank, layout: &Layout) -> Vec<Rect> {
    let Layout::Reserved { pieces, offcuts } = layout else { return Vec::new() };
    let is_clear = |offcut: &Rect| {
        fits_within(offcut.high, blank.size)
            && blank.is_sound(offcut)
            && !pieces.iter().any(|piece| piece.rect.overlaps(offcut))
    };
    offcuts.iter().copied().filter(|offcut| blank.worth_keeping(offcut) && is_clear(offcut)).collect()
}

/// What a `sawyer` that has freed every part makes of the sheet, once it has seen to the `leftovers`.
pub(super) fn with_offcuts(mut sawyer: Sawyer, first_axis: usize, leftovers: Vec<Leftover>, keep: Keep) -> Sawing {
    let cuts_for_parts = sawyer.cuts.len();
    let offcuts = match keep {
        Keep::All => around_defects(&mut sawyer, leftovers),
        Keep::Remnant => remnant(sawyer.blank, &leftovers).into_iter().collect(),
        Keep::Nothing => Vec::new(),
    };
    Sawing { first_axis, cuts_for_offcuts: sawyer.cuts.len() - cuts_for_parts, cuts: sawyer.cuts, offcuts }
}

/// The last piece of the first stage, if it is among `leftovers`.
fn remnant(blank: &Blank, leftovers: &[Leftover]) -> Option<Rect> {
    let mut regions = leftovers.iter().map(|leftover| leftover.piece.region);
    regions.find(|region| region.stage == 1 && region.rect.high == blank.size).map(|region| region.rect)
}

/// The offcuts in the leftovers of a saw. Those with defects get further cuts, which go where the leftover is at hand.
fn around_defects(sawyer: &mut Sawyer, leftovers: Vec<Leftover>) -> Vec<Rect> {
    let blank = sawyer.blank;
    if blank.defects().is_empty() {
        return leftovers.iter().map(|leftover| leftover.piece.rect()).collect();
    }
    let ranked = |leftover: Leftover| (blank.exact_area(&leftover.piece.rect()), leftover);
    let mut largest_first: BinaryHeap<_> = leftovers.into_iter().map(ranked).collect();
    let cuts_for_parts = sawyer.cuts.len();
    let mut offcuts = Vec::new();
    let mut places = Vec::new();
    let mut work = 0;
    while let Some((_, leftover)) = largest_first.pop().filter(|_| work < DEFECT_WORK) {
        let defects: Vec<Rect> = blank.defects_in(leftover.piece.rect()).copied().collect();
        work += blank.defects().len() + WORK_TO_AVOID * defects.len();
        if defects.is_empty() {
            offcuts.push(leftover.piece.rect());
        } else if leftover.may_be_cut {
            offcuts.extend(free_sound_area(sawyer, leftover.piece, defects));
            places.resize(sawyer.cuts.len() - cuts_for_parts, leftover.place);
            largest_first.extend(sawyer.leftovers.drain(..).map(|piece| ranked(Leftover { piece, ..leftover })));
        }
    }
    if !places.is_empty() {
        let added = places.into_iter().zip(sawyer.cuts.split_off(cuts_for_parts));
        let mut cuts: Vec<_> = added.chain(sawyer.cuts.drain(..).enumerate()).collect();
        // The sort is stable, so an added cut stays before the one whose place it takes.
        cuts.sort_by_key(|&(place, _)| place);
        sawyer.cuts.extend(cuts.into_iter().map(|(_, cut)| cut));
    }
    offcuts
}

/// Cuts the largest sound rectangle out of `piece`, if the rules allow that and its credit pays for the cuts.
fn free_sound_area(sawyer: &mut Sawyer, piece: Workpiece, mut defects: Vec<Rect>) -> Option<Rect> {
    let rect = piece.rect();
    let along = piece.region.axis;
    let across = 1 - along;
    let blank = sawyer.blank;
    // A blade that must stay out of a defect passes beside it, which a piece that merely touches it leaves no room for.
    let margin = if sawyer.rules.cut_through_defects { 0 } else { blank.kerf };
    let may_turn = sawyer.rules.has_stage(piece.region.stage_of_cut(across), 0);
    for defect in &mut defects {
        *defect = Rect { low: defect.low.map(|low| low - margin), high: defect.high.map(|high| high + margin) };
        if !may_turn {
            *defect = defect.between(across, rect.low[across], rect.high[across]);
        }
    }
    let sound = EmptyRects::new(blank, rect, defects).largest()?;
    let cuts_before = sawyer.cuts.len();
    sawyer.attempt(|sawyer| {
        sawyer.free(piece, sound, along)?;
        let cuts = sawyer.cuts.len() - cuts_before;
        (blank.true_area(&sound) >= cuts as f64 * blank.area_worth_a_cut).then_some(sound)
    })
}
