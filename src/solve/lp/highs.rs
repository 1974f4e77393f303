//! The only file that knows HiGHS.

use std::ffi::{c_char, c_int, c_void};
use std::marker::PhantomData;
use std::ptr::null_mut;

use highs::{ColProblem, Model, Sense};
use highs_sys::{
    Highs_addCols, Highs_changeColBounds, Highs_changeRowBounds, Highs_getModelStatus, Highs_getSolution,
    Highs_resetGlobalScheduler, Highs_run, Highs_setCallback, Highs_startCallback, HighsCallbackDataIn,
    HighsCallbackDataOut, HighsInt, MODEL_STATUS_OPTIMAL, STATUS_ERROR, kHighsCallbackSimplexInterrupt,
};

use super::TOLERANCE;
use super::programme::{Answer, Limits, Programme};
use crate::solve::runtime::control::{Halt, Meter};

/// Values of HiGHS's `simplex_strategy`. The primal is quicker after new columns, and the dual after new limits.
const PRIMAL_SIMPLEX: i32 = 4;
const DUAL_SIMPLEX: i32 = 1;

pub(super) struct Highs {
    model: Model,
    /// Those that it has seen. It takes many at once far faster than one by one, so it gets them only for a solve.
    columns: usize,
    limits_changed: bool,
    failed: bool,
    /// HiGHS keeps a scheduler for each thread, which `drop` must release on the same one.
    stays_on_its_thread: PhantomData<*const ()>,
}

struct Pivots<'m, 'c> {
    meter: &'m mut Meter<'c>,
    work_each: usize,
}

/// HiGHS calls this between pivots.
unsafe extern "C" fn on_pivot(
    _: c_int,
    _: *const c_char,
    _: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    pivots: *mut c_void,
) {
    // SAFETY: `Highs::solve` registers a `Pivots` that outlives the run, and HiGHS passes its own live answer struct.
    if let (Some(pivots), Some(answer)) = unsafe { (pivots.cast::<Pivots>().as_mut(), answer.as_mut()) } {
        answer.user_interrupt = pivots.meter.spend(pivots.work_each).is_err().into();
    }
}

impl Highs {
    /// `None` if HiGHS refuses the `rows`.
    pub fn new(rows: &[Limits]) -> Option<Self> {
        let mut problem = ColProblem::default();
        for row in rows {
            problem.add_row(row.lower..=row.upper);
        }
        let mut model = problem.try_optimise(Sense::Maximise).ok()?;
        // More threads would outlive the solve inside the host.
        model.try_set_option("threads", 1).ok()?;
        model.try_set_option("presolve", "off").ok()?;
        model.try_set_option("dual_feasibility_tolerance", TOLERANCE).ok()?;
        model.try_set_option("primal_feasibility_tolerance", TOLERANCE).ok()?;
        Some(Self { model, columns: 0, limits_changed: false, failed: false, stays_on_its_thread: PhantomData })
    }

    pub fn limit_row(&mut self, row: usize, limits: Limits) {
        // SAFETY: the model is live, and HiGHS checks the index.
        let status =
            unsafe { Highs_changeRowBounds(self.model.as_mut_ptr(), row as HighsInt, limits.lower, limits.upper) };
        self.failed |= status == STATUS_ERROR;
        self.limits_changed = true;
    }

    pub fn limit_column(&mut self, column: usize, upper: f64) {
        if column < self.columns {
            // SAFETY: the model is live, and HiGHS checks the index.
            let status = unsafe { Highs_changeColBounds(self.model.as_mut_ptr(), column as HighsInt, 0.0, upper) };
            self.failed |= status == STATUS_ERROR;
        }
        self.limits_changed = true;
    }

    /// `programme` is the one that it was made for, and the `answer` has its sizes. False if it found no optimum.
    pub fn solve(&mut self, programme: &Programme, answer: &mut Answer, meter: &mut Meter) -> Result<bool, Halt> {
        self.add_new_columns(programme);
        let strategy = if std::mem::take(&mut self.limits_changed) { DUAL_SIMPLEX } else { PRIMAL_SIMPLEX };
        if self.failed || self.model.try_set_option("simplex_strategy", strategy).is_err() {
            return Ok(false);
        }
        let rows = programme.rows.len();
        let entries = programme.entries.len();
        assert!(answer.values.len() == self.columns && answer.prices.len() == rows);
        meter.spend(60_000 + 600 * rows + 40 * entries)?;
        let mut pivots = Pivots { meter, work_each: 2_000 + 60 * rows + 2 * entries };
        let highs = self.model.as_mut_ptr();
        let values = answer.values.as_mut_ptr();
        let prices = answer.prices.as_mut_ptr();
        // SAFETY: the model is live. The callback is only called during the run, and each run registers `pivots`
        // anew. `values` and `prices` have one entry for each column and row.
        let solved = unsafe {
            Highs_setCallback(highs, Some(on_pivot), (&raw mut pivots).cast());
            Highs_startCallback(highs, kHighsCallbackSimplexInterrupt);
            Highs_run(highs) != STATUS_ERROR
                && Highs_getModelStatus(highs) == MODEL_STATUS_OPTIMAL
                && Highs_getSolution(highs, values, null_mut(), null_mut(), prices) != STATUS_ERROR
        };
        if !solved {
            meter.check()?;
        }
        Ok(solved)
    }

    fn add_new_columns(&mut self, programme: &Programme) {
        let new = self.columns..programme.columns();
        if new.is_empty() || self.failed {
            return;
        }
        let first = programme.start(new.start);
        let starts: Vec<HighsInt> = new.clone().map(|column| (programme.start(column) - first) as HighsInt).collect();
        let rows: Vec<HighsInt> = programme.entries[first..].iter().map(|entry| entry.row as HighsInt).collect();
        let factors: Vec<f64> = programme.entries[first..].iter().map(|entry| entry.factor).collect();
        let lowers = vec![0.0; new.len()];
        // SAFETY: the model is live, and each array has the length that is passed for it.
        let status = unsafe {
            Highs_addCols(
                self.model.as_mut_ptr(),
                new.len() as HighsInt,
                programme.costs[new.clone()].as_ptr(),
                lowers.as_ptr(),
                programme.uppers[new.clone()].as_ptr(),
                rows.len() as HighsInt,
                starts.as_ptr(),
                rows.as_ptr(),
                factors.as_ptr(),
            )
        };
        self.columns = new.end;
        self.failed = status == STATUS_ERROR;
    }
}

impl Drop for Highs {
    fn drop(&mut self) {
        // SAFETY: no run is under way on this thread, and the next one makes a new scheduler. Left to the thread's
        // exit, the scheduler corrupts the heap under MinGW.
        unsafe { Highs_resetGlobalScheduler(1) };
    }
}
