//! Chooses the search for a job.

use super::Watch;
use crate::model::{Error, Plan, Problem};

/// Solves a valid job on the calling thread, which must come from [`super::threads`].
pub(super) fn run(_problem: &Problem, _watch: &Watch) -> Result<Plan, Error> {
    Err(Error::unsupported("goal", "not supported by this release"))
}
