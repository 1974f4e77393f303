//! Strips: stacks of about one height side by side, which the second stage parts.

use super::knapsack::{Effort, Knapsack, Room};
use super::stacks::{Stack, Stacks};
use super::supply::Supply;
use crate::geometry::Len;
use crate::solve::core::random::{Random, mix};
use crate::solve::runtime::control::{Halt, Meter};

const EFFORT: Effort = Effort { entries: 24, rivals: 3, nodes: 1_000 };
/// The stacks for a strip are chosen among so many of the tallest that fit.
const CANDIDATES: usize = 120;
/// Their areas are blurred by this share, so that one height gives different strips.
const NOISE: f32 = 0.015;

#[derive(Clone)]
pub(super) struct Strip {
    pub height: Len,
    pub value: f32,
    pub stacks: Vec<Stack>,
    /// Those of all its stacks.
    pub items: Vec<u32>,
    /// Equal for strips of the same height and copies.
    pub key: u64,
}

/// The strip that is asked for.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub length: Len,
    pub most_height: Len,
    /// It must hold this one, whose copies are in the supply.
    pub seed: Option<Stack>,
    /// It must be worth more.
    pub floor: f32,
}

/// What building strips needs, besides the stacks.
pub(super) struct Bench {
    pub supply: Supply,
    pub knapsack: Knapsack,
    pub random: Random,
    /// The value of a unit of area.
    pub area_value: f32,
    /// The loss of each candidate, and its place among the stacks.
    candidates: Vec<(f32, usize)>,
}

impl Bench {
    pub fn new(supply: Supply, area_value: f32, random: Random) -> Self {
        Self { supply, knapsack: Knapsack::default(), random, area_value, candidates: Vec::new() }
    }

    pub fn strip(&mut self, stacks: &Stacks, wish: Wish, meter: &mut Meter) -> Result<Option<Strip>, Halt> {
        let limits = &stacks.limits;
        let lowest = limits.of(1).smallest[stacks.across];
        let fitting = stacks.all.partition_point(|stack| stack.height <= wish.most_height.min(limits.of(1).widest));
        let mut chosen = Vec::from_iter(wish.seed);
        let seed_items = wish.seed.as_ref().map_or(&[][..], Stack::items);
        if wish.most_height < lowest || !self.supply.take(seed_items) {
            return Ok(None);
        }
        let room = Room {
            size: wish.length - wish.seed.map_or(0, |seed| seed.length),
            most_entries: limits.of(2).most_strips as usize - chosen.len(),
            slivers: limits.slivers(),
        };
        let mut work = self.rank(stacks, fitting, room.size, wish.seed);
        self.knapsack.begin(room, EFFORT, &self.supply);
        for &(_, at) in &self.candidates {
            let stack = &stacks.all[at];
            self.knapsack.offer(at, stack.length, stack.value, stack.items(), &mut self.supply);
            if self.knapsack.is_full() {
                break;
            }
        }
        let floor = wish.floor - wish.seed.map_or(0.0, |seed| seed.value);
        work += self.knapsack.solve(floor.max(0.0), &mut self.supply);
        self.supply.give_back(seed_items);
        meter.spend(600 + work)?;
        chosen.extend(self.knapsack.chosen().map(|at| stacks.all[at]));
        let strip = Strip::of(chosen, lowest);
        let free = wish.length - strip.length();
        let all_stand = strip.stacks.iter().all(|stack| stacks.may_stand(stack.height, strip.height));
        Ok((strip.value > wish.floor && all_stand && !limits.is_sliver(free)).then_some(strip))
    }

    /// Lists the tallest of the first so many stacks that are `fitting`, by what they lose. Returns the work done.
    fn rank(&mut self, stacks: &Stacks, fitting: usize, length: Len, seed: Option<Stack>) -> usize {
        self.candidates.clear();
        let mut height = seed.map(|seed| seed.height);
        let mut seen = 0;
        for (at, stack) in stacks.all[..fitting].iter().enumerate().rev() {
            seen += 1;
            if stack.length > length || !stack.may_be_in(&self.supply) {
                continue;
            }
            let height = *height.get_or_insert(stack.height);
            if stacks.may_stand(stack.height, height) {
                let blur = 1.0 + NOISE * self.random.fraction() as f32;
                self.candidates.push((stack.length as f32 * self.area_value * height as f32 * blur - stack.value, at));
                if self.candidates.len() == CANDIDATES {
                    break;
                }
            }
        }
        let by_loss = |a: &(f32, usize), b: &(f32, usize)| a.0.total_cmp(&b.0);
        // The knapsack is mostly full before it has seen these.
        let sorted = self.candidates.len().min(2 * EFFORT.entries);
        if sorted < self.candidates.len() {
            self.candidates.select_nth_unstable_by(sorted, by_loss);
        }
        self.candidates[..sorted].sort_unstable_by(by_loss);
        4 * seen + 16 * self.candidates.len()
    }
}

impl Strip {
    pub fn empty(height: Len) -> Self {
        Self::of(Vec::new(), height)
    }

    pub fn length(&self) -> Len {
        self.stacks.iter().map(|stack| stack.length).sum()
    }

    /// Goes on with the stacks of a `segment` that is no higher.
    pub fn append(&mut self, segment: Self) {
        self.value += segment.value;
        self.stacks.extend(segment.stacks);
        self.items.extend(segment.items);
    }

    /// The tallest stack comes first, so that the leftovers lie together.
    fn of(mut stacks: Vec<Stack>, lowest: Len) -> Self {
        stacks.sort_by_key(|stack| -stack.height);
        let height = stacks.first().map_or(0, |stack| stack.height).max(lowest);
        let items: Vec<u32> = stacks.iter().flat_map(Stack::items).copied().collect();
        let key = items.iter().map(|&item| mix(u64::from(item) + 1)).fold(height as u64, u64::wrapping_add);
        Self { height, value: stacks.iter().map(|stack| stack.value).sum(), stacks, items, key }
    }
}
