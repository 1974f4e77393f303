//! The cells to which the tables round lengths down.

use crate::geometry::{Len, Size, X, Y};
use crate::solve::core::instance::Instance;

/// Enough for any board in millimetres.
const MOST_CELLS_A_SIDE: Len = 4096;
/// A cell may be this many times as long as the finest, if that rounds less off. So many lengths are tried, each on so
/// many shapes, which keeps the choice well below the cost of one table.
const MOST_COARSENING: Len = 8;
const LENGTHS_TRIED: Len = 200;
const SHAPES_TRIED: usize = 200;
/// Fewer shapes may share a rest by chance.
const FEWEST_TO_SHARE: usize = 8;
/// A rest is small if this many of it fit in a cell.
const RESTS_A_CELL: Len = 8;

pub(super) type Cell = [usize; 2];

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    /// The length of a cell along each axis.
    unit: Size,
    /// What every shape has beyond its whole cells, such as a kerf on whole sizes.
    excess: Size,
    /// What is added to a shape before it is rounded down. Unless it is zero, the tables only estimate.
    padding: Size,
    /// The sheet's last cell.
    pub last: Cell,
}

impl Grid {
    /// At most about so many `cells` in all, of the length that rounds the least off the shapes.
    pub fn new(instance: &Instance, cells: Len) -> Self {
        // A side that needs fewer than its share leaves the rest to the other.
        let shorter = instance.size[X].min(instance.size[Y]).min(cells.isqrt()).max(1);
        let cells = (cells / shorter).clamp(1, MOST_CELLS_A_SIDE);
        let unit = [X, Y].map(|axis| {
            let finest = instance.size[axis] / cells + 1;
            let units = finest..=(MOST_COARSENING * finest).min(finest + LENGTHS_TRIED);
            units.rev().min_by_key(|&unit| rounded_off(instance, axis, unit)).unwrap_or(finest)
        });
        let sides = |axis: usize| instance.shapes.iter().map(move |shape| shape.size[axis]);
        let excess = [X, Y].map(|axis| sides(axis).map(|side| side % unit[axis]).min().unwrap_or(0));
        // Two pieces end to end bring the excess twice.
        let last = [X, Y].map(|axis| sides(axis).fold(instance.size[axis] - 2 * excess[axis], Len::max) / unit[axis]);
        Self { unit, excess, padding: [0, 0], last: last.map(|cell| cell as usize) }
    }

    /// The same cells, with shapes rounded to the nearest. Tables on these are no bounds, but far better estimates: they
    /// do not promise rows of shapes that fit only once each has lost a little.
    pub fn to_nearest(self) -> Self {
        Self { padding: self.unit.map(|unit| (unit - 1) / 2), ..self }
    }

    /// Of the sheet, in cells.
    pub fn area(&self) -> Len {
        (self.last[X] * self.last[Y]) as Len
    }

    pub fn gives_bounds(&self) -> bool {
        self.padding == [0, 0]
    }

    /// Whether every shape is whole cells and the excess.
    pub fn is_exact(&self, instance: &Instance) -> bool {
        instance.shapes.iter().all(|shape| [X, Y].map(|axis| shape.size[axis] % self.unit[axis]) == self.excess)
    }

    /// The cells of things that lie end to end on the sheet sum to no more than those of the whole.
    #[inline]
    pub fn cell(&self, size: Size) -> Cell {
        [X, Y].map(|axis| {
            let length = (size[axis] - self.excess[axis]).max(0);
            // A beam asks this for every hole, and most grids need no division.
            let cells = if self.unit[axis] > 1 { length / self.unit[axis] } else { length };
            cells.min(self.last[axis] as Len) as usize
        })
    }

    /// Of a single shape.
    pub fn shape_cell(&self, size: Size) -> Cell {
        self.cell([X, Y].map(|axis| size[axis] + self.padding[axis]))
    }

    /// The area of a shape of this `size`, in cells.
    pub fn cells(&self, size: Size) -> usize {
        self.shape_cell(size).iter().product()
    }
}

/// What cells of this length take off the shapes' sides.
fn rounded_off(instance: &Instance, axis: usize, unit: Len) -> Len {
    let rests = || instance.shapes.iter().take(SHAPES_TRIED).map(|shape| shape.size[axis] % unit);
    // A small rest that all shapes share, as from a thin kerf, is taken care of by `excess`.
    let is_shared = instance.shapes.len() >= FEWEST_TO_SHARE && rests().min() == rests().max();
    if is_shared && rests().all(|rest| RESTS_A_CELL * rest <= unit) { 0 } else { rests().sum() }
}
