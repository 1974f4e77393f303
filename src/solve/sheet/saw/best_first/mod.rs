//! The exact search: builds blocks bottom-up, the most promising first (Viswanathan and Bagchi 1993).
//!
//! A block's promise is what it earns plus the most that the tables allow round it. Each block taken from the [`queue`]
//! is paired with its [`partners`], so every layout that is still unknown grows from a queued block, and the best promise
//! in the queue is a bound. Blocks ignore defects. A better layout that lies on one is arranged anew round them, and if
//! that cannot be decided, its value stays in the bound.
//!
//! Most pairs promise too little to be reached soon, and cost more than the blocks. So the search goes in rounds, each
//! from the start, with a queue that drops what it has no room for. An early round yields the [`capped`] tables, and
//! later ones go by those and by the [`leads`].

mod leads;
mod partners;
mod queue;

use std::iter::successors;

use super::around::Around;
use super::blocks::{Block, Blocks, Pair};
use super::gilmore_gomory::{Layer, Tables, capped};
use crate::geometry::{X, Y, area, fits_within};
use crate::solve::core::instance::Instance;
use crate::solve::core::memo::Memo;
use crate::solve::core::random::mix;
use crate::solve::core::tolerance::{PROOF, Sum};
use crate::solve::cut::{CutTree, Stages, TreeBuilder};
use crate::solve::runtime::control::{Halt, Meter};
use leads::Leads;
use partners::{Arrival, Partners};
use queue::{Queue, Queued};

/// A block's value is a chain of fewer additions than there are blocks. With no more than these, it errs by less than
/// the [`PROOF`] by which a cutoff is lowered.
const MOST_BLOCKS: usize = 900_000;
/// Of the queue's room from round to round, up to what [`MOST_BLOCKS`] can use.
const GROWTH: usize = 8;
const MOST_ROOM: usize = 1 << 21;
/// Caps come from the second round or a later one, once the search has had as much work as they cost. The third round
/// takes about this much, and dearer caps would come too late to repay the leads that wait for them.
const MOST_WORK_FOR_CAPS: u64 = 300_000_000;
/// Work for arranging one set of pieces round the defects.
const PATIENCE: u64 = 30_000_000;
/// Ends a chain of blocks with the same copies. Block 0 is a shape, and no chain holds shapes.
const NO_BLOCK: u32 = 0;

/// Is shown each layout worth the cutoff, and answers with the new cutoff.
type Offer<'o> = &'o mut dyn FnMut(CutTree) -> f64;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// Of the queue, in the first round.
    pub first_room: usize,
    /// Leads hasten a proof. But they also drop the rows that promise more than they are worth, among which a round
    /// finds layouts ahead of its bound.
    pub rounds_without_leads: u32,
}

/// What starts afresh with each round.
struct Round {
    queue: Queue,
    /// Of the last pair that was taken from it.
    last_promise: i32,
    /// Blocks before this one have been paired.
    paired: usize,
    partners: Partners,
    /// By the hash of their copies, the last block with them; and for each block, the one before it.
    latest: Memo<u64, u32>,
    earlier: Vec<u32>,
}

impl Round {
    fn new(tables: &Tables, shapes: usize, room: usize) -> Self {
        Self {
            queue: Queue::new(room),
            last_promise: i32::MAX,
            paired: 0,
            partners: Partners::new(tables),
            latest: Memo::default(),
            earlier: vec![NO_BLOCK; shapes],
        }
    }
}

pub(super) struct BestFirst<'a> {
    instance: &'a Instance,
    stages: Stages,
    pub tables: Tables,
    pub capped: Option<[Layer; 2]>,
    /// They leave blocks out that caps would have to know of, so they wait until those are made or ruled out.
    leads: Option<Leads>,
    pub blocks: Blocks,
    round: Round,
    schedule: Schedule,
    finished_rounds: u32,
    /// No layout that earlier rounds have missed promises more.
    ceiling: i64,
    /// Of all slices.
    work: u64,
    used: Vec<u64>,
    viable: Vec<Pair>,
    /// `None` if there will be none.
    work_for_caps: Option<u64>,
    most_bytes: usize,
    most_room: usize,
    around: Around<'a>,
    /// The most valuable layout that lies on a defect and may have an arrangement that does not.
    spoiled: f64,
    cutoff: f64,
    /// The least promise, and the most waste, of a block in a layout worth the cutoff.
    least_earned: i64,
    most_waste: f64,
}

impl<'a> BestFirst<'a> {
    /// Its tables, blocks and queue take about two thirds of `memory` at most.
    pub fn new(instance: &'a Instance, tables: Tables, schedule: Schedule, memory: usize) -> Self {
        debug_assert!(tables.grid.gives_bounds());
        let stages = tables.stages;
        let blocks = Blocks::new(instance, stages, Some(&tables.earnings));
        let most_room = MOST_ROOM.min(memory / 8 / size_of::<Queued>());
        Self {
            instance,
            stages,
            capped: None,
            leads: None,
            round: Round::new(&tables, blocks.shapes, schedule.first_room.min(most_room)),
            schedule,
            finished_rounds: 0,
            ceiling: i64::MAX,
            work: 0,
            used: vec![0; blocks.tally.words()],
            viable: Vec::new(),
            // Capped tables take about as much again while they are made.
            work_for_caps: capped::work_to_surround(instance, &tables)
                .filter(|&work| work < MOST_WORK_FOR_CAPS && 2 * tables.bytes() < memory / 4),
            most_bytes: (memory / 2).saturating_sub(2 * tables.bytes()).max(memory / 4),
            most_room,
            around: Around::new(instance, stages),
            spoiled: f64::NEG_INFINITY,
            cutoff: 0.0,
            least_earned: 0,
            most_waste: 0.0,
            tables,
            blocks,
        }
    }

    /// On all layouts that have not been offered, and are worth the cutoff.
    pub fn bound(&self) -> f64 {
        let Round { queue, last_promise, paired, .. } = &self.round;
        let queued = queue.waiting.peek().map_or(i64::MIN, |queued| queued.promise.into());
        let open = if *paired < self.blocks.list.len() { (*last_promise).into() } else { queued };
        let promise = open.max(queue.dropped).min(self.ceiling);
        let unseen = if promise < 0 { f64::NEG_INFINITY } else { self.tables.value_of(promise) };
        unseen.min(self.tables.bound()).max(self.spoiled)
    }

    pub fn has_work(&self) -> bool {
        let pairs = self.blocks.list.len() - self.blocks.shapes;
        let bytes = pairs * (100 + size_of_val(&self.used[..])) + self.round.partners.bytes();
        let deserves_a_round = self.round.queue.dropped >= self.least_earned && !self.is_last_round();
        pairs < MOST_BLOCKS && bytes < self.most_bytes && (!self.is_round_over() || deserves_a_round)
    }

    /// The most promising blocks that could fill a strip along `axis` that is `width` cells wide.
    pub fn partners(&self, axis: usize, width: usize) -> impl Iterator<Item = usize> {
        self.round.partners.best_of(axis, width)
    }

    /// Builds for about `work`.
    pub fn run(&mut self, cutoff: f64, work: u64, offer: Offer, meter: &mut Meter) -> Result<(), Halt> {
        self.set_cutoff(cutoff);
        self.work += work;
        let end = meter.work() + work;
        while self.has_work() && meter.work() < end {
            if self.is_round_over() {
                self.begin_round(meter)?;
            } else if self.round.paired == self.blocks.list.len() {
                self.take_from_queue();
            }
            // The bound holds only between two blocks, so nothing in between may halt.
            if self.round.paired < self.blocks.list.len() {
                self.pair_next(offer, meter);
            }
            meter.spend(400)?;
        }
        Ok(())
    }

    fn is_round_over(&self) -> bool {
        self.round.paired == self.blocks.list.len() && self.round.queue.waiting.is_empty()
    }

    fn is_last_round(&self) -> bool {
        self.round.queue.room >= self.most_room
    }

    fn begin_round(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let grid = self.tables.grid;
        let dropped = self.round.queue.dropped;
        if self.capped.is_none() && self.finished_rounds > 0 && self.work_for_caps.is_some_and(|work| work <= self.work)
        {
            let known = self.blocks.list.iter().map(|block| (grid.cell(block.size), block.earned));
            self.capped = Some(capped::surround(&self.tables, known, dropped as i32, meter)?);
        }
        self.finished_rounds += 1;
        let waits_for_caps = self.capped.is_none() && self.work_for_caps.is_some();
        if !waits_for_caps && self.finished_rounds >= self.schedule.rounds_without_leads {
            self.leads = Some(Leads::new(self.instance, &self.tables));
        }
        meter.charge(50 * (grid.last[X] + grid.last[Y] + self.blocks.shapes));
        self.ceiling = self.ceiling.min(dropped);
        self.blocks.forget_pairs();
        self.round = Round::new(&self.tables, self.blocks.shapes, self.most_room.min(GROWTH * self.round.queue.room));
        Ok(())
    }

    /// The least promise of a pair that is of use in this round. The last goes on among equals of those dropped: that
    /// proves nothing, but may find layouts.
    fn threshold(&self) -> i64 {
        self.least_earned.max(self.round.queue.dropped + i64::from(!self.is_last_round()))
    }

    fn set_cutoff(&mut self, cutoff: f64) {
        // Even the densest items need this much area to reach the cutoff, and a block's waste is lost for good.
        let mut reached = Sum::default();
        let mut needed = Sum::default();
        let densest_first = self.instance.by_density().into_iter().map(|index| self.instance.items[index]);
        for item in densest_first.filter(|item| item.value > 0.0) {
            let copies = ((cutoff - reached.total()) / item.value).clamp(0.0, item.most.into());
            reached.add(copies * item.value);
            needed.add(copies * item.area());
        }
        self.most_waste = area(self.instance.size) * (1.0 + PROOF) - needed.total();
        self.cutoff = cutoff;
        self.least_earned = self.tables.earned_by(cutoff);
    }

    fn wastes_too_much(&self, block: &Block) -> bool {
        area(block.size) - block.covered > self.most_waste
    }

    /// Makes a block of the best queued pair, unless that turns out to be of no use.
    fn take_from_queue(&mut self) {
        let threshold = self.threshold();
        let best = self.round.queue.waiting.pop().filter(|best| i64::from(best.promise) >= threshold);
        let Some(Queued { pair, promise, tightest, .. }) = best else { return self.round.queue.waiting.clear() };
        debug_assert!(promise <= self.round.last_promise);
        self.round.last_promise = promise;
        if i64::from(tightest) < threshold {
            return;
        }
        let Some(block) = self.blocks.join(pair) else { return };
        self.used.fill(0);
        self.blocks.add_to(pair.first as usize, &mut self.used);
        self.blocks.add_to(pair.second as usize, &mut self.used);
        let latest = self.round.latest.get(&block.key).copied().unwrap_or(NO_BLOCK);
        let dominates = |other: u32| {
            let Block { size, level, .. } = self.blocks.list[other as usize];
            fits_within(size, block.size)
                && (level >= block.level || !self.stages.are_limited())
                && self.blocks.counts(other as usize) == self.used
        };
        let alike = successors(Some(latest), |&other| Some(self.round.earlier[other as usize]));
        if self.wastes_too_much(&block) || alike.take_while(|&other| other != NO_BLOCK).any(dominates) {
            return;
        }
        self.round.earlier.push(latest);
        self.round.latest.insert(block.key, self.blocks.list.len() as u32);
        self.blocks.push(block, &self.used);
    }

    /// Lists the next block, and pairs it with those that are listed.
    fn pair_next(&mut self, offer: Offer, meter: &mut Meter) {
        let index = self.round.paired;
        let block = self.blocks.list[index];
        self.round.paired += 1;
        self.consider(&block, offer, meter);
        self.used.fill(0);
        self.blocks.add_to(index, &mut self.used);
        let arrival = Arrival {
            index: index as u32,
            block: &block,
            promise: self.round.last_promise,
            threshold: self.threshold(),
            capped: self.capped.as_ref(),
            spanning: self.leads.as_ref().map(|leads| leads.spanning),
        };
        self.viable.clear();
        for axis in [X, Y] {
            meter.charge(self.round.partners.add(&self.tables, &arrival, axis, &mut self.viable));
        }
        meter.charge(25 * self.viable.len());
        for at in 0..self.viable.len() {
            let pair = self.viable[at];
            if self.blocks.is_left(pair.second as usize, &self.used) {
                self.queue_pair(pair, offer, meter);
            }
        }
    }

    fn queue_pair(&mut self, pair: Pair, offer: Offer, meter: &mut Meter) {
        meter.charge(30);
        let Some(block) = self.blocks.join(pair).filter(|block| fits_within(block.size, self.instance.size)) else {
            return;
        };
        let cell = self.tables.grid.cell(block.size);
        let promise = block.earned + self.tables.outside(block.level).at(cell);
        let capped = self.capped.as_ref().map_or(promise, |capped| promise.min(block.earned + capped[X].at(cell)));
        let loss = self.leads.as_ref().map_or(0, |leads| leads.loss(&self.blocks, pair, block.size));
        let tightest = capped - loss;
        if i64::from(tightest) < self.threshold() || self.wastes_too_much(&block) {
            return;
        }
        meter.charge(60);
        let level = if self.stages.are_limited() { block.level } else { 0 };
        // Lengths are below 2^52. The same block counts as new if it comes with another loss, which may be smaller.
        let shape = mix(mix(block.size[X] as u64 ^ u64::from(level) << 52).wrapping_add(block.size[Y] as u64));
        if !self.round.queue.is_new(u128::from(block.key) << 64 | u128::from(shape ^ loss as u64)) {
            return;
        }
        self.consider(&block, offer, meter);
        let smallness = (f64::from(u16::MAX) * (1.0 - block.covered / area(self.instance.size))) as u16;
        meter.charge(self.round.queue.push(Queued { promise, smallness, tightest, pair }));
    }

    /// Offers `block` if it is a better layout. If the meter halts that, its value stays in the bound.
    fn consider(&mut self, block: &Block, offer: Offer, meter: &mut Meter) {
        if block.value < self.cutoff || block.value <= self.spoiled {
            return;
        }
        let mut tree = TreeBuilder::default();
        self.blocks.lay_out(block, [0, 0], 1, &mut tree);
        let pieces = tree.pieces();
        let decided = if pieces.iter().all(|piece| self.instance.is_sound(&piece.rect)) {
            Some(Some(tree.finish(self.stages)))
        } else if self.around.can_decide(pieces.len()) {
            meter.within(PATIENCE, |meter| self.around.arrange(pieces, meter)).ok().flatten()
        } else {
            None
        };
        match decided {
            Some(Some(tree)) => {
                let cutoff = offer(tree);
                self.set_cutoff(cutoff);
            }
            Some(None) => {}
            None => self.spoiled = block.value,
        }
    }
}
