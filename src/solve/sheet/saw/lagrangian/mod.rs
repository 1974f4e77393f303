//! Lagrangian relaxation of the quantities, which brings them into the [`Tables`] as prices.
//!
//! Any prices give a true bound. They start as the area bound's. The [`master`] then finds the best. Where too many
//! items compete for that, a deflected subgradient method with Polyak's step raises the prices of those that the
//! tables' best layout takes too often.

mod master;

use super::gilmore_gomory::{Grid, Rounding, StripProblem, Strips, Tables, Trace, clip};
use crate::geometry::area;
use crate::solve::core::instance::{Instance, Item, Piece, highest_first};
use crate::solve::core::tolerance::{FLOAT_MARGIN, sum};
use crate::solve::cut::{CutTree, Splitter, Stages};
use crate::solve::runtime::control::{Halt, Meter};
use master::{Master, Region};

/// The first step as a share of Polyak's, and what is left of it after each step that does not lower the bound.
const FIRST_STEP: f64 = 0.35;
const STEP_DECAY: f64 = 0.93;
/// The share of the last direction in the next, which damps zigzags.
const DEFLECTION: f64 = 0.5;
/// A poor incumbent would make the step too long, so the bound is taken to be at most this share too high.
const WIDEST_GAP: f64 = 0.02;
/// The master's reach in the first phase and in later ones, which start near the best prices, and what is left of it
/// after each step that does not lower the bound.
const FIRST_REACH: f64 = 0.02;
const LATER_REACH: f64 = 0.005;
const REACH_DECAY: f64 = 0.8;
/// The strips that a table gives the master for each direction. Reading them costs less than the smallest table.
const STRIPS_A_STEP: usize = 24;
/// The prices are the best once the bound cannot fall by this share.
const LEAST_GAIN: f64 = 1e-5;

/// Steps on one grid, whose bounds compare. It ends with the first of its limits, or when the prices are the best.
#[derive(Clone, Copy)]
pub(super) struct Phase {
    pub grid: Grid,
    pub steps: u64,
    pub work: u64,
}

/// What one step has found.
pub(super) struct Relaxed {
    /// Infinite if the tables only estimate.
    pub bound: f64,
    /// What is valid of the tables' best layout.
    pub layout: Option<CutTree>,
}

pub(super) struct Lagrangian<'a> {
    instance: &'a Instance,
    stages: Stages,
    /// What is left of them, the present one last.
    phases: Vec<Phase>,
    /// Of the present phase. `None` once it has declined.
    master: Option<Master>,
    lowest_bound: f64,
    /// The prices to try next, and those with the lowest bound of this phase.
    prices: Vec<f64>,
    best_prices: Vec<f64>,
    /// The last that were made, and whether they are those of the best prices.
    tables: Option<Tables>,
    has_best_tables: bool,
    direction: Vec<f64>,
    step_share: f64,
    /// How far the master may move a price, as a share of what the item's area is worth on average.
    reach: f64,
}

impl<'a> Lagrangian<'a> {
    /// There is one phase at least.
    pub fn new(instance: &'a Instance, stages: Stages, mut phases: Vec<Phase>) -> Self {
        phases.reverse();
        let grid = phases[0].grid;
        // Areas are counted in cells, as the tables will.
        let cells = |item: &Item| item.sizes().map(|size| grid.cells(size)).min().unwrap_or(0) as f64;
        let density = |item: &Item| if cells(item) > 0.0 { item.value / cells(item) } else { 0.0 };
        let mut room = grid.last.iter().product::<usize>() as f64;
        let mut critical = 0.0;
        for item in highest_first(instance.items.iter().map(density)).map(|index| &instance.items[index]) {
            if room > 0.0 && density(item) > 0.0 {
                room -= cells(item) * f64::from(item.most);
                critical = density(item);
            }
        }
        let prices: Vec<f64> =
            instance.items.iter().map(|item| (item.value - critical * cells(item)).max(0.0)).collect();

        // With room for everything, these prices only serve to rank by waste, and must not be tuned away.
        if room > 0.0 {
            phases.truncate(1);
            phases[0].steps = 1;
        }
        Self {
            instance,
            stages,
            phases,
            master: Some(Master::default()),
            lowest_bound: f64::INFINITY,
            direction: vec![0.0; prices.len()],
            best_prices: prices.clone(),
            prices,
            tables: None,
            has_best_tables: false,
            step_share: FIRST_STEP,
            reach: FIRST_REACH,
        }
    }

    /// Tries the next prices; `None` once they are tuned. `reached` is the value of a layout that exists.
    pub fn step(&mut self, reached: f64, meter: &mut Meter) -> Result<Option<Relaxed>, Halt> {
        let Some(mut phase) = self.phases.pop() else { return Ok(None) };
        let start = meter.work();
        let tables = Tables::new(self.instance, phase.grid, self.stages, &self.prices, self.tables.take(), meter)?;
        let mut trace = Trace::new(self.instance, &tables);
        let mut layout = trace.best_layout(meter)?;
        let can_be_cut = trace.keeps_to_the_stages();
        self.has_best_tables = tables.bound() < self.lowest_bound;
        if self.has_best_tables {
            self.lowest_bound = tables.bound();
            self.best_prices.clone_from(&self.prices);
        } else {
            self.step_share *= STEP_DECAY;
            self.reach *= REACH_DECAY;
        }
        phase.steps -= 1;
        let can_gain = phase.steps > 0 && self.move_prices(&phase.grid, &mut trace, layout.pieces(), reached, meter)?;
        phase.work = phase.work.saturating_sub(meter.work() - start);
        if can_gain && phase.work > 0 {
            self.phases.push(phase);
        } else {
            self.prices.clone_from(&self.best_prices);
            self.lowest_bound = f64::INFINITY;
            self.reach = LATER_REACH;
            self.master = self.master.as_ref().map(|_| Master::default());
        }

        clip(self.instance, &mut layout);
        let bound = if phase.grid.gives_bounds() { tables.bound() } else { f64::INFINITY };
        self.tables = Some(tables);
        Ok(Some(Relaxed { bound, layout: can_be_cut.then_some(layout) }))
    }

    /// Those of the best prices.
    pub fn tables(&mut self, grid: Grid, meter: &mut Meter) -> Result<Tables, Halt> {
        match self.tables.take() {
            Some(tables) if self.has_best_tables && tables.grid == grid => Ok(tables),
            spent => Tables::new(self.instance, grid, self.stages, &self.best_prices, spent, meter),
        }
    }

    /// Chooses the next prices after tables whose best layout has these `pieces`. False if none can do better.
    fn move_prices(
        &mut self,
        grid: &Grid,
        trace: &mut Trace,
        pieces: &[Piece],
        reached: f64,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        let bound = self.lowest_bound;
        if bound <= reached {
            return Ok(false);
        }
        if let Some(master) = &mut self.master {
            master.add(trace.best_strips(STRIPS_A_STEP, meter)?);
            let density = bound / area(self.instance.size);
            let reach = self.instance.items.iter().map(|item| self.reach * density * item.area()).collect();
            let region = Region { centre: &self.best_prices, reach, bound };
            if let Some(proposal) = master.solve(self.instance, grid, &region, meter)? {
                self.prices = proposal.prices;
                return Ok(proposal.least_bound < bound * (1.0 - LEAST_GAIN));
            }
            self.master = None;
        }
        self.follow_subgradient(pieces, (bound - reached).min(WIDEST_GAP * bound));
        Ok(true)
    }

    /// The bound of the best prices by [`Strips`], which have finer cells and count the copies in each row.
    pub fn bound_by_strips(&self, meter: &mut Meter) -> Result<f64, Halt> {
        let priced = self.instance.items.iter().zip(&self.best_prices);
        let net: Vec<Item> = priced.map(|(item, price)| Item { value: item.value - price, ..*item }).collect();
        let charges =
            self.instance.items.iter().zip(&net).map(|(item, net)| (item.value - net.value) * f64::from(item.most));
        let splitter = Splitter::by_stages(self.stages);
        let problem = StripProblem { room: self.instance.size, splitter, rounding: Rounding::Down };
        Ok(Strips::default().solve(problem, &net, meter)? + sum(charges) * (1.0 + FLOAT_MARGIN))
    }

    /// Along the subgradient that `layout` gives, as far as would lower the bound by a share of `gap`.
    fn follow_subgradient(&mut self, layout: &[Piece], gap: f64) {
        let counts = self.instance.counts(layout);
        for (index, item) in self.instance.items.iter().enumerate() {
            let excess = f64::from(counts[index]) - f64::from(item.most);
            let projected = if self.prices[index] > 0.0 { excess } else { excess.max(0.0) };
            self.direction[index] = DEFLECTION * self.direction[index] + (1.0 - DEFLECTION) * projected;
        }
        let norm: f64 = self.direction.iter().map(|part| part * part).sum();
        let length = self.step_share * gap / norm.max(1.0);
        for ((price, item), part) in self.prices.iter_mut().zip(&self.instance.items).zip(&self.direction) {
            *price = (*price + length * part).clamp(0.0, item.value);
        }
    }
}
