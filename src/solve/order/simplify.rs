//! How `simplify` shares the work among the restrictions of an order to fewer stages and one first direction.
//!
//! On large orders, two or three stages mostly reach the cost of any number, and as soon. While they keep up, they
//! therefore take over the search for a lower cost, whose plans then need no simplifying. One stage seldom reaches the
//! cost, and four gain little. The figures were set on kitchens of 14 to 230 sheets.

use std::sync::Arc;

use super::column_generation::master::LP_NOISE;
use super::cutting::{Cutting, compare};
use super::model::Order;
use super::restrictions::Restriction;
use super::state::{OrderState, SharedState};
use crate::model::Goal;

/// A search that is behind by this fraction, or by one sheet, mostly catches up.
const NEAR: f64 = 0.01;
/// One that only seeks simplicity loses work once it is behind by this fraction, but keeps this share of it.
const FAR: f64 = 0.02;
const LEAST_SHARE: f64 = 0.05;

/// How the searches of one order stand.
struct Standing {
    /// The best cutting, priced as the restrictions price theirs.
    to_match: Arc<Cutting>,
    /// Two stages keep up, and are likely to draw level or ahead soon. They then get most of the work, so that they end
    /// where a search under `max_stages` would.
    two_lead: bool,
    two_keep_up: bool,
    three_keep_up: bool,
}

impl Standing {
    /// What the [weight](Restriction::weight) of `restriction` is multiplied by, if it has reached `own`.
    fn boost(&self, restriction: Restriction, own: &Cutting) -> f64 {
        match restriction {
            // A complete plan comes first.
            Restriction::Stages { .. } | Restriction::PricedStages { .. } if !self.to_match.is_complete() => 0.2,
            Restriction::Plain if self.three_keep_up => 0.33,
            Restriction::Stages { most: 2, first_axis: None } if self.two_lead => 32.0,
            Restriction::Stages { most: 2, first_axis: None } if self.two_keep_up => 8.0,
            Restriction::Stages { most: 3, first_axis: None } if self.three_keep_up && self.two_lead => 6.0,
            Restriction::Stages { most: 3, first_axis: None } if self.three_keep_up => 12.0,
            Restriction::Stages { most: 2 | 3, first_axis: None } => 3.0,
            Restriction::Stages { .. } => {
                let loss = self.to_match.score.loss;
                let behind = own.score.loss - loss;
                if behind > FAR * loss.abs() { (FAR * loss.abs() / behind).max(LEAST_SHARE) } else { 1.0 }
            }
            _ => 1.0,
        }
    }
}

/// Whether `cutting` is [near](NEAR) enough to the `best` for its search to catch up.
fn keeps_up(order: &Order, cutting: &Cutting, best: &Cutting) -> bool {
    let one_sheet = if order.objective.goal == Goal::MinCost { 1.0 / best.sheets().max(1) as f64 } else { 0.0 };
    let allowed = best.score.loss + one_sheet.max(NEAR) * best.score.loss.abs();
    cutting.is_complete() && compare(cutting.score.loss, allowed).is_le()
}

/// Whether the search of `state` may soon reach the loss of `to_match`, or beat it if it has reached it.
fn has_prospects(state: &OrderState, to_match: &Cutting) -> bool {
    let is_level = state.known.best.score.by_goal(&to_match.score).is_le();
    let aim = to_match.score.loss - if is_level { state.known.bounds.step } else { 0.0 };
    let solved = state.known.duals.as_ref().filter(|duals| duals.converged);
    let master_allows_it = solved.is_none_or(|duals| duals.loss <= aim + LP_NOISE * aim.abs());
    master_allows_it && (!is_level || state.has_gained_lately())
}

impl SharedState<'_> {
    /// Shares the work among the restrictions of the order `index`, if that is to be simplified.
    pub fn set_boosts(&mut self, index: usize) {
        let order = &self.states[index].known.order;
        if !order.objective.simplify {
            return;
        }
        let to_match = Arc::clone(self.to_match(index));
        let near = |most: u32| {
            let staged = self.restricted(index, Restriction::Stages { most, first_axis: None });
            staged.filter(|staged| keeps_up(order, &staged.known.best, &to_match))
        };
        let two = near(2);
        let standing = Standing {
            two_lead: two.is_some_and(|two| has_prospects(two, &to_match)),
            two_keep_up: two.is_some(),
            three_keep_up: near(3).is_some(),
            to_match,
        };
        // An order gives way as its plain restriction does. Without one, it takes that one's place.
        self.states[index].boost = match self.restricted(index, Restriction::Plain) {
            None => Restriction::Plain.weight(order),
            Some(plain) => standing.boost(Restriction::Plain, &plain.known.best),
        };
        for state in &mut self.states {
            if let Some(restriction) = state.restriction_of(index) {
                state.boost = standing.boost(restriction, &state.known.best);
            }
        }
    }
}
