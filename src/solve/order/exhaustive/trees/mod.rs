//! Guillotine cuts at any size: every cut tree over the parts, placed by the least solution of difference constraints.
//!
//! The tree is grown depth first. Each step takes the next strip off an open row, and chooses the parts in it. Waste is
//! only the gaps between strips. The edges of strips and parts are variables, and [`Sizes`] says how much room each
//! open row needs. Defects, slivers and the number of cuts are no difference constraints, but each is a choice between
//! a few, on which [`violations`] branches once the least solution breaks it.
//!
//! **Why no layout is missed.** Take any layout, with the strips that hold parts. A row may have a single strip, which
//! only trims. Up to the stage [`Context::literal`], the search tries such rows too, so it meets the layout's own strips.
//! Past it, a row of one strip is dissolved: the row inside it joins the row around it. That keeps the places and the
//! order of the parts, raises no stage and widens no strip, and a gap becomes a sum of gaps. Only the rules that survive
//! this *bind* there, and `literal` covers every stage with a least width or a limit on cuts. Dissolving can add cuts,
//! so where those have a price, only the second of two such rows is dissolved.
//!
//! The result is a relaxation, and each whole tree goes to the gate. If the gate refuses it, or prices it higher, its
//! cost stays open as a bound, and the search branches on the rules that do not bind, in the hope of a layout.

mod layout;
mod violations;

use super::question::{Aim, Question};
use super::set::Set;
use super::sizes::{Sizes, Stage};
use super::system::{Branch, Frame, Node, Point, System, Tally};
use crate::geometry::{Len, Rect, Size, X, Y, exact_area};
use crate::solve::cut::{Layout, Region, SawRules};
use crate::solve::runtime::control::{Halt, Meter};
use violations::{Blade, Gap};

const LOOK_UP_WORK: usize = 50;
/// For each strip of a tree.
const GATE_WORK: usize = 600;

pub(super) struct Context<'a> {
    rules: &'a SawRules,
    sizes: &'a mut Sizes,
    /// Up to this stage, the search meets every layout's own strips.
    literal: u32,
    /// The order in which a part is trimmed can decide whether it may be.
    trims_with_care: bool,
    /// How far the least widths may take a strip past its last part.
    overhang: Len,
    spare: i128,
    parts: usize,
}

impl<'a> Context<'a> {
    pub fn new(question: &Question, rules: &'a SawRules, sizes: &'a mut Sizes, literal: u32) -> Self {
        let set = question.set();
        let narrowest = set.items().flat_map(|item| question.parts.0[item].size).min().unwrap_or(0);
        let widest_least = rules.stage_limits.iter().map(|limits| limits.least).fold(rules.min_strip, Len::max);
        let avoids_defects = !rules.cut_through_defects && !question.blank.defects().is_empty();
        Self {
            rules,
            sizes,
            literal,
            trims_with_care: avoids_defects || narrowest < rules.min_waste,
            overhang: (widest_least - narrowest).max(0),
            spare: exact_area(question.blank.size) - question.parts.area(set),
            parts: set.len(),
        }
    }
}

/// What is left of a piece that one stage is cutting.
#[derive(Clone, Copy)]
struct Row {
    /// Tells the rows of a tree apart.
    number: usize,
    stage: Stage,
    frame: Frame,
    set: Set,
    /// Where its latest strip ends, if it has one.
    latest_end: Option<Point>,
    /// The row around it has no other strip.
    is_alone: bool,
    /// The size that the system already demands of `frame`.
    needs: Size,
}

#[derive(Clone, Copy)]
struct Strip {
    row: Row,
    span: [Point; 2],
    is_only: bool,
    /// The item that fills it.
    item: Option<usize>,
}

impl Strip {
    fn frame(&self) -> Frame {
        self.row.frame.between(self.row.stage.axis, self.span[0], self.span[1])
    }
}

/// How far one of the question's groups is in the tree.
#[derive(Clone, Copy)]
struct Placing {
    corner: [Point; 2],
    /// Decided with its first member.
    is_turned: Option<bool>,
    /// A bit for each member that has its strip.
    members: u32,
}

pub(super) enum Decision {
    /// The next strip of the latest row holds these parts, at least two.
    Strip(Set),
    /// It holds one member of a group.
    Part { group: usize, member: usize, is_turned: bool },
    /// The gap with this index takes a cut.
    Pay(usize),
    /// The one part in the strip with this index fills the whole row.
    Fill(usize),
}

#[derive(Clone)]
pub(super) struct Tree {
    system: System,
    first_axis: usize,
    /// On a roll, of the parts along x; otherwise of the strips of the first stage.
    reach: Point,
    placings: Vec<Placing>,
    /// Depth first.
    strips: Vec<Strip>,
    /// The next to be cut is the last.
    open: Vec<Row>,
    gaps: Vec<Gap>,
    blades: Vec<Blade>,
}

impl Tree {
    pub fn roots(question: &Question, rules: &SawRules) -> Vec<Self> {
        let size = question.blank.size;
        let root = |&first_axis: &usize| {
            let mut system = System::new();
            let reach = system.variable(size[X].max(size[Y]));
            let placing = |pinned: bool| {
                let corner = size.map(|side| if pinned { Point::at(0) } else { system.variable(side) });
                Placing { corner, is_turned: None, members: 0 }
            };
            let placings = question.groups.iter().map(|group| group.pinned).map(placing).collect();
            let sheet = Row {
                number: 0,
                stage: Stage { number: 1, axis: first_axis },
                frame: Frame::of([Point::at(0); 2], Rect::at([0, 0], size)),
                set: question.set(),
                latest_end: None,
                is_alone: false,
                needs: [0, 0],
            };
            let open = vec![sheet];
            Self { system, first_axis, reach, placings, strips: Vec::new(), open, gaps: Vec::new(), blades: Vec::new() }
        };
        rules.first_axes.iter().map(root).collect()
    }

    fn reach_axis(&self, question: &Question) -> usize {
        if question.aim == Aim::Reach { X } else { self.first_axis }
    }

    /// Takes a strip with `set` off `row`, and returns the row inside it. A `span` that is not given is variable.
    fn add_strip(
        &mut self,
        row: Row,
        set: Set,
        span: Option<[Point; 2]>,
        question: &Question,
        context: &Context,
    ) -> Row {
        let rules = context.rules;
        let axis = row.stage.axis;
        let side = question.blank.size[axis];
        let limits = rules.strip_limits(row.stage.number);
        let [low, high] = span.unwrap_or_else(|| [self.system.variable(side), self.system.variable(side)]);
        let start = row.frame.low[axis];
        let is_last = set == row.set;
        let is_only = is_last && row.latest_end.is_none();
        // The cut that parts it from the next strip. Only a least width or a limit on cuts can move it off the strip.
        let end = if is_last {
            row.frame.high[axis]
        } else if rules.min_strip > 0 || limits.most_cuts < u32::MAX {
            self.system.variable(side)
        } else {
            high
        };
        self.system.require(start.before(low));
        self.system.require(low.plus(limits.least).before(high));
        self.system.require(high.before(end));
        self.system.require(end.before(row.frame.high[axis]));
        if limits.most < side {
            self.system.require(high.before(low.plus(limits.most)));
        }
        if !is_only && rules.min_strip > 0 {
            self.system.require(start.plus(rules.min_strip).before(end));
        }
        if row.stage.number == 1 && question.aim != Aim::Reach {
            self.system.require(high.before(self.reach));
        }
        self.note_cuts(&row, [start, low, high, end], set.len(), question, context);
        self.strips.push(Strip { row, span: [low, high], is_only, item: None });
        if !is_last {
            let frame = row.frame.between(axis, end, row.frame.high[axis]);
            self.open.push(Row { frame, set: row.set - set, latest_end: Some(high), needs: [0, 0], ..row });
        }
        Row {
            number: self.strips.len(),
            stage: row.stage.next(),
            frame: row.frame.between(axis, low, high),
            set,
            latest_end: None,
            is_alone: is_only,
            needs: [0, 0],
        }
    }

    /// The stage that frees a part whose own strip begins in stage `first`. The last two cut along its edges.
    fn freeing_stage(first: u32, context: &Context) -> u32 {
        let unlimited = (first + 1 + u32::from(context.trims_with_care)).max(context.literal + 2);
        unlimited.min(context.rules.max_stages.filter(|_| !context.rules.trimming_cuts).unwrap_or(u32::MAX))
    }

    fn add_part(&mut self, mut row: Row, item: usize, part: Frame, question: &Question, context: &Context) {
        let last = Self::freeing_stage(row.stage.number, context);
        if row.stage.number == last {
            let across = 1 - row.stage.axis;
            self.system.require(part.low[across].before(row.frame.low[across]));
            self.system.require(row.frame.high[across].before(part.high[across]));
        }
        for axis in [X, Y] {
            self.system.require(row.frame.low[axis].before(part.low[axis]));
            self.system.require(part.high[axis].before(row.frame.high[axis]));
            self.system.require(part.high[axis].at_most(question.blank.room[axis]));
        }
        if question.aim == Aim::Reach {
            self.system.require(part.high[X].before(self.reach));
        }
        while row.stage.number <= last {
            let axis = row.stage.axis;
            let span = (row.stage.number + 1 >= last).then_some([part.low[axis], part.high[axis]]);
            row = self.add_strip(row, Set::of(item, 1), span, question, context);
        }
        if let Some(strip) = self.strips.last_mut() {
            strip.item = Some(item);
        }
        self.note_edges(part, question, context);
    }

    /// The largest that `row` can be, as far as its parts can use it.
    fn room(&self, row: &Row, question: &Question, context: &Context) -> Size {
        let mut far = question.blank.room;
        let axis = self.reach_axis(question);
        far[axis] = far[axis].min(self.system.most(self.reach));
        let high = |axis: usize| self.system.most(row.frame.high[axis]).min(far[axis] + context.overhang);
        [X, Y].map(|axis| high(axis) - self.system.least(row.frame.low[axis]))
    }

    /// Gives each open row the size that its parts need. False if one cannot have it.
    fn make_room(&mut self, question: &Question, context: &mut Context, meter: &mut Meter) -> Result<bool, Halt> {
        let mut is_settled = false;
        while !is_settled {
            if !self.system.solve(meter) {
                return Ok(false);
            }
            is_settled = true;
            for index in 0..self.open.len() {
                let row = self.open[index];
                let room = self.room(&row, question, context);
                let front = context.sizes.row(row.stage, row.set, meter)?;
                meter.charge(2 * LOOK_UP_WORK);
                for axis in [X, Y] {
                    let Some(least) = front.least(axis, room) else { return Ok(false) };
                    if least > row.needs[axis] {
                        self.system.require(row.frame.low[axis].plus(least).before(row.frame.high[axis]));
                        self.open[index].needs[axis] = least;
                        is_settled = false;
                    }
                }
            }
        }
        Ok(true)
    }

    /// A row that has all the copies left of an item must cover those that are pinned.
    fn cover_pins(&mut self, question: &Question) {
        let waiting =
            question.groups.iter().zip(&self.placings).filter(|(group, placing)| group.pinned && placing.members == 0);
        for pin in waiting.map(|(group, _)| group.members[0]) {
            let mut holders = self.open.iter().filter(|row| row.set.copies(pin.item) > 0);
            if let Some(row) = holders.next().filter(|_| holders.next().is_none()) {
                for axis in [X, Y] {
                    self.system.require(row.frame.low[axis].at_most(pin.rect.low[axis]));
                    self.system.require(row.frame.high[axis].at_least(pin.rect.high[axis]));
                }
            }
        }
    }

    /// Whether all the parts of `row`, which are several, may go into one strip.
    fn may_only_trim(row: &Row, question: &Question, context: &Context) -> bool {
        let rules = context.rules;
        let stage = row.stage.number;
        let has_price = question.cut_price > 0.0;
        if stage == 1 {
            // Otherwise the tree that starts on the other axis is at least as good.
            let stages_differ = !rules.stage_limits.is_empty() || matches!(question.aim, Aim::Remnant(_));
            return rules.first_axes.len() == 1 || stages_differ || has_price || context.literal > 0;
        }
        let is_tried = stage <= context.literal + 1 + u32::from(has_price) || has_price && !row.is_alone;
        is_tried && rules.strip_limits(stage).most_cuts > 0
    }

    /// The choices for the next strip of `row`, those first that leave the most room.
    fn next_strips(
        &self,
        row: &Row,
        question: &Question,
        context: &mut Context,
        meter: &mut Meter,
    ) -> Result<Vec<Branch<Decision>>, Halt> {
        let axis = row.stage.axis;
        let room = self.room(row, question, context);
        let mut choices = Vec::new();
        for set in row.set.subsets().filter(|set| !set.is_empty()) {
            meter.charge(2 * LOOK_UP_WORK);
            let rest = row.set - set;
            let only_trims = rest.is_empty() && row.latest_end.is_none() && set.len() > 1;
            let allowed = question.parts.in_order(set, rest)
                && (set.len() == 1 || context.rules.has_stage(row.stage.number + 1, 2))
                && (!only_trims || Self::may_only_trim(row, question, context));
            if !allowed {
                continue;
            }
            let Some(own) = context.sizes.strip(row.stage, set, meter)?.least(axis, room) else { continue };
            let of_rest =
                if rest.is_empty() { Some(0) } else { context.sizes.row(row.stage, rest, meter)?.least(axis, room) };
            if let Some(total) = of_rest.map(|of_rest| own + of_rest).filter(|&total| total <= room[axis]) {
                choices.push((only_trims, total, set));
            }
        }
        choices.sort_by_key(|&(only_trims, total, _)| (only_trims, total));
        let mut decisions = Vec::with_capacity(choices.len());
        for (_, _, set) in choices {
            match set.first().filter(|_| set.len() == 1) {
                Some(item) => self.add_copies(row, item, question, context, &mut decisions),
                None => decisions.push(Branch::Decide(Decision::Strip(set))),
            }
        }
        Ok(decisions)
    }

    /// Adds each way in which a copy of `item` can be the next strip of `row`.
    fn add_copies(
        &self,
        row: &Row,
        item: usize,
        question: &Question,
        context: &Context,
        decisions: &mut Vec<Branch<Decision>>,
    ) {
        let stage = Self::freeing_stage(row.stage.number, context);
        let axis = (row.stage.axis + (stage - row.stage.number) as usize) % 2;
        for (index, (group, placing)) in question.groups.iter().zip(&self.placings).enumerate() {
            let Some(member) = group.members.iter().position(|member| member.item == item) else { continue };
            // Equal groups are begun in their order.
            let waits = index > 0 && self.placings[index - 1].members == 0 && question.groups[index - 1] == *group;
            if waits || placing.members >> member & 1 == 1 {
                continue;
            }
            for is_turned in group.turnings().filter(|&way| placing.is_turned.is_none_or(|chosen| chosen == way)) {
                if context.rules.admits_part(&Region {
                    rect: group.member(member, is_turned).rect,
                    stage,
                    axis,
                    parts: 1,
                }) {
                    decisions.push(Branch::Decide(Decision::Part { group: index, member, is_turned }));
                }
            }
        }
    }

    /// Passes the whole tree to the gate. False if that refuses it, or finds it dearer than `cost`.
    fn realise(&self, cost: f64, question: &Question, context: &Context, tally: &mut Tally) -> bool {
        tally.best.offer(question, Layout::Sawn(self.cut_tree(context.rules)));
        !tally.best.is_beaten_by(cost)
    }
}

impl Node for Tree {
    type Decision = Decision;
    type Context<'a> = Context<'a>;

    fn system(&mut self) -> &mut System {
        &mut self.system
    }

    fn decide(&mut self, decision: &Decision, question: &Question, context: &Context) {
        match *decision {
            Decision::Pay(gap) => return self.pay(gap),
            Decision::Fill(strip) => return self.fill(strip),
            Decision::Strip(set) => {
                let inner = self.open.pop().map(|row| self.add_strip(row, set, None, question, context));
                self.open.extend(inner);
            }
            Decision::Part { group, member, is_turned } => {
                let placing = &mut self.placings[group];
                placing.is_turned = Some(is_turned);
                placing.members |= 1 << member;
                let piece = question.groups[group].member(member, is_turned);
                let part = Frame::of(placing.corner, piece.rect);
                if let Some(row) = self.open.pop() {
                    self.add_part(row, piece.item, part, question, context);
                }
            }
        }
        self.cover_pins(question);
        self.close_rows();
    }

    fn branch(
        &mut self,
        question: &Question,
        context: &mut Context,
        tally: &mut Tally,
        meter: &mut Meter,
    ) -> Result<Vec<Branch<Decision>>, Halt> {
        meter.charge(200 + 15 * self.strips.len() + 10 * (self.gaps.len() + self.blades.len()));
        let axis = self.reach_axis(question);
        let cost_of_cuts = question.cut_price * (context.parts - 1 + self.paid_gaps()) as f64;
        let limit = question.reach_limit(axis, cost_of_cuts, context.spare, tally.best);
        self.system.require(self.reach.at_most(limit));
        if limit == 0 || self.has_too_many_cuts(context) || !self.make_room(question, context, meter)? {
            return Ok(Vec::new());
        }
        meter.charge(question.blank.defects().len() * (context.parts + self.blades.len()));
        if let Some(branches) = self.binding_violation(question, context) {
            return Ok(branches);
        }
        if let Some(row) = self.open.last() {
            return self.next_strips(row, question, context, meter);
        }
        meter.charge(GATE_WORK * self.strips.len());
        let cost = cost_of_cuts + question.cost_of_reach(axis, self.system.least(self.reach), context.spare);
        if self.realise(cost, question, context, tally) {
            return Ok(Vec::new());
        }
        *tally.open = tally.open.min(cost);
        Ok(self.other_violation(question, context).unwrap_or_default())
    }
}
