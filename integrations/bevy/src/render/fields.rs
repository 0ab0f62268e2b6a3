//! What the render world holds of each field.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::view::RetainedViewEntity;
use bevy::tasks::Task;
use sward::Snapshot;

use super::passes::{Pass, Phase};
use crate::components::SharedReport;
use crate::version::sward_render::{DrawKind, Renderer, RendererOptions, Target};
use crate::views::ViewRole;
use crate::{Grass, GrassSettings};

#[derive(Resource, Default)]
pub(super) struct Fields {
    /// By the main world's entity.
    pub(super) fields: BTreeMap<Entity, Field>,
    /// As the app asks for them.
    pub(super) options: RendererOptions,
    /// Whether any camera has had a motion prepass. It stays set, so that switching cameras makes no new renderers.
    pub(super) has_needed_motion: bool,
}

impl Fields {
    /// Those that this view draws in this phase.
    pub(super) fn drawn(
        &self,
        view: RetainedViewEntity,
        phase: Phase,
    ) -> impl Iterator<Item = (&Renderer, &FieldDraw)> {
        self.fields.values().filter_map(move |field| Some((field.renderer()?, field.draws.get(&(view, phase))?)))
    }
}

pub(super) struct Field {
    pub(super) snapshot: Snapshot,
    /// For each of the snapshot's views.
    pub(super) roles: Vec<ViewRole>,
    pub(super) is_visible: bool,
    pub(super) report: SharedReport,
    /// The views that the renderer prepared in the last frame, if it did.
    pub(super) last_views: Vec<RetainedViewEntity>,
    pub(super) state: RendererState,
    /// What the renderer was made with.
    pub(super) options: Option<RendererOptions>,
    /// Empty unless the renderer has prepared this frame.
    pub(super) draws: HashMap<(RetainedViewEntity, Phase), FieldDraw>,
}

impl Field {
    pub(super) fn renderer(&self) -> Option<&Renderer> {
        if let RendererState::Ready(renderer) = &self.state { Some(renderer) } else { None }
    }
}

#[derive(Default)]
pub(super) enum RendererState {
    /// Not yet made, or refused.
    #[default]
    Missing,
    /// In a task, so that no frame waits for its compute pipelines.
    Compiling(Task<sward::Result<Box<Renderer>>>),
    Ready(Box<Renderer>),
}

/// How one view draws one field in one phase.
pub(super) struct FieldDraw {
    /// The view's index in the snapshot.
    pub(super) view: usize,
    pub(super) pass: Pass,
    pub(super) target: Target,
    pub(super) pipelines: Vec<(DrawKind, CachedRenderPipelineId)>,
    /// With Bevy's occlusion culling a phase is run twice, and once is enough for grass.
    pub(super) is_done: AtomicBool,
}

pub(super) fn extract(
    mut held: ResMut<Fields>,
    grasses: Extract<Query<(Entity, &Grass, &InheritedVisibility)>>,
    settings: Extract<Res<GrassSettings>>,
) {
    held.options = settings.renderer.clone();
    let mut old = std::mem::take(&mut held.fields);
    for (entity, grass, visibility) in &grasses {
        let (state, options, last_views) =
            old.remove(&entity).map(|field| (field.state, field.options, field.last_views)).unwrap_or_default();
        let field = Field {
            snapshot: grass.snapshot(),
            roles: grass.roles.clone(),
            report: grass.report.clone(),
            is_visible: visibility.get(),
            last_views,
            state,
            options,
            draws: HashMap::default(),
        };
        held.fields.insert(entity, field);
    }
}
