//! Chooses the offcuts, always the largest that is still to be had.

use std::collections::BinaryHeap;

use super::room::Room;
use super::saw::{Piece, Saw};
use super::{Rules, between, exact_area};
use crate::geometry::Rect;
use crate::model::Cut;

/// Offcuts of one layout with free cuts.
const MOST_OFFCUTS: usize = 1000;
/// The work that one layout may spend on defects, counted in tests of one defect against one leftover.
const DEFECT_WORK: usize = 10_000_000;
/// What it costs to go round a defect, in the same unit.
const WORK_TO_AVOID: usize = 200;

/// The offcuts of a layout with free cuts.
pub(super) fn between_parts(rules: &Rules, parts: &[Rect]) -> Vec<Rect> {
    let with_kerf = |size: [_; 2]| exact_area(size.map(|side| side + rules.kerf));
    let taken: i128 = parts.iter().map(|part| with_kerf(part.size())).sum();
    if with_kerf(rules.usable.size()) - taken < with_kerf(rules.min_offcut) {
        return Vec::new();
    }
    let kept_clear =
        |rect: &Rect| Rect { low: rect.low.map(|low| low - rules.kerf), high: rect.high.map(|high| high + rules.kerf) };
    let obstacles = parts.iter().map(kept_clear).chain(rules.defects.iter().copied());
    let mut room = Room::new(rules, rules.usable, obstacles.collect());
    let take_largest = || room.largest().inspect(|offcut| room.block(kept_clear(offcut)));
    std::iter::from_fn(take_largest).take(MOST_OFFCUTS).collect()
}

/// The offcuts in the leftovers of a saw. Each leftover comes with its place in `cuts`, where the cuts go that free
/// its sound areas from its defects.
pub(super) fn around_defects(rules: &Rules, leftovers: Vec<(Piece, usize)>, cuts: &mut Vec<Cut>) -> Vec<Rect> {
    if rules.defects.is_empty() {
        return leftovers.iter().map(|(piece, _)| piece.rect).collect();
    }
    let ranked = |(piece, place): (Piece, usize)| (exact_area(piece.rect.size()), piece, place);
    let mut leftovers: BinaryHeap<_> = leftovers.into_iter().map(ranked).collect();
    let (mut saw, mut offcuts, mut added, mut work) = (Saw::new(rules), Vec::new(), Vec::new(), 0);
    while let Some((_, mut piece, place)) = leftovers.pop().filter(|_| work < DEFECT_WORK) {
        let (along, across) = (piece.axis, 1 - piece.axis);
        let mut defects: Vec<_> = rules.defects.iter().copied().filter(|defect| defect.overlaps(&piece.rect)).collect();
        work += rules.defects.len() + WORK_TO_AVOID * defects.len();
        if !rules.may_trim_in(piece.stage_of_cut(across)) {
            // The piece may not be turned again, so a defect spoils its whole width.
            let (low, high) = (piece.rect.low[across], piece.rect.high[across]);
            defects.iter_mut().for_each(|defect| *defect = between(*defect, across, low, high));
        }
        let Some(sound) = Room::new(rules, piece.rect, defects).largest() else { continue };
        for axis in [along, across] {
            piece = saw.start_at(piece, axis, sound.low[axis]);
            piece = saw.end_at(piece, axis, sound.high[axis]);
        }
        offcuts.push(sound);
        added.extend(saw.cuts.drain(..).map(|cut| (place, cut)));
        leftovers.extend(saw.leftovers.drain(..).map(|rest| ranked((rest, place))));
    }
    if !added.is_empty() {
        // The sort is stable, so an added cut stays before the one whose place it takes.
        added.extend(cuts.drain(..).enumerate());
        added.sort_by_key(|&(place, _)| place);
        cuts.extend(added.into_iter().map(|(_, cut)| cut));
    }
    offcuts
}
