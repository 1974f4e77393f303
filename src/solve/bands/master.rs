//! Model IV, the master LP, and the column generation that solves it.
//!
//! Maximise the value of the pieces taken, `t`, such that the bands that cross a shape are together as thick as `t`
//! times its length, and all bands together no thicker than the sheet is long. The paper slices along x; `auto` keeps
//! the bands of both axes in one LP. Lengths are fractions of the sheet and values fractions of the area bound.

use std::collections::HashSet;

use super::knapsack::{Effort, Knapsack, Offer};
use super::prices::Prices;
use crate::geometry::{X, Y};
use crate::solve::core::instance::Instance;
use crate::solve::lp::{Limits, Lp};
use crate::solve::runtime::control::{Halt, Meter};

/// A band joins the master if it beats `theta` by this much, which is a few times the LP's tolerance.
const IMPROVES: f64 = 5e-9;
/// A thinner band is within that tolerance of not being used.
const LEAST_THICKNESS: f64 = 1e-9;
/// A solve of the LP costs as much as dozens of knapsacks, so each round brings several bands.
const BANDS_A_ROUND: usize = 12;
/// Exact for sheets of up to 2,048 units, and nearly always enough to close the search on larger ones.
const EFFORT: Effort = Effort { cells: 2048, steps: 200_000 };
/// What a demanded piece is worth to the LP, in whole sheets. A price instead of a row keeps the LP feasible.
const DEMANDED: f64 = 100.0;

/// The shapes that one slice of the sheet crosses, with their copies.
pub(crate) type Contents = Vec<(usize, u32)>;

pub(crate) struct Band {
    pub contents: Contents,
    column: usize,
}

pub(crate) struct Master<'a> {
    instance: &'a Instance,
    axes: &'static [usize],
    lp: Lp,
    unit_value: f64,
    /// The column of each shape's `t`.
    taken: Vec<usize>,
    removed: Vec<bool>,
    bands: Vec<Band>,
    known: HashSet<(usize, Contents)>,
    forbidden: Vec<Vec<usize>>,
    knapsack: Knapsack,
    /// The prices that gave the lowest bound, before anything was removed or forbidden.
    pub prices: Prices,
    pub bound: f64,
}

/// How a round of column generation ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Round {
    Grew,
    Solved,
    Failed,
    /// The bands have used up their share of the memory.
    Full,
}

impl<'a> Master<'a> {
    /// The paper's model: bands along x that cover each piece exactly. Its layout is made of the bands in use, so
    /// they come from a standard solver.
    pub fn published(instance: &'a Instance) -> Option<Self> {
        Self::new(instance, &[X], 0.0, Lp::sparse)
    }

    /// Bands of both axes. They may cover more than is taken, which keeps the value and steadies the prices.
    pub fn on_both_axes(instance: &'a Instance) -> Option<Self> {
        Self::new(instance, &[X, Y], f64::NEG_INFINITY, Lp::new)
    }

    fn new(
        instance: &'a Instance,
        axes: &'static [usize],
        least_cover: f64,
        new_lp: fn(&[Limits]) -> Lp,
    ) -> Option<Self> {
        let prices = Prices::of_area(instance)?;
        let shapes = instance.shapes.len();
        let bound = prices.bound(instance);
        let unit_value = if bound > 0.0 { bound } else { 1.0 };
        let mut rows = Vec::new();
        for _ in axes {
            rows.extend(vec![Limits { lower: least_cover, upper: 0.0 }; shapes]);
            rows.push(Limits { lower: f64::NEG_INFINITY, upper: 1.0 });
        }
        // An item that turns or is demanded has a row that sums its shapes.
        let mut sum_rows = vec![None; instance.items.len()];
        for (item, sum_row) in instance.items.iter().zip(&mut sum_rows) {
            if item.turns || item.least > 0 {
                *sum_row = Some(rows.len());
                rows.push(Limits { lower: 0.0, upper: 0.0 });
            }
        }
        let mut lp = new_lp(&rows);
        let mut taken = Vec::new();
        for (index, shape) in instance.shapes.iter().enumerate() {
            let item = &instance.items[shape.item];
            let cover =
                |&axis: &usize| (axis * (shapes + 1) + index, shape.size[axis] as f64 / instance.size[axis] as f64);
            let entries = axes.iter().map(cover).chain(sum_rows[shape.item].map(|row| (row, 1.0)));
            taken.push(lp.add_column(item.value / unit_value, item.most.into(), entries));
        }
        for (item, row) in instance.items.iter().zip(sum_rows).filter_map(|(item, row)| Some((item, row?))) {
            lp.add_column(DEMANDED, item.least.into(), [(row, -1.0)]);
            lp.add_column(0.0, (item.most - item.least).into(), [(row, -1.0)]);
        }
        let mut master = Self {
            instance,
            axes,
            lp,
            unit_value,
            taken,
            removed: vec![false; shapes],
            bands: Vec::new(),
            known: HashSet::new(),
            forbidden: Vec::new(),
            knapsack: Knapsack::default(),
            prices,
            bound,
        };
        for &axis in axes {
            for (index, shape) in instance.shapes.iter().enumerate() {
                master.add_band(axis, vec![(index, instance.copies_across(shape, 1 - axis))]);
            }
        }
        Some(master)
    }

    /// Solves model IV over the known bands, then prices new ones with model III.
    pub fn round(&mut self, meter: &mut Meter) -> Result<Round, Halt> {
        if self.lp.bytes() > meter.memory() / 2 {
            return Ok(Round::Full);
        }
        if !self.lp.solve(meter)? {
            return Ok(Round::Failed);
        }
        let mut prices = Prices { weights: vec![0.0; self.instance.shapes.len()], capacity: 0.0 };
        let known = self.bands.len();
        for &axis in self.axes {
            self.price_bands(axis, &mut prices, meter)?;
        }
        let bound = prices.bound(self.instance);
        if bound < self.bound && self.forbidden.is_empty() && !self.removed.contains(&true) {
            self.prices = prices;
            self.bound = bound;
        }
        Ok(if self.bands.len() > known { Round::Grew } else { Round::Solved })
    }

    /// Adds the best band, then the best among the shapes that it left out, and so on.
    fn price_bands(&mut self, axis: usize, prices: &mut Prices, meter: &mut Meter) -> Result<(), Halt> {
        let instance = self.instance;
        let across = 1 - axis;
        let first_row = axis * (instance.shapes.len() + 1);
        let theta = self.lp.prices()[first_row + instance.shapes.len()];
        let mut offers = Vec::new();
        for (index, shape) in instance.shapes.iter().enumerate() {
            let price = if self.removed[index] { 0.0 } else { self.lp.prices()[first_row + index].max(0.0) };
            offers.push(Offer { width: shape.size[across], copies: instance.copies_across(shape, across), price });
            prices.weights[index] += self.unit_value * price * shape.size[axis] as f64 / instance.size[axis] as f64;
        }
        for round in 0..BANDS_A_ROUND {
            let most = self.knapsack.solve(&offers, instance.size[across], &self.forbidden, EFFORT, meter)?;
            if round == 0 {
                prices.capacity += self.unit_value * most;
            }
            if self.knapsack.price <= theta + IMPROVES {
                break;
            }
            let contents: Contents = self.knapsack.band.iter().copied().enumerate().filter(|&(_, n)| n > 0).collect();
            contents.iter().for_each(|&(shape, _)| offers[shape].price = 0.0);
            self.add_band(axis, contents);
        }
        Ok(())
    }

    fn add_band(&mut self, axis: usize, contents: Contents) {
        if !self.known.insert((axis, contents.clone())) {
            return;
        }
        let first_row = axis * (self.instance.shapes.len() + 1);
        let covers = contents.iter().map(|&(shape, copies)| (first_row + shape, -f64::from(copies)));
        let thickness = (first_row + self.instance.shapes.len(), 1.0);
        let column = self.lp.add_column(0.0, f64::INFINITY, covers.chain([thickness]));
        self.bands.push(Band { contents, column });
    }

    /// The paper's `t_i`.
    pub fn taken(&self, shape: usize) -> f64 {
        self.lp.values()[self.taken[shape]]
    }

    pub fn is_removed(&self, shape: usize) -> bool {
        self.removed[shape]
    }

    /// The bands of the last solution, each with its thickness `D_j`.
    pub fn bands_in_use(&self) -> impl Iterator<Item = (&Band, f64)> {
        let thickness = |band: &Band| self.lp.values().get(band.column).copied().unwrap_or(0.0);
        self.bands.iter().map(move |band| (band, thickness(band))).filter(|&(_, thickness)| thickness > LEAST_THICKNESS)
    }

    /// Takes a shape out, with every band that holds it.
    pub fn remove(&mut self, shape: usize) {
        self.removed[shape] = true;
        self.lp.close_column(self.taken[shape]);
        self.close_bands_holding(&[shape]);
    }

    /// From now on no band holds all of `shapes`.
    pub fn forbid(&mut self, shapes: Vec<usize>) {
        self.close_bands_holding(&shapes);
        self.forbidden.push(shapes);
    }

    fn close_bands_holding(&mut self, shapes: &[usize]) {
        let holds = |band: &mut Band| shapes.iter().all(|shape| band.contents.iter().any(|held| held.0 == *shape));
        self.bands.extract_if(.., holds).for_each(|band| self.lp.close_column(band.column));
    }
}
