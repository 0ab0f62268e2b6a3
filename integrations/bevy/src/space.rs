//! Between Bevy's space and the grass's world. The two may use different versions of glam, so values pass as arrays.

use bevy::prelude::*;
use sward::View;
use sward::glam::{DAffine3, DVec3};

/// Where Bevy's origin is in the grass's world, for a game with a floating origin.
///
/// When you shift every entity by `-offset`, add `offset` to this in the same frame. The plugin's components and
/// messages are in Bevy's space, and the methods of [`sward::Grass`] are in the world.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Resource, Default)]
pub struct GrassOrigin(pub bevy::math::DVec3);

impl GrassOrigin {
    /// A point of Bevy's space in the grass's world.
    pub fn to_world(&self, point: Vec3) -> DVec3 {
        (self.0 + point.as_dvec3()).to_array().into()
    }

    /// A point of the grass's world in Bevy's space.
    pub fn to_local(&self, point: DVec3) -> Vec3 {
        (bevy::math::DVec3::from(point.to_array()) - self.0).as_vec3()
    }

    /// Its X and Z in the world.
    pub(crate) fn on_ground(&self, point: Vec3) -> [f64; 2] {
        let world = self.to_world(point);
        [world.x, world.z]
    }

    /// From an entity's own space to the world.
    pub(crate) fn place(&self, transform: &GlobalTransform) -> DAffine3 {
        let linear = DAffine3::from_cols_array(&transform.affine().to_cols_array().map(f64::from));
        DAffine3 { translation: self.to_world(transform.translation()), ..linear }
    }

    pub(crate) fn view(&self, local_from_view: Mat4, clip_from_view: [f32; 16]) -> View {
        // The translation is kept out of the matrix, which would round it as it is inverted.
        let turn = Mat4 { w_axis: Vec4::W, ..local_from_view }.inverse();
        let clip_from_eye = Mat4::from_cols_array(&clip_from_view) * turn;
        let eye = self.to_world(local_from_view.w_axis.truncate());
        View::new(eye, sward::glam::Mat4::from_cols_array(&clip_from_eye.to_cols_array()))
    }
}

/// How much it stretches each of its own axes.
pub(crate) fn scale_of(place: DAffine3) -> DVec3 {
    let axes = place.matrix3;
    DVec3::new(axes.x_axis.length(), axes.y_axis.length(), axes.z_axis.length())
}

/// In degrees about Y from +Z.
pub(crate) fn yaw_of(direction: Vec3) -> f32 {
    direction.x.atan2(direction.z).to_degrees()
}

pub(crate) fn color_of(color: Color) -> sward::Color {
    sward::Color(color.to_linear().to_f32_array_no_alpha().into())
}
