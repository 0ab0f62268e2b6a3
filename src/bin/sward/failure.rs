//! How the command fails.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

pub type Result<T> = std::result::Result<T, Failure>;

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
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Input(_)) { 2 } else { 1 })
    }

    pub fn writing(path: &Path, error: impl std::fmt::Display) -> Self {
        Self::Input(format!("cannot write {}: {error}; check the folder and its free space", path.display()))
    }
}

impl From<sward::Error> for Failure {
    fn from(error: sward::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Run(format!("cannot write the output: {error}")),
        }
    }
}

/// A line on stderr. Unlike `eprintln!`, it does not panic if that is closed.
pub fn say(line: std::fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Creates a file, and the folders above it.
pub fn create(path: &Path) -> Result<std::fs::File> {
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    folder.and_then(|()| std::fs::File::create(path)).map_err(|error| Failure::writing(path, error))
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    create(path)?.write_all(bytes.as_ref()).map_err(|error| Failure::writing(path, error))
}
