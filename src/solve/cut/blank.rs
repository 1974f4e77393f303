//! One sheet as the machine sees it, and the gate through which every layout of it passes.

use std::cmp::Reverse;

use super::{CutTree, Layout, Region, SawCut, SawRules, offcuts, replay};
use crate::geometry::{Len, Rect, Size, X, Y, area, fits_within, to_steps};
use crate::model::{Goal, Problem, Rectangle, Sheet, TrimCuts};
use crate::solve::core::instance::Piece;

/// Unless the job says otherwise, both sides of an offcut are at least the sheet's shorter side divided by this.
const DEFAULT_OFFCUT_SHARE: Len = 10;

/// Which leftovers of a layout are offcuts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    All,
    /// Only the whole end of the sheet, with any defects in it.
    Remnant,
    Nothing,
}

/// What the machine makes of a layout.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Sawing {
    /// The axis that the first stage divides.
    pub first_axis: usize,
    /// In the order of sawing, without the [trim cuts](Blank::trim_cuts).
    pub cuts: Vec<SawCut>,
    /// How many of those serve only to free offcuts from defects.
    pub cuts_for_offcuts: usize,
    /// The largest first.
    pub offcuts: Vec<Rect>,
}

impl Sawing {
    pub fn last_stage(&self) -> u32 {
        self.cuts.iter().map(|cut| cut.stage).max().unwrap_or(0)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Blank {
    pub kerf: Len,
    /// Of the sheet after its trim cuts.
    pub size: Size,
    /// Where parts may lie: less than `size` if the far margins stay on the pieces.
    pub room: Size,
    /// How many cuts take the trim off; none with free cuts.
    pub trim_cuts: u32,
    /// The shorter side first.
    pub min_offcut: Size,
    /// The same, rounded down where the unit does not divide it. A proof may assume no more.
    pub min_offcut_floor: Size,
    /// The true area of offcut whose credit pays for one more cut.
    pub area_worth_a_cut: f64,
    /// A grown piece is clear of a defect if it does not overlap this rectangle, which starts a kerf later. Where the
    /// kerf is wider than the defect, `low` lies beyond `high`. Sorted.
    defects: Vec<Rect>,
    /// The largest true length of a defect along x.
    longest_defect: Len,
}

impl Blank {
    /// In steps.
    pub fn of(problem: &Problem, sheet: &Sheet) -> Self {
        let kerf = to_steps(problem.kerf());
        let whole = [sheet.length, sheet.width].map(to_steps);
        let [left, right, bottom, top] = sheet.trim().map(to_steps);
        let origin = [left, bottom];
        let margins = [right, top];
        let far_trims = if problem.trim_cuts() == TrimCuts::Near { [0, 0] } else { margins };
        let inside = |far: Size| [X, Y].map(|axis| whole[axis] - origin[axis] - far[axis] + kerf);
        let trimmed_edges = origin.iter().chain(&far_trims).filter(|&&trim| trim > 0).count() as u32;

        let given = problem.min_offcut.and_then(|least| Some([least.length?, least.width?].map(to_steps)));
        let shorter_side = whole[X].min(whole[Y]);
        // Rounded up, since the step below the exact share would be too small.
        let default = (shorter_side + DEFAULT_OFFCUT_SHARE - 1) / DEFAULT_OFFCUT_SHARE;

        let defect = |flaw: &Rectangle| {
            let rect = Rect::at([flaw.x, flaw.y].map(to_steps), [flaw.length, flaw.width].map(to_steps));
            let low = [X, Y].map(|axis| rect.low[axis] - origin[axis] + kerf);
            Rect { low, high: [X, Y].map(|axis| rect.high[axis] - origin[axis]) }
        };
        let mut defects: Vec<Rect> = sheet.defects.iter().map(defect).collect();
        defects.sort_unstable();
        let min_offcut = shorter_first(given.unwrap_or([default; 2])).map(|side| side + kerf);
        Self {
            kerf,
            size: inside(far_trims),
            room: inside(margins),
            trim_cuts: if SawRules::of(problem).is_some() { trimmed_edges } else { 0 },
            min_offcut,
            min_offcut_floor: min_offcut,
            area_worth_a_cut: area_worth_a_cut(problem, sheet, area(whole)),
            longest_defect: defects.iter().map(|defect| defect.size()[X] + kerf).max().unwrap_or(0),
            defects,
        }
    }

    /// A sheet as the searches see it, whose kerf and trim are already allowed for in its `size` and its `defects`.
    pub fn plain(size: Size, mut defects: Vec<Rect>) -> Self {
        defects.sort_unstable();
        Self {
            kerf: 0,
            size,
            room: size,
            trim_cuts: 0,
            min_offcut: [1, 1],
            min_offcut_floor: [1, 1],
            area_worth_a_cut: 0.0,
            longest_defect: defects.iter().map(|defect| defect.size()[X]).max().unwrap_or(0),
            defects,
        }
    }

    /// The lengths that a unit must divide for [`Self::in_unit`]. The least offcut is not among them: it is rounded up.
    pub fn lengths(&self) -> impl Iterator<Item = Len> {
        let defects = self.defects.iter().flat_map(|defect| [defect.low, defect.high]);
        defects.chain([self.size, self.room]).flatten().chain([self.kerf])
    }

    /// The same sheet, counted in `unit`s.
    pub fn in_unit(&self, unit: Len) -> Self {
        let point = |point: [Len; 2]| point.map(|length| length / unit);
        let defect = |defect: &Rect| Rect { low: point(defect.low), high: point(defect.high) };
        Self {
            kerf: self.kerf / unit,
            size: point(self.size),
            room: point(self.room),
            trim_cuts: self.trim_cuts,
            min_offcut: self.min_offcut.map(|side| (side + unit - 1) / unit),
            min_offcut_floor: point(self.min_offcut_floor),
            area_worth_a_cut: self.area_worth_a_cut / area([unit, unit]),
            defects: self.defects.iter().map(defect).collect(),
            longest_defect: self.longest_defect / unit,
        }
    }

    /// The cuts and offcuts of `layout`, or `None` if it breaks a rule. `saw` is `None` for free cuts.
    ///
    /// That pieces do not overlap is checked only where a saw separates them.
    pub fn cut(&self, saw: Option<&SawRules>, layout: &Layout, keep: Keep) -> Option<Sawing> {
        if !layout.pieces().iter().all(|piece| self.takes(&piece.rect)) {
            return None;
        }
        let sawing = match (saw, layout) {
            _ if layout.pieces().is_empty() => Sawing::default(),
            (None, _) => Sawing { offcuts: offcuts::between_parts(self, layout, keep), ..Sawing::default() },
            (Some(rules), Layout::Sawn(tree)) => replay::replay(rules, self, tree, keep)?,
            (Some(rules), _) => return Some(self.find_tree(rules, layout.pieces(), keep)?.1),
        };
        Some(self.largest_offcut_first(sawing))
    }

    pub(super) fn largest_offcut_first(&self, mut sawing: Sawing) -> Sawing {
        sawing.offcuts.sort_unstable_by_key(|offcut| (Reverse(self.exact_area(offcut)), *offcut));
        sawing
    }

    /// A cut tree for pieces that may not move: the one with the fewest cuts, and then the largest offcut.
    ///
    /// Each stage separates wherever a cut can pass, which takes the fewest stages. Under stage limits, or beside
    /// slivers and defects, `None` does not prove that there is no tree.
    pub fn find_tree(&self, rules: &SawRules, pieces: &[Piece], keep: Keep) -> Option<(Layout, Sawing)> {
        let sawn = |axis: usize, least: Len| {
            let layout = Layout::Sawn(CutTree::nest(pieces, axis, |piece| self.cell(&piece.rect, least))?);
            let sawing = self.cut(Some(rules), &layout, keep)?;
            Some((layout, sawing))
        };
        // A narrow part mostly has its room behind it. If it has not, the gate may still find some before it.
        let either = |&axis: &usize| sawn(axis, rules.min_strip).or_else(|| sawn(axis, 0));
        rules.first_axes.iter().filter_map(either).min_by_key(|(_, sawing)| self.effort(sawing))
    }

    /// Ranks two ways to saw the same pieces; less is better.
    pub fn effort(&self, sawing: &Sawing) -> impl Ord + use<> {
        let largest_offcut = sawing.offcuts.first().map(|offcut| self.exact_area(offcut));
        (sawing.cuts.len() - sawing.cuts_for_offcuts, Reverse(largest_offcut), sawing.last_stage())
    }

    /// `rect`, widened away from the origin to `least` as far as the sheet reaches.
    fn cell(&self, rect: &Rect, least: Len) -> Rect {
        let high = [X, Y].map(|axis| rect.high[axis].max(rect.low[axis] + least).min(self.size[axis]));
        Rect { low: rect.low, high }
    }

    /// The trimmed sheet before its first cut.
    pub fn region(&self, first_axis: usize, parts: usize) -> Region {
        Region { rect: Rect::at([0, 0], self.size), stage: 1, axis: first_axis, parts }
    }

    /// Whether a part may lie at `rect`.
    pub fn takes(&self, rect: &Rect) -> bool {
        rect.low[X] >= 0 && rect.low[Y] >= 0 && fits_within(rect.high, self.room) && self.is_sound(rect)
    }

    pub fn defects(&self) -> &[Rect] {
        &self.defects
    }

    pub fn is_sound(&self, rect: &Rect) -> bool {
        self.defects_in(*rect).next().is_none()
    }

    /// The defects that overlap `rect`.
    pub fn defects_in(&self, rect: Rect) -> impl Iterator<Item = &Rect> {
        let first = self.defects.partition_point(|defect| defect.low[X] + self.longest_defect <= rect.low[X]);
        let near = self.defects[first..].iter().take_while(move |defect| defect.low[X] < rect.high[X]);
        near.filter(move |defect| defect.overlaps(&rect))
    }

    /// The defects that a cut through `rect` would enter.
    pub fn defects_under_blade(&self, rect: &Rect, axis: usize, at: Len) -> impl Iterator<Item = &Rect> {
        // The blade itself, grown like any piece.
        self.defects_in(rect.between(axis, at - self.kerf, at + self.kerf))
    }

    pub fn worth_keeping(&self, leftover: &Rect) -> bool {
        fits_within(self.min_offcut, shorter_first(leftover.size()))
    }

    /// The area of a piece without its kerf.
    pub fn true_area(&self, rect: &Rect) -> f64 {
        area(rect.size().map(|side| side - self.kerf))
    }

    pub(super) fn exact_area(&self, rect: &Rect) -> i128 {
        rect.size().map(|side| i128::from(side - self.kerf)).iter().product()
    }
}

fn shorter_first(size: Size) -> Size {
    [size[X].min(size[Y]), size[X].max(size[Y])]
}

/// A cut is paid once for a whole book, but a book need not be full, so this counts one sheet's credit.
fn area_worth_a_cut(problem: &Problem, sheet: &Sheet, whole_area: f64) -> f64 {
    if problem.goal != Some(Goal::MinCost) || problem.cut_cost() == 0.0 {
        return 0.0;
    }
    let credit = problem.offcut_credit() * sheet.cost.unwrap_or(sheet.length * sheet.width);
    whole_area * problem.cut_cost() / credit
}
