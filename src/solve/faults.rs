//! Faults that a test asks for through the name of a job's first sheet.

use std::panic::resume_unwind;
use std::thread;

use super::threads;
use crate::model::{Plan, Problem};

pub(crate) const PANIC_IN_SEARCH: &str = "panic in the search";
pub(crate) const PANIC_IN_WORKER: &str = "panic in a worker";
pub(crate) const WRONG_PLAN: &str = "return a wrong plan";

pub(super) fn inject(problem: &Problem, mut plan: Plan) -> Plan {
    match problem.sheets[0].name.as_deref() {
        Some(PANIC_IN_SEARCH) => panic!("{PANIC_IN_SEARCH}"),
        Some(PANIC_IN_WORKER) => thread::scope(|scope| {
            let worker = threads::spawn_scoped(scope, || panic!("{PANIC_IN_WORKER}")).unwrap();
            worker.join().unwrap_or_else(|payload| resume_unwind(payload))
        }),
        Some(WRONG_PLAN) => plan.layouts[0].placements[0].x = -1.0,
        _ => {}
    }
    plan
}
