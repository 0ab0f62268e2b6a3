//! Script files: timed events that cut, paint, burn and walk through the grass.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::document::Document;
use super::mesh::load_mesh;
use super::paths;
use super::table::{self, Table};
use crate::base::{Check, Error, Result, require};
use crate::field::{Color, Interactor, InteractorShape};
use crate::grass::{Action, Script};
use crate::source::Outline;
use crate::state::{Brush, Effect, Weather};

/// The metres a second of a walk that has no duration.
const WALKING_SPEED: f64 = 1.5;
/// The degrees that a crescent brush covers.
const CRESCENT_ARC: f64 = 160.0;
/// The sRGB colour of paint that names none.
const DEFAULT_PAINT: u32 = 0xaa0000;
/// A mesh's radius is its scale.
const DEFAULT_MESH_RADIUS: f64 = 1.0;
const DEFAULT_WALKER_RADIUS: f64 = 0.6;
const DEFAULT_BRUSH_RADIUS: f64 = 3.0;
const MAX_RADIUS: f64 = 100_000.0;
const MAX_DEGREES: f64 = 1e6;

/// What an event's `do` key names.
#[derive(Clone, Copy)]
enum Verb {
    Apply(Effect),
    Ignite,
    Walk,
    Weather,
}

/// Reads a script: a TOML list of `[[event]]`s.
pub fn load_script(path: impl AsRef<Path>) -> Result<Script> {
    let path = path.as_ref();
    let document = Document::new(&paths::read_file(path)?, path)?;
    let mut script = Script::default();
    table::read_document(&document, |table| {
        table.refuse("layer", "this is a world file, where a script was expected; give the script after it")?;
        table.tables("event", |_, event| {
            let time = event.get("time")?.unwrap_or(0.0);
            script.push(time, read_action(event, path)?)
        })
    })?;
    Ok(script)
}

fn read_action(event: &mut Table<'_>, file: &Path) -> Result<Action> {
    // Read every key, whatever the event does.
    let verb = read_verb(event)?;
    let at: DVec2 = event.get("at")?.unwrap_or_default();
    let to: Option<DVec2> = event.get("to")?;
    let radius: Option<f64> = event.get("radius")?;
    let amount = event.get("amount")?.unwrap_or(1.0);
    let rate = event.get("rate")?.unwrap_or(1.0);
    let duration = event.get("duration")?;
    let y = event.get("y")?.unwrap_or(0.0);
    let jitter = event.get("jitter")?.unwrap_or(0.0);
    let rotation: Option<f64> = event.get("rotation")?;
    let rain = event.get("rain")?.unwrap_or(0.0);
    let snow = event.get("snow")?.unwrap_or(0.0);
    let shape: Option<String> = event.get("shape")?;
    event.refuse_unknown()?;

    // Fill in the defaults that depend on other keys. Without a rotation, it faces the way that it goes.
    let verb = verb.ok_or_else(|| Error::invalid("", "the event does nothing; add do = \"cut\", or another action"))?;
    let shape = shape.map(|name| shape_named(&name, file)).transpose().map_err(|error| error.under("shape"))?;
    let radius = radius.unwrap_or(match (&shape, verb) {
        (Some(InteractorShape::Mesh(_)), _) => DEFAULT_MESH_RADIUS,
        (_, Verb::Walk) => DEFAULT_WALKER_RADIUS,
        _ => DEFAULT_BRUSH_RADIUS,
    });
    radius.within("radius", 0.0..=MAX_RADIUS)?;
    let end = to.unwrap_or(at);
    let yaw = rotation.unwrap_or(libm::atan2(end.x - at.x, end.y - at.y).to_degrees());
    let yaw_key = if rotation.is_some() { "rotation" } else { "to" };
    yaw.within(yaw_key, -MAX_DEGREES..=MAX_DEGREES)?;

    Ok(match verb {
        Verb::Weather => {
            event.refuse("amount", "weather has none; give rain and snow")?;
            Action::weather(Weather::new(rain, snow))
        }
        Verb::Ignite => {
            require(to.is_none(), "to", || "a fire starts at one place; light one for each".into())?;
            Action::ignite(at, radius as f32, rate)
        }
        Verb::Walk => {
            let shape = shape.unwrap_or(InteractorShape::Funnel);
            let plain = Interactor::new(shape, DVec3::new(at.x, y, at.y), radius as f32);
            let walker = Interactor { yaw: yaw as f32, jitter, weight: amount, ..plain };
            Action::walk(walker, end, duration.unwrap_or(at.distance(end) / WALKING_SPEED))
        }
        Verb::Apply(effect) => {
            let brush = match shape {
                Some(InteractorShape::Mesh(mesh)) => {
                    let placed = mesh.placed(DVec3::new(at.x, 0.0, at.y), yaw, DVec3::splat(radius))?;
                    Brush::outline(Outline::new(&placed))
                }
                Some(InteractorShape::Crescent) => Brush::arc(at, radius, libm::sincos(yaw.to_radians()), CRESCENT_ARC),
                _ => Brush::stroke(at, end, radius),
            };
            Action::apply(brush, effect, amount)
        }
    })
}

fn read_verb(event: &mut Table<'_>) -> Result<Option<Verb>> {
    let color = event.get("color")?.unwrap_or(Color::hex(DEFAULT_PAINT));
    let verbs = [
        ("cut", Verb::Apply(Effect::Cut)),
        ("wet", Verb::Apply(Effect::Wet)),
        ("snow", Verb::Apply(Effect::Snow)),
        ("paint", Verb::Apply(Effect::Paint(color))),
        ("trample", Verb::Apply(Effect::Trample)),
        ("ignite", Verb::Ignite),
        ("walk", Verb::Walk),
        ("weather", Verb::Weather),
    ];
    event.choice("do", &verbs)
}

/// A built-in shape, or a mesh file beside the script.
fn shape_named(name: &str, file: &Path) -> Result<InteractorShape> {
    match name.trim().to_lowercase().as_str() {
        "sphere" => Ok(InteractorShape::Sphere),
        "funnel" => Ok(InteractorShape::Funnel),
        "dash" => Ok(InteractorShape::Dash),
        "crescent" => Ok(InteractorShape::Crescent),
        _ if name.contains('.') => Ok(InteractorShape::Mesh(Arc::new(load_mesh(paths::beside(file, name))?))),
        _ => Err(Error::invalid(
            "",
            format!("\"{name}\" is no shape; use funnel, dash, crescent, sphere or a mesh file"),
        )),
    }
}
