//! The search for one sheet, under either kind of cut.

use std::sync::Arc;

use super::control::Meter;
use super::grain::Proved;
use super::guillotine::{self, Stages};
use super::instance::{Instance, Packing};
use super::sheet;
use super::standing::Aim;

/// Returns the best layout, what is proved about it, and the work that this took. `ways` has the stages for each
/// direction that the first cuts may take, and is empty for free cuts.
pub(super) fn solve(instance: &Instance, ways: &[Stages], aim: &Aim, meter: &mut Meter) -> (Arc<Packing>, Proved, u64) {
    if ways.is_empty() { sheet::solve(instance, aim, meter) } else { guillotine::solve(instance, ways, aim, meter) }
}

/// Moves the pieces so that the room which they leave lies together, for at most about `work`.
pub(super) fn tidy(instance: &Instance, ways: &[Stages], packing: &mut Packing, work: u64) {
    if ways.is_empty() { sheet::tidy(instance, packing, work) } else { guillotine::tidy(instance, ways, packing, work) }
}
