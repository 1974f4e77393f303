//! Faults that a test asks for: through the name of a job's first sheet, or by [`with_lp_fault`].

use std::cell::RefCell;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::thread;

use crate::model::{Plan, Problem};
use crate::solve::runtime::threads;

pub(crate) const PANIC_IN_SEARCH: &str = "panic in the search";
pub(crate) const PANIC_IN_WORKER: &str = "panic in a worker";
pub(crate) const WRONG_PLAN: &str = "return a wrong plan";

/// Is shown the values and prices of each LP that has been solved. It may change them, or deny the optimum.
pub(super) type LpFault = Arc<dyn Fn(&mut [f64], &mut [f64]) -> bool + Send + Sync>;

thread_local! {
    static LP_FAULT: RefCell<Option<LpFault>> = const { RefCell::new(None) };
}

/// The fault holds on this thread, and on those that it starts.
pub(super) fn with_lp_fault<T>(fault: Option<LpFault>, work: impl FnOnce() -> T) -> T {
    let before = LP_FAULT.replace(fault);
    let result = work();
    LP_FAULT.set(before);
    result
}

pub(super) fn inherited<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let fault = LP_FAULT.with_borrow(Clone::clone);
    || with_lp_fault(fault, work)
}

pub(super) fn spoil_lp(values: &mut [f64], prices: &mut [f64]) -> bool {
    LP_FAULT.with_borrow(|fault| fault.as_ref().is_none_or(|fault| fault(values, prices)))
}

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
