//! Writing saves on a thread of their own.

use std::path::PathBuf;
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::save::write_save;
use crate::base::{Error, ErrorKind, Result};
use crate::grass::Save;
use crate::state::SIZE_LIMIT;

/// Compresses and writes saves on another thread, in the order that they are given. Dropping it waits for them.
///
/// ```no_run
/// # let grass = sward::Grass::new(sward::World::default())?;
/// let mut saver = sward::files::Saver::new()?;
/// saver.write(grass.save(), "autosave.save");
///
/// // In a later frame:
/// if let Some(result) = saver.poll() {
///     println!("saved {}", result?.display());
/// }
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Debug)]
pub struct Saver {
    /// `None` once the thread is to end.
    jobs: Option<Sender<(Save, PathBuf)>>,
    results: Receiver<Result<PathBuf>>,
    thread: Option<JoinHandle<()>>,
    unreported: usize,
}

impl Saver {
    /// One that refuses a state over [`SIZE_LIMIT`], as [`save_state`](super::save_state) does.
    pub fn new() -> Result<Self> {
        Self::with_size_limit(SIZE_LIMIT)
    }

    /// One for saves that [`load_state_within`](super::load_state_within) loads under this limit.
    pub fn with_size_limit(size_limit: usize) -> Result<Self> {
        let (jobs, queue) = unbounded::<(Save, PathBuf)>();
        let (finished, results) = unbounded();
        let work = move || {
            for (save, path) in queue {
                // The saver keeps the other end until this thread has ended.
                let _ = finished.send(write_save(save, &path, size_limit).map(|()| path));
            }
        };
        let thread = std::thread::Builder::new().name("sward saver".into()).spawn(work).map_err(|error| {
            Error::new(ErrorKind::Unsupported, format!("cannot start a thread to save on ({error}); use save_state"))
        })?;
        Ok(Self { jobs: Some(jobs), results, thread: Some(thread), unreported: 0 })
    }

    /// Starts on a save, after any earlier ones, and returns at once. [`Self::poll`] tells how it went.
    ///
    /// None is skipped, so let an autosave wait while it [is busy](Self::is_busy).
    pub fn write(&mut self, save: Save, path: impl Into<PathBuf>) {
        // If the thread has panicked, the missing result says so.
        let _ = self.jobs.as_ref().map(|jobs| jobs.send((save, path.into())));
        self.unreported += 1;
    }

    /// Whether any save is unfinished. Each keeps the tiles that have changed since it was taken.
    pub fn is_busy(&self) -> bool {
        self.unreported > self.results.len() && self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    /// The path of the oldest save that has finished and was not yet reported, or its error.
    pub fn poll(&mut self) -> Option<Result<PathBuf>> {
        if self.results.is_empty() && self.is_busy() { None } else { self.wait() }
    }

    /// The same, but waits for a save that is unfinished.
    pub fn wait(&mut self) -> Option<Result<PathBuf>> {
        self.unreported = self.unreported.checked_sub(1)?;
        let stopped = |_| Err(Error::new(ErrorKind::Io, "the thread that saves has stopped; make a new Saver"));
        Some(self.results.recv().unwrap_or_else(stopped))
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        self.jobs = None;
        while let Some(result) = self.wait() {
            if let Err(error) = result {
                tracing::error!("{error}");
            }
        }
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
