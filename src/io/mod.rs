//! Jobs and plans as text.

pub(crate) mod json;
