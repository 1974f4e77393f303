//! The blocks that can go in a strip of each width, and which of them a new block need be paired with.
//!
//! A row of blocks can be built from its widest, one at a time. So one block of each pair is *flush* with the strip, and
//! the other is *whole*: no cut across the strip divides it.
//!
//! The tables know that a block's cells could earn more than it does, by its *deficit*. The rest of the sheet round its
//! partner may count on that, so the pair promises less than the partner by the deficit at least. Blocks arrive by
//! falling promise, and the search of a list ends with the first that cannot afford the deficit.

use std::iter::once;

use crate::geometry::{Size, X, Y};
use crate::solve::sheet::saw::blocks::{Block, Pair};
use crate::solve::sheet::saw::gilmore_gomory::{Layer, Tables};

/// A beam is offered so many blocks of each list. More would cost it more width than they bring.
const OFFERED: usize = 300;

#[derive(Clone, Copy)]
struct Partner {
    block: u32,
    earned: i32,
    /// Neither it nor any later block promises more.
    promise: i32,
    /// Its cells along the strip.
    length: u16,
}

/// Of one width.
#[derive(Clone, Default)]
struct Lists {
    flush_and_whole: Vec<Partner>,
    /// Flush rows of several blocks.
    rows: Vec<Partner>,
    /// Whole and narrower, but they could still pay when padded to the width.
    padded: Vec<Partner>,
    /// Only where the width spans the sheet.
    padded_rows: Vec<Partner>,
}

/// A block that joins the lists.
pub(super) struct Arrival<'a> {
    pub index: u32,
    pub block: &'a Block,
    /// Neither it nor any later block promises more.
    pub promise: i32,
    /// The least that a pair must promise.
    pub threshold: i64,
    /// For each axis, a tighter bound on the rest of the sheet than the tables'.
    pub capped: Option<&'a [Layer; 2]>,
    /// Rows of this extent or more are built by their [leads](super::leads), and not from the widest.
    pub spanning: Option<Size>,
}

pub(super) struct Partners {
    /// For each axis, and each width across it in cells.
    lists: [Vec<Lists>; 2],
    listed: usize,
    selected: Vec<u32>,
}

impl Partners {
    pub fn new(tables: &Tables) -> Self {
        Self {
            lists: [X, Y].map(|axis| vec![Lists::default(); tables.grid.last[1 - axis] + 1]),
            listed: 0,
            selected: Vec::new(),
        }
    }

    /// A growing list is half as long again as its contents, on average.
    pub fn bytes(&self) -> usize {
        3 * self.listed * size_of::<Partner>() / 2
    }

    /// The first blocks that could fill a strip along `axis` that is `width` cells wide.
    pub fn best_of(&self, axis: usize, width: usize) -> impl Iterator<Item = usize> {
        let Lists { flush_and_whole, rows, padded, .. } = &self.lists[axis][width];
        [flush_and_whole, rows, padded]
            .into_iter()
            .flat_map(|list| &list[..OFFERED.min(list.len())])
            .map(|partner| partner.block as usize)
    }

    /// Lists a block in the strips along `axis` in which it could pay, and adds to `viable` its pairs that could.
    /// Returns the work.
    pub fn add(&mut self, tables: &Tables, arrival: &Arrival, axis: usize, viable: &mut Vec<Pair>) -> usize {
        let &Arrival { index, block, promise, threshold, capped, spanning } = arrival;
        let Some(level) = tables.stages.joined(block.level, axis) else { return 0 };
        let mut cell = tables.grid.cell(block.size);
        let own_width = cell[1 - axis];
        let own = Partner { block: index, earned: block.earned, promise, length: cell[axis] as u16 };
        let is_row = block.is_row_along(axis);
        let padded_from = match spanning {
            _ if !is_row => 0,
            Some(spanning) => tables.grid.cell(spanning)[1 - axis],
            None => usize::MAX,
        };
        let wider = padded_from.max(own_width + 1)..=tables.grid.last[1 - axis];
        let missing = threshold - i64::from(block.earned);
        // A partner of a lower level can only lower what the rest of the sheet earns, and raise the deficit.
        let outside = capped.map_or_else(|| tables.outside(level), |capped| &capped[axis]);
        let inside = tables.inside(level);
        let mut work = 0;
        for width in once(own_width).chain(wider) {
            cell[1 - axis] = width;
            let around = &outside.row(width)[cell[axis]..];
            if i64::from(around[0]) < missing {
                break;
            }
            let least_promise = missing + i64::from(inside.at(cell));
            let mut pair_with = |list: &[Partner]| {
                let affording = &list[..list.partition_point(|other| i64::from(other.promise) >= least_promise)];
                let paying = select(affording, around, missing as i32, &mut self.selected);
                viable.extend(paying.iter().map(|&second| Pair { axis: axis as u8, first: index, second }));
                work += 30 + affording.len();
            };
            let lists = &mut self.lists[axis][width];
            let is_flush = width == own_width;
            match (is_flush, is_row) {
                (true, false) => lists.flush_and_whole.push(own),
                (true, true) => lists.rows.push(own),
                (false, false) => lists.padded.push(own),
                (false, true) => lists.padded_rows.push(own),
            }
            self.listed += 1;
            pair_with(&lists.flush_and_whole);
            if is_flush {
                pair_with(&lists.padded);
            }
            if !is_row {
                pair_with(&lists.rows);
            }
            if is_flush && !is_row {
                pair_with(&lists.padded_rows);
            }
        }
        work
    }
}

/// The blocks among `others` that earn `missing` together with what is `around` them. It is the search's inner loop, and
/// has no branch that depends on the data.
fn select<'s>(others: &[Partner], around: &[i32], missing: i32, selected: &'s mut Vec<u32>) -> &'s [u32] {
    let Some(last) = around.len().checked_sub(1) else { return &[] };
    selected.resize(selected.len().max(others.len()), 0);
    let slots = &mut selected[..];
    let mut count = 0;
    for other in others {
        let length = usize::from(other.length);
        slots[count] = other.block;
        count += usize::from((length <= last) & (around[length.min(last)] + other.earned >= missing));
    }
    &slots[..count]
}
