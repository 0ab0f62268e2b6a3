//! Lays the scene's sources over each field's own world, and keeps them there when that is edited or reloaded.

use std::sync::Arc;

use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;
use sward::{Area, Layer, LayerMask, MeshMask};

use super::build::Built;
use super::sources::SceneSources;
use crate::Grass;

/// What has been laid over one field.
#[derive(Debug, Default)]
pub(crate) struct Overlay {
    blockers: Vec<MeshMask>,
    /// By the layer's name.
    masks: HashMap<String, ReplacedMask>,
    /// Whether the world refused the sources as they are now.
    is_refused: bool,
}

#[derive(Debug)]
struct ReplacedMask {
    own: Option<LayerMask>,
    laid: LayerMask,
}

fn is_same(a: Option<&LayerMask>, b: &LayerMask) -> bool {
    a.is_some_and(|a| Arc::ptr_eq(&a.source, &b.source))
}

impl SceneSources {
    fn blockers(&self) -> impl Iterator<Item = &MeshMask> {
        self.built().filter_map(|built| if let Built::Blocker(blocker) = built { Some(blocker) } else { None })
    }

    fn mask_of(&self, layer: &Layer) -> Option<&LayerMask> {
        let with_name = |name: Option<&str>| {
            self.built().find_map(|built| match built {
                Built::Mask { layer, mask, .. } if layer.as_deref() == name => Some(mask),
                _ => None,
            })
        };
        with_name(Some(&layer.name)).or_else(|| with_name(None))
    }

    fn lie_over(&self, world: &sward::World) -> bool {
        let blockers = self.blockers().count();
        let lie_over_layer = |layer: &Layer| {
            let last = &layer.mesh_masks[layer.mesh_masks.len().saturating_sub(blockers)..];
            last.iter()
                .map(|mask| Arc::as_ptr(&mask.outline))
                .eq(self.blockers().map(|mask| Arc::as_ptr(&mask.outline)))
                && self.mask_of(layer).is_none_or(|mask| is_same(layer.mask.as_ref(), mask))
        };
        self.ground.as_ref().is_none_or(|ground| Arc::ptr_eq(ground, &world.ground))
            && world.layers.iter().all(lie_over_layer)
    }
}

impl Overlay {
    /// Takes this off the world and puts the sources on. Returns what is then laid over it.
    fn replace(&self, world: &mut sward::World, scene: &SceneSources) -> Self {
        let mut next = Self { blockers: scene.blockers().cloned().collect(), ..default() };
        let old_blockers: HashSet<_> = self.blockers.iter().map(|blocker| Arc::as_ptr(&blocker.outline)).collect();
        if let Some(ground) = &scene.ground {
            world.ground = ground.clone();
        }
        for layer in &mut world.layers {
            layer.mesh_masks.retain(|mask| !old_blockers.contains(&Arc::as_ptr(&mask.outline)));
            layer.mesh_masks.extend_from_slice(&next.blockers);

            if let Some(old) = self.masks.get(&layer.name).filter(|old| is_same(layer.mask.as_ref(), &old.laid)) {
                layer.mask = old.own.clone();
            }
            if let Some(laid) = scene.mask_of(layer).cloned() {
                let own = layer.mask.replace(laid.clone());
                next.masks.insert(layer.name.clone(), ReplacedMask { own, laid });
            }
        }
        next
    }
}

pub(super) fn lay_over_fields(scene: Res<SceneSources>, mut fields: Query<&mut Grass>) {
    for mut field in &mut fields {
        if scene.changed.is_empty() && (field.overlay.is_refused || scene.lie_over(field.world())) {
            continue;
        }
        let is_new = field.is_added();
        let Grass { grass, overlay, .. } = &mut *field;
        // With no change of the sources, the field is new or its edit has taken them off.
        let has_missed_some = scene.changed.is_empty() || overlay.is_refused || is_new;
        let changed = if has_missed_some { &[Area::EVERYWHERE] } else { &scene.changed[..] };
        let mut next = Overlay::default();
        match grass.edit(Area::NOWHERE, |world| next = overlay.replace(world, &scene)) {
            Ok(()) => {
                *overlay = next;
                changed.iter().for_each(|&area| grass.invalidate(area));
            }
            Err(error) => {
                error!("the entities that are grass's ground, masks and blockers are ignored: {error}");
                overlay.is_refused = true;
            }
        }
    }
}
