//! Everything that can go wrong, in words that name the field and the cause.

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// A value that no job may have. `field` is its path, such as `parts[3].length`.
    #[error("{field}: {cause}")]
    Invalid { field: String, cause: String },
    /// A valid rule that the library cannot honour.
    #[error("{field}: {cause}")]
    Unsupported { field: String, cause: String },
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
}
