//! Lays the scene's sources over each field's own world, and keeps them there when that is edited or reloaded.

use std::sync::Arc;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use sward::source::{Ground, TopmostGround};
use sward::{Area, ColorMap, Layer, LayerMask, MeshMask, PathMask};

use super::build::Built;
use super::laid::{Laid, Scoped, Source};
use super::sources::SceneSources;
use crate::Grass;

/// The built sources, in the form that a world takes them.
#[derive(Resource, Default)]
pub(super) struct Joined {
    /// It rises whenever the rest changes.
    revision: u64,
    /// `None` if the scene has no ground for all layers.
    ground: Option<Arc<dyn Ground>>,
    /// Each of these takes the place of a layer's own.
    layer_grounds: Scoped<Arc<dyn Ground>>,
    first_masks: Scoped<LayerMask>,
    color_maps: Scoped<ColorMap>,
    /// And these follow a layer's own.
    more_masks: Scoped<LayerMask>,
    blockers: Scoped<MeshMask>,
    paths: Scoped<PathMask>,
    laid: Laid,
}

impl Joined {
    fn follow(&mut self, scene: &SceneSources) {
        let mut laid = std::mem::take(&mut self.laid);
        laid.forget_dropped();
        *self = Self { revision: self.revision + 1, ..default() };

        let mut grounds = HashMap::<_, Vec<_>>::new();
        let mut more_masks = Vec::new();
        for (layer, built) in scene.built() {
            match built {
                Built::Ground(ground) => grounds.entry(layer).or_default().push(ground.clone()),
                Built::Blocker(blocker) => self.blockers.add(layer, blocker, &mut laid),
                Built::Path(path) => self.paths.add(layer, path, &mut laid),
                Built::Mask { mask, order: None } => self.first_masks.add(layer, mask, &mut laid),
                Built::Mask { mask, order: Some(order) } => more_masks.push((order, layer, mask)),
                Built::ColorMap(map) => self.color_maps.add(layer, map, &mut laid),
            }
        }
        more_masks.sort_by_key(|&(order, ..)| order);
        for (_, layer, mask) in more_masks {
            self.more_masks.add(layer, mask, &mut laid);
        }
        for (layer, parts) in grounds {
            let ground: Arc<dyn Ground> = Arc::new(TopmostGround::new(parts));
            match layer {
                Some(_) => self.layer_grounds.add(layer, &ground, &mut laid),
                None => self.ground = Some(ground),
            }
        }
        self.laid = laid;
    }

    /// A flat field takes none.
    fn ground_of(&self, layer: &Layer) -> Option<&Arc<dyn Ground>> {
        self.layer_grounds.one_for(&layer.name).filter(|_| layer.intersection)
    }

    /// Whether an edit has left them in place. Those that follow are laid last, so the last one stands for all.
    fn lies_over(&self, world: &sward::World) -> bool {
        fn is_in_place<T: Source>(wanted: Option<&T>, found: Option<&T>) -> bool {
            wanted.is_none_or(|wanted| found.is_some_and(|found| found.address() == wanted.address()))
        }
        let lies_over_layer = |layer: &Layer| {
            is_in_place(self.ground_of(layer), layer.ground.as_ref())
                && is_in_place(self.first_masks.one_for(&layer.name), layer.mask.as_ref())
                && is_in_place(self.color_maps.one_for(&layer.name), layer.color_map.as_ref())
                && is_in_place(self.more_masks.all_for(&layer.name).next_back(), layer.more_masks.last())
                && is_in_place(self.blockers.all_for(&layer.name).next_back(), layer.mesh_masks.last())
                && is_in_place(self.paths.all_for(&layer.name).next_back(), layer.paths.last())
        };
        is_in_place(self.ground.as_ref(), Some(&world.ground)) && world.layers.iter().all(lies_over_layer)
    }
}

/// What a layer had of its own, where the scene's sources have taken its place.
#[derive(Clone, Debug, Default)]
struct Replaced {
    ground: Option<Arc<dyn Ground>>,
    mask: Option<LayerMask>,
    color_map: Option<ColorMap>,
}

/// What has been laid over one field.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overlay {
    /// That of the sources; 0 is before there were any.
    revision: u64,
    has_ground: bool,
    /// By the layer's name.
    replaced: HashMap<String, Replaced>,
    /// Whether the world refused the sources of that revision.
    is_refused: bool,
}

impl Overlay {
    fn lay(&mut self, world: &mut sward::World, joined: &Joined) {
        match &joined.ground {
            Some(ground) => world.ground = ground.clone(),
            None if self.has_ground => world.ground = Arc::new(TopmostGround::default()),
            None => {}
        }
        self.has_ground = joined.ground.is_some();

        let laid = &joined.laid;
        for layer in &mut world.layers {
            let ground = joined.ground_of(layer);
            let name = &layer.name;
            let own = self.replaced.entry(name.clone()).or_default();
            laid.replace(&mut layer.ground, &mut own.ground, ground);
            laid.replace(&mut layer.mask, &mut own.mask, joined.first_masks.one_for(name));
            laid.replace(&mut layer.color_map, &mut own.color_map, joined.color_maps.one_for(name));
            laid.append(&mut layer.more_masks, joined.more_masks.all_for(name));
            laid.append(&mut layer.mesh_masks, joined.blockers.all_for(name));
            laid.append(&mut layer.paths, joined.paths.all_for(name));
        }
    }
}

pub(super) fn lay_over_fields(scene: Res<SceneSources>, mut joined: ResMut<Joined>, mut fields: Query<&mut Grass>) {
    if !scene.changed.is_empty() {
        joined.follow(&scene);
    }
    for mut field in &mut fields {
        let old = &field.overlay;
        if old.revision == joined.revision && (old.is_refused || joined.lies_over(field.world())) {
            continue;
        }
        let lacks_only_this_frame = !scene.changed.is_empty() && old.revision + 1 == joined.revision && !old.is_refused;
        let loses_own_ground = !old.has_ground && joined.ground.is_some();
        let changed = if lacks_only_this_frame && !loses_own_ground { &scene.changed[..] } else { &[Area::EVERYWHERE] };

        let mut overlay = old.clone();
        let outcome = field.edit(Area::NOWHERE, |world| overlay.lay(world, &joined));
        match &outcome {
            Ok(()) => {
                field.overlay = overlay;
                field.invalidate_all(changed);
            }
            Err(error) => {
                error!("the entities that are grass's ground, masks, paths and blockers are ignored: {error}")
            }
        }
        field.overlay.revision = joined.revision;
        field.overlay.is_refused = outcome.is_err();
    }
}
