//! The dynamic programme of Gilmore and Gomory (1965, 1966): each stage of cuts is an unbounded knapsack, whose items
//! are the best strips that the next stage can make.
//!
//! It is solved in two extents, on the same knapsack [`Row`]s. [`Strips`] gives the best layout of one rectangle, and
//! keeps a single row for each of up to three stages. [`Tables`] gives the most that *every* rectangle can hold in any
//! number of stages, and keeps a row for each width.
//!
//! Neither keeps to the quantities in full, lengths are rounded down to a fixed number of cells, and values up to whole
//! numbers. All three only add layouts or value, so the results are upper bounds, and their cost does not depend on
//! the unit.

pub(super) mod capped;
mod grid;
mod layer;
mod strips;
mod tables;
mod trace;

pub(super) use grid::Grid;
pub(super) use layer::Layer;
pub(crate) use strips::{Rounding, StripProblem, Strips};
pub(super) use tables::{Tables, most_cells};
pub(super) use trace::{FullStrip, Trace, clip};

/// For each length in cells, the most that strips end to end can earn within it.
type Row = [i32];

/// The whole numbers that a sheet full of the densest shape earns. Rounding up adds at most one for each cell, and the
/// sum of two such figures still fits an `i32`.
const FULL_SHEET: f64 = (1 << 29) as f64;

/// The whole numbers in a unit of value, if the best shape earns `densest` for each cell of a sheet of so many `cells`.
pub(super) fn scale_for(densest: f64, cells: usize) -> f64 {
    if densest > 0.0 { FULL_SHEET / (densest * cells as f64) } else { 1.0 }
}

/// Lets `row` take any number of strips that are `width` cells wide and earn `worth`. Call it [vectorised].
///
/// [vectorised]: crate::solve::core::vector::vectorised
#[inline(always)]
pub(super) fn add_strip(row: &mut Row, width: usize, worth: i32) {
    let (mut before, rest) = row.split_at_mut(width);
    for part in rest.chunks_mut(width) {
        part.iter_mut().zip(&*before).for_each(|(best, rest)| *best = (*best).max(rest + worth));
        before = part;
    }
}
