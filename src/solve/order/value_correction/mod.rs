//! Sequential value correction (Mukhacheva and Zalgaller 1993), for orders of many different parts.
//!
//! A pass cuts the whole order, always the sheet with the most value for its price that [`ThreeStage`] finds. The items
//! of a sheet that was worth less than its price then gain value, and the others lose some, so that the next pass places
//! the awkward items while there are still easy ones to go with them.
//!
//! Where cycles have a price, a pass starts with full books. It lowers the height when their waste would cost more.

mod stock;
mod values;

use super::construct::{self, Shelving};
use super::cutting::Cutting;
use super::model::{Offer, Order, Residual};
use super::pack::Packer;
use super::pattern::{Pattern, Run};
use super::restrictions::is_too_rich;
use super::search::{Entry, Findings, Known, Search};
use super::three_stage::{Choice, ThreeStage};
use crate::geometry::area;
use crate::solve::core::random::Random;
use crate::solve::runtime::control::{Halt, Meter};
use values::Values;

/// Each sheet is chosen among so many of the types that are cheapest for their area, and the largest.
const TYPES_TRIED: usize = 4;
/// Of those, only so many may be the last of their type, since each needs strips of its own.
const LAST_ONES_TRIED: usize = 1;
/// A pass gives its first type up when the builder has failed this many times in a row.
const MOST_FAILURES: u32 = 3;
/// A pass expects lower books to waste a share of their sheets in this range.
const LOWER_WASTE: [f64; 2] = [0.01, 0.12];

pub(super) const ENTRY: Entry =
    Entry { is_ready: |known| !known.best.score.short.breaks_a_rule, gathers_room: true, ..Entry::new(start, share) };

fn start(order: &Order) -> Box<dyn Search> {
    Box::new(ValueCorrection { pass: None, values: Values::new(order) })
}

/// Whether there are the copies and the sheets to cut many alike. If not, setups cost about the same for every sheet.
fn runs_can_be_high(order: &Order) -> bool {
    let repeated: u64 = order.items.iter().filter(|item| item.most > 1).map(|item| u64::from(item.most)).sum();
    2 * repeated > order.copies() && order.sheet_types.iter().any(|sheet| sheet.stock > 1)
}

/// How many sheets a pass first cuts alike.
fn full_height(order: &Order) -> u32 {
    if order.has_setup_costs() && runs_can_be_high(order) { order.highest_book() } else { 1 }
}

/// It is at its best with hundreds of items, or dozens of pieces on each sheet.
fn share(order: &Order, first: &Cutting) -> f64 {
    /// With so many of either it does as well as ruin and recreate.
    const EVEN_ITEMS: f64 = 130.0;
    const EVEN_PIECES: f64 = 18.0;
    /// With more on a sheet, every strip falls into short segments, and the search in cut order does better.
    const FEW_DEFECTS: f64 = 8.0;
    /// Its knapsacks cannot take the stacks of a sheet with more pieces.
    const MOST_PIECES_A_SHEET: u64 = 200;
    let is_plain = !is_too_rich(order) && (order.objective.layout_cost == 0.0 || !runs_can_be_high(order));
    let pieces: u64 = first.placed(order.items.len()).into_iter().map(u64::from).sum();
    let has_small_pieces = pieces / MOST_PIECES_A_SHEET > first.sheets();
    if !is_plain || !order.racks.is_empty() || !ThreeStage::suits(order) || has_small_pieces {
        return 0.0;
    }
    let items = order.items.len() as f64;
    let sheets = first.sheets().max(1) as f64;
    let items_a_cycle = items / sheets * f64::from(full_height(order));
    let pieces_a_sheet = pieces as f64 / sheets;
    let by_size = (items / EVEN_ITEMS).max(pieces_a_sheet.min(items_a_cycle) / EVEN_PIECES).powi(2).clamp(0.15, 4.0);
    let defects_in = |run: &Run| order.sheet_types[run.pattern.sheet_type].defects.len() as f64 * f64::from(run.repeat);
    let defects_a_sheet = first.runs.iter().map(defects_in).sum::<f64>() / sheets;
    by_size * items_a_cycle.clamp(0.1, 1.0) / (defects_a_sheet / FEW_DEFECTS).powi(3).max(1.0)
}

struct ValueCorrection {
    pass: Option<Pass>,
    values: Values,
}

struct Pass {
    /// For the present height.
    builder: Option<ThreeStage>,
    /// Each run is a multiple of this.
    height: u32,
    /// The share of a sheet that the pieces of a lower book are expected to cover.
    aspired_yield: f64,
    runs: Vec<Run>,
    /// It has no extras.
    residual: Residual,
    /// The types that are still of use, in the order in which they are tried.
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
        let end = meter.work() + work;
        while meter.work() < end && findings.cutting.is_none() {
            let mut pass = self.pass.take().unwrap_or_else(|| Pass::new(known, &mut packer.random));
            if pass.advance(order, &self.values.each, &mut packer.random, meter)? {
                self.pass = Some(pass);
                continue;
            }
            meter.spend(2_000 + 100 * order.items.len() + 100 * order.sheet_types.len())?;
            self.values.correct(order, &pass.runs);
            findings.patterns.extend(pass.runs.iter().map(|run| run.pattern.clone()));
            if let Some(way) = order.building_ways().next() {
                findings.offer(known, construct::complete(order, Shelving::new(way), pass.runs, meter)?);
            }
        }
        Ok(())
    }
}

impl Pass {
    fn new(known: &Known, random: &mut Random) -> Self {
        let order = &*known.order;
        let runs = known.best.pinned_runs();
        let mut residual = Residual::after(order, &runs);
        if !order.objective.maximises_value() {
            residual.drop_optional(order);
        }
        let height = full_height(order);
        let aspired_yield = if height > 1 { 1.0 - random.between(LOWER_WASTE[0], LOWER_WASTE[1]) } else { 0.0 };
        let types = stock::in_order_of_use(order, height);
        Self { builder: None, height, aspired_yield, runs, residual, types, failures: 0 }
    }

    /// Goes on with books of half the height. False if there are none.
    fn descend(&mut self, order: &Order) -> bool {
        self.height /= 2;
        self.builder = None;
        self.failures = 0;
        self.types = stock::in_order_of_use(order, self.height.max(1));
        self.height > 0
    }

    /// Whether lower books would cut the pieces of `pattern` for less.
    fn is_too_wasteful(&self, order: &Order, pattern: &Pattern) -> bool {
        let price = |height: u32| order.outlay(pattern.sheet_type, height) / f64::from(height);
        let aspired = self.aspired_yield * order.sheet_types[pattern.sheet_type].usable;
        self.height > 1 && pattern.covered * price(self.height / 2) < aspired * price(self.height)
    }

    /// Cuts one run, or fails to. False when the pass is over.
    fn advance(&mut self, order: &Order, values: &[f64], random: &mut Random, meter: &mut Meter) -> Result<bool, Halt> {
        meter.spend(300 + 20 * self.types.len() + order.items.len() / 4)?;
        let height = self.height;
        self.types.retain(|choice| self.residual.sheets(choice.sheet_type) >= height);
        if self.types.is_empty() || self.residual.most.iter().all(|&most| most < height) {
            return Ok(self.descend(order));
        }
        let choices = self.choices(order);
        let builder = self.builder.get_or_insert_with(|| {
            ThreeStage::new(order, &Offer::for_height(&self.residual.offers(|item| values[item]), height), random)
        });
        let Some(pattern) = builder.sheet(order, &choices, meter)? else {
            self.failures += 1;
            if self.failures.is_multiple_of(MOST_FAILURES) {
                self.types.retain(|choice| choice.sheet_type != choices[0].sheet_type);
            }
            return Ok(true);
        };
        self.failures = 0;
        if self.is_too_wasteful(order, &pattern) {
            return Ok(self.descend(order));
        }
        // An offcut that has lost must not keep the others from their turn.
        let has_lost =
            |choice: &Choice| self.residual.stock[choice.sheet_type] == 1 && choice.sheet_type != pattern.sheet_type;
        let loser = choices.iter().find(|choice| has_lost(choice));
        if let Some(at) =
            loser.and_then(|loser| self.types.iter().position(|other| other.sheet_type == loser.sheet_type))
        {
            self.types[at..].rotate_left(1);
        }
        // Half of the copies are held back, to go with the items that this pattern lacks.
        let books = (self.residual.repeats(&pattern) / height).div_ceil(2);
        let repeat = books * height;
        self.residual.take(&pattern, repeat);
        self.builder.iter_mut().for_each(|builder| builder.take(&pattern, books));
        self.runs.push(Run { pattern, repeat });
        Ok(true)
    }

    /// The first of the types, and some others of different sizes. In a list there is no choice.
    fn choices(&self, order: &Order) -> Vec<Choice> {
        if order.listed {
            return self.types[..1].to_vec();
        }
        let room = |choice: &Choice| order.sheet_types[choice.sheet_type].room;
        let is_last_one = |choice: &Choice| self.residual.stock[choice.sheet_type] == 1;
        let mut choices: Vec<Choice> = Vec::new();
        let mut last_ones = 0;
        for choice in &self.types {
            let is_new = choices.iter().all(|other| room(other) != room(choice));
            if choices.len() < TYPES_TRIED && is_new && (!is_last_one(choice) || last_ones < LAST_ONES_TRIED) {
                last_ones += usize::from(is_last_one(choice));
                choices.push(*choice);
            }
        }
        let size = |choice: &Choice| area(room(choice));
        let largest = self.types.iter().rev().max_by(|a, b| size(a).total_cmp(&size(b)));
        choices.extend(largest.filter(|largest| choices.iter().all(|choice| size(choice) < size(largest))));
        choices
    }
}
