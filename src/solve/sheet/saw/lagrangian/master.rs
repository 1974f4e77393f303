//! Chooses prices by column generation, within a box round the best so far (Marsten, Hogan and Blankenship 1975).
//!
//! The master mixes whole layouts so that on average they keep to the quantities, and its duals are the prices. A table
//! gives only one best layout, but dozens of good strips. So the strips are pooled, and a knapsack over the pool makes
//! the master's columns, hundreds for the cost of one table.

use std::collections::BTreeSet;

use crate::geometry::{X, Y};
use crate::solve::core::instance::Instance;
use crate::solve::core::vector::vectorised;
use crate::solve::lp::{Limits, Lp};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::sheet::saw::gilmore_gomory::{FullStrip, Grid, add_strip, scale_for};

/// With more items in the pool, the master costs more than the tables that it saves.
const MOST_ROWS: usize = 128;
/// A layout enters if it gains this share of the bound. The master ends after a few rounds for each row, and is left
/// unfinished after so many.
const IMPROVES: f64 = 1e-6;
const ROUNDS_A_ROW: usize = 10;

/// Where the master may look.
pub(super) struct Region<'a> {
    pub centre: &'a [f64],
    /// How far each price may move.
    pub reach: Vec<f64>,
    /// The bound at the centre.
    pub bound: f64,
}

pub(super) struct Proposal {
    pub prices: Vec<f64>,
    /// No prices in the region give a lower bound.
    pub least_bound: f64,
}

/// The strips of one grid.
#[derive(Default)]
pub(super) struct Master {
    pool: BTreeSet<FullStrip>,
}

impl Master {
    pub fn add(&mut self, strips: Vec<FullStrip>) {
        self.pool.extend(strips);
    }

    /// The best prices if the pool had all strips. `None` if it has too many items, or the LP fails.
    pub fn solve(
        &self,
        instance: &Instance,
        grid: &Grid,
        region: &Region,
        meter: &mut Meter,
    ) -> Result<Option<Proposal>, Halt> {
        let Region { centre, reach, bound } = region;
        let mut items: Vec<usize> = self.pool.iter().flat_map(|strip| &strip.items).copied().collect();
        meter.spend(10 * (items.len() + centre.len()))?;
        let pooled_pieces = items.len();
        items.sort_unstable();
        items.dedup();
        if items.len() > MOST_ROWS {
            return Ok(None);
        }
        let lowest = |item: usize| (centre[item] - reach[item]).max(0.0);
        let highest = |item: usize| (centre[item] + reach[item]).min(instance.items[item].value);
        let most = |item: usize| f64::from(instance.items[item].most);

        // The last row allows one layout.
        let limits = items.iter().map(|&item| most(item)).chain([1.0]);
        let limits: Vec<Limits> = limits.map(|upper| Limits { lower: f64::NEG_INFINITY, upper }).collect();
        let mut lp = Lp::new(&limits);
        // A copy that is left over sells at the lowest price, and one that is lacking is bought at the highest.
        for (row, &item) in items.iter().enumerate() {
            lp.add_column(lowest(item) / bound, f64::INFINITY, [(row, 1.0)]);
            lp.add_column(-highest(item) / bound, f64::INFINITY, [(row, -1.0)]);
        }
        let mut prices: Vec<f64> = (0..centre.len()).map(lowest).collect();
        // What the best of the master's layouts earns at those prices.
        let mut earned = 0.0;
        let strips = [X, Y].map(|axis| self.pool.iter().filter(|strip| strip.axis == axis).collect::<Vec<_>>());
        for _ in 0..ROUNDS_A_ROW * limits.len() {
            meter.spend(2 * pooled_pieces)?;
            let mut has_grown = false;
            for axis in [X, Y] {
                let layout = best_layout(instance, &strips[axis], grid.last[axis], &prices, meter)?;
                let value: f64 = layout.iter().map(|&item| instance.items[item].value).sum();
                if value - layout.iter().map(|&item| prices[item]).sum::<f64>() > earned + IMPROVES * bound {
                    let entry =
                        |copies: &[usize]| (items.partition_point(|&item| item < copies[0]), copies.len() as f64);
                    let entries = layout.chunk_by(|a, b| a == b).map(entry).chain([(items.len(), 1.0)]);
                    lp.add_column(value / bound, f64::INFINITY, entries);
                    has_grown = true;
                }
            }
            if !has_grown {
                break;
            }
            if !lp.solve(meter)? {
                return Ok(None);
            }
            for (&item, price) in items.iter().zip(lp.prices()) {
                prices[item] = (price * bound).max(lowest(item)).min(highest(item));
            }
            earned = lp.prices()[items.len()] * bound;
        }
        let least_bound = earned + (0..prices.len()).map(|item| prices[item] * most(item)).sum::<f64>();
        Ok(Some(Proposal { prices, least_bound }))
    }
}

/// The items, in order, of the `strips` that earn the most within `room`. The strips come thinnest first.
fn best_layout(
    instance: &Instance,
    strips: &[&FullStrip],
    room: usize,
    prices: &[f64],
    meter: &mut Meter,
) -> Result<Vec<usize>, Halt> {
    let earned = |strip: &&FullStrip| strip.items.iter().map(|&item| instance.items[item].value - prices[item]).sum();
    let earnings: Vec<f64> = strips.iter().map(earned).collect();
    let densest =
        strips.iter().zip(&earnings).map(|(strip, earned)| earned / strip.thickness as f64).fold(0.0, f64::max);
    let scale = scale_for(densest, room);
    let mut row = vec![0; room + 1];
    let mut useful = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            for (strip, earned) in strips.iter().zip(earnings) {
                let worth = (earned * scale) as i32;
                if worth > row[strip.thickness] {
                    add_strip(&mut row, strip.thickness, worth);
                    useful.push((strip, worth));
                }
            }
        },
    );
    meter.spend(500 + 10 * strips.len() + useful.len() * (30 + room / 16))?;
    let mut items = Vec::new();
    let mut left = room;
    while let Some((strip, _)) =
        useful.iter().find(|(strip, worth)| strip.thickness <= left && row[left - strip.thickness] + worth == row[left])
    {
        left -= strip.thickness;
        items.extend(&strip.items);
    }
    items.sort_unstable();
    Ok(items)
}
