//! Makes single cuts, numbers their stages, and collects what falls off.

use super::{Rules, between};
use crate::geometry::{Len, Rect, X, Y, from_steps};
use crate::model::{Along, Cut};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Piece {
    pub rect: Rect,
    /// The stage of the cut that made it, and the axis that this cut divided.
    pub stage: u32,
    pub axis: usize,
}

impl Piece {
    pub fn stage_of_cut(&self, axis: usize) -> u32 {
        self.stage + u32::from(axis != self.axis)
    }
}

pub(super) struct Saw<'a> {
    rules: &'a Rules,
    pub cuts: Vec<Cut>,
    /// The pieces without parts that are large enough for an offcut.
    pub leftovers: Vec<Piece>,
}

impl<'a> Saw<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { rules, cuts: Vec::new(), leftovers: Vec::new() }
    }

    /// Takes the trim off the sheet, last in the direction of the first stage, which saves a turn.
    pub fn trim(&mut self, first_axis: usize) -> Piece {
        let Rules { whole: mut sheet, usable, kerf, .. } = *self.rules;
        for axis in [1 - first_axis, first_axis] {
            if sheet.low[axis] < usable.low[axis] {
                self.record(sheet, 0, axis, usable.low[axis] - kerf);
            }
            if usable.high[axis] < sheet.high[axis] {
                self.record(sheet, 0, axis, usable.high[axis]);
            }
            sheet = between(sheet, axis, usable.low[axis], usable.high[axis]);
        }
        Piece { rect: usable, stage: 1, axis: first_axis }
    }

    /// The pieces below and above a blade that starts at `at`. Where it overhangs, one has no positive size.
    pub fn cut(&mut self, piece: Piece, axis: usize, at: Len) -> [Piece; 2] {
        let (rect, stage) = (piece.rect, piece.stage_of_cut(axis));
        self.record(rect, stage, axis, at);
        let halves = [(rect.low[axis], at), (at + self.rules.kerf, rect.high[axis])];
        halves.map(|(low, high)| Piece { rect: between(rect, axis, low, high), stage, axis })
    }

    /// Cuts off whatever lies below `low`.
    pub fn start_at(&mut self, piece: Piece, axis: usize, low: Len) -> Piece {
        if piece.rect.low[axis] >= low {
            return piece;
        }
        let [leftover, kept] = self.cut(piece, axis, low - self.rules.kerf);
        self.put_aside(leftover);
        kept
    }

    /// Cuts off whatever lies above `high`.
    pub fn end_at(&mut self, piece: Piece, axis: usize, high: Len) -> Piece {
        if piece.rect.high[axis] <= high {
            return piece;
        }
        let [kept, leftover] = self.cut(piece, axis, high);
        self.put_aside(leftover);
        kept
    }

    fn put_aside(&mut self, leftover: Piece) {
        if self.rules.worth_keeping(&leftover.rect) {
            self.leftovers.push(leftover);
        }
    }

    fn record(&mut self, through: Rect, stage: u32, axis: usize, at: Len) {
        let (along, path) = if axis == Y { (Along::Length, X) } else { (Along::Width, Y) };
        let [at, from, to] = [at, through.low[path], through.high[path]].map(from_steps);
        self.cuts.push(Cut { stage, along, at, from, to });
    }
}
