//! What the entities that are sources ask for, and the assets that those are made from.

use bevy::asset::UntypedAssetId;
use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use sward::glam::DAffine3;

use super::build::{self, Job};
use super::components::{
    GrassBlocker, GrassColorMap, GrassForLayer, GrassGround, GrassHeightmap, GrassMargins, GrassMask, GrassPath,
    GrassVertexMask,
};

/// An entity can be a source in several ways at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Ground,
    Blocker,
    Heightmap,
    Mask,
    VertexMask,
    Path,
    ColorMap,
}

/// What a source is made from, besides its place.
#[derive(Clone, PartialEq)]
pub(super) enum Input {
    Ground(AssetId<Mesh>),
    Blocker(AssetId<Mesh>, GrassMargins),
    Heightmap(GrassHeightmap),
    Mask(GrassMask),
    VertexMask(GrassVertexMask),
    Path(GrassPath),
    ColorMap(GrassColorMap),
}

impl Input {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Ground(_) => Kind::Ground,
            Self::Blocker(..) => Kind::Blocker,
            Self::Heightmap(_) => Kind::Heightmap,
            Self::Mask(_) => Kind::Mask,
            Self::VertexMask(_) => Kind::VertexMask,
            Self::Path(_) => Kind::Path,
            Self::ColorMap(_) => Kind::ColorMap,
        }
    }

    pub(super) fn asset(&self) -> Option<UntypedAssetId> {
        match self {
            Self::Ground(mesh) | Self::Blocker(mesh, _) => Some(mesh.untyped()),
            Self::Heightmap(GrassHeightmap { image, .. })
            | Self::Mask(GrassMask { image, .. })
            | Self::ColorMap(GrassColorMap { image, .. }) => Some(image.id().untyped()),
            Self::VertexMask(_) | Self::Path(_) => None,
        }
    }
}

/// One source, as the scene has it now.
pub(super) struct Request<'a> {
    pub(super) entity: Entity,
    pub(super) input: Input,
    /// The name of the layers that it is for; `None` for all.
    pub(super) layer: Option<&'a str>,
    pub(super) transform: &'a GlobalTransform,
}

type Placed<'w, 's, C> = Query<'w, 's, (Entity, &'static C, &'static GlobalTransform)>;

#[derive(SystemParam)]
pub(super) struct Marked<'w, 's> {
    grounds: Query<'w, 's, Entity, With<GrassGround>>,
    blockers: Query<'w, 's, (Entity, Option<&'static GrassMargins>), With<GrassBlocker>>,
    heightmaps: Placed<'w, 's, GrassHeightmap>,
    masks: Placed<'w, 's, GrassMask>,
    vertex_masks: Placed<'w, 's, GrassVertexMask>,
    paths: Placed<'w, 's, GrassPath>,
    color_maps: Placed<'w, 's, GrassColorMap>,
    meshes: Placed<'w, 's, Mesh3d>,
    layers: Query<'w, 's, &'static GrassForLayer>,
    children: Query<'w, 's, &'static Children>,
}

impl Marked<'_, '_> {
    /// Whether some ground has no mesh yet, as a glTF scene has none until it has spawned.
    pub(super) fn awaits_meshes(&self) -> bool {
        self.grounds.iter().any(|root| self.meshes_under(root, Input::Ground).next().is_none())
    }

    pub(super) fn requests(&self) -> impl Iterator<Item = Request<'_>> {
        let grounds = self.grounds.iter().flat_map(|root| self.meshes_under(root, Input::Ground));
        let blockers = self.blockers.iter().flat_map(|(root, margins)| {
            let margins = margins.copied().unwrap_or_default();
            self.meshes_under(root, move |mesh| Input::Blocker(mesh, margins))
        });
        let masks = self.masks.iter().map(|(entity, mask, transform)| {
            let layer = mask.layer.as_deref().or(self.layer_of(entity));
            Request { entity, input: Input::Mask(mask.clone()), layer, transform }
        });
        (grounds.chain(blockers).chain(masks))
            .chain(self.each(&self.heightmaps, Input::Heightmap))
            .chain(self.each(&self.vertex_masks, Input::VertexMask))
            .chain(self.each(&self.paths, Input::Path))
            .chain(self.each(&self.color_maps, Input::ColorMap))
    }

    fn layer_of(&self, entity: Entity) -> Option<&str> {
        self.layers.get(entity).ok().map(|layer| &*layer.0)
    }

    fn each<'a, C: Component + Clone>(
        &'a self,
        placed: &'a Placed<'_, '_, C>,
        input: fn(C) -> Input,
    ) -> impl Iterator<Item = Request<'a>> {
        placed.iter().map(move |(entity, component, transform)| Request {
            entity,
            input: input(component.clone()),
            layer: self.layer_of(entity),
            transform,
        })
    }

    fn meshes_under(&self, root: Entity, input: impl Fn(AssetId<Mesh>) -> Input) -> impl Iterator<Item = Request<'_>> {
        let layer = self.layer_of(root);
        let family = [root].into_iter().chain(self.children.iter_descendants(root));
        let meshes = family.filter_map(|entity| self.meshes.get(entity).ok());
        meshes.map(move |(entity, mesh, transform)| Request { entity, input: input(mesh.id()), layer, transform })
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
    pub(super) fn take_modified(&mut self) -> HashSet<UntypedAssetId> {
        self.mesh_events.read().filter_map(modified).chain(self.image_events.read().filter_map(modified)).collect()
    }

    pub(super) fn is_loading(&self, input: &Input) -> bool {
        input.asset().is_some_and(|asset| self.server.load_state(asset).is_loading())
    }

    /// `None` while its asset is not there.
    pub(super) fn job(&self, input: &Input, place: DAffine3) -> Option<Result<Job, String>> {
        let mesh = |id: &AssetId<Mesh>| self.meshes.as_ref()?.get(*id);
        let image = |handle: &Handle<Image>| self.images.as_ref()?.get(handle);
        Some(match input {
            Input::Ground(id) => build::ground(mesh(id)?, place),
            Input::Blocker(id, margins) => build::blocker(mesh(id)?, *margins, place),
            Input::Heightmap(settings) => build::heightmap(settings, image(&settings.image)?, place),
            Input::Mask(settings) => build::mask(settings, image(&settings.image)?, place),
            Input::VertexMask(settings) => Ok(build::vertex_mask(*settings)),
            Input::Path(settings) => Ok(build::path(settings, place)),
            Input::ColorMap(settings) => build::color_map(settings, image(&settings.image)?, place),
        })
    }
}
