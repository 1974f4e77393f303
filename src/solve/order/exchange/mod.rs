//! Simulated annealing that exchanges pieces, stacks and strips among many sheets, for the prices of their layouts.
//!
//! The searches that save sheets leave them tight, and a sheet that is laid out anew seldom takes all its pieces again.
//! An exchange keeps the rest of the sheet, and its [`tariff`] prices it without the gate, which is far quicker.

mod cooling;
mod layouts;
mod moves;
mod nesting;
mod selection;
mod tariff;
#[cfg(test)]
mod tests;
mod units;

use std::sync::Arc;

use super::cutting::Cutting;
use super::exhaustive;
use super::model::Order;
use super::pack::Packer;
use super::restrictions::is_too_rich;
use super::search::{Entry, Findings, Known, Search, Seats, start};
use crate::solve::runtime::control::{Halt, Meter};
use cooling::Cooling;
use selection::Selection;

/// The work of the first cooling for each piece, and by how much each later one is longer.
const FIRST_COOLING: f64 = 35_000.0;
const GROWTH: f64 = 1.4;
/// A longer one would end too seldom.
const LONGEST_COOLING: f64 = 10_000_000.0;
/// A larger cutting is annealed a part at a time, and gets no longer coolings for its size.
const PIECES_COUNTED: usize = 300;

/// Two threads would start from the same cutting, and only one could improve it.
pub(super) const ENTRY: Entry =
    Entry { seats: Seats::Even, is_ready: |known| !known.best.runs.is_empty(), ..Entry::new(start::<Exchange>, share) };

/// It is at its best where room earns money on every sheet. With many layouts' worth of each item, the master is better.
fn share(order: &Order, first: &Cutting) -> f64 {
    let has_stacks = order.building_ways().all(|way| way.last > 1);
    let has_prices = order.prices_layouts() || order.objective.simplify;
    if !is_too_rich(order) || !has_prices || !has_stacks || exhaustive::is_small(order) {
        return 0.0;
    }
    let sells_every_gap = order.has_paying_extras() || order.has_credit() && !order.objective.remnant;
    let cycles = first.runs.iter().map(|run| order.sheet_types[run.pattern.sheet_type].cycles(run.repeat));
    let items_a_cycle = order.items.len() as f64 / cycles.map(f64::from).sum::<f64>().max(1.0);
    first.sound_share(order) * (items_a_cycle / 2.0).clamp(0.1, 1.0) * if sells_every_gap { 6.0 } else { 1.5 }
}

#[derive(Default)]
struct Exchange {
    /// With the cutting that it started from.
    cooling: Option<(Cooling, Arc<Cutting>)>,
    coolings: i32,
    /// The last cutting of the plain restriction that a cooling has started from.
    plain: Option<Arc<Cutting>>,
}

impl Exchange {
    /// A new cutting of the plain order is tighter than the one that the best came from, so every second cooling tries it.
    fn next_start(&mut self, known: &Known) -> Arc<Cutting> {
        let Known { order, best, .. } = known;
        let is_new = |plain: &&Arc<Cutting>| self.plain.as_ref().is_none_or(|seen| !Arc::ptr_eq(seen, plain));
        let is_due = |plain: &&Arc<Cutting>| {
            plain.is_leaner(order, best) || self.coolings % 2 == 0 && !best.is_leaner(order, plain)
        };
        match known.plain.as_ref().filter(is_new).filter(is_due) {
            Some(plain) => Arc::clone(self.plain.insert(Arc::clone(plain))),
            None => Arc::clone(best),
        }
    }
}

impl Search for Exchange {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let order = &*known.order;
        let random = &mut packer.random;
        self.cooling.take_if(|(_, start)| known.best.is_leaner(order, start));
        let (mut cooling, start) = self.cooling.take().unwrap_or_else(|| {
            let start = self.next_start(known);
            let each = (FIRST_COOLING * GROWTH.powi(self.coolings)).min(LONGEST_COOLING);
            let length = each * start.pieces().min(PIECES_COUNTED) as f64;
            (Cooling::new(order, Selection::draw(order, &start, random, meter), length, random), start)
        });
        // Only a cold cutting is handed in. One that a limit interrupts would be missed by a longer solve.
        if meter.within(work, |meter| cooling.run(random, meter))?.is_none() {
            self.cooling = Some((cooling, start));
            return Ok(());
        }
        self.coolings = self.coolings.saturating_add(1);
        if let Some(cutting) = cooling.selection.into_cutting(order, meter) {
            findings.offer(known, cutting);
        }
        meter.spend(20_000 + start.work(order))
    }
}
