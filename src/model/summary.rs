//! What a plan takes from stock, and what becomes of it.

use std::collections::BTreeMap;

/// The figures that a buyer needs. They follow from a plan's layouts and its job.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    pub total: Usage,
    /// Each kind of sheet that the plan uses, by its index in the job.
    pub by_sheet: BTreeMap<usize, Usage>,
}

/// What some sheets give. A roll counts as far as its parts reach.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    pub sheet_count: u64,
    pub part_count: u64,
    /// Guillotine cuts, those of the trim too.
    pub cut_count: u64,
    /// Before trim. It is the sum of the next three.
    pub sheet_area: f64,
    pub part_area: f64,
    pub offcut_area: f64,
    /// Trim, kerf, defects, and leftovers too small to keep.
    pub waste_area: f64,
    pub cut_length: f64,
    /// The price of the sheets. `None` for a roll, and in a job without costs.
    pub sheet_cost: Option<f64>,
}

impl Usage {
    /// The share of the sheets' area that becomes parts, from 0 to 1.
    pub fn r#yield(&self) -> f64 {
        if self.sheet_area > 0.0 { self.part_area / self.sheet_area } else { 0.0 }
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.sheet_count += other.sheet_count;
        self.part_count += other.part_count;
        self.cut_count += other.cut_count;
        self.sheet_area += other.sheet_area;
        self.part_area += other.part_area;
        self.offcut_area += other.offcut_area;
        self.waste_area += other.waste_area;
        self.cut_length += other.cut_length;
        self.sheet_cost = other.sheet_cost.map(|cost| cost + self.sheet_cost.unwrap_or(0.0));
    }
}
