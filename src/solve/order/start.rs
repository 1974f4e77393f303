//! A first cutting from the layouts of an earlier plan: what still fits the order is kept, and the rest is shelved.

use std::sync::Arc;

use super::construct::{self, Shelving};
use super::cutting::Cutting;
use super::model::{Order, Residual};
use super::pattern::{Pattern, Run};
use super::racks::Racks;
use crate::geometry::fits_within;
use crate::solve::core::instance::Piece;
use crate::solve::cut::Layout;
use crate::solve::runtime::control::Meter;

/// One layout of an earlier plan. Its pieces are parts: a matched block is given by its members.
pub(crate) struct GivenLayout {
    pub sheet_type: usize,
    pub repeat: u32,
    /// They keep every rule of the order.
    pub pieces: Vec<Piece>,
}

/// The layouts from which one order starts, in the order of their plan.
#[derive(Default)]
pub(crate) struct Start(pub Vec<GivenLayout>);

impl Start {
    /// The better of `other` and a cutting that keeps what it can of these layouts, which wins a tie.
    pub(super) fn completed(&self, order: &Order, other: Cutting, meter: &mut Meter) -> Cutting {
        if self.0.is_empty() {
            return other;
        }
        let given: Vec<Run> = self.0.iter().filter_map(|given| given.run(order)).collect();
        let whole = within_quantities(order, &given);
        let mut runs = if whole.score.short.breaks_a_rule { round_the_pins(order, &given) } else { whole.runs };
        runs.retain(|run| !run.pattern.is_empty());
        let way = order.building_ways().next();
        let shelved =
            way.map(|way| meter.past_work_limit(|meter| construct::complete(order, Shelving::new(way), runs, meter)));
        match shelved {
            Some(Ok(cutting)) if cutting.score.by_goal(&other.score).is_le() => cutting,
            _ => other,
        }
    }
}

impl GivenLayout {
    /// With whole blocks if that costs no more, since builders can move only those.
    fn run(&self, order: &Order) -> Option<Run> {
        let pieces = &self.pieces;
        // A classic sheet is cut back to what its pieces need when they are pushed together.
        if !pieces.iter().all(|piece| fits_within(piece.rect.high, order.sheet_types[self.sheet_type].room)) {
            return None;
        }
        let members = pieces.iter().filter(|piece| order.terms[piece.item].block.is_some()).count();
        let grouped: usize = order.group_members(pieces).iter().map(|group| group.members.len()).sum();
        let as_given =
            (members == grouped).then(|| Pattern::new(order, self.sheet_type, Layout::Free(pieces.clone()))).flatten();
        let nested = || Pattern::new(order, self.sheet_type, Layout::Free(order.join_blocks(pieces)));
        let cost = |pattern: &Pattern| order.run_cost(pattern, self.repeat);
        let pattern = match as_given {
            Some(given) if members > 0 && order.racks.is_empty() => {
                nested().filter(|nested| cost(nested) <= cost(&given)).unwrap_or(given)
            }
            Some(given) => given,
            None => nested()?,
        };
        Some(Run { pattern, repeat: self.repeat })
    }
}

/// The `given` runs as far as the quantities, the stock and the racks of `order` allow.
pub(super) fn within_quantities(order: &Order, given: &[Run]) -> Cutting {
    // Pinned sheets take their copies first, unless the order is fixed.
    let mut given = given.to_vec();
    if order.racks.is_empty() && !order.pinned.is_empty() {
        given.sort_by_key(|run| !order.pinned.iter().any(|pinned| run.pattern.honours(order, pinned)));
    }
    Cutting::new(order, clipped(order, &given, Residual::whole(order)))
}

/// The `given` runs within what the pins leave. The pinned sheets are then built anew.
fn round_the_pins(order: &Order, given: &[Run]) -> Vec<Run> {
    let mut residual = Residual::whole(order);
    for pinned in &order.pinned {
        residual.stock[pinned.sheet_type] = residual.stock[pinned.sheet_type].saturating_sub(1);
        for item in pinned.items(order) {
            residual.most[item] = residual.most[item].saturating_sub(1);
        }
    }
    clipped(order, given, residual)
}

fn clipped(order: &Order, given: &[Run], mut residual: Residual) -> Vec<Run> {
    let mut racks = Racks::new(order);
    let mut runs = Vec::new();
    for run in given {
        let mut pattern = Arc::clone(&run.pattern);
        let mut left = run.repeat;
        while left > 0 && residual.stock[pattern.sheet_type] > 0 {
            let within = pattern.within(order, |item| residual.most[item]);
            let Some(within) = within.filter(|within| !within.is_empty()) else { break };
            pattern = within;
            let repeat = left.min(residual.repeats(&pattern));
            if !racks.try_take(order, &pattern, repeat) {
                break;
            }
            residual.take(&pattern, repeat);
            runs.push(Run { pattern: Arc::clone(&pattern), repeat });
            left -= repeat;
        }
    }
    runs
}
