//! Column generation over true layouts (Gilmore and Gomory), and diving for whole numbers.

mod columns;
mod dive;
pub(crate) mod master;

use super::cutting::Cutting;
use super::model::Order;
use super::restrictions::is_too_rich;
use super::search::{Entry, Seats, start};
use dive::Dive;
use master::Master;

pub(super) const ENTRY: Entry = Entry {
    // The smallest orders are over by then.
    after: 1_000_000,
    seats: Seats::Even,
    takes_patterns: true,
    is_ready: |known| !known.bounds.exhausted && !known.best.score.short.breaks_a_rule,
    ..Entry::new(start::<Dive>, share)
};

/// The master is at its best where there are many sheets for each item, and few pieces on each.
fn share(order: &Order, first: &Cutting) -> f64 {
    /// Enough to give the other searches their prices.
    const FOR_PRICES: f64 = 0.15;
    /// On one sheet. With more, pricing seldom finds the best layout.
    const FEW_PIECES: u64 = 10;
    let has_few_pieces = order.copies() / FEW_PIECES <= first.sheets();
    let sheets_an_item = first.sheets() as f64 / order.items.len() as f64;
    let plain_order_dives = is_too_rich(order) && !order.prices_layouts();
    match () {
        () if !Master::suits(order) => 0.0,
        () if !order.racks.is_empty() || plain_order_dives => FOR_PRICES,
        () => (5.0 * sheets_an_item).clamp(FOR_PRICES, 1.0) * if has_few_pieces { 2.0 } else { 1.0 },
    }
}
