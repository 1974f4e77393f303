//! The pairs that wait to become blocks. When they fill their room, the worse half is dropped.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::mem;

use crate::solve::sheet::saw::blocks::Pair;

/// The cache of queued pairs starts small, since most searches are, and grows with the queue.
const FEWEST_RECENT: usize = 1 << 8;

#[derive(Clone, Copy)]
pub(super) struct Queued {
    /// By the tables alone. No pair promises more than its blocks, so the queue yields them in order.
    pub promise: i32,
    /// Among equal promises the smaller comes first, since more can be built from it.
    pub smallness: u16,
    /// Its promise by all that is known.
    pub tightest: i32,
    pub pair: Pair,
}

impl Queued {
    fn rank(&self) -> i64 {
        i64::from(self.promise) << u16::BITS | i64::from(self.smallness)
    }
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.rank() == other.rank()
    }
}

impl Eq for Queued {}

pub(super) struct Queue {
    pub waiting: BinaryHeap<Queued>,
    pub room: usize,
    /// No pair that was dropped had a higher [`Queued::tightest`].
    pub dropped: i64,
    /// Hashes of pairs that were queued lately.
    recent: Vec<u128>,
}

impl Queue {
    pub fn new(room: usize) -> Self {
        Self { waiting: BinaryHeap::new(), room, dropped: i64::MIN, recent: vec![0; FEWEST_RECENT] }
    }

    /// False if a pair with this `hash` came lately.
    #[inline]
    pub fn is_new(&mut self, hash: u128) -> bool {
        let slot = (hash ^ hash >> u64::BITS) as usize & (self.recent.len() - 1);
        mem::replace(&mut self.recent[slot], hash) != hash
    }

    /// Returns the work.
    pub fn push(&mut self, queued: Queued) -> usize {
        self.waiting.push(queued);
        if self.waiting.len() > self.recent.len() && 2 * self.recent.len() < self.room {
            self.recent.extend_from_within(..);
        }
        if self.waiting.len() < self.room {
            return 60;
        }
        let mut all = mem::take(&mut self.waiting).into_vec();
        let middle = all.len() / 2;
        all.select_nth_unstable_by_key(middle, |queued| queued.tightest);
        self.dropped = self.dropped.max(all[middle].tightest.into());
        all.drain(..=middle);
        self.waiting = all.into();
        15 * self.room
    }
}
