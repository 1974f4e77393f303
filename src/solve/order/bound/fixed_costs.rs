//! What every cutting pays besides the least cost of its sheets.

use super::DualBound;
use crate::geometry::area;
use crate::solve::core::instance::Item;
use crate::solve::core::tolerance::{LOAD_MARGIN, sum};
use crate::solve::order::model::{ItemTerms, Order, Residual};
use crate::solve::order::objective::Objective;

/// For layouts, for the saw's time, and in credit that the demanded pieces forfeit.
pub(super) fn fixed_costs(order: &Order, residual: &Residual, duals: &[DualBound]) -> f64 {
    let objective = &order.objective;
    let demanded = |item: usize| residual.least(order, item);
    let mut cost = 0.0;
    if objective.layout_cost > 0.0 {
        // The distinct layouts together hold at least one copy of every item.
        cost += objective.layout_cost * fewest_sheets(duals, |item| demanded(item).min(1));
    }
    if objective.cycle_cost + objective.cut_cost > 0.0 {
        cost += saw_time(order, residual, duals);
    }
    let forfeit_rate = order.least_forfeit_rate();
    if forfeit_rate > 0.0 {
        let covered = sum(order.items.iter().enumerate().map(|(at, item)| item.area() * f64::from(demanded(at))));
        cost += forfeit_rate * covered * (1.0 - LOAD_MARGIN);
    }
    cost
}

/// That hold so many `copies` of each item.
fn fewest_sheets(duals: &[DualBound], copies: impl Fn(usize) -> u32) -> f64 {
    let sheets = |dual: &DualBound| {
        let largest = dual.capacities.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        (dual.load(&copies) / largest).ceil()
    };
    duals.iter().map(sheets).fold(0.0, f64::max)
}

/// The top sheets of all cycles hold each item once for every book that it fills or starts.
///
/// A cut makes at most one more piece. So n parts take n cuts, or one fewer if they fill the sheet, which is at least
/// the sum over the parts of one less their share of the sheet.
fn saw_time(order: &Order, residual: &Residual, duals: &[DualBound]) -> f64 {
    let book = order.highest_book();
    let on_top = |item: usize| residual.least(order, item).div_ceil(book);
    let blanks = || order.sheet_types.iter().filter_map(|sheet| sheet.blank.as_ref());
    let trim_cuts = blanks().map(|blank| blank.trim_cuts).min().unwrap_or(0);
    let smallest = blanks().map(|blank| area(blank.size)).fold(f64::INFINITY, f64::min);
    let cuts_for = |item: usize| {
        let parts = order.terms[item].members.len().max(1) as f64;
        (parts - order.items[item].area() / smallest).max(0.0) * f64::from(on_top(item))
    };
    let cuts = sum((0..order.items.len()).map(cuts_for)) * (1.0 - LOAD_MARGIN);
    let cycles = fewest_sheets(duals, on_top);
    order.objective.cycle_cost * cycles + order.objective.cut_cost * (cuts.ceil() + cycles * f64::from(trim_cuts))
}

/// An order whose sheets bear their share of a cycle, and what the cuts for the parts add. No cutting of `order` costs
/// less than the two together. Where types differ, this beats [`saw_time`], which takes the best of each.
///
/// A cycle makes its trim cuts, and a cut for each part but one. `None` if there is nothing to share.
pub(super) fn with_saw_time_in_the_sheets(order: &Order) -> Option<(Order, f64)> {
    let Objective { cycle_cost, cut_cost, .. } = order.objective;
    if cycle_cost + cut_cost == 0.0 || order.sheet_types.len() < 2 {
        return None;
    }
    // A sheet that is passed over, or pinned with no part, may take no cycle.
    let mut dearer = Order { listed: false, pinned: Vec::new(), ..order.clone() };
    dearer.objective.cycle_cost = 0.0;
    dearer.objective.cut_cost = 0.0;
    let mut earned = 0.0;
    for sheet in &mut dearer.sheet_types {
        let trim_cuts = sheet.blank.as_ref().map_or(0, |blank| blank.trim_cuts);
        let cycle = cycle_cost + cut_cost * (f64::from(trim_cuts) - 1.0);
        let share = cycle.min(cycle / f64::from(sheet.full_book()));
        // The bounds take no sheet that earns money, so all in stock count as having earned it.
        let borne = share.max(-sheet.least_cost());
        earned += (borne - share) * sheet.stock as f64;
        sheet.cost += borne;
    }
    let book = order.highest_book();
    let parts_on_top =
        |(item, terms): (&Item, &ItemTerms)| terms.members.len().max(1) as f64 * f64::from(item.least.div_ceil(book));
    let parts = sum(order.items.iter().zip(&order.terms).map(parts_on_top));
    Some((dearer, cut_cost * parts * (1.0 - LOAD_MARGIN) - earned * (1.0 + LOAD_MARGIN)))
}
