//! Guillotine cuts on a small grid: a programme over each piece, its stage, its parts and the cuts that it has left.
//!
//! A piece is a part, is waste, or is cut anywhere into two, with its parts shared out in any way. The rule book judges
//! each cut and each finished piece. That is the definition of a layout, so nothing is missed: overhanging blades, slivers
//! that are ground away, and every order of parallel cuts are among the choices. The blocks of matches are first put in
//! every place, and their members then stay there like pins. A choice is skipped only if [`Sizes`] or the area shows
//! that it cannot fit, or cannot be cheaper.

use super::Grid;
use crate::geometry::{Len, Rect, Size, X, Y, exact_area, fits_within};
use crate::solve::core::instance::Piece;
use crate::solve::cut::{CutTree, Layout, Region, SawRules, Span};
use crate::solve::order::exhaustive::question::{
    Aim, Best, Group, Question, hairs_matter, is_less, last_evadable_stage, least_cuts, most_offcut_area,
};
use crate::solve::order::exhaustive::set::{Memo, Set, most_entries};
use crate::solve::order::exhaustive::sizes::{Sizes, Stage};
use crate::solve::runtime::control::{Halt, Meter};

const STATE_WORK: usize = 300;
const CUT_WORK: usize = 150;
/// In a key: the piece could lie anywhere, or be in any stage.
const ANY: u8 = u8::MAX;

#[derive(Clone, Copy)]
struct State {
    region: Region,
    /// Its parts that may lie anywhere in it.
    loose: Set,
    /// How many more cuts of its stage may count.
    cuts_left: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    loose: Set,
    /// The corner, the size, the stage, the axis and the cuts left, a byte each.
    piece: u64,
}

#[derive(Clone, Copy)]
struct Cut {
    axis: usize,
    /// From the near edge. An idle cut has none.
    offset: Len,
    loose_below: Set,
    cuts_below: u32,
}

#[derive(Clone, Copy)]
struct Solved {
    cost: f64,
    /// `None` for a finished piece.
    cut: Option<Cut>,
}

pub(in crate::solve::order::exhaustive) struct Regions {
    grid: Grid,
    rules: SawRules,
    /// Up to this stage a piece may take a cut that removes nothing, and only opens the next stage.
    idle_until: u32,
    /// The pins, and then the members of the blocks.
    fixed: Vec<Piece>,
    pins: usize,
    blocks: Vec<Group>,
    /// For each block, the number of its present place and turning; `None` once all have been tried.
    places: Option<Vec<usize>>,
    /// How far parts may reach.
    room: Size,
    /// For the pieces without members of blocks, and for those with.
    memos: [Memo<Key, Solved>; 2],
    /// The least cost on the grid so far.
    least: f64,
    is_out_of_memory: bool,
}

/// What a step of the programme works with.
struct Tools<'a, 'q, 'm> {
    question: &'a Question<'q>,
    sizes: &'a mut Sizes,
    meter: &'a mut Meter<'m>,
    most_states: usize,
}

impl Regions {
    /// Where hairs matter, it gives a bound only with `idle_cuts`, and is sure of a layout only without.
    pub fn new(mut grid: Grid, idle_cuts: bool) -> Option<Self> {
        let rules = grid.saw.clone()?;
        grid.is_bound &= idle_cuts || !hairs_matter(&rules);
        let fixed = grid.pins();
        let blocks: Vec<Group> = grid.groups.iter().filter(|group| group.members.len() > 1).cloned().collect();
        Some(Self {
            idle_until: if idle_cuts && hairs_matter(&rules) { last_evadable_stage(&rules) } else { 0 },
            rules,
            pins: fixed.len(),
            fixed,
            places: Some(vec![0; blocks.len()]),
            blocks,
            room: grid.blank.room,
            memos: Default::default(),
            least: f64::INFINITY,
            is_out_of_memory: false,
            grid,
        })
    }

    /// Returns a cost that no layout beats. After a halt it goes on from what it remembers.
    pub fn run(
        &mut self,
        question: &Question,
        sizes: &mut Sizes,
        best: &mut Best,
        meter: &mut Meter,
    ) -> Result<f64, Halt> {
        let most_states = most_entries::<Key, Solved>(meter.memory() / 4);
        let mut tools = Tools { question, sizes, meter, most_states };
        let singles = self.grid.groups.iter().filter(|group| !group.pinned && group.members.len() == 1);
        let loose = singles.fold(Set::EMPTY, |set, group| set + group.set());
        let least_cost = question.least_cost();
        while self.places.is_some() && is_less(least_cost, best.cost.min(self.least)) {
            let to_beat = best.cost.min(self.least);
            if question.aim == Aim::Reach && to_beat.is_finite() {
                self.shorten((to_beat as Len - 1) / self.grid.pitch);
            }
            let misplaced = self.place_blocks();
            for &axis in self.rules.first_axes.iter().filter(|_| misplaced.is_none()) {
                let region = self.grid.blank.region(axis, loose.len() + self.fixed.len());
                let sheet = State { region, loose, cuts_left: self.rules.strip_limits(1).most_cuts };
                let cost = match self.solve(sheet, &mut tools) {
                    Err(Halt) if self.is_out_of_memory => return Ok(f64::NEG_INFINITY),
                    solved => solved?,
                };
                if cost.is_finite() {
                    self.offer(sheet, cost, question, best);
                }
            }
            // The same places may allow a still shorter reach.
            if question.aim != Aim::Reach || self.least >= to_beat {
                self.next_places(misplaced.unwrap_or(self.blocks.len().saturating_sub(1)));
            }
            tools.meter.spend(STATE_WORK)?;
        }
        Ok(self.grid.bound(self.least.min(best.cost)))
    }

    fn offer(&mut self, sheet: State, cost: f64, question: &Question, best: &mut Best) {
        let mut tree = CutTree::new(sheet.region.axis);
        let has_idle_cuts = self.write(sheet, question, &mut tree);
        let layout = self.grid.in_units(Layout::Sawn(tree));
        let reach = layout.pieces().iter().map(|piece| piece.rect.high[X]).fold(0, Len::max);
        let cost = if question.aim == Aim::Reach { reach as f64 } else { cost };
        self.least = self.least.min(cost);
        if !has_idle_cuts && best.is_beaten_by(cost) {
            best.offer(question, layout);
        }
    }

    fn shorten(&mut self, reach: Len) {
        if reach < self.room[X] {
            self.room[X] = reach;
            self.memos = Default::default();
        }
    }

    /// Puts the blocks in their present places, and returns the first that may not lie there.
    fn place_blocks(&mut self) -> Option<usize> {
        self.fixed.truncate(self.pins);
        let places = self.places.as_ref()?;
        for (index, (block, &place)) in self.blocks.iter().zip(places).enumerate() {
            let [length, width] = self.grid.blank.room.map(|side| side as usize);
            let corner = [place / width % length, place % width].map(|cell| cell as Len);
            let is_repeat = index > 0 && self.blocks[index - 1] == *block && place < places[index - 1];
            for piece in block.pieces_at(corner, place >= length * width) {
                if is_repeat
                    || !self.takes(&piece.rect)
                    || self.fixed.iter().any(|other| other.rect.overlaps(&piece.rect))
                {
                    return Some(index);
                }
                self.fixed.push(piece);
            }
        }
        None
    }

    /// Moves the block at `index` on, like a digit of a counter.
    fn next_places(&mut self, index: usize) {
        self.memos[1].clear();
        let cells = exact_area(self.grid.blank.room) as usize;
        let Some(mut places) = self.places.take() else { return };
        let can_move = |index: &usize| places[*index] + 1 < cells * self.blocks[*index].turnings().count();
        if let Some(moved) = (0..places.len().min(index + 1)).rev().find(can_move) {
            places[moved] += 1;
            places[moved + 1..].fill(0);
            self.places = Some(places);
        }
    }

    fn takes(&self, rect: &Rect) -> bool {
        fits_within(rect.high, self.room) && self.grid.blank.takes(rect)
    }

    fn fixed_in(&self, rect: Rect) -> impl Iterator<Item = &Piece> {
        self.fixed.iter().filter(move |piece| piece.rect.overlaps(&rect))
    }

    fn parts_in(&self, rect: Rect, loose: Set) -> Set {
        self.fixed_in(rect).fold(loose, |set, piece| set + Set::of(piece.item, 1))
    }

    fn may_be_remnant(&self, region: &Region, question: &Question) -> bool {
        matches!(question.aim, Aim::Remnant(_)) && region.stage == 1 && region.rect.high == self.grid.blank.size
    }

    /// Which memo `state` belongs in, and its key there. The key leaves out what cannot affect the cost.
    fn key(&self, state: &State, question: &Question) -> (usize, Key) {
        let State { region, loose, cuts_left } = *state;
        let Region { rect, stage, axis, parts } = region;
        let rules = &self.rules;
        let may_be_remnant = self.may_be_remnant(&region, question);
        let under_blade =
            Rect { low: rect.low.map(|low| low - rules.kerf), high: rect.high.map(|high| high + rules.kerf) };
        let lies_anywhere = parts == loose.len()
            && !may_be_remnant
            && (parts == 0 || fits_within(rect.high, self.room))
            && self.grid.blank.is_sound(&under_blade);
        let counts = rules.counts(parts);
        let is_past_limits = stage as usize > rules.stage_limits.len() || parts == 0 && !counts;
        let is_in_any_stage = !may_be_remnant && is_past_limits && (rules.max_stages.is_none() || !counts);
        let corner = if lies_anywhere { [ANY; 2] } else { rect.low.map(|low| low as u8) };
        let size = rect.size().map(|side| side as u8);
        let cuts_left = if counts { cuts_left.min(u32::from(size[axis]) - 1) as u8 } else { 0 };
        let [stage, axis, cuts_left] = if is_in_any_stage { [ANY; 3] } else { [stage as u8, axis as u8, cuts_left] };
        let piece = u64::from_le_bytes([corner[X], corner[Y], size[X], size[Y], stage, axis, cuts_left, 0]);
        let has_members = self.fixed[self.pins..].iter().any(|member| member.rect.overlaps(&rect));
        (usize::from(has_members), Key { loose, piece })
    }

    /// What no way to cut `state` can beat.
    fn least_cost(&self, state: &State, question: &Question) -> f64 {
        let region = &state.region;
        let earns = matches!(question.aim, Aim::Offcuts(_)) || self.may_be_remnant(region, question);
        if !earns && question.cut_price == 0.0 {
            return 0.0;
        }
        let size = region.rect.size();
        let covered = question.parts.area(self.parts_in(region.rect, state.loose));
        let spare = exact_area(size) - (covered as f64 / (self.grid.pitch as f64).powi(2)).round() as i128;
        let flawed = if matches!(question.aim, Aim::Offcuts(_)) { self.largest_defect_in(region.rect) } else { 0 };
        let kept = if earns { most_offcut_area(&self.grid.blank, size, (spare - flawed).max(0)) } else { 0.0 };
        question.cut_price * least_cuts(region.parts, spare) as f64 - self.grid.credit * kept
    }

    /// Its cells, which neither a part nor an offcut covers.
    fn largest_defect_in(&self, rect: Rect) -> i128 {
        let within = |defect: &Rect| {
            [X, Y].map(|axis| (defect.high[axis].min(rect.high[axis]) - defect.low[axis].max(rect.low[axis])).max(0))
        };
        self.grid.blank.defects_in(rect).map(within).map(exact_area).max().unwrap_or(0)
    }

    /// The cost of leaving `state` as it is; infinite if that is not allowed.
    fn cost_uncut(&self, state: &State, question: &Question) -> f64 {
        let region = &state.region;
        let rect = region.rect;
        let blank = &self.grid.blank;
        if region.parts == 0 && self.rules.admits_waste(rect.size()) {
            let is_offcut = matches!(question.aim, Aim::Offcuts(_)) && blank.is_sound(&rect);
            let is_kept = blank.worth_keeping(&rect) && (is_offcut || self.may_be_remnant(region, question));
            return if is_kept { -self.grid.credit * blank.true_area(&rect) } else { 0.0 };
        }
        let is_filled = match state.loose.first() {
            Some(item) => {
                question.parts.0[item].sizes().any(|size| size == rect.size().map(|side| side * self.grid.pitch))
            }
            None => self.fixed_in(rect).any(|piece| piece.rect == rect),
        };
        let is_part = region.parts == 1 && is_filled && self.takes(&rect) && self.rules.admits_part(region);
        if is_part { 0.0 } else { f64::INFINITY }
    }

    fn solve(&mut self, state: State, tools: &mut Tools) -> Result<f64, Halt> {
        let question = tools.question;
        let (memo, key) = self.key(&state, question);
        if let Some(solved) = self.memos[memo].get(&key) {
            return Ok(solved.cost);
        }
        let mut best = Solved { cost: self.cost_uncut(&state, question), cut: None };
        let region = state.region;
        let blank = &self.grid.blank;
        let hides_offcuts = matches!(question.aim, Aim::Offcuts(_))
            && region.parts == 0
            && blank.worth_keeping(&region.rect)
            && !blank.is_sound(&region.rect);
        if best.cost.is_infinite() || hides_offcuts {
            for axis in [region.axis, 1 - region.axis] {
                self.try_cuts(&state, axis, &mut best, tools)?;
            }
            let turns_usefully = region.stage <= self.idle_until;
            if turns_usefully && is_less(self.least_cost(&state, question), best.cost) {
                self.try_idle_cut(&state, &mut best, tools)?;
            }
        }
        self.memos[memo].insert(key, best);
        self.is_out_of_memory = self.memos[0].len() + self.memos[1].len() > tools.most_states;
        if self.is_out_of_memory {
            return Err(Halt);
        }
        tools.meter.spend(STATE_WORK).map(|()| best.cost)
    }

    /// How many cuts that count are left to the pieces of a cut on `axis`; `None` if that cut is one too many.
    fn cuts_after(&self, state: &State, axis: usize) -> Option<u32> {
        let region = &state.region;
        let most = self.rules.strip_limits(region.stage_of_cut(axis)).most_cuts;
        if most == u32::MAX || !self.rules.counts(region.parts) {
            return Some(u32::MAX);
        }
        (if axis == region.axis { state.cuts_left } else { most }).checked_sub(1)
    }

    /// The least size on the axis of `stage` that `loose` needs within `size`, in cells. Waste needs one.
    fn least_size(&self, stage: Stage, loose: Set, size: Size, tools: &mut Tools) -> Result<Option<Len>, Halt> {
        if loose.is_empty() {
            return Ok(Some(1));
        }
        let pitch = self.grid.pitch;
        let front = tools.sizes.row(stage, loose, tools.meter)?;
        Ok(front.least(stage.axis, size.map(|side| side * pitch)).map(|least| least / pitch))
    }

    fn try_cuts(&mut self, state: &State, axis: usize, best: &mut Solved, tools: &mut Tools) -> Result<(), Halt> {
        let question = tools.question;
        let region = state.region;
        let size = region.rect.size();
        let stage = Stage { number: region.stage_of_cut(axis), axis };
        let has_stage = self.rules.has_stage(stage.number, region.parts);
        let Some(cuts_left) = self.cuts_after(state, axis).filter(|_| has_stage) else { return Ok(()) };
        let least_cost = self.least_cost(state, question);
        for loose_below in state.loose.subsets() {
            tools.meter.charge(CUT_WORK);
            let Some(near) = self.least_size(stage, loose_below, size, tools)? else { continue };
            let Some(far) = self.least_size(stage, state.loose - loose_below, size, tools)? else { continue };
            for offset in near..=size[axis] - far {
                // A piece cannot take more cuts than it has lines between its cells.
                let most_below = cuts_left.min(offset as u32 - 1);
                let least_below = cuts_left.saturating_sub((size[axis] - offset - 1) as u32).min(most_below);
                for cuts_below in least_below..=most_below {
                    if !is_less(least_cost, best.cost) {
                        return Ok(());
                    }
                    self.try_cut(state, Cut { axis, offset, loose_below, cuts_below }, best, tools)?;
                }
            }
        }
        Ok(())
    }

    fn try_cut(&mut self, state: &State, cut: Cut, best: &mut Solved, tools: &mut Tools) -> Result<(), Halt> {
        let question = tools.question;
        tools.meter.charge(CUT_WORK);
        let Some([below, above]) = self.halves(state, cut, question) else { return Ok(()) };
        let least_above = self.least_cost(&above, question);
        if !is_less(question.cut_price + self.least_cost(&below, question) + least_above, best.cost) {
            return Ok(());
        }
        let cost_below = question.cut_price + self.solve(below, tools)?;
        if is_less(cost_below + least_above, best.cost) {
            let cost = cost_below + self.solve(above, tools)?;
            if is_less(cost, best.cost) {
                *best = Solved { cost, cut: Some(cut) };
            }
        }
        Ok(())
    }

    fn halves(&self, state: &State, cut: Cut, question: &Question) -> Option<[State; 2]> {
        let Cut { axis, offset, loose_below, cuts_below } = cut;
        let rect = state.region.rect;
        let at = rect.low[axis] + offset;
        let loose_above = state.loose - loose_below;
        let parts_below = self.parts_in(rect.between(axis, rect.low[axis], at), loose_below);
        let parts_above = self.parts_in(rect.between(axis, at, rect.high[axis]), loose_above);
        let crosses_a_part = parts_below.len() + parts_above.len() > state.region.parts;
        if crosses_a_part || !question.parts.in_order(parts_below, parts_above) {
            return None;
        }
        let [below, above] = self.rules.split(&self.grid.blank, state.region, axis, at, parts_below.len())?;
        Some([
            State { region: below, loose: loose_below, cuts_left: cuts_below },
            State { region: above, loose: loose_above, cuts_left: self.cuts_after(state, axis)? - cuts_below },
        ])
    }

    /// The most that `region` may measure on its axis: as much as the sheet, or the strip that it lies in.
    fn widest(&self, region: &Region) -> Len {
        let widest_strip = if region.stage > 2 { self.rules.strip_limits(region.stage - 2).most } else { Len::MAX };
        self.grid.blank.size[region.axis].min(widest_strip)
    }

    /// Whether a cut that is all but idle could pass one edge of `region` without entering a defect that it must miss.
    ///
    /// It may lie just on an edge that could move outwards by a hair, and must lie a hair within any other. Where a defect
    /// blocks the sheet's near edge, no earlier cut has moved that either, so a widest strip from there ends where it does.
    fn has_a_clear_edge(&self, region: &Region) -> bool {
        let Region { rect, axis, parts, .. } = *region;
        let blank = &self.grid.blank;
        let furthest = if parts > 0 && rect.low[axis] == 0 { self.widest(region) } else { blank.size[axis] };
        let is_clear = |at: Len| {
            let low = at - blank.kerf - Len::from(at == furthest);
            let high = at + blank.kerf + Len::from(at == 0);
            blank.is_sound(&rect.between(axis, low, high))
        };
        self.rules.cut_through_defects || is_clear(rect.low[axis]) || is_clear(rect.high[axis])
    }

    fn after_idle_cut(&self, state: &State) -> Option<State> {
        let before = state.region;
        let region = Region { stage: before.stage + 1, axis: 1 - before.axis, ..before };
        let cuts_left = self.cuts_after(state, region.axis)?;
        let ends_well =
            before.parts == 0 || self.rules.strip_limits(before.stage).admit(before.rect.size()[before.axis]);
        (ends_well && self.rules.has_stage(region.stage, region.parts)).then_some(State { region, cuts_left, ..*state })
    }

    /// False if the piece is as wide on its axis as the sheet or its strip may be, and its parts need all of that.
    fn can_spare_a_hair(&self, state: &State, tools: &mut Tools) -> Result<bool, Halt> {
        let Region { rect, stage, axis, parts } = state.region;
        let size = rect.size();
        if parts == 0 || size[axis] < self.widest(&state.region) {
            return Ok(true);
        }
        let pins = || self.fixed[..self.pins].iter().filter(|pin| pin.rect.overlaps(&rect));
        if pins().any(|pin| pin.rect.low[axis] == rect.low[axis])
            && pins().any(|pin| pin.rect.high[axis] == rect.high[axis])
        {
            return Ok(false);
        }
        let least = self.least_size(Stage { number: stage, axis }, self.parts_in(rect, state.loose), size, tools)?;
        Ok(least.is_some_and(|least| least < size[axis]))
    }

    fn try_idle_cut(&mut self, state: &State, best: &mut Solved, tools: &mut Tools) -> Result<(), Halt> {
        let Some(turned) = self.after_idle_cut(state).filter(|_| self.rules.counts(0) || state.region.parts > 0) else {
            return Ok(());
        };
        if !self.has_a_clear_edge(&turned.region) || !self.can_spare_a_hair(&turned, tools)? {
            return Ok(());
        }
        let cost = tools.question.cut_price + self.solve(turned, tools)?;
        if is_less(cost, best.cost) {
            let cut = Cut { axis: turned.region.axis, offset: 0, loose_below: Set::EMPTY, cuts_below: 0 };
            *best = Solved { cost, cut: Some(cut) };
        }
        Ok(())
    }

    /// Adds the strips of the solved `sheet` to `tree`. True if that leaves out idle cuts.
    fn write(&self, sheet: State, question: &Question, tree: &mut CutTree) -> bool {
        let mut has_idle_cuts = false;
        let mut waiting = vec![sheet];
        while let Some(state) = waiting.pop() {
            let Region { rect, stage, axis, .. } = state.region;
            let span = Span { low: rect.low[axis], high: rect.high[axis] };
            let (memo, key) = self.key(&state, question);
            let Some(cut) = self.memos[memo].get(&key).and_then(|solved| solved.cut) else {
                match self.parts_in(rect, state.loose).first() {
                    Some(item) => tree.push_piece(stage, span, Piece { item, rect }),
                    None => tree.push_waste(stage, span),
                }
                continue;
            };
            if cut.axis != axis {
                tree.open_strip(stage, span);
            }
            if cut.offset == 0 {
                has_idle_cuts = true;
                waiting.extend(self.after_idle_cut(&state));
            } else {
                waiting.extend(self.halves(&state, cut, question).into_iter().flatten().rev());
            }
        }
        has_idle_cuts
    }
}
