//! The verifier's own rectangle, in steps.

use crate::geometry::{Len, to_steps};
use crate::model::{Error, Rectangle, Sheet, limits};

pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Area {
    pub low: [Len; 2],
    pub high: [Len; 2],
}

/// A number of a plan in steps. Its range is checked first, so that no sum overflows.
pub(super) fn steps(field: &str, number: f64) -> Result<Len, Error> {
    super::require(number.abs() <= limits::SIZE, field, "is not a position on any sheet")?;
    Ok(to_steps(number))
}

impl Area {
    pub fn of(rectangle: &Rectangle) -> Result<Self, Error> {
        let low = [steps("x", rectangle.x)?, steps("y", rectangle.y)?];
        Ok(Self { low, high: [low[X] + steps("length", rectangle.length)?, low[Y] + steps("width", rectangle.width)?] })
    }

    pub fn whole(sheet: &Sheet) -> Self {
        Self { low: [0, 0], high: [to_steps(sheet.length), to_steps(sheet.width)] }
    }

    pub fn trimmed(sheet: &Sheet) -> Self {
        let [left, right, bottom, top] = sheet.trim().map(to_steps);
        let [length, width] = Self::whole(sheet).high;
        Self { low: [left, bottom], high: [length - right, width - top] }
    }

    pub fn size(self) -> [Len; 2] {
        [X, Y].map(|axis| self.high[axis] - self.low[axis])
    }

    /// Two areas are a kerf apart exactly when they do not overlap after this.
    pub fn grown(self, kerf: Len) -> Self {
        Self { low: self.low, high: self.high.map(|high| high + kerf) }
    }

    pub fn holds(self, other: Self) -> bool {
        [X, Y].into_iter().all(|axis| self.low[axis] <= other.low[axis] && other.high[axis] <= self.high[axis])
    }

    pub fn overlaps(self, other: Self) -> bool {
        [X, Y].into_iter().all(|axis| self.low[axis] < other.high[axis] && other.low[axis] < self.high[axis])
    }

    /// The same area with another extent on one axis.
    pub fn between(mut self, axis: usize, low: Len, high: Len) -> Self {
        (self.low[axis], self.high[axis]) = (low, high);
        self
    }
}
