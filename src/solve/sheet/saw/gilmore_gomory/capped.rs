//! A tighter bound on what the rest of the sheet can earn round a block, from what a search has learnt of real blocks.
//!
//! The tables owe most of their excess to blocks that repeat a few items beyond their quantities. A search that has
//! built all real blocks down to some promise knows a *cap* for each cell: its best block, or what a block below that
//! promise can earn. Capped figures no longer add up, since two strips may each be real and not both. So the way from
//! a block out to the sheet takes all its neighbours in a row as one block, under one cap, and then turns.

use super::Row;
use super::grid::Cell;
use super::layer::{Layer, raise_to};
use super::tables::Tables;
use crate::geometry::{X, Y};
use crate::solve::core::instance::Instance;
use crate::solve::core::vector::vectorised;
use crate::solve::runtime::control::{Halt, Meter};

/// About what [`surround`] costs. `None` if the tables have stages, or a shape is thinner than a cell.
pub(crate) fn work_to_surround(instance: &Instance, tables: &Tables) -> Option<u64> {
    let [length, height] = tables.grid.last.map(|last| last as u64);
    let serves = tables.is_unlimited() && instance.shapes.iter().all(|shape| tables.grid.cells(shape.size) > 0);
    serves.then_some(length * height * (200 + length + height) / 12)
}

/// In rows along x, and along y. Each block of the layouts in question either earns no more than one of the `known`
/// that is no larger, or promises `unseen` at most. Every shape is known.
pub(crate) fn surround(
    tables: &Tables,
    known: impl Iterator<Item = (Cell, i32)>,
    unseen: i32,
    meter: &mut Meter,
) -> Result<[Layer; 2], Halt> {
    let [length, height] = tables.grid.last.map(|last| last + 1);
    let mut inside = Layer::zero(&tables.grid);
    // In each row, the first cell that holds a block.
    let mut shortest = vec![length; height];
    for (cell, earned) in known {
        let best = &mut inside.row_mut(cell[Y])[cell[X]];
        *best = earned.max(*best);
        shortest[cell[Y]] = shortest[cell[Y]].min(cell[X]);
        meter.spend(10)?;
    }
    (1..height).for_each(|across| shortest[across] = shortest[across].min(shortest[across - 1]));
    cap(tables, &mut inside, unseen, meter)?;

    // For a block whose neighbours lie along x, and along y. With none it is the whole layout, and nothing is added.
    let mut beside = Layer::zero(&tables.grid);
    let mut either = Layer::zero(&tables.grid);
    let mut along_x = vec![0; length];
    let mut along_y = vec![0; length];
    for across in (0..height).rev() {
        meter.spend(length * (100 + length / 4 + height - across) / 10)?;
        for (thickness, &from) in shortest.iter().enumerate().take(height - across).skip(1) {
            raise_to_sums(
                &mut along_y[from..],
                &inside.row(thickness)[from..],
                &beside.row(across + thickness)[from..],
            );
        }
        (1..length).rev().for_each(|along| along_y[along - 1] = along_y[along - 1].max(along_y[along]));
        let neighbours = inside.row(across);
        for width in shortest[across]..length {
            if width == shortest[across] || neighbours[width] > neighbours[width - 1] {
                raise_by(&mut along_x, &along_y[width..], neighbours[width]);
            }
        }
        beside.row_mut(across).copy_from_slice(&along_x);
        either.row_mut(across).copy_from_slice(&along_x);
        raise_to(either.row_mut(across), &along_y);
    }
    let transposed = either.transposed();
    Ok([either, transposed])
}

/// Turns the best known block of each cell into the most that any can earn within it: the lower of its cap, and of what
/// two capped halves earn.
fn cap(tables: &Tables, inside: &mut Layer, unseen: i32, meter: &mut Meter) -> Result<(), Halt> {
    let [length, height] = tables.grid.last.map(|last| last + 1);
    let outside = tables.outside(tables.stages.next_dividing(1, X));
    let mut known = vec![0; length];
    let mut row = vec![0; length];
    for across in 1..height {
        meter.spend(length * (100 + length / 8 + across / 2) / 10)?;
        raise_to(&mut known, inside.row(across));
        (1..length).for_each(|along| known[along] = known[along].max(known[along - 1]));
        raise_to(&mut row, &known);
        for thickness in 1..=across / 2 {
            raise_to_sums(&mut row, inside.row(thickness), inside.row(across - thickness));
        }
        for width in 1..length {
            let cap = known[width].max(unseen - outside.row(across)[width]);
            row[width] = row[width].max(row[width - 1]).min(cap);
            let (narrower, wider) = row.split_at_mut(width + 1);
            if narrower[width] > narrower[width - 1] {
                raise_by(wider, &narrower[1..], narrower[width]);
            }
        }
        inside.row_mut(across).copy_from_slice(&row);
    }
    Ok(())
}

fn raise_to_sums(row: &mut Row, first: &Row, second: &Row) {
    vectorised(
        #[inline(always)]
        || row.iter_mut().zip(first.iter().zip(second)).for_each(|(best, (a, b))| *best = (*best).max(a + b)),
    );
}

fn raise_by(row: &mut Row, rest: &Row, worth: i32) {
    vectorised(
        #[inline(always)]
        || row.iter_mut().zip(rest).for_each(|(best, rest)| *best = (*best).max(rest + worth)),
    );
}
