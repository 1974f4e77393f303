//! Ruin and recreate over several sheets, with weights that grow on what stays unplaced (guided local search).

mod attempt;
mod pool;
mod thaw;
mod trade;

use std::sync::Arc;

use super::cutting::Cutting;
use super::model::Order;
use super::pack::Packer;
use super::restrictions::is_too_rich;
use super::search::{Entry, Findings, Known, Search, start};
use crate::solve::runtime::control::{Halt, Meter};
pub(crate) use attempt::{Attempt, Purpose};

/// The least work of an attempt: where it chooses among sheets or types, and where it takes all.
const SHORT_ATTEMPT: u64 = 4_000_000;
const LONG_ATTEMPT: u64 = 30_000_000;
/// While some demand is not met, this share of the attempts tries to place more, and the others to pay less.
const FILLING: f64 = 0.7;

pub(super) const ENTRY: Entry = Entry {
    is_ready: |known| !known.best.score.short.breaks_a_rule,
    gathers_room: true,
    ..Entry::new(start::<RuinRecreate>, share)
};

/// With many sheets for each item, the master does better.
fn share(order: &Order, first: &Cutting) -> f64 {
    if !order.racks.is_empty() || is_too_rich(order) {
        return if order.racks.is_empty() && pays_for_the_remnant(order) { 2.0 } else { 0.0 };
    }
    (order.items.len() as f64 / first.sheets() as f64).clamp(0.12, 1.0)
}

fn pays_for_the_remnant(order: &Order) -> bool {
    order.objective.remnant && order.has_credit()
}

#[derive(Default)]
struct RuinRecreate {
    attempt: Option<Attempt>,
    /// The work that it may still take.
    patience: u64,
    attempts: u64,
    /// The last near miss that it has started from.
    followed: Option<Arc<Cutting>>,
}

impl RuinRecreate {
    fn begin(&mut self, known: &Known, best: &Arc<Cutting>, packer: &mut Packer, meter: &mut Meter) -> Attempt {
        let order = &*known.order;
        let fills = order.objective.maximises_value() || !best.is_complete() && packer.random.chance(FILLING);
        let takes_all =
            order.sheet_types.len() == 1 && best.sheets() <= thaw::MOST_SHEETS as u64 && !order.has_setup_costs();
        // Most attempts are short, and each doubling of their length gets the same work (Luby's sequence).
        self.attempts += 1;
        self.patience = if takes_all && !pays_for_the_remnant(order) { LONG_ATTEMPT } else { SHORT_ATTEMPT }
            << self.attempts.trailing_zeros();
        meter.charge(2 * best.work(order));
        let purpose = match () {
            () if fills => Purpose::Fill,
            () if pays_for_the_remnant(order) => Purpose::Remnant,
            () => Purpose::Cheapen,
        };
        let near_miss = self.new_near_miss(known, best).filter(|_| purpose == Purpose::Cheapen);
        let start = near_miss.unwrap_or_else(|| Arc::clone(best));
        Attempt::new(order, start, purpose, known.prices(), &mut packer.random)
    }

    /// An attempt hardly changes which large pieces share a sheet, and a dive has chosen that by the LP.
    fn new_near_miss(&mut self, known: &Known, best: &Cutting) -> Option<Arc<Cutting>> {
        let near_miss = known.near_miss.as_ref().filter(|near_miss| near_miss.score.by_goal(&best.score).is_eq())?;
        let before = self.followed.replace(Arc::clone(near_miss));
        before.is_none_or(|before| !Arc::ptr_eq(&before, near_miss)).then(|| Arc::clone(near_miss))
    }
}

impl Search for RuinRecreate {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        /// Lets the last move of a slice finish.
        const GRACE: u64 = 100_000;
        let order = &*known.order;
        let end = meter.work() + work;
        let mut best = Arc::clone(&known.best);
        self.attempt
            .take_if(|attempt| !order.objective.maximises_value() && best.score.by_goal(&attempt.start.score).is_lt());
        while meter.work() < end {
            let mut attempt = self.attempt.take().unwrap_or_else(|| self.begin(known, &best, packer, meter));
            let start = meter.work();
            let budget = self.patience.min(end.saturating_sub(start) + GRACE);
            let ran = meter.within(budget, |meter| attempt.run(order, packer, meter));
            self.patience = self.patience.saturating_sub(meter.work() - start);
            if let Some(found) = attempt.take_found(order, meter).filter(|found| found.score.beats(&best.score)) {
                meter.charge(found.work(order));
                best = Arc::new(found.clone());
                findings.cutting = Some(found);
            }
            ran?;
            findings.patterns = attempt.patterns(order, meter);
            self.attempt = (self.patience > 0 && !attempt.is_over()).then_some(attempt);
            if known.bounds.settle(order, &best) {
                break;
            }
        }
        Ok(())
    }
}
