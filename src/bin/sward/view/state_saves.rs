//! Where F5 keeps the grass's state: in a file, or in a browser in memory.

use std::path::PathBuf;

use sward::Grass;
use sward::files::Saver;
use sward::state::SIZE_LIMIT;

use super::status::Status;
use crate::failure::{Failure, Result};
use crate::{IS_WEB, playback};

pub(super) enum StateSaves {
    File { saver: Saver, path: PathBuf },
    Memory(Option<Vec<u8>>),
}

impl StateSaves {
    pub(super) fn new(path: PathBuf) -> Result<Self> {
        Ok(if IS_WEB { Self::Memory(None) } else { Self::File { saver: Saver::new()?, path } })
    }

    pub(super) fn save(&mut self, grass: &mut Grass, status: &mut Status) -> Result<()> {
        match self {
            Self::File { saver, path } => saver.write(grass.save(), &*path),
            Self::Memory(kept) => {
                *kept = Some(grass.save().into_bytes(SIZE_LIMIT)?);
                status.tell("Saved the state, until this page is closed".into());
            }
        }
        Ok(())
    }

    pub(super) fn load(&mut self, grass: &mut Grass, status: &mut Status) -> Result<()> {
        self.report(Saver::wait, status);
        let name = match self {
            Self::File { path, .. } => playback::load(grass, path).map(|()| path.display().to_string())?,
            Self::Memory(Some(kept)) => grass.restore(kept, SIZE_LIMIT).map(|()| "the state".into())?,
            Self::Memory(None) => return Err(Failure::Input("there is no state to load; save one with F5".into())),
        };
        status.tell(format!("Loaded {name}"));
        Ok(())
    }

    /// Tells how each save went that `next` gives.
    pub(super) fn report(&mut self, next: fn(&mut Saver) -> Option<sward::Result<PathBuf>>, status: &mut Status) {
        while let Self::File { saver, .. } = self
            && let Some(result) = next(saver)
        {
            status.tell(result.map_or_else(|error| error.to_string(), |path| format!("Saved {}", path.display())));
        }
    }
}
