//! The ways in which a host's space may differ from Sward's.

use glam::{DVec2, DVec3, Mat4, Vec3, Vec4};

use super::camera::View;

/// Which way a host's axes point. X is the same in all of them, and no world is mirrored by its host.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Axes {
    /// Sward's own, and those of Bevy, Godot and three.js.
    #[default]
    YUpRightHanded,
    /// As in Unity. The host's Z is Sward's −Z.
    YUpLeftHanded,
    /// As in Blender. The host's Y is Sward's −Z.
    ZUpRightHanded,
    /// As in Unreal. The host's Y is Sward's Z.
    ZUpLeftHanded,
}

impl Axes {
    /// Whether the host's Z is up, so that its ground is X and Y.
    pub fn is_z_up(self) -> bool {
        matches!(self, Self::ZUpRightHanded | Self::ZUpLeftHanded)
    }

    /// 1 if the second axis of the host's ground runs along Sward's Z, and −1 if it runs against it.
    pub fn ground_sign(self) -> f64 {
        if matches!(self, Self::YUpLeftHanded | Self::ZUpRightHanded) { -1.0 } else { 1.0 }
    }

    /// A host's position or direction, in Sward's axes.
    pub fn to_sward(self, vector: impl Into<DVec3>) -> DVec3 {
        let [x, y, z] = vector.into().to_array();
        let (up, along) = if self.is_z_up() { (z, y) } else { (y, z) };
        DVec3::new(x, up, along * self.ground_sign())
    }

    /// One of Sward's positions or directions, in the host's axes.
    pub fn to_host(self, vector: impl Into<DVec3>) -> DVec3 {
        let [x, up, along] = vector.into().to_array();
        let along = along * self.ground_sign();
        if self.is_z_up() { DVec3::new(x, along, up) } else { DVec3::new(x, up, along) }
    }

    /// Turns a place or a slope on the host's ground into one on Sward's, or the other way.
    pub fn on_ground(self, vector: impl Into<DVec2>) -> DVec2 {
        vector.into() * DVec2::new(1.0, self.ground_sign())
    }
}

/// What a host's projections give, and how its graphics API lays that on a texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClipSpace {
    /// Y is up, depth runs from 0 to 1, and a texture's first row is its top. So it is in Direct3D and Metal too, and
    /// in Vulkan with a viewport of negative height.
    #[default]
    WebGpu,
    /// As that, but Y is down.
    Vulkan,
    /// Y is up, depth runs from −1 to 1, and a texture's first row is its bottom.
    OpenGl,
    /// As that, but depth runs from 0 to 1, as `glClipControl` allows.
    OpenGlZeroToOne,
}

impl ClipSpace {
    /// Whether what the host draws has its bottom in the first row.
    pub fn rows_run_up(self) -> bool {
        matches!(self, Self::OpenGl | Self::OpenGlZeroToOne)
    }

    fn to_sward(self) -> Mat4 {
        match self {
            Self::WebGpu | Self::OpenGlZeroToOne => Mat4::IDENTITY,
            Self::Vulkan => Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0)),
            Self::OpenGl => Mat4::from_cols(Vec4::X, Vec4::Y, Vec4::Z * 0.5, Vec4::new(0.0, 0.0, 0.5, 1.0)),
        }
    }
}

/// A host's axes and clip space. The default is Sward's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Conventions {
    /// Of its world.
    pub axes: Axes,
    /// Of its projections.
    pub clip_space: ClipSpace,
}

impl Conventions {
    /// Those of a host with these axes and this clip space.
    pub fn new(axes: Axes, clip_space: ClipSpace) -> Self {
        Self { axes, clip_space }
    }

    /// As [`View::new`], from the host's own position and matrix.
    pub fn view(self, eye: DVec3, clip_from_eye: Mat4) -> View {
        if self == Self::default() {
            // A product would turn a matrix's −0 into 0, and its infinity into NaN.
            return View::new(eye, clip_from_eye);
        }
        let [x, y, z] = DVec3::AXES.map(|axis| self.axes.to_host(axis).as_vec3().extend(0.0));
        let host_from_sward = Mat4::from_cols(x, y, z, Vec4::W);
        View::new(self.axes.to_sward(eye), self.clip_space.to_sward() * clip_from_eye * host_from_sward)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Axes; 4] = [Axes::YUpRightHanded, Axes::YUpLeftHanded, Axes::ZUpRightHanded, Axes::ZUpLeftHanded];

    #[test]
    fn each_hosts_own_camera_gives_the_same_view() {
        let (eye, forward) = (DVec3::new(3.0, 2.0, -7.0), DVec3::new(1.0, -0.2, 0.5));
        let own = Mat4::perspective_rh(1.0, 1.5, 0.1, 90.0) * Mat4::look_to_rh(Vec3::ZERO, forward.as_vec3(), Vec3::Y);
        for axes in ALL {
            let [forward, up] = [forward, DVec3::Y].map(|direction| axes.to_host(direction).as_vec3());
            let hosts = match axes {
                Axes::YUpRightHanded | Axes::ZUpRightHanded => {
                    Mat4::perspective_rh(1.0, 1.5, 0.1, 90.0) * Mat4::look_to_rh(Vec3::ZERO, forward, up)
                }
                _ => Mat4::perspective_lh(1.0, 1.5, 0.1, 90.0) * Mat4::look_to_lh(Vec3::ZERO, forward, up),
            };
            let view = Conventions::new(axes, ClipSpace::WebGpu).view(axes.to_host(eye), hosts);
            assert!(view.eye() == eye && view.clip_from_eye().abs_diff_eq(own, 1e-5), "{axes:?}");
            assert_eq!(up, if axes.is_z_up() { Vec3::Z } else { Vec3::Y });
        }
    }

    #[test]
    fn each_apis_own_projection_gives_the_same_view() {
        let own = Mat4::perspective_rh(1.0, 1.5, 0.1, 90.0);
        let upside_down = Mat4 { y_axis: -own.y_axis, ..own };
        for (clip_space, projection) in
            [(ClipSpace::OpenGl, Mat4::perspective_rh_gl(1.0, 1.5, 0.1, 90.0)), (ClipSpace::Vulkan, upside_down)]
        {
            let view = Conventions::new(Axes::default(), clip_space).view(DVec3::ZERO, projection);
            assert!(view.clip_from_eye().abs_diff_eq(own, 1e-5), "{clip_space:?}");
        }
    }
}
