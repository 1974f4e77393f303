//! Exact integer lengths.

mod steps;

pub(crate) use steps::{Len, from_steps, to_steps};
