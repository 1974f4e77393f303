//! A figure for each cell of the grid, and the two ways in which strips raise it: within a row, and from row to row.

use std::ops::Range;

use super::grid::{Cell, Grid};
use super::{Row, add_strip};
use crate::geometry::{X, Y};
use crate::solve::core::vector::vectorised;

/// Rows are padded with zeros to whole chunks of this many figures, which fill a cache line.
const CHUNK: usize = 16;

/// In rows along one axis.
#[derive(Default)]
pub(crate) struct Layer {
    pub axis: usize,
    row_length: usize,
    stride: usize,
    figures: Vec<i32>,
}

/// Where the strips of one row are needed by the rows above it: at these lengths no stack of thinner strips earns as much.
pub(super) struct Stretch {
    pub thickness: usize,
    lengths: Range<usize>,
}

impl Layer {
    /// Without rows, which [`Self::push`] adds. It takes over the memory of `self`.
    pub(super) fn emptied(mut self, grid: &Grid) -> Self {
        let row_length = grid.last[X] + 1;
        let stride = row_length.next_multiple_of(CHUNK);
        self.figures.clear();
        self.figures.reserve_exact(stride * (grid.last[Y] + 1));
        Self { axis: X, row_length, stride, figures: self.figures }
    }

    pub(super) fn zero(grid: &Grid) -> Self {
        let empty = Self::default().emptied(grid);
        let mut figures = empty.figures;
        figures.resize(empty.stride * (grid.last[Y] + 1), 0);
        Self { figures, ..empty }
    }

    /// A row of zeros, with its padding.
    pub(super) fn blank_row(&self) -> Vec<i32> {
        vec![0; self.stride]
    }

    pub(super) fn push(&mut self, padded_row: &Row) {
        self.figures.extend_from_slice(padded_row);
    }

    #[inline]
    pub fn at(&self, cell: Cell) -> i32 {
        self.figures[cell[1 - self.axis] * self.stride + cell[self.axis]]
    }

    #[inline]
    pub fn row(&self, across: usize) -> &Row {
        &self.figures[across * self.stride..][..self.row_length]
    }

    pub(super) fn row_mut(&mut self, across: usize) -> &mut Row {
        &mut self.figures[across * self.stride..][..self.row_length]
    }

    #[inline(always)]
    fn chunks(&self, across: usize, lengths: &Range<usize>) -> &[[i32; CHUNK]] {
        self.figures[across * self.stride..][lengths.clone()].as_chunks().0
    }

    /// Raises `padded_row` to each of the `stretches` of this layer on top of a row of `rest`: the one that
    /// `row_of_rest` names for the strip's thickness. Returns the work.
    pub(super) fn stack(
        &self,
        stretches: &[Stretch],
        rest: &Self,
        row_of_rest: impl Fn(usize) -> usize,
        padded_row: &mut Row,
    ) -> usize {
        vectorised(
            #[inline(always)]
            || {
                let mut figures = 0;
                for Stretch { thickness, lengths } in stretches {
                    let sums =
                        self.chunks(*thickness, lengths).iter().zip(rest.chunks(row_of_rest(*thickness), lengths));
                    for (best, (strip, rest)) in
                        padded_row[lengths.clone()].as_chunks_mut::<CHUNK>().0.iter_mut().zip(sums)
                    {
                        *best = std::array::from_fn(|lane| best[lane].max(strip[lane] + rest[lane]));
                        // Keeps the compiler from vectorising across chunks, which would need gathers.
                        std::hint::black_box(());
                    }
                    figures += lengths.len();
                }
                6 * stretches.len() + figures / 7
            },
        )
    }

    pub(super) fn transposed(&self) -> Self {
        let rows = self.figures.len() / self.stride;
        let mut figures = vec![0; rows * self.row_length];
        for (band, source) in self.figures.chunks(CHUNK * self.stride).enumerate() {
            for (along, target) in figures.chunks_exact_mut(rows).enumerate() {
                for (figure, row) in target[CHUNK * band..].iter_mut().zip(source.chunks_exact(self.stride)) {
                    *figure = row[along];
                }
            }
        }
        Self { axis: 1 - self.axis, row_length: rows, stride: rows, figures }
    }
}

/// Adds the stretches in which the padded `row` of this `thickness` earns more than the `stacks` of thinner strips.
pub(super) fn note_stretches(row: &Row, stacks: &Row, thickness: usize, stretches: &mut Vec<Stretch>) {
    vectorised(
        #[inline(always)]
        || {
            let chunks = row.as_chunks::<CHUNK>().0.iter().zip(stacks.as_chunks::<CHUNK>().0);
            for (start, _) in (0..).step_by(CHUNK).zip(chunks).filter(|(_, (own, stacks))| exceeds(*own, *stacks)) {
                match stretches.last_mut() {
                    Some(last) if last.thickness == thickness && last.lengths.end == start => last.lengths.end += CHUNK,
                    _ => stretches.push(Stretch { thickness, lengths: start..start + CHUNK }),
                }
            }
        },
    );
}

/// Whether `row` is higher than `other` anywhere. It does not stop early, so that it is one vector comparison.
#[inline(always)]
fn exceeds(row: &Row, other: &Row) -> bool {
    row.iter().zip(other).fold(false, |exceeds, (own, other)| exceeds | (own > other))
}

pub(super) fn raise_to(row: &mut Row, other: &Row) {
    vectorised(
        #[inline(always)]
        || row.iter_mut().zip(other).for_each(|(own, other)| *own = (*own).max(*other)),
    );
}

/// Raises `row`, which is zero or holds such sums already, to the best sums of the `strips` of each width. `needed` hears
/// of the width and worth of each strip that raises it. Returns the work.
#[inline(always)]
pub(super) fn close_row(strips: &Row, row: &mut Row, mut needed: impl FnMut(usize, i32)) -> usize {
    vectorised(
        #[inline(always)]
        || {
            let mut work = strips.len() / 4;
            for (start, chunk) in (0..).step_by(CHUNK).zip(strips.chunks(CHUNK)) {
                if chunk.len() == CHUNK && !exceeds(&chunk[..CHUNK], &row[start..][..CHUNK]) {
                    continue;
                }
                for (width, &worth) in (start..).zip(chunk) {
                    if worth > row[width] {
                        add_strip(row, width, worth);
                        needed(width, worth);
                        work += 25 + (strips.len() - width) / 16 + 5 * strips.len() / width;
                    }
                }
            }
            work
        },
    )
}
