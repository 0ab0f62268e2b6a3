//! Finding and reading the files that a file names.

use std::ffi::OsStr;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::base::{Error, ErrorKind};

/// Gives a file's bytes. It runs on the workers for tiles.
pub(super) type Reader = Arc<dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync>;

/// Gives the bytes of a file, or an error that names it.
pub(super) type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> Result<Vec<u8>, Error>;

/// A name in `file`, as a path.
pub(super) fn beside(file: &Path, name: &str) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).join(name.trim().replace('\\', "/"))
}

fn entries_of(folder: &Path) -> impl Iterator<Item = PathBuf> + '_ {
    let listing = std::fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    listing.into_iter().flatten().flatten().map(|entry| folder.join(entry.file_name()))
}

/// A name without its letter case, and with accents composed, which macOS does not do.
fn folded(name: &OsStr) -> String {
    name.to_string_lossy().nfc().flat_map(char::to_lowercase).collect()
}

/// The path as it is spelt on disk. A world made on Windows may have any letter case in its names.
pub(super) fn on_disk(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |folder, part| match part {
        Component::Normal(name) if !folder.join(name).exists() => {
            let wanted = folded(name);
            let twin = entries_of(&folder)
                .filter(|entry| entry.file_name().is_some_and(|other| folded(other) == wanted))
                .min();
            twin.unwrap_or_else(|| folder.join(name))
        }
        _ => folder.join(part),
    })
}

pub(super) fn read_from_disk(path: &Path) -> io::Result<Vec<u8>> {
    std::fs::read(path).or_else(|_| std::fs::read(on_disk(path)))
}

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    read_from_disk(path).map_err(|error| unreadable(path, &error))
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    let cure = match error.kind() {
        io::ErrorKind::NotFound => "check the name; a path inside a file is relative to that file",
        _ => "check that it is a file that you may read",
    };
    Error::new(ErrorKind::Io, format!("cannot read {}: {error}; {cure}", path.display()))
}

/// Says which file a decoder's complaint is about.
pub(super) fn undecodable(path: &Path, complaint: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Damaged, format!("{}: {complaint}", path.display()))
}

pub(super) fn refuse_lfs_pointer(bytes: &[u8], path: &Path) -> Result<(), Error> {
    let is_pointer = bytes.starts_with(b"version https://git-lfs");
    if is_pointer { Err(undecodable(path, "it is a Git LFS pointer; run `git lfs pull`")) } else { Ok(()) }
}

pub(super) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The names of a grid of tiles, with `{x}` and `{z}` in them.
#[derive(Clone)]
pub(super) struct TileNames(String);

impl TileNames {
    pub(super) fn of(path: &Path) -> Option<Self> {
        let pattern = path.to_string_lossy().replace("{X}", "{x}").replace("{Z}", "{z}");
        (pattern.contains("{x}") && pattern.contains("{z}")).then_some(Self(pattern))
    }

    pub(super) fn path(&self, [x, z]: [i64; 2]) -> PathBuf {
        self.0.replace("{x}", &x.to_string()).replace("{z}", &z.to_string()).into()
    }

    /// The bytes of a tile, or `None` if there is no such file.
    pub(super) fn read(&self, index: [i64; 2], reader: &Reader) -> Result<Option<Vec<u8>>, Error> {
        match reader(&self.path(index)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            bytes => bytes.map(Some).map_err(|error| unreadable(&self.path(index), &error)),
        }
    }

    /// The tiles that are on disk, nearest the origin first.
    pub(super) fn listed(&self) -> Vec<[i64; 2]> {
        let pattern = Path::new(&self.0);
        let is_fixed = |part: &Component<'_>| !part.as_os_str().to_string_lossy().contains('{');
        let root = on_disk(&pattern.components().take_while(is_fixed).collect::<PathBuf>());
        let descend = |paths: Vec<PathBuf>, _| paths.iter().flat_map(|folder| entries_of(folder)).collect();
        let paths: Vec<_> = pattern.components().skip_while(is_fixed).fold(vec![root], descend);
        let mut found: Vec<_> = paths.iter().filter_map(|path| self.index_of(&path.to_string_lossy())).collect();
        found.sort_unstable_by_key(|&[x, z]| (x.unsigned_abs().max(z.unsigned_abs()), x, z));
        found
    }

    fn index_of(&self, path: &str) -> Option<[i64; 2]> {
        let normal = |text: &str| folded(Path::new(text).components().collect::<PathBuf>().as_os_str());
        let (pattern, path) = (normal(&self.0), normal(path));
        let (mut pattern, mut rest, mut index) = (pattern.as_str(), path.as_str(), [0; 2]);
        while let Some(start) = [pattern.find("{x}"), pattern.find("{z}")].into_iter().flatten().min() {
            rest = rest.strip_prefix(&pattern[..start])?;
            let digits = rest
                .bytes()
                .enumerate()
                .take_while(|&(at, byte)| byte.is_ascii_digit() || (at == 0 && byte == b'-'))
                .count();
            index[usize::from(pattern[start..].starts_with("{z}"))] = rest[..digits].parse().ok()?;
            (pattern, rest) = (&pattern[start + 3..], &rest[digits..]);
        }
        (rest == pattern).then_some(index)
    }
}
