//! What a plan says of itself, against what its layouts achieve.

use super::layout::no_such;
use super::{Tally, require};
use crate::geometry::from_steps;
use crate::model::{Error, Goal, Plan, Problem, Status, StoppedBy, Unplaced, UnplacedCode, Within};

const RELATIVE_TOLERANCE: f64 = 1e-9;

pub(super) fn check(problem: &Problem, plan: &Plan, tally: &Tally) -> Result<(), Error> {
    // A roll's length may be stated with the last part's size as given, which is up to a step longer.
    let slack = if problem.goal == Some(Goal::MinLength) { from_steps(1) } else { 0.0 };
    let same = |claim: f64| (claim - tally.objective).abs() <= RELATIVE_TOLERANCE * tally.objective + slack;

    if !same(plan.objective) {
        let cause = format!("is {}, but the layouts give {}", plan.objective, tally.objective);
        return Err(Error::wrong_plan("objective", cause));
    }
    unplaced(problem, &plan.unplaced, &tally.placed)?;

    if tally.meets_demands {
        require(
            matches!(plan.status, Status::Optimal | Status::Feasible),
            "status",
            "denies that every demand is met",
        )?;
        let bound = plan.bound.ok_or_else(|| Error::wrong_plan("bound", "is missing, though every demand is met"))?;
        let beyond =
            if problem.goal == Some(Goal::MaxValue) { bound > tally.objective } else { bound < tally.objective };
        require(bound.is_finite() && (beyond || same(bound)), "bound", "is beaten by the plan itself")?;
        if plan.status == Status::Optimal {
            require(same(bound), "status", "is optimal, but the objective does not meet the bound")?;
        } else {
            require(bound != plan.objective, "status", "is feasible, but the objective meets the bound")?;
        }
    } else {
        require(
            matches!(plan.status, Status::Infeasible | Status::Unknown),
            "status",
            "hides that a demand is not met",
        )?;
        require(plan.bound.is_none(), "bound", "is given, though a demand is not met")?;
    }
    let proved = matches!(plan.status, Status::Optimal | Status::Infeasible);
    require(proved || plan.stopped_by != Some(StoppedBy::Proof), "stopped_by", "is proof, but the status claims none")?;
    require(plan.seconds >= 0.0 && plan.seconds.is_finite(), "seconds", "must be 0 or more")
}

fn unplaced(problem: &Problem, entries: &[Unplaced], placed: &[u64]) -> Result<(), Error> {
    let missing = |part: usize| u64::from(problem.parts[part].quantity()) - placed[part];
    let mut listed = vec![false; placed.len()];
    let mut check_entry = |&Unplaced { part, quantity, code, .. }: &Unplaced| {
        let listed = listed.get_mut(part).ok_or_else(|| no_such("part", part))?;
        require(!std::mem::replace(listed, true), "part", "is listed twice")?;
        if quantity == 0 || u64::from(quantity) != missing(part) {
            return Err(Error::wrong_plan("quantity", format!("is {quantity}, but {} are missing", missing(part))));
        }
        use UnplacedCode::{BlockedByTrim, NeedsRotation, NoMaterial, TooLarge};
        let fits_nowhere = matches!(code, TooLarge | NeedsRotation | BlockedByTrim | NoMaterial);
        require(placed[part] == 0 || !fits_nowhere, "code", "says that the part fits no sheet, but a copy is placed")
    };
    entries.iter().enumerate().try_for_each(|(index, entry)| check_entry(entry).within_item("unplaced", index))?;
    (0..placed.len()).find(|&part| !listed[part] && missing(part) > 0).map_or(Ok(()), |part| {
        Err(Error::wrong_plan(
            "unplaced",
            format!("does not list parts[{part}], of which {} are missing", missing(part)),
        ))
    })
}
