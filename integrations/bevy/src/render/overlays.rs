//! The canopy and the effects, as the first and the last item of Bevy's transparent phase.

use bevy::core_pipeline::core_3d::{Transparent3d, TransparentSortingInfo3d};
use bevy::prelude::*;
use bevy::render::render_phase::*;
use bevy::render::sync_world::MainEntity;
use bevy::render::{Render, RenderSystems};

use super::fields::Fields;
use super::passes::Phase;
use super::phases::{NO_PIPELINE, draw_fields};

/// Further, in metres, than anything that is sorted.
const BEYOND_ALL: f32 = 1e30;

pub(super) fn add_to_phase(render: &mut SubApp) {
    render.init_resource::<DrawFunctions<Transparent3d>>().add_systems(Render, queue.in_set(RenderSystems::Queue));
    render.world().resource::<DrawFunctions<Transparent3d>>().write().add(DrawOverlay);
}

fn queue(
    held: Res<Fields>,
    functions: Res<DrawFunctions<Transparent3d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
) {
    let draw_function = functions.read().id::<DrawOverlay>();
    let overlays = [(held.options.canopy, -BEYOND_ALL), (held.options.effects, BEYOND_ALL)];
    for (view, phase) in phases.iter_mut() {
        let Some((&field, _)) = held.fields.iter().find(|(_, field)| field.roles.iter().any(|role| role.id == *view))
        else {
            continue;
        };
        // Items are keyed by their entities, so the two need different ones. One item draws every field.
        for ((is_on, depth_bias), key) in overlays.into_iter().zip([Entity::PLACEHOLDER, field]) {
            if is_on {
                phase.add_transient(Transparent3d {
                    sorting_info: TransparentSortingInfo3d::Sorted { mesh_center: Vec3::ZERO, depth_bias },
                    distance: depth_bias,
                    pipeline: NO_PIPELINE,
                    entity: (key, MainEntity::from(Entity::PLACEHOLDER)),
                    draw_function,
                    batch_range: 0..1,
                    extra_index: PhaseItemExtraIndex::None,
                    indexed: false,
                });
            }
        }
    }
}

struct DrawOverlay;

impl Draw<Transparent3d> for DrawOverlay {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        view: Entity,
        item: &Transparent3d,
    ) -> Result<(), DrawError> {
        let phase = if item.distance < 0.0 { Phase::Canopy } else { Phase::Effects };
        draw_fields(world, pass, view, phase).ok_or(DrawError::InvalidViewQuery)
    }
}
