//! The inverse of a basis, kept whole.

use super::programme::Entry;
use crate::solve::core::vector::vectorised;

/// Entries below this are rounding errors. Dropping them keeps many columns out of an update.
const NEGLIGIBLE: f64 = 1e-14;

#[derive(Default)]
pub(super) struct Inverse {
    size: usize,
    /// By columns: one for each row of the programme, with an entry for each place in the basis.
    entries: Vec<f64>,
}

#[inline(always)]
fn add_multiple(sum: &mut [f64], factor: f64, column: &[f64]) {
    sum.iter_mut().zip(column).for_each(|(sum, entry)| *sum += factor * entry);
}

impl Inverse {
    /// Of the basis of all row sums, whose columns are negative unit vectors.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.entries.clear();
        self.entries.resize(size * size, 0.0);
        self.entries.iter_mut().step_by(size + 1).for_each(|entry| *entry = -1.0);
    }

    #[inline(always)]
    fn columns(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.size.max(1))
    }

    /// Its product with a sparse `column`.
    pub fn times(&self, column: &[Entry], product: &mut Vec<f64>) {
        product.clear();
        product.resize(self.size, 0.0);
        vectorised(
            #[inline(always)]
            || {
                for entry in column {
                    add_multiple(product, entry.factor, &self.entries[entry.row * self.size..][..self.size]);
                }
            },
        );
    }

    /// The product of a dense `row` with it.
    pub fn after(&self, row: &[f64], product: &mut Vec<f64>) {
        product.clear();
        product.extend(self.columns().map(|column| column.iter().zip(row).map(|(a, b)| a * b).sum::<f64>()));
    }

    pub fn row(&self, place: usize, row: &mut Vec<f64>) {
        row.clear();
        row.extend(self.columns().map(|column| column[place]));
    }

    /// The squared length of each of its rows.
    pub fn row_norms(&self, norms: &mut Vec<f64>) {
        norms.clear();
        norms.resize(self.size, 0.0);
        vectorised(
            #[inline(always)]
            || {
                for column in self.columns() {
                    norms.iter_mut().zip(column).for_each(|(norm, entry)| *norm += entry * entry);
                }
            },
        );
    }

    /// The column whose product with it is `direction` takes this `place` in the basis. Returns the entries changed.
    pub fn pivot(&mut self, place: usize, direction: &[f64]) -> usize {
        let mut changed = 0;
        vectorised(
            #[inline(always)]
            || {
                for column in self.entries.chunks_exact_mut(self.size) {
                    if column[place].abs() < NEGLIGIBLE {
                        column[place] = 0.0;
                        continue;
                    }
                    let multiple = column[place] / direction[place];
                    add_multiple(column, -multiple, direction);
                    column[place] = multiple;
                    changed += column.len();
                }
            },
        );
        changed
    }
}
