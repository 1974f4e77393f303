//! What a search of the order portfolio is given, what it hands back, and how it is entered.

use std::sync::Arc;

use super::bound::{Bounds, DualBound};
use super::cutting::Cutting;
use super::model::Order;
use super::pack::Packer;
use super::pattern::Pattern;
use crate::geometry::Len;
use crate::solve::cut::Support;
use crate::solve::runtime::control::{Halt, Meter};

/// The optimum of the master's root, as far as it has been priced.
#[derive(Debug, Clone)]
pub(crate) struct Duals {
    /// What a copy of each item fetches, and what a sheet of each type must.
    pub prices: Vec<f64>,
    pub sheet_prices: Vec<f64>,
    pub loss: f64,
    /// Those in use.
    pub patterns: Vec<Arc<Pattern>>,
    /// Pricing has found nothing more.
    pub converged: bool,
}

/// What is known of an order when a slice of work begins.
#[derive(Clone)]
pub(crate) struct Known {
    pub order: Arc<Order>,
    pub best: Arc<Cutting>,
    pub bounds: Arc<Bounds>,
    pub duals: Option<Arc<Duals>>,
    /// The latest cutting of a plain restriction of the order, priced as one of this order.
    pub plain: Option<Arc<Cutting>>,
    /// The latest of [`Findings::near_miss`].
    pub near_miss: Option<Arc<Cutting>>,
    /// For a search that [takes patterns](Entry::takes_patterns): those that others have found since its last slice.
    pub patterns: Vec<Arc<Pattern>>,
}

impl Known {
    /// Empty until the master has been solved.
    pub fn prices(&self) -> &[f64] {
        self.duals.as_ref().map_or(&[], |duals| &duals.prices)
    }
}

/// What came of a slice. It counts even if the search was halted.
#[derive(Default)]
pub(crate) struct Findings {
    pub cutting: Option<Cutting>,
    /// As good as the best by the goal, and with most of its sheets as a better cutting would have them.
    pub near_miss: Option<Arc<Cutting>>,
    /// Columns for the master.
    pub patterns: Vec<Arc<Pattern>>,
    pub duals: Option<Duals>,
    pub dual_bound: Option<DualBound>,
    /// No cutting that meets the demands has less loss.
    pub least_loss: Option<f64>,
    /// No shorter roll holds all pieces.
    pub least_length: Len,
    /// The roll holds no more area than the best cutting has, and no shorter roll than this holds as much.
    pub least_length_as_full: Option<Len>,
    /// No cutting is better than the best one. Believed only of a search whose support is [`Support::Exact`].
    pub exhausted: bool,
    /// The search has nothing more to do.
    pub retired: bool,
}

impl Findings {
    /// Keeps `cutting` if it beats the best that is `known` and all that has been offered. True if so.
    pub fn offer(&mut self, known: &Known, cutting: Cutting) -> bool {
        let is_better = cutting.score.beats(&self.cutting.as_ref().unwrap_or(&known.best).score);
        if is_better {
            self.cutting = Some(cutting);
        }
        is_better
    }
}

/// One thread's instance of a search for one order. It may be dropped between slices, and is then started anew.
pub(crate) trait Search {
    /// Works for about `work`.
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt>;
}

/// The threads on which a search runs. An LP cannot move between threads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Seats {
    All,
    /// Every second thread, from the first.
    Even,
    /// The first thread to take it, which is an odd one once there are several.
    Fixed,
    /// Any thread, but one at a time.
    OneAtATime,
}

/// A search's row in the table of a portfolio.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub start: fn(&Order) -> Box<dyn Search>,
    pub support: fn(&Order) -> Support,
    /// Its share of the work, given the order's first cutting. Ruin and recreate has about one.
    pub share: fn(&Order, &Cutting) -> f64,
    /// It first runs when a search with a share of one has had this much work.
    pub after: u64,
    /// For a search that cannot pause: each try gets this many times the work of all earlier ones.
    pub restart_growth: Option<f64>,
    pub seats: Seats,
    /// Whether it has anything to do just now.
    pub is_ready: fn(&Known) -> bool,
    /// What its share is multiplied by once the order has had so much work.
    pub promise: fn(u64) -> f64,
    pub takes_patterns: bool,
    /// It only bounds. A restriction inherits its order's bounds, and does not run it.
    pub only_bounds: bool,
    /// It still empties the last sheet when no sheet is left to save.
    pub gathers_room: bool,
}

impl Entry {
    /// A search that can pause, runs anywhere, and proves nothing by ending.
    pub const fn new(start: fn(&Order) -> Box<dyn Search>, share: fn(&Order, &Cutting) -> f64) -> Self {
        Self {
            start,
            support: |_| Support::BoundOnly,
            share,
            after: 0,
            restart_growth: None,
            seats: Seats::All,
            is_ready: |_| true,
            promise: |_| 1.0,
            takes_patterns: false,
            only_bounds: false,
            gathers_room: false,
        }
    }
}

/// An [`Entry::start`] for a search that needs nothing to begin with.
pub(crate) fn start<S: Search + Default + 'static>(_: &Order) -> Box<dyn Search> {
    Box::new(S::default())
}
