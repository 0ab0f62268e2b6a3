//! Strokes, and changes to the list of layers. Each gives the world's text before and after, for Godot's undo.

use godot::classes::EditorInterface;
use godot::prelude::*;
use sward::Result;
use sward::edit::{Brush, Project, Stroke, StrokeOutcome, Value};
use sward::glam::DVec2;

use super::toolbar::Change;
use crate::field::living::on_disk;
use crate::field::{EDITED_LAYER, EDITED_SPECIES, SwardField};

pub struct Painting {
    field: Gd<SwardField>,
    stroke: Stroke,
    text_before: String,
}

/// Paint needs a folder, so a field that has no file is given one beside its scene.
fn give_file(field: &mut Gd<SwardField>) -> Result<()> {
    let scene = field.get_owner().unwrap_or_else(|| field.clone().upcast()).get_scene_file_path();
    let folder = if scene.is_empty() { "res://".into() } else { scene.get_base_dir() };
    let stem = GString::from(&field.get_name()).to_snake_case().validate_filename();
    let names = (1..).map(|number| if number == 1 { format!("{stem}.toml") } else { format!("{stem}_{number}.toml") });
    let path = names.map(|name| folder.path_join(&name)).find(|path| !on_disk(path).exists()).unwrap_or_default();
    let text = field.bind_mut().living()?.project.text().to_owned();
    // A text names its files from the top of the project.
    let names_files = !sward::files::files_named_by(&on_disk(&path), text.as_bytes()).is_empty();
    let path = if names_files && !on_disk(&path.get_file()).exists() {
        GString::from("res://").path_join(&path.get_file())
    } else {
        path
    };
    Project::new(on_disk(&path), text)?.0.overwrite()?;
    EditorInterface::singleton().get_resource_filesystem().into_iter().for_each(|mut files| files.update_file(&path));
    let chosen = [EDITED_LAYER, EDITED_SPECIES].map(|name| (name, field.get(name)));
    field.set("world", &path.to_variant());
    field.bind_mut().grass()?;
    chosen.iter().for_each(|(name, index)| field.set(*name, index));
    Ok(())
}

impl Painting {
    /// It acts on the edited layer, and on those of these names.
    pub fn begin(
        mut field: Gd<SwardField>,
        brush: Brush,
        is_for_one_species: bool,
        more_layers: &[String],
    ) -> Result<Self> {
        if field.bind().world_path().is_empty() {
            give_file(&mut field)?;
        }
        let mut bound = field.bind_mut();
        bound.follow_text(true);
        let chosen = bound.chosen();
        let living = bound.living()?;
        let all = living.grass.world().layers.iter().enumerate();
        let layers: Vec<_> = all
            .filter(|(index, layer)| *index == chosen.layer || more_layers.contains(&layer.name))
            .map(|(index, _)| index)
            .collect();
        let stroke = match layers[..] {
            [only] => {
                living.project.begin_stroke(&living.grass, only, is_for_one_species.then_some(chosen.species), brush)?
            }
            _ => living.project.begin_stroke_on(&living.grass, &layers, brush)?,
        };
        let text_before = living.project.text().into();
        bound.set_painting(true);
        drop(bound);
        Ok(Self { field, stroke, text_before })
    }

    /// `None` lifts the brush.
    pub fn move_to(&mut self, place: Option<DVec2>) -> Result<()> {
        let Some(place) = place.filter(|_| self.field.is_instance_valid()) else {
            self.stroke.lift();
            return Ok(());
        };
        self.stroke.move_to(place)?;
        self.stroke.show(self.field.bind_mut().grass()?)
    }

    /// Gives the field and its text before the stroke, unless it has changed nothing.
    pub fn end(mut self) -> Result<Option<(Gd<SwardField>, String)>> {
        if !self.field.is_instance_valid() {
            return Ok(None);
        }
        let mut bound = self.field.bind_mut();
        bound.set_painting(false);
        let living = bound.living()?;
        let outcome = living.project.finish_stroke(&mut living.grass, self.stroke)?;
        drop(bound);
        match outcome {
            StrokeOutcome::Nothing => tell("That stroke changed nothing."),
            StrokeOutcome::PaintOnly => {
                tell("That stroke changed the paint, but no plant. A shape, a region or a rule may keep them off.")
            }
            _ => {}
        }
        Ok((outcome != StrokeOutcome::Nothing).then_some((self.field, self.text_before)))
    }
}

fn tell(message: &str) {
    if let Some(mut toaster) = EditorInterface::singleton().get_editor_toaster() {
        toaster.push_toast(message);
    }
}

/// Gives the text before the change.
pub fn change_layers(field: &mut Gd<SwardField>, change: Change) -> Result<String> {
    let mut field = field.bind_mut();
    field.follow_text(true);
    let chosen = field.chosen();
    let living = field.living()?;
    living.project.require_shown()?;
    let (before, world) = (living.project.text().into(), living.grass.world());
    living.project.edit("the layers", |document| match change {
        Change::AddLayer(preset) => {
            _ = document.add_layer(world, preset.name(), Value::table([("preset", Value::Text(preset.name().into()))]))
        }
        Change::RemoveLayer => document.remove_layer(world, chosen.layer),
        Change::AddSpecies => document.add_species(world, chosen.layer),
        Change::RemoveSpecies => document.remove_species(world, chosen.layer, chosen.species),
    });
    Ok(before)
}
