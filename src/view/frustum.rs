//! Boxes, and the planes that they are culled against.

use glam::{DVec3, Mat4, Vec3, Vec4};

use super::camera::View;
use crate::base::Area;

/// An upright box in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) centre: DVec3,
    pub(crate) half: Vec3,
}

impl Bounds {
    pub(crate) fn new(area: Area, low: f64, high: f64) -> Self {
        let min = DVec3::new(area.min.x, low, area.min.y);
        let max = DVec3::new(area.max.x, high, area.max.y);
        Self { centre: (min + max) * 0.5, half: ((max - min) * 0.5).as_vec3() }
    }

    #[inline(always)]
    fn offset_from(&self, point: DVec3) -> Vec3 {
        (self.centre - point).as_vec3()
    }

    /// The distances from `point` to the nearest and the furthest part.
    #[inline(always)]
    pub(crate) fn distances(&self, point: DVec3) -> [f32; 2] {
        let offset = self.offset_from(point).abs();
        [(offset - self.half).max(Vec3::ZERO).length(), (offset + self.half).length()]
    }
}

/// The planes around a view, which its chunks are culled against.
#[derive(Clone, Copy, Debug)]
pub struct Frustum {
    eye: DVec3,
    planes: [[f32; 4]; 6],
}

impl Frustum {
    /// Those of this view. If it does not cull, it sees everything.
    pub fn new(view: &View) -> Self {
        let (eye, matrix) = view.culling_camera();
        Self::through(view, eye, matrix)
    }

    /// The same with another camera in place of the view's.
    pub(crate) fn through(view: &View, eye: DVec3, matrix: Mat4) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| matrix.row(row));
        // What stands between the sun and a cascade still casts into it.
        let is_cascade = view.near_shadows.is_some() && w.truncate() == Vec3::ZERO;
        let [first_end, other_end] = if is_cascade { [Vec4::W; 2] } else { [z, w - z] };
        let planes = if view.culls() { [w + x, w - x, w + y, w - y, first_end, other_end] } else { [Vec4::W; 6] };
        Self { eye, planes: planes.map(Into::into) }
    }

    /// Whether any of an upright box may be in view.
    pub fn sees_box(&self, centre: DVec3, half_size: Vec3) -> bool {
        self.sees(&Bounds { centre, half: half_size }, 0.0)
    }

    /// Whether the box, grown by `margin`, may be in view. It has no branch, so a loop of it is vector code.
    #[inline(always)]
    pub(crate) fn sees(&self, bounds: &Bounds, margin: f32) -> bool {
        let centre = bounds.offset_from(self.eye);
        let half = bounds.half + margin;
        let mut seen = true;
        for [x, y, z, w] in self.planes {
            let reach = x.abs() * half.x + y.abs() * half.y + z.abs() * half.z;
            seen &= x * centre.x + y * centre.y + z * centre.z + w + reach >= 0.0;
        }
        seen
    }
}
