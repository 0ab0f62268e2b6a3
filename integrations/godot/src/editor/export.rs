//! Puts worlds in an exported game's pack. Godot would leave their TOML out, and pack only its imports of their images.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use godot::classes::{EditorExportPlugin, IEditorExportPlugin, ProjectSettings};
use godot::prelude::*;
use sward::edit::Project;
use sward::files::{self, FileKind};

use crate::field::living::{self, Origin, on_disk};

#[derive(GodotClass)]
#[class(init, tool, internal, base = EditorExportPlugin)]
pub struct SwardExportPlugin {
    added: BTreeSet<PathBuf>,
    base: Base<EditorExportPlugin>,
}

/// The TOML files and the ZIPs under a folder, as far as Godot looks.
fn candidates_in(folder: &Path, found: &mut Vec<PathBuf>) {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    for entry in entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && !path.join(".gdignore").exists() {
            candidates_in(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "toml" || extension == "zip") {
            found.push(path);
        }
    }
}

/// A world with all that it is made of; nothing for a file that is none.
fn files_of(path: &Path) -> sward::Result<Vec<PathBuf>> {
    if path.extension().is_some_and(|extension| extension == "zip") {
        return Ok(Project::open(path).map(|_| path.into()).into_iter().collect());
    }
    if files::kind_of(path) != Some(FileKind::World) {
        return Ok(Vec::new());
    }
    Ok([path.into()].into_iter().chain(Project::check(path)?.sources).collect())
}

#[godot_api]
impl IEditorExportPlugin for SwardExportPlugin {
    fn get_name(&self) -> GString {
        "Sward".into()
    }

    /// A script may open any world, so all of the project's are packed.
    fn export_begin(&mut self, _: PackedStringArray, _: bool, _: GString, _: u32) {
        self.added.clear();
        let mut candidates = Vec::new();
        candidates_in(&on_disk(&"res://".into()), &mut candidates);
        candidates.iter().for_each(|path| self.add(files_of(path)));
    }

    /// A field with no file may name some in its text.
    fn export_file(&mut self, path: GString, kind: GString, _: PackedStringArray) {
        let Some(state) = (kind == "PackedScene").then(|| try_load::<PackedScene>(&path).ok()?.get_state()).flatten()
        else {
            return;
        };
        for node in 0..state.get_node_count() {
            for property in (0..state.get_node_property_count(node))
                .filter(|&at| state.get_node_property_name(node, at) == "world_text")
            {
                self.add(living::files_of(&Origin::Text(&state.get_node_property_value(node, property).stringify())));
            }
        }
    }

    fn customize_resource(&mut self, _: Gd<Resource>, _: GString) -> Option<Gd<Resource>> {
        None
    }

    fn customize_scene(&mut self, _: Gd<Node>, _: GString) -> Option<Gd<Node>> {
        None
    }

    fn get_customization_configuration_hash(&self) -> u64 {
        0
    }
}

impl SwardExportPlugin {
    fn add(&mut self, files: sward::Result<Vec<PathBuf>>) {
        for file in crate::convert::logged(files).unwrap_or_default() {
            let inside = ProjectSettings::singleton().localize_path(&*file.to_string_lossy());
            // A set of tiles may have gaps.
            let Some(bytes) = files::read_from_disk(&file).ok().filter(|_| self.added.insert(file.clone())) else {
                continue;
            };
            if inside.begins_with("res://") {
                self.base_mut().add_file(&inside, &bytes.into(), false);
            } else {
                godot_error!("Sward: {} is outside the project, so the game will lack it; move it in", file.display());
            }
        }
    }
}
