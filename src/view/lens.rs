//! How a projection magnifies the ground, and so how much detail it needs.

use glam::{Mat4, Vec4Swizzles};

use super::camera::{View, is_orthographic};

/// The tangent of half of 45°, the narrowest field of view that needs no more detail than a walker's.
const PLAIN_HALF_HEIGHT: f32 = 0.4142;
/// A narrower view than this magnifies without getting more detail.
const MOST_ZOOM: f32 = 256.0;
/// Stands for no limit on an apparent distance, in metres. It is finite, for shaders.
const NO_LIMIT: f32 = 1e9;
/// The apparent distance of everything at full detail, in metres.
const FULL_DETAIL_DISTANCE: f32 = 1e-3;

/// How a view asks for its detail to be spread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Detail {
    ByDistance,
    Even,
    Full,
}

/// Turns a plant's distance from the focus into its *apparent distance*: the one at which a walker would see it as
/// large. Thinning, widening and detail go by the apparent distance. A layer's range goes by the true one.
///
/// Each [`DrawList`](crate::DrawList) has the lens that it was made with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    zoom: f32,
    nearest: f32,
    furthest: f32,
}

impl Lens {
    /// A walker's: everything appears where it is.
    pub const PLAIN: Self = Self { zoom: 1.0, nearest: 0.0, furthest: NO_LIMIT };

    /// The apparent distance of what is this far from the focus.
    #[inline(always)]
    pub fn apparent(&self, distance: f32) -> f32 {
        (distance / self.zoom).max(self.nearest).min(self.furthest)
    }

    /// What distances are divided by. It is above 1 for a field of view under 45°.
    pub fn zoom(&self) -> f32 {
        self.zoom
    }

    /// The least and the greatest apparent distance. An orthographic camera's scale sets them.
    pub const fn limits(&self) -> [f32; 2] {
        [self.nearest, self.furthest]
    }

    /// The lens that one of a frame's views asks for. A light takes its camera's, so that the same plants cast as are
    /// seen.
    pub(crate) fn wanted_by(view: &View, views: &[View]) -> Self {
        camera_of(view, views).map_or(Self::PLAIN, Self::of_camera)
    }

    /// Whether that lens is the view's own.
    pub(crate) fn is_own(view: &View, views: &[View]) -> bool {
        camera_of(view, views) == Some(view)
    }

    fn of_camera(view: &View) -> Self {
        if view.detail == Detail::Full {
            return Self { zoom: 1.0, nearest: FULL_DETAIL_DISTANCE, furthest: FULL_DETAIL_DISTANCE };
        }
        let (_, matrix) = view.culling_camera();
        let zoom = PLAIN_HALF_HEIGHT / half_height(matrix);
        if !is_orthographic(matrix) {
            return Self { zoom: zoom.clamp(1.0, MOST_ZOOM), ..Self::PLAIN };
        }
        let distance = zoom.recip().min(NO_LIMIT);
        Self { zoom: 1.0, nearest: if view.detail == Detail::Even { distance } else { 0.0 }, furthest: distance }
    }

    /// The true distance within which the apparent one is under `apparent`.
    #[inline(always)]
    pub(crate) fn reach(&self, apparent: f32) -> f32 {
        if apparent <= self.nearest {
            0.0
        } else if apparent > self.furthest {
            f32::INFINITY
        } else {
            apparent * self.zoom
        }
    }

    /// Whether all that it sees has one apparent distance.
    pub(crate) fn is_even(&self) -> bool {
        self.nearest > 0.0
    }

    /// The same with everything appearing this many times nearer, but never further than it is, unless it is even.
    pub(crate) fn magnified(self, factor: f32) -> Self {
        if self.furthest == NO_LIMIT {
            let zoom = if self.zoom > 1.0 { (self.zoom * factor).max(1.0) } else { 1.0 };
            return Self { zoom, ..self };
        }
        Self { zoom: 1.0, nearest: self.nearest / factor, furthest: self.furthest / factor }
    }

    /// This lens, unless it magnifies more than `factor` times as much as `last` did.
    pub(crate) fn eased_from(self, last: Self, factor: f32) -> Self {
        let is_same_kind = (self.furthest == NO_LIMIT) == (last.furthest == NO_LIMIT);
        let gain = self.gain_over(&last);
        if is_same_kind && gain > factor { self.magnified(factor / gain) } else { self }
    }

    /// How many times nearer than `other` it makes far things appear.
    pub(crate) fn gain_over(&self, other: &Self) -> f32 {
        self.zoom / other.zoom * (other.furthest / self.furthest)
    }
}

/// The view itself, or for a light the first camera with its focus.
fn camera_of<'a>(view: &'a View, views: &'a [View]) -> Option<&'a View> {
    // An orthographic view that shares a camera's focus is a light, whether or not it says so.
    let may_be_light = |view: &&View| is_orthographic(view.culling_camera().1) && view.detail == Detail::ByDistance;
    if !view.is_light() && !may_be_light(&view) {
        return Some(view);
    }
    let is_candidate = |other: &&View| other.is_valid() && !other.is_light() && other.focus() == view.focus();
    views.iter().filter(is_candidate).min_by_key(may_be_light)
}

/// Half the height of what a matrix sees: in metres if it is orthographic, and else for each metre of depth.
pub(super) fn half_height(clip_from_eye: Mat4) -> f32 {
    let [up, depth] = [1, 3].map(|row| clip_from_eye.row(row));
    match depth.xyz().try_normalize() {
        // Jitter and a shifted lens add some of the forward direction to the row.
        Some(forward) => depth.xyz().length() / up.xyz().reject_from_normalized(forward).length(),
        None => depth.w.abs() / up.xyz().length(),
    }
}
