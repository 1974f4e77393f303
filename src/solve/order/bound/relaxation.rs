//! Dual bounds from the master, solved over more than the true layouts so that its pricing is exact.
//!
//! *Bands.* Fix a valid share for each shape along one axis. A sheet is then no better than a stack of bands across it,
//! as in the paper's model IV, and pricing is a knapsack. The prices are in turn valid shares along the other axis, so
//! the two axes take turns (Caprara and Monaci). *Strips.* With at most three stages, [`Strips`] prices every layout.
//! Either way the capacity of a sheet comes from our own pricing, so a poor answer from the LP only weakens the bound.

use std::sync::Arc;

use super::DualBound;
use super::dual_feasible::{DualFeasible, Fitting, UNPLACEABLE, fittings};
use crate::geometry::{Len, X, Y, area};
use crate::solve::bands::{Effort, Knapsack, Offer as Width};
use crate::solve::order::column_generation::master::{Costs, Master};
use crate::solve::order::model::{Order, Residual};
use crate::solve::order::pattern::{Pattern, tally};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::sheet::saw::{Rounding, StripProblem, Strips};

/// For the band that bounds, and for the further columns of a round.
const EFFORT: Effort = Effort { cells: 1 << 15, steps: 20_000 };
const QUICK: Effort = Effort { cells: 1024, steps: 500 };
const COLUMNS_A_ROUND: usize = 10;
/// Columns are kept if they fetch this share of the most.
const NEAR: f64 = 0.9;
/// The shapes of a column keep this share of their price, so that the next column has others.
const DISCOUNT: f64 = 0.8;
/// Every share is mixed with this much of the plain one, so that none is zero.
const PLAIN: f64 = 2e-4;
/// The LP is left when its bound is within this fraction of it, times the square of the number of items, but at most
/// within the second.
const CLOSE: f64 = 5e-9;
const CLOSE_ENOUGH: f64 = 2e-4;
/// The weights of the best dual bound in the prices, tried in turn until a column pays. Smaller masters need none.
const SMOOTHING: [f64; 3] = [0.85, 0.5, 0.0];
const FEW_ITEMS: usize = 16;

type Column = Vec<(usize, f64)>;

/// A fitting with its share of each axis.
#[derive(Clone, Copy)]
struct Share {
    fitting: Fitting,
    of_axis: [f64; 2],
}

struct Bands {
    /// Along which they follow each other.
    axis: usize,
    shares: Vec<Share>,
}

/// The most that a sheet fetches at some prices, and columns that come near it.
#[derive(Default)]
struct Priced {
    most: f64,
    columns: Vec<Column>,
}

/// A relaxation that can be paused between rounds.
pub(crate) struct Relaxation {
    master: Option<Master>,
    /// `None` for strips.
    bands: Option<Bands>,
    knapsack: Knapsack,
    strips: Strips,
    /// For bands, it starts as the bound of the shares themselves.
    pub best: DualBound,
}

impl Relaxation {
    /// Every layout of the order's ways must have at most three stages.
    pub fn of_strips(order: &Order, start: DualBound) -> Self {
        let mut relaxation = Self::new(order, start);
        for fitting in fittings(order) {
            relaxation.add_row_of(&fitting, in_a_row(order, &fitting, X).into());
        }
        relaxation
    }

    /// Bands that follow each other along `axis`, starting from a pair of dual feasible `functions`.
    pub fn of_bands(order: &Order, axis: usize, functions: [DualFeasible; 2]) -> Self {
        let share = |fitting: Fitting| {
            let sheet = order.sheet_types[fitting.sheet_type].size;
            Share { fitting, of_axis: [X, Y].map(|axis| functions[axis].share(fitting.size[axis], sheet[axis])) }
        };
        Self::of_shares(order, Bands { axis, shares: fittings(order).into_iter().map(share).collect() })
    }

    /// The bands of the other axis, with the shares that these have found.
    pub fn turned(self, order: &Order) -> Option<Self> {
        let Bands { axis, mut shares } = self.bands?;
        for Share { fitting, of_axis } in &mut shares {
            let capacity = self.best.capacities[fitting.sheet_type];
            of_axis[1 - axis] =
                if capacity > 0.0 { self.best.weights[fitting.item] / of_axis[axis] / capacity } else { 0.0 };
        }
        Some(Self::of_shares(order, Bands { axis: 1 - axis, shares }))
    }

    fn of_shares(order: &Order, mut bands: Bands) -> Self {
        let axis = bands.axis;
        let capacities: Vec<f64> = order.sheet_types.iter().map(|sheet| area(sheet.size)).collect();
        let mut weights = vec![UNPLACEABLE; order.items.len()];
        for Share { fitting, of_axis } in &mut bands.shares {
            let plain = fitting.size[axis] as f64 / order.sheet_types[fitting.sheet_type].size[axis] as f64;
            of_axis[axis] += PLAIN * (plain - of_axis[axis]);
            weights[fitting.item] = weights[fitting.item].min(of_axis[X] * of_axis[Y] * capacities[fitting.sheet_type]);
        }
        let mut relaxation = Self::new(order, DualBound::new(order, weights, capacities));
        for Share { fitting, of_axis } in &bands.shares {
            relaxation.add_row_of(fitting, f64::from(in_a_row(order, fitting, 1 - axis)) / of_axis[axis]);
        }
        Self { bands: Some(bands), ..relaxation }
    }

    fn new(order: &Order, best: DualBound) -> Self {
        let master = Some(Master::new(order, &Residual::whole(order), Costs::Least));
        Self { master, bands: None, knapsack: Knapsack::default(), strips: Strips::default(), best }
    }

    /// A first column, with so many `copies` of one shape.
    fn add_row_of(&mut self, fitting: &Fitting, copies: f64) {
        if let Some(master) = &mut self.master {
            master.add(fitting.sheet_type, 0.0, [(fitting.item, copies)]);
        }
    }

    /// True layouts are columns of the relaxation over strips too.
    pub fn learn(&mut self, patterns: &[Arc<Pattern>]) {
        let Some(master) = self.master.as_mut().filter(|_| self.bands.is_none()) else { return };
        for pattern in patterns {
            if master.is_short || master.pays(pattern.sheet_type, pattern.worth(&master.prices)) {
                master.add(pattern.sheet_type, 0.0, pattern.column());
            }
        }
    }

    /// Solves the LP and prices it. False when there is nothing more to gain, as when the LP is no better than `known`.
    pub fn round(&mut self, order: &Order, known: f64, meter: &mut Meter) -> Result<bool, Halt> {
        let Some(mut master) = self.master.take() else { return Ok(false) };
        if !master.solve(meter)? {
            return Ok(false);
        }
        let mut grew = false;
        for smoothing in SMOOTHING.into_iter().filter(|&smoothing| smoothing == 0.0 || order.items.len() > FEW_ITEMS) {
            grew = self.price_all(order, &mut master, smoothing, meter)?;
            if grew {
                break;
            }
        }
        let tolerance = (CLOSE * (order.items.len() as f64).powi(2)).min(CLOSE_ENOUGH) * master.loss.abs();
        let is_open =
            master.loss - self.best.bound.max(known) > tolerance || !self.best.bound.is_finite() || master.is_short;
        self.master = (grew && is_open).then_some(master);
        Ok(self.master.is_some())
    }

    /// True if `master` has got a column.
    fn price_all(
        &mut self,
        order: &Order,
        master: &mut Master,
        smoothing: f64,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        let prices = self.best.blend(master, smoothing);
        let mut capacities = Vec::new();
        let mut grew = false;
        for sheet_type in 0..order.sheet_types.len() {
            let Priced { most, columns } = match self.bands {
                Some(_) => self.price_bands(order, sheet_type, &prices, meter)?,
                None => self.price_strips(order, sheet_type, &prices, meter)?,
            };
            capacities.push(most);
            for column in columns {
                if master.pays(sheet_type, column.iter().map(|&(item, copies)| master.prices[item] * copies).sum()) {
                    master.add(sheet_type, 0.0, column);
                    grew = true;
                }
            }
        }
        meter.spend(150 * order.items.len())?;
        let dual = DualBound::new(order, prices, capacities);
        if dual.beats(&self.best) {
            self.best = dual;
        }
        Ok(grew)
    }

    fn price_bands(
        &mut self,
        order: &Order,
        sheet_type: usize,
        prices: &[f64],
        meter: &mut Meter,
    ) -> Result<Priced, Halt> {
        let mut priced = Priced::default();
        let Some(Bands { axis, shares }) = &self.bands else { return Ok(priced) };
        let across = 1 - axis;
        let capacity = order.sheet_types[sheet_type].size[across];
        let start_of = |sheet_type: usize| shares.partition_point(|share| share.fitting.sheet_type < sheet_type);
        let own = &shares[start_of(sheet_type)..start_of(sheet_type + 1)];
        let width = |Share { fitting, of_axis }: &Share| Width {
            width: fitting.size[across],
            copies: in_a_row(order, fitting, across),
            price: prices[fitting.item] / of_axis[*axis],
        };
        let mut widths: Vec<Width> = own.iter().map(width).collect();
        let mut by_width: Vec<usize> = (0..widths.len()).collect();
        for _ in 0..columns_a_round(order) {
            meter.spend(25 * widths.len())?;
            let rivals = without_the_dominated(&widths, &mut by_width, capacity);
            if priced.columns.is_empty() {
                priced.most = self.knapsack.solve(&rivals, capacity, &[], EFFORT, meter)?;
            } else {
                self.knapsack.solve(&rivals, capacity, &[], QUICK, meter)?;
            }
            if self.knapsack.price <= NEAR * priced.most {
                break;
            }
            let mut column = Column::new();
            for (at, &copies) in self.knapsack.band.iter().enumerate().filter(|(_, copies)| **copies > 0) {
                let copies = f64::from(copies) / own[at].of_axis[*axis];
                match column.last_mut() {
                    Some((item, upright)) if *item == own[at].fitting.item => *upright += copies,
                    _ => column.push((own[at].fitting.item, copies)),
                }
                widths[at].price *= DISCOUNT;
            }
            priced.columns.push(column);
        }
        Ok(priced)
    }

    fn price_strips(
        &mut self,
        order: &Order,
        sheet_type: usize,
        prices: &[f64],
        meter: &mut Meter,
    ) -> Result<Priced, Halt> {
        let sheet = order.relaxed_sheet(sheet_type, &Residual::whole(order).offers(|item| prices[item]));
        let mut priced = Priced::default();
        for &way in order.relaxed_ways() {
            let problem =
                StripProblem { room: sheet.instance.size, splitter: order.splitter(way), rounding: Rounding::Down };
            priced.most = priced.most.max(self.strips.solve(problem, &sheet.instance.items, meter)?);
            for pieces in self.strips.variants(columns_a_round(order), meter)? {
                let counts = tally(pieces.iter().map(|piece| sheet.names[piece.item]));
                priced.columns.push(counts.into_iter().map(|(item, copies)| (item, copies.into())).collect());
            }
        }
        Ok(priced)
    }
}

fn columns_a_round(order: &Order) -> usize {
    COLUMNS_A_ROUND.max(order.items.len() / 8)
}

/// Takes away the copies that no best band needs, since more than enough are as narrow and fetch as much.
fn without_the_dominated(widths: &[Width], sorted: &mut [usize], capacity: Len) -> Vec<Width> {
    sorted.sort_by(|&a, &b| widths[a].width.cmp(&widths[b].width).then(widths[b].price.total_cmp(&widths[a].price)));
    let mut rivals = widths.to_vec();
    // The price at which narrower copies could fill the whole band.
    let mut plentiful = 0.0;
    for alike in sorted.chunk_by(|&a, &b| widths[a].width == widths[b].width) {
        let mut room = (capacity / widths[alike[0]].width).min(u32::MAX.into()) as u32;
        for &at in alike {
            rivals[at].copies = if widths[at].price > plentiful { widths[at].copies.min(room) } else { 0 };
            room -= rivals[at].copies;
            if room == 0 {
                plentiful = widths[at].price.max(plentiful);
            }
        }
    }
    rivals
}

/// How many copies lie end to end along `axis`.
fn in_a_row(order: &Order, fitting: &Fitting, axis: usize) -> u32 {
    let by_length = order.sheet_types[fitting.sheet_type].size[axis] / fitting.size[axis];
    by_length.min(Len::from(order.items[fitting.item].most)) as u32
}
