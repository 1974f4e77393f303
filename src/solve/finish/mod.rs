//! Completes a layout from its placements alone: the cuts in the order of sawing, and the offcuts.

mod cover;
mod leftovers;
mod room;
mod saw;
mod sequence;
mod strips;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use super::prepare::trimmed;
use crate::geometry::{Len, Rect, Size, X, Y, fits_within, from_steps, to_steps};
use crate::model::{Cuts, FirstCut, Layout, Placement, Problem, Rectangle, Sheet};

/// Unless the job says otherwise, both sides of an offcut are at least the sheet's shorter side divided by this.
const DEFAULT_OFFCUT_SHARE: Len = 10;

/// One copy of the job's `sheet` with `placements`, its cuts and its offcuts.
///
/// Under guillotine cuts, the parts' [cells](Rules::reach) must be separable within the job's rules. If they are
/// not, the verifier refuses the layout.
pub(super) fn layout(problem: &Problem, sheet: usize, placements: Vec<Placement>) -> Layout {
    let rules = Rules::new(problem, &problem.sheets[sheet]);
    let mut parts: Vec<Rect> =
        placements.iter().map(|part| in_steps(part.x, part.y, part.length, part.width)).collect();
    let (cuts, mut offcuts) = match (problem.cuts(), problem.first_cut.unwrap_or_default()) {
        (Cuts::Free, _) => (Vec::new(), leftovers::between_parts(&rules, &parts)),
        (Cuts::Guillotine, FirstCut::AlongLength) => sequence::best(&rules, &mut parts, &[Y]),
        (Cuts::Guillotine, FirstCut::AlongWidth) => sequence::best(&rules, &mut parts, &[X]),
        (Cuts::Guillotine, FirstCut::Any) => sequence::best(&rules, &mut parts, &[Y, X]),
    };
    offcuts.sort_unstable_by_key(|offcut| (Reverse(exact_area(offcut.size())), *offcut));
    Layout { sheet, repeat: 1, placements, cuts, offcuts: offcuts.iter().map(in_units).collect() }
}

/// What the job says about one sheet, in steps.
struct Rules {
    whole: Rect,
    usable: Rect,
    defects: Vec<Rect>,
    kerf: Len,
    min_strip: Len,
    last_stage: u32,
    trimming_cuts: bool,
    /// The shorter side first.
    min_offcut: Size,
}

impl Rules {
    fn new(problem: &Problem, sheet: &Sheet) -> Self {
        let whole = in_steps(0.0, 0.0, sheet.length, sheet.width);
        let given = problem.min_offcut.and_then(|least| Some([least.length?, least.width?].map(to_steps)));
        let default = (shorter_first(whole.size())[0] / DEFAULT_OFFCUT_SHARE).max(1);
        Self {
            whole,
            usable: trimmed(sheet),
            defects: sheet.defects.iter().map(|flaw| in_steps(flaw.x, flaw.y, flaw.length, flaw.width)).collect(),
            kerf: to_steps(problem.kerf()),
            min_strip: to_steps(problem.min_strip()),
            last_stage: problem.max_stages.unwrap_or(u32::MAX),
            trimming_cuts: problem.trimming_cuts(),
            min_offcut: shorter_first(given.unwrap_or([default; 2])),
        }
    }

    /// Where a part's cell ends. The cell starts with the part, and is as wide as the saw needs to hold it.
    fn reach(&self, part: &Rect, axis: usize) -> Len {
        part.high[axis].max(part.low[axis] + self.min_strip).min(self.usable.high[axis])
    }

    fn worth_keeping(&self, leftover: &Rect) -> bool {
        fits_within(self.min_offcut, shorter_first(leftover.size()))
    }

    /// Whether a piece with at most one part may be cut in `stage`.
    fn may_trim_in(&self, stage: u32) -> bool {
        self.trimming_cuts || stage <= self.last_stage
    }
}

fn shorter_first(size: Size) -> Size {
    [size[X].min(size[Y]), size[X].max(size[Y])]
}

fn exact_area(size: Size) -> i128 {
    i128::from(size[X]) * i128::from(size[Y])
}

/// `rect` with another extent on one axis.
fn between(mut rect: Rect, axis: usize, low: Len, high: Len) -> Rect {
    (rect.low[axis], rect.high[axis]) = (low, high);
    rect
}

fn in_steps(x: f64, y: f64, length: f64, width: f64) -> Rect {
    Rect::at([x, y].map(to_steps), [length, width].map(to_steps))
}

fn in_units(rect: &Rect) -> Rectangle {
    let ([x, y], [length, width]) = (rect.low.map(from_steps), rect.size().map(from_steps));
    Rectangle { x, y, length, width }
}
