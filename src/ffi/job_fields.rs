//! Sets one field of a job, by the name that it has in JSON.

use std::mem;

use libc::c_char;

use super::codes::Fault;
use super::problem::rp_problem;
use super::{boundary, memory};
use crate::io::json::{Fields, Value};
use crate::model::{Error, Problem, Within};
use crate::validate;

/// Sets a field of the job itself to a number: "kerf", "max_stages", "min_strip", "min_offcut.length",
/// "layout_cost", "options.time_limit", "options.threads" and so on. `field` is the path of the field in
/// the JSON job. A whole-number field takes a double that is whole, and "trimming_cuts" 1 or 0. Any thread.
/// Errors: RP_ERROR_INVALID for an unknown field, or a value of the wrong type or range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_set_number(problem: *mut rp_problem, field: *const c_char, value: f64) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Job, field, || Ok(Value::Number(value))) }
}

/// Like rp_problem_set_number, for whole numbers that a double cannot hold: "options.seed" and
/// "options.work_limit". Any thread.
/// Errors: RP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_set_integer(problem: *mut rp_problem, field: *const c_char, value: i64) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Job, field, || Ok(Value::Integer(value))) }
}

/// Sets a field of the job itself to a word: "goal", "unit", "cuts", "first_cut" or "options.method".
/// Any thread.
/// Errors: RP_ERROR_INVALID, whose message lists the words that the field takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_set_text(
    problem: *mut rp_problem,
    field: *const c_char,
    value: *const c_char,
) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Job, field, || memory::read_text("value", value).map(Value::Text)) }
}

/// Makes a field of the job itself absent again, so that its default holds. Unsetting "parts" or
/// "sheets" removes them all. Any thread.
/// Errors: RP_ERROR_INVALID for an unknown field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_unset(problem: *mut rp_problem, field: *const c_char) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Job, field, || Ok(Value::Absent)) }
}

/// Sets a field of one sheet to a number: "length", "width", "quantity", "cost", "trim", or one edge
/// such as "trim.left". Any thread.
/// Errors: RP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_set_sheet_number(
    problem: *mut rp_problem,
    sheet: i32,
    field: *const c_char,
    value: f64,
) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Sheet(sheet), field, || Ok(Value::Number(value))) }
}

/// Sets the "name" or "material" of one sheet. The text is copied. Any thread.
/// Errors: RP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_set_sheet_text(
    problem: *mut rp_problem,
    sheet: i32,
    field: *const c_char,
    value: *const c_char,
) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Sheet(sheet), field, || memory::read_text("value", value).map(Value::Text)) }
}

/// Makes a field of one sheet absent again. Unsetting "defects" removes them all. Any thread.
/// Errors: RP_ERROR_INVALID for an unknown field, or one that a sheet must have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_unset_sheet(problem: *mut rp_problem, sheet: i32, field: *const c_char) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Sheet(sheet), field, || Ok(Value::Absent)) }
}

/// Sets a field of one part to a number: "length", "width", "quantity", "min_quantity", "value", or
/// "rotate" as 1 or 0. Any thread.
/// Errors: RP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_set_part_number(
    problem: *mut rp_problem,
    part: i32,
    field: *const c_char,
    value: f64,
) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Part(part), field, || Ok(Value::Number(value))) }
}

/// Sets the "name" or "material" of one part. The text is copied. Any thread.
/// Errors: RP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_set_part_text(
    problem: *mut rp_problem,
    part: i32,
    field: *const c_char,
    value: *const c_char,
) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Part(part), field, || memory::read_text("value", value).map(Value::Text)) }
}

/// Makes a field of one part absent again. Any thread.
/// Errors: RP_ERROR_INVALID for an unknown field, or one that a part must have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_problem_unset_part(problem: *mut rp_problem, part: i32, field: *const c_char) -> i32 {
    // SAFETY: the header's rule for text.
    unsafe { set(problem, Owner::Part(part), field, || Ok(Value::Absent)) }
}

#[derive(Clone, Copy)]
enum Owner {
    Job,
    Sheet(i32),
    Part(i32),
}

/// # Safety
/// As for [`memory::read_text`].
unsafe fn set<'a>(
    problem: *mut rp_problem,
    owner: Owner,
    field: *const c_char,
    value: impl FnOnce() -> Result<Value<'a>, Fault>,
) -> i32 {
    boundary::on(problem, |problem| {
        // SAFETY: the caller's promise.
        let (field, value) = (unsafe { memory::read_text("field", field) }?, value()?);
        problem.edit(|job| match owner {
            Owner::Job => Ok(set_setting(job, field, value)?),
            Owner::Sheet(index) => {
                let index = memory::position("sheet", index, job.sheets.len())?;
                Ok(set_checked(&mut job.sheets[index], field, value, validate::sheet).within_item("sheets", index)?)
            }
            Owner::Part(index) => {
                let index = memory::position("part", index, job.parts.len())?;
                Ok(set_checked(&mut job.parts[index], field, value, validate::part).within_item("parts", index)?)
            }
        })
    })
}

/// Changes a copy, so that a value which fails its check changes nothing.
pub(super) fn set_checked<T: Fields + Clone>(
    object: &mut T,
    field: &str,
    value: Value<'_>,
    check: fn(&T) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut changed = object.clone();
    changed.set_path(field, value)?;
    check(&changed).map(|()| *object = changed)
}

/// Tries the value on the job without its lists, which may be too long to copy for every call.
fn set_setting(job: &mut Problem, field: &str, value: Value<'_>) -> Result<(), Error> {
    let lists = (mem::take(&mut job.sheets), mem::take(&mut job.parts));
    let mut trial = job.clone();
    (job.sheets, job.parts) = lists;
    trial.set_path(field, value)?;
    validate::settings(&trial)?;
    job.set_path(field, value)
}
