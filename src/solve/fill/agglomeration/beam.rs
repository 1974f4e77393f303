//! A beam search over sets of blocks and holes, with one move a level. Each level gets equal work, so the beam widens
//! as the blocks get fewer and a wrong move gets harder to make up for.

use std::ops::Range;

use super::moves::{Block, CLOSED, Member, Move, Outcome};
use super::sides::{Parameters, Sides};
use crate::geometry::{Size, X, Y, area, exact_area, fits_within};
use crate::solve::core::random::mix;
use crate::solve::fill::shortlist::{Child, Shortlist, trace};
use crate::solve::runtime::control::{Halt, Meter};

/// Some children turn out to be dead ends, so this many times the width are shortlisted.
const SPARE: usize = 2;
/// Two levels and the history take less than this for each block and hole of each state, in an eighth of the memory.
const BYTES_A_BLOCK: usize = 160;
/// Among more blocks, nearly all pinwheels close by chance.
const MOST_BLOCKS_FOR_PINWHEELS: usize = 100;
/// Where sizes are coarse, a state has far more pinwheels than a beam can use. No more corners than this are tried.
const MOST_CORNERS: usize = 50_000;
/// Moves that waste area are too many to choose from until the blocks are this few.
const MOST_BLOCKS_FOR_WASTE: usize = 30;
/// Such a move does away with a side that agrees with no other, and must not look better for that.
const COST_OF_A_MISFIT: f32 = 1.5;

/// The moves to the best state of the last level that has any.
pub(super) fn run(
    holes: &[Size],
    blocks: &[Block],
    parameters: &Parameters,
    level_work: f64,
    meter: &mut Meter,
) -> Result<Vec<Move>, Halt> {
    let widest = (meter.memory() / 8 / BYTES_A_BLOCK / (holes.len() + blocks.len())).max(1);
    let mut level = Level::of(holes, blocks, parameters);
    let mut next = Level::default();
    let mut history = Vec::new();
    let mut sides = Sides::new(parameters);
    let mut shortlist = Shortlist::new();
    let mut state_work = 100.0 * blocks.len() as f64;
    loop {
        let width = ((level_work / state_work) as usize).clamp(1, widest);
        let before = meter.work();
        shortlist.reset(SPARE * width);
        for parent in 0..level.states.len() {
            let work = Expansion::new(&level, parent, parameters, &mut sides, &mut shortlist).offer_all();
            meter.spend(work + shortlist.take_work())?;
        }
        state_work = (meter.work() - before) as f64 / level.states.len() as f64;

        next.clear();
        let mut children = Vec::new();
        for child in shortlist.ranked() {
            meter.spend(80 + 6 * (level.states[child.parent as usize].blocks.len() + holes.len()))?;
            if !next.push(&level, child, parameters) {
                continue;
            }
            children.push(child);
            if next.is_solved(children.len() - 1) {
                history.push(vec![child]);
                return Ok(trace(&history, 0));
            }
            if children.len() == width {
                break;
            }
        }
        if children.is_empty() {
            return Ok(trace(&history, 0));
        }
        history.push(children);
        std::mem::swap(&mut level, &mut next);
    }
}

fn block_hash(block: Block, salt: u64) -> u64 {
    mix((block.size[X] as u64).rotate_left(32) ^ (2 * block.size[Y] as u64 + u64::from(block.turns)) ^ salt)
}

fn hole_hash(size: Size, salt: u64) -> u64 {
    block_hash(Block { size, turns: false }, !salt)
}

/// The hash of a state after a `step` from one with this `hash`: the sum over its holes and blocks.
#[inline]
fn hash_after(hash: u64, step: &Move, holes: &[Size], blocks: &[Block], salt: u64) -> u64 {
    let without = |hash: u64, member: &Member| hash.wrapping_sub(block_hash(blocks[usize::from(member.index)], salt));
    step.members().iter().fold(hash, without).wrapping_add(match step.outcome(holes, blocks) {
        Outcome::Block(block) => block_hash(block, salt),
        Outcome::Hole { index, size } => hole_hash(size, salt).wrapping_sub(hole_hash(holes[index], salt)),
    })
}

/// The area that a `step` gives up.
fn waste_of(step: &Move, holes: &[Size], blocks: &[Block]) -> f64 {
    match *step {
        Move::Join { members, axis } => {
            let [first, second] = members.map(|member| member.of(blocks).size);
            let across = usize::from(1 - axis);
            let narrower = if first[across] < second[across] { first } else { second };
            area([narrower[usize::from(axis)], (first[across] - second[across]).abs()])
        }
        Move::Pinwheel(_) => 0.0,
        Move::Place { member, hole, axis } => {
            let size = member.of(blocks).size;
            let across = usize::from(1 - axis);
            area([size[usize::from(axis)], holes[usize::from(hole)][across] - size[across]])
        }
    }
}

fn waste_cost(waste: f64, parameters: &Parameters) -> f32 {
    if waste > 0.0 { COST_OF_A_MISFIT + parameters.waste_price * waste as f32 } else { 0.0 }
}

struct State {
    holes: Range<usize>,
    /// Upright and sorted.
    blocks: Range<usize>,
    /// The area of the holes less that of the blocks.
    slack: f64,
    /// What its moves have cost by wasting area.
    penalty: f32,
    hash: u64,
}

#[derive(Default)]
struct Level {
    states: Vec<State>,
    holes: Vec<Size>,
    blocks: Vec<Block>,
}

impl Level {
    fn of(holes: &[Size], blocks: &[Block], parameters: &Parameters) -> Self {
        let room: i128 = holes.iter().copied().map(exact_area).sum();
        let slack = (room - blocks.iter().map(|block| exact_area(block.size)).sum::<i128>()) as f64;
        let state =
            State { holes: 0..holes.len(), blocks: 0..blocks.len(), slack, penalty: 0.0, hash: mix(parameters.salt) };
        Self { states: vec![state], holes: holes.to_vec(), blocks: blocks.to_vec() }
    }

    fn clear(&mut self) {
        self.states.clear();
        self.holes.clear();
        self.blocks.clear();
    }

    fn contents(&self, state: &State) -> (&[Size], &[Block]) {
        (&self.holes[state.holes.clone()], &self.blocks[state.blocks.clone()])
    }

    fn is_solved(&self, index: usize) -> bool {
        let (holes, blocks) = self.contents(&self.states[index]);
        blocks.is_empty() || holes.iter().all(|&hole| hole == CLOSED)
    }

    /// Adds a `child` of a state of the level `before`, unless it is a dead end.
    fn push(&mut self, before: &Self, child: Child<Move>, parameters: &Parameters) -> bool {
        let parent = &before.states[child.parent as usize];
        let (holes, blocks) = before.contents(parent);
        let first_hole = self.holes.len();
        let first_block = self.blocks.len();
        self.holes.extend_from_slice(holes);
        let mut from = 0;
        let gone = child.step.members().iter().map(|member| usize::from(member.index));
        while let Some(index) = gone.clone().filter(|&index| index >= from).min() {
            self.blocks.extend_from_slice(&blocks[from..index]);
            from = index + 1;
        }
        self.blocks.extend_from_slice(&blocks[from..]);
        match child.step.outcome(holes, blocks) {
            Outcome::Hole { index, size } => self.holes[first_hole + index] = size,
            Outcome::Block(block) => {
                let at = self.blocks[first_block..].partition_point(|other| *other < block);
                self.blocks.insert(first_block + at, block);
            }
        }
        let waste = waste_of(&child.step, holes, blocks);
        let state = State {
            holes: first_hole..self.holes.len(),
            blocks: first_block..self.blocks.len(),
            slack: parent.slack - waste,
            penalty: parent.penalty + waste_cost(waste, parameters),
            hash: hash_after(parent.hash, &child.step, holes, blocks, parameters.salt),
        };
        let is_alive = self.homeless_area(&state) <= (-state.slack).max(0.0);
        if is_alive {
            self.states.push(state);
        } else {
            self.holes.truncate(first_hole);
            self.blocks.truncate(first_block);
        }
        is_alive
    }

    /// Of the blocks that fit no hole.
    fn homeless_area(&self, state: &State) -> f64 {
        let (holes, blocks) = self.contents(state);
        let homeless = blocks.iter().filter(|block| !holes.iter().any(|&hole| block.fits(hole)));
        homeless.map(|block| area(block.size)).sum()
    }
}

/// Offers the children of one state. Their costs are estimates, which ignore some sides that agree within a move.
struct Expansion<'a> {
    parent: u32,
    state: &'a State,
    holes: &'a [Size],
    blocks: &'a [Block],
    /// No hole reaches beyond this.
    largest_hole: Size,
    cost: f32,
    parameters: &'a Parameters,
    sides: &'a Sides<'a>,
    shortlist: &'a mut Shortlist<Move>,
    work: usize,
}

impl<'a> Expansion<'a> {
    fn new(
        level: &'a Level,
        parent: usize,
        parameters: &'a Parameters,
        sides: &'a mut Sides,
        shortlist: &'a mut Shortlist<Move>,
    ) -> Self {
        let state = &level.states[parent];
        let (holes, blocks) = level.contents(state);
        let cost = sides.load(holes, blocks) + state.penalty;
        let largest_hole = [X, Y].map(|axis| holes.iter().map(|hole| hole[axis]).max().unwrap_or(0));
        let work = 100 + 20 * blocks.len() + 60 * holes.len();
        Self { parent: parent as u32, state, holes, blocks, largest_hole, cost, parameters, sides, shortlist, work }
    }

    /// Returns the work.
    fn offer_all(mut self) -> usize {
        self.offer_joins();
        self.offer_placements();
        if self.parameters.pinwheels && self.blocks.len() <= MOST_BLOCKS_FOR_PINWHEELS {
            self.offer_pinwheels();
        }
        if self.state.slack > 0.0 && self.blocks.len() <= MOST_BLOCKS_FOR_WASTE {
            self.offer_misfits();
        }
        self.work
    }

    /// The `step` changes the cost by `change`.
    #[inline]
    fn offer(&mut self, step: Move, change: f32) {
        let cost = self.cost + change;
        if cost >= self.shortlist.threshold {
            return;
        }
        if matches!(step.outcome(self.holes, self.blocks), Outcome::Block(block) if !block.fits(self.largest_hole)) {
            return;
        }
        let hash = hash_after(self.state.hash, &step, self.holes, self.blocks, self.parameters.salt);
        self.shortlist.offer(Child { parent: self.parent, step }, cost, hash, self.parameters.noise);
    }

    fn offer_joins(&mut self) {
        let sides = self.sides;
        for (index, block) in self.blocks.iter().enumerate() {
            for side in [X, Y] {
                for (other_index, other_side) in sides.earlier_like(index, side) {
                    self.work += 12;
                    let other = self.blocks[other_index];
                    let must_turn = side != other_side;
                    let can_meet = other_index != index && (!must_turn || block.turns || other.turns);
                    if !can_meet || other.size[other_side] != block.size[side] {
                        continue;
                    }
                    let across = if other.turns { side } else { other_side };
                    let members = [Member::new(index, side != across), Member::new(other_index, other_side != across)];
                    let axis = 1 - across;
                    let length = block.size[1 - side] + other.size[1 - other_side];
                    let saving = sides.saving_of(members[0], across) + sides.saving_of_both(members, axis);
                    self.offer(Move::Join { members, axis: axis as u8 }, sides.price(length, axis) - saving);
                }
            }
        }
    }

    fn offer_placements(&mut self) {
        let sides = self.sides;
        for (index, hole) in self.holes.iter().enumerate() {
            for axis in [X, Y] {
                for member in sides.with_side(self.blocks, hole[1 - axis], 1 - axis) {
                    self.offer_placement(member, index, axis);
                }
            }
        }
    }

    fn offer_placement(&mut self, member: Member, index: usize, axis: usize) {
        self.work += 10;
        let hole = self.holes[index];
        let block = member.of(self.blocks);
        if !fits_within(block.size, hole) {
            return;
        }
        let step = Move::Place { member, hole: index as u16, axis: axis as u8 };
        let waste = waste_of(&step, self.holes, self.blocks);
        if waste > self.state.slack.max(0.0) {
            return;
        }
        self.work += 30;
        let rest = block.taken_off(hole, axis);
        let mut change = waste_cost(waste, self.parameters);
        change += self.parameters.hole_cost(rest) - self.parameters.hole_cost(hole);
        change -= self.sides.saving_of(member, X) + self.sides.saving_of(member, Y);
        if rest == CLOSED {
            // The block and the hole are as a rule the last two with these sides.
            change -= self.parameters.weight_of(hole);
        } else {
            change += self.sides.price(rest[axis], axis) - self.sides.saving(hole[axis], axis);
        }
        self.offer(step, change);
    }

    /// Round a centre, the first corner fixes one side of each of the others, and the last must agree with it.
    fn offer_pinwheels(&mut self) {
        let sides = self.sides;
        let blocks = self.blocks;
        let size = |member: Member| member.of(blocks).size;
        let mut corners = 0;
        'centres: for centre in Member::all(blocks) {
            let [length, width] = size(centre);
            for near in Member::all(blocks) {
                self.work += 5;
                for above in sides.with_side(blocks, size(near)[X] - length, X) {
                    corners += 1;
                    // Half a turn of the whole exchanges the near corner and the far one.
                    for far in
                        sides.with_side(blocks, size(above)[Y] - width, Y).take_while(|far| far.index > near.index)
                    {
                        corners += 1;
                        for beside in sides.with_side(blocks, size(far)[X] - length, X) {
                            corners += 1;
                            if size(beside)[Y] == size(near)[Y] + width {
                                self.offer_pinwheel([near, beside, far, above, centre]);
                            }
                        }
                    }
                    if corners > MOST_CORNERS {
                        break 'centres;
                    }
                }
            }
        }
        self.work += 12 * corners;
    }

    fn offer_pinwheel(&mut self, members: [Member; 5]) {
        self.work += 50;
        if (1..members.len()).any(|at| members[..at].iter().any(|earlier| earlier.index == members[at].index)) {
            return;
        }
        let size = Block::pinwheel(members.map(|member| member.of(self.blocks))).size;
        let change_along = |axis: usize| {
            let saving: f32 = members.iter().map(|&member| self.sides.saving_of(member, axis)).sum();
            self.sides.price(size[axis], axis) - saving
        };
        self.offer(Move::Pinwheel(members), change_along(X) + change_along(Y));
    }

    /// Joins and placements whose sides differ, as far as the slack allows.
    fn offer_misfits(&mut self) {
        let blocks = self.blocks;
        for narrower in Member::all(blocks) {
            let size = narrower.of(blocks).size;
            for axis in [X, Y] {
                let across = 1 - axis;
                let widest = size[across].saturating_add((self.state.slack / size[axis] as f64) as i64);
                let is_near = |other: Size| other[across] > size[across] && other[across] <= widest;
                self.work += 10 + 4 * blocks.len() + self.holes.len();
                for index in (0..self.holes.len()).filter(|&index| is_near(self.holes[index])) {
                    self.offer_placement(narrower, index, axis);
                }
                for wider in Member::all(blocks).filter(|wider| wider.index != narrower.index) {
                    if is_near(wider.of(blocks).size) {
                        self.offer_misfit_join([narrower, wider], axis);
                    }
                }
            }
        }
    }

    /// The narrower of the `members` comes first.
    fn offer_misfit_join(&mut self, members: [Member; 2], axis: usize) {
        self.work += 25;
        let step = Move::Join { members, axis: axis as u8 };
        let length = members.iter().map(|member| member.of(self.blocks).size[axis]).sum();
        let saving = self.sides.saving_of(members[0], 1 - axis) + self.sides.saving_of_both(members, axis);
        let price =
            self.sides.price(length, axis) + waste_cost(waste_of(&step, self.holes, self.blocks), self.parameters);
        self.offer(step, price - saving);
    }
}
