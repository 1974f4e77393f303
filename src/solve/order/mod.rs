//! `auto` for several sheets, and for every job with a rule that the searches of one sheet do not know.
//!
//! Each material is an [`Order`] of its own. [`construct`] gives it a first cutting. The [`SEARCHES`] then improve that
//! and raise its [`bound`] until the two meet, and [`polish`] sees to the preferences.

mod anneal;
mod arrange;
mod assignment;
mod blocks;
pub(crate) mod bound;
pub(crate) mod column_generation;
pub(crate) mod construct;
pub(crate) mod cutting;
mod exact_fill;
mod exchange;
mod exhaustive;
pub(crate) mod model;
pub(crate) mod objective;
pub(crate) mod pack;
pub(crate) mod pattern;
mod pattern_reduction;
mod pins;
mod polish;
mod racks;
mod restrictions;
pub(crate) mod ruin_recreate;
pub(crate) mod search;
mod sequence;
mod sequential;
mod simplify;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod three_stage;
mod value_correction;
mod worker;

use std::sync::Arc;

use crate::model::limits;
use crate::solve::runtime::control::Meter;
use crate::solve::runtime::portfolio;
pub(crate) use cutting::Cutting;
pub(crate) use model::Order;
use restrictions::Restriction;
use search::Entry;
pub(crate) use start::{GivenLayout, Start};
use state::{OrderState, Parent, SharedState};
use worker::Worker;

/// Small jobs end before a thread could start, so the first so much work is done alone.
const ALONE: u64 = 3_000_000;

/// The searches for sheets.
const SEARCHES: &[Entry] = &[
    ruin_recreate::ENTRY,
    column_generation::ENTRY,
    bound::searches::RELAXATIONS,
    bound::searches::FARLEY,
    bound::searches::ONE_SHEET,
    assignment::ENTRY,
    pattern_reduction::ENTRY,
    sequential::ENTRY,
    value_correction::ENTRY,
    exchange::ENTRY,
];

/// The searches that serve sheets and rolls alike.
const COMMON_SEARCHES: &[Entry] =
    &[exhaustive::ENTRY, sequence::ENTRY, anneal::ENTRY, construct::RESHELVING, exact_fill::ENTRY];

/// The best cutting of each order, and what is proved about them.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub cuttings: Vec<Arc<Cutting>>,
    /// The cost, the value with a minus sign, or the length.
    pub loss: f64,
    /// No plan that meets the demands has less; infinite if there is none.
    pub bound: f64,
    pub work: u64,
}

/// What a search is asked for, besides its orders.
pub(crate) struct Request<'a> {
    pub seed: u64,
    pub gap: f64,
    /// The solve may end at a work limit. More work must then never give a worse plan.
    pub is_counted: bool,
    /// Some demand that the orders leave out cannot be met.
    pub impossible: bool,
    /// Layouts to start from, for each order; or none at all.
    pub starts: &'a [Start],
    pub publish: &'a (dyn Fn(Outcome) + Sync),
}

/// How the orders of one goal are solved.
pub(crate) struct Engine {
    pub searches: &'static [Entry],
    /// A cutting with at most so many pieces, whatever the work limit.
    pub first_cutting: fn(&Order, usize, &mut Meter) -> Cutting,
}

pub(crate) const SHEETS: Engine = Engine { searches: SEARCHES, first_cutting: construct::first_cutting };

impl Engine {
    pub fn solve(&self, orders: &[Order], request: &Request, meter: &mut Meter) -> Outcome {
        let table = [self.searches, COMMON_SEARCHES].concat();
        let mut shared = self.run(orders, &table, request, meter);
        for state in &mut shared.states[..orders.len()] {
            let known = &mut state.known;
            polish::polish(&known.order, &mut known.best, orders.len(), request);
            state.settled |= known.bounds.settle(&known.order, &known.best);
        }
        shared.outcome()
    }

    /// As [`Self::solve`] without the preferences, for a search that serves another.
    pub fn search(&self, orders: &[Order], request: &Request, meter: &mut Meter) -> Outcome {
        self.run(orders, self.searches, request, meter).outcome()
    }

    fn run<'a>(
        &self,
        orders: &[Order],
        table: &'a [Entry],
        request: &'a Request,
        meter: &mut Meter,
    ) -> SharedState<'a> {
        let mut shared = SharedState { states: Vec::new(), request, table, work: 0, followed: false, closed: false };
        let mut room = limits::PLACEMENTS;
        for (index, order) in orders.iter().enumerate() {
            let mut first = (self.first_cutting)(order, room, meter);
            if let Some(start) = request.starts.get(index) {
                first = start.completed(order, first, meter);
            }
            room = room.saturating_sub(first.pieces());
            shared.states.push(OrderState::new(order.clone(), first, table, None, meter));
        }
        meter.hold(orders.iter().map(|order| order.items.len()).sum(), limits::PLACEMENTS - room);
        shared.work = meter.work();
        shared.review(meter);
        if !shared.closed || orders.iter().any(|order| order.objective.simplify) {
            (0..orders.len()).for_each(|index| self.add_restrictions(&mut shared, index, meter));
            shared.work = meter.work();
            shared.review(meter);
        }
        portfolio::run(shared, ALONE, |seat| Worker::new(request.seed, seat), meter)
    }

    fn add_restrictions(&self, shared: &mut SharedState, index: usize, meter: &mut Meter) {
        let known = shared.states[index].known.clone();
        for restriction in Restriction::all_of(&known.order) {
            if meter.check().is_err() {
                return;
            }
            let order = restriction.apply(&known.order, &known.best);
            let mut first = (self.first_cutting)(&order, limits::PLACEMENTS, meter);
            if restriction == Restriction::Plain {
                let inherited = start::within_quantities(&order, &known.best.runs);
                first = if inherited.score.beats(&first.score) { inherited } else { first };
            }
            let parent = Some(Parent { index, restriction });
            shared.states.push(OrderState::new(order, first, shared.table, parent, meter));
            shared.hand_up(shared.states.len() - 1, meter);
        }
        shared.set_boosts(index);
        known.bounds.duals[1..].iter().for_each(|dual_bound| shared.hand_down(index, dual_bound, meter));
    }
}
