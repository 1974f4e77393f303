//! The restricted master: its patterns, and the heuristics that price new ones.
//!
//! A column costs what a sheet of its pattern costs in the highest run that the quantities allow: with its share of the
//! layout and the cycle, its cuts and its credit.

use std::collections::HashSet;
use std::sync::Arc;

use super::master::{Costs, LP_NOISE, Master};
use crate::solve::core::random::mix;
use crate::solve::core::tolerance::IMPROVEMENT;
use crate::solve::order::model::{Offer, Order, Residual};
use crate::solve::order::pack::{Packer, Task};
use crate::solve::order::pattern::{Pattern, Run};
use crate::solve::order::three_stage::{Choice, ThreeStage};
use crate::solve::runtime::control::{Halt, Meter};

/// Patterns for each row that a fresh master starts from, and at which it is due.
const KEPT_A_ROW: usize = 4;
const MOST_A_ROW: usize = 12;
/// The patterns of one master may hold this many pieces together, if memory allows.
const MOST_PIECES: usize = 400_000;
const BYTES_A_PIECE: usize = 400;
/// Types of sheet that the programme over strips prices in one round.
const TYPES_A_ROUND: usize = 4;
/// A heuristic sees a sample of so many items. More would slow it more than they help.
const MOST_OFFERS: usize = 64;
/// A clipped pattern stays in the master if it still fetches this share of its price,
const WORTH_KEEPING: f64 = 0.9;
/// and a pattern from another search joins it if it fetches this share.
const WORTH_LEARNING: f64 = 0.98;
/// A change to a pattern in use may lose this share of its worth, to get out of a local optimum.
const DIP: f64 = 0.01;

/// Whether the items have so few copies that a knapsack without quantities says little about them.
fn are_scarce(offers: &[Offer]) -> bool {
    const FEW_COPIES: u64 = 4;
    offers.iter().map(|offer| u64::from(offer.copies)).sum::<u64>() <= FEW_COPIES * offers.len() as u64
}

struct Column {
    pattern: Arc<Pattern>,
    /// The run by which it is priced.
    height: u32,
    surcharge: f64,
}

impl Column {
    fn new(order: &Order, residual: &Residual, pattern: Arc<Pattern>) -> Self {
        let sheet = &order.sheet_types[pattern.sheet_type];
        let repeats = residual.repeats(&pattern).max(1);
        let height = match order.has_setup_costs() {
            true if order.objective.layout_cost > 0.0 => repeats,
            true => repeats.min(sheet.book),
            false => 1,
        };
        let surcharge = order.run_cost(&pattern, height) / f64::from(height) - sheet.cost;
        Self { pattern, height, surcharge }
    }

    /// What it fetches at the prices of the last solve, less its surcharge.
    fn net_worth(&self, master: &Master) -> f64 {
        self.pattern.worth(&master.prices) - self.surcharge
    }

    /// Columns with the same key are as good as each other.
    fn key(&self) -> u64 {
        self.pattern.key() ^ mix(self.surcharge.to_bits())
    }
}

pub(super) struct Columns {
    pub master: Master,
    pub residual: Residual,
    /// In the order of the master's layouts; `None` once it holds more than is needed.
    columns: Vec<Option<Column>>,
    known: HashSet<u64>,
    pieces: usize,
    most_pieces: usize,
    /// Sheets of each type that are paid for and not cut yet.
    committed: Vec<u64>,
    /// The work of the last solve.
    solving: u64,
}

impl Columns {
    pub fn new(order: &Order, residual: &Residual, patterns: &[Arc<Pattern>], meter: &mut Meter) -> Result<Self, Halt> {
        meter.spend(20_000 + 600 * patterns.len())?;
        let master = Master::new(order, residual, Costs::True);
        let mut columns = Self {
            master,
            residual: residual.clone(),
            columns: Vec::new(),
            known: HashSet::new(),
            pieces: 0,
            most_pieces: MOST_PIECES.min(meter.memory() / BYTES_A_PIECE),
            committed: vec![0; order.sheet_types.len()],
            solving: 0,
        };
        for pattern in patterns {
            columns.add(order, pattern, f64::NEG_INFINITY);
        }
        Ok(columns)
    }

    /// Adds as much of `pattern` as is needed, if that is new and fetches more than this `share` of its price.
    fn add(&mut self, order: &Order, pattern: &Arc<Pattern>, share: f64) {
        let needed = pattern.within(order, |item| self.residual.most[item]);
        let Some(pattern) = needed.filter(|needed| !needed.is_empty() && self.residual.stock[needed.sheet_type] > 0)
        else {
            return;
        };
        let column = Column::new(order, &self.residual, pattern);
        let threshold = self.master.threshold(column.pattern.sheet_type);
        let is_worth_it = share == f64::NEG_INFINITY || column.net_worth(&self.master) > share * threshold;
        if is_worth_it && self.known.insert(column.key()) {
            self.master.add(column.pattern.sheet_type, column.surcharge, column.pattern.column());
            self.pieces += column.pattern.pieces().len();
            self.columns.push(Some(column));
        }
    }

    /// Takes those of another search's `patterns` that come near to paying.
    pub fn learn(&mut self, order: &Order, patterns: &[Arc<Pattern>]) {
        patterns.iter().for_each(|pattern| self.add(order, pattern, WORTH_LEARNING));
    }

    fn columns_in_use(&self) -> impl Iterator<Item = (&Column, f64)> {
        let all = self.columns.iter().zip(self.master.sheets());
        all.filter_map(|(column, &sheets)| Some((column.as_ref()?, sheets))).filter(|&(_, sheets)| sheets > LP_NOISE)
    }

    /// The patterns of the last solve, each with how often it is cut.
    pub fn in_use(&self) -> impl Iterator<Item = (&Arc<Pattern>, f64)> {
        self.columns_in_use().map(|(column, sheets)| (&column.pattern, sheets))
    }

    /// Those of the LP, and a few more so that the smallest masters keep some columns.
    fn rows(&self) -> usize {
        let stocked = self.residual.stock.iter().filter(|&&stock| stock > 0).count();
        self.residual.most.iter().filter(|&&most| most > 0).count() + stocked + 10
    }

    /// The patterns that come nearest to paying, and those in use before all.
    pub fn best_patterns(&self) -> Vec<Arc<Pattern>> {
        let mut ranked = Vec::new();
        for (at, column) in self.columns.iter().enumerate() {
            let Some(column) = column else { continue };
            let is_unused = self.master.sheets().get(at).is_some_and(|&sheets| sheets <= LP_NOISE);
            let reduced_cost = self.master.threshold(column.pattern.sheet_type) - column.net_worth(&self.master);
            ranked.push((if is_unused { reduced_cost } else { f64::MIN }, &column.pattern));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut kept = Vec::new();
        let mut pieces = 0;
        for (_, pattern) in ranked.into_iter().take(KEPT_A_ROW * self.rows()) {
            if pieces < self.most_pieces / 2 {
                pieces += pattern.pieces().len();
                kept.push(Arc::clone(pattern));
            }
        }
        kept
    }

    /// Cuts these `runs`, and clips or prices anew the patterns that then hold too much.
    pub fn fix(&mut self, order: &Order, runs: &[Run], meter: &mut Meter) -> Result<(), Halt> {
        for Run { pattern, repeat } in runs {
            self.residual.take(pattern, *repeat);
            let committed = &mut self.committed[pattern.sheet_type];
            *committed = committed.saturating_sub((*repeat).into());
        }
        self.limit(order);
        for at in 0..self.columns.len() {
            let is_too_high = |column: &mut Column| self.residual.repeats(&column.pattern) < column.height;
            if let Some(column) = self.columns[at].take_if(is_too_high) {
                self.master.close(at);
                let was_used = self.master.sheets().get(at).is_some_and(|&sheets| sheets > LP_NOISE);
                self.add(order, &column.pattern, if was_used { f64::NEG_INFINITY } else { WORTH_KEEPING });
                meter.spend(1_500 + order.gate_work(column.pattern.pieces().len()))?;
            }
        }
        meter.spend(20 * self.columns.len())
    }

    /// From now on between `least` and `most` more sheets of a type are cut.
    pub fn confine(&mut self, order: &Order, sheet_type: usize, least: u64, most: u64) {
        self.committed[sheet_type] = self.committed[sheet_type].max(least);
        self.residual.stock[sheet_type] = self.residual.stock[sheet_type].min(most);
        self.limit(order);
    }

    /// All sheets of the types before this one are paid for, as they are if it is reached in a list.
    pub fn commit_to_all_before(&mut self, order: &Order, sheet_type: usize) {
        self.committed[..sheet_type].copy_from_slice(&self.residual.stock[..sheet_type]);
        self.limit(order);
    }

    /// Whether a fraction of `sheets` of this type is not merely paid for already.
    pub fn may_confine(&self, sheet_type: usize, sheets: f64) -> bool {
        sheets > self.committed[sheet_type] as f64
    }

    fn limit(&mut self, order: &Order) {
        self.master.lower(order, &self.residual);
        for (sheet_type, &sheets) in self.committed.iter().enumerate().filter(|(_, sheets)| **sheets > 0) {
            // An empty layout takes up the sheets that are not cut.
            if self.known.insert(sheet_type as u64) {
                self.master.add(sheet_type, 0.0, []);
                self.columns.push(None);
            }
            self.master.commit_to(sheet_type, sheets);
        }
    }

    /// False if the LP has failed.
    pub fn solve(&mut self, order: &Order, meter: &mut Meter) -> Result<bool, Halt> {
        if self.columns.len() > MOST_A_ROW * self.rows() || self.pieces > self.most_pieces {
            let fresh = Self::new(order, &self.residual, &self.best_patterns(), meter)?;
            *self = Self { committed: std::mem::take(&mut self.committed), ..fresh };
            self.limit(order);
        }
        let start = meter.work();
        let solved = self.master.solve(meter)?;
        self.solving = meter.work() - start;
        Ok(solved)
    }

    /// Looks for patterns that pay at the prices of the last solve, for about `effort` times its work. Returns how many.
    pub fn price(&mut self, order: &Order, effort: f64, packer: &mut Packer, meter: &mut Meter) -> Result<usize, Halt> {
        let offers = self.residual.offers(|item| self.master.prices[item]);
        let types: Vec<usize> = (0..order.sheet_types.len()).filter(|&at| self.residual.stock[at] > 0).collect();
        if offers.is_empty() || types.is_empty() {
            return Ok(0);
        }
        let known = self.columns.len();
        let enough = self.rows() / 2;
        // A first solve from nothing takes far longer than the later ones.
        let usual_solve = self.solving.min(2_000_000 + 100_000 * enough as u64);
        let end = meter.work() + (effort * usual_solve as f64) as u64;
        let models: Vec<Run> = self
            .columns_in_use()
            .map(|(column, _)| Run { pattern: Arc::clone(&column.pattern), repeat: column.height })
            .collect();
        while meter.work() < end && self.columns.len() < known + enough {
            // The patterns in use just break even, so any gain on one of them pays.
            let model = models.get(packer.random.below(models.len() + 1 + types.len() / 2));
            let sheet_type = model.map_or(types[packer.random.below(types.len())], |model| model.pattern.sheet_type);
            self.price_change(order, sheet_type, model, &offers, packer, meter)?;
        }
        if 4 * (self.columns.len() - known) <= enough {
            let first = packer.random.below(types.len());
            for &sheet_type in types.iter().cycle().skip(first).take(types.len().min(TYPES_A_ROUND)) {
                self.price_strips(order, sheet_type, &offers, packer, meter)?;
            }
            if are_scarce(&offers) {
                self.price_bottom_up(order, types[first], &offers, packer, meter)?;
            }
        }
        Ok(self.columns.len() - known)
    }

    /// How high a run the next pattern is to allow: mostly as high as the `usual` one or a full book.
    fn draw_height(&self, order: &Order, sheet_type: usize, usual: u32, packer: &mut Packer) -> u32 {
        if !order.has_setup_costs() {
            return 1;
        }
        let book = order.sheet_types[sheet_type].book;
        let highest = if order.objective.layout_cost > 0.0 { usual.max(book).saturating_mul(2) } else { book };
        let height = [usual, book, 1 + packer.random.below(highest as usize) as u32][packer.random.below(3)];
        height.clamp(1, self.residual.sheets(sheet_type).max(1))
    }

    /// Ruin and recreate on one `model`, or on an empty sheet.
    fn price_change(
        &mut self,
        order: &Order,
        sheet_type: usize,
        model: Option<&Run>,
        offers: &[Offer],
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let height = self.draw_height(order, sheet_type, model.map_or(1, |model| model.repeat), packer);
        let model = model.map(|model| &model.pattern);
        let share = MOST_OFFERS as f64 / offers.len() as f64;
        let is_in_model = |offer: &Offer| model.is_some_and(|model| model.copies_of(offer.item) > 0);
        let sampled = offers.iter().filter(|offer| share >= 1.0 || packer.random.chance(share) || is_in_model(offer));
        let sample = Offer::for_height(sampled, height);
        meter.spend(9 * offers.len())?;
        let old = model.map_or(&[][..], |model| model.pieces());
        let held = |offer: &Offer| model.map_or(0, |model| model.copies_of(offer.item)).min(offer.copies);
        let worth: f64 = sample.iter().map(|offer| offer.value * f64::from(held(offer))).sum();
        let task = Task::new(sheet_type, old, &sample, worth * (1.0 - DIP));
        // Among many scarce items, a new sample brings more than another try.
        let tries = if are_scarce(offers) { 3 + old.len() / 5 } else { 7 + old.len() / 2 };
        let Some(found) = packer.improve(order, task, tries, meter)? else { return Ok(()) };
        if order.has_credit() || self.master.pays(sheet_type, found.value) {
            meter.spend(order.gate_work(found.layout.pieces().len()))?;
            Pattern::new(order, sheet_type, found.layout).inspect(|pattern| self.add(order, pattern, 1.0));
        }
        Ok(())
    }

    /// A few sheets that share no copies, and a change to each. Strips repeat their best items, which these do not.
    fn price_bottom_up(
        &mut self,
        order: &Order,
        sheet_type: usize,
        offers: &[Offer],
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        /// More no longer pay, since the dearest copies are gone.
        const SHEETS: usize = 3;
        /// With fewer items on offer, the changes find all that it would.
        const LEAST_OFFERS: usize = 25;
        let sheet = &order.sheet_types[sheet_type];
        let price = self.master.sheet_prices[sheet_type];
        if offers.len() < LEAST_OFFERS || price <= 0.0 || !ThreeStage::suits(order) {
            return Ok(());
        }
        let height = self.draw_height(order, sheet_type, sheet.book, packer);
        let mut as_areas = Offer::for_height(offers, height);
        as_areas.iter_mut().for_each(|offer| offer.value *= sheet.usable / price);
        let mut builder = ThreeStage::new(order, &as_areas, &mut packer.random);
        for _ in 0..SHEETS {
            let Some(pattern) = builder.sheet(order, &[Choice { sheet_type, price }], meter)? else { break };
            builder.take(&pattern, 1);
            self.add(order, &pattern, 1.0);
            self.price_change(order, sheet_type, Some(&Run { pattern, repeat: height }), offers, packer, meter)?;
        }
        Ok(())
    }

    fn price_strips(
        &mut self,
        order: &Order,
        sheet_type: usize,
        offers: &[Offer],
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        /// Changes that use up the room which the rounded and clipped strips leave.
        const TRIES: usize = 10;
        let height = self.draw_height(order, sheet_type, order.sheet_types[sheet_type].book, packer);
        let offers = &Offer::for_height(offers, height);
        for way in order.ways_within(3) {
            let layout = packer.strips(order, sheet_type, way, offers, meter)?;
            let worth: f64 = layout.pieces().iter().map(|piece| self.master.prices[piece.item]).sum();
            let is_lawful = !order.needs_gate() || order.sawing(sheet_type, &layout, order.objective.keep()).is_some();
            let cutoff = if is_lawful { worth * (1.0 + IMPROVEMENT) } else { 0.0 };
            let better = packer.improve(order, Task::new(sheet_type, layout.pieces(), offers, cutoff), TRIES, meter)?;
            meter.spend(2 * order.gate_work(layout.pieces().len()))?;
            let layout = better.map_or(layout, |better| better.layout);
            Pattern::new(order, sheet_type, layout).inspect(|pattern| self.add(order, pattern, 1.0));
        }
        Ok(())
    }
}
