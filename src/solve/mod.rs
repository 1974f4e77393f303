//! From a job to a verified plan.

mod search;
pub(crate) mod threads;
mod watch;

pub use watch::{Progress, Watch};

use crate::model::{Error, Plan, Problem};

/// Solves a job, blocking until a limit is reached or `watch` is cancelled.
pub fn solve(problem: &Problem, watch: &Watch) -> Result<Plan, Error> {
    search::run(problem, watch)
}
