//! Turns a search's layout into the plan's: reads the cuts off its tree, and puts them in the job's unit.

use std::collections::HashMap;

use crate::geometry::{Len, Rect, X, Y, from_steps, to_steps};
use crate::model::{self, Along, Cut, Error, Placement, Problem, Rectangle, Sheet};
use crate::solve::core::instance::Piece;
use crate::solve::cut::{Blank, Keep, Layout, SawCut, SawRules, Sawing};

#[cfg(test)]
mod tests;

/// One copy of the job's `sheet`, cut as `layout` says.
///
/// `layout` is in grown steps, and `placements` has one entry for each of its pieces, in their order. A layout that
/// breaks a rule is a fault of the search that made it.
pub(crate) fn layout(
    problem: &Problem,
    sheet: usize,
    mut layout: Layout,
    placements: &[Placement],
    keep: Keep,
) -> Result<model::Layout, Error> {
    let frame = Frame::new(problem, sheet);
    let pieces = layout.pieces_mut().iter_mut().zip(frame.pieces(placements));
    pieces.for_each(|(searched, exact)| *searched = exact);
    let broken = || Error::Internal(format!("a layout of sheets[{sheet}] breaks a rule of the machine"));
    let mut sawing = frame.blank.cut(frame.saw.as_ref(), &layout, keep).ok_or_else(broken)?;
    // Where neither an order nor a price hangs on the tree, the same places may be reached with fewer cuts.
    let is_priced = problem.cut_cost() > 0.0 || problem.offcut_credit() > 0.0;
    if !is_priced && let Some(saw) = &frame.saw {
        let is_racked = placements.iter().any(|placement| problem.parts[placement.part].rack().is_some());
        let simpler = |(_, other): &(Layout, Sawing)| {
            let stages = |sawing: &Sawing| if problem.options.simplify() { sawing.last_stage() } else { 0 };
            let same_start = other.first_axis == sawing.first_axis || !problem.options.simplify();
            same_start && (stages(other), frame.blank.effort(other)) <= (stages(&sawing), frame.blank.effort(&sawing))
        };
        let found = if is_racked { None } else { frame.blank.find_tree(saw, layout.pieces(), keep) };
        if let Some(found) = found.filter(simpler) {
            (layout, sawing) = found;
        }
    }
    Ok(frame.in_units(&layout, &sawing, placements))
}

/// As [`layout`] for placements that came without a tree; `None` if no way to cut them is found.
pub(crate) fn of_placements(
    problem: &Problem,
    sheet: usize,
    placements: &[Placement],
    keep: Keep,
) -> Option<model::Layout> {
    let frame = Frame::new(problem, sheet);
    let pieces: Vec<Piece> = frame.pieces(placements).collect();
    let (layout, sawing) = match &frame.saw {
        Some(saw) if !pieces.is_empty() => frame.blank.find_tree(saw, &pieces, keep)?,
        _ => {
            let layout = Layout::Free(pieces);
            let sawing = frame.blank.cut(None, &layout, keep)?;
            (layout, sawing)
        }
    };
    Some(frame.in_units(&layout, &sawing, placements))
}

/// As [`of_placements`] for a saw, by a search that is slower and misses far less. It keeps the racks in order.
pub(crate) fn by_search(
    problem: &Problem,
    sheet: usize,
    placements: &[Placement],
    keep: Keep,
) -> Option<model::Layout> {
    let frame = Frame::new(problem, sheet);
    let pieces: Vec<Piece> = frame.pieces(placements).collect();
    let racked = |piece: &Piece| {
        let part = placements[piece.item].part;
        Some((problem.parts[part].rack()?, part))
    };
    let may_precede = |first: &[Piece], second: &[Piece]| {
        let mut latest = HashMap::new();
        for (rack, part) in first.iter().filter_map(racked) {
            latest.entry(rack).and_modify(|latest| *latest = part.max(*latest)).or_insert(part);
        }
        second.iter().filter_map(racked).all(|(rack, part)| latest.get(rack).is_none_or(|&latest| latest <= part))
    };
    let (layout, sawing) = frame.blank.search_cuts(frame.saw.as_ref()?, &pieces, &may_precede, keep)?;
    Some(frame.in_units(&layout, &sawing, placements))
}

/// One sheet of the job, in grown steps.
struct Frame {
    sheet: usize,
    saw: Option<SawRules>,
    blank: Blank,
    /// The sheet before its trim cuts, in true steps from the corner of the trimmed one.
    whole: Rect,
}

impl Frame {
    fn new(problem: &Problem, index: usize) -> Self {
        let sheet: &Sheet = &problem.sheets[index];
        let [left, _, bottom, _] = sheet.trim().map(to_steps);
        let whole = Rect::at([-left, -bottom], [sheet.length, sheet.width].map(to_steps));
        Self { sheet: index, saw: SawRules::of(problem), blank: Blank::of(problem, sheet), whole }
    }

    /// Each names its placement where a search's piece names its item.
    fn pieces(&self, placements: &[Placement]) -> impl Iterator<Item = Piece> {
        placements.iter().enumerate().map(|(item, placement)| {
            let low = [to_steps(placement.x) + self.whole.low[X], to_steps(placement.y) + self.whole.low[Y]];
            let size = [placement.length, placement.width].map(|side| to_steps(side) + self.blank.kerf);
            Piece { item, rect: Rect::at(low, size) }
        })
    }

    fn in_units(&self, layout: &Layout, sawing: &Sawing, placements: &[Placement]) -> model::Layout {
        let is_cut = self.saw.is_some() && !placements.is_empty();
        let trims = if is_cut { self.trim_cuts(sawing.first_axis) } else { Vec::new() };
        model::Layout {
            sheet: self.sheet,
            repeat: 1,
            placements: layout.pieces().iter().map(|piece| placements[piece.item]).collect(),
            cuts: trims.iter().chain(&sawing.cuts).map(|cut| self.cut(cut)).collect(),
            offcuts: sawing.offcuts.iter().map(|offcut| self.rectangle(offcut)).collect(),
        }
    }

    /// They end in the direction of the first stage, which saves a turn.
    fn trim_cuts(&self, first_axis: usize) -> Vec<SawCut> {
        let mut through = Rect { low: self.whole.low, high: self.whole.high.map(|high| high + self.blank.kerf) };
        let mut cuts = Vec::new();
        for axis in [1 - first_axis, first_axis] {
            let edges = [0, self.blank.size[axis]];
            let inside = edges.into_iter().filter(|&at| through.low[axis] < at && at < through.high[axis]);
            cuts.extend(inside.map(|at| SawCut { stage: 0, axis, at, through }));
            through = through.between(axis, 0, self.blank.size[axis]);
        }
        cuts
    }

    fn position(&self, axis: usize, steps: Len) -> f64 {
        from_steps(steps - self.whole.low[axis])
    }

    fn cut(&self, &SawCut { stage, axis, at, through }: &SawCut) -> Cut {
        let path = 1 - axis;
        Cut {
            stage,
            along: if axis == Y { Along::Length } else { Along::Width },
            at: self.position(axis, at - self.blank.kerf),
            from: self.position(path, through.low[path]),
            to: self.position(path, through.high[path] - self.blank.kerf),
        }
    }

    fn rectangle(&self, rect: &Rect) -> Rectangle {
        let [x, y] = [X, Y].map(|axis| self.position(axis, rect.low[axis]));
        let [length, width] = rect.size().map(|side| from_steps(side - self.blank.kerf));
        Rectangle { x, y, length, width }
    }
}
