//! Uses the images and meshes that are dropped on the window.

use egui::Ui;
use sward::edit::Project;

use super::Scene;
use super::selection::Selection;
use super::session::Session;
use crate::edit::dropped::Dropped;
use crate::failure::{Failure, Result};

/// The file that was dropped last, which can still be given another role.
struct LastDrop {
    file: Dropped,
    /// The layer that was chosen then, and the world's text after it.
    layer: usize,
    text: String,
}

#[derive(Default)]
pub(super) struct Drops {
    last: Option<LastDrop>,
}

impl Drops {
    /// Whether the last file can still be given another role. That ends with the next change of the text.
    pub(super) fn has_offer(&mut self, project: &Project) -> bool {
        self.last.take_if(|last| last.text != project.text());
        self.last.is_some()
    }

    pub(super) fn use_files(
        &mut self,
        files: Vec<Dropped>,
        session: &mut Session,
        scene: &mut Scene<'_>,
    ) -> Result<()> {
        if files.is_empty() {
            return Err(Failure::Input("that is part of a mesh; drop it together with its glTF or OBJ".into()));
        }
        files.into_iter().try_for_each(|file| self.use_file(file, session, scene))
    }

    fn use_file(&mut self, file: Dropped, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
        session.require_shown(scene)?;
        let (layer, place) = (session.selection.layer, scene.place);
        let count = scene.grass.world().layers.len();
        let before = session.project.text().to_owned();
        session.restructure("the dropped file", scene, |document, world| file.apply(document, world, layer, place))?;
        if scene.grass.world().layers.len() > count {
            session.selection = Selection::of_layer(count);
        }
        if session.project.error().is_none() {
            scene.status.tell(format!("Used {} as a {}", file.name, file.role.label()));
        }
        let text = session.project.text().to_owned();
        self.last = (text != before).then_some(LastDrop { file, layer, text });
        Ok(())
    }

    /// Offers the other roles that the last file could have.
    pub(super) fn show_offer(&mut self, ui: &mut Ui, session: &mut Session, scene: &mut Scene<'_>) {
        let Some(LastDrop { file, layer, .. }) = &self.last else { return };
        let (mut file, layer, old_role) = (file.clone(), *layer, file.role);
        ui.horizontal_wrapped(|ui| {
            ui.label(format!("{} is a", file.name));
            for &role in file.role.alternatives() {
                ui.selectable_value(&mut file.role, role, role.label());
            }
            if ui.button("OK").clicked() {
                self.last = None;
            }
        });
        if file.role != old_role {
            session.project.undo();
            session.wait(scene);
            session.selection = Selection::of_layer(layer);
            let outcome = self.use_file(file, session, scene);
            scene.status.tell_failure(outcome);
        }
    }
}
