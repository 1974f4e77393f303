//! The data of a linear programme, which maximises over columns that lie between zero and an upper limit.

/// Of a row's sum, or of a column's value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limits {
    pub lower: f64,
    pub upper: f64,
}

impl Limits {
    pub fn at_least(lower: f64) -> Self {
        Self { lower, upper: f64::INFINITY }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub row: usize,
    pub factor: f64,
}

#[derive(Default)]
pub(super) struct Programme {
    pub rows: Vec<Limits>,
    pub costs: Vec<f64>,
    pub uppers: Vec<f64>,
    /// Where the entries of each column end.
    pub ends: Vec<usize>,
    pub entries: Vec<Entry>,
}

impl Programme {
    pub fn columns(&self) -> usize {
        self.costs.len()
    }

    /// Where the entries of `column` begin.
    #[inline]
    pub fn start(&self, column: usize) -> usize {
        column.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    #[inline]
    pub fn column(&self, column: usize) -> &[Entry] {
        &self.entries[self.start(column)..self.ends[column]]
    }
}

/// An optimum.
#[derive(Default)]
pub(super) struct Answer {
    /// Of each column.
    pub values: Vec<f64>,
    /// Of each row: what the optimum gains if its limit rises.
    pub prices: Vec<f64>,
}
