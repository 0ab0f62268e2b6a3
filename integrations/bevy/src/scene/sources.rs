//! Follows the entities that are sources, and keeps each one built.

use std::collections::BTreeMap;

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};
use sward::Area;
use sward::glam::DAffine3;

use super::build::Built;
use super::inputs::{Input, Kind, Marked, Request, SourceAssets};
use crate::GrassOrigin;

/// A source is not built again for less than this, in metres, which a shift of the origin can round it by.
const LEAST_MOVE: f64 = 0.002;
/// Nor for less than this change in its turn and scale.
const LEAST_TURN: f64 = 1e-6;

#[derive(Default)]
struct Source {
    /// What the latest job was given; `None` if a new one is needed.
    started: Option<(Input, DAffine3)>,
    task: Option<Task<Result<Built, String>>>,
    /// It stands until a newer one is ready.
    built: Option<Built>,
    /// The name of the layers that it is for; `None` for all.
    layer: Option<String>,
    /// Set for a moment in each frame, if its entity is still a source.
    is_marked: bool,
}

impl Source {
    fn is_current(&self, input: &Input, place: DAffine3) -> bool {
        let Some((started, started_place)) = &self.started else { return false };
        let is_in_place = started_place.translation.abs_diff_eq(place.translation, LEAST_MOVE)
            && started_place.matrix3.abs_diff_eq(place.matrix3, LEAST_TURN);
        // What is no number equals nothing, and would be tried and refused again in every frame.
        let is_senseless = |input: &Input, place: &DAffine3| !input.eq(input) || !place.is_finite();
        (started == input && is_in_place) || (is_senseless(started, started_place) && is_senseless(input, &place))
    }

    /// The result of its job, once that has ended.
    fn take_result(&mut self) -> Option<Result<Built, String>> {
        let result = check_ready(self.task.as_mut()?)?;
        self.task = None;
        Some(result)
    }

    /// One job at a time, so that a source that never stops moving is still built.
    fn start_if_stale(&mut self, input: &Input, place: DAffine3, assets: &SourceAssets) {
        if self.task.is_none()
            && !self.is_current(input, place)
            && let Some(job) = assets.job(input, place)
        {
            self.started = Some((input.clone(), place));
            self.task = Some(AsyncComputeTaskPool::get().spawn(async { job?().map_err(|error| error.to_string()) }));
        }
    }
}

#[derive(Resource, Default)]
pub(crate) struct SceneSources {
    sources: BTreeMap<(Entity, Kind), Source>,
    /// Where the answers have changed in this frame.
    pub(super) changed: Vec<Area>,
    is_loading: bool,
}

impl SceneSources {
    /// Whether some ground or mask that has never been built is on its way.
    pub(crate) fn is_loading(&self) -> bool {
        self.is_loading
    }

    /// Each with the name of the layers that it is for.
    pub(super) fn built(&self) -> impl Iterator<Item = (&Option<String>, &Built)> {
        self.sources.values().filter_map(|source| Some((&source.layer, source.built.as_ref()?)))
    }
}

/// What a source is to a layer, if it also decides what grows outside itself.
#[derive(PartialEq)]
enum Role {
    /// It takes the place of the layer's own.
    Replaces,
    /// It follows the layer's masks, in this order.
    Follows(i32),
}

/// Records that one source has given way to another. Either may be missing.
fn note_change(changed: &mut Vec<Area>, is_for_one_layer: bool, old: Option<&Built>, new: Option<&Built>) {
    let role_of = |built: Option<&Built>| match built? {
        Built::Mask { order, .. } => Some(order.map_or(Role::Replaces, Role::Follows)),
        Built::ColorMap(_) => Some(Role::Replaces),
        Built::Ground(_) => is_for_one_layer.then_some(Role::Replaces),
        Built::Blocker(_) | Built::Path(_) => None,
    };
    if role_of(old) != role_of(new) {
        changed.push(Area::EVERYWHERE);
    }
    changed.extend(old.into_iter().chain(new).map(Built::area));
}

pub(super) fn follow_entities(
    mut scene: ResMut<SceneSources>,
    marked: Marked,
    mut assets: SourceAssets,
    origin: Res<GrassOrigin>,
) {
    let modified = assets.take_modified();
    let SceneSources { sources, changed, is_loading } = &mut *scene;
    changed.clear();
    *is_loading = marked.awaits_meshes();

    for Request { entity, input, layer, transform } in marked.requests() {
        let source = sources.entry((entity, input.kind())).or_default();
        source.is_marked = true;
        if source.layer.as_deref() != layer {
            source.layer = layer.map(Into::into);
            changed.extend(source.built.is_some().then_some(Area::EVERYWHERE));
        }
        match source.take_result() {
            Some(Ok(built)) => {
                note_change(changed, layer.is_some(), source.built.as_ref(), Some(&built));
                source.built = Some(built);
            }
            Some(Err(error)) => {
                error!("{entity} cannot be used as a {:?} for grass: {error}", input.kind());
                // A path whose points have been taken away is meant to be gone.
                if let Some(old) = source.built.take_if(|built| matches!(built, Built::Path(_))) {
                    changed.push(old.area());
                }
            }
            None => {}
        }
        if input.asset().is_some_and(|asset| modified.contains(&asset)) {
            source.started = None;
        }
        source.start_if_stale(&input, origin.place(transform), &assets);

        if source.built.is_none() && input.kind() != Kind::Blocker {
            *is_loading |= source.task.is_some() || assets.is_loading(&input);
        }
    }

    sources.retain(|_, source| {
        if !source.is_marked {
            note_change(changed, source.layer.is_some(), source.built.as_ref(), None);
        }
        std::mem::take(&mut source.is_marked)
    });
}
