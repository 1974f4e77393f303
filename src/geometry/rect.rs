//! Sizes and rectangles, indexed by axis.

use super::Len;

pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;

/// Length and width.
pub(crate) type Size = [Len; 2];

/// A product of two lengths can pass 64 bits, so areas are floats. They are exact below 2^53, and whatever prunes
/// by area leaves a margin for the rest.
pub(crate) fn area(size: Size) -> f64 {
    size[X] as f64 * size[Y] as f64
}

/// Without rounding, where a difference of nothing must be told from a small one.
pub(crate) fn exact_area(size: Size) -> i128 {
    i128::from(size[X]) * i128::from(size[Y])
}

pub(crate) fn turned(size: Size) -> Size {
    [size[Y], size[X]]
}

pub(crate) fn fits_within(inner: Size, outer: Size) -> bool {
    inner[X] <= outer[X] && inner[Y] <= outer[Y]
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rect {
    pub low: [Len; 2],
    pub high: [Len; 2],
}

impl Rect {
    pub fn at(low: [Len; 2], size: Size) -> Self {
        Self { low, high: [low[X] + size[X], low[Y] + size[Y]] }
    }

    pub fn size(&self) -> Size {
        [self.high[X] - self.low[X], self.high[Y] - self.low[Y]]
    }

    /// The same with another extent on `axis`.
    pub fn between(&self, axis: usize, low: Len, high: Len) -> Self {
        let mut rect = *self;
        rect.low[axis] = low;
        rect.high[axis] = high;
        rect
    }

    pub fn overlaps_along(&self, other: &Self, axis: usize) -> bool {
        self.low[axis] < other.high[axis] && other.low[axis] < self.high[axis]
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.overlaps_along(other, X) && self.overlaps_along(other, Y)
    }

    pub fn transposed(&self) -> Self {
        Self { low: turned(self.low), high: turned(self.high) }
    }
}
