//! A field of grass, and the entities that see it and bend it.

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use bevy::prelude::*;
use sward::glam::DVec3;
use sward::{Interactor, InteractorShape};

use crate::scene::Overlay;
use crate::space::yaw_of;
use crate::views::ViewRole;
use crate::{GrassOrigin, GrassWorld, RenderStats};

/// A world's living grass. It dereferences to [`sward::Grass`], to cut, ignite, query, edit and save.
///
/// It is in world space; the entity's transform does not move it. `Visibility` and `RenderLayers` say who sees it, and
/// it lives on while it is hidden. Despawning it frees all that it holds. The default is an endless lawn.
#[derive(Component, Debug, Deref, DerefMut)]
#[require(Visibility)]
pub struct Grass {
    #[deref]
    pub(crate) grass: sward::Grass,
    /// What each view of the last update is.
    pub(crate) roles: Vec<ViewRole>,
    /// Whether it has stopped waiting for the scene's ground and masks.
    pub(crate) has_started: bool,
    /// The far field that the cameras last asked for. The game's own choice stands until that changes.
    pub(crate) asked_far_field: f32,
    pub(crate) overlay: Overlay,
    pub(crate) report: SharedReport,
}

/// What the render world tells of its last frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Report {
    pub(crate) stats: RenderStats,
    pub(crate) is_compiled: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SharedReport(Arc<Mutex<Report>>);

impl SharedReport {
    pub(crate) fn get(&self) -> Report {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn set(&self, report: Report) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = report;
    }
}

impl Grass {
    /// Grass from a world that was built in code.
    pub fn new(world: sward::World) -> sward::Result<Self> {
        sward::Grass::new(world).map(Self::from)
    }

    /// An endless, flat field of a [preset](sward::files::Preset), such as `"wheat"`.
    pub fn preset(name: &str) -> sward::Result<Self> {
        Self::new(sward::World::new([sward::files::Preset::named(name)?.layer()]))
    }

    /// Grass from the text of a world file that names no other file. For one that does, use [`GrassField`].
    pub fn from_toml(text: &str) -> sward::Result<Self> {
        const NAME: &str = "world.toml";
        let text = text.to_owned();
        let file = sward::files::load_world_with(NAME, move |path| match path == Path::new(NAME) {
            true => Ok(text.clone().into_bytes()),
            false => Err(io::Error::other("text alone cannot name files, so load the world as an asset")),
        })?;
        file.warnings.iter().for_each(|warning| warn!("{warning}"));
        Self::new(file.world)
    }

    /// What the renderer did in a recent frame, over all cameras and shadows.
    pub fn render_stats(&self) -> RenderStats {
        self.report.get().stats
    }

    /// Whether it can be drawn in full: all its pipelines are compiled, and all chunks around the cameras have grown.
    /// A loading screen can wait for this, and keep the field hidden meanwhile.
    pub fn is_ready(&self) -> bool {
        self.has_started && self.report.get().is_compiled && self.stats().pending == 0
    }
}

impl From<sward::Grass> for Grass {
    fn from(grass: sward::Grass) -> Self {
        Self {
            grass,
            roles: Vec::new(),
            has_started: false,
            asked_far_field: 0.0,
            overlay: Overlay::default(),
            report: SharedReport::default(),
        }
    }
}

impl Default for Grass {
    /// # Panics
    ///
    /// If the system refuses to start a thread.
    fn default() -> Self {
        Self::new(sward::World::default()).expect("the default world is valid")
    }
}

/// Gives its entity a [`Grass`] once the asset has loaded, and follows the asset when it changes.
#[derive(Component, Reflect, Clone, Debug, Default)]
#[reflect(Component, Default)]
#[require(Visibility)]
pub struct GrassField(pub Handle<GrassWorld>);

/// Marks a camera that sees grass. In an app that never marks one, all 3D cameras do.
///
/// It sees each field that has no `RenderLayers`, whatever its own are.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct GrassCamera;

/// Marks something that an interaction map follows; up to four. With none, the maps follow the cameras.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct GrassPlayer;

/// Bends the grass around its entity. It dereferences to the [`Interactor`], whose place and facing are
/// set from the entity's transform in each frame.
///
/// It is not reflected, since it may hold a mesh. A [`GrassCollider`](crate::GrassCollider) is.
#[derive(Component, Clone, Debug, Deref, DerefMut)]
#[require(Transform)]
pub struct GrassInteractor(Interactor);

impl GrassInteractor {
    /// One of this form and size, in metres.
    pub fn new(shape: InteractorShape, radius: f32) -> Self {
        // It has been nowhere yet, so its first frame sweeps from nowhere.
        Self(Interactor::new(shape, DVec3::NAN, radius))
    }

    /// A ball around the entity.
    pub fn sphere(radius: f32) -> Self {
        Self::new(InteractorShape::Sphere, radius)
    }

    /// Makes its next move a jump, which bends nothing on the way.
    pub fn teleport(&mut self) {
        self.position = DVec3::NAN;
    }

    pub(crate) fn follow(&mut self, transform: &GlobalTransform, origin: &GrassOrigin) {
        let position = origin.to_world(transform.translation());
        self.previous = if self.position.is_nan() { position } else { self.position };
        self.position = position;
        self.yaw = yaw_of(*transform.forward());
    }
}
