//! One thread: takes a slice of one order's work, runs that search, and reports to the shared state.

use std::collections::HashMap;
use std::marker::PhantomData;

use super::pack::Packer;
use super::search::{Entry, Findings, Known, Search, Seats};
use super::state::{OrderState, SharedState};
use crate::solve::core::random::Random;
use crate::solve::runtime::control::Meter;
use crate::solve::runtime::portfolio::{self, Feedback, Slice};

/// A thread keeps the paused searches of at most so many orders, and drops those that it has not run for the longest.
const MOST_OPEN: usize = 24;
/// The work of such an order counts by this share, so that it goes on for a while before its searches are dropped.
const STAYING: f64 = 0.5;
/// What the paused searches of one order take, which is mostly two or three LPs.
const PAUSED_BYTES: usize = 4 << 20;

/// The searches that this thread has started for one order, by their place in the table.
struct Paused {
    state: usize,
    searches: HashMap<usize, Box<dyn Search>>,
}

pub(super) struct Task {
    state: usize,
    states: usize,
    slice: Slice<usize>,
    entry: Entry,
    known: Known,
    findings: Findings,
}

pub(super) struct Worker<'a> {
    seat: usize,
    packer: Packer,
    /// The latest last.
    paused: Vec<Paused>,
    /// For so many of them.
    room: usize,
    shared: PhantomData<SharedState<'a>>,
}

impl Worker<'_> {
    pub fn new(seed: u64, seat: usize) -> Self {
        let packer = Packer::new(Random::for_seat(seed, seat));
        Self { seat, packer, paused: Vec::new(), room: MOST_OPEN, shared: PhantomData }
    }

    fn take_from(&self, shared: &mut SharedState, index: usize) -> Option<Task> {
        let states = shared.states.len();
        let OrderState { known, portfolio, seats, shared: patterns, parent, settled, .. } = &mut shared.states[index];
        let only_room_is_left = *settled && parent.is_some();
        let ready = |search: usize| {
            let entry = &shared.table[search];
            let is_seated = match entry.seats {
                Seats::All | Seats::OneAtATime => true,
                Seats::Even => self.seat.is_multiple_of(2),
                Seats::Fixed => seats[search].map_or(self.seat % 2 == 1 || !shared.followed, |seat| seat == self.seat),
            };
            is_seated && (entry.gathers_room || !only_room_is_left) && (entry.is_ready)(known)
        };
        let slice = portfolio.next(ready)?;
        let entry = shared.table[slice.search];
        seats[slice.search] = Some(self.seat);
        let patterns = if entry.takes_patterns { std::mem::take(patterns) } else { Vec::new() };
        let known = Known { patterns, ..known.clone() };
        Some(Task { state: index, states, slice, entry, known, findings: Findings::default() })
    }
}

impl<'a> portfolio::Worker for Worker<'a> {
    type Shared = SharedState<'a>;
    type Task = Task;

    fn is_closed(shared: &SharedState) -> bool {
        shared.closed
    }

    /// From the open order that is furthest behind its share.
    fn take(&mut self, shared: &mut SharedState) -> Option<Task> {
        shared.followed |= self.seat > 0;
        let mut open: Vec<usize> = (0..shared.states.len()).filter(|&at| shared.is_open(&shared.states[at])).collect();
        self.paused.retain(|paused| open.binary_search(&paused.state).is_ok());
        let mut served: Vec<f64> =
            shared.states.iter().map(|state| state.portfolio.work() as f64 / (state.weight * state.boost)).collect();
        if shared.states.len() > self.room {
            self.paused.iter().for_each(|paused| served[paused.state] *= STAYING);
        }
        open.sort_by(|&a, &b| served[a].total_cmp(&served[b]));
        open.into_iter().find_map(|index| self.take_from(shared, index))
    }

    fn run(&mut self, task: &mut Task, meter: &mut Meter) {
        let earlier = self.paused.iter().position(|paused| paused.state == task.state);
        let mut searches = earlier.map_or_else(HashMap::new, |at| self.paused.remove(at).searches);
        self.room = (meter.memory() / PAUSED_BYTES).clamp(1, MOST_OPEN);
        self.paused.drain(..(self.paused.len() + 1).saturating_sub(self.room));
        let search = searches.entry(task.slice.search).or_insert_with(|| (task.entry.start)(&task.known.order));
        // What a halted search has found is in the findings all the same.
        let _ = search.step(&task.known, &mut task.findings, task.slice.work, &mut self.packer, meter);
        meter.charge(5_000 + 60 * task.states);
        self.paused.push(Paused { state: task.state, searches });
    }

    fn report(&mut self, shared: &mut SharedState, task: Task, spent: u64, meter: &mut Meter) {
        let Task { state, slice, entry, findings, .. } = task;
        let retired = findings.retired || findings.exhausted;
        let improved = shared.take_in(state, &entry, findings, meter);
        let portfolio = &mut shared.states[state].portfolio;
        portfolio
            .report(&slice, Feedback { promise: (entry.promise)(portfolio.work()), ..Feedback::new(spent, improved) });
        if retired {
            portfolio.retire(slice.search);
        }
        shared.work += spent;
        shared.review(meter);
    }
}
