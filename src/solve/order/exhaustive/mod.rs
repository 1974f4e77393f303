//! A complete search for small orders, under every rule and every goal.
//!
//! [`runs`] finds the sequence of runs that is cheapest by what is proved so far. [`sheets`] turns each of its runs into
//! a [`question`], the cheapest layout of exactly these parts, and an [`inquiry`] puts that to the searches of one
//! sheet: [`free`] and [`trees`] at any size, and those on a [`grid`]. The answer raises a bound or confirms it. Once the
//! cheapest sequence is no cheaper than the best cutting, that is optimal.
//!
//! A question may stay open, as with offcuts on a fine grid. The bound then stays where it is, and the search goes on
//! with the layouts that it has.

mod free;
mod grid;
mod inquiry;
mod question;
mod runs;
mod set;
mod sheets;
mod sizes;
mod system;
#[cfg(test)]
mod tests;
mod trees;

use std::sync::Arc;

use super::cutting::Cutting;
use super::model::Order;
use super::pack::Packer;
use super::search::{self, Entry, Findings, Known, Search, Seats};
use crate::model::Goal;
use crate::solve::core::tolerance::FLOAT_MARGIN;
use crate::solve::cut::Support;
use crate::solve::runtime::control::{Halt, Meter};
use runs::{Floor, Runs};
use set::MOST_ITEMS;
use sheets::{LoadId, is_classic};

/// With more parts, a single question can take longer than anyone waits.
const MOST_PARTS: u64 = 24;
/// The first runs that a cutting can have. Listing them takes some ten milliseconds, in which nothing halts the search.
const MOST_FIRST_RUNS: f64 = 20_000.0;
/// Of listed sheets. Each node looks at them all.
const MOST_LISTED_TYPES: usize = 200;
/// Up to so many parts, the search mostly ends within a tenth of a second.
const FEW_PARTS: u64 = 9;

pub(super) const ENTRY: Entry = Entry {
    support: |order| if is_small(order) { Support::Exact } else { Support::No },
    seats: Seats::Fixed,
    ..Entry::new(search::start::<Exhaustive>, share)
};

fn parts(order: &Order) -> u64 {
    let copies = |item: usize| u64::from(order.items[item].most) * order.terms[item].members.len().max(1) as u64;
    (0..order.items.len()).map(copies).sum()
}

pub(super) fn is_small(order: &Order) -> bool {
    let types = order.sheet_types.len();
    if order.items.len() > MOST_ITEMS || types > if order.listed { MOST_LISTED_TYPES } else { MOST_ITEMS } {
        return false;
    }
    let sets: f64 = order.items.iter().map(|item| f64::from(item.most) + 1.0).product();
    let choices_of_pins = (order.pinned.len() as f64).exp2();
    let first_runs = sets * choices_of_pins * if order.listed { 1.0 } else { types as f64 };
    parts(order) <= MOST_PARTS && first_runs <= MOST_FIRST_RUNS
}

/// The other searches prove most classic orders themselves, but not those that a saw must cut round defects.
fn share(order: &Order, _: &Cutting) -> f64 {
    let saws_round_defects = order.saw.is_some() && order.sheet_types.iter().any(|sheet| !sheet.defects.is_empty());
    let is_needed = !is_classic(order) || saws_round_defects;
    match (is_needed, parts(order) <= FEW_PARTS) {
        (true, true) => 16.0,
        (true, false) | (false, true) => 1.0,
        (false, false) => 0.0,
    }
}

#[derive(Default)]
struct Exhaustive {
    runs: Option<Runs>,
    /// The floor when a question first stayed open. Nothing after it is proved.
    last_proved: Option<Floor>,
}

impl Search for Exhaustive {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        _: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        meter.within(work, |meter| self.search(known, findings, meter))?;
        if findings.retired {
            self.runs = None;
        }
        Ok(())
    }
}

impl Exhaustive {
    fn search(&mut self, known: &Known, findings: &mut Findings, meter: &mut Meter) -> Result<(), Halt> {
        let order = &*known.order;
        let runs = self.runs.get_or_insert_with(|| Runs::new(Arc::clone(&known.order), meter));
        while runs.bytes() < meter.memory() / 4 {
            let floor = runs.floor(meter);
            let proved = self.last_proved.as_ref().or(floor.as_ref());
            let least_loss = proved.filter(|floor| floor.short.is_none()).map_or(f64::INFINITY, |floor| floor.loss);
            let best = findings.cutting.as_ref().unwrap_or(&known.best);
            findings.least_loss = Some(least_loss - margin(order, best));
            findings.exhausted = proved.is_none_or(|floor| meets(order, best, floor));
            let Some(floor) = floor.filter(|floor| !findings.exhausted && !meets(order, best, floor)) else { break };
            let Some(path) = runs.shortest_path(meter)? else { continue };
            if let Some(&(id, _)) = path.iter().find(|&&(id, _)| !runs.sheets.is_final(id)) {
                let inquired = runs.sheets.inquire(id, best, meter);
                if inquired.is_err() {
                    offer(runs, &path, known, findings, meter);
                }
                inquired?;
                continue;
            }
            offer(runs, &path, known, findings, meter);
            if !meets(order, findings.cutting.as_ref().unwrap_or(&known.best), &floor) {
                self.last_proved.get_or_insert(floor);
                if path.iter().filter(|&&(id, _)| runs.sheets.concede(id)).count() == 0 {
                    break;
                }
            }
        }
        findings.retired = true;
        Ok(())
    }
}

/// Offers the cutting of `path`, if each of its runs has a layout.
fn offer(runs: &Runs, path: &[(LoadId, u32)], known: &Known, findings: &mut Findings, meter: &mut Meter) {
    let order = &*known.order;
    if let Some(runs) = path.iter().map(|&(id, repeat)| runs.sheets.run(id, repeat)).collect() {
        let cutting = Cutting::new(order, runs);
        meter.charge(cutting.work(order) + order.gate_work(cutting.pieces()));
        findings.offer(known, cutting);
    }
}

/// Covers the rounding of a loss near that of `best`, in which costs and credits may cancel.
fn margin(order: &Order, best: &Cutting) -> f64 {
    let prices = best.runs.iter().map(|run| order.outlay(run.pattern.sheet_type, run.repeat));
    let costs: f64 = if order.objective.goal == Goal::MinCost { prices.sum() } else { 0.0 };
    FLOAT_MARGIN * (costs + best.score.loss.abs())
}

fn meets(order: &Order, best: &Cutting, floor: &Floor) -> bool {
    let by_shortfall = best.score.short.compare(&floor.short);
    by_shortfall.is_lt() || by_shortfall.is_eq() && best.score.loss - margin(order, best) <= floor.loss
}
