//! Follows a layout's guillotine cuts as the saw would.

use std::collections::BTreeMap;
use std::ops::Range;

use super::area::{Area, X, Y, steps};
use super::layout::Taken;
use super::require;
use crate::geometry::{Len, to_steps};
use crate::model::{Along, Cut, Error, FirstCut, Problem, Sheet, Within};

pub(super) fn replay(problem: &Problem, sheet: &Sheet, cuts: &[Cut], taken: &Taken) -> Result<(), Error> {
    let kerf = to_steps(problem.kerf());
    let trims = cuts.iter().take_while(|cut| cut.stage == 0).count();
    trim(sheet, kerf, &cuts[..trims])?;

    let first_axis = match (problem.first_cut.unwrap_or_default(), cuts.get(trims)) {
        (FirstCut::AlongWidth, _) => X,
        (FirstCut::AlongLength, _) | (FirstCut::Any, None) => Y,
        (FirstCut::Any, Some(cut)) if cut.stage == 1 => axis(cut),
        (FirstCut::Any, Some(cut)) => 1 - axis(cut),
    };
    let mut table = Table::default();
    table.lay(Piece { area: Area::trimmed(sheet), stage: 1, axis: first_axis, parent: 0 });
    let mut cut_pieces = Vec::with_capacity(cuts.len() - trims);
    for (index, cut) in cuts.iter().enumerate().skip(trims) {
        cut_pieces.push(table.cut(cut, kerf).within_item("cuts", index)?);
    }

    let parts_in = table.parts_in_each_piece(taken)?;
    let last_stage = problem.max_stages.unwrap_or(u32::MAX);
    let min_strip = to_steps(problem.min_strip());
    for (index, (piece, halves)) in (trims..).zip(cut_pieces) {
        let late = cuts[index].stage > last_stage;
        let between_parts = halves.len() == 2 && halves.clone().all(|half| parts_in[half] > 0);
        let narrow = table.pieces[halves].iter().any(|half| half.area.size()[half.axis] < min_strip);
        require(!late || parts_in[piece] <= 1, "", "separates parts after the last stage")
            .and(require(
                !late || problem.trimming_cuts(),
                "",
                "comes after the last stage, but trimming_cuts is false",
            ))
            .and(require(!(between_parts && narrow), "", "leaves a strip that is narrower than min_strip"))
            .within_item("cuts", index)?;
    }
    Ok(())
}

/// The axis on which a cut's `at` is measured.
fn axis(cut: &Cut) -> usize {
    if cut.along == Along::Length { Y } else { X }
}

fn positions(cut: &Cut) -> Result<[Len; 3], Error> {
    Ok([steps("at", cut.at)?, steps("from", cut.from)?, steps("to", cut.to)?])
}

fn trim(sheet: &Sheet, kerf: Len, cuts: &[Cut]) -> Result<(), Error> {
    let (whole, usable) = (Area::whole(sheet), Area::trimmed(sheet));
    let mut piece = whole;
    for (index, cut) in cuts.iter().enumerate() {
        let (axis, across) = (axis(cut), 1 - axis(cut));
        let trimmed = positions(cut).and_then(|[at, from, to]| {
            if piece.low[axis] < usable.low[axis] && at == usable.low[axis] - kerf {
                piece.low[axis] = usable.low[axis];
            } else {
                let trims_an_edge = piece.high[axis] > usable.high[axis] && at == usable.high[axis];
                require(trims_an_edge, "at", "is not where the trim of an edge remains to be cut")?;
                piece.high[axis] = usable.high[axis];
            }
            let path = piece.between(across, from, to);
            require(path.holds(piece) && whole.holds(path), "", "does not run through the whole sheet")
        });
        trimmed.within_item("cuts", index)?;
    }
    require(piece == usable, "cuts", "do not begin with one cut of stage 0 for each trimmed edge")
}

#[derive(Clone, Copy)]
struct Piece {
    area: Area,
    /// The stage and the axis of the cut that made it.
    stage: u32,
    axis: usize,
    parent: usize,
}

/// Every piece that there ever was, parents first, and an index of those that are still whole.
#[derive(Default)]
struct Table {
    pieces: Vec<Piece>,
    /// For cuts on each axis: from the extent that the cut must span, and where the piece starts.
    whole: [BTreeMap<[Len; 3], usize>; 2],
}

impl Table {
    fn key(area: Area, axis: usize) -> [Len; 3] {
        [area.low[1 - axis], area.high[1 - axis], area.low[axis]]
    }

    fn lay(&mut self, piece: Piece) {
        for axis in [X, Y] {
            self.whole[axis].insert(Self::key(piece.area, axis), self.pieces.len());
        }
        self.pieces.push(piece);
    }

    /// Makes a cut, and returns the piece that it went through and those that it left.
    fn cut(&mut self, cut: &Cut, kerf: Len) -> Result<(usize, Range<usize>), Error> {
        let (axis, [at, from, to]) = (axis(cut), positions(cut)?);
        let started = self.whole[axis].range([from, to, Len::MIN]..=[from, to, at]).next_back();
        let overhung = || self.whole[axis].range([from, to, at]..=[from, to, at + kerf]).next();
        let Some((_, &parent)) =
            started.filter(|&(_, &piece)| at < self.pieces[piece].area.high[axis]).or_else(overhung)
        else {
            return Err(Error::wrong_plan("", "does not run through one whole piece"));
        };
        let piece = self.pieces[parent];
        let stage = piece.stage + u32::from(axis != piece.axis);
        if cut.stage != stage {
            return Err(Error::wrong_plan("stage", format!("is {}, but the cut is of stage {stage}", cut.stage)));
        }
        for axis in [X, Y] {
            self.whole[axis].remove(&Self::key(piece.area, axis));
        }
        let first_half = self.pieces.len();
        for (low, high) in [(piece.area.low[axis], at), (at + kerf, piece.area.high[axis])] {
            if low < high {
                self.lay(Piece { area: piece.area.between(axis, low, high), stage, axis, parent });
            }
        }
        Ok((parent, first_half..self.pieces.len()))
    }

    /// Fails unless every part and offcut has become a piece of its own.
    fn parts_in_each_piece(&self, taken: &Taken) -> Result<Vec<usize>, Error> {
        let mut parts_in = vec![0; self.pieces.len()];
        for (index, &area) in taken.areas.iter().enumerate() {
            match self.whole[X].get(&Self::key(area, X)) {
                Some(&piece) if self.pieces[piece].area == area => parts_in[piece] = usize::from(index < taken.parts),
                _ => return Err(Error::wrong_plan(taken.path(index), "is not one whole piece after the last cut")),
            }
        }
        for (index, piece) in self.pieces.iter().enumerate().skip(1).rev() {
            parts_in[piece.parent] += parts_in[index];
        }
        Ok(parts_in)
    }
}
