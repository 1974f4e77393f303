//! The saw's rules and the cut tree. No search knows a rule of the machine but through this module.
//!
//! A search describes a layout as a [`CutTree`], asking [`SawRules`] what it may do. [`Blank::cut`] then replays the
//! tree on one sheet, cut by cut. It refuses a tree that breaks a rule, and otherwise returns the cuts and the offcuts.
//!
//! Coordinates are *grown*: they start at the corner of the trimmed sheet, and every part and piece is one kerf longer
//! and wider than it really is. Neighbours then touch, and a cut at the boundary `at` takes `at - kerf` to `at`.

mod blank;
mod cover;
mod empty;
mod fixed_parts;
mod moves;
mod nest;
mod offcuts;
mod outline;
mod packing;
mod replay;
mod rules;
mod sawyer;
mod spans;
mod stages;
mod support;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use blank::{Blank, Keep, Sawing};
pub(crate) use moves::{Footprint, Hole, Remainder, Splitter, TreeBuilder};
pub(crate) use packing::Packing;
pub(crate) use rules::{Region, SawRules, StripLimits};
pub(crate) use sawyer::SawCut;
pub(crate) use stages::Stages;
pub(crate) use support::{Rules, Support};
pub(crate) use tree::{CutTree, Holds, Layout, Span};
