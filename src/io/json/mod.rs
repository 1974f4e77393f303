//! Format 1 of the job and the plan.
//!
//! Reading goes field by field through [`Fields`], which the C API's setters share, so a field that
//! JSON accepts can be set without JSON under the same name. Writing goes through wire types.

mod read_job;
mod read_plan;
mod value;
mod words;
mod write;

pub(crate) use value::{Fields, Value};
pub(super) use words::Word;

use crate::model::{Error, Layout, Plan, Problem};
use crate::validate;

const FORMAT: u32 = 1;

impl Problem {
    /// Reads a job, which may still lack its sheets and parts.
    ///
    /// # Errors
    /// [`Error::Invalid`] names the first field that is unknown, repeated, missing or out of range.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let problem = value::document(text, "job")?;
        validate::consistent(&problem)?;
        Ok(problem)
    }

    /// Writes the job. A field that was never given stays absent.
    pub fn to_json(&self) -> String {
        write::job(self)
    }
}

impl Plan {
    /// Reads a plan. Only [`verify`](crate::verify()) tells whether it is right for a job.
    ///
    /// # Errors
    /// [`Error::Invalid`] names the first field that is unknown, repeated, missing or of the wrong type.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        value::document(text, "plan")
    }

    pub fn to_json(&self) -> String {
        write::plan(self)
    }
}

/// The number at a dotted path of the plan, outside its lists. An absent `bound` is NaN.
pub(crate) fn plan_number(plan: &Plan, path: &str) -> Option<f64> {
    let figures = write::plan_figures(plan);
    let number = path.split('.').try_fold(&figures, |object, name| object.get(name)).and_then(|value| value.as_f64());
    number.or((path == "bound").then_some(f64::NAN))
}

/// Reads a plan for its layouts alone, so its other fields may be missing.
pub(crate) fn layouts(text: &str) -> Result<Vec<Layout>, Error> {
    value::document(text, "plan").map(|read_plan::Edited(plan)| plan.layouts)
}

fn format(value: Value<'_>) -> Result<u32, Error> {
    match value.whole()? {
        FORMAT => Ok(FORMAT),
        other => Err(Error::unsupported("", format!("this release reads format {FORMAT}, not {other}"))),
    }
}
