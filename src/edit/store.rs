//! The files of a world that is being edited: those on disk, and those that are only in memory.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::held::{Held, HeldFiles};
use crate::base::{Error, ErrorKind, Result};
use crate::files::{Decoded, Sources, WorldFile, files_named_by, load_from, read_from_disk};

/// Tiles of paint go in a folder that is named for the world file, with this ending.
pub(super) const PAINT_FOLDER_ENDING: &str = "-paint";
const MESH_EXTENSIONS: [&str; 3] = ["glb", "gltf", "obj"];

pub(super) type Reader = Arc<dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync>;

/// Clones share the files' bytes.
#[derive(Clone)]
pub(super) struct Store {
    /// The world file, which the paths of the others start from.
    pub(super) world: PathBuf,
    /// Whether it is in a folder on disk. A file there comes before one of its name in memory.
    pub(super) is_on_disk: bool,
    /// Takes the disk's place, as a game's pack does.
    reader: Option<Reader>,
    pub(super) held: HeldFiles,
    /// What its files were decoded to when it last loaded.
    decoded: Arc<Decoded>,
    /// The files that the world was made of when it last loaded.
    sources: Vec<PathBuf>,
    /// The files that something else has changed, so that changing one back to the editor's bytes counts too.
    retouched: BTreeSet<PathBuf>,
}

impl Store {
    pub(super) fn on_disk(world: &Path) -> Self {
        Self { is_on_disk: true, ..Self::in_memory(world.into(), std::iter::empty()) }
    }

    pub(super) fn read_by(world: &Path, reader: Reader) -> Self {
        Self { reader: Some(reader), ..Self::on_disk(world) }
    }

    pub(super) fn in_memory(world: PathBuf, files: impl Iterator<Item = (PathBuf, Vec<u8>)>) -> Self {
        let mut held = HeldFiles::default();
        files.for_each(|(path, bytes)| held.insert(path, Held { bytes: bytes.into(), is_added: false }));
        Self {
            world,
            is_on_disk: false,
            reader: None,
            held,
            decoded: Arc::default(),
            sources: Vec::new(),
            retouched: BTreeSet::new(),
        }
    }

    /// Takes the files of a newer archive. Those that it lacks stay in memory, for undoing.
    pub(super) fn replace_with(&mut self, newer: Self) {
        self.world = newer.world;
        self.held.replace_with(&newer.held);
    }

    pub(super) fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    /// Takes note of a load that has been put to use.
    pub(super) fn set_loaded(&mut self, sources: Vec<PathBuf>, decoded: Decoded) {
        self.hold_paint(&sources);
        self.sources = sources;
        self.decoded = decoded.into();
    }

    /// As [`Self::hold_paint`], before a text from the disk is loaded, so that its world can stream what is held.
    pub(super) fn hold_paint_of(&mut self, text: &str) {
        self.hold_paint(&files_named_by(&self.world, text.as_bytes()));
    }

    /// Keeps the paint among these files in memory, as it is stored. A save, here or elsewhere, may remove tiles that
    /// an undo needs.
    fn hold_paint(&mut self, files: &[PathBuf]) {
        for path in files.iter().filter(|path| is_in_paint_folder(path)) {
            if self.held.find(path).is_none()
                && let Ok(bytes) = self.read_disk(path)
                && is_own_tile(path, &bytes)
            {
                self.held.insert(path.clone(), Held { bytes: bytes.into(), is_added: true });
            }
        }
    }

    /// Takes note that a file has been written or removed. Returns whether that may have been by something else.
    pub(super) fn note_change(&mut self, path: &Path) -> bool {
        let is_as_held = |(_, held): (_, &Held)| self.read(path).is_ok_and(|bytes| *bytes == *held.bytes);
        if !self.held.find(path).is_some_and(is_as_held) {
            self.retouched.insert(path.into());
        }
        self.retouched.contains(path)
    }

    pub(super) fn folder(&self) -> &Path {
        self.world.parent().unwrap_or(Path::new(""))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.read_disk(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                self.held.find(path).map(|(_, held)| held.bytes.to_vec()).ok_or(error)
            }
            read => read,
        }
    }

    pub(super) fn read_disk(&self, path: &Path) -> io::Result<Vec<u8>> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "there is no such file");
        match &self.reader {
            Some(reader) => reader(path),
            None if self.is_on_disk => read_from_disk(path),
            None => Err(missing()),
        }
    }

    /// Keeps a new file, and returns its name in the world file. That is `name`, unless another file has it already.
    pub(super) fn add(&mut self, name: &str, bytes: Arc<[u8]>) -> String {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let numbered = (2..).map(|number| format!("{stem}-{number}.{extension}"));
        let is_free = |name: &String| self.is_free(name, &bytes);
        let name = [name.into()].into_iter().chain(numbered).find(is_free).expect("there are endless numbers");
        let path = self.folder().join(&name);
        if self.held.find(&path).is_none() {
            self.held.insert(path, Held { bytes, is_added: true });
        }
        name
    }

    /// Keeps files that belong together, and returns their names in the world file.
    pub(super) fn add_together(&mut self, files: Vec<(PathBuf, Vec<u8>)>) -> Vec<String> {
        let name_in = |folder: &str, path: &Path| format!("{folder}{}", path.file_name().unwrap_or_default().display());
        // A mesh finds its companions by their names, so those cannot be changed. They get a free folder instead.
        let has_mesh = files.iter().any(|(path, _)| is_mesh(path));
        let is_free = |folder: &String| files.iter().all(|(path, bytes)| self.is_free(&name_in(folder, path), bytes));
        let mut folders = [String::new()].into_iter().chain((2..).map(|number| format!("meshes-{number}/")));
        let folder = folders.find(|folder| !has_mesh || is_free(folder)).expect("there are endless numbers");
        files.into_iter().map(|(path, bytes)| self.add(&name_in(&folder, &path), bytes.into())).collect()
    }

    /// The name in the world file of a file on disk. It is kept in memory, unless it can be used where it is.
    pub(super) fn add_file_at(&mut self, path: &Path) -> Result<String> {
        let bytes = read_named(path)?;
        let full = |path: &Path| Path::new(".").join(path).canonicalize().ok();
        let inside = full(path)
            .zip(full(self.folder()))
            .and_then(|(file, folder)| file.strip_prefix(folder).ok().map(PathBuf::from));
        let names_others = is_mesh(path) && !has_extension(path, "glb");
        let Some(name) = inside.or(full(path).filter(|_| names_others)).filter(|_| self.is_on_disk) else {
            return Ok(self.add_together(vec![(path.into(), bytes)]).remove(0));
        };
        let not_unicode = || Error::new(ErrorKind::Invalid, format!("{} is no Unicode; rename it", path.display()));
        Ok(name.to_str().ok_or_else(not_unicode)?.trim_start_matches(r"\\?\").replace('\\', "/"))
    }

    /// Whether no file with other bytes has this name.
    fn is_free(&self, name: &str, bytes: &[u8]) -> bool {
        self.read(&self.folder().join(name)).ok().is_none_or(|other| other == bytes)
    }

    /// Loads the world that `text` describes. A check looks at every tile.
    pub(super) fn load(&self, text: &str, is_check: bool) -> Result<(WorldFile, Decoded)> {
        // The world keeps its reader, which must not keep every earlier world's images.
        let (held, reader) = (self.held.clone(), self.reader.clone());
        let store = Self { held, reader, is_on_disk: self.is_on_disk, ..Self::on_disk(&self.world) };
        let text = text.to_owned();
        let read =
            move |path: &Path| if path == store.world { Ok(text.clone().into_bytes()) } else { store.read(path) };
        let mut sources = Sources::new(Arc::new(read), self.decoded.clone());
        if !self.is_on_disk {
            sources = sources.with_listing(self.held.iter().map(|(path, _)| path.into()).collect());
        }
        load_from(&self.world, sources, is_check)
    }
}

/// Reads a file that the user has named.
pub(super) fn read_named(path: &Path) -> Result<Vec<u8>> {
    read_from_disk(path).map_err(|error| cannot_read(path, &error))
}

pub(super) fn cannot_read(path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read {}: {error}; check the name", path.display()))
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn is_mesh(path: &Path) -> bool {
    MESH_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// A tile's name ends in a checksum of its bytes. New paint then gets a new name, and the same paint shares a file.
pub(super) fn tile_name_ending(png: &[u8]) -> String {
    format!("_{:08x}.png", crc32fast::hash(png))
}

fn is_in_paint_folder(path: &Path) -> bool {
    path.parent().is_some_and(|folder| folder.to_string_lossy().ends_with(PAINT_FOLDER_ENDING))
}

/// Whether a file is a tile as the editor wrote it, so that removing it loses nobody's work.
pub(super) fn is_own_tile(path: &Path, bytes: &[u8]) -> bool {
    path.to_string_lossy().ends_with(&tile_name_ending(bytes))
}
