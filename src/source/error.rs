//! The failure of a ground or a mask.

use crate::base::{Error, ErrorKind};

/// Why a source gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SourceError {
    /// The data is on its way. Sward asks again shortly.
    #[error("the ground or a mask is not loaded yet")]
    NotLoaded,
    /// The data cannot be had. Sward reports a [`Fault`](crate::Fault) and asks again after
    /// [`Grass::retry`](crate::Grass::retry).
    #[error("{0}")]
    Failed(String),
}

/// A source's failure, as an error of the library.
pub(crate) fn source_failure(error: SourceError) -> Error {
    Error::new(ErrorKind::Source, error.to_string())
}
