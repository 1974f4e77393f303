//! Which sheets a pass takes first, and what their area is worth.

use crate::solve::order::model::Order;
use crate::solve::order::three_stage::Choice;

/// As they are listed, or else the cheapest for its area first. Each is priced as one of a run of this `height`, or by
/// its area if it is free.
pub(super) fn in_order_of_use(order: &Order, height: u32) -> Vec<Choice> {
    /// Of the dearest sheet's price.
    const NEXT_TO_NOTHING: f64 = 1e-9;
    let types = 0..order.sheet_types.len();
    let usable = |at: usize| order.sheet_types[at].usable;
    let outlay = |at: usize| order.outlay(at, height) / f64::from(height);
    let dearest = types.clone().map(outlay).fold(0.0, f64::max);
    let largest = types.clone().map(usable).fold(1.0, f64::max);
    let least_rate = if dearest > 0.0 { NEXT_TO_NOTHING * dearest / largest } else { 1.0 };
    let choice = |at: usize| Choice { sheet_type: at, price: outlay(at).max(least_rate * usable(at)) };
    let mut choices: Vec<Choice> = types.filter(|&at| usable(at) > 0.0).map(choice).collect();
    if !order.listed {
        let rate = |choice: &Choice| choice.price / usable(choice.sheet_type);
        choices.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
    }
    choices
}

/// What a unit of area costs on the last type that the demand needs, if it takes the cheapest first. Zero in a list, where
/// the price decides nothing.
pub(super) fn marginal_rate(order: &Order) -> f64 {
    let mut needed: f64 = order.items.iter().map(|item| item.area() * f64::from(item.least)).sum();
    let mut rate = 0.0;
    for Choice { sheet_type, .. } in in_order_of_use(order, 1) {
        let sheet = &order.sheet_types[sheet_type];
        if needed > 0.0 && sheet.stock > 0 && !order.listed {
            rate = order.outlay(sheet_type, 1) / sheet.usable;
            needed -= sheet.usable * sheet.stock as f64;
        }
    }
    rate
}

/// The value for its area of the last item that the stock has room for, if the demanded and the densest go first.
pub(super) fn critical_density(order: &Order) -> f64 {
    let items = &order.items;
    let stock: f64 = order.sheet_types.iter().map(|sheet| sheet.usable * sheet.stock as f64).sum();
    let mut room = stock - items.iter().map(|item| item.area() * f64::from(item.least)).sum::<f64>();
    let mut optional: Vec<_> = items.iter().filter(|item| item.most > item.least && item.value > 0.0).collect();
    optional.sort_by(|a, b| b.density().total_cmp(&a.density()));
    let mut critical = optional.first().map_or(1.0, |item| item.density());
    for item in optional {
        if room > 0.0 {
            critical = item.density();
        }
        room -= item.area() * f64::from(item.most - item.least);
    }
    critical
}
