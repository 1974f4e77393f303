//! What the search over runs asks of one sheet: the cheapest layout of exactly these parts.

use super::set::Set;
use crate::geometry::{Len, Rect, Size, X, Y, exact_area, turned};
use crate::solve::core::instance::Piece;
use crate::solve::core::tolerance::TIE;
use crate::solve::cut::{Blank, CutTree, Keep, Layout, SawRules};

/// An item as the saw frees it. The members of a match are parts, and their block is not.
#[derive(Debug, Clone, Copy)]
pub(super) struct Part {
    pub size: Size,
    pub turns: bool,
    /// Its rack, and its place in that.
    pub rack: Option<[usize; 2]>,
}

impl Part {
    pub fn sizes(&self) -> impl Iterator<Item = Size> + use<> {
        [self.size, turned(self.size)].into_iter().take(1 + usize::from(self.turns))
    }
}

/// The parts of an order, by item.
pub(super) struct Parts(pub Vec<Part>);

impl Parts {
    pub fn area(&self, set: Set) -> i128 {
        set.items().map(|item| exact_area(self.0[item].size) * i128::from(set.copies(item))).sum()
    }

    pub fn have_racks(&self, set: Set) -> bool {
        set.items().any(|item| self.0[item].rack.is_some())
    }

    /// Whether the racks let all of `earlier` come off before all of `later`.
    pub fn in_order(&self, earlier: Set, later: Set) -> bool {
        let places = |set: Set| set.items().filter_map(|item| self.0[item].rack);
        places(earlier).all(|[rack, place]| places(later).all(|[other, after]| other != rack || after >= place))
    }
}

/// Parts that are placed as one: a single part, or the block of a match.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Group {
    /// Unturned, with the group's corner at the origin. If it is pinned, where they must lie.
    pub members: Vec<Piece>,
    pub turns: bool,
    pub pinned: bool,
}

impl Group {
    pub fn turnings(&self) -> impl Iterator<Item = bool> + use<> {
        [false, true].into_iter().take(1 + usize::from(self.turns))
    }

    pub fn size(&self, is_turned: bool) -> Size {
        self.member(self.members.len() - 1, is_turned).rect.high
    }

    pub fn member(&self, index: usize, is_turned: bool) -> Piece {
        let piece = self.members[index];
        Piece { rect: if is_turned { piece.rect.transposed() } else { piece.rect }, ..piece }
    }

    pub fn pieces_at(&self, corner: [Len; 2], is_turned: bool) -> impl Iterator<Item = Piece> {
        (0..self.members.len()).map(move |index| {
            let piece = self.member(index, is_turned);
            let low = [X, Y].map(|axis| corner[axis] + piece.rect.low[axis]);
            Piece { rect: Rect::at(low, piece.rect.size()), ..piece }
        })
    }

    pub fn set(&self) -> Set {
        self.members.iter().fold(Set::EMPTY, |set, member| set + Set::of(member.item, 1))
    }
}

/// What tells one layout of the same parts from another, besides its cuts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Fit,
    /// The least reach along a roll.
    Reach,
    /// The credit for each unit of the remnant's area.
    Remnant(f64),
    /// The same for all offcuts.
    Offcuts(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub blank: &'a Blank,
    pub saw: Option<&'a SawRules>,
    pub parts: &'a Parts,
    /// Equal groups are neighbours.
    pub groups: &'a [Group],
    pub aim: Aim,
    pub keep: Keep,
    /// Of each cut on one sheet.
    pub cut_price: f64,
}

impl Question<'_> {
    pub fn set(&self) -> Set {
        self.groups.iter().fold(Set::EMPTY, |set, group| set + group.set())
    }

    /// Passes `layout` through the gate, and prices it.
    pub fn cost(&self, layout: &Layout) -> Option<f64> {
        let sawing = self.blank.cut(self.saw, layout, self.keep)?;
        let kept: f64 = sawing.offcuts.iter().map(|offcut| self.blank.true_area(offcut)).sum();
        let of_aim = match self.aim {
            Aim::Fit => 0.0,
            Aim::Reach => layout.pieces().iter().map(|piece| piece.rect.high[X]).max().unwrap_or(0) as f64,
            Aim::Remnant(credit) | Aim::Offcuts(credit) => -credit * kept,
        };
        Some(of_aim + self.cut_price * sawing.cuts.len() as f64)
    }

    /// What no layout can beat, by area alone.
    pub fn least_cost(&self) -> f64 {
        let set = self.set();
        let covered = self.parts.area(set);
        let spare = exact_area(self.blank.size) - covered;
        if covered > exact_area(self.blank.room) {
            return f64::INFINITY;
        }
        let least_reach = |axis: usize| (covered as u128).div_ceil(self.blank.room[1 - axis] as u128) as Len;
        let axes: &[usize] = if self.aim == Aim::Reach { &[X] } else { &[X, Y] };
        let of_aim = axes.iter().map(|&axis| self.cost_of_reach(axis, least_reach(axis), spare));
        of_aim.fold(f64::INFINITY, f64::min) + self.cut_price * least_cuts(set.len(), spare) as f64
    }

    /// The least cost, without cuts, of a layout that takes the sheet up to `reach` on `axis` and leaves a `spare` area.
    /// It never falls as `reach` grows.
    pub fn cost_of_reach(&self, axis: usize, reach: Len, spare: i128) -> f64 {
        match self.aim {
            Aim::Fit => 0.0,
            Aim::Reach => reach as f64,
            Aim::Offcuts(credit) => -credit * most_offcut_area(self.blank, self.blank.size, spare),
            Aim::Remnant(credit) => {
                let end = Rect::at([0, 0], self.blank.size).between(axis, reach, self.blank.size[axis]);
                let is_kept = self.blank.worth_keeping(&end) && self.saw.is_none_or(|saw| saw.admits_waste(end.size()));
                if is_kept { -credit * self.blank.true_area(&end) } else { 0.0 }
            }
        }
    }

    /// The largest reach on `axis` that still leaves hope of beating `best`, where the cuts cost so much.
    pub fn reach_limit(&self, axis: usize, cost_of_cuts: f64, spare: i128, best: &Best) -> Len {
        let has_hope = |reach: Len| best.is_beaten_by(cost_of_cuts + self.cost_of_reach(axis, reach, spare));
        let mut hopeless = self.blank.size[axis];
        if has_hope(hopeless) {
            return hopeless;
        }
        let mut hopeful = 0;
        while hopeless - hopeful > 1 {
            let middle = hopeful.midpoint(hopeless);
            *(if has_hope(middle) { &mut hopeful } else { &mut hopeless }) = middle;
        }
        hopeful
    }
}

/// Each cut adds one piece, and a `spare` area takes at least one.
pub(super) fn least_cuts(parts: usize, spare: i128) -> usize {
    (parts + usize::from(spare > 0)).saturating_sub(1)
}

/// The most true area of offcuts that take a grown area of `spare` within a piece of `size`.
///
/// An offcut loses a kerf along two sides, so no offcuts keep more than a single one that is as square as can be.
pub(super) fn most_offcut_area(blank: &Blank, size: Size, spare: i128) -> f64 {
    if spare < exact_area(blank.min_offcut).max(1) {
        return 0.0;
    }
    let spare = spare as f64;
    let kerf = blank.kerf as f64;
    let shorter = spare.sqrt().min(size[X].min(size[Y]) as f64);
    (spare - kerf * (shorter + spare / shorter - kerf)).max(0.0)
}

/// The best layout so far.
#[derive(Debug, Clone)]
pub(super) struct Best {
    pub layout: Option<Layout>,
    /// Infinite without a layout.
    pub cost: f64,
}

impl Best {
    pub const NONE: Self = Self { layout: None, cost: f64::INFINITY };

    pub fn is_beaten_by(&self, cost: f64) -> bool {
        is_less(cost, self.cost)
    }

    /// Takes `layout` if the gate accepts it and it is better. Of two that cost the same, a tree that leaves the spans
    /// to the gate is preferred, since the gate then chooses them for the fewest cuts and the largest offcuts.
    pub fn offer(&mut self, question: &Question, layout: Layout) {
        for layout in loosened(&layout).into_iter().chain([layout]) {
            if let Some(cost) = question.cost(&layout).filter(|&cost| is_less(cost, self.cost)) {
                self.cost = cost;
                self.layout = Some(layout);
            }
        }
    }
}

/// The same cut tree, with the spans of its strips left to the gate; `None` if `layout` has no tree.
pub(super) fn loosened(layout: &Layout) -> Option<Layout> {
    let Layout::Sawn(tree) = layout else { return None };
    let partings: Vec<u32> = tree.partings().collect();
    Some(Layout::Sawn(CutTree::of_pieces(tree.first_axis(), tree.pieces().to_vec(), &partings)))
}

/// The last stage with a limit that a part could escape by being cut later; zero if there is none.
pub(super) fn last_evadable_stage(rules: &SawRules) -> u32 {
    let last = rules.stage_limits.iter().rposition(|limits| limits.least > 0 || limits.most_cuts < u32::MAX);
    last.map_or(0, |index| index as u32 + 1)
}

/// Whether a cut that takes only a hair off its piece could be of use. Any cut opens a stage, and so gets round the
/// limits of the stage before. No grid holds all such cuts, so a proof must allow *idle* ones, which take nothing.
pub(super) fn hairs_matter(rules: &SawRules) -> bool {
    last_evadable_stage(rules) > 0 && (rules.kerf > 0 || rules.min_waste == 0)
}

/// By more than the order of summing explains.
pub(super) fn is_less(cost: f64, other: f64) -> bool {
    cost < other && (other.is_infinite() || other - cost > TIE * other.abs())
}
