//! Script files.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::table::{Document, Table};
use super::{load_mesh, paths};
use crate::base::{Check, Error, Result, require};
use crate::field::Color;
use crate::grass::{Action, Interactor, InteractorShape, Script};
use crate::source::Outline;
use crate::state::{Brush, Effect, Weather};

/// The metres a second of a walk that has no duration.
const WALKING_SPEED: f64 = 1.5;
/// The degrees that a crescent brush covers.
const SWING: f64 = 160.0;

#[derive(Clone, Copy)]
enum Deed {
    Apply(Effect),
    Ignite,
    Walk,
    Weather,
}

/// Reads a script: a TOML list of `[[event]]`s.
pub fn load_script(path: impl AsRef<Path>) -> Result<Script> {
    let path = path.as_ref();
    let bytes = paths::read_from_disk(path).map_err(|error| paths::unreadable(path, &error))?;
    let mut script = Script::default();
    Document::new(&bytes, path)?.read(|table| {
        table.refuse("layer", "this is a world file, where a script was expected; give the script after it")?;
        table.tables("event", |_, event| {
            let time = event.get("time")?.unwrap_or(0.0);
            script.push(time, read_action(event, path)?)
        })
    })?;
    Ok(script)
}

fn read_shape(name: &str, file: &Path) -> Result<InteractorShape> {
    Ok(match name.trim().to_lowercase().as_str() {
        "sphere" => InteractorShape::Sphere,
        "funnel" => InteractorShape::Funnel,
        "dash" => InteractorShape::Dash,
        "crescent" => InteractorShape::Crescent,
        mesh if mesh.contains('.') => InteractorShape::Mesh(Arc::new(load_mesh(paths::beside(file, name))?)),
        _ => {
            return Err(Error::invalid(
                "",
                format!("\"{name}\" is no shape; use funnel, dash, crescent, sphere or a mesh file"),
            ));
        }
    })
}

fn read_action(event: &mut Table<'_>, file: &Path) -> Result<Action> {
    let paint = Effect::Paint(event.get("color")?.unwrap_or(Color::hex(0xaa0000)));
    let effects = [
        ("cut", Effect::Cut),
        ("wet", Effect::Wet),
        ("snow", Effect::Snow),
        ("paint", paint),
        ("trample", Effect::Trample),
    ];
    let others = [("ignite", Deed::Ignite), ("walk", Deed::Walk), ("weather", Deed::Weather)];
    let deed =
        event.choice("do", &[&effects.map(|(name, effect)| (name, Deed::Apply(effect)))[..], &others].concat())?;
    let (at, to, radius) =
        (event.get::<DVec2>("at")?.unwrap_or_default(), event.get::<DVec2>("to")?, event.get::<f64>("radius")?);
    let (amount, rate, duration) =
        (event.get("amount")?.unwrap_or(1.0), event.get("rate")?.unwrap_or(1.0), event.get("duration")?);
    let (y, jitter, rotation) =
        (event.get("y")?.unwrap_or(0.0), event.get("jitter")?.unwrap_or(0.0), event.get::<f64>("rotation")?);
    let weather = Weather::new(event.get("rain")?.unwrap_or(0.0), event.get("snow")?.unwrap_or(0.0));
    let shape = event.get::<String>("shape")?;
    event.refuse_unknown()?;
    let deed = deed.ok_or_else(|| Error::invalid("", "the event does nothing; add do = \"cut\", or another action"))?;
    let shape = shape.map(|name| read_shape(&name, file)).transpose().map_err(|error| error.under("shape"))?;
    let is_mesh = matches!(shape, Some(InteractorShape::Mesh(_)));
    let radius = radius.unwrap_or(if is_mesh {
        1.0
    } else if matches!(deed, Deed::Walk) {
        0.6
    } else {
        3.0
    });
    radius.within("radius", 0.0..=100_000.0)?;
    let end = to.unwrap_or(at);
    let yaw = rotation.unwrap_or(libm::atan2(end.x - at.x, end.y - at.y).to_degrees());
    yaw.within(if rotation.is_some() { "rotation" } else { "to" }, -1e6..=1e6)?;

    Ok(match deed {
        Deed::Weather => {
            event.refuse("amount", "weather has none; give rain and snow")?;
            Action::weather(weather)
        }
        Deed::Ignite => {
            require(to.is_none(), "to", || "a fire starts at one place; light one for each".into())?;
            Action::ignite(at, radius as f32, rate)
        }
        Deed::Walk => {
            let still =
                Interactor::new(shape.unwrap_or(InteractorShape::Funnel), DVec3::new(at.x, y, at.y), radius as f32);
            Action::walk(
                Interactor { yaw: yaw as f32, jitter, weight: amount, ..still },
                end,
                duration.unwrap_or(at.distance(end) / WALKING_SPEED),
            )
        }
        Deed::Apply(effect) => {
            let brush = match shape {
                Some(InteractorShape::Mesh(mesh)) => Brush::outline(Outline::new(&mesh.placed(
                    DVec3::new(at.x, 0.0, at.y),
                    yaw,
                    DVec3::splat(radius),
                )?)),
                Some(InteractorShape::Crescent) => Brush::arc(at, radius, libm::sincos(yaw.to_radians()), SWING),
                _ => Brush::stroke(at, end, radius),
            };
            Action::apply(brush, effect, amount)
        }
    })
}
