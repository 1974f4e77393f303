//! Plans that come from the caller: saved, or edited by hand.

use libc::c_char;

use super::codes::Fault;
use super::memory::{self, Array};
use super::problem::rp_problem;
use super::result::rp_result;
use super::run::Solved;
use super::{boundary, handles};
use crate::io::json;
use crate::model::{Layout, Placement, limits};
use crate::{validate, verify};

/// Opens a saved JSON plan for its job, so that the result can be read as after a solve. All of the plan
/// must agree with the job, though only a solve can prove its bound. Like rp_solve, this first empties
/// the result. The job and the text are copied. Any thread.
/// Errors, with their message on the result: RP_ERROR_INVALID, RP_ERROR_WRONG_PLAN, RP_ERROR_BUSY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_result_load_json(
    result: *mut rp_result,
    problem: *const rp_problem,
    utf8: *const c_char,
) -> i32 {
    boundary::on(result, |result| {
        result.adopt(boundary::caught(|| {
            let job = handles::find(problem)?.job();
            // SAFETY: the header's rule for text.
            let plan = job.load_plan(unsafe { memory::read_text("plan", utf8) }?)?;
            Ok(Solved::new(job, plan))
        }))
    })
}

/// Checks the layouts of a JSON plan that someone has edited against every rule of the job. Gives the
/// objective that they really reach, and 1 in `complete` if they meet every demand. The plan's own
/// status, figures and unplaced parts may be stale or missing. A guillotine layout may leave out its
/// cuts, and then passes if it can be cut in the stages allowed. Any thread.
/// Errors: RP_ERROR_WRONG_PLAN names the first placement, cut or offcut at fault; RP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_check_plan(
    problem: *const rp_problem,
    utf8: *const c_char,
    objective: *mut f64,
    complete: *mut i32,
) -> i32 {
    boundary::on(problem, |problem| {
        // SAFETY: the header's rules for text and outputs.
        unsafe {
            let tally = verify::edited(&problem.job(), &json::layouts(memory::read_text("plan", utf8)?)?)?;
            memory::write(objective, tally.objective);
            memory::write(complete, tally.meets_demands.into());
        }
        Ok(())
    })
}

/// Checks `count` placements on one sheet of the job, as after a drag in an editor: the trim, kerf,
/// defects, turning, material, quantities and guillotine stages. `rotateds` may be NULL if no part is
/// turned. Any thread.
/// Errors: RP_ERROR_WRONG_PLAN names the first placement at fault; RP_ERROR_INVALID for a fault of the job.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_check_layout(
    problem: *const rp_problem,
    sheet: i32,
    count: i32,
    parts: *const i32,
    xs: *const f64,
    ys: *const f64,
    rotateds: *const i32,
) -> i32 {
    boundary::on(problem, |problem| {
        let (job, count) = (problem.job(), memory::length("count", count)?);
        let sheet = memory::position("sheet", sheet, job.sheets.len())?;
        validate::count("placements", count, limits::PLACEMENTS)?;
        // SAFETY: the header's rule for arrays.
        let (parts, xs, ys, rotateds) = unsafe {
            let (xs, ys) = (Array::required("xs", xs, count)?, Array::required("ys", ys, count)?);
            (Array::required("parts", parts, count)?, xs, ys, Array::optional(rotateds, count))
        };
        let placement = |index| {
            let part = memory::position("parts", parts.get(index), job.parts.len())?;
            let rotated = rotateds.as_ref().is_some_and(|rotateds| rotateds.get(index) != 0);
            let sides = (job.parts[part].length, job.parts[part].width);
            let (length, width) = if rotated { (sides.1, sides.0) } else { sides };
            Ok(Placement { part, x: xs.get(index), y: ys.get(index), length, width, rotated })
        };
        let placements = (0..count).map(placement).collect::<Result<_, Fault>>()?;
        Ok(verify::edited_layout(&job, &Layout { sheet, repeat: 1, placements, ..Layout::default() })?)
    })
}
