//! Fits the strips of a sound sheet to one with defects.
//!
//! They are put in the order in which the least of them is hit. Each that is hit is built again in segments, with a
//! stack of waste over every defect.

use std::ops::Range;

use super::stacks::{Stack, Stacks};
use super::strips::{Bench, Strip, Wish};
use crate::geometry::{Len, Rect};
use crate::solve::order::model::Order;
use crate::solve::runtime::control::{Halt, Meter};

/// The orders of the strips that are tried. A sheet has about five.
const SHUFFLES: usize = 30;

pub(super) struct Flaws {
    /// By where they begin along the strips.
    defects: Vec<Rect>,
    may_be_cut: bool,
    length: Len,
}

impl Flaws {
    pub fn of(order: &Order, sheet_type: usize, stacks: &Stacks) -> Self {
        let sheet = &order.sheet_types[sheet_type];
        let mut defects = order.obstacles(sheet_type);
        defects.sort_by_key(|defect| defect.low[stacks.along]);
        Self {
            defects,
            may_be_cut: order.saw.as_ref().is_none_or(|saw| saw.cut_through_defects),
            length: sheet.room[stacks.along],
        }
    }

    /// The supply has the copies of the `strips` before and after.
    pub fn avoid(
        &self,
        stacks: &Stacks,
        strips: &mut Vec<Strip>,
        bench: &mut Bench,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        meter.spend(SHUFFLES * strips.len() * (20 + 3 * self.defects.len()))?;
        self.shuffle(stacks, strips, bench);
        let rows = rows(strips);
        let is_hit: Vec<bool> = rows.iter().map(|row| self.within(stacks, row).next().is_some()).collect();
        for (strip, &is_hit) in strips.iter_mut().zip(&is_hit) {
            if is_hit {
                *strip = Strip::empty(strip.height);
            }
            bench.supply.take(&strip.items);
        }
        let mut hit = strips.iter_mut().zip(&rows).zip(is_hit).filter(|(_, is_hit)| *is_hit);
        let built = hit.try_for_each(|((strip, row), _)| self.rebuild(stacks, strip, row, bench, meter));
        strips.iter().for_each(|strip| bench.supply.give_back(&strip.items));
        if strips.iter().all(|strip| strip.items.is_empty()) {
            strips.clear();
        }
        built
    }

    fn within<'a>(&'a self, stacks: &Stacks, row: &'a Range<Len>) -> impl Iterator<Item = &'a Rect> + use<'a> {
        let across = stacks.across;
        self.defects.iter().filter(move |defect| defect.low[across] < row.end && row.start < defect.high[across])
    }

    fn shuffle(&self, stacks: &Stacks, strips: &mut [Strip], bench: &mut Bench) {
        let harm = |strips: &[Strip]| {
            let mut cuts_through = 0;
            let mut height_hit = 0;
            for row in rows(strips) {
                for defect in self.within(stacks, &row) {
                    cuts_through += usize::from(!self.may_be_cut && defect.high[stacks.across] > row.end);
                    height_hit += row.end - row.start;
                }
            }
            (cuts_through, height_hit)
        };
        let mut least = harm(strips);
        for _ in 0..SHUFFLES {
            let [a, b] = [0; 2].map(|_| bench.random.below(strips.len()));
            strips.swap(a, b);
            let now = harm(strips);
            if now <= least {
                least = now;
            } else {
                strips.swap(a, b);
            }
        }
    }

    /// Fills the empty `strip` between the defects of its `row`, and takes the copies.
    fn rebuild(
        &self,
        stacks: &Stacks,
        strip: &mut Strip,
        row: &Range<Len>,
        bench: &mut Bench,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let gaps = self.within(stacks, row).map(|defect| defect.low[stacks.along]..defect.high[stacks.along]);
        let mut start = 0;
        for gap in gaps.chain(std::iter::once(self.length..self.length)) {
            let end = gap.start.min(self.length);
            let wish = Wish { length: end - start, most_height: strip.height, seed: None, floor: 0.0 };
            if end > start
                && let Some(segment) = bench.strip(stacks, wish, meter)?
            {
                bench.supply.take(&segment.items);
                strip.stacks.push(Stack::waste(start - strip.length()));
                strip.append(segment);
            }
            start = start.max(end).max(gap.end);
        }
        Ok(())
    }
}

/// The heights that strips take up, one above the other.
fn rows(strips: &[Strip]) -> Vec<Range<Len>> {
    let mut top = 0;
    let row = |strip: &Strip| {
        top += strip.height;
        top - strip.height..top
    };
    strips.iter().map(row).collect()
}
