//! How many jobs of each suite are proved, and how near the plans come to the best known values.

use std::fs::File;
use std::io::Write;
use std::time::Instant;

use rectplan::{Status, Watch};
use serde_json::json;

use crate::Arguments;
use crate::files::{Outcome, Suite};

/// Values that differ by less than this fraction are equal.
const TOLERANCE: f64 = 1e-9;

/// Fails at the end if a job was refused, or if a best known value beats a bound.
pub fn measure(suites: &[Suite], arguments: &Arguments) -> Outcome {
    let mut log =
        arguments.log.as_ref().map(|path| File::options().create(true).append(true).open(path)).transpose()?;
    let mut faults = Vec::new();
    println!("| suite           | jobs | proved | at best |  gap % | seconds |");
    println!("| ---             | ---: |   ---: |    ---: |   ---: |    ---: |");
    for suite in suites {
        let (mut proved, mut gaps, mut total) = (0, Vec::new(), 0.0);
        for case in &suite.cases {
            let started = Instant::now();
            let solved = case.problem(arguments.options(arguments.time));
            let solved = solved.and_then(|problem| rectplan::solve(&problem, &Watch::default()));
            let seconds = started.elapsed().as_secs_f64();
            let plan = solved.inspect_err(|error| faults.push(format!("{}: {error}", case.name))).ok();
            let (status, bound) = plan.as_ref().map_or((Status::Unknown, None), |plan| (plan.status, plan.bound));
            let objective = plan.filter(|_| bound.is_some()).map(|plan| plan.objective);
            let beaten = bound.and_then(|bound| case.gap(bound)).is_some_and(|gap| gap > TOLERANCE);
            if beaten || status == Status::Infeasible && case.gap(0.0).is_some() {
                faults.push(format!("{}: the best known value contradicts what was proved", case.name));
            }
            // No plan counts as a gap of 100%.
            gaps.extend(objective.map_or(case.gap(0.0).map(|_| 1.0), |objective| case.gap(objective)));
            proved += usize::from(matches!(status, Status::Optimal | Status::Infeasible));
            total += seconds;
            if let Some(log) = &mut log {
                let run = json!({
                    "suite": suite.name, "case": case.name, "solver": "rectplan", "time_limit": arguments.time,
                    "seconds": seconds, "status": format!("{status:?}").to_lowercase(),
                    "objective": objective, "bound": bound,
                });
                writeln!(log, "{run}")?;
            }
        }
        let (name, jobs, at_best) =
            (&suite.name, suite.cases.len(), gaps.iter().filter(|&&gap| gap < TOLERANCE).count());
        let gap = 100.0 * gaps.iter().fold(0.0, |sum, gap| sum + gap) / gaps.len().max(1) as f64;
        println!("| {name:<15} | {jobs:4} | {proved:6} | {at_best:7} | {gap:6.3} | {total:7.2} |");
    }
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}
