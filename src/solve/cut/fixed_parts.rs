//! Searches for the cuts of parts that may not move, where separating them at every gap breaks a rule.
//!
//! A depth-first search tries cut after cut by the rule book, and remembers what became of each piece. Each rule bounds
//! the distance between two cuts, or from a cut to a defect. So a cut that cannot lie on an edge of a part, a defect or
//! its piece lies a few of the rules' lengths from one. The search allows ever more such steps, until its work is spent.

use std::collections::HashMap;

use super::offcuts::{self, Leftover};
use super::sawyer::{Sawyer, Workpiece};
use super::{Blank, Keep, Layout, Region, SawRules, Sawing, Span};
use crate::geometry::{Len, X, Y};
use crate::solve::core::instance::Piece;

/// The most lengths of the rules between a cut and an edge.
const MOST_STEPS: usize = 3;
/// Counted in parts and positions that are looked at. It takes a few hundredths of a second.
const MOST_WORK: usize = 1_000_000;
/// The most cuts on the way from the sheet to one piece, which bounds the stack.
const MOST_DEPTH: usize = 2_000;

/// Whether the first parts may come off before the second.
pub(crate) type MayPrecede<'a> = &'a dyn Fn(&[Piece], &[Piece]) -> bool;

impl Blank {
    /// The `pieces` in the order in which they come off, and their cuts. `None` does not prove that there are none.
    pub fn search_cuts(
        &self,
        rules: &SawRules,
        pieces: &[Piece],
        may_precede: MayPrecede,
        keep: Keep,
    ) -> Option<(Layout, Sawing)> {
        let mut lengths: Vec<Len> = rules.lengths().collect();
        lengths.retain(|&length| 0 < length && length < self.size[X].max(self.size[Y]));
        lengths.sort_unstable();
        lengths.dedup();
        let mut search = Search {
            rules,
            blank: self,
            may_precede,
            lengths,
            steps: 0,
            solved: HashMap::new(),
            failed: HashMap::new(),
            work: 0,
            depth: 0,
        };
        for steps in 0..=MOST_STEPS {
            search.steps = steps;
            search.failed.clear();
            for &axis in rules.first_axes {
                let sheet = self.region(axis, pieces.len());
                if search.solve(sheet, pieces, rules.strip_limits(1).most_cuts).is_some() {
                    return search.replay(axis, pieces, keep);
                }
            }
        }
        None
    }
}

#[derive(Clone, Copy)]
struct Cut {
    axis: usize,
    at: Len,
}

/// How a piece is finished.
#[derive(Clone, Copy)]
struct Solution {
    /// `None` if it stays as it is.
    first_cut: Option<Cut>,
    /// The cuts that count against the limit of the piece's own stage.
    counted: u32,
}

/// A range of positions in which a cut meets no part.
struct Gap {
    span: Span,
    parts_below: usize,
}

struct Search<'a> {
    rules: &'a SawRules,
    blank: &'a Blank,
    may_precede: MayPrecede<'a>,
    /// The distances that the rules name.
    lengths: Vec<Len>,
    /// How many of those a cut may lie from an edge.
    steps: usize,
    /// An entry is replaced only by one with fewer counted cuts.
    solved: HashMap<Region, Solution>,
    /// The most counted cuts with which a piece was tried in vain.
    failed: HashMap<Region, u32>,
    work: usize,
    depth: usize,
}

impl Search<'_> {
    /// `region` under the lowest stage that the rules cannot tell from its own.
    fn key(&self, region: Region) -> Region {
        let last_limited = self.rules.max_stages.unwrap_or(0).max(self.rules.stage_limits.len() as u32);
        Region { stage: region.stage.min(last_limited.saturating_add(1)), ..region }
    }

    /// Finishes `region` with at most `allowance` cuts that count in its stage, and says how many it took.
    fn solve(&mut self, region: Region, parts: &[Piece], allowance: u32) -> Option<u32> {
        let key = self.key(region);
        self.work += 1;
        if let Some(known) = self.solved.get(&key).filter(|known| known.counted <= allowance) {
            return Some(known.counted);
        }
        let has_failed = self.failed.get(&key).is_some_and(|&tried| tried >= allowance);
        if has_failed || self.work > MOST_WORK || self.depth > MOST_DEPTH {
            return None;
        }
        self.depth += 1;
        let solution = self.as_it_is(region, parts).or_else(|| self.by_cutting(region, parts, allowance));
        self.depth -= 1;
        match solution {
            Some(solution) => drop(self.solved.insert(key, solution)),
            None => drop(self.failed.insert(key, allowance)),
        }
        Some(solution?.counted)
    }

    fn as_it_is(&self, region: Region, parts: &[Piece]) -> Option<Solution> {
        let is_finished = match parts {
            [] => self.rules.admits_waste(region.rect.size()),
            [part] => part.rect == region.rect && self.rules.admits_part(&region),
            _ => false,
        };
        is_finished.then_some(Solution { first_cut: None, counted: 0 })
    }

    /// The piece's own stage goes on before the next begins, and parts are separated before waste is taken off.
    fn by_cutting(&mut self, region: Region, parts: &[Piece], allowance: u32) -> Option<Solution> {
        if self.is_hopeless(region, parts) {
            return None;
        }
        for axis in [region.axis, 1 - region.axis] {
            let stage = region.stage_of_cut(axis);
            let goes_on = stage == region.stage;
            let allowance = if goes_on { allowance } else { self.rules.strip_limits(stage).most_cuts };
            let own = u32::from(self.rules.counts(parts.len()) && allowance != u32::MAX);
            let Some(left) = allowance.checked_sub(own).filter(|_| self.rules.has_stage(stage, parts.len())) else {
                continue;
            };
            let mut sorted = parts.to_vec();
            sorted.sort_unstable_by_key(|part| part.rect.low[axis]);
            let positions = self.positions(region, parts, axis);
            for gap in gaps(region, &sorted, axis) {
                let (below, above) = sorted.split_at(gap.parts_below);
                self.work += parts.len();
                if self.work > MOST_WORK || !(self.may_precede)(below, above) {
                    continue;
                }
                let inside = positions.iter().copied().filter(|&at| gap.span.low < at && at < gap.span.high);
                let edges =
                    if below.is_empty() { [gap.span.high, gap.span.low] } else { [gap.span.low, gap.span.high] };
                self.work += positions.len();
                for at in edges.into_iter().chain(inside) {
                    let Some(halves) = self.rules.split(self.blank, region, axis, at, below.len()) else { continue };
                    if let Some(counted) = self.solve_both(halves, [below, above], left) {
                        let counted = if goes_on { own + counted } else { 0 };
                        return Some(Solution { first_cut: Some(Cut { axis, at }), counted });
                    }
                }
            }
        }
        None
    }

    /// Whether a part leaves a sliver at an edge of `region` which no blade can grind away.
    fn is_hopeless(&self, region: Region, parts: &[Piece]) -> bool {
        let rect = region.rect;
        let margins = |part: &Piece| {
            [X, Y].map(|axis| [part.rect.low[axis] - rect.low[axis], rect.high[axis] - part.rect.high[axis]])
        };
        let are_too_thin = |margin: Len| {
            // A part that lies in the margin may leave no waste in it.
            self.rules.is_sliver(margin) && parts.iter().all(|part| part.rect.size().iter().all(|&side| side > margin))
        };
        self.rules.kerf == 0 && parts.iter().flat_map(margins).flatten().any(are_too_thin)
    }

    /// The two halves share an `allowance`, so the first must do with less while the second lacks cuts.
    fn solve_both(&mut self, halves: [Region; 2], parts: [&[Piece]; 2], allowance: u32) -> Option<u32> {
        let mut for_first = allowance;
        loop {
            let first = self.solve(halves[0], parts[0], for_first)?;
            if let Some(second) = self.solve(halves[1], parts[1], allowance - first) {
                return Some(first + second);
            }
            for_first = first.checked_sub(1)?;
        }
    }

    /// Where a cut may lie besides the edges of its gap.
    fn positions(&mut self, region: Region, parts: &[Piece], axis: usize) -> Vec<Len> {
        let Span { low, high } = Span { low: region.rect.low[axis], high: region.rect.high[axis] };
        if parts.is_empty() {
            // Only grinding gets rid of a sliver.
            return vec![low + self.rules.kerf];
        }
        let mut positions = vec![low, high];
        positions.extend(parts.iter().flat_map(|part| [part.rect.low[axis], part.rect.high[axis]]));
        if !self.rules.cut_through_defects {
            let kerf = self.rules.kerf;
            let defects = self.blank.defects_in(region.rect);
            positions.extend(defects.flat_map(|defect| [defect.low[axis] - kerf, defect.high[axis] + kerf]));
        }
        for step in 0..=self.steps {
            if step > 0 && self.work + 2 * positions.len() * self.lengths.len() <= MOST_WORK {
                let moved = |&at: &Len| self.lengths.iter().flat_map(move |length| [at - length, at + length]);
                let further: Vec<Len> = positions.iter().flat_map(moved).collect();
                positions.extend(further);
            }
            self.work += positions.len();
            positions.retain(|at| (low..=high).contains(at));
            positions.sort_unstable();
            positions.dedup();
        }
        positions
    }

    /// Makes the cuts that were found. A piece gets all its parallel cuts before its strips are finished in turn.
    fn replay(&self, first_axis: usize, pieces: &[Piece], keep: Keep) -> Option<(Layout, Sawing)> {
        let (mut sawyer, sheet) = Sawyer::new(self.rules, self.blank, first_axis, pieces.len());
        let first_cut = |piece: &Workpiece| self.solved[&self.key(piece.region)].first_cut;
        let mut ordered = Vec::with_capacity(pieces.len());
        let mut leftovers = Vec::new();
        let mut waiting = vec![(sheet, pieces.to_vec())];
        while let Some((piece, parts)) = waiting.pop() {
            let Some(Cut { axis: run_axis, .. }) = first_cut(&piece) else {
                if parts.is_empty() && self.blank.worth_keeping(&piece.rect()) {
                    leftovers.push(Leftover { piece, place: sawyer.cuts.len(), may_be_cut: true });
                }
                ordered.extend(parts);
                continue;
            };
            let first_strip = waiting.len();
            let mut run = vec![(piece, parts)];
            while let Some((piece, parts)) = run.pop() {
                let Some(Cut { axis, at }) = first_cut(&piece).filter(|cut| cut.axis == run_axis) else {
                    waiting.push((piece, parts));
                    continue;
                };
                let (below, above): (Vec<Piece>, _) = parts.into_iter().partition(|part| part.rect.low[axis] < at);
                let [near, far] = sawyer.cut(piece, axis, at, below.len())?;
                run.extend([(far, above), (near, below)]);
            }
            waiting[first_strip..].reverse();
        }
        let sawing = offcuts::with_offcuts(sawyer, first_axis, leftovers, keep);
        Some((Layout::Free(ordered), self.blank.largest_offcut_first(sawing)))
    }
}

/// The gaps among parts that are `sorted` on `axis`: those between them from the origin outwards, then the two ends.
fn gaps(region: Region, sorted: &[Piece], axis: usize) -> Vec<Gap> {
    let mut gaps = Vec::new();
    let mut reach = region.rect.low[axis];
    for (parts_below, part) in sorted.iter().enumerate() {
        if reach <= part.rect.low[axis] {
            gaps.push(Gap { span: Span { low: reach, high: part.rect.low[axis] }, parts_below });
        }
        reach = reach.max(part.rect.high[axis]);
    }
    gaps.push(Gap { span: Span { low: reach, high: region.rect.high[axis] }, parts_below: sorted.len() });
    gaps.rotate_left(1);
    gaps
}
