//! Uses the images and meshes that are dropped on the window, and offers the other ways to read the last.

use std::rc::Rc;

use egui::Ui;
use sward::edit::Project;

use super::selection::Selection;
use super::session::Session;
use super::{Scene, widgets};
use crate::edit::choices;
use crate::edit::dropped::Dropped;
use crate::edit::role::Role;
use crate::failure::{Failure, Result};

/// The file that was dropped last, which can still be read in another way.
#[derive(Clone)]
struct LastDrop {
    file: Dropped,
    /// The layer that was chosen before it, and the one after it, which a plant or a card adds.
    earlier_layer: usize,
    layer: usize,
    /// The steps that it and the choices since have made, and the world's text after them.
    steps: usize,
    text: Rc<str>,
}

#[derive(Default)]
pub(super) struct Drops {
    last: Option<LastDrop>,
}

impl Drops {
    /// Whether the last file can still be read in another way. That ends with any other change of the text.
    pub(super) fn has_offer(&mut self, project: &Project) -> bool {
        self.last.take_if(|last| *last.text != *project.text());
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
        let is_of_plant = |last: &LastDrop| last.file.role == Role::Plant || last.file.role.key_of_plant().is_some();
        let follows_plant = self.has_offer(&session.project) && self.last.as_ref().is_some_and(is_of_plant);
        let mut refusals = Vec::new();
        for mut file in files {
            if follows_plant {
                file.role = file.role.after_plant(&file.own_name);
            }
            refusals.extend(self.use_file(file, session, scene).err().map(|refusal| refusal.to_string()));
        }
        if refusals.is_empty() { Ok(()) } else { Err(Failure::Input(refusals.join("\n"))) }
    }

    fn use_file(&mut self, file: Dropped, session: &mut Session, scene: &mut Scene<'_>) -> Result<()> {
        session.require_shown(scene)?;
        let earlier_layer = session.selection.layer;
        let count = scene.grass.world().layers.len();
        let before = session.project.text().to_owned();
        let reload = file.apply(&mut session.project, scene.grass, earlier_layer, scene.place)?;
        session.take_reload(reload, scene);
        if scene.grass.world().layers.len() > count {
            session.selection = Selection::of_layer(count);
        }
        scene.status.tell(format!("Used {} as a {}", file.own_name, file.role.label()));
        let (layer, text) = (session.selection.layer, Rc::<str>::from(session.project.text()));
        self.last = (*text != *before).then_some(LastDrop { file, earlier_layer, layer, steps: 1, text });
        Ok(())
    }

    /// Offers the other roles that the last file could have, and a plant's choices.
    pub(super) fn show_offer(&mut self, ui: &mut Ui, session: &mut Session, scene: &mut Scene<'_>) {
        let Some(last) = self.last.clone() else { return };
        let mut file = last.file.clone();
        let plant = choices::plant_of(&session.project, last.earlier_layer);
        ui.horizontal_wrapped(|ui| {
            ui.label(format!("{} is a", file.own_name));
            for &role in file.role.alternatives(plant.is_some()) {
                ui.selectable_value(&mut file.role, role, role.label());
            }
            if ui.button("OK").clicked() {
                self.last = None;
            }
        });
        if let Some(plant) = plant.filter(|_| last.file.role.key_of_plant().is_some()) {
            choose_part(ui, &mut file.part, choices::parts_of(&session.project, &plant));
        }

        let outcome = if (file.role, &file.part) == (last.file.role, &last.file.part) {
            self.offer_choices(ui, last, session, scene)
        } else {
            self.use_instead(file, last, session, scene)
        };
        scene.status.tell_failure(outcome);
    }

    fn offer_choices(
        &mut self,
        ui: &mut Ui,
        last: LastDrop,
        session: &mut Session,
        scene: &mut Scene<'_>,
    ) -> Result<()> {
        let project = &session.project;
        let plant = choices::plant_of(project, last.layer).filter(|_| last.file.role == Role::Plant);
        let Some(plant) = plant else { return Ok(()) };
        let all =
            [choices::of_species(project, &plant), choices::of_images(project, &plant, &last.file.images)].concat();
        if let Some(choice) = widgets::choices(ui, all) {
            session.choose(&choice, scene)?;
            let text = Rc::from(session.project.text());
            self.last = Some(LastDrop { steps: last.steps + usize::from(text != last.text), text, ..last });
        }
        Ok(())
    }

    /// If `file` is refused, the world is as it was with `last`.
    fn use_instead(
        &mut self,
        file: Dropped,
        last: LastDrop,
        session: &mut Session,
        scene: &mut Scene<'_>,
    ) -> Result<()> {
        (0..last.steps).for_each(|_| _ = session.project.undo());
        session.selection = Selection::of_layer(last.earlier_layer);
        self.use_file(file, session, scene).inspect_err(|_| {
            (0..last.steps).for_each(|_| _ = session.project.redo());
            session.wait(scene);
            session.selection = Selection::of_layer(last.layer);
        })
    }
}

fn choose_part(ui: &mut Ui, chosen: &mut Option<String>, parts: Vec<String>) {
    if parts.is_empty() {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        ui.label("It is for");
        ui.selectable_value(chosen, None, "the whole plant");
        for part in parts {
            ui.selectable_value(chosen, Some(part.clone()), part);
        }
    });
}
