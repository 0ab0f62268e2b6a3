//! How the command fails.

use std::io;
use std::path::Path;
use std::process::ExitCode;

/// The result of anything that can end the command.
pub type Result<T> = std::result::Result<T, Failure>;

/// Why the command stops early. The kind decides the exit code.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The user can cure it by changing a file or a flag.
    #[error("{0}")]
    Input(String),
    /// The machine lacks something, or Sward broke a promise.
    #[error("{0}")]
    Run(String),
    /// Whoever was reading has had enough, which is no error.
    #[error("the output was closed")]
    ClosedPipe,
}

impl Failure {
    /// 2 for bad input, as for the flags that clap refuses, and 1 for a run that failed.
    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::Input(_) => ExitCode::from(2),
            Self::Run(_) => ExitCode::FAILURE,
            Self::ClosedPipe => ExitCode::SUCCESS,
        }
    }

    /// A file could not be written.
    pub fn writing(path: &Path, error: impl std::fmt::Display) -> Self {
        Self::Input(format!("cannot write {}: {error}; check the folder and its free space", path.display()))
    }
}

impl From<sward::Error> for Failure {
    fn from(error: sward::Error) -> Self {
        Self::Input(error.to_string())
    }
}

/// For errors of stdout only. Those of a file go through [`Failure::writing`], which names it.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Run(format!("cannot write the output: {error}")),
        }
    }
}
