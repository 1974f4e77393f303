//! Free cuts at any size: the parts are added one by one, and moved apart only where they overlap.
//!
//! Two rectangles are apart only if one lies left of, right of, below or above the other, and each of those is a
//! difference constraint. The search branches on all four wherever the least solution has an overlap, and likewise
//! round a defect, so it misses no layout. The reach and the remnant only get worse as parts move outwards, so for them
//! the least solution is the best. For other offcuts it is not, and the search then proves only whether the parts fit.

use super::question::{Aim, Question};
use super::system::{Branch, Frame, Node, Point, System, Tally, one_of};
use crate::geometry::{Rect, X, Y, exact_area};
use crate::solve::core::instance::Piece;
use crate::solve::cut::Layout;
use crate::solve::runtime::control::{Halt, Meter};

const GATE_WORK: usize = 3_000;

#[derive(Clone, Copy)]
struct Placed {
    corner: [Point; 2],
    is_turned: bool,
    frame: Frame,
}

#[derive(Clone)]
pub(super) struct Arrangement {
    system: System,
    /// The axis on which `reach` is measured.
    axis: usize,
    reach: Point,
    spare: i128,
    /// The first of the question's groups.
    placed: Vec<Placed>,
}

impl Arrangement {
    pub fn roots(question: &Question) -> Vec<Self> {
        let axes: &[usize] = if matches!(question.aim, Aim::Remnant(_)) { &[X, Y] } else { &[X] };
        let spare = exact_area(question.blank.size) - question.parts.area(question.set());
        let root = |&axis: &usize| {
            let mut system = System::new();
            let reach = system.variable(question.blank.room[axis]);
            Self { system, axis, reach, spare, placed: Vec::new() }
        };
        axes.iter().map(root).collect()
    }

    fn pieces<'a>(&'a self, question: &'a Question) -> impl Iterator<Item = Piece> + 'a {
        self.placed.iter().zip(question.groups).flat_map(|(placed, group)| {
            group.pieces_at(placed.corner.map(|point| self.system.least(point)), placed.is_turned)
        })
    }

    fn round_a_defect(&self, question: &Question) -> Option<Vec<Branch<bool>>> {
        self.placed.iter().zip(question.groups).find_map(|(placed, group)| {
            (0..group.members.len()).find_map(|index| {
                let frame = Frame::of(placed.corner, group.member(index, placed.is_turned).rect);
                let defect = question.blank.defects_in(self.system.rect(&frame)).next()?;
                Some(one_of(frame.ways_past(defect)))
            })
        })
    }

    /// Branches on the largest overlap, which moves the parts furthest. The shortest move comes first.
    fn apart(&self) -> Option<Vec<Branch<bool>>> {
        let rects: Vec<Rect> = self.placed.iter().map(|placed| self.system.rect(&placed.frame)).collect();
        let shift = |near: usize, far: usize, axis: usize| rects[near].high[axis] - rects[far].low[axis];
        let pairs = (0..rects.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
        let overlapping = pairs.filter(|&[a, b]| rects[a].overlaps(&rects[b]));
        let [a, b] = overlapping
            .max_by_key(|&[a, b]| exact_area([X, Y].map(|axis| shift(a, b, axis).min(shift(b, a, axis)))))?;
        let mut ways = [(a, b, Y), (b, a, Y), (a, b, X), (b, a, X)];
        ways.sort_by_key(|&(near, far, axis)| (axis == self.axis, shift(near, far, axis)));
        let frame = |index: usize| self.placed[index].frame;
        Some(one_of(ways.map(|(near, far, axis)| frame(near).high[axis].before(frame(far).low[axis]))))
    }
}

impl Node for Arrangement {
    /// Whether the next group is turned.
    type Decision = bool;
    type Context<'a> = ();

    fn system(&mut self) -> &mut System {
        &mut self.system
    }

    fn decide(&mut self, &is_turned: &bool, question: &Question, (): &()) {
        let index = self.placed.len();
        let group = &question.groups[index];
        let room = question.blank.room;
        let corner = room.map(|side| if group.pinned { Point::at(0) } else { self.system.variable(side) });
        let frame = Frame::of(corner, Rect { low: group.member(0, is_turned).rect.low, high: group.size(is_turned) });
        for axis in [X, Y] {
            self.system.require(frame.high[axis].at_most(room[axis]));
        }
        self.system.require(frame.high[self.axis].before(self.reach));
        // Equal groups can change places, so they are taken from left to right.
        if let Some(before) = self.placed.last().filter(|_| question.groups[index - 1] == *group) {
            self.system.require(before.corner[X].before(corner[X]));
        }
        self.placed.push(Placed { corner, is_turned, frame });
    }

    fn branch(
        &mut self,
        question: &Question,
        (): &mut (),
        tally: &mut Tally,
        meter: &mut Meter,
    ) -> Result<Vec<Branch<bool>>, Halt> {
        let limit = question.reach_limit(self.axis, 0.0, self.spare, tally.best);
        self.system.require(self.reach.at_most(limit));
        let room = Rect::at([0, 0], question.blank.room);
        let covered = exact_area(question.blank.size) - self.spare;
        let has_room = covered <= exact_area(room.between(self.axis, 0, limit.min(room.high[self.axis])).size());
        if !has_room || !self.system.solve(meter) {
            return Ok(Vec::new());
        }
        meter.charge(self.placed.len() * (20 + 2 * self.placed.len() + question.blank.defects().len()));
        if let Some(branches) = self.round_a_defect(question).or_else(|| self.apart()) {
            return Ok(branches);
        }
        if let Some(next) = question.groups.get(self.placed.len()) {
            return Ok(next.turnings().map(Branch::Decide).collect());
        }
        meter.charge(GATE_WORK);
        tally.best.offer(question, Layout::Free(self.pieces(question).collect()));
        let cost = question.cost_of_reach(self.axis, self.system.least(self.reach), self.spare);
        *tally.open = tally.open.min(cost);
        Ok(Vec::new())
    }
}
