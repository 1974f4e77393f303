//! The most that each piece of the sheet can earn, and the most that the rest of the sheet can earn round a block
//! (Viswanathan and Bagchi 1993), if quantities did not count.
//!
//! Quantities come in as Lagrangian prices: an item earns its value less its price, and the price of every copy on offer
//! is added back. No layout takes more copies than that, so any prices from zero to the values give a true bound.

use std::cmp::Reverse;

use super::grid::Grid;
use super::layer::{Layer, Stretch, close_row, note_stretches, raise_to};
use super::{add_strip, scale_for};
use crate::geometry::{Len, X, Y};
use crate::solve::core::instance::{Instance, Shape};
use crate::solve::core::tolerance::{FLOAT_MARGIN, sum};
use crate::solve::cut::Stages;
use crate::solve::runtime::control::{Halt, Meter};

/// With more stages than this, the tables are those of no limit, which by then differ little.
const MOST_LAYERS: u32 = 8;

/// One for each stage, or one for all.
fn layers_for(stages: Stages) -> usize {
    if stages.last > MOST_LAYERS { 1 } else { stages.last as usize }
}

/// The cells for which the tables take about a quarter of `memory`. Each layer inside has one outside, and one of those
/// at a time is transposed.
pub(crate) fn most_cells(stages: Stages, memory: usize) -> Len {
    (memory / 4 / (2 * layers_for(stages) + 1) / size_of::<i32>()) as Len
}

pub(crate) struct Tables {
    pub grid: Grid,
    pub stages: Stages,
    /// What one copy of each item earns, in whole units of `1 / scale`.
    pub earnings: Vec<i32>,
    pub scale: f64,
    /// The prices of all copies.
    constant: f64,
    /// By stage from the first, in rows along x. Without a limit, one layer serves all.
    inside: Vec<Layer>,
    /// For each of those that stacks strips along y, the thinnest first.
    stretches: Vec<Vec<Stretch>>,
    /// By stage from the first, in rows along its axis. Without a limit, one layer for each axis.
    outside: Vec<Layer>,
}

impl Tables {
    /// `prices` lie between zero and the values. An item that is thinner than a cell is priced at its whole value.
    /// The memory of `spent` tables is used again, since fresh pages cost as much as filling them.
    pub fn new(
        instance: &Instance,
        grid: Grid,
        stages: Stages,
        prices: &[f64],
        spent: Option<Self>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let mut net: Vec<f64> = instance.items.iter().zip(prices).map(|(item, price)| item.value - price).collect();
        for shape in instance.shapes.iter().filter(|shape| grid.cells(shape.size) == 0) {
            net[shape.item] = 0.0;
        }
        let densities = instance.shapes.iter().map(|shape| net[shape.item] / grid.cells(shape.size).max(1) as f64);
        let scale = scale_for(densities.fold(0.0, f64::max), grid.cells(instance.size));
        let earnings: Vec<i32> = net.iter().map(|net| (net * scale).ceil() as i32).collect();
        let charged = sum(instance.items.iter().zip(&net).map(|(item, net)| (item.value - net) * f64::from(item.most)));
        meter.spend(80 * instance.shapes.len())?;

        let mut spent = spent.map_or_else(Vec::new, |tables| tables.inside);
        let layers = 0..layers_for(stages);
        let mut tables = Self {
            grid,
            stages,
            earnings,
            scale,
            constant: charged * (1.0 + FLOAT_MARGIN),
            inside: layers.clone().map(|_| spent.pop().unwrap_or_default().emptied(&grid)).collect(),
            stretches: layers.map(|_| Vec::new()).collect(),
            outside: Vec::new(),
        };
        tables.fill(instance, meter)?;
        Ok(tables)
    }

    pub fn bytes(&self) -> usize {
        (2 * self.inside.len() + 1) * (self.grid.last[X] + 1) * (self.grid.last[Y] + 1) * size_of::<i32>()
    }

    pub(super) fn is_unlimited(&self) -> bool {
        self.stages.last > MOST_LAYERS
    }

    /// Whether the layer at `index` puts strips end to end along `axis`.
    fn divides(&self, index: usize, axis: usize) -> bool {
        self.is_unlimited() || self.stages.axis(index as u32 + 1) == axis
    }

    /// Row by row, and in each row from the last stage to the first.
    fn fill(&mut self, instance: &Instance, meter: &mut Meter) -> Result<(), Halt> {
        let length = self.grid.last[X] + 1;
        let cell_and_earning = |shape: &Shape| (self.grid.shape_cell(shape.size), self.earnings[shape.item]);
        let mut shapes: Vec<_> = instance.shapes.iter().map(cell_and_earning).collect();
        shapes.sort_unstable_by_key(|&(cell, _)| Reverse(cell[Y]));
        let mut singles = self.inside[0].blank_row();
        let mut stacks = singles.clone();
        let mut strips = singles.clone();
        let mut rows = vec![singles.clone(); self.inside.len()];
        for across in 0..=self.grid.last[Y] {
            while let Some((cell, earning)) = shapes.pop_if(|(cell, _)| cell[Y] == across) {
                singles[cell[X]..length]
                    .iter_mut()
                    .take_while(|best| **best < earning)
                    .for_each(|best| *best = earning);
            }
            strips.copy_from_slice(&singles);
            // Each row still holds the one below, all of which fits this one too.
            for (index, row) in rows.iter_mut().enumerate().rev() {
                let mut work = 40 + length / 2;
                if self.divides(index, Y) {
                    // The thinnest strip of a stack takes half of it at most.
                    let thin = self.stretches[index].partition_point(|stretch| 2 * stretch.thickness <= across);
                    let layer = &self.inside[index];
                    stacks.copy_from_slice(row);
                    work += layer.stack(&self.stretches[index][..thin], layer, |strip| across - strip, &mut stacks);
                    raise_to(&mut strips, &stacks);
                }
                if self.divides(index, X) {
                    work += close_row(&strips[..length], &mut row[..length], |_, _| {});
                    strips.copy_from_slice(row);
                } else {
                    row.copy_from_slice(&strips);
                }
                if self.divides(index, Y) {
                    note_stretches(row, &stacks, across, &mut self.stretches[index]);
                }
                self.inside[index].push(row);
                meter.spend(work)?;
            }
        }
        Ok(())
    }

    /// The most that a piece can earn if `stage` is the next to cut it.
    #[inline]
    pub fn inside(&self, stage: u32) -> &Layer {
        &self.inside[if self.is_unlimited() { 0 } else { stage as usize - 1 }]
    }

    /// The most that the rest of the sheet can earn round a block of `level`. Needs [`Self::surround`] first.
    #[inline]
    pub fn outside(&self, level: u32) -> &Layer {
        &self.outside
            [if self.is_unlimited() { self.stages.axis(level) } else { level.min(self.stages.last) as usize - 1 }]
    }

    /// The bound on layouts that earn at most `earned`.
    pub fn value_of(&self, earned: i64) -> f64 {
        self.constant + earned as f64 / self.scale
    }

    /// A layout worth `value` earns at least this. The one taken off covers the rounding.
    pub fn earned_by(&self, value: f64) -> i64 {
        ((value - self.constant) * self.scale - 1.0).clamp(-1.0, u32::MAX.into()) as i64
    }

    /// Only an estimate unless the grid [gives bounds](Grid::gives_bounds).
    pub fn bound(&self) -> f64 {
        self.value_of(self.inside(1).at(self.grid.last).into())
    }

    /// A block grows along each stage's axis in turn, from its own level out to the first, and may be padded.
    pub fn surround(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let [length, height] = self.grid.last.map(|last| last + 1);
        let mut outside: Vec<Layer> = self.inside.iter().map(|_| Layer::zero(&self.grid)).collect();
        let mut row = outside[0].blank_row();
        let mut sums = vec![0; length];
        for across in (0..height).rev() {
            row.fill(0);
            // The row still holds the stage before, whose layouts are open to this one too.
            for (index, layer) in outside.iter_mut().enumerate() {
                let strips = &self.inside[index];
                let mut work = 40 + 3 * length;
                if across + 1 < height {
                    raise_to(&mut row, layer.row(across + 1));
                }
                let fitting = self.stretches[index].partition_point(|stretch| across + stretch.thickness < height);
                work += strips.stack(&self.stretches[index][..fitting], layer, |strip| across + strip, &mut row);

                // Reversed, the row is a knapsack over the room that the block leaves.
                let by_room = &mut row[..length];
                by_room.reverse();
                (1..length).for_each(|room| by_room[room] = by_room[room].max(by_room[room - 1]));
                if self.divides(index, X) {
                    sums.fill(0);
                    work += 2 * close_row(
                        strips.row(across),
                        &mut sums,
                        #[inline(always)]
                        |width, worth| add_strip(by_room, width, worth),
                    );
                }
                by_room.reverse();
                layer.row_mut(across).copy_from_slice(by_room);
                meter.spend(work)?;
            }
        }
        for index in (0..outside.len()).filter(|&index| self.divides(index, Y)) {
            meter.spend(2 * length * height)?;
            let along_y = outside[index].transposed();
            if self.is_unlimited() { outside.push(along_y) } else { outside[index] = along_y }
        }
        self.outside = outside;
        Ok(())
    }
}
