//! Everything that can go wrong, in words that name the field and the cause.

use std::fmt::Display;

/// Why a call failed. `field` is a path into the job or the plan, such as `parts[3].length`.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Input that cannot be read, or a value that no job may have.
    #[error("{field}: {cause}")]
    Invalid { field: String, cause: String },
    /// A valid rule that the library cannot honour.
    #[error("{field}: {cause}")]
    Unsupported { field: String, cause: String },
    /// A plan that breaks a rule of its job, or makes a false claim.
    #[error("{field}: {cause}")]
    WrongPlan { field: String, cause: String },
    /// The operating system refused something that the call needs.
    #[error("{0}")]
    System(String),
    /// A fault of the library itself.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    pub(crate) fn invalid(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Invalid { field: field.into(), cause: cause.into() }
    }

    pub(crate) fn unsupported(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Unsupported { field: field.into(), cause: cause.into() }
    }

    pub(crate) fn wrong_plan(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::WrongPlan { field: field.into(), cause: cause.into() }
    }
}

/// Builds an error's path on the way out, so that input without a fault pays for no text.
pub(crate) trait Within: Sized {
    /// Puts `parent` in front of the path.
    fn within(self, parent: impl Display) -> Self;

    /// Puts `list[index]` in front of the path.
    fn within_item(self, list: &str, index: usize) -> Self {
        self.within(format_args!("{list}[{index}]"))
    }
}

impl<T> Within for Result<T, Error> {
    fn within(mut self, parent: impl Display) -> Self {
        if let Err(Error::Invalid { field, .. } | Error::Unsupported { field, .. } | Error::WrongPlan { field, .. }) =
            &mut self
        {
            let dot = if field.is_empty() || field.starts_with('[') { "" } else { "." };
            *field = format!("{parent}{dot}{field}");
        }
        self
    }
}
