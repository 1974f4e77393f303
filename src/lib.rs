//! Rectangle cutting and packing with proved bounds, behind a C ABI.

mod geometry;
mod model;
mod solve;

pub use model::*;
pub use solve::{Progress, Watch, solve};
