//! One attempt to improve some sheets of a cutting.
//!
//! It gives a sheet up, or trades a few for cheaper ones, and their pieces go to a pool. Each move then fills one or two
//! sheets anew from their own pieces and the pool, and is kept unless the sheets lose weight. What stays in the pool
//! grows heavier, until it pushes out pieces that are easier to place.

use std::sync::Arc;

use super::pool::{Lack, Pool, urgency};
use super::thaw::{Sheet, draw_end, draw_height, thaw};
use super::trade::{Held, Trade};
use crate::solve::core::random::Random;
use crate::solve::core::tolerance::{IMPROVEMENT, TIE};
use crate::solve::cut::Layout;
use crate::solve::order::cutting::Cutting;
use crate::solve::order::model::{Offer, Order, Residual};
use crate::solve::order::pack::{Packer, Task};
use crate::solve::order::pattern::{Pattern, Run};
use crate::solve::runtime::control::{Halt, Meter};

/// A move sees a sample of so many items of the pool.
const MOST_POOLED: usize = 24;
/// Sheets from the stock that an attempt may add, besides those that it trades.
const MOST_SPARE: usize = 8;
/// What is pooled grows heavier by a fraction in this range, after half as many moves as there are pieces.
const GROWTH: [f64; 2] = [0.005, 0.04];
/// The share of moves that take two sheets, and how much of its weight the first of them may lose.
const PAIRS: f64 = 0.7;
const DIP: f64 = 0.05;
/// A demanded copy weighs this many times the densest value for its area.
const DEMAND_BONUS: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The same pieces on cheaper sheets, or with an emptier last one.
    Cheapen,
    /// More of what is demanded, or more value.
    Fill,
    /// As `Fill`, where nothing short of all is of use.
    Squeeze,
    /// The same pieces, with a larger remnant on the last sheet.
    Remnant,
}

pub(crate) struct Attempt {
    pub start: Arc<Cutting>,
    fills: bool,
    /// The rest of the cutting.
    frozen: Vec<Run>,
    /// Each stands for `height` sheets that are cut alike.
    sheets: Vec<Sheet>,
    height: u32,
    pool: Pool,
    weights: Vec<f64>,
    /// How fast all that is pooled grows heavier.
    growth: f64,
    /// More is wanted than can fit. Then only what is demanded grows heavier, and moves may lose a little instead.
    anneals: bool,
    temperature: f64,
    /// Types that could take the pool at no more than the old cost, the cheapest first.
    outlets: Vec<usize>,
    /// The least that the pool has lacked, and its least area that has been tried on an outlet.
    least_lack: Lack,
    least_area: f64,
    found: Option<Vec<Sheet>>,
    moves_until_growth: f64,
    offers: Vec<Offer>,
}

impl Attempt {
    /// `prices`, if not empty, mark the items that are hard to place.
    pub fn new(order: &Order, start: Arc<Cutting>, purpose: Purpose, prices: &[f64], random: &mut Random) -> Self {
        let fills = matches!(purpose, Purpose::Fill | Purpose::Squeeze);
        let height = if purpose == Purpose::Cheapen { draw_height(order, &start, random) } else { 1 };
        let (frozen, sheets) = thaw(order, &start, height, random);
        let residual = Residual::after(order, &[start.pinned_runs(), start.unpinned_runs()].concat());
        let mut attempt = Self {
            fills,
            frozen,
            sheets,
            height,
            pool: Pool { copies: vec![0; order.items.len()], items: Vec::new(), area: 0.0, lack: Lack::default() },
            weights: first_weights(order, &residual, fills, prices, random),
            growth: random.between(GROWTH[0], GROWTH[1]),
            anneals: purpose == Purpose::Fill && random.chance(0.6),
            temperature: random.between(0.0005, 0.02),
            outlets: Vec::new(),
            least_lack: Lack::default(),
            least_area: f64::MAX,
            found: None,
            moves_until_growth: 0.0,
            offers: Vec::new(),
            start,
        };
        let mut stock: Vec<u64> = residual.stock.iter().map(|stock| stock / u64::from(height)).collect();
        if fills {
            residual.most.iter().enumerate().for_each(|(item, &copies)| attempt.pool.set(order, item, copies));
            attempt.least_lack = attempt.pool.lack;
            attempt.add_spare(&mut stock, |_| true, random);
        } else if purpose == Purpose::Remnant {
            attempt.clear_the_end(order, random);
        } else {
            attempt.trade(order, &mut stock, random);
        }
        attempt
    }

    /// Starts from what an earlier attempt has learnt of the items.
    pub fn inherit(&mut self, earlier: &Self) {
        self.weights.iter_mut().zip(&earlier.weights).for_each(|(weight, learnt)| *weight = (*weight * learnt).sqrt());
    }

    /// Lays its only sheet out from nothing, with beams of this `width`, until the meter halts it. For free cuts.
    pub fn rebuild(&mut self, order: &Order, width: usize, packer: &mut Packer, meter: &mut Meter) -> Result<(), Halt> {
        let Some(sheet) = self.sheets.first() else { return Ok(()) };
        let mut all = Residual { most: self.pool.copies.clone(), stock: Vec::new() };
        sheet.movable(order).for_each(|piece| all.most[piece.item] += 1);
        let offers = all.offers(|item| self.weights[item]);
        while !self.is_over() {
            let filling = packer.beam(order, self.sheets[0].task(order, &offers, 0.0), width, meter)?;
            if filling.value > self.weight(order, &self.sheets[0]) {
                self.replace(order, [Some((0, filling.layout)), None]);
            }
        }
        Ok(())
    }

    fn add_spare(&mut self, stock: &mut [u64], wanted: impl Fn(usize) -> bool, random: &mut Random) {
        let mut types: Vec<usize> = (0..stock.len()).filter(|&at| stock[at] > 0 && wanted(at)).collect();
        for _ in 0..MOST_SPARE {
            let at = random.below(types.len());
            let Some(&sheet_type) = types.get(at) else { return };
            self.sheets.push(Sheet::empty(sheet_type));
            stock[sheet_type] -= 1;
            if stock[sheet_type] == 0 {
                types.swap_remove(at);
            }
        }
    }

    /// What this attempt saves by doing without one of each type. Where all sheets are free, that is their area.
    fn prices(&self, order: &Order) -> Vec<f64> {
        let last = self.start.runs.last().map_or(0, |run| run.pattern.sheet_type);
        let price = |at: usize| match () {
            () if order.listed && at < last => 0.0,
            () if order.listed && at > last => f64::INFINITY,
            () if self.start.score.spread > 0.0 || order.listed => order.sheet_types[at].usable,
            () => order.outlay(at, self.height),
        };
        (0..order.sheet_types.len()).map(price).collect()
    }

    fn trade(&mut self, order: &Order, stock: &mut [u64], random: &mut Random) {
        let prices = self.prices(order);
        let tradable = self
            .sheets
            .iter()
            .enumerate()
            .filter(|(_, sheet)| sheet.pinned.is_none() && prices[sheet.sheet_type] > 0.0);
        let held: Vec<Held> = tradable.map(|(place, sheet)| Held { place, sheet_type: sheet.sheet_type }).collect();
        let Some(Trade { given_up, bought }) = Trade::draw(order, &held, stock, &prices, random) else { return };
        let mut money = 0.0;
        for &at in given_up.iter().rev() {
            let sheet = self.sheets.swap_remove(at);
            self.pool.add(order, &sheet);
            stock[sheet.sheet_type] += 1;
            money += prices[sheet.sheet_type];
        }
        for sheet_type in bought {
            stock[sheet_type] -= 1;
            money -= prices[sheet_type];
            self.sheets.push(Sheet::empty(sheet_type));
        }
        self.add_spare(stock, |at| prices[at] == 0.0, random);
        let is_affordable = |&at: &usize| stock[at] > 0 && prices[at] > 0.0 && prices[at] <= money * (1.0 + TIE);
        self.outlets = (0..stock.len()).filter(is_affordable).collect();
        self.outlets.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));
    }

    /// Moves the pieces that lie in the end of the last sheet to the pool.
    fn clear_the_end(&mut self, order: &Order, random: &mut Random) {
        let Some(sheet) = self.sheets.last_mut().filter(|sheet| sheet.pinned.is_none()) else { return };
        let kept = self.start.runs.len().checked_sub(1).map_or(0.0, |last| self.start.bill(order, last).offcut_area);
        let Some(end) = draw_end(order, sheet.sheet_type, kept, random) else { return };
        self.pool.add(order, sheet);
        sheet.end = Some(end);
        let starts_otherwise = matches!(&sheet.layout, Layout::Sawn(tree) if tree.first_axis() != end.axis);
        sheet.layout.retain(|piece| piece.rect.high[end.axis] <= end.at && !starts_otherwise);
        self.pool.remove(order, sheet);
    }

    /// The pool is empty, or nothing can move.
    pub fn is_over(&self) -> bool {
        self.pool.items.is_empty() || self.sheets.is_empty()
    }

    /// Moves until the meter halts it or the attempt is over.
    pub fn run(&mut self, order: &Order, packer: &mut Packer, meter: &mut Meter) -> Result<(), Halt> {
        let pieces = self.sheets.iter().map(|sheet| sheet.layout.pieces().len()).sum::<usize>() as f64;
        loop {
            self.review(order, packer, meter)?;
            if self.is_over() {
                return Ok(());
            }
            self.make_move(order, packer, meter)?;
            self.moves_until_growth -= 1.0;
            if self.moves_until_growth < 0.0 {
                self.moves_until_growth = 0.5 * pieces;
                self.grow(order, meter)?;
            }
        }
    }

    fn grow(&mut self, order: &Order, meter: &mut Meter) -> Result<(), Halt> {
        /// Weights are scaled back to this range long before they could overflow.
        const RANGE: [f64; 2] = [1e-30, 1e100];
        let mut heaviest = 0.0_f64;
        for &index in &self.pool.items {
            let item = &order.items[index];
            if !self.anneals || order.objective.maximises_value() && self.pool.copies[index] > item.most - item.least {
                self.weights[index] *= 1.0 + self.growth;
                heaviest = heaviest.max(self.weights[index]);
            }
        }
        if heaviest > RANGE[1] {
            self.weights.iter_mut().for_each(|weight| *weight = (*weight / heaviest).max(RANGE[0]));
        }
        meter.spend(4 * self.pool.items.len())
    }

    /// Keeps the sheets if they make a better cutting than any so far.
    fn review(&mut self, order: &Order, packer: &mut Packer, meter: &mut Meter) -> Result<(), Halt> {
        /// So many outlets are tried, so many times each.
        const TRIES: usize = 3;
        if self.pool.items.is_empty() || self.fills && self.pool.lack.is_below(&self.least_lack) {
            self.least_lack = self.pool.lack;
            self.found = Some(self.sheets.clone());
            return meter.spend(100 * self.sheets.len());
        }
        if self.fills || self.pool.area >= self.least_area * (1.0 - IMPROVEMENT) {
            return Ok(());
        }
        let offer = |&item: &usize| Offer { item, copies: self.pool.copies[item], value: order.items[item].area() };
        let offers: Vec<Offer> = self.pool.items.iter().map(offer).collect();
        let copies: usize = offers.iter().map(|offer| offer.copies as usize).sum();
        let has_the_area = |&&at: &&usize| order.sheet_types[at].usable >= self.pool.area * (1.0 - IMPROVEMENT);
        for &sheet_type in self.outlets.iter().filter(has_the_area).take(TRIES) {
            let filling = packer.improve(order, Task::new(sheet_type, &[], &offers, 0.0), TRIES, meter)?;
            if let Some(filling) = filling.filter(|filling| filling.layout.pieces().len() == copies) {
                let outlet = Sheet { layout: filling.layout, ..Sheet::empty(sheet_type) };
                self.found = Some(self.sheets.iter().cloned().chain([outlet]).collect());
                break;
            }
        }
        self.least_area = self.pool.area;
        meter.spend(100 * self.sheets.len())
    }

    /// The best cutting since this was last asked.
    pub fn take_found(&mut self, order: &Order, meter: &mut Meter) -> Option<Cutting> {
        let mut runs = self.frozen.clone();
        for sheet in self.found.take()? {
            meter.charge(order.gate_work(sheet.layout.pieces().len()));
            runs.push(Run { pattern: Pattern::new(order, sheet.sheet_type, sheet.layout)?, repeat: self.height });
        }
        Some(Cutting::new(order, runs))
    }

    pub fn patterns(&self, order: &Order, meter: &mut Meter) -> Vec<Arc<Pattern>> {
        meter.charge(self.sheets.iter().map(|sheet| order.gate_work(sheet.layout.pieces().len())).sum());
        self.sheets.iter().filter_map(|sheet| Pattern::new(order, sheet.sheet_type, sheet.layout.clone())).collect()
    }

    fn weight(&self, order: &Order, sheet: &Sheet) -> f64 {
        sheet.movable(order).map(|piece| self.weights[piece.item]).sum()
    }

    /// The first sheet may take from the second, which then gets what is left.
    fn make_move(&mut self, order: &Order, packer: &mut Packer, meter: &mut Meter) -> Result<(), Halt> {
        let random = &mut packer.random;
        let first = random.below(self.sheets.len());
        let second = Some(random.below(self.sheets.len())).filter(|&second| second != first && random.chance(PAIRS));
        self.gather_offers(order, [Some(first), second], random);
        let sheet = &self.sheets[first];
        let before = self.weight(order, sheet);
        let slip = if self.anneals { self.temperature * random.exponential() } else { 0.0 };
        let least = before * (1.0 - TIE - slip / sheet.layout.pieces().len().max(1) as f64);
        let dip = if second.is_some() { DIP * random.fraction() * before } else { 0.0 };
        meter.spend(100 + 15 * self.offers.len())?;
        let Some(filling) = packer.repack(order, sheet.task(order, &self.offers, least - dip), meter)? else {
            return Ok(());
        };
        let mut other = None;
        if let Some(second) = second {
            let pins = sheet.pins(order);
            for piece in filling.layout.pieces().iter().filter(|piece| !pins.contains(piece)) {
                let at = self.offers.partition_point(|offer| offer.item < piece.item);
                self.offers[at].copies -= 1;
            }
            let sheet = &self.sheets[second];
            let cutoff = self.weight(order, sheet) * (1.0 - TIE) + least - filling.value;
            let Some(rest) = packer.repack(order, sheet.task(order, &self.offers, cutoff), meter)? else {
                return Ok(());
            };
            other = Some((second, rest.layout));
        }
        self.replace(order, [Some((first, filling.layout)), other]);
        meter.spend(100 + 10 * self.offers.len())
    }

    fn replace(&mut self, order: &Order, changed: [Option<(usize, Layout)>; 2]) {
        changed.iter().flatten().for_each(|&(at, _)| self.pool.add(order, &self.sheets[at]));
        for (at, layout) in changed.into_iter().flatten() {
            self.sheets[at].layout = layout;
            self.pool.remove(order, &self.sheets[at]);
        }
    }

    /// The pieces of these sheets and a sample of the pool, by item.
    fn gather_offers(&mut self, order: &Order, sheets: [Option<usize>; 2], random: &mut Random) {
        let offer = |item: usize, copies: u32| Offer { item, copies, value: self.weights[item] };
        let pooled = &self.pool.items;
        let drawn = |at: usize| pooled[if pooled.len() <= MOST_POOLED { at } else { random.below(pooled.len()) }];
        let pieces = sheets.into_iter().flatten().flat_map(|at| self.sheets[at].movable(order));
        self.offers.clear();
        self.offers.extend(pieces.map(|piece| offer(piece.item, 1)));
        self.offers.extend((0..pooled.len().min(MOST_POOLED)).map(drawn).map(|item| offer(item, 0)));
        Offer::merge(&mut self.offers);
        self.offers.iter_mut().for_each(|offer| offer.copies += self.pool.copies[offer.item]);
    }
}

fn first_weights(order: &Order, residual: &Residual, fills: bool, prices: &[f64], random: &mut Random) -> Vec<f64> {
    if !(fills && order.objective.maximises_value()) {
        let mut weights = order.weights(prices, random);
        weights.iter_mut().enumerate().filter(|_| fills).for_each(|(item, weight)| *weight *= urgency(order, item));
        return weights;
    }
    let densest = order.items.iter().map(|item| item.density()).fold(f64::MIN_POSITIVE.sqrt(), f64::max);
    let weight = |at: usize| {
        let item = &order.items[at];
        let is_demanded = residual.least(order, at) > 0 || item.least == item.most;
        item.value + if is_demanded { DEMAND_BONUS } else { IMPROVEMENT } * densest * item.area()
    };
    (0..order.items.len()).map(weight).collect()
}
