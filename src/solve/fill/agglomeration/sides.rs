//! The sides of a state's blocks and holes, by length: who can be joined, and what the state costs.
//!
//! The cost is a description length. Each length that occurs has a weight, and each further side of that length adds
//! only a fraction of it. A long side weighs more, since it is less likely to agree with another by chance.

use super::moves::{Block, CLOSED, Member};
use crate::geometry::{Len, Size, X, Y, area};
use crate::solve::core::random::Random;
use crate::solve::fill::Puzzle;

/// Lengths are hashed to so many bits. Two that share a slot only blur the cost.
const SLOT_BITS: u32 = 13;
/// Fibonacci hashing, under which small whole numbers do not collide.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
/// However short a side is, it weighs this much.
const LEAST_WEIGHT: f32 = 0.2;
/// The end of a list.
const NONE: u16 = u16::MAX;

/// Drawn for each beam, from ranges within which generated puzzles showed no best value.
pub(super) struct Parameters {
    pub salt: u64,
    /// Added to a state's rank at most.
    pub noise: f32,
    pub pinwheels: bool,
    /// What the whole slack of the puzzle costs when it is wasted, for each unit of area.
    pub waste_price: f32,
    /// What each further side of one length adds, as a share of its weight.
    repeat: f32,
    /// What a side's weight gains when its length doubles.
    slope: f32,
    /// The weights of single lengths differ at random by up to this share.
    jitter: f32,
    /// What a hole's cost gains when its area doubles.
    hole_slope: f32,
    typical_octave: f32,
    /// Zero if lengths along x and along y can meet, since some piece turns.
    axis_offset: u64,
}

impl Parameters {
    pub fn draw(puzzle: &Puzzle, random: &mut Random) -> Self {
        let pinwheels = puzzle.free_cuts && random.chance(0.5);
        // The sides of a pinwheel differ, so repeats say little. The true ones stand out by their size alone.
        let repeat = if pinwheels { random.between(0.4, 1.0) } else { random.between(0.05, 0.5) };
        let jitter = random.between(0.1, 0.5) * if pinwheels { 0.25 } else { 1.0 };
        Self {
            salt: random.bits(),
            noise: random.between(0.03, 0.3) as f32,
            pinwheels,
            waste_price: (random.between(0.5, 4.0) / puzzle.slack().max(1.0)) as f32,
            repeat: repeat as f32,
            slope: random.between(0.05, 0.3) as f32,
            jitter: jitter as f32,
            hole_slope: random.between(0.1, 1.0) as f32,
            typical_octave: octave(puzzle.tiles.typical_side() as f32),
            axis_offset: if puzzle.tiles.tiles.iter().any(|tile| tile.turns) { 0 } else { 1 << (SLOT_BITS - 2) },
        }
    }

    #[inline]
    fn side(&self, length: Len, axis: usize) -> Side {
        let hash = (length as u64 + axis as u64 * self.axis_offset).wrapping_mul(GOLDEN);
        let draw = f32::from(((hash ^ self.salt).wrapping_mul(GOLDEN) >> 56) as u8) / 256.0;
        let weight = (1.0 + self.slope * (octave(length as f32) - self.typical_octave)).max(LEAST_WEIGHT);
        Side { slot: (hash >> (64 - SLOT_BITS)) as usize, weight: weight * (1.0 + self.jitter * (draw - 0.5)) }
    }

    /// Of both sides of this `size`.
    pub fn weight_of(&self, size: Size) -> f32 {
        self.side(size[X], X).weight + self.side(size[Y], Y).weight
    }

    /// What a `hole` costs besides its sides. Small holes and closed ones leave less to go wrong.
    pub fn hole_cost(&self, hole: Size) -> f32 {
        self.hole_slope * (octave(area(hole) as f32) - 2.0 * self.typical_octave + 4.0).max(0.0)
    }
}

/// The logarithm to the base two, within a tenth: the bits of a float are linear between its powers.
#[inline]
fn octave(value: f32) -> f32 {
    value.to_bits() as i32 as f32 / (1 << 23) as f32 - 127.0
}

#[derive(Clone, Copy)]
struct Side {
    slot: usize,
    weight: f32,
}

#[derive(Clone, Copy)]
struct Slot {
    sides: u16,
    /// The first side of a block in it, as twice the block's index plus the axis.
    first: u16,
}

const EMPTY: Slot = Slot { sides: 0, first: NONE };

pub(super) struct Sides<'a> {
    parameters: &'a Parameters,
    slots: Vec<Slot>,
    /// Those of the blocks, and then those of the holes.
    sides: Vec<Side>,
    /// For each side of a block, the next in its slot.
    next: Vec<u16>,
}

impl<'a> Sides<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        Self { parameters, slots: vec![EMPTY; 1 << SLOT_BITS], sides: Vec::new(), next: Vec::new() }
    }

    /// Turns to another state, and returns its cost.
    pub fn load(&mut self, holes: &[Size], blocks: &[Block]) -> f32 {
        self.sides.drain(..).for_each(|side| self.slots[side.slot] = EMPTY);
        self.next.clear();
        let mut cost = 0.0;
        for (index, block) in blocks.iter().enumerate() {
            // A third copy can make no move that the first two cannot.
            let is_listed = index < 2 || blocks[index - 2] != *block;
            for axis in [X, Y] {
                let side = self.parameters.side(block.size[axis], axis);
                cost += self.add(side);
                let first = &mut self.slots[side.slot].first;
                self.next.push(if is_listed { std::mem::replace(first, (2 * index + axis) as u16) } else { NONE });
            }
        }
        for &hole in holes.iter().filter(|&&hole| hole != CLOSED) {
            cost += self.parameters.hole_cost(hole);
            cost += self.add(self.parameters.side(hole[X], X));
            cost += self.add(self.parameters.side(hole[Y], Y));
        }
        cost
    }

    #[inline]
    fn add(&mut self, side: Side) -> f32 {
        let cost = self.cost(side, 0);
        self.slots[side.slot].sides += 1;
        self.sides.push(side);
        cost
    }

    /// Of one more such `side`, once so many in its slot are `gone`.
    #[inline]
    fn cost(&self, side: Side, gone: u16) -> f32 {
        side.weight * if self.slots[side.slot].sides > gone { self.parameters.repeat } else { 1.0 }
    }

    /// What one more side of this `length` would cost.
    #[inline]
    pub fn price(&self, length: Len, axis: usize) -> f32 {
        self.cost(self.parameters.side(length, axis), 0)
    }

    /// What the state would cost less without one side of this `length`.
    pub fn saving(&self, length: Len, axis: usize) -> f32 {
        self.cost(self.parameters.side(length, axis), 1)
    }

    #[inline]
    fn side_of(&self, member: Member, axis: usize) -> Side {
        self.sides[2 * usize::from(member.index) + (axis ^ usize::from(member.is_turned))]
    }

    /// The same for the side of a `member` along `axis`.
    #[inline]
    pub fn saving_of(&self, member: Member, axis: usize) -> f32 {
        self.cost(self.side_of(member, axis), 1)
    }

    /// The same for the sides of two `members`, which may be equal.
    #[inline]
    pub fn saving_of_both(&self, members: [Member; 2], axis: usize) -> f32 {
        let [first, second] = members.map(|member| self.side_of(member, axis));
        self.cost(first, 1) + self.cost(second, 1 + u16::from(first.slot == second.slot))
    }

    /// The sides in the list that begins at `entry`, each as the index of its block and its axis.
    #[inline]
    fn list(&self, entry: u16) -> impl Iterator<Item = (usize, usize)> {
        let listed = |entry: u16| (entry != NONE).then_some(usize::from(entry));
        std::iter::successors(listed(entry), move |&entry| listed(self.next[entry])).map(|entry| (entry / 2, entry % 2))
    }

    /// The sides before that of the block `index` along `axis` that may be as long.
    #[inline]
    pub fn earlier_like(&self, index: usize, axis: usize) -> impl Iterator<Item = (usize, usize)> {
        self.list(self.next[2 * index + axis])
    }

    /// The `blocks` that can lie with this `length` along `axis`.
    #[inline]
    pub fn with_side(&self, blocks: &[Block], length: Len, axis: usize) -> impl Iterator<Item = Member> {
        let first = if length > 0 { self.slots[self.parameters.side(length, axis).slot].first } else { NONE };
        let lies_so = move |&(index, side): &(usize, usize)| {
            blocks[index].size[side] == length && (side == axis || blocks[index].turns)
        };
        self.list(first).filter(lies_so).map(move |(index, side)| Member::new(index, side != axis))
    }
}
