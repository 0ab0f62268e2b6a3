//! A field's grass, with the text that it grows from and the scene that is laid over it.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use godot::classes::{FileAccess, Os, ProjectSettings};
use godot::prelude::*;
use sward::edit::{Project, Reload, Saved};
use sward::files::Preset;
use sward::schema::Value;
use sward::{Area, Grass, Result, World};

use super::shelf;
use crate::convert;
use crate::scene::Sources;

/// What errors call a world that has no file, and where that finds the files that it names.
const TEXT_PATH: &str = "res://(text).toml";

/// Where a field's world comes from.
pub enum Origin<'a> {
    File(&'a GString),
    Text(&'a GString),
    Preset(&'a GString),
}

pub struct Living {
    pub project: Project,
    pub grass: Grass,
    /// The world as its text has it, and its settings as that would write them.
    own: World,
    pub values: Value,
    sources: Sources,
    /// When each of its files was last written.
    times: Vec<(PathBuf, Option<SystemTime>)>,
}

/// Reads a file of an exported game. Godot allows that on any thread.
fn read_packed(path: &Path) -> io::Result<Vec<u8>> {
    let path = GString::from(&*path.to_string_lossy()).simplify_path();
    let path = GString::from(&path.to_string().replacen("res:/", "res://", usize::from(!path.begins_with("res://"))));
    match FileAccess::file_exists(&path) {
        true => Ok(FileAccess::get_file_as_bytes(&path).to_vec()),
        false => Err(io::Error::new(io::ErrorKind::NotFound, "it is not in the game's pack")),
    }
}

pub fn on_disk(path: &GString) -> PathBuf {
    ProjectSettings::singleton().globalize_path(path).to_string().into()
}

pub fn is_packed(path: &GString) -> bool {
    path.begins_with("res://") && !Os::singleton().has_feature("editor")
}

fn open(origin: &Origin<'_>) -> Result<(Project, sward::files::WorldFile)> {
    let text = match *origin {
        Origin::File(path) if is_packed(path) => return Project::open_with(path.to_string(), read_packed),
        Origin::File(path) => return Project::open(on_disk(path)),
        Origin::Text(text) => text.to_string(),
        Origin::Preset(name) => text_of(Preset::named(&name.to_string())?),
    };
    if !is_packed(&TEXT_PATH.into()) {
        return Project::new(on_disk(&TEXT_PATH.into()), text);
    }
    let read =
        move |path: &Path| if path == Path::new(TEXT_PATH) { Ok(text.clone().into()) } else { read_packed(path) };
    Project::open_with(TEXT_PATH, read)
}

/// The images and meshes that a world names.
pub fn files_of(origin: &Origin<'_>) -> Result<Vec<PathBuf>> {
    Ok(open(origin)?.1.sources)
}

/// A world of one preset, on soil that suits it.
pub fn text_of(preset: Preset) -> String {
    let soil = convert::srgb(preset.world().look.soil_color).to_html_without_alpha();
    format!("format = 1\n\n[look]\nsoil_color = \"#{soil}\"\n\n[[layer]]\npreset = \"{}\"\n", preset.name())
}

impl Living {
    pub fn open(origin: &Origin<'_>) -> Result<Self> {
        if let Origin::File(path) = origin
            && let Some(kept) = shelf::take(&on_disk(path))
        {
            return Ok(kept);
        }
        let (project, file) = open(origin)?;
        let grass = Grass::new(file.world.clone())?;
        let values = sward::schema::values_of(&file.world);
        let mut this = Self { project, grass, own: file.world, values, sources: Sources::default(), times: Vec::new() };
        this.times = this.file_times();
        Ok(this)
    }

    pub fn has_scenes_ground(&self) -> bool {
        self.sources.has_ground()
    }

    /// Takes in a text that has been loaded, and says whether there was one. If it `waits`, the grass then has the last.
    pub fn follow_text(&mut self, waits: bool) -> Option<Reload> {
        let Self { project, grass, own, values, sources, .. } = self;
        let amend = |world: &mut World| {
            *own = world.clone();
            *values = sward::schema::values_of(own);
            sources.lay_over(own, world);
        };
        if waits { project.wait_with(grass, amend) } else { project.poll_with(grass, amend) }
    }

    pub fn set_sources(&mut self, sources: Sources, changed: &[Area]) {
        let swaps_ground = self.sources.has_ground() != sources.has_ground();
        self.sources = sources;
        convert::logged(self.grass.edit(Area::NOWHERE, |world| self.sources.lay_over(&self.own, world)));
        self.grass.invalidate_all(if swaps_ground { &[Area::EVERYWHERE] } else { changed });
    }

    fn file_times(&self) -> Vec<(PathBuf, Option<SystemTime>)> {
        self.project.files().map(|path| (path.into(), path.metadata().and_then(|file| file.modified()).ok())).collect()
    }

    /// Loads again what another program has written.
    pub fn follow_disk(&mut self) -> Result<()> {
        let known = std::mem::take(&mut self.times);
        self.times = self.file_times();
        let is_changed = |(path, time): &&(PathBuf, _)| known.iter().any(|known| known.0 == *path && known.1 != *time);
        let changed: Vec<_> = self.times.iter().filter(is_changed).map(|(path, _)| path.clone()).collect();
        self.project.files_changed(&changed)
    }

    /// Writes the world file, if it has changed, and even if it has an error. What something else has written there is
    /// kept beside it.
    pub fn save(&mut self) -> Result<()> {
        if !self.project.has_unsaved_work() {
            return Ok(());
        }
        self.follow_text(true);
        if self.follow_disk().is_err() {
            self.keep_other_version()?;
        }
        if self.project.error().is_some() {
            self.project.rescue_with(sward::files::replace_file)?;
        } else if self.project.save()? == Saved::ChangedOnDisk {
            self.keep_other_version()?;
            self.project.overwrite()?;
        }
        self.times = self.file_times();
        self.hide_paint_from_import();
        shelf::note_save();
        Ok(())
    }

    fn keep_other_version(&self) -> Result<()> {
        let path = self.project.path();
        let Ok(bytes) = std::fs::read(path) else { return Ok(()) };
        let names = (1..).map(|number| path.with_added_extension(format!("{number}.bak")));
        let copy = names
            .into_iter()
            .find(|name| std::fs::read(name).ok().is_none_or(|kept| kept == bytes))
            .unwrap_or_default();
        std::fs::write(&copy, bytes)
            .map_err(|error| convert::invalid(format!("cannot write {}: {error}", copy.display())))?;
        godot_warn!("Sward: {} had changed on disk; that version is now {}", path.display(), copy.display());
        Ok(())
    }

    /// Godot would import each tile as a texture.
    fn hide_paint_from_import(&self) {
        let folders = self.project.files().filter_map(Path::parent);
        if let Some(folder) = folders.into_iter().find(|folder| folder.to_string_lossy().ends_with("-paint")) {
            // Without it, the tiles only take longer to scan.
            _ = std::fs::write(folder.join(".gdignore"), "");
        }
    }
}

impl Drop for Living {
    /// A load may be calling Godot, which may be about to close.
    fn drop(&mut self) {
        self.project.wait(&mut self.grass);
    }
}
