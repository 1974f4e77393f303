//! Checks a plan against its job, in exact steps, trusting nothing that a solver says.
//!
//! It shares only the model and the size of a step with the solvers. It cannot tell whether a bound
//! is true, only that the plan does not contradict it.

mod area;
mod claims;
mod cuts;
mod layout;
mod overlap;
mod stages;
#[cfg(test)]
mod tests;

use crate::geometry::{Len, from_steps};
use crate::model::{Error, Goal, Layout, Plan, Problem, Within};
use crate::validate;

/// Checks that `plan` keeps every rule of `problem`, and that its figures agree with its layouts.
///
/// # Errors
/// [`Error::WrongPlan`] names the first fault of the plan, and [`Error::Invalid`] one of the job.
pub fn verify(problem: &Problem, plan: &Plan) -> Result<(), Error> {
    validate::consistent(problem)?;
    claims::check(problem, plan, &tally(problem, &plan.layouts, CutList::Required)?)
}

/// Checks layouts that someone has edited, and says what they achieve. A guillotine layout may come
/// without cuts, which few people can edit: then there must be some way to cut it in the stages allowed.
pub(crate) fn edited(problem: &Problem, layouts: &[Layout]) -> Result<Tally, Error> {
    validate::consistent(problem)?;
    tally(problem, layouts, CutList::Optional)
}

/// [`edited`] for a single layout, with paths that start inside it.
pub(crate) fn edited_layout(problem: &Problem, layout: &Layout) -> Result<(), Error> {
    validate::consistent(problem)?;
    layout::check(problem, layout, CutList::Optional)?;
    count(problem, layout, &mut vec![0; problem.sheets.len()], &mut vec![0; problem.parts.len()])
}

/// Whether a guillotine layout must list its cuts.
#[derive(Clone, Copy, PartialEq)]
enum CutList {
    Required,
    Optional,
}

/// What a plan's layouts really achieve.
pub(crate) struct Tally {
    /// The copies placed of each part.
    placed: Vec<u64>,
    pub objective: f64,
    pub meets_demands: bool,
}

/// Checks each layout, then the stock and the quantities.
fn tally(problem: &Problem, layouts: &[Layout], cut_list: CutList) -> Result<Tally, Error> {
    let mut placed = vec![0_u64; problem.parts.len()];
    let mut used = vec![0_u64; problem.sheets.len()];
    let mut reach: Len = 0;
    for (index, layout) in layouts.iter().enumerate() {
        let counted = layout::check(problem, layout, cut_list).and_then(|layout_reach| {
            reach = reach.max(layout_reach);
            count(problem, layout, &mut used, &mut placed)
        });
        counted.within_item("layouts", index)?;
    }
    let objective = match problem.goal {
        Some(Goal::MinLength) => from_steps(reach),
        Some(Goal::MinCost) => {
            let costs = problem.sheets.iter().map(|sheet| sheet.cost.unwrap_or(sheet.length * sheet.width));
            total(costs, &used) + problem.layout_cost.unwrap_or(0.0) * layouts.len() as f64
        }
        Some(Goal::MaxValue) | None => total(problem.parts.iter().map(|part| part.value()), &placed),
    };
    let meets_demands = problem.parts.iter().zip(&placed).all(|(part, &placed)| placed >= problem.demand(part).into());
    Ok(Tally { placed, objective, meets_demands })
}

fn count(problem: &Problem, layout: &Layout, used: &mut [u64], placed: &mut [u64]) -> Result<(), Error> {
    let sheet = layout.sheet;
    used[sheet] += u64::from(layout.repeat);
    if let Some(stock) = problem.stock(&problem.sheets[sheet]).filter(|&stock| used[sheet] > stock.into()) {
        let cause = format!("the plan uses {} of sheets[{sheet}], but {stock} are in stock", used[sheet]);
        return Err(Error::wrong_plan("sheet", cause));
    }
    for (index, placement) in layout.placements.iter().enumerate() {
        let (part, most) = (placement.part, problem.parts[placement.part].quantity());
        placed[part] += u64::from(layout.repeat);
        if placed[part] > most.into() {
            let cause = format!("brings the copies of parts[{part}] to {}, but its quantity is {most}", placed[part]);
            return Err(Error::wrong_plan(format!("placements[{index}]"), cause));
        }
    }
    Ok(())
}

fn total(prices: impl Iterator<Item = f64>, counts: &[u64]) -> f64 {
    prices.zip(counts).fold(0.0, |sum, (price, &count)| sum + price * count as f64)
}

fn require(holds: bool, field: &str, cause: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::wrong_plan(field, cause)) }
}
