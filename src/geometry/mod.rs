//! Exact integer lengths, rectangles and reachable sums.

mod rect;
mod steps;
mod sums;

pub(crate) use rect::{Rect, Size, X, Y, area, exact_area, fits_within, turned};
pub(crate) use steps::{Len, from_steps, to_steps};
pub(crate) use sums::{Cells, Sums, Wide};
