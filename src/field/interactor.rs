//! Things that bend the grass they touch.

use std::sync::Arc;

use glam::{DVec3, Vec3Swizzles};

use crate::base::is_in_world;
use crate::source::Mesh;

/// The form of an [`Interactor`]. Meshes have their origin at their lowest point and face +Z.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum InteractorShape {
    /// A ball around the position.
    #[default]
    Sphere,
    /// A cone on its point, which parts the grass around a walker's feet.
    Funnel,
    /// A funnel drawn out along its facing, which throws grass to both sides.
    Dash,
    /// An arc in front, which sweeps grass outward and along the swing.
    Crescent,
    /// A band at the radius that pushes outward: the front of a blast.
    Ring,
    /// Your own mesh, scaled by the radius. Grass is pushed along its normals.
    Mesh(Arc<Mesh>),
}

/// Something that bends the grass it touches, for one frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interactor {
    /// Its form.
    pub shape: InteractorShape,
    /// Where it is. Its height counts: above the grass or under the ground, it does nothing.
    pub position: DVec3,
    /// Where it was in the last frame. It sweeps all the way between, so set this for anything fast.
    pub previous: DVec3,
    /// Its size in metres.
    pub radius: f32,
    /// Where it faces, in degrees about Y from +Z.
    pub yaw: f32,
    /// How hard it pushes; 1 lays grass flat.
    pub strength: f32,
    /// How much it shakes the grass, from 0 to 1.
    pub jitter: f32,
    /// The `trample` that it leaves behind, from 0 to 1.
    pub weight: f32,
    /// How far it [lays plants down](crate::state::Effect::Lay) along its way, from 0 to 1. A ring lays them outward.
    pub lay: f32,
}

impl Interactor {
    /// A still, weightless one.
    pub fn new(shape: InteractorShape, position: DVec3, radius: f32) -> Self {
        Self {
            shape,
            position,
            previous: position,
            radius,
            yaw: 0.0,
            strength: 1.0,
            jitter: 0.0,
            weight: 0.0,
            lay: 0.0,
        }
    }

    /// A ball.
    pub fn sphere(centre: DVec3, radius: f32) -> Self {
        Self::new(InteractorShape::Sphere, centre, radius)
    }

    /// Moves it on by one frame, sweeping from where it was and facing the way it went.
    pub fn move_to(&mut self, position: DVec3) {
        let way = (position - self.position).xz();
        if way.length_squared() > 1e-10 {
            self.yaw = way.x.atan2(way.y).to_degrees() as f32;
        }
        self.previous = self.position;
        self.position = position;
    }

    /// Whether it changes the state.
    pub(crate) fn leaves_track(&self) -> bool {
        self.weight > 0.0 || self.lay > 0.0
    }

    /// How far its lowest point is below its position.
    pub(crate) fn depth(&self) -> f32 {
        if matches!(self.shape, InteractorShape::Sphere) { self.radius } else { 0.0 }
    }

    pub(crate) fn is_valid(&self) -> bool {
        is_in_world(self.position)
            && is_in_world(self.previous)
            && (0.001..=1000.0).contains(&self.radius)
            && (self.yaw + self.strength + self.jitter + self.weight + self.lay).is_finite()
    }
}
