//! A world and its files as one ZIP archive, which is what the playground gives and takes.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

use zip::result::{ZipError, ZipResult};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::store::{Store, has_extension, read_named};
use crate::base::{Error, ErrorKind, Result};
use crate::files::{Fingerprint, text_of};

/// The name of the world file in a folder or an archive.
pub(super) const WORLD_FILE: &str = "world.toml";
/// An archive that unpacks to more bytes than this is refused, since it is held in memory.
const MOST_BYTES: u64 = 1 << 30;

/// Files in memory, each with its path.
type Files = Vec<(PathBuf, Vec<u8>)>;

pub(super) fn is_archive(path: &Path) -> bool {
    has_extension(path, "zip")
}

/// The files in the archive at `path`, and what tells its bytes from others.
pub(super) fn read(path: &Path) -> Result<(Files, Fingerprint)> {
    let Ok(file) = File::open(path) else {
        // It may be there in another letter case.
        let bytes = read_named(path)?;
        return Ok((unpack(path, &bytes)?, Fingerprint::of(&bytes)));
    };
    // Its own bytes are let go before any are unpacked.
    let mut archive = open(BufReader::new(file)).map_err(|error| refusal(path, &error))?;
    let fingerprint = Fingerprint::of(&read_named(path)?);
    Ok((files_in(&mut archive).map_err(|error| refusal(path, &error))?, fingerprint))
}

/// The files in an archive. `path` names it in an error.
pub(super) fn unpack(path: &Path, bytes: &[u8]) -> Result<Files> {
    open(Cursor::new(bytes)).and_then(|mut archive| files_in(&mut archive)).map_err(|error| refusal(path, &error))
}

/// Its directory says what it unpacks to, so one that is too large is not even read.
fn open<R: Read + Seek>(reader: R) -> ZipResult<ZipArchive<R>> {
    let mut archive = ZipArchive::new(reader)?;
    check_size(&mut archive).map(|()| archive)
}

fn files_in(archive: &mut ZipArchive<impl Read + Seek>) -> ZipResult<Files> {
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let Some(name) = entry.enclosed_name().filter(|_| entry.is_file()) else { continue };
        let stated = entry.size();
        let mut content = Vec::new();
        content.try_reserve_exact(stated as usize).map_err(io::Error::other)?;
        if entry.take(stated + 1).read_to_end(&mut content)? as u64 > stated {
            return Err(io::Error::other(format!("{} is longer than it says", name.display())).into());
        }
        files.push((name, content));
    }
    Ok(files)
}

fn check_size(archive: &mut ZipArchive<impl Read + Seek>) -> ZipResult<()> {
    let mut bytes = 0u64;
    for index in 0..archive.len() {
        bytes = bytes.saturating_add(archive.by_index_raw(index)?.size());
    }
    let [unpacked, most] = [bytes, MOST_BYTES].map(|bytes| bytes.div_ceil(1 << 20));
    let message = format!("it unpacks to {unpacked} MiB, and an archive may hold at most {most} MiB");
    if bytes > MOST_BYTES { Err(io::Error::other(message).into()) } else { Ok(()) }
}

fn refusal(path: &Path, error: &ZipError) -> Error {
    let cause = if let ZipError::Io(cause) = error { cause.to_string() } else { error.to_string() };
    let cure = "unpack it with another program, and open its world file";
    Error::new(ErrorKind::Damaged, format!("{}: {cause}; {cure}", path.display()))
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
        let message = format!("{} holds no world file; add a {WORLD_FILE}", path.display());
        return Err(Error::new(ErrorKind::Invalid, message));
    };
    let (name, world) = files.swap_remove(index);
    let others = files.into_iter().map(|(name, bytes)| (path.join(name), bytes));
    Ok((Store::in_memory(path.join(name), others), world))
}

/// An archive of these files, whose paths are all under `root`.
pub(super) fn pack<'a>(root: &Path, files: impl Iterator<Item = (&'a Path, &'a [u8])>) -> ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        let name = path.strip_prefix(root).unwrap_or(path).to_string_lossy().replace('\\', "/");
        // Packing these again would take long, and gain nothing.
        let is_packed = ["png", "jpg", "jpeg", "webp"].iter().any(|extension| has_extension(path, extension));
        let method = if is_packed { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        archive.start_file(name, SimpleFileOptions::default().compression_method(method))?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
