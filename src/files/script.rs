//! Script files: timed events that sow, cut, paint, burn and walk through the grass.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::document::Document;
use super::mesh::load_mesh;
use super::paths;
use super::remark::Remark;
use super::table::{self, Table};
use crate::base::page::TEXEL;
use crate::base::{Area, Check, Error, ErrorKind, Result, require};
use crate::field::{Color, Interactor, InteractorShape, Layer, World};
use crate::grass::{Action, Grass, Options, Script};
use crate::settings::settings;
use crate::source::{Mesh, Outline};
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
    Fell,
    Ignite,
    Walk,
    Weather,
    Season,
}

settings! {
    /// The key that takes one name or a list.
    struct Layers {
        /// The event acts on the layers of these names.
        layers: Vec<String> = Vec::new() => key(Nothing).or_one();
    }
    impl Default;
}

/// The keys of an event, beside `do` and `time`.
const KEYS: [&str; 17] = [
    "at", "to", "radius", "amount", "rate", "duration", "y", "jitter", "rotation", "rain", "snow", "shape", "color",
    "layers", "lay", "season", "until",
];

/// A script as it was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScriptFile {
    /// The script.
    pub script: Script,
    /// What is probably a mistake in any world, each with its cure.
    pub warnings: Vec<Remark>,
    /// The meshes that it names.
    pub sources: Vec<PathBuf>,
    /// Those meshes, in the same order.
    meshes: Vec<Arc<Mesh>>,
    /// Where each fire is lit, with the warning for one that finds nothing to burn.
    fires: Vec<(DVec2, Remark)>,
    /// The same for each felling, with its layers.
    fellings: Vec<(Brush, Vec<String>, Remark)>,
    /// Each brush that needs some layers, with the key to blame if a world lacks them.
    choices: Vec<(Brush, Effect, Remark)>,
}

impl ScriptFile {
    /// Reads a TOML list of `[[event]]`s.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let document = Document::read(path, &paths::read_from_disk)?;
        let mut file = Self {
            script: Script::default(),
            warnings: Vec::new(),
            sources: Vec::new(),
            meshes: Vec::new(),
            fires: Vec::new(),
            fellings: Vec::new(),
            choices: Vec::new(),
        };
        table::read_document(&document, None, |table| {
            table.refuse("layer", "this is a world file, where a script was expected; give the script after it")?;
            table.tables("event", |_, event| {
                let time = event.get("time")?.unwrap_or(0.0);
                let actions = file.read_actions(event, path)?;
                actions.into_iter().try_for_each(|action| file.script.push(time, action))
            })
        })?;
        let of_fires = file.fires.iter_mut().map(|(_, remark)| remark);
        let of_fellings = file.fellings.iter_mut().map(|(.., remark)| remark);
        let of_choices = file.choices.iter_mut().map(|(.., remark)| remark);
        for remark in file.warnings.iter_mut().chain(of_fires).chain(of_fellings).chain(of_choices) {
            remark.line = document.line_of(&remark.key);
        }
        Ok(file)
    }

    /// What is probably a mistake in this world: a fire that is lit where nothing grows, a felling of nothing, or an
    /// event for layers that are not there.
    pub fn warnings_in(&self, world: &World) -> Result<Vec<Remark>> {
        if self.fires.is_empty() && self.fellings.is_empty() && self.choices.is_empty() {
            return Ok(Vec::new());
        }
        let mut grass = Grass::with_options(world.clone(), Options::with_workers(0))?;
        let mut remarks = Vec::new();
        for (brush, layers, remark) in &self.fellings {
            match grass.individuals_under(brush, layers) {
                Ok(plants) if plants.is_empty() => remarks.push(remark.clone()),
                Err(error) if error.kind() == ErrorKind::Invalid => {
                    remarks.push(Remark { message: error.message().into(), ..remark.clone() });
                }
                _ => {}
            }
        }
        for (brush, effect, remark) in &self.choices {
            let error = grass.state().require_layers(brush, *effect).err();
            remarks.extend(error.map(|error| Remark { message: error.message().into(), ..remark.clone() }));
        }
        // What a script sows can burn too.
        let has_crops = world.layers.iter().any(Layer::is_sown);
        // A fire also lights the texels around its own. Ground that fails is reported when it is played.
        let mut is_bare = |at: DVec2| {
            let mut around = Area::around(at, TEXEL).squares(TEXEL).map(|texel| Area::square(texel, TEXEL).centre());
            around.all(|place| grass.standing_height(place).is_ok_and(|height| height == 0.0))
        };
        remarks
            .extend(self.fires.iter().filter(|(at, _)| !has_crops && is_bare(*at)).map(|(_, remark)| remark.clone()));
        Ok(remarks)
    }

    fn warn_of_unused_keys(&mut self, event: &Table<'_>, verb: Verb, shape: Option<&InteractorShape>) {
        let has_facing = matches!(shape, Some(InteractorShape::Mesh(_) | InteractorShape::Crescent));
        let is_used = |key: &str| match verb {
            Verb::Weather => ["rain", "snow"].contains(&key),
            Verb::Ignite => ["at", "radius", "rate"].contains(&key),
            Verb::Fell => ["at", "to", "radius", "layers"].contains(&key),
            Verb::Season => ["season", "until", "duration"].contains(&key) || (key == "amount" && !event.has("season")),
            Verb::Walk => !["rate", "rain", "snow", "color", "season", "until"].contains(&key),
            Verb::Apply(effect) => match key {
                "at" | "radius" | "layers" => true,
                "amount" => !matches!(effect, Effect::Sow | Effect::Harvest),
                "lay" => effect != Effect::Lay,
                "color" => matches!(effect, Effect::Paint(_)),
                "rotation" => has_facing || effect == Effect::Lay || event.has("lay"),
                "to" => !(has_facing && event.has("rotation")),
                "shape" => has_facing || matches!(shape, Some(InteractorShape::Sphere)),
                _ => false,
            },
        };
        let used: Vec<_> = KEYS.into_iter().filter(|key| is_used(key)).collect();
        for key in KEYS.into_iter().filter(|key| event.has(key) && !is_used(key)) {
            let message = format!("this event has no use for {key}, only for {}; remove it", used.join(", "));
            self.warnings.push(Remark::new(&event.path_of(key), message));
        }
    }

    /// A built-in shape, or a mesh file beside the script.
    fn shape_named(&mut self, name: &str, file: &Path) -> Result<InteractorShape> {
        match name.trim().to_lowercase().as_str() {
            "sphere" => Ok(InteractorShape::Sphere),
            "funnel" => Ok(InteractorShape::Funnel),
            "dash" => Ok(InteractorShape::Dash),
            "crescent" => Ok(InteractorShape::Crescent),
            _ if name.contains('.') => {
                self.mesh_at(paths::on_disk(&paths::beside(file, name))).map(InteractorShape::Mesh)
            }
            _ => Err(Error::invalid(
                "",
                format!("\"{name}\" is no shape; use funnel, dash, crescent, sphere or a mesh file"),
            )),
        }
    }

    /// Each is read once, however many events name it.
    fn mesh_at(&mut self, path: PathBuf) -> Result<Arc<Mesh>> {
        if let Some(index) = self.sources.iter().position(|known| *known == path) {
            return Ok(self.meshes[index].clone());
        }
        let mesh = Arc::new(load_mesh(&path)?);
        self.sources.push(path);
        Ok(self.meshes.push_mut(mesh).clone())
    }

    /// A brush that also lays plants down is two actions.
    fn read_actions(&mut self, event: &mut Table<'_>, file: &Path) -> Result<Vec<Action>> {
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
        let lay = event.get("lay")?.unwrap_or(0.0);
        let season: Option<f32> = event.get("season")?.or(event.has("amount").then_some(amount));
        let until: Option<f32> = event.get("until")?;
        let shape: Option<String> = event.get("shape")?;
        let Layers { layers } = event.read()?;
        event.refuse_unknown()?;

        // Fill in the defaults that depend on other keys. Without a rotation, it faces the way that it goes.
        let verb =
            verb.ok_or_else(|| Error::invalid("", "the event does nothing; add do = \"cut\", or another action"))?;
        let shape =
            shape.map(|name| self.shape_named(&name, file)).transpose().map_err(|error| error.under("shape"))?;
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

        self.warn_of_unused_keys(event, verb, shape.as_ref());

        let mut actions = Vec::new();
        let action = match verb {
            Verb::Season => {
                let from = season.ok_or_else(|| Error::invalid("", "this needs the time of year; add season = 0.6"))?;
                require(until.is_some() == duration.is_some(), "", || {
                    "a season that moves needs both until and duration; add the other".into()
                })?;
                Action::season(from, until.unwrap_or(from), duration.unwrap_or(0.0))
            }
            Verb::Weather => {
                event.refuse("amount", "weather has none; give rain and snow")?;
                Action::weather(Weather::new(rain, snow))
            }
            Verb::Ignite => {
                require(to.is_none(), "to", || "a fire starts at one place; light one for each".into())?;
                let message = format!("this ignites bare ground at {at}, so nothing burns; light it where grass grows");
                self.fires.push((at, Remark::new(&event.path_of("at"), message)));
                Action::ignite(at, radius as f32, rate)
            }
            Verb::Fell => {
                let message =
                    "this finds no individual, so nothing falls; set individual = true in a layer that grows here";
                let brush = Brush::stroke(at, end, radius);
                self.fellings.push((brush.clone(), layers.clone(), Remark::new(&event.path_of("do"), message.into())));
                Action::fell(brush, Vec::new())
            }
            Verb::Walk => {
                let shape = shape.unwrap_or(InteractorShape::Funnel);
                let plain = Interactor::new(shape, DVec3::new(at.x, y, at.y), radius as f32);
                let walker = Interactor { yaw: yaw as f32, jitter, weight: amount, lay, ..plain };
                self.note_choice(event, &layers, Effect::Trample);
                Action::walk(walker, end, duration.unwrap_or(at.distance(end) / WALKING_SPEED))
            }
            Verb::Apply(effect) => {
                let brush = match shape {
                    Some(InteractorShape::Mesh(mesh)) => {
                        let placed = mesh.placed(DVec3::new(at.x, 0.0, at.y), yaw, DVec3::splat(radius))?;
                        Brush::outline(Outline::new(&placed))
                    }
                    Some(InteractorShape::Crescent) => {
                        Brush::arc(at, radius, libm::sincos(yaw.to_radians()), CRESCENT_ARC)
                    }
                    _ => Brush::stroke(at, end, radius),
                };
                let brush = if rotation.is_some() { brush.toward(libm::sincos(yaw.to_radians())) } else { brush };
                self.note_choice(event, &layers, effect);
                if lay != 0.0 && effect != Effect::Lay {
                    actions.push(Action::apply(brush.clone(), Effect::Lay, lay));
                }
                Action::apply(brush, effect, amount)
            }
        };
        actions.insert(0, action);
        Ok(actions.into_iter().map(|action| action.on_layers(layers.clone())).collect())
    }

    fn note_choice(&mut self, event: &Table<'_>, layers: &[String], effect: Effect) {
        if !layers.is_empty() || effect.needs_growth() {
            let key = event.path_of(if layers.is_empty() { "do" } else { "layers" });
            let brush = Brush::circle(DVec2::ZERO, 0.0).on_layers(layers);
            self.choices.push((brush, effect, Remark::new(&key, String::new())));
        }
    }
}

/// Reads a script: a TOML list of `[[event]]`s. [`ScriptFile::load`] gives its warnings too.
pub fn load_script(path: impl AsRef<Path>) -> Result<Script> {
    Ok(ScriptFile::load(path)?.script)
}

fn read_verb(event: &mut Table<'_>) -> Result<Option<Verb>> {
    let color = event.get("color")?.unwrap_or(Color::hex(DEFAULT_PAINT));
    let verbs = [
        ("cut", Verb::Apply(Effect::Cut)),
        ("wet", Verb::Apply(Effect::Wet)),
        ("snow", Verb::Apply(Effect::Snow)),
        ("paint", Verb::Apply(Effect::Paint(color))),
        ("trample", Verb::Apply(Effect::Trample)),
        ("lay", Verb::Apply(Effect::Lay)),
        ("sow", Verb::Apply(Effect::Sow)),
        ("age", Verb::Apply(Effect::Age)),
        ("hasten", Verb::Apply(Effect::Hasten)),
        ("harvest", Verb::Apply(Effect::Harvest)),
        ("fell", Verb::Fell),
        ("ignite", Verb::Ignite),
        ("walk", Verb::Walk),
        ("weather", Verb::Weather),
        ("season", Verb::Season),
    ];
    event.choice("do", &verbs)
}
