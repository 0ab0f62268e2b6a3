//! Follows the entities that are sources, and keeps each one built.

use std::collections::BTreeMap;

use bevy::asset::UntypedAssetId;
use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};
use sward::Area;
use sward::glam::DAffine3;

use super::build::{self, Built, Job};
use super::components::{GrassBlocker, GrassGround, GrassHeightmap, GrassMask};
use crate::GrassOrigin;

/// A source is not built again for less than this, in metres, which a shift of the origin can round it by.
const LEAST_MOVE: f64 = 0.002;
/// Nor for less than this change in its turn and scale.
const LEAST_TURN: f64 = 1e-6;

/// An entity can be a source in several ways at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Ground,
    Blocker,
    Heightmap,
    Mask,
}

/// What a source is made from, besides its place.
#[derive(Clone, PartialEq)]
enum Input {
    Ground(AssetId<Mesh>),
    Blocker(AssetId<Mesh>),
    Heightmap(GrassHeightmap),
    Mask(GrassMask),
}

impl Input {
    fn kind(&self) -> Kind {
        match self {
            Self::Ground(_) => Kind::Ground,
            Self::Blocker(_) => Kind::Blocker,
            Self::Heightmap(_) => Kind::Heightmap,
            Self::Mask(_) => Kind::Mask,
        }
    }

    fn asset(&self) -> UntypedAssetId {
        match self {
            Self::Ground(mesh) | Self::Blocker(mesh) => mesh.untyped(),
            Self::Heightmap(GrassHeightmap { image, .. }) | Self::Mask(GrassMask { image, .. }) => image.id().untyped(),
        }
    }
}

#[derive(Default)]
struct Source {
    /// What the latest job was given; `None` if a new one is needed.
    started: Option<(Input, DAffine3)>,
    task: Option<Task<Result<Built, String>>>,
    /// It stands until a newer one is ready.
    built: Option<Built>,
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

    pub(super) fn built(&self) -> impl Iterator<Item = &Built> {
        self.sources.values().filter_map(|source| source.built.as_ref())
    }
}

/// Records that one source has given way to another. Either may be missing.
fn note_change(changed: &mut Vec<Area>, old: Option<&Built>, new: Option<&Built>) {
    let layer_of = |built: Option<&Built>| match built {
        Some(Built::Mask { layer, .. }) => Some(layer.clone()),
        _ => None,
    };
    // A mask also decides what grows outside it.
    if layer_of(old) != layer_of(new) {
        changed.push(Area::EVERYWHERE);
    }
    changed.extend(old.into_iter().chain(new).map(Built::area));
}

#[derive(SystemParam)]
pub(super) struct Marked<'w, 's> {
    grounds: Query<'w, 's, Entity, With<GrassGround>>,
    blockers: Query<'w, 's, Entity, With<GrassBlocker>>,
    heightmaps: Query<'w, 's, (Entity, &'static GrassHeightmap, &'static GlobalTransform)>,
    masks: Query<'w, 's, (Entity, &'static GrassMask, &'static GlobalTransform)>,
    meshes: Query<'w, 's, (Entity, &'static Mesh3d, &'static GlobalTransform)>,
    children: Query<'w, 's, &'static Children>,
}

impl Marked<'_, '_> {
    /// Whether some ground has no mesh yet, as a glTF scene has none until it has spawned.
    fn awaits_meshes(&self) -> bool {
        self.grounds.iter().any(|root| self.meshes_under(root, Input::Ground).next().is_none())
    }

    fn inputs(&self) -> impl Iterator<Item = (Entity, Input, &GlobalTransform)> {
        let grounds = self.grounds.iter().flat_map(|root| self.meshes_under(root, Input::Ground));
        let blockers = self.blockers.iter().flat_map(|root| self.meshes_under(root, Input::Blocker));
        let heightmaps = self.heightmaps.iter().map(|(entity, map, at)| (entity, Input::Heightmap(map.clone()), at));
        let masks = self.masks.iter().map(|(entity, mask, at)| (entity, Input::Mask(mask.clone()), at));
        grounds.chain(blockers).chain(heightmaps).chain(masks)
    }

    fn meshes_under(
        &self,
        root: Entity,
        input: fn(AssetId<Mesh>) -> Input,
    ) -> impl Iterator<Item = (Entity, Input, &GlobalTransform)> {
        let family = [root].into_iter().chain(self.children.iter_descendants(root));
        family
            .filter_map(|entity| self.meshes.get(entity).ok())
            .map(move |(entity, mesh, at)| (entity, input(mesh.id()), at))
    }
}

#[derive(SystemParam)]
pub(super) struct SourceAssets<'w, 's> {
    server: Res<'w, AssetServer>,
    meshes: Option<Res<'w, Assets<Mesh>>>,
    images: Option<Res<'w, Assets<Image>>>,
    mesh_events: MessageReader<'w, 's, AssetEvent<Mesh>>,
    image_events: MessageReader<'w, 's, AssetEvent<Image>>,
}

pub(super) fn modified<A: Asset>(event: &AssetEvent<A>) -> Option<UntypedAssetId> {
    if let AssetEvent::Modified { id } = event { Some(id.untyped()) } else { None }
}

impl SourceAssets<'_, '_> {
    fn take_modified(&mut self) -> HashSet<UntypedAssetId> {
        self.mesh_events.read().filter_map(modified).chain(self.image_events.read().filter_map(modified)).collect()
    }

    /// `None` while its asset is not there.
    fn job(&self, input: &Input, place: DAffine3) -> Option<Result<Job, String>> {
        let mesh = |id: &AssetId<Mesh>| self.meshes.as_ref()?.get(*id);
        let image = |handle: &Handle<Image>| self.images.as_ref()?.get(handle);
        Some(match input {
            Input::Ground(id) => build::ground(mesh(id)?, place),
            Input::Blocker(id) => build::blocker(mesh(id)?, place),
            Input::Heightmap(settings) => build::heightmap(settings, image(&settings.image)?, place),
            Input::Mask(settings) => build::mask(settings, image(&settings.image)?, place),
        })
    }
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

    for (entity, input, transform) in marked.inputs() {
        let source = sources.entry((entity, input.kind())).or_default();
        source.is_marked = true;
        match source.take_result() {
            Some(Ok(built)) => {
                note_change(changed, source.built.as_ref(), Some(&built));
                source.built = Some(built);
            }
            Some(Err(error)) => error!("{entity} cannot be used as a {:?} for grass: {error}", input.kind()),
            None => {}
        }
        if modified.contains(&input.asset()) {
            source.started = None;
        }
        source.start_if_stale(&input, origin.place(transform), &assets);

        if source.built.is_none() && input.kind() != Kind::Blocker {
            *is_loading |= source.task.is_some() || assets.server.load_state(input.asset()).is_loading();
        }
    }

    sources.retain(|_, source| {
        if !source.is_marked {
            note_change(changed, source.built.as_ref(), None);
        }
        std::mem::take(&mut source.is_marked)
    });
}
