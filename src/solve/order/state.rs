//! What the threads share about the orders of a job. They touch it only in turns.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::bound::{Bounds, dual_feasible};
use super::cutting::{Cutting, compare};
use super::exhaustive;
use super::model::Order;
use super::pattern::Pattern;
use super::restrictions::Restriction;
use super::search::{Entry, Findings, Known, Seats};
use super::{Outcome, Request};
use crate::model::{Goal, StoppedBy};
use crate::solve::cut::Support;
use crate::solve::runtime::control::Meter;
use crate::solve::runtime::portfolio::{self, Portfolio};

/// A shorter slice would be mostly overhead, and after a longer one the other threads would hear its news too late.
const SLICES: RangeInclusive<u64> = 300_000..=20_000_000;
/// The master takes at most this many patterns from the other searches in one slice; the latest are the best.
const MOST_SHARED: usize = 400;
/// Those of all orders together take at most a quarter of a thread's memory, at this much for each piece.
const BYTES_A_PIECE: usize = 200;
/// Once its loss is proved, an order's preferences are pursued until this much work for each piece has brought nothing,
const PATIENCE_A_PIECE: u64 = 3_000_000;
/// but no longer than this.
const MOST_PATIENCE: u64 = 1_000_000_000;

/// The order that a restriction serves.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub index: usize,
    pub restriction: Restriction,
}

pub(super) struct OrderState {
    pub known: Known,
    /// Nothing that the goal would prefer is left to find.
    pub settled: bool,
    /// Its searches, by their place in the table.
    pub portfolio: Portfolio<usize>,
    /// Its share of the job's work.
    pub weight: f64,
    /// What `simplify` multiplies that by just now.
    pub boost: f64,
    pub parent: Option<Parent>,
    /// The thread of each search with a [`Seats::Fixed`].
    pub seats: Vec<Option<usize>>,
    /// Patterns that the master has not seen yet.
    pub shared: Vec<Arc<Pattern>>,
    /// The portfolio's work when the best cutting last changed, and when it last got better by the goal.
    improved_at: u64,
    gained_at: u64,
}

impl OrderState {
    /// With the bounds that come at once.
    pub fn new(order: Order, first: Cutting, table: &[Entry], parent: Option<Parent>, meter: &mut Meter) -> Self {
        let mut bounds = Bounds::new(&order);
        if parent.is_none() && !bounds.settle(&order, &first) && meter.check().is_ok() {
            // A halt only leaves the bound lower than it could be.
            let _ = dual_feasible::add_best(&order, &mut bounds, meter);
        }
        let enter = |(index, entry): (usize, &Entry)| {
            let runs = (entry.support)(&order) != Support::No && !(entry.only_bounds && parent.is_some());
            let share = if runs { (entry.share)(&order, &first) } else { 0.0 };
            let place = portfolio::Entry::new(index, share).after(entry.after);
            let place = entry.restart_growth.map_or(place, |growth| place.restarted(growth));
            if entry.seats == Seats::OneAtATime { place.exclusive() } else { place }
        };
        Self {
            settled: bounds.settle(&order, &first),
            portfolio: Portfolio::new(SLICES, table.iter().enumerate().map(enter)),
            weight: (first.pieces() as f64 + 1.0).sqrt()
                * parent.map_or(1.0, |parent| parent.restriction.weight(&order)),
            boost: 1.0,
            parent,
            seats: vec![None; table.len()],
            shared: Vec::new(),
            improved_at: 0,
            gained_at: 0,
            known: Known {
                order: Arc::new(order),
                best: Arc::new(first),
                bounds: Arc::new(bounds),
                duals: None,
                plain: None,
                near_miss: None,
                patterns: Vec::new(),
            },
        }
    }

    /// True if `cutting` is better by the goal, and not only by the preferences.
    pub fn offer(&mut self, cutting: Arc<Cutting>) -> bool {
        let is_better = cutting.score.by_goal(&self.known.best.score).is_lt();
        if cutting.score.beats(&self.known.best.score) {
            self.known.best = cutting;
            self.improved_at = self.portfolio.work();
        }
        if is_better {
            self.gained_at = self.portfolio.work();
        }
        is_better
    }

    /// True if the `findings` improve the cutting or the bound.
    fn take_in(&mut self, findings: Findings, support: Support, meter: &mut Meter) -> bool {
        let Findings {
            cutting,
            near_miss,
            patterns,
            duals,
            dual_bound,
            least_loss,
            least_length,
            least_length_as_full,
            exhausted,
            retired: _,
        } = findings;
        let improved = cutting.is_some_and(|cutting| self.offer(Arc::new(cutting)));
        let order = &self.known.order;
        let before = self.known.bounds.loss;
        if let Some(dual_bound) = dual_bound {
            // A halt only leaves the bound lower than it could be.
            let _ = Arc::make_mut(&mut self.known.bounds).add(order, dual_bound, meter);
        }
        if let Some(loss) = least_loss.filter(|&loss| loss > self.known.bounds.loss) {
            Arc::make_mut(&mut self.known.bounds).loss = loss;
        }
        if least_length > self.known.bounds.least_length {
            Arc::make_mut(&mut self.known.bounds).raise_length(order, least_length);
        }
        if exhausted && support == Support::Exact {
            Arc::make_mut(&mut self.known.bounds).exhausted = true;
        }
        if let Some(duals) = duals {
            self.known.duals = Some(Arc::new(duals));
        }
        if near_miss.is_some() {
            self.known.near_miss = near_miss;
        }
        self.shared.extend(patterns);
        if least_length_as_full > self.known.bounds.least_length_as_full {
            Arc::make_mut(&mut self.known.bounds).least_length_as_full = least_length_as_full;
        }
        improved || self.known.bounds.loss > before
    }

    /// Keeps the latest shared patterns, with at most so many `pieces`.
    fn forget_patterns(&mut self, mut pieces: usize) {
        let fits = |pattern: &&Arc<Pattern>| {
            pieces.checked_sub(pattern.pieces().len() + 2).map(|left| pieces = left).is_some()
        };
        let kept = self.shared.iter().rev().take(MOST_SHARED).take_while(fits).count();
        self.shared.drain(..self.shared.len() - kept);
    }

    fn review(&mut self) {
        self.settled = self.known.bounds.settle(&self.known.order, &self.known.best);
    }

    /// No cutting that meets the demands has less loss; infinite if there is none.
    fn bound(&self) -> f64 {
        let Known { best, bounds, .. } = &self.known;
        match self.settled {
            true if best.is_complete() && bounds.loss.is_finite() => best.score.loss,
            true => f64::INFINITY,
            false => bounds.loss,
        }
    }

    pub fn restriction_of(&self, index: usize) -> Option<Restriction> {
        self.parent.filter(|parent| parent.index == index).map(|parent| parent.restriction)
    }

    /// Whether its loss has fallen so recently that it may well fall again.
    pub fn has_gained_lately(&self) -> bool {
        /// One more sheet seldom takes more than so many times the work of all before it, after the first so much.
        const LONGEST_WAIT: u64 = 4;
        const FIRST_WORK: u64 = 50_000_000;
        self.portfolio.work() < FIRST_WORK + LONGEST_WAIT * self.gained_at
    }

    /// Whether the preferences are still worth more work.
    fn has_patience(&self) -> bool {
        let patience = (PATIENCE_A_PIECE * self.known.best.pieces() as u64).min(MOST_PATIENCE);
        self.portfolio.work() < self.improved_at + patience
    }

    fn is_being_simplified(&self) -> bool {
        let order = &self.known.order;
        order.objective.simplify && order.racks.is_empty() && self.has_patience()
    }

    /// For a plain restriction: an emptier last sheet would earn its `parent` more. The exact search of a small order
    /// needs no such help, and among defects the parent's own search in cut order does better.
    fn gathers_room_for(&self, parent: &Order) -> bool {
        let best = &self.known.best;
        let is_of_use = parent.sells_room() && best.sheets() > 1 && !exhaustive::is_small(parent);
        is_of_use && best.sound_share(parent) > 0.5 && self.has_patience()
    }
}

pub(super) struct SharedState<'a> {
    /// The job's orders, and then their restrictions.
    pub states: Vec<OrderState>,
    pub request: &'a Request<'a>,
    pub table: &'a [Entry],
    pub work: u64,
    /// More than one thread is at work.
    pub followed: bool,
    /// The search has reached its aim. Nothing may change any more, or a repeated run could differ.
    pub closed: bool,
}

impl SharedState<'_> {
    pub fn job_orders(&self) -> impl Iterator<Item = &OrderState> + Clone {
        self.states.iter().take_while(|state| state.parent.is_none())
    }

    /// Whether more work on `state` could give a better plan.
    pub fn is_open(&self, state: &OrderState) -> bool {
        let Some(Parent { index, restriction }) = state.parent else {
            return !state.settled || state.is_being_simplified();
        };
        let parent = &self.states[index];
        let best = &parent.known.best;
        match restriction {
            Restriction::Plain => !parent.settled && (!state.settled || state.gathers_room_for(&parent.known.order)),
            _ if state.settled => false,
            // Its bound may leave out credits and extras, which only makes it give way sooner.
            Restriction::UnlimitedStock => !parent.settled && state.bound() < best.score.loss,
            Restriction::PricedStages { .. } => {
                compare(state.bound(), best.score.loss).is_le() && restriction.is_simpler_than(best.score.complexity)
            }
            Restriction::Stages { .. } => {
                let prospect = compare(state.bound(), self.to_match(index).score.loss);
                let could_be_cheaper = prospect.is_lt() && restriction.seeks_lower_cost() && !parent.settled;
                could_be_cheaper || prospect.is_le() && restriction.is_simpler_than(best.score.complexity)
            }
        }
    }

    pub fn restricted(&self, parent: usize, restriction: Restriction) -> Option<&OrderState> {
        self.states.iter().find(|state| state.restriction_of(parent) == Some(restriction))
    }

    /// The best cutting of the order `index`, priced as its restrictions price theirs.
    pub fn to_match(&self, index: usize) -> &Arc<Cutting> {
        let parent = &self.states[index];
        let plain = parent.known.order.prices_layouts().then(|| self.restricted(index, Restriction::Plain));
        &plain.flatten().unwrap_or(parent).known.best
    }

    /// Takes in what the search `entry` has found for the state `index`. True if that improves its cutting or bound.
    pub fn take_in(&mut self, index: usize, entry: &Entry, findings: Findings, meter: &mut Meter) -> bool {
        let dual_bound = findings.dual_bound.clone();
        let pieces = meter.memory() / 4 / BYTES_A_PIECE / self.states.len();
        let state = &mut self.states[index];
        let before = Arc::clone(&state.known.best);
        let improved = state.take_in(findings, (entry.support)(&state.known.order), meter);
        state.forget_patterns(pieces);
        state.review();
        if !Arc::ptr_eq(&before, &state.known.best) {
            self.hand_up(index, meter);
        }
        self.set_boosts(self.states[index].parent.map_or(index, |parent| parent.index));
        if let Some(dual_bound) = dual_bound {
            self.hand_down(index, &dual_bound, meter);
        }
        improved
    }

    /// Offers the best cutting of a restriction to its order, and to the restrictions between the two.
    pub fn hand_up(&mut self, index: usize, meter: &mut Meter) {
        let Some(Parent { index: parent, restriction }) = self.states[index].parent else { return };
        let mut runs = self.states[index].known.best.runs.clone();
        let order = &self.states[parent].known.order;
        // With more stages to spare, the saw may cut the same tree otherwise, and at another price.
        if matches!(restriction, Restriction::Stages { .. } | Restriction::PricedStages { .. })
            && order.prices_layouts()
        {
            for run in &mut runs {
                meter.charge(order.gate_work(run.pattern.pieces().len()));
                let Some(pattern) = Pattern::new(order, run.pattern.sheet_type, run.pattern.layout.clone()) else {
                    return;
                };
                run.pattern = pattern;
            }
        }
        let is_wider =
            |state: &&mut OrderState| state.restriction_of(parent).is_some_and(|own| own.admits(restriction));
        for wider in self.states.iter_mut().filter(is_wider) {
            let cutting = Arc::new(Cutting::new(&wider.known.order, runs.clone()));
            if matches!(restriction, Restriction::Stages { .. }) {
                wider.known.plain = Some(Arc::clone(&cutting));
            }
            wider.offer(cutting);
            wider.review();
        }
        let parent = &mut self.states[parent];
        let cutting = Arc::new(Cutting::new(&parent.known.order, runs));
        meter.charge(cutting.work(&parent.known.order));
        if restriction == Restriction::Plain {
            parent.known.plain = Some(Arc::clone(&cutting));
        }
        parent.offer(cutting);
        parent.review();
    }

    /// What no sheet of an order can exceed, no sheet of its restrictions can.
    pub fn hand_down(&mut self, index: usize, dual_bound: &super::bound::DualBound, meter: &mut Meter) {
        for state in self.states.iter_mut().filter(|state| state.parent.is_some_and(|parent| parent.index == index)) {
            let order = &state.known.order;
            let _ = Arc::make_mut(&mut state.known.bounds).add(order, dual_bound.for_order(order), meter);
            state.review();
        }
    }

    pub fn outcome(&self) -> Outcome {
        let bound: f64 = self.job_orders().map(OrderState::bound).sum();
        Outcome {
            cuttings: self.job_orders().map(|state| Arc::clone(&state.known.best)).collect(),
            loss: self.job_orders().map(|state| state.known.best.score.loss).sum(),
            bound: if self.request.impossible { f64::INFINITY } else { bound },
            work: self.work,
        }
    }

    /// Announces the present state, and ends the search if its aim is reached.
    pub fn review(&mut self, meter: &mut Meter) {
        let outcome = self.outcome();
        let any = |holds: fn(&Order) -> bool| self.job_orders().any(|state| holds(&state.known.order));
        let hopeless = outcome.bound == f64::INFINITY && any(|order| order.objective.goal == Goal::MaxValue);
        let proved = hopeless || !self.states.iter().any(|state| self.is_open(state));
        let complete = outcome.bound.is_finite() && outcome.cuttings.iter().all(|cutting| cutting.is_complete());
        let within_gap = complete && outcome.loss - outcome.bound <= self.request.gap * outcome.bound.abs();
        let close_enough = within_gap && !any(|order| order.objective.simplify);
        let simple_enough = within_gap && self.request.gap > 0.0 && !self.is_simplifying();
        (self.request.publish)(outcome);
        self.closed = proved || close_enough || simple_enough;
        if self.closed {
            meter.end(if proved { StoppedBy::Proof } else { StoppedBy::Gap });
        }
    }

    fn is_simplifying(&self) -> bool {
        let seeks_stages = |state: &OrderState| {
            let complexity = |parent: Parent| self.states[parent.index].known.best.score.complexity;
            state.parent.is_some_and(|parent| parent.restriction.is_simpler_than(complexity(parent)))
        };
        self.states.iter().any(|state| state.is_being_simplified() || seeks_stages(state) && self.is_open(state))
    }
}
