//! What the threads share: the best layout, the bound, the open nodes and the schedule. They touch it only in turns.

use std::sync::Arc;

use super::Aim;
use super::place::Recipe;
use super::proof::Frontier;
use super::scan::Backlog;
use super::schedule::Schedule;
use crate::model::StoppedBy;
use crate::solve::bands::Prices;
use crate::solve::control::Meter;
use crate::solve::grain::{Grain, Proved};
use crate::solve::instance::{Instance, Packing};

pub(super) struct Board<'a> {
    aim: &'a Aim<'a>,
    grain: Grain,
    pub best: Arc<Packing>,
    /// The prices with the lowest bound on the whole sheet, and that bound.
    pub prices: Arc<Prices>,
    pub bound: f64,
    pub frontier: Frontier,
    pub backlog: Backlog,
    pub schedule: Schedule,
    /// The recipe of the best layout that a beam has found, and its value.
    pub recipe: Option<(Recipe, f64)>,
    /// Of all threads, as far as they have reported it.
    pub work: u64,
    /// The search has reached its aim. Nothing may change any more, or a repeated run could differ.
    pub closed: bool,
    published: Option<(Arc<Packing>, Proved)>,
}

impl<'a> Board<'a> {
    pub fn new(instance: &Instance, grain: Grain, aim: &'a Aim<'a>, first: Packing, meter: &mut Meter) -> Self {
        let prices = Prices::of_area(instance).filter(|_| !aim.impossible);
        let bound = prices.as_ref().map_or(f64::NEG_INFINITY, |prices| prices.bound(instance));
        let mut board = Self {
            aim,
            grain,
            schedule: Schedule::new(instance, &first),
            best: Arc::new(first),
            prices: Arc::new(prices.unwrap_or_default()),
            bound,
            frontier: Frontier::new(instance, bound),
            backlog: Backlog::default(),
            recipe: None,
            work: meter.work(),
            closed: false,
            published: None,
        };
        board.review(meter);
        board
    }

    /// How much of the gap between the layout and the whole sheet's bound the open nodes no longer span.
    pub fn gap_closed_by_branching(&self) -> f64 {
        let gap = self.bound - self.best.value;
        if self.best.meets_demand() && gap > 0.0 { ((self.bound - self.frontier.bound()) / gap).max(0.0) } else { 1.0 }
    }

    pub fn proved(&self) -> Proved {
        if self.aim.impossible || self.backlog.is_done() {
            return Proved::NoneBetter;
        }
        self.grain.proved(&self.best, self.bound.min(self.frontier.bound()))
    }

    /// True if `packing` is the new best.
    pub fn offer(&mut self, packing: Packing) -> bool {
        let better = packing.beats(&self.best);
        if better {
            self.best = Arc::new(packing);
            self.frontier.drop_below(self.grain.cutoff(&self.best));
        }
        better
    }

    /// Announces any progress, and ends the search if its aim is reached.
    pub fn review(&mut self, meter: &mut Meter) {
        let proved = self.proved();
        if self.published.as_ref().is_none_or(|(best, told)| !Arc::ptr_eq(best, &self.best) || *told != proved) {
            (self.aim.publish)(&self.best, proved, self.work);
            self.published = Some((Arc::clone(&self.best), proved));
        }
        let reason = match proved {
            Proved::NoneBetter => StoppedBy::Proof,
            Proved::Bound(bound) if self.best.meets_demand() && bound - self.best.value <= self.aim.gap * bound => {
                StoppedBy::Gap
            }
            Proved::Bound(_) => return,
        };
        self.closed = true;
        meter.end(reason);
    }
}
