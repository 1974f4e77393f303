//! How long after a cancel, or after its time limit, a solve returns its finished and verified plan.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use rectplan::{StoppedBy, Watch};

use crate::Arguments;
use crate::random::Random;
use crate::suites::{Case, Outcome, Suite};

/// Moments lie evenly on a logarithmic scale from here on, so that the short early phases are met too.
const EARLIEST: f64 = 0.0005;
/// A solve that ends before its moment does not count. Up to this many are tried for each that should.
const TRIES: usize = 10;

type Stop = fn(&Case, f64, &Arguments) -> Outcome<Option<f64>>;

pub fn measure(suites: &[Suite], arguments: &Arguments) -> Outcome {
    println!("Milliseconds from the moment to the return of the solve.\n");
    println!("| suite           | stopped by | solves | median |  worst | worst case");
    println!("| ---             | ---        |   ---: |   ---: |   ---: | ---");
    let (mut random, mut all) = (Random::new(1), Vec::new());
    for suite in suites.iter().filter(|suite| !suite.cases.is_empty()) {
        for (cause, stop) in [("cancel", by_cancel as Stop), ("time limit", by_time_limit)] {
            let mut delays = Vec::new();
            for _ in 0..TRIES * arguments.solves {
                let case = &suite.cases[random.between(0, suite.cases.len() as i64 - 1) as usize];
                let moment = EARLIEST * (arguments.time / EARLIEST).powf(random.fraction());
                let delay = stop(case, moment, arguments).map_err(|error| format!("{}: {error}", case.name))?;
                delays.extend(delay.map(|delay| (1e3 * delay, format!("{} at {moment:.4} s", case.name))));
                if delays.len() == arguments.solves {
                    break;
                }
            }
            print_row(&suite.name, cause, &mut delays);
            all.append(&mut delays);
        }
    }
    print_row("all", "either", &mut all);
    Ok(())
}

fn print_row(suite: &str, cause: &str, delays: &mut [(f64, String)]) {
    delays.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((worst, case)) = delays.last() {
        let (solves, median) = (delays.len(), delays[delays.len() / 2].0);
        println!("| {suite:<15} | {cause:<10} | {solves:6} | {median:6.1} | {worst:6.1} | {case}");
    }
}

fn by_cancel(case: &Case, moment: f64, arguments: &Arguments) -> Outcome<Option<f64>> {
    let (problem, watch) = (case.problem(arguments.options(3600.0))?, &Watch::default());
    let (running, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let canceller = scope.spawn(move || {
            _ = ended.recv_timeout(Duration::from_secs_f64(moment));
            let cancelled = Instant::now();
            watch.cancel();
            cancelled
        });
        let (plan, returned) = (rectplan::solve(&problem, watch), Instant::now());
        drop(running);
        let delay = returned.checked_duration_since(canceller.join().unwrap());
        Ok(plan.map(|_| delay.map(|delay| delay.as_secs_f64()))?)
    })
}

fn by_time_limit(case: &Case, moment: f64, arguments: &Arguments) -> Outcome<Option<f64>> {
    let (problem, started) = (case.problem(arguments.options(moment))?, Instant::now());
    let plan = rectplan::solve(&problem, &Watch::default())?;
    let delay = started.elapsed().as_secs_f64() - moment;
    Ok((plan.stopped_by == Some(StoppedBy::TimeLimit) || delay > 0.0).then_some(delay))
}
