//! A whole cutting in few layouts and full books: the sequential heuristic procedure of Haessler (1975).
//!
//! It starts with the highest run that the quantities allow. A pattern is cut if its waste at that height costs less than
//! a lower run of the aspired yield would, and otherwise the height comes down. Each pass draws its aspirations anew, and
//! corrects the value of each item by the price that it paid in the last (Mukhacheva and Zalgaller 1993).

use std::sync::Arc;

use super::construct::{self, Shelving};
use super::cutting::Cutting;
use super::model::{Offer, Order, Residual};
use super::pack::{Packer, Task};
use super::pattern::{Pattern, Run};
use super::restrictions::{MANY_ITEMS, is_too_rich};
use super::search::{Entry, Findings, Known, Search, start};
use super::three_stage::{Choice, ThreeStage};
use crate::solve::core::random::Random;
use crate::solve::runtime::control::{Halt, Meter};

/// Ruin and recreate builds a pattern from a sample of so many items.
const MOST_OFFERS: usize = 96;
/// The tries for a pattern in the first pass. Later passes take more, up to this many times as many.
const FIRST_TRIES: usize = 10;
const MOST_EFFORT: usize = 40;
/// The share of an item's value that one pass corrects.
const CORRECTION: f64 = 0.3;
/// The share of the passes that build bottom-up. The first does not, since that takes longer.
const BOTTOM_UP: f64 = 0.85;
/// The share of the later passes that also use dearer types.
const MIXING: f64 = 0.3;

pub(super) const ENTRY: Entry =
    Entry { is_ready: |known| !known.best.score.short.breaks_a_rule, ..Entry::new(start::<Sequential>, share) };

fn share(order: &Order, _: &Cutting) -> f64 {
    let serves = order.has_setup_costs() && order.racks.is_empty() && !is_too_rich(order);
    match () {
        () if !serves => 0.0,
        // Value correction fills books more tightly.
        () if order.objective.layout_cost == 0.0 && ThreeStage::suits(order) => 0.3,
        () => (order.items.len() as f64 / MANY_ITEMS as f64).clamp(1.0, 4.0),
    }
}

#[derive(Default)]
struct Sequential {
    pass: Option<Pass>,
    passes: usize,
    /// What a unit of each item's area is worth, which is about one.
    corrections: Vec<f64>,
}

struct Pass {
    runs: Vec<Run>,
    /// It has demanded copies only.
    residual: Residual,
    height: u32,
    /// The share of a sheet that the pieces of a lower run are expected to cover.
    aspired_yield: f64,
    /// The share of a layout's price that this pass reckons with. It saves layouts that a dearer price would too.
    layout_weight: f64,
    /// What the height is multiplied by when it comes down.
    descent: f64,
    /// For a piece that takes the last copies of its item.
    finishing_bonus: f64,
    tries: usize,
    /// Each run is on the cheapest of a few types, and not of all.
    mixes_types: bool,
    /// Its patterns come from [`ThreeStage`] rather than from ruin and recreate.
    builds_bottom_up: bool,
    /// For the present height.
    builder: Option<ThreeStage>,
}

impl Search for Sequential {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let order = &*known.order;
        self.corrections.resize(order.items.len(), 1.0);
        let end = meter.work() + work;
        while meter.work() < end {
            let mut pass = self.pass.take().unwrap_or_else(|| Pass::new(known, self.passes, &mut packer.random));
            if pass.advance(order, &self.corrections, packer, meter)? {
                self.pass = Some(pass);
                continue;
            }
            self.passes += 1;
            self.correct(order, &pass.runs);
            findings.patterns.extend(pass.runs.iter().map(|run| run.pattern.clone()));
            if let Some(way) = order.building_ways().next() {
                findings.offer(known, construct::complete(order, Shelving::new(way), pass.runs, meter)?);
            }
        }
        Ok(())
    }
}

impl Sequential {
    /// Items that ended in wasteful or low runs become worth more.
    fn correct(&mut self, order: &Order, runs: &[Run]) {
        let covered = |run: &Run| run.pattern.covered * f64::from(run.repeat);
        let cost = |run: &Run| order.outlay(run.pattern.sheet_type, run.repeat);
        let usual_price = runs.iter().map(cost).sum::<f64>() / runs.iter().map(covered).sum::<f64>();
        let mut paid = vec![0.0; order.items.len()];
        for run in runs.iter().filter(|_| usual_price > 0.0) {
            let price = (cost(run) / covered(run) / usual_price).min(2.0);
            for &(item, count) in &run.pattern.counts {
                paid[item] += price * f64::from(count * run.repeat) / f64::from(order.items[item].most);
            }
        }
        for (correction, paid) in self.corrections.iter_mut().zip(paid).filter(|(_, paid)| *paid > 0.0) {
            *correction += CORRECTION * (paid - *correction);
        }
    }
}

impl Pass {
    /// Later passes mostly keep the highest runs of the best cutting.
    fn new(known: &Known, passes: usize, random: &mut Random) -> Self {
        let order = &*known.order;
        let mut runs = known.best.unpinned_runs();
        let kept = if passes > 2 && random.chance(0.7) { random.below(runs.len()) } else { 0 };
        runs.truncate(kept);
        runs.extend(known.best.pinned_runs());
        let mut residual = Residual::after(order, &runs);
        residual.drop_optional(order);
        Self {
            runs,
            mixes_types: passes > 1 && random.chance(MIXING),
            height: residual.most.iter().copied().max().unwrap_or(0),
            residual,
            aspired_yield: if passes == 0 { 0.9 } else { 1.0 - random.between(0.02, 0.2) },
            layout_weight: if passes == 0 { 1.0 } else { random.between(0.02, 2.0).min(1.0) },
            descent: 1.0 - random.between(0.02, 0.2),
            finishing_bonus: random.between(0.02, 0.5),
            tries: FIRST_TRIES * (1 + random.below(passes * passes + 1).min(MOST_EFFORT)),
            builds_bottom_up: passes > 0 && ThreeStage::suits(order) && random.chance(BOTTOM_UP),
            builder: None,
        }
    }

    /// Cuts one run, or lowers the height. False when the pass is over.
    fn advance(
        &mut self,
        order: &Order,
        corrections: &[f64],
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        meter.spend(500 + 15 * order.items.len() + 5 * order.sheet_types.len())?;
        let Some(sheet_type) = self.draw_type(order, &mut packer.random) else { return Ok(false) };
        let sheet = &order.sheet_types[sheet_type];
        let in_books = |height: u32| if height > sheet.book { height - height % sheet.book } else { height };
        self.lower_to(in_books(self.height.min(self.residual.sheets(sheet_type))));
        let height = self.height;
        let offers = self.offers(order, corrections);
        // A lower run pays more for its layout and its cycles. A single sheet is cut however little it holds.
        let lower = in_books(height / 2).max(1);
        let ignored = (1.0 - self.layout_weight) * order.objective.layout_cost;
        let price_of = |height: u32| (order.outlay(sheet_type, height) - ignored) / f64::from(height);
        let needed =
            if height > 1 { self.aspired_yield * sheet.usable * price_of(height) / price_of(lower) } else { 0.0 };
        let offered: f64 = offers.iter().map(|offer| order.items[offer.item].area() * f64::from(offer.copies)).sum();
        let pattern = if offered > needed { self.fill(order, sheet_type, offers, packer, meter)? } else { None };
        let Some(pattern) = pattern.filter(|pattern| !pattern.is_empty() && pattern.covered >= needed) else {
            if height == 1 {
                // Nothing that is left fits this type.
                self.residual.stock[sheet_type] = 0;
                return Ok(!order.listed && offered > 0.0);
            }
            self.lower_to((f64::from(height) * self.descent) as u32);
            return Ok(self.height > 0);
        };
        meter.spend(order.gate_work(pattern.pieces().len()))?;
        let repeat = in_books(self.residual.repeats(&pattern));
        self.residual.take(&pattern, repeat);
        if let Some(builder) = &mut self.builder {
            builder.take(&pattern, repeat.div_ceil(height));
        }
        self.runs.push(Run { pattern, repeat });
        Ok(true)
    }

    fn lower_to(&mut self, height: u32) {
        self.builder.take_if(|_| height != self.height);
        self.height = height;
    }

    fn fill(
        &mut self,
        order: &Order,
        sheet_type: usize,
        mut offers: Vec<Offer>,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<Option<Arc<Pattern>>, Halt> {
        if self.builds_bottom_up {
            let builder = self.builder.get_or_insert_with(|| ThreeStage::new(order, &offers, &mut packer.random));
            if let Some(pattern) = builder.sheet(order, &[Choice { sheet_type, price: 1.0 }], meter)? {
                return Ok(Some(pattern));
            }
        }
        let share = MOST_OFFERS as f64 / offers.len() as f64;
        offers.retain(|offer| packer.random.chance(if self.finishes(order, offer) { 4.0 * share } else { share }));
        let filling =
            packer.improve(order, Task::new(sheet_type, &[], &offers, f64::MIN_POSITIVE), self.tries, meter)?;
        Ok(filling.and_then(|filling| Pattern::new(order, sheet_type, filling.layout)))
    }

    /// Of the types in stock, or of a few, the cheapest for its area. In a list, the first.
    fn draw_type(&self, order: &Order, random: &mut Random) -> Option<usize> {
        let stocked: Vec<usize> = (0..order.sheet_types.len()).filter(|&at| self.residual.stock[at] > 0).collect();
        if order.listed || stocked.is_empty() || self.height == 0 {
            return stocked.first().copied().filter(|_| self.height > 0);
        }
        let price = |at: usize| {
            let height = self.height.min(self.residual.sheets(at));
            order.outlay(at, height) / (order.sheet_types[at].usable * f64::from(height))
        };
        let by_price = |a: &usize, b: &usize| price(*a).total_cmp(&price(*b));
        if self.mixes_types {
            return (0..3).map(|_| stocked[random.below(stocked.len())]).min_by(by_price);
        }
        stocked.into_iter().min_by(by_price)
    }

    fn offers(&self, order: &Order, corrections: &[f64]) -> Vec<Offer> {
        let all = self.residual.offers(|item| order.items[item].area() * corrections[item]);
        let mut offers = Offer::for_height(&all, self.height);
        for offer in offers.iter_mut().filter(|offer| self.finishes(order, offer)) {
            offer.value *= 1.0 + self.finishing_bonus;
        }
        offers
    }

    /// Whether a run of the present height could take the last copies of the item, and so save a layout.
    fn finishes(&self, order: &Order, offer: &Offer) -> bool {
        order.objective.layout_cost > 0.0 && self.residual.most[offer.item].is_multiple_of(self.height)
    }
}
