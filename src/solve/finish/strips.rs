//! Sorts parts into strips within strips, one level for each stage.
//!
//! Each stage separates wherever a cut can pass. That never costs a stage, since any cuts that separate a set of
//! parts also separate a subset of it.

use std::mem;
use std::ops::Range;

use super::Rules;
use super::cover::Cover;
use crate::geometry::{Len, Rect, X, Y};

/// Sorting anew in each stage is fastest for the usual few stages, but quadratic for a staircase of parts. After this
/// stage, a strip with more than [`FEW_PARTS`] is [peeled](Builder::peel).
const SORTED_STAGES: u32 = 10;
const FEW_PARTS: usize = 32;

/// One part, or a row of strips that lie across this one.
#[derive(Clone, Default)]
pub(super) struct Strip {
    /// The least rectangle around its parts.
    pub held: Rect,
    /// Where the last of their cells ends.
    pub reach: [Len; 2],
    /// The stages that it takes to separate them.
    pub stages: u32,
    /// The strips in it, from the origin outwards.
    pub inner: Range<usize>,
}

/// All strips, the whole sheet first. `None` if cuts from edge to edge cannot separate the parts.
pub(super) fn nest(rules: &Rules, parts: &mut [Rect], first_axis: usize) -> Option<Vec<Strip>> {
    let mut builder = Builder { rules, strips: Vec::with_capacity(2 * parts.len()), open: Vec::new() };
    builder.add(parts, first_axis, 1);
    while let Some(open) = builder.open.pop() {
        if open.stage > SORTED_STAGES && open.parts.len() > FEW_PARTS {
            builder.peel(open)
        } else {
            builder.sort(open)
        }?;
    }
    let mut strips = builder.strips;
    for index in (0..strips.len()).rev() {
        let inner = strips[index].inner.clone();
        let Some((first, others)) = strips[inner.clone()].split_first() else { continue };
        let mut outer = Strip { inner, stages: first.stages + 1, ..*first };
        for strip in others {
            outer.stages = outer.stages.max(strip.stages + 1);
            for axis in [X, Y] {
                outer.held.low[axis] = outer.held.low[axis].min(strip.held.low[axis]);
                outer.held.high[axis] = outer.held.high[axis].max(strip.held.high[axis]);
                outer.reach[axis] = outer.reach[axis].max(strip.reach[axis]);
            }
        }
        strips[index] = outer;
    }
    Some(strips)
}

/// A strip of several parts that `stage` has yet to divide on `axis`.
struct Open<'a> {
    strip: usize,
    parts: &'a mut [Rect],
    axis: usize,
    stage: u32,
}

struct Builder<'a> {
    rules: &'a Rules,
    strips: Vec<Strip>,
    open: Vec<Open<'a>>,
}

impl<'a> Builder<'a> {
    fn add(&mut self, parts: &'a mut [Rect], axis: usize, stage: u32) {
        if let [part] = &*parts {
            self.strips.push(self.single(part));
        } else {
            self.open.push(Open { strip: self.strips.len(), parts, axis, stage });
            self.strips.push(Strip::default());
        }
    }

    fn single(&self, part: &Rect) -> Strip {
        Strip { held: *part, reach: [X, Y].map(|axis| self.rules.reach(part, axis)), ..Strip::default() }
    }

    /// Divides a strip by one stage.
    fn sort(&mut self, Open { strip, parts, axis, stage }: Open<'a>) -> Option<()> {
        parts.sort_unstable_by_key(|part| part.low[axis]);
        let (rules, first, mut reach) = (self.rules, self.strips.len(), Len::MIN);
        let rows = parts.chunk_by_mut(|before, after| {
            reach = reach.max(rules.reach(before, axis));
            after.low[axis] < reach + rules.kerf
        });
        rows.for_each(|row| self.add(row, 1 - axis, stage + 1));
        self.strips[strip].inner = first..self.strips.len();
        (stage == 1 || self.strips.len() > first + 1).then_some(())
    }

    /// Divides a strip, then the largest strip in it, and so on, at a cost that depends only on the parts that are
    /// set aside. Each strip of those holds at most half of all, so a part is peeled O(log n) times.
    fn peel(&mut self, Open { mut strip, parts: mut spare, mut axis, mut stage }: Open<'a>) -> Option<()> {
        let parts = spare.to_vec();
        let mut covers = [X, Y].map(|axis| Cover::new(self.rules, &parts, axis));
        let mut taken = Vec::new();
        while spare.len() > 1 {
            let rows = covers[axis].rows();
            let (largest, _) = rows.iter().enumerate().max_by_key(|(_, row)| row.len()).filter(|_| rows.len() > 1)?;
            let first = self.strips.len();
            for (index, row) in rows.into_iter().enumerate() {
                if index == largest {
                    covers[axis].end_at(row.end);
                    self.strips.push(Strip::default());
                    continue;
                }
                taken.extend(covers[axis].parts_in(row));
                let (aside, rest) = mem::take(&mut spare).split_at_mut(taken.len());
                for (place, part) in aside.iter_mut().zip(taken.drain(..)) {
                    *place = parts[part];
                    covers.iter_mut().for_each(|cover| cover.remove(part));
                }
                self.add(aside, 1 - axis, stage + 1);
                spare = rest;
            }
            self.strips[strip].inner = first..self.strips.len();
            (strip, axis, stage) = (first + largest, 1 - axis, stage + 1);
        }
        let last = covers[axis].parts_in(0..parts.len()).next()?;
        self.strips[strip] = self.single(&parts[last]);
        Some(())
    }
}
