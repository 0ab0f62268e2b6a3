use bevy::math::DVec3;
use bevy::prelude::*;
use sward::{Interactor, InteractorShape};

use crate::GrassWorld;

/// A world's living grass. It dereferences to [`sward::Grass`], to cut, ignite, query, edit and save.
///
/// It is in world space; the entity's transform does not move it. Despawning it frees all that it holds.
#[derive(Component, Debug, Deref, DerefMut)]
pub struct Grass {
    #[deref]
    grass: sward::Grass,
    /// The camera of each view in the last update.
    pub(crate) cameras: Vec<Entity>,
}

impl Grass {
    /// Grass from a world that was built in code.
    pub fn new(world: sward::World) -> sward::Result<Self> {
        sward::Grass::new(world).map(Self::from)
    }
}

impl From<sward::Grass> for Grass {
    fn from(grass: sward::Grass) -> Self {
        Self { grass, cameras: Vec::new() }
    }
}

/// Gives its entity a [`Grass`] once the asset has loaded, and follows the asset when it changes.
#[derive(Component, Clone, Debug, Default)]
pub struct GrassField(pub Handle<GrassWorld>);

/// Marks a 3D camera that sees grass.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct GrassCamera;

/// Marks something that an interaction map follows; up to four. With none, the maps follow the cameras.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Transform)]
pub struct GrassPlayer;

/// Bends the grass around its entity. It dereferences to the [`Interactor`], whose place and facing are
/// set from the entity's transform in each frame.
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

    pub(crate) fn follow(&mut self, transform: &GlobalTransform) {
        let (position, forward) = (transform.translation().as_dvec3(), transform.forward());
        self.previous = if self.position.is_nan() { position } else { self.position };
        (self.position, self.yaw) = (position, forward.x.atan2(forward.z).to_degrees());
    }
}
