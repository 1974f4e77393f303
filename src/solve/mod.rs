//! From a job to a verified plan.

mod bands;
mod core;
mod cut;
mod fill;
mod finish;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod lp;
mod order;
mod prepare;
pub(crate) mod replan;
mod report;
mod roll;
mod runtime;
mod search;
mod sheet;
#[cfg(test)]
mod tests;
mod unplaced;

#[cfg(test)]
pub(crate) mod faults;

#[cfg(test)]
pub(crate) use self::core::random::Random;
pub use runtime::watch::{Progress, Watch};
pub(crate) use runtime::{thread_limit, threads};

use crate::model::{Error, Layout, Plan, Problem};
use crate::{validate, verify};

/// Solves a job, blocking until a limit is reached or `watch` is cancelled.
///
/// The search runs on threads of its own, all of which have ended when this returns.
///
/// # Errors
/// A job that is invalid, or that uses a rule which this release cannot honour, is refused by name.
/// A job whose demands cannot be met is no error: the plan's status says so.
pub fn solve(problem: &Problem, watch: &Watch) -> Result<Plan, Error> {
    threads::run(|| solve_here(problem, watch))
}

/// [`solve`] for a caller that is already on one of our threads.
pub(crate) fn solve_here(problem: &Problem, watch: &Watch) -> Result<Plan, Error> {
    search_from(problem, &[], watch)
}

/// `start` keeps every rule, but may lack parts. A search is free to pass it over.
fn search_from(problem: &Problem, start: &[Layout], watch: &Watch) -> Result<Plan, Error> {
    validate::complete(problem)?;
    let plan = search::run(problem, start, watch)?;
    #[cfg(test)]
    let plan = faults::inject(problem, plan);
    verified(problem, plan)
}

/// The last step of every plan that the library makes.
fn verified(problem: &Problem, plan: Plan) -> Result<Plan, Error> {
    verify(problem, &plan).map_err(|fault| Error::Internal(format!("the plan failed its check: {fault}")))?;
    Ok(plan)
}
