//! Why a run ended without a plan, and the exit code that says so.

use std::fmt::Display;

use rectplan::Error;

pub const COMPLETE: u8 = 0;
pub const INCOMPLETE: u8 = 1;
const BAD_INPUT: u8 = 2;
const WRONG_PLAN: u8 = 3;
const UNSUPPORTED: u8 = 4;
const OTHER: u8 = 5;

pub struct Failure {
    pub code: u8,
    pub message: String,
}

impl Failure {
    pub fn input(source: impl Display, cause: impl Display) -> Self {
        Self { code: BAD_INPUT, message: format!("{source}: {cause}") }
    }

    pub fn other(source: impl Display, cause: impl Display) -> Self {
        Self { code: OTHER, message: format!("{source}: {cause}") }
    }

    /// An error of the library, after the file or option that it is about.
    pub fn of(source: impl Display, error: Error) -> Self {
        let Self { code, message } = error.into();
        Self { code, message: format!("{source}: {message}") }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Invalid { .. } => BAD_INPUT,
            Error::WrongPlan { .. } => WRONG_PLAN,
            Error::Unsupported { .. } => UNSUPPORTED,
            _ => OTHER,
        };
        // The library cannot know how its caller sets the unit.
        Self { code, message: error.to_string().replace("set the job's unit", "give the job's unit with --unit") }
    }
}
