//! The children of a state, and their scores.

use super::history::{Move, acted_on};
use super::{Beam, Child, Outlook, State};
use crate::geometry::{Len, Rect, X, Y, area, fits_within};
use crate::solve::core::instance::slide_past;
use crate::solve::core::random::fraction_of;
use crate::solve::cut::Hole;

/// A hole is cut at the edges of so many of its defects. The others have their turn in the holes that are left.
const DEFECTS_TO_CUT_AT: usize = 3;
/// In a plain beam the largest hole that a move leaves counts this much more, since large holes take more shapes.
const LARGE_HOLE_BONUS: f64 = 0.02;

impl Beam<'_> {
    /// Offers the children of `state`, which holds the copies `used`. Returns the work.
    pub(super) fn expand(&mut self, state: &State, parent: u32, used: &[u64]) -> usize {
        let hole = self.history.holes[state.top as usize].hole;
        let size = hole.rect.size();
        let blocks = self.blocks;
        let defects: Vec<Rect> = self.instance.defects.iter().copied().filter(|at| at.overlaps(&hole.rect)).collect();
        let bare = Child {
            score: 0.0,
            parent,
            chosen: Move::Discard,
            outlook: self.with_hole(state.outlook, &hole, &defects, -1),
        };
        let mut work = self.instance.defects.len();

        let pairs = self.pairs.map_or(0, |_| self.parameters.corner_blocks);
        let corner_blocks = (blocks.shapes + pairs).min(blocks.list.len());
        let spanning = self.pairs.into_iter().flat_map(|search| {
            let cell = search.tables.grid.cell(size);
            [X, Y].into_iter().flat_map(move |axis| search.partners(axis, cell[1 - axis]))
        });
        let mut a_shape_fits = false;
        for index in (0..corner_blocks).chain(spanning.filter(|&index| index >= corner_blocks)) {
            let block = &blocks.list[index];
            let is_shape = index < blocks.shapes;
            work += 3;
            // Counting the copies of a pair takes longer than scoring it, so that comes last.
            if !fits_within(block.size, size) || is_shape && !blocks.is_left(index, used) {
                continue;
            }
            work += 65 + 8 * defects.len();
            let promise = bare.outlook.promise + i64::from(block.earned);
            let outlook = Outlook { promise, rewards: bare.outlook.rewards + self.reward(index) };
            // Round a block that spans the hole, both stages would cut alike.
            let spans = block.size[X] == size[X] || block.size[Y] == size[Y];
            for skips in [false, true].into_iter().take(if spans { 1 } else { 2 }) {
                let Some(offset) = self.clear_offset(index, hole, skips, &defects) else { continue };
                let chosen = Move::Place { block: index as u32, skips, offset };
                let Some(child) = self.scored(Child { chosen, outlook, ..bare }, hole, &defects) else { continue };
                a_shape_fits |= is_shape;
                if self.would_keep(&child) && blocks.is_left(index, used) {
                    self.children.offer(child);
                }
            }
        }
        for defect in defects.iter().take(DEFECTS_TO_CUT_AT) {
            work += 100 + 16 * defects.len();
            for skips in [false, true] {
                let axis = self.splitter.stages.axis(hole.stage + u32::from(skips));
                for at in [defect.low[axis], defect.high[axis]] {
                    self.offer(Child { chosen: Move::Cut { at, skips }, ..bare }, hole, &defects);
                }
            }
        }
        if !a_shape_fits {
            self.offer(bare, hole, &defects);
        }
        work
    }

    /// `outlook` with what `hole` is worth added so many `times`.
    #[inline(always)]
    pub(super) fn with_hole(&self, mut outlook: Outlook, hole: &Hole, defects: &[Rect], times: i32) -> Outlook {
        if !self.is_usable(hole) {
            return outlook;
        }
        match self.tables {
            Some(tables) => {
                outlook.promise += i64::from(times * tables.inside(hole.stage).at(tables.grid.cell(hole.rect.size())));
            }
            None => {
                let [length, width] = hole.rect.size().map(|side| (side as f64 - self.edge_loss).max(0.0));
                outlook.rewards += f64::from(times) * self.density * length * width;
            }
        }
        if !defects.is_empty() {
            outlook.rewards -= f64::from(times) * self.density * self.spoiled_area(&hole.rect, defects);
        }
        outlook
    }

    /// An estimate of what the `defects` will cost of `room`. One in a corner costs its own area. One further in costs
    /// more, since the cuts round it seldom suit the shapes. So moves that bring defects to an edge score best.
    #[inline]
    fn spoiled_area(&self, room: &Rect, defects: &[Rect]) -> f64 {
        let extent = |defect: &Rect, axis: usize| {
            let before = (defect.low[axis] - room.low[axis]).max(0);
            let behind = (room.high[axis] - defect.high[axis]).max(0);
            let own = (room.size()[axis] - before - behind).max(0);
            own as f64 + (before.min(behind) as f64).min(self.defect_reach)
        };
        let inside = defects.iter().filter(|defect| defect.overlaps(room));
        inside.map(|defect| extent(defect, X) * extent(defect, Y)).sum::<f64>().min(area(room.size()))
    }

    /// Adds the holes that the child's move leaves of `hole` to its outlook. `None` if the saw cannot make the move.
    #[inline(always)]
    fn scored(&self, mut child: Child, hole: Hole, defects: &[Rect]) -> Option<Child> {
        let mut largest = 0.0_f64;
        for left in child.chosen.remainder(hole, self.blocks, &self.splitter)?.iter().flatten() {
            let before = child.outlook.rewards;
            child.outlook = self.with_hole(child.outlook, left, defects, 1);
            largest = largest.max(child.outlook.rewards - before);
        }
        let Outlook { promise, rewards } = child.outlook;
        child.score = rewards + self.tables.map_or(LARGE_HOLE_BONUS * largest, |tables| promise as f64 / tables.scale);
        Some(child)
    }

    #[inline]
    fn would_keep(&self, child: &Child) -> bool {
        child.outlook.promise >= self.threshold && self.children.would_keep(child.score)
    }

    fn offer(&mut self, child: Child, hole: Hole, defects: &[Rect]) {
        if let Some(child) = self.scored(child, hole, defects).filter(|child| self.would_keep(child)) {
            self.children.offer(child);
        }
    }

    #[inline]
    fn reward(&self, index: usize) -> f64 {
        let block = &self.blocks.list[index];
        let parameters = &self.parameters;
        let bulk = parameters.bulk * (block.covered / area(self.instance.size)).sqrt();
        let noise = parameters.jitter * fraction_of(parameters.seed ^ index as u64);
        let by_area = self.density * block.covered;
        let own = match self.tables {
            Some(tables) => parameters.refund * (block.value - f64::from(block.earned) / tables.scale),
            None => block.value + parameters.bulk * by_area,
        };
        own + by_area * (bulk + noise)
    }

    /// How far along its strip a block must lie to be clear of the `defects`. Only a single shape may leave the corner.
    #[inline]
    fn clear_offset(&self, index: usize, hole: Hole, skips: bool, defects: &[Rect]) -> Option<Len> {
        let rect = Rect::at(hole.rect.low, self.blocks.list[index].size);
        if !defects.iter().any(|defect| defect.overlaps(&rect)) {
            return Some(0);
        }
        if index >= self.blocks.shapes {
            return None;
        }
        let across = 1 - self.splitter.stages.axis(acted_on(&self.splitter, hole, skips)?.stage);
        let clear = slide_past(rect, across, defects);
        (clear.high[across] <= hole.rect.high[across]).then_some(clear.low[across] - rect.low[across])
    }
}
