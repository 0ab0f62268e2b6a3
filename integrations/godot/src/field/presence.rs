//! All that a field has only while it is in the tree, and its frame.

use std::sync::Arc;

use godot::classes::{DisplayServer, RenderingServer, ShaderMaterial, World3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::Frame;
use sward::glam::Vec3Swizzles;

use super::living::Living;
use super::own_ground::OwnGround;
use crate::convert;
use crate::draw::{Request, StageLink, Style};
use crate::scene::{Bending, Scenery, Sight, SwardOnlookers};

/// A shader that includes the far field has this uniform.
const FAR_FIELD_UNIFORM: &str = "sward_scene";
/// Whether a material includes it is looked at again after so many frames.
const RECHECK_FRAMES: u64 = 120;

/// What the node says of one frame.
pub struct Wishes<'a> {
    pub field: Gd<Node3D>,
    pub dt: f64,
    pub style: &'a Arc<Style>,
    pub shadow_distance: f32,
    pub far_field: f32,
    pub draw_ground: bool,
    pub ground_materials: &'a Array<Option<Gd<ShaderMaterial>>>,
    /// Whether to block until all is grown.
    pub waits: bool,
}

pub struct Presence {
    tree: Gd<SceneTree>,
    onlookers: Gd<SwardOnlookers>,
    bending: Bending,
    /// There is none on a server.
    pub stage: Option<StageLink>,
    own_ground: Option<OwnGround>,
    /// Each material's RID, if it includes the far field.
    far_fields: FxHashMap<InstanceId, Option<Rid>>,
    /// Those that were last given it.
    given: Vec<Gd<Object>>,
    frame: u64,
    /// Whether the last frame had a camera, or can have none.
    has_looked: bool,
}

/// Terrain3D's material is no `Material`.
fn far_field_of(mut material: Gd<Object>) -> Option<Rid> {
    let (rid, shader) = match material.clone().try_cast::<ShaderMaterial>() {
        Ok(material) => (material.get_rid(), material.get_shader()?.get_rid()),
        Err(_) => {
            let mut rid =
                |method| material.has_method(method).then(|| material.call(method, &[]).try_to::<Rid>().ok())?;
            (rid("get_material_rid")?, rid("get_shader_rid").filter(Rid::is_valid)?)
        }
    };
    let uniforms = RenderingServer::singleton().get_shader_parameter_list(shader);
    uniforms.iter_shared().any(|uniform| uniform.get_or_nil("name").to_string() == FAR_FIELD_UNIFORM).then_some(rid)
}

impl Presence {
    pub fn new(tree: Gd<SceneTree>) -> Self {
        let can_draw = DisplayServer::singleton().get_name() != "headless";
        Self {
            onlookers: SwardOnlookers::of(tree.clone()),
            tree,
            bending: Bending::default(),
            stage: can_draw.then(StageLink::new),
            own_ground: None,
            far_fields: FxHashMap::default(),
            given: Vec::new(),
            frame: 0,
            has_looked: false,
        }
    }

    pub fn is_settled(&self) -> bool {
        self.has_looked && !self.own_ground.as_ref().is_some_and(OwnGround::is_busy)
    }

    pub fn all_players(&self) -> &[sward::glam::DVec3] {
        &self.bending.all_players
    }

    pub fn first_player(&self) -> Option<sward::glam::DVec2> {
        self.bending.players.first().map(|player| player.xz())
    }

    /// Brings the scene's grounds and blockers into the world.
    pub fn follow_scene(&self, living: &mut Living, scenery: &mut Scenery, scene: &Gd<World3D>, waits: bool) {
        if let Some((sources, changed)) = scenery.follow(&self.tree, scene, waits) {
            living.set_sources(sources, &changed);
        }
    }

    pub fn run_frame(&mut self, living: &mut Living, scenery: &mut Scenery, wishes: Wishes<'_>) {
        let Some(scene) = wishes.field.get_world_3d() else { return };
        // A new field would sprout in the wrong place first.
        self.follow_scene(living, scenery, &scene, wishes.waits || scenery.is_new());
        self.frame += 1;
        if wishes.waits || self.frame.is_multiple_of(RECHECK_FRAMES) {
            self.far_fields.clear();
        }

        let is_shown = self.stage.is_some() && wishes.field.is_visible_in_tree();
        let look =
            || self.onlookers.bind().sight(&scene, wishes.style.layers, living.grass.world(), wishes.shadow_distance);
        let Sight { views, cameras } = is_shown.then(look).unwrap_or_default();
        self.has_looked = !is_shown || !cameras.is_empty();
        self.bending.gather(&self.tree, &scene, cameras.iter().map(|camera| views[camera.view].focus()));

        if !(wishes.draw_ground && is_shown) || living.has_scenes_ground() {
            self.own_ground = None;
        } else if let Some(view) = views.first() {
            let ground = self.own_ground.get_or_insert_with(OwnGround::new);
            ground.follow(living.grass.world(), view.focus().xz(), (scene.get_scenario(), wishes.style.layers));
        }
        let ground_materials = self.ground_materials(scenery, wishes.ground_materials, !cameras.is_empty());
        let far_field = if ground_materials.is_empty() { 0.0 } else { wishes.far_field };
        if living.grass.options().far_field != far_field {
            convert::logged(living.grass.set_far_field(far_field));
        }

        let (failed, grass) = (living.grass.stats().failed, &mut living.grass);
        let frame = Frame::new(wishes.dt, &views).interactors(&self.bending.interactors).players(&self.bending.players);
        if wishes.waits {
            convert::logged(grass.load(&frame));
        } else {
            grass.update(&frame);
        }
        if let Some(fault) = grass.faults().next().filter(|_| grass.stats().failed > failed) {
            godot_error!("Sward: {fault}");
        }
        if let Some(stage) = &self.stage {
            let (snapshot, scenario, style) = (grass.snapshot(), scene.get_scenario(), wishes.style.clone());
            stage.draw(Request { snapshot, cameras, scenario, style, ground_materials });
        }
    }

    fn ground_materials(
        &mut self,
        scenery: &Scenery,
        listed: &Array<Option<Gd<ShaderMaterial>>>,
        is_seen: bool,
    ) -> Vec<Rid> {
        let own = self.own_ground.as_ref().map(|ground| ground.material.clone());
        let all = listed.iter_shared().flatten().chain(own).map(Gd::upcast).chain(scenery.ground_materials().cloned());
        let (mut given, mut rids) = (Vec::new(), Vec::new());
        for material in all.filter(|_| is_seen) {
            let rid = *self.far_fields.entry(material.instance_id()).or_insert_with(|| far_field_of(material.clone()));
            if let Some(rid) = rid.filter(|rid| !rids.contains(rid)) {
                rids.push(rid);
                given.push(material);
            }
        }
        let last = std::mem::replace(&mut self.given, given);
        last.into_iter().filter(|material| !self.given.contains(material)).for_each(take_far_field_from);
        rids
    }
}

/// With no uniforms, its shader leaves the soil as it is.
fn take_far_field_from(material: Gd<Object>) {
    if let Some(rid) = material.is_instance_valid().then(|| far_field_of(material)).flatten() {
        RenderingServer::singleton().material_set_param(rid, FAR_FIELD_UNIFORM, &Variant::nil());
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        self.given.drain(..).for_each(take_far_field_from);
    }
}
