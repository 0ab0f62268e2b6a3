//! Files that are dropped on the window: worlds to open, and images and meshes to use.

use std::path::Path;

use egui::Ui;

use super::question::Next;
use super::{Editor, Scene};
use crate::edit::dropped::{Dropped, is_world};
use crate::edit::{Files, Project};
use crate::failure::{Failure, Result};

/// The file that was dropped last, which can still be given another role.
pub(super) struct LastDrop {
    file: Dropped,
    /// The layer that was chosen then, and the world's text after it.
    layer: usize,
    text: String,
}

impl LastDrop {
    pub(super) fn is_last_step(&self, project: &Project) -> bool {
        self.text == project.draft.text()
    }
}

impl Editor {
    pub(in crate::view) fn drop_path(&mut self, path: &Path, scene: &mut Scene<'_>) -> Result<()> {
        self.end_gesture(scene)?;
        if is_world(path) {
            self.leave(Next::Open(Project::open(Some(path))?.into()));
            return Ok(());
        }
        let files = self.project.take_path(path)?;
        self.use_files(files, scene)
    }

    /// For files that were dropped together, and are only in memory.
    #[cfg_attr(not(target_family = "wasm"), expect(dead_code, reason = "a window is given paths"))]
    pub(in crate::view) fn drop_files(&mut self, files: Files, scene: &mut Scene<'_>) -> Result<()> {
        self.end_gesture(scene)?;
        if let Some((name, _)) = files.iter().find(|(name, _)| is_world(name)) {
            self.leave(Next::Open(Project::of_files(&name.with_extension("zip"), files)?.into()));
            return Ok(());
        }
        let files = self.project.take_files(files);
        self.use_files(files, scene)
    }

    fn use_files(&mut self, files: Vec<Dropped>, scene: &mut Scene<'_>) -> Result<()> {
        if files.is_empty() {
            return Err(Failure::Input("that is part of a mesh; drop it together with its glTF or OBJ".into()));
        }
        files.into_iter().try_for_each(|file| self.use_file(file, scene))
    }

    fn use_file(&mut self, file: Dropped, scene: &mut Scene<'_>) -> Result<()> {
        self.require_shown(scene)?;
        let (layer, place) = (self.layer, scene.place);
        let count = scene.grass.world().layers.len();
        let before = self.project.draft.text().to_owned();
        self.restructure("the dropped file", scene, |document, world| file.apply(document, world, layer, place))?;
        if scene.grass.world().layers.len() > count {
            self.choose_layer(count);
        }
        if self.project.error.is_none() {
            scene.status.tell(format!("Used {} as a {}", file.name, file.role.label()));
        }
        let text = self.project.draft.text().to_owned();
        self.last_drop = (text != before).then_some(LastDrop { file, layer, text });
        Ok(())
    }

    /// Offers the other roles that the last file could have.
    pub(super) fn show_last_drop(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let Some(LastDrop { file, layer, .. }) = &self.last_drop else { return };
        let (mut file, layer, old_role) = (file.clone(), *layer, file.role);
        ui.horizontal_wrapped(|ui| {
            ui.label(format!("{} is a", file.name));
            for &role in file.role.alternatives() {
                ui.selectable_value(&mut file.role, role, role.label());
            }
            if ui.button("OK").clicked() {
                self.last_drop = None;
            }
        });
        if file.role != old_role {
            self.project.draft.undo();
            self.catch_up(scene);
            self.choose_layer(layer);
            let outcome = self.use_file(file, scene);
            scene.status.tell_failure(outcome);
        }
    }
}
