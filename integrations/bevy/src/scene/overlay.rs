//! Lays the scene's sources over each field's own world, and keeps them there when that is edited or reloaded.

use std::sync::{Arc, Weak};

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use sward::source::{Ground, Mask, Outline};
use sward::{Area, Layer, LayerMask, MeshMask};

use super::build::Built;
use super::ground::TopmostGround;
use super::sources::SceneSources;
use crate::Grass;

/// The built sources, in the form that a world takes them.
#[derive(Resource, Default)]
pub(super) struct Joined {
    /// It rises whenever the rest changes.
    revision: u64,
    /// `None` if the scene has no ground.
    ground: Option<Arc<dyn Ground>>,
    blockers: Vec<MeshMask>,
    /// Each with the name of the layer that it is for.
    masks: Vec<(Option<String>, LayerMask)>,
    /// All that has ever been laid and is still in some world, by its address. A world may have been cloned with them.
    laid_blockers: HashMap<usize, Weak<Outline>>,
    laid_masks: HashMap<usize, Weak<dyn Mask>>,
}

fn address_of<T: ?Sized>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).addr()
}

impl Joined {
    fn follow(&mut self, scene: &SceneSources) {
        self.revision += 1;
        self.blockers.clear();
        self.masks.clear();
        self.laid_blockers.retain(|_, outline| outline.strong_count() > 0);
        self.laid_masks.retain(|_, mask| mask.strong_count() > 0);
        let mut grounds = Vec::new();
        for built in scene.built() {
            match built {
                Built::Ground(ground) => grounds.push(ground.clone()),
                Built::Blocker(blocker) => {
                    self.laid_blockers.insert(address_of(&blocker.outline), Arc::downgrade(&blocker.outline));
                    self.blockers.push(blocker.clone());
                }
                Built::Mask { layer, mask, .. } => {
                    self.laid_masks.insert(address_of(&mask.source), Arc::downgrade(&mask.source));
                    self.masks.push((layer.clone(), mask.clone()));
                }
            }
        }
        self.ground = (!grounds.is_empty()).then(|| Arc::new(TopmostGround::new(grounds.into_iter())) as _);
    }

    fn mask_of(&self, layer: &Layer) -> Option<&LayerMask> {
        let with_name = |name| self.masks.iter().find(|(layer, _)| layer.as_deref() == name).map(|(_, mask)| mask);
        with_name(Some(&layer.name)).or_else(|| with_name(None))
    }

    /// Whether an edit has left them in place. Blockers are laid last, so the last one stands for all.
    fn lies_over(&self, world: &sward::World) -> bool {
        let outline = |mask: &MeshMask| address_of(&mask.outline);
        let source = |mask: &LayerMask| address_of(&mask.source);
        let lies_over_layer = |layer: &Layer| {
            self.blockers.last().is_none_or(|last| layer.mesh_masks.last().map(outline) == Some(outline(last)))
                && self.mask_of(layer).is_none_or(|mask| layer.mask.as_ref().map(source) == Some(source(mask)))
        };
        self.ground.as_ref().is_none_or(|ground| Arc::ptr_eq(ground, &world.ground))
            && world.layers.iter().all(lies_over_layer)
    }
}

/// What has been laid over one field.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overlay {
    /// That of the sources; 0 is before there were any.
    revision: u64,
    has_ground: bool,
    /// The layers' own masks that the scene's have replaced, by the layer's name.
    replaced: HashMap<String, LayerMask>,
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

        for layer in &mut world.layers {
            layer.mesh_masks.retain(|mask| !joined.laid_blockers.contains_key(&address_of(&mask.outline)));
            layer.mesh_masks.extend_from_slice(&joined.blockers);

            let replaced = self.replaced.remove(&layer.name);
            if layer.mask.as_ref().is_some_and(|mask| joined.laid_masks.contains_key(&address_of(&mask.source))) {
                layer.mask = replaced;
            }
            if let Some(own) = joined.mask_of(layer).cloned().and_then(|mask| layer.mask.replace(mask)) {
                self.replaced.insert(layer.name.clone(), own);
            }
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
            Err(error) => error!("the entities that are grass's ground, masks and blockers are ignored: {error}"),
        }
        field.overlay.revision = joined.revision;
        field.overlay.is_refused = outcome.is_err();
    }
}
