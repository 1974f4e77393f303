//! Sequential value correction (Mukhacheva and Zalgaller 1993), for orders of many different parts.
//!
//! A pass cuts the whole order, always the sheet with the most value for its price that [`ThreeStage`] finds. The items
//! of a sheet that was worth less than its price then gain value, and the others lose some, so that the next pass places
//! the awkward items while there are still easy ones to go with them.

use super::construct::{self, Shelving};
use super::cutting::Cutting;
use super::model::{Order, Residual};
use super::pack::Packer;
use super::pattern::Run;
use super::restrictions::is_too_rich;
use super::search::{Entry, Findings, Known, Search, start};
use super::three_stage::{Choice, ThreeStage};
use crate::model::Goal;
use crate::solve::core::random::Random;
use crate::solve::runtime::control::{Halt, Meter};

/// At first an item is worth its area to this power, since large ones are the harder to place.
const FIRST_POWER: f64 = 1.04;
/// The first correction takes this share of the way to a sheet's price. Later ones shrink with this power of their number.
const FIRST_STEP: f64 = 0.3;
const DECAY: f64 = 0.3;
/// A sheet counts as at most this far from its price, on a logarithmic scale. The last one is mostly half empty.
const MOST_ERROR: f64 = 0.15;
/// Each sheet is chosen among so many of the types that are cheapest for their area, and the largest.
const TYPES_TRIED: usize = 4;
/// A pass gives its types up when the builder has failed on them this many times in a row.
const MOST_FAILURES: u32 = 3;

pub(super) const ENTRY: Entry =
    Entry { is_ready: |known| !known.best.score.short.breaks_a_rule, ..Entry::new(start::<ValueCorrection>, share) };

/// It is at its best with hundreds of items, or dozens of pieces on each sheet.
fn share(order: &Order, first: &Cutting) -> f64 {
    /// With so many of either it does as well as ruin and recreate.
    const EVEN_ITEMS: f64 = 130.0;
    const EVEN_PIECES: f64 = 18.0;
    /// Its knapsacks cannot take the stacks of a sheet with more pieces.
    const MOST_PIECES_A_SHEET: u64 = 200;
    let is_plain = order.objective.goal == Goal::MinCost && !is_too_rich(order) && !order.has_setup_costs();
    let may_choose = order.racks.is_empty() && !order.listed;
    if !is_plain || !may_choose || !ThreeStage::suits(order) || order.copies() / MOST_PIECES_A_SHEET > first.sheets() {
        return 0.0;
    }
    let items = order.items.len() as f64;
    let sheets = first.sheets().max(1) as f64;
    let items_a_sheet = items / sheets;
    let pieces_a_sheet = order.copies() as f64 / sheets;
    (items / EVEN_ITEMS).max(pieces_a_sheet.min(items_a_sheet) / EVEN_PIECES).powi(2).clamp(0.15, 4.0)
        * items_a_sheet.clamp(0.1, 1.0)
}

#[derive(Default)]
struct ValueCorrection {
    pass: Option<Pass>,
    passes: u32,
    /// Of each item. Those of all demanded copies add up to their area.
    values: Vec<f64>,
}

struct Pass {
    builder: ThreeStage,
    /// The pinned sheets come first.
    runs: Vec<Run>,
    /// It has demanded copies only.
    residual: Residual,
    /// The types that are still of use, the cheapest for its area first.
    types: Vec<Choice>,
    failures: u32,
}

impl Search for ValueCorrection {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let order = &*known.order;
        if self.values.is_empty() {
            self.values = order.items.iter().map(|item| item.area().powf(FIRST_POWER)).collect();
            self.normalise(order);
        }
        let end = meter.work() + work;
        while meter.work() < end && findings.cutting.is_none() {
            let mut pass = self.pass.take().unwrap_or_else(|| Pass::new(known, &self.values, &mut packer.random));
            if pass.advance(order, meter)? {
                self.pass = Some(pass);
                continue;
            }
            meter.spend(2_000 + 100 * order.items.len() + 100 * order.sheet_types.len())?;
            self.correct(order, &pass.runs[order.pinned.len()..]);
            findings.patterns.extend(pass.runs.iter().map(|run| run.pattern.clone()));
            if let Some(way) = order.building_ways().next() {
                findings.offer(known, construct::complete(order, Shelving::new(way), pass.runs, meter)?);
            }
        }
        Ok(())
    }
}

impl ValueCorrection {
    /// Copies that are in none of the `runs` count as in the worst of sheets.
    fn correct(&mut self, order: &Order, runs: &[Run]) {
        self.passes += 1;
        let step = FIRST_STEP / f64::from(self.passes).powf(DECAY);
        let rate = marginal_rate(order);
        let mut errors: Vec<f64> = order.items.iter().map(|item| MOST_ERROR * f64::from(item.least)).collect();
        for Run { pattern, repeat } in runs {
            // A type that is cheaper than the marginal one runs out, so its area is worth no less.
            let usable = order.sheet_types[pattern.sheet_type].usable;
            let price = if rate > 0.0 { usable.max(order.outlay(pattern.sheet_type, 1) / rate) } else { usable };
            let error = (price / pattern.worth(&self.values)).ln().clamp(-MOST_ERROR, MOST_ERROR);
            for &(item, count) in &pattern.counts {
                errors[item] += (error - MOST_ERROR) * f64::from(count) * f64::from(*repeat);
            }
        }
        for ((value, error), item) in self.values.iter_mut().zip(errors).zip(&order.items) {
            *value *= (step * error / f64::from(item.least.max(1))).exp();
        }
        self.normalise(order);
    }

    fn normalise(&mut self, order: &Order) {
        /// Keeps the values of items that never find a place, and of all others, within single precision.
        const DENSITIES: [f64; 2] = [0.01, 100.0];
        let demanded = order.items.iter().map(|item| f64::from(item.least));
        let area: f64 = demanded.clone().zip(&order.items).map(|(copies, item)| copies * item.area()).sum();
        let total: f64 = demanded.zip(&self.values).map(|(copies, value)| copies * value).sum();
        let factor = if total > 0.0 { area / total } else { 1.0 };
        for (value, item) in self.values.iter_mut().zip(&order.items) {
            *value = (*value * factor).clamp(DENSITIES[0] * item.area(), DENSITIES[1] * item.area());
        }
    }
}

/// The types without defects, the cheapest for its area first. Of free ones, the smallest is the cheapest.
fn by_rate(order: &Order) -> Vec<Choice> {
    /// Of the dearest sheet's price.
    const NEXT_TO_NOTHING: f64 = 1e-9;
    let types = (0..order.sheet_types.len()).filter(|&at| order.sheet_types[at].defects.is_empty());
    let dearest = types.clone().map(|at| order.outlay(at, 1)).fold(0.0, f64::max);
    let largest = order.sheet_types.iter().map(|sheet| sheet.usable).fold(1.0, f64::max);
    let usable = |at: usize| order.sheet_types[at].usable;
    let least_rate = if dearest > 0.0 { NEXT_TO_NOTHING * dearest / largest } else { 1.0 };
    let choice = |at: usize| Choice { sheet_type: at, price: order.outlay(at, 1).max(least_rate * usable(at)) };
    let mut choices: Vec<Choice> = types.filter(|&at| usable(at) > 0.0).map(choice).collect();
    choices.sort_by(|a, b| (a.price / usable(a.sheet_type)).total_cmp(&(b.price / usable(b.sheet_type))));
    choices
}

/// What a unit of area costs on the last type that the order needs, if it takes the cheapest first.
fn marginal_rate(order: &Order) -> f64 {
    let mut needed: f64 = order.items.iter().map(|item| item.area() * f64::from(item.least)).sum();
    let mut rate = 0.0;
    for Choice { sheet_type, .. } in by_rate(order) {
        let sheet = &order.sheet_types[sheet_type];
        if needed > 0.0 && sheet.stock > 0 {
            rate = order.outlay(sheet_type, 1) / sheet.usable;
            needed -= sheet.usable * sheet.stock as f64;
        }
    }
    rate
}

impl Pass {
    fn new(known: &Known, values: &[f64], random: &mut Random) -> Self {
        let order = &*known.order;
        let runs = known.best.pinned_runs();
        let mut residual = Residual::after(order, &runs);
        residual.most = (0..order.items.len()).map(|item| residual.least(order, item)).collect();
        let builder = ThreeStage::new(order, &residual.offers(|item| values[item]), random);
        Self { builder, runs, residual, types: by_rate(order), failures: 0 }
    }

    /// Cuts one run, or fails to. False when the pass is over.
    fn advance(&mut self, order: &Order, meter: &mut Meter) -> Result<bool, Halt> {
        meter.spend(300 + 10 * self.types.len() + order.items.len() / 4)?;
        self.types.retain(|choice| self.residual.stock[choice.sheet_type] > 0);
        if self.types.is_empty() || self.residual.most.iter().all(|&most| most == 0) {
            return Ok(false);
        }
        let (cheapest, dearer) = self.types.split_at(self.types.len().min(TYPES_TRIED));
        let usable = |choice: &Choice| order.sheet_types[choice.sheet_type].usable;
        let largest = dearer.iter().rev().max_by(|a, b| usable(a).total_cmp(&usable(b)));
        let largest = largest.filter(|&largest| cheapest.iter().all(|choice| usable(choice) < usable(largest)));
        let choices: Vec<Choice> = cheapest.iter().chain(largest).copied().collect();
        let Some(pattern) = self.builder.sheet(order, &choices, meter)? else {
            self.failures += 1;
            if self.failures.is_multiple_of(MOST_FAILURES) {
                self.types.drain(..self.types.len().min(TYPES_TRIED));
            }
            return Ok(true);
        };
        self.failures = 0;
        // Half of the copies are held back, to go with the items that this pattern lacks.
        let repeat = self.residual.repeats(&pattern).div_ceil(2);
        self.residual.take(&pattern, repeat);
        self.builder.take(&pattern, repeat);
        self.runs.push(Run { pattern, repeat });
        Ok(true)
    }
}
