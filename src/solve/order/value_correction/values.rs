//! What each item is worth to the next pass. The values stand in for the master's prices, in units of area.

use super::stock::{critical_density, marginal_rate};
use crate::solve::order::model::{Order, Residual};
use crate::solve::order::pattern::Run;

/// At first an item is worth its area to this power, since large ones are the harder to place.
const FIRST_POWER: f64 = 1.04;
/// The first correction takes this share of the way to a sheet's price. Later ones shrink with this power of their number.
const FIRST_STEP: f64 = 0.3;
const DECAY: f64 = 0.3;
/// A sheet counts as at most this far from its price, on a logarithmic scale. The last one is mostly half empty.
const MOST_ERROR: f64 = 0.15;
/// Keeps the values of items that never find a place, and of all others, within single precision.
const DENSITIES: [f64; 2] = [0.01, 100.0];
/// Under `max_value`, an item starts at no more than this much above its area. More would buy it a place with waste,
/// when it gets one anyway.
const FIRST_PREMIUM: f64 = 1.03;

pub(super) struct Values {
    pub each: Vec<f64>,
    /// No more than an optional copy earns.
    ceilings: Vec<f64>,
    marginal_rate: f64,
    corrections: u32,
}

impl Values {
    pub fn new(order: &Order) -> Self {
        let each = order.items.iter().map(|item| item.area().powf(FIRST_POWER)).collect();
        let ceilings = vec![f64::INFINITY; order.items.len()];
        let mut values = Self { each, ceilings, marginal_rate: marginal_rate(order), corrections: 0 };
        values.normalise(order);
        if order.objective.maximises_value() {
            let critical = critical_density(order);
            values.ceilings = order.items.iter().map(|item| item.value / critical).collect();
            for ((value, ceiling), item) in values.each.iter_mut().zip(&mut values.ceilings).zip(&order.items) {
                if item.least > 0 {
                    *ceiling = ceiling.max(item.area() * FIRST_PREMIUM);
                }
                *value = ceiling.min(*value * FIRST_PREMIUM);
            }
        }
        values
    }

    /// Copies that are in none of the `runs` count as in the worst of sheets. The first runs are the pinned sheets,
    /// which say nothing about their items.
    pub fn correct(&mut self, order: &Order, runs: &[Run]) {
        self.corrections += 1;
        let step = FIRST_STEP / f64::from(self.corrections).powf(DECAY);
        let rate = self.marginal_rate;
        let mut errors: Vec<f64> = order.items.iter().map(|item| MOST_ERROR * f64::from(item.most)).collect();
        for (at, Run { pattern, repeat }) in runs.iter().enumerate() {
            // A type that is cheaper than the marginal one runs out, so its area is worth no less.
            let usable = order.sheet_types[pattern.sheet_type].usable;
            let price = if rate > 0.0 { usable.max(order.outlay(pattern.sheet_type, 1) / rate) } else { usable };
            let error = (price / pattern.worth(&self.each)).ln().clamp(-MOST_ERROR, MOST_ERROR);
            let error = if at < order.pinned.len() { 0.0 } else { error };
            for &(item, count) in &pattern.counts {
                errors[item] += (error - MOST_ERROR) * f64::from(count) * f64::from(*repeat);
            }
        }
        let left = Residual::after(order, runs);
        for (at, item) in order.items.iter().enumerate() {
            let factor = (step * errors[at] / f64::from(item.most.max(1))).exp();
            if left.least(order, at) > 0 {
                self.ceilings[at] = self.ceilings[at].max(self.each[at] * factor);
            }
            self.each[at] = (self.each[at] * factor).min(self.ceilings[at]).min(DENSITIES[1] * item.area());
        }
        if !order.objective.maximises_value() {
            self.normalise(order);
        }
    }

    /// Makes the values of all copies add up to their area.
    fn normalise(&mut self, order: &Order) {
        let copies = order.items.iter().map(|item| f64::from(item.most));
        let area: f64 = copies.clone().zip(&order.items).map(|(copies, item)| copies * item.area()).sum();
        let total: f64 = copies.zip(&self.each).map(|(copies, value)| copies * value).sum();
        let factor = if total > 0.0 { area / total } else { 1.0 };
        for (value, item) in self.each.iter_mut().zip(&order.items) {
            *value = (*value * factor).clamp(DENSITIES[0] * item.area(), DENSITIES[1] * item.area());
        }
    }
}
