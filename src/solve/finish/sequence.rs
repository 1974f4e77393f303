//! The order of sawing.
//!
//! A piece gets all its parallel cuts in one run, so it is turned once. Its strips are then finished one after the
//! other. Each strip is cut down to the parts in it before it is divided, so one cut serves all parts that end in line.
//! Every cut makes an edge of a part or of an offcut.

use std::cmp::Reverse;
use std::slice;

use super::saw::{Piece, Saw};
use super::strips::{self, Strip};
use super::{Rules, between, exact_area, leftovers};
use crate::geometry::{Len, Rect};
use crate::model::Cut;

/// The cuts and offcuts for the best of the axes that the first stage may divide.
pub(super) fn best(rules: &Rules, parts: &mut [Rect], first_axes: &[usize]) -> (Vec<Cut>, Vec<Rect>) {
    let sequences = first_axes.iter().filter_map(|&axis| {
        let strips = strips::nest(rules, parts, axis)?;
        let (mut cuts, spare) = follow(rules, &strips, axis);
        let last_stage = cuts.iter().map(|cut| cut.stage).max().unwrap_or(0);
        let allowed = strips[0].stages <= rules.last_stage && rules.may_trim_in(last_stage);
        let cuts_for_parts = cuts.len();
        let offcuts = leftovers::around_defects(rules, spare, &mut cuts);
        let largest = offcuts.iter().map(|offcut| exact_area(offcut.size())).max();
        Some(((!allowed, cuts_for_parts, Reverse(largest), last_stage), (cuts, offcuts)))
    });
    sequences.min_by_key(|(rank, _)| *rank).map(|(_, sequence)| sequence).unwrap_or_default()
}

/// The cuts that free all parts, and the leftovers, each with the number of cuts after which it is at hand.
fn follow(rules: &Rules, strips: &[Strip], first_axis: usize) -> (Vec<Cut>, Vec<(Piece, usize)>) {
    let mut saw = Saw::new(rules);
    saw.cuts.reserve(strips.len() + 4);
    let sheet = saw.trim(first_axis);
    if strips[0].held == Rect::default() {
        let bare = rules.worth_keeping(&sheet.rect).then_some((sheet, saw.cuts.len()));
        return (saw.cuts, bare.into_iter().collect());
    }
    let (mut waiting, mut spare) = (vec![(sheet, &strips[0], first_axis)], Vec::new());
    while let Some((mut rest, outer, axis)) = waiting.pop() {
        let row = if outer.stages == 0 { slice::from_ref(outer) } else { &strips[outer.inner.clone()] };
        let first = waiting.len();
        for (index, strip) in row.iter().enumerate() {
            let mut piece = saw.start_at(rest, axis, strip.held.low[axis]);
            let limit = row.get(index + 1).map(|next| next.held.low[axis] - rules.kerf);
            let room = between(piece.rect, axis, piece.rect.low[axis], limit.unwrap_or(piece.rect.high[axis]));
            let end = end_of(rules, room, strip, axis);
            if let Some(limit) = limit {
                // A piece that ends inside a cell would be too narrow to hold.
                let wide_enough = end.filter(|&end| end == strip.reach[axis]);
                [piece, rest] = saw.cut(piece, axis, wide_enough.unwrap_or(limit));
            }
            let last_of_several = index > 0 && index + 1 == row.len();
            if let Some(end) = end.filter(|_| !(last_of_several && better_turned(rules, piece, strip, axis))) {
                piece = saw.end_at(piece, axis, end);
            }
            if strip.stages > 0 || piece.rect != strip.held {
                waiting.push((piece, strip, 1 - axis));
            }
        }
        waiting[first..].reverse();
        spare.extend(saw.leftovers.drain(..).map(|leftover| (leftover, saw.cuts.len())));
    }
    (saw.cuts, spare)
}

/// Where a cut should end `strip`, which has `room` to itself.
fn end_of(rules: &Rules, room: Rect, strip: &Strip, axis: usize) -> Option<Len> {
    let (parts_end, cells_end) = (strip.held.high[axis], strip.reach[axis]);
    if strip.stages < 2 || parts_end == cells_end {
        return Some(parts_end);
    }
    // A later stage separates parts on this axis and needs their whole cells. A cut behind those sizes no part, so
    // only an offcut justifies it.
    let beyond = between(room, axis, cells_end + rules.kerf, room.high[axis]);
    (rules.worth_keeping(&beyond) && !rules.defects.iter().any(|defect| defect.overlaps(&beyond))).then_some(cells_end)
}

/// Whether a piece with a single part leaves a larger offcut if it is first cut across `axis`.
fn better_turned(rules: &Rules, piece: Piece, strip: &Strip, axis: usize) -> bool {
    let beyond = |axis: usize| {
        let leftover = between(piece.rect, axis, strip.held.high[axis] + rules.kerf, piece.rect.high[axis]);
        rules.worth_keeping(&leftover).then(|| exact_area(leftover.size()))
    };
    strip.stages == 0 && rules.may_trim_in(piece.stage + 2) && beyond(1 - axis) > beyond(axis)
}
