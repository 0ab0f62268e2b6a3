//! The node `SwardField`.

mod farming;
mod gameplay;
mod individuals;
pub mod keys;
pub mod living;
mod own_ground;
mod presence;
mod settings;
pub mod shelf;
mod sight;

use std::sync::Arc;
use std::time::{Duration, Instant};

use godot::classes::notify::Node3DNotification;
use godot::classes::{Engine, RenderingServer, ShaderInclude, ShaderMaterial};
use godot::prelude::*;
use godot::register::info::PropertyInfo;
use rustc_hash::FxHashMap;
use sward::Fate;
use sward::state::Event;

pub use self::gameplay::Deed;
use self::individuals::Nearby;
use self::living::Living;
use self::presence::{Presence, Wishes};
use self::settings::Editing;
pub use self::settings::{EDITED_LAYER, EDITED_SPECIES};
use crate::convert;
use crate::draw::Style;
use crate::scene::Scenery;

/// A field of grass that reaches the horizon, sways in the wind, and can be cut, wetted and burnt.
///
/// Pick a [member preset] or a [member world] file. The grass then grows on each [SwardGround] of the scene, keeps off each
/// [SwardBlocker], and bends around each [SwardBender]. All positions are global, and the node's own transform has no effect.
///
/// The world's keys follow its own properties in the inspector. [SwardWorld] lists them.
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct SwardField {
    /// What grows while there is no [member world] file. Choosing one replaces the [member world_text].
    #[var(set = set_preset)]
    #[export]
    #[init(val = "meadow".into())]
    preset: GString,
    /// A world file, or a ZIP of one, as Sward's own editor and other engines open it. Changes to its keys and its paint are
    /// saved there with the scene.
    #[var(set = set_world)]
    #[export(file = "*.toml,*.zip")]
    world: GString,
    /// The world as TOML. With no [member world] file, it is stored in the scene once it differs from the preset's.
    #[var(get = get_world_text, set = set_world_text)]
    #[export(multiline)]
    world_text: GString,

    /// The render layers that it is on.
    #[export_group(name = "Drawing")]
    #[export(flags_3d_render)]
    #[init(val = 1)]
    layers: u32,
    /// Multiplies the distances to which plants keep their detail. Give about 0.5 on a handheld, and 2 on a large GPU.
    #[export(range = (0.1, 4.0, or_greater))]
    #[init(val = 1.0)]
    detail: f32,
    /// The share of plants that is drawn. The rest widen to match, and nothing regrows.
    #[export(range = (0.01, 1.0))]
    #[init(val = 1.0)]
    density_scale: f32,
    /// How far from a camera small plants cast shadows. With 0, no plant does.
    #[export(range = (0.0, 50.0, or_greater, suffix = "m"))]
    #[init(val = 12.0)]
    shadow_distance: f32,
    /// How far from a camera the ground takes on the look of the grass, if its shader includes the far field.
    #[export(range = (0.0, 4000.0, suffix = "m"))]
    #[init(val = 1000.0)]
    far_field_distance: f32,
    /// Whether it draws the world's own terrain while the scene has no [SwardGround].
    #[export]
    #[init(val = true)]
    draw_ground: bool,
    /// More materials to give the far field to. Those of each [SwardGround] get it by themselves.
    #[export]
    ground_materials: Array<Option<Gd<ShaderMaterial>>>,
    /// Your own shader code for the plants. It may define `vec3 custom_vertex(vec3 position)`, which returns an offset, and
    /// `void custom_surface(inout SwardMaterial material, vec3 position)`, and `light()`.
    #[export]
    custom_shader: Option<Gd<ShaderInclude>>,
    /// The values of that code's uniforms, by their names.
    #[export]
    custom_parameters: VarDictionary,

    /// Individual plants within this distance of a player, or else of a camera, emit [signal individual_entered] and get their
    /// colliders. With 0, none does.
    #[export_group(name = "Individuals")]
    #[export(range = (0.0, 200.0, or_greater, suffix = "m"))]
    #[init(val = 40.0)]
    individual_range: f64,
    /// With any of these physics layers set, each of those plants that has a trunk, and each stone, gets a [StaticBody3D]. Its
    /// metadata `sward_id` is the plant's id.
    #[export(flags_3d_physics)]
    collision_layer: u32,

    nearby: Nearby,
    living: Option<Living>,
    /// Why there is no world, once it has been tried.
    refusal: Option<String>,
    scenery: Scenery,
    presence: Option<Presence>,
    editing: Editing,
    /// The edited text of each preset that has been left, so that going back to it loses nothing.
    left_texts: FxHashMap<GString, GString>,
    /// How many worlds the editor had saved when it last looked at its files.
    seen_saves: Option<u64>,
    style: Arc<Style>,
    /// The seconds that have passed and are not simulated yet.
    unspent: Option<f64>,
    events: Vec<Event>,
    /// A replica's predictions that are not sent yet.
    deeds: Vec<Deed>,
    was_ready: bool,
    frame_time: Duration,
    base: Base<Node3D>,
}

/// The server's signal after which no camera moves any more.
const BEFORE_DRAWING: &str = "frame_pre_draw";

#[godot_api]
impl INode3D for SwardField {
    fn on_notification(&mut self, what: Node3DNotification) {
        let mut server = RenderingServer::singleton();
        match what {
            Node3DNotification::ENTER_TREE => {
                self.presence = Some(Presence::new(self.base().get_tree()));
                server.connect(BEFORE_DRAWING, &self.base().callable("_draw_frame"));
                self.base_mut().set_process_internal(true);
                self.seen_saves = None;
            }
            Node3DNotification::EXIT_TREE => {
                server.disconnect(BEFORE_DRAWING, &self.base().callable("_draw_frame"));
                self.presence = None;
            }
            // A script that extends the node has `_process` to itself.
            Node3DNotification::INTERNAL_PROCESS => self.pass_time(),
            Node3DNotification::EDITOR_PRE_SAVE if !self.world.is_empty() => _ = self.save_world(),
            Node3DNotification::APPLICATION_FOCUS_IN => self.seen_saves = None,
            Node3DNotification::PREDELETE => self.close(),
            _ => {}
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.get_warnings()
    }

    fn on_get_property_list(&mut self) -> Vec<PropertyInfo> {
        self.key_properties()
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        self.adjust_property(property);
    }

    fn on_get(&self, property: StringName) -> Option<Variant> {
        self.read_property(&property.to_string())
    }

    fn on_set(&mut self, property: StringName, value: Variant) -> bool {
        self.write_property(&property.to_string(), &value)
    }

    fn on_property_get_revert(&self, property: StringName) -> Option<Variant> {
        self.editing.first_value(&property.to_string())
    }
}

#[godot_api]
impl SwardField {
    /// An individual is whole.
    #[constant]
    const FATE_STANDING: i64 = Fate::Standing as i64;
    /// A stump is left of a living mesh, and nothing of any other plant.
    #[constant]
    const FATE_FELLED: i64 = Fate::Felled as i64;
    /// Nothing is left of it. One that a script added is forgotten, and its id with it.
    #[constant]
    const FATE_PICKED: i64 = Fate::Picked as i64;
    /// It is not drawn and has no collider, since the game has put a node of its own there.
    #[constant]
    const FATE_HIDDEN: i64 = Fate::Hidden as i64;

    /// An individual has come within [member individual_range]. [method get_individuals] says what the dictionary holds.
    #[signal]
    fn individual_entered(plant: VarDictionary);

    /// One within that range has another fate.
    #[signal]
    fn individual_changed(plant: VarDictionary);

    /// One is out of that range, or is no more.
    #[signal]
    fn individual_left(plant: VarDictionary);

    /// Grass was cut. There is at most one for each square metre, for sounds and particles.
    #[signal]
    fn grass_cut(position: Vector3);

    /// It comes with each [signal grass_cut], and names the species that lost the most there.
    #[signal]
    fn species_cut(position: Vector3, layer: GString, species: GString);

    /// Grass caught fire. There is at most one for each square metre.
    #[signal]
    fn grass_ignited(position: Vector3);

    /// [method is_ready] has become true.
    #[signal]
    fn grown();

    /// Whether the world has loaded, and all that the cameras see has grown.
    #[func]
    fn is_ready(&self) -> bool {
        let is_grown = |living: &Living| living.grass.stats().pending == 0 && living.project.require_shown().is_ok();
        self.living.as_ref().is_some_and(is_grown)
            && !self.scenery.is_loading()
            && self.presence.as_ref().is_some_and(Presence::is_settled)
    }

    /// Blocks until all that the cameras see has grown. Call it behind a loading screen, or after a teleport.
    #[func]
    fn grow_now(&mut self) {
        self.run_frame(true);
    }

    /// What is wrong with its world, each with the key that it is about. The editor shows these on the node.
    #[func]
    fn get_warnings(&self) -> PackedStringArray {
        let project = self.living.as_ref().map(|living| &living.project);
        let error = self.refusal.clone().or_else(|| Some(project?.error()?.to_string()));
        let warnings = project.into_iter().flat_map(|project| project.warnings()).map(ToString::to_string);
        let failure = self.presence.as_ref().and_then(|presence| presence.stage.as_ref()?.failure()).map(str::to_owned);
        error.into_iter().chain(failure).chain(warnings).map(|text| GString::from(&text)).collect()
    }

    /// The last frame's counters: `resident_blades`, `listed_blades`, `memory_bytes`, `pending_chunks`, `spawned_chunks`, and
    /// `frame_usec`, which is what the field took of the main thread.
    #[func]
    fn get_stats(&self) -> VarDictionary {
        let stats = self.living.as_ref().map(|living| *living.grass.stats()).unwrap_or_default();
        vdict! {
            "resident_blades" => stats.resident_blades as i64,
            "listed_blades" => stats.listed_blades as i64,
            "memory_bytes" => stats.memory_bytes as i64,
            "pending_chunks" => stats.pending as i64,
            "spawned_chunks" => stats.spawned as i64,
            "frame_usec" => self.frame_time.as_micros() as i64,
        }
    }

    #[func]
    fn _draw_frame(&mut self) {
        self.run_frame(false);
    }

    #[func]
    fn set_preset(&mut self, preset: GString) {
        self.choose_preset(preset);
    }

    #[func]
    fn set_world(&mut self, world: GString) {
        self.choose_world(world);
    }

    #[func]
    fn get_world_text(&self) -> GString {
        self.living.as_ref().map_or_else(|| self.world_text.clone(), |living| living.project.text().into())
    }

    #[func]
    fn set_world_text(&mut self, text: GString) {
        self.choose_text(text);
    }
}

impl SwardField {
    fn pass_time(&mut self) {
        // Nothing is drawn on a server, or while the window is minimised.
        if self.unspent.is_some() {
            self.run_frame(false);
        }
        self.unspent = Some(self.base().get_process_delta_time());
        for event in std::mem::take(&mut self.events) {
            let (signal, position) = match event {
                Event::Cut { position, .. } => ("grass_cut", position),
                Event::Burn { position, .. } => ("grass_ignited", position),
                _ => continue,
            };
            self.base_mut().emit_signal(signal, vslice![convert::vector(position)]);
            if let (Event::Cut { layer, species, .. }, Ok(grass)) = (event, self.grass()) {
                let [layer, species] = grass.world().names_of(layer, species).map(GString::from);
                self.base_mut().emit_signal("species_cut", vslice![convert::vector(position), layer, species]);
            }
        }
        if !Engine::singleton().is_editor_hint() {
            self.follow_individuals();
        }
        let is_ready = self.is_ready();
        if !std::mem::replace(&mut self.was_ready, is_ready) && is_ready {
            self.base_mut().emit_signal("grown", &[]);
        }
    }

    fn run_frame(&mut self, waits: bool) {
        let began = Instant::now();
        if Engine::singleton().is_editor_hint() && self.seen_saves.replace(shelf::saves()) != self.seen_saves {
            self.follow_disk();
        }
        self.follow_text(waits);
        self.follow_style();
        let field = self.base().clone();
        let (Some(living), Some(presence)) = (&mut self.living, &mut self.presence) else { return };
        convert::logged(living.grass.set_density_scale(self.density_scale.clamp(0.01, 1.0)));
        let wishes = Wishes {
            field,
            dt: self.unspent.take().unwrap_or(0.0),
            style: &self.style,
            shadow_distance: self.shadow_distance,
            far_field: self.far_field_distance,
            draw_ground: self.draw_ground,
            ground_materials: &self.ground_materials,
            waits,
        };
        presence.run_frame(living, &mut self.scenery, wishes);
        self.events.extend(living.grass.events());
        self.frame_time = began.elapsed();
    }
}
