//! How a projection magnifies the ground, and so how much detail it needs.

use glam::{Mat4, Vec4Swizzles};

use super::camera::{View, is_orthographic};

/// The tangent of half of 45°, the narrowest field of view that needs no more detail than a walker's.
const PLAIN_HALF_HEIGHT: f32 = 0.4142;
/// A narrower view than this magnifies without getting more detail.
const MOST_ZOOM: f32 = 256.0;
/// The factor by which the magnification of two eyes may differ.
pub(super) const MOST_UNLIKE: f32 = 1.05;
/// Stands for no limit on a distance, in metres. It is finite, for shaders.
const NO_LIMIT: f32 = 1e9;
/// The apparent distance of everything at full detail, in metres.
const FULL_DETAIL_DISTANCE: f32 = 1e-3;
/// An orthographic camera has plants to this many times their apparent distance from its focus, and this many metres
/// more. Its frustum has no end, so over hills it would otherwise want them all along it.
const ORTHOGRAPHIC_RANGE: f32 = 6.0;
const SPARE_RANGE: f32 = 30.0;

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
pub struct Lens(Kind);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// Everything appears this many times nearer than it is.
    Zoom(f32),
    /// Everything within `range` appears at one distance.
    Even { apparent: f32, range: f32 },
}

impl Lens {
    /// A walker's: everything appears where it is.
    pub const PLAIN: Self = Self(Kind::Zoom(1.0));

    /// The apparent distance of what is this far from the focus.
    #[inline(always)]
    pub fn apparent(&self, distance: f32) -> f32 {
        let [nearest, furthest] = self.limits();
        (distance / self.zoom()).max(nearest).min(furthest)
    }

    /// What distances are divided by. It is above 1 for a field of view under 45°.
    #[inline(always)]
    pub fn zoom(&self) -> f32 {
        if let Kind::Zoom(zoom) = self.0 { zoom } else { 1.0 }
    }

    /// The least and the greatest apparent distance. They are the same for an orthographic camera with even detail.
    #[inline(always)]
    pub const fn limits(&self) -> [f32; 2] {
        if let Kind::Even { apparent, .. } = self.0 { [apparent; 2] } else { [0.0, NO_LIMIT] }
    }

    /// The lens that one of a frame's views asks for. A light takes that of the first camera with its focus
    /// that is not plain, so that the same plants cast as are seen.
    pub(crate) fn wanted_by(view: &View, views: &[View]) -> Self {
        if !view.is_light() {
            return Self::of_camera(view);
        }
        let is_its_camera = |other: &&View| other.is_valid() && !other.is_light() && other.focus() == view.focus();
        let mut lenses = views.iter().filter(is_its_camera).map(Self::of_camera);
        lenses.find(|&lens| lens != Self::PLAIN).unwrap_or(Self::PLAIN)
    }

    fn of_camera(view: &View) -> Self {
        let (_, matrix) = view.culling_camera();
        let zoom = PLAIN_HALF_HEIGHT / half_height(matrix);
        Self(match (view.detail, is_orthographic(matrix)) {
            (Detail::Full, _) => Kind::Even { apparent: FULL_DETAIL_DISTANCE, range: NO_LIMIT },
            (_, false) => Kind::Zoom(zoom.clamp(1.0, MOST_ZOOM)),
            (Detail::Even, true) => {
                let apparent = zoom.recip().clamp(FULL_DETAIL_DISTANCE, NO_LIMIT / 2.0);
                Kind::Even { apparent, range: apparent * ORTHOGRAPHIC_RANGE + SPARE_RANGE }
            }
            // It may be a light that does not say so.
            (Detail::ByDistance, true) => Kind::Zoom(1.0),
        })
    }

    /// The true distance within which the apparent one is under `apparent`.
    #[inline(always)]
    pub(crate) fn reach(&self, apparent: f32) -> f32 {
        match self.0 {
            Kind::Zoom(zoom) => apparent * zoom,
            Kind::Even { apparent: own, .. } if own < apparent => f32::INFINITY,
            Kind::Even { .. } => 0.0,
        }
    }

    /// The true distance beyond which it has no plants.
    pub(crate) fn range(&self) -> f32 {
        if let Kind::Even { range, .. } = self.0 { range } else { NO_LIMIT }
    }

    /// The part of it that is worth keeping ready in every direction: up to `most_zoom`, or if it is even, out to
    /// `radii` times its apparent distance.
    pub(crate) fn all_round(self, most_zoom: f32, radii: f32) -> Self {
        Self(match self.0 {
            Kind::Zoom(zoom) => Kind::Zoom(zoom.min(most_zoom)),
            Kind::Even { apparent, range } => Kind::Even { apparent, range: range.min(apparent * radii) },
        })
    }

    /// The same with everything appearing this many times nearer. A plain lens stays plain.
    pub(crate) fn magnified(self, factor: f32) -> Self {
        Self(match self.0 {
            Kind::Zoom(zoom) if zoom > 1.0 => Kind::Zoom((zoom * factor).max(1.0)),
            Kind::Zoom(_) => self.0,
            Kind::Even { apparent, range } => Kind::Even { apparent: apparent / factor, range },
        })
    }

    /// The same with only this share of its zoom. An even lens has none, and thins with the density instead.
    pub(crate) fn softened(self, share: f32) -> Self {
        if let Kind::Zoom(_) = self.0 { self.magnified(share) } else { self }
    }

    /// How many times nearer than `other` it makes things appear, if the two are of one kind.
    pub(crate) fn gain_over(&self, other: &Self) -> Option<f32> {
        match (self.0, other.0) {
            (Kind::Zoom(own), Kind::Zoom(other)) => Some(own / other),
            (Kind::Even { apparent: own, .. }, Kind::Even { apparent: other, .. }) => Some(other / own),
            _ => None,
        }
    }

    /// Whether the two differ by no more than the eyes of one head do.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.gain_over(other).is_some_and(|gain| (MOST_UNLIKE.recip()..MOST_UNLIKE).contains(&gain))
    }

    /// This lens, unless it magnifies more than `factor` times as much as `last` did.
    pub(crate) fn eased_from(self, last: Self, factor: f32) -> Self {
        self.gain_over(&last).filter(|&gain| gain > factor).map_or(self, |gain| self.magnified(factor / gain))
    }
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
