//! Reads layouts back out of the tables. They are at true sizes, but may break quantities, lie on defects, and overhang
//! where sizes were rounded.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::grid::Cell;
use super::layer::close_row;
use super::tables::Tables;
use crate::geometry::{Len, Rect, Size, X, Y, fits_within};
use crate::solve::core::instance::{Instance, Piece, Shape};
use crate::solve::cut::{CutTree, TreeBuilder};
use crate::solve::runtime::control::{Halt, Meter};

/// A strip that spans the sheet.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FullStrip {
    /// Along which such strips follow each other.
    pub axis: usize,
    /// In cells.
    pub thickness: usize,
    /// Of each piece, in order.
    pub items: Vec<usize>,
}

pub(crate) struct Trace<'a> {
    tables: &'a Tables,
    /// The shapes by what they earn.
    singles: HashMap<i32, Vec<Shape>>,
    tree: TreeBuilder,
    /// The latest stage that has parted two pieces.
    deepest: u32,
}

/// Keeps those pieces of such a layout that are on offer, inside the sheet and clear of defects.
pub(crate) fn clip(instance: &Instance, layout: &mut CutTree) {
    let mut left: Vec<u32> = instance.items.iter().map(|item| item.most).collect();
    layout.retain(|piece| {
        let keep =
            left[piece.item] > 0 && fits_within(piece.rect.high, instance.size) && instance.is_sound(&piece.rect);
        left[piece.item] -= u32::from(keep);
        keep
    });
}

fn resized(mut cell: Cell, axis: usize, side: usize) -> Cell {
    cell[axis] = side;
    cell
}

impl<'a> Trace<'a> {
    pub fn new(instance: &Instance, tables: &'a Tables) -> Self {
        let mut singles: HashMap<i32, Vec<Shape>> = HashMap::new();
        instance.shapes.iter().for_each(|shape| singles.entry(tables.earnings[shape.item]).or_default().push(*shape));
        Self { tables, singles, tree: TreeBuilder::default(), deepest: 0 }
    }

    /// The layout behind [`Tables::bound`].
    pub fn best_layout(&mut self, meter: &mut Meter) -> Result<CutTree, Halt> {
        self.piece(1, self.tables.grid.last, [0, 0], meter)?;
        Ok(std::mem::take(&mut self.tree).finish(self.tables.stages))
    }

    /// Whether the saw can cut all that was traced. The tables always allow trimming, and those that stand in for many
    /// stages may take more than are allowed.
    pub fn keeps_to_the_stages(&self) -> bool {
        let stages = self.tables.stages;
        self.deepest <= stages.last && stages.can_trim_after(stages.last)
    }

    /// For each direction of the first cuts, the `most` strips that lie in the best layouts.
    pub fn best_strips(&mut self, most: usize, meter: &mut Meter) -> Result<Vec<FullStrip>, Halt> {
        let tables = self.tables;
        let mut strips = Vec::new();
        for stage in 1..=if tables.is_unlimited() { 2 } else { 1 } {
            let axis = tables.stages.axis(stage);
            let cell = |thickness| resized(tables.grid.last, axis, thickness);
            let whole = tables.grid.last[axis];
            let line: Vec<i32> = (0..=whole).map(|thickness| tables.inside(stage).at(cell(thickness))).collect();
            let mut needed = Vec::new();
            meter
                .spend(8 * whole + close_row(&line, &mut vec![0; whole + 1], |thickness, _| needed.push(thickness)))?;
            needed.sort_by_key(|&thickness| Reverse(line[thickness] + line[whole - thickness]));
            for &thickness in needed.iter().take(most) {
                self.piece(stage + 1, cell(thickness), [0, 0], meter)?;
                let mut items: Vec<usize> =
                    std::mem::take(&mut self.tree).pieces().iter().map(|piece| piece.item).collect();
                items.sort_unstable();
                strips.push(FullStrip { axis, thickness, items });
            }
        }
        Ok(strips)
    }

    /// Lays out what the tables have for `cell`, which `stage` cuts next. Returns the true extent.
    fn piece(&mut self, stage: u32, mut cell: Cell, at: [Len; 2], meter: &mut Meter) -> Result<Size, Halt> {
        let tables = self.tables;
        let is_last = !tables.is_unlimited() && stage >= tables.stages.last;
        // Behind the last stage, a strip earns what it did as the whole piece of that stage.
        let layer = tables.inside(if is_last { tables.stages.last } else { stage });
        let fits = |shape: &&Shape| [X, Y].iter().all(|&axis| tables.grid.shape_cell(shape.size)[axis] <= cell[axis]);
        let earning_as_much = self.singles.get(&layer.at(cell)).map_or(&[][..], Vec::as_slice);
        meter.spend(80 + 8 * earning_as_much.len())?;
        if let Some(shape) = earning_as_much.iter().find(fits).filter(|_| layer.at(cell) > 0) {
            self.tree.push(Piece { item: shape.item, rect: Rect::at(at, shape.size) });
            return Ok(shape.size);
        }
        self.deepest = self.deepest.max(stage);
        let axis = tables.stages.axis(stage);
        let mut extent = [0, 0];
        let mut thinnest = 1;
        while layer.at(cell) > 0 {
            // The thinnest strip that a best layout has cannot be divided along this axis without loss.
            let is_used = |&width: &usize| {
                let worth = layer.at(resized(cell, axis, width));
                worth > 0 && worth + layer.at(resized(cell, axis, cell[axis] - width)) == layer.at(cell)
            };
            let Some(width) = (thinnest..=cell[axis]).find(is_used) else { break };
            meter.spend(20 + 3 * (width - thinnest))?;
            thinnest = width;
            let mut corner = at;
            corner[axis] += extent[axis];
            self.tree.cut(stage);
            let strip = self.piece(stage + 1, resized(cell, axis, width), corner, meter)?;
            extent[axis] += strip[axis];
            extent[1 - axis] = extent[1 - axis].max(strip[1 - axis]);
            cell[axis] -= width;
        }
        Ok(extent)
    }
}
