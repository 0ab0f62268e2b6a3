//! Grass as an item in Bevy's render phases.

use std::sync::atomic::Ordering;

use bevy::core_pipeline::core_3d::{Opaque3d, Opaque3dBatchSetKey, Opaque3dBinKey};
use bevy::core_pipeline::deferred::AlphaMask3dDeferred;
use bevy::core_pipeline::prepass::{Opaque3dPrepass, OpaqueNoLightmap3dBatchSetKey, OpaqueNoLightmap3dBinKey};
use bevy::pbr::{MeshViewBindGroup, Shadow, ShadowBatchSetKey, ShadowBinKey};
use bevy::prelude::*;
use bevy::render::render_phase::*;
use bevy::render::render_resource::{CachedRenderPipelineId, PipelineCache};
use bevy::render::sync_world::MainEntity;
use bevy::render::view::{ExtractedView, ViewUniformOffset};
use bevy::render::{Render, RenderSystems};

use super::fields::{FieldDraw, Fields};
use super::passes::{BevyGroups, Phase};
use super::pipelines::ViewBindGroup;
use crate::version::sward_render::Renderer;
use crate::version::wgpu;

/// The item stands for no entity and has no pipeline of its own.
pub(super) const NO_PIPELINE: CachedRenderPipelineId = CachedRenderPipelineId::INVALID;

trait GrassPhase: BinnedPhaseItem {
    const PHASE: Phase;

    fn keys(draw_function: DrawFunctionId) -> (Self::BatchSetKey, Self::BinKey);
}

fn no_mesh() -> bevy::asset::UntypedAssetId {
    AssetId::<Mesh>::default().untyped()
}

impl GrassPhase for Opaque3d {
    const PHASE: Phase = Phase::Opaque;

    fn keys(draw_function: DrawFunctionId) -> (Self::BatchSetKey, Self::BinKey) {
        let batch = Opaque3dBatchSetKey {
            pipeline: NO_PIPELINE,
            draw_function,
            material_bind_group_index: None,
            slabs: default(),
            lightmap_slab: None,
        };
        (batch, Opaque3dBinKey { asset_id: no_mesh() })
    }
}

impl GrassPhase for Opaque3dPrepass {
    const PHASE: Phase = Phase::Prepass;

    fn keys(draw_function: DrawFunctionId) -> (Self::BatchSetKey, Self::BinKey) {
        let batch = OpaqueNoLightmap3dBatchSetKey {
            pipeline: NO_PIPELINE,
            draw_function,
            material_bind_group_index: None,
            slabs: default(),
        };
        (batch, OpaqueNoLightmap3dBinKey { asset_id: no_mesh() })
    }
}

/// Bevy skips the opaque deferred phase unless a mesh is in it. This one follows it in the same pass.
impl GrassPhase for AlphaMask3dDeferred {
    const PHASE: Phase = Phase::Deferred;

    fn keys(draw_function: DrawFunctionId) -> (Self::BatchSetKey, Self::BinKey) {
        Opaque3dPrepass::keys(draw_function)
    }
}

impl GrassPhase for Shadow {
    const PHASE: Phase = Phase::Shadow;

    fn keys(draw_function: DrawFunctionId) -> (Self::BatchSetKey, Self::BinKey) {
        let batch = ShadowBatchSetKey {
            pipeline: NO_PIPELINE,
            draw_function,
            material_bind_group_index: None,
            slabs: default(),
        };
        (batch, ShadowBinKey { asset_id: no_mesh() })
    }
}

pub(super) fn add_to_phases(render: &mut SubApp) {
    fn add<P: GrassPhase>(render: &mut SubApp) {
        render.init_resource::<DrawFunctions<P>>().add_systems(Render, queue::<P>.in_set(RenderSystems::Queue));
        render.world().resource::<DrawFunctions<P>>().write().add(DrawGrass);
    }
    add::<Opaque3d>(render);
    add::<Opaque3dPrepass>(render);
    add::<AlphaMask3dDeferred>(render);
    add::<Shadow>(render);
}

fn queue<P: GrassPhase>(
    held: Res<Fields>,
    functions: Res<DrawFunctions<P>>,
    mut phases: ResMut<ViewBinnedRenderPhases<P>>,
) {
    let draw_function = functions.read().id::<DrawGrass>();
    let entity = MainEntity::from(Entity::PLACEHOLDER);
    for (view, phase) in phases.iter_mut() {
        // Bins last from frame to frame.
        phase.remove(entity);
        if held.fields.values().flat_map(|field| &field.roles).any(|role| role.id == *view) {
            let (batch, bin) = P::keys(draw_function);
            phase.add(batch, bin, (entity.id(), entity), InputUniformIndex::default(), BinnedRenderPhaseType::NonMesh);
        }
    }
}

struct DrawGrass;

impl<P: GrassPhase> Draw<P> for DrawGrass {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        view: Entity,
        _: &P,
    ) -> Result<(), DrawError> {
        draw_fields(world, pass, view, P::PHASE).ok_or(DrawError::InvalidViewQuery)
    }
}

/// `None` if the view lacks something that Bevy gives every such view.
pub(super) fn draw_fields<'w>(
    world: &'w World,
    pass: &mut TrackedRenderPass<'w>,
    view: Entity,
    phase: Phase,
) -> Option<()> {
    let id = world.get::<ExtractedView>(view)?.retained_view_entity;
    for (renderer, draw) in world.resource::<Fields>().drawn(id, phase) {
        if !draw.is_done.swap(true, Ordering::Relaxed) {
            draw_field(world, pass, view, renderer, draw)?;
        }
    }
    Some(())
}

/// The same for one field.
pub(super) fn draw_field<'w>(
    world: &'w World,
    pass: &mut TrackedRenderPass<'w>,
    view: Entity,
    renderer: &Renderer,
    draw: &FieldDraw,
) -> Option<()> {
    match draw.pass.bevy_groups() {
        BevyGroups::None => {}
        BevyGroups::View => {
            let offset = world.get::<ViewUniformOffset>(view)?.offset;
            pass.set_bind_group(0, world.resource::<ViewBindGroup>().0.as_ref()?, &[offset]);
        }
        BevyGroups::MeshView(_) => {
            let groups = world.get::<MeshViewBindGroup>(view)?;
            pass.set_bind_group(0, &groups.main, &groups.main_offsets);
            pass.set_bind_group(1, &groups.binding_array, &[]);
        }
    }
    let cache = world.resource::<PipelineCache>();
    renderer.draw_with(pass.wgpu_pass(), draw.view, &draw.target, |wanted| {
        let &(_, id) = draw.pipelines.iter().find(|(kind, _)| *kind == wanted)?;
        Some(wgpu::RenderPipeline::clone(cache.get_render_pipeline(id)?))
    });
    Some(())
}
