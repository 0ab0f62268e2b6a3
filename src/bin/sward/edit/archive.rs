//! A world and its files as one ZIP archive, which is what the playground gives and takes.

use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use sward::files::{WorldFile, text_of};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::store::{Held, Store};
use crate::failure::{Failure, Result};
use crate::worlds::WORLD_FILE;

/// An archive that unpacks to more bytes than this is refused, since it is held in memory.
const MOST_BYTES: u64 = 1 << 30;

/// Files in memory, each with its path.
pub type Files = Vec<(PathBuf, Vec<u8>)>;

pub fn is_archive(path: &Path) -> bool {
    has_extension(path, "zip")
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Loads the world in the archive at `path`.
pub fn load_archived(path: &Path) -> Result<WorldFile> {
    let (store, world) = store_of(path, unpack(path, &read(path)?)?)?;
    Ok(store.load(&text_of(&store.world, &world)?)?)
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error| Failure::Input(format!("cannot read {}: {error}; check the name", path.display()));
    sward::files::read_from_disk(path).map_err(unreadable)
}

/// The files in an archive. `path` names it in an error.
pub(super) fn unpack(path: &Path, bytes: &[u8]) -> Result<Files> {
    let unpack = || -> ZipResult<Files> {
        let mut archive = ZipArchive::new(Cursor::new(bytes))?;
        let mut files = Vec::new();
        let mut room = MOST_BYTES;
        for index in 0..archive.len() {
            let entry = archive.by_index(index)?;
            let Some(name) = entry.enclosed_name().filter(|_| entry.is_file()) else { continue };
            let mut content = Vec::new();
            room -= entry.take(room).read_to_end(&mut content)? as u64;
            if room == 0 {
                return Err(std::io::Error::other("it holds more than a gigabyte").into());
            }
            files.push((name, content));
        }
        Ok(files)
    };
    unpack().map_err(|error| {
        Failure::Input(format!("{}: {error}; unpack it with another program, and open its world file", path.display()))
    })
}

/// A store of these files as if they were in a folder at `path`, and the bytes of the world file among them.
///
/// That is the `world.toml` that is nearest the top, or else the nearest TOML file that has a layer.
pub(super) fn store_of(path: &Path, mut files: Files) -> Result<(Store, Vec<u8>)> {
    let has_layer = |name: &Path, bytes: &[u8]| text_of(name, bytes).is_ok_and(|text| text.contains("layer"));
    let worlds =
        files.iter().enumerate().filter(|(_, (name, bytes))| has_extension(name, "toml") && has_layer(name, bytes));
    let first = worlds.min_by_key(|(_, (name, _))| (!name.ends_with(WORLD_FILE), name.components().count(), name));
    let Some((index, _)) = first else {
        return Err(Failure::Input(format!("{} holds no world file; add a {WORLD_FILE}", path.display())));
    };
    let (name, world) = files.swap_remove(index);
    let held = files.into_iter().map(|(name, bytes)| (path.join(name), Held { bytes: bytes.into(), is_added: false }));
    Ok((Store { world: path.join(name), is_on_disk: false, held: held.collect() }, world))
}

/// An archive of these files, whose paths are all under `root`.
pub(super) fn pack<'a>(root: &Path, files: impl Iterator<Item = (&'a Path, &'a [u8])>) -> Result<Vec<u8>> {
    let pack = || -> ZipResult<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (path, bytes) in files {
            let name = path.strip_prefix(root).unwrap_or(path).to_string_lossy().replace('\\', "/");
            archive.start_file(name, SimpleFileOptions::default())?;
            archive.write_all(bytes)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    pack().map_err(|error| Failure::writing(root, error))
}
