//! One cooling of the selected sheets.

use super::nesting::Nesting;
use super::selection::Selection;
use super::tariff::Hope;
use super::units::{HEIGHT, LENGTH, Pose};
use crate::geometry::area;
use crate::solve::core::random::Random;
use crate::solve::order::model::Order;
use crate::solve::runtime::control::{Halt, Meter};

/// The usual first temperature, as a share of each: a sheet's whole credit, an extra's value, and a cut's price.
const HEAT_OF_CREDIT: f64 = 0.0006;
const HEAT_OF_AN_EXTRA: f64 = 0.04;
const HEAT_OF_A_CUT: f64 = 0.25;
/// Each cooling draws a factor in this range, and ends at this share of its first temperature.
const HEAT_FACTOR: [f64; 2] = [0.3, 3.0];
const COLD: f64 = 0.15;
/// A cooling with more work than this for each unit can undo more disorder, so its heat grows with this power.
const USUAL_WORK: f64 = 1e6;
const HEAT_POWER: f64 = 0.3;
/// A gap is first hoped to earn this share of what extras of its area would. The hope ends in so many steps.
const FIRST_HOPE: f64 = 0.8;
const STEPS: f64 = 10.0;
/// So many moves share one temperature, and so many one allowance, which is slow to draw.
const BATCH: usize = 200;
const MOVES_AN_ALLOWANCE: usize = 8;

pub(super) struct Cooling {
    pub selection: Selection,
    heat: f64,
    hope: Option<Hope>,
    /// The steps of the hope that have begun.
    steps: f64,
    spent: f64,
    length: f64,
}

impl Cooling {
    /// It takes about `work`.
    pub fn new(order: &Order, selection: Selection, work: f64, random: &mut Random) -> Self {
        let nesting = &selection.nesting;
        let units = nesting.units.all.len();
        let by_length = (work / units.max(1) as f64 / USUAL_WORK).powf(HEAT_POWER);
        Self {
            heat: usual_heat(order, nesting) * by_length * random.between(HEAT_FACTOR[0], HEAT_FACTOR[1]),
            hope: first_hope(nesting),
            steps: 0.0,
            spent: 0.0,
            length: if units > 0 { work } else { 0.0 },
            selection,
        }
    }

    /// Moves until it is cold, or the meter halts it.
    pub fn run(&mut self, random: &mut Random, meter: &mut Meter) -> Result<(), Halt> {
        let nesting = &mut self.selection.nesting;
        while self.spent < self.length {
            let progress = self.spent / self.length;
            if let Some(hope) = self.hope.filter(|_| progress * STEPS >= self.steps) {
                // It lasts long, and is gone for the last step.
                let left = 1.0 - (self.steps / (STEPS - 1.0)).powi(3);
                nesting.set_hope(Hope { rate: hope.rate * left, ..hope });
                self.steps += 1.0;
            }
            let temperature = self.heat * COLD.powf(progress);
            for _ in 0..BATCH / MOVES_AN_ALLOWANCE {
                let allowance = temperature * random.exponential();
                (0..MOVES_AN_ALLOWANCE).for_each(|_| nesting.try_a_move(allowance, random));
            }
            let work = 70 * BATCH + 10 * std::mem::take(&mut nesting.priced);
            self.spent += work as f64;
            meter.spend(work)?;
        }
        Ok(())
    }
}

/// Somewhat less than a move wins or loses.
fn usual_heat(order: &Order, nesting: &Nesting) -> f64 {
    let Some(sheet) = nesting.sheets.first() else { return 0.0 };
    let credit = order.sheet_types[sheet.usage.sheet_type].most_credit() * f64::from(sheet.usage.repeat);
    let values = nesting.units.all.iter().filter_map(|unit| unit.value);
    let mean_value = values.clone().sum::<f64>() / values.count().max(1) as f64;
    (HEAT_OF_CREDIT * credit).max(HEAT_OF_AN_EXTRA * mean_value).max(HEAT_OF_A_CUT * sheet.tariff.cut)
}

/// By the narrowest extra that is not placed.
fn first_hope(nesting: &Nesting) -> Option<Hope> {
    let hope = |unit: usize| {
        let size = nesting.units.shape(Pose::new(unit, HEIGHT)).size;
        let least = [size[LENGTH].min(size[HEIGHT]), size[LENGTH].max(size[HEIGHT])];
        Some(Hope { least, rate: FIRST_HOPE * nesting.units.all[unit].value? / area(size) })
    };
    let waiting = (0..nesting.units.all.len()).filter(|&unit| nesting.home(unit).is_none());
    waiting.filter_map(hope).min_by_key(|hope| hope.least)
}
