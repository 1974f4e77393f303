//! Chooses the search for a job, and refuses what none can honour.

use std::sync::Arc;
use std::time::Instant;

use super::bands::{MOST_PIECES, Paper};
use super::control::{Control, Meter};
use super::grain::Proved;
use super::guillotine::{self, Stages};
use super::instance::{Instance, Packing};
use super::prepare::Prepared;
use super::report;
use super::sheet;
use super::standing::Aim;
use super::{Progress, Watch};
use crate::geometry::{X, Y, to_steps};
use crate::model::{Cuts, Error, FirstCut, Goal, Method, Plan, Problem, StoppedBy};
use crate::verify;

/// Solves a valid job on the calling thread, which must come from [`super::threads`].
pub(super) fn run(problem: &Problem, watch: &Watch) -> Result<Plan, Error> {
    let started = Instant::now();
    refuse_other_kinds(problem)?;
    let job = Arc::new((problem.clone(), Prepared::new(problem, &problem.sheets[0])));
    let (prepared, options) = (&job.1, &problem.options);

    let publish = |best: &Arc<Packing>, proved: Proved, work: u64| {
        let met = best.meets_demand() && !prepared.impossible;
        let bound = if let Proved::Bound(bound) = proved { bound } else { best.value };
        let progress = Progress { objective: met.then_some(best.value), bound: met.then_some(bound) };
        let (job, best, seconds) = (Arc::clone(&job), Arc::clone(best), started.elapsed().as_secs_f64());
        let build = move || {
            let plan = Plan { seconds, work, ..report::plan(&job.0, &job.1, &best, proved) };
            verify(&job.0, &plan).map(|()| plan)
        };
        watch.publish(progress, Arc::new(build));
    };
    let control = Control::new(options, watch, started);
    let mut meter = control.meter();
    let (best, proved, work) = match options.method.unwrap_or_default() {
        Method::Auto => {
            let (seed, gap) = (options.seed.unwrap_or(0), options.gap.unwrap_or(0.0));
            let aim = Aim { seed, gap, impossible: prepared.impossible, publish: &publish };
            match problem.cuts() {
                Cuts::Free => sheet::solve(&prepared.instance, &aim, &mut meter),
                Cuts::Guillotine => guillotine::solve(&prepared.instance, &ways_to_saw(problem)?, &aim, &mut meter),
            }
        }
        Method::Paper => {
            refuse_beyond_the_paper(problem, &prepared.instance)?;
            paper(&prepared.instance, &mut meter)
        }
    };
    let plan = report::plan(problem, prepared, &best, proved);
    let stopped_by = Some(if proved == Proved::NoneBetter { StoppedBy::Proof } else { control.stopped_by() });
    Ok(Plan { stopped_by, work, seconds: started.elapsed().as_secs_f64(), ..plan })
}

fn paper(instance: &Instance, meter: &mut Meter) -> (Arc<Packing>, Proved, u64) {
    let mut paper = Paper::new(instance);
    if meter.check().and_then(|()| paper.run(instance, meter)).is_ok() {
        meter.end(StoppedBy::Method);
    }
    let met = paper.bound <= paper.packing.value * (1.0 + 5e-10);
    let proved = if met { Proved::NoneBetter } else { Proved::Bound(paper.bound) };
    (Arc::new(paper.packing), proved, meter.work())
}

/// The stages for each direction that the first cuts may take.
fn ways_to_saw(problem: &Problem) -> Result<Vec<Stages>, Error> {
    let exact = !problem.trimming_cuts();
    if exact && problem.max_stages == Some(1) {
        return Err(Error::unsupported("trimming_cuts", "this release needs two stages or more to do without them"));
    }
    let narrow =
        problem.parts.iter().position(|part| to_steps(part.length.min(part.width)) < to_steps(problem.min_strip()));
    if let Some(part) = narrow.filter(|_| exact || !problem.sheets[0].defects.is_empty()) {
        let cause =
            format!("parts[{part}] is narrower, which this release honours only with trimming cuts and no defects");
        return Err(Error::unsupported("min_strip", cause));
    }
    let axes: &[usize] = match problem.first_cut.unwrap_or_default() {
        FirstCut::AlongWidth => &[X],
        FirstCut::Any if problem.max_stages.is_some() => &[Y, X],
        FirstCut::AlongLength | FirstCut::Any => &[Y],
    };
    Ok(axes.iter().map(|&axis| Stages::new(problem.max_stages, axis, exact)).collect())
}

fn refuse_other_kinds(problem: &Problem) -> Result<(), Error> {
    let refuse = |field, what| Err(Error::unsupported(field, format!("this release does not solve {what}")));
    match &problem.sheets[..] {
        _ if problem.goal == Some(Goal::MinCost) => refuse("goal", "min_cost, only max_value"),
        _ if problem.goal == Some(Goal::MinLength) => refuse("goal", "min_length, only max_value"),
        [sheet] if problem.stock(sheet) > Some(1) => refuse("sheets[0].quantity", "more than one sheet"),
        [_] => Ok(()),
        _ => refuse("sheets", "more than one sheet"),
    }
}

fn refuse_beyond_the_paper(problem: &Problem, instance: &Instance) -> Result<(), Error> {
    let refuse = |field, what| Err(Error::unsupported(field, format!("the method paper knows no {what}; use auto")));
    for (index, part) in problem.parts.iter().enumerate() {
        if part.rotate() && part.length != part.width {
            return refuse(format!("parts[{index}].rotate"), "turning");
        }
        if problem.demand(part) > 0 {
            return refuse(format!("parts[{index}].min_quantity"), "least quantities");
        }
    }
    if problem.cuts() == Cuts::Guillotine {
        return refuse("cuts".into(), "guillotine cuts");
    }
    if !problem.sheets[0].defects.is_empty() {
        return refuse("sheets[0].defects".into(), "defects");
    }
    if instance.items.iter().map(|item| u64::from(item.most)).sum::<u64>() > MOST_PIECES {
        return Err(Error::unsupported(
            "parts",
            format!("the method paper takes {MOST_PIECES} copies at most; use auto"),
        ));
    }
    Ok(())
}
