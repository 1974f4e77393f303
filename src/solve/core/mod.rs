//! What every search works on: the instance in exact integers, and the tools that have no subject of their own.

pub(crate) mod granularity;
pub(crate) mod instance;
pub(crate) mod memo;
pub(crate) mod random;
pub(crate) mod tolerance;
pub(crate) mod vector;
