//! Saves on disk.

use std::io::{Read, Write};
use std::path::Path;

use super::paths;
use crate::base::{Error, ErrorKind, Result};
use crate::grass::{Grass, Save};
use crate::state::{SIZE_LIMIT, State};

/// Writes the state to a file. The file is replaced in one step, once the new data is safely on disk, so a
/// crash or a full disk leaves the earlier save whole. So does a state too large for [`load_state`], which is an error.
///
/// While fire [is behind](State::is_behind), only [`write_save`] is exact.
pub fn save_state(state: &State, path: impl AsRef<Path>) -> Result<()> {
    write(state.to_bytes_within(SIZE_LIMIT), path.as_ref())
}

/// As [`save_state`], for a state that [`Grass::save`] took, and under a limit of your choice. Call it on a thread of
/// your own, or let a [`Saver`](super::Saver) do it.
pub fn write_save(save: Save, path: impl AsRef<Path>, size_limit: usize) -> Result<()> {
    write(save.into_bytes(size_limit), path.as_ref())
}

fn write(bytes: Result<Vec<u8>>, path: &Path) -> Result<()> {
    let refusal =
        |kind, cause: String| Error::new(kind, format!("{cause}. Any earlier save is untouched")).in_file(path, None);
    let bytes = bytes.map_err(|error| refusal(error.kind(), error.to_string()))?;
    replace_file(path, &bytes)
        .map_err(|error| refusal(ErrorKind::Io, format!("cannot save: {error}; check the folder and its free space")))
}

/// Writes a file in one step: a draft goes beside it, and is renamed over it once that is safely on disk. A crash or a
/// full disk leaves the old file or the new one, whole.
pub fn replace_file(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    // A link keeps pointing at the file, rather than being replaced by it.
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));

    // The draft gets the permissions of an earlier file, or else those of any new file.
    let create = |draft: &Path| std::fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new().prefix(".sward-").suffix(".tmp").make_in(folder, create)?;
    match path.metadata() {
        Ok(earlier) if earlier.is_file() => draft.as_file().set_permissions(earlier.permissions())?,
        Ok(_) => return Err(std::io::Error::other("it is not a plain file")),
        Err(_) => {}
    }

    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    // Not every system can open or sync a folder, and the file itself is already whole.
    let _ = std::fs::File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Replaces the grass's state with a saved one, of up to [`SIZE_LIMIT`] unpacked. A damaged or newer file
/// is refused, and neither it nor the grass is changed.
pub fn load_state(grass: &mut Grass, path: impl AsRef<Path>) -> Result<()> {
    load_state_within(grass, path, SIZE_LIMIT)
}

/// As [`load_state`], under a limit of your choice.
pub fn load_state_within(grass: &mut Grass, path: impl AsRef<Path>, size_limit: usize) -> Result<()> {
    let path = path.as_ref();
    let file = std::fs::File::open(path).map_err(|error| paths::unreadable(path, &error))?;
    // Well over what a state at the limit packs to, so that a wrong and huge file is not read whole.
    let most_bytes = (size_limit.max(SIZE_LIMIT) as u64).saturating_mul(2);
    let mut bytes = Vec::new();
    file.take(most_bytes).read_to_end(&mut bytes).map_err(|error| paths::unreadable(path, &error))?;
    grass.restore(&bytes, size_limit).map_err(|error| error.in_file(path, None))
}
