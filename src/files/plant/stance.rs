//! Where a mesh stands and which way up it is, judged by its shape.

use glam::{DVec3, Vec3Swizzles};

use crate::files::warning::FileWarning;

/// A mesh grows along an axis if no more than this share of its extent lies behind the origin.
const BURIED_SHARE: f64 = 0.15;
/// It straddles the origin if at least this share lies on each side.
const STRADDLING_SHARE: f64 = 0.3;
/// A rosette's leaves may droop below its origin by this share of its height, and it is less high than this share
/// of its width.
const DROOPING_SHARE: f64 = 0.45;
const ROSETTE_SHARE: f64 = 0.5;
/// Lengths under this share of a mesh's size are as good as none.
const NEGLIGIBLE_SHARE: f64 = 0.02;
/// The foot is the middle of this lowest share of the height.
const FOOT_SHARE: f64 = 0.1;
/// An origin that is this near the foot or a vertex is on it, and one this far outside is aside, as shares of the width.
const NEAR_SHARE: f64 = 0.05;
const ASIDE_SHARE: f64 = 0.25;

/// The box around some points.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) low: DVec3,
    pub(super) high: DVec3,
}

impl Bounds {
    pub(super) fn of(points: impl Iterator<Item = DVec3>) -> Self {
        let empty = Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY };
        points.fold(empty, |all, point| Self { low: all.low.min(point), high: all.high.max(point) })
    }

    pub(super) fn size(&self) -> DVec3 {
        self.high - self.low
    }

    pub(super) fn centre(&self) -> DVec3 {
        self.low.midpoint(self.high)
    }

    pub(super) fn width(&self) -> f64 {
        self.size().xz().max_element()
    }

    pub(super) fn seen_from(&self, origin: DVec3) -> Self {
        Self { low: self.low - origin, high: self.high - origin }
    }

    /// The share of each axis that is negative. A flat axis gives NaN or infinity, which fails every test of it.
    fn behind(&self) -> DVec3 {
        -self.low / self.size()
    }
}

/// Where a plant with these vertices meets the ground. That is its object's `origin`, if an artist seems to have put
/// that there, since roots may go deeper and leaves droop lower.
pub(super) fn foot_of(points: impl Iterator<Item = DVec3> + Clone, origin: DVec3) -> DVec3 {
    let bounds = Bounds::of(points.clone());
    let top_of_foot = bounds.low.y + bounds.size().y * FOOT_SHARE;
    let lowest = Bounds::of(points.clone().filter(|point| point.y <= top_of_foot)).centre().with_y(bounds.low.y);

    let buried = bounds.seen_from(origin).behind().y;
    let is_near = |distance: f64| distance <= bounds.width() * NEAR_SHARE;
    let is_over_lowest = buried <= BURIED_SHARE && is_near(lowest.xz().distance(origin.xz()));
    let is_central = bounds.centre().xz().distance(origin.xz()) <= bounds.width() * ASIDE_SHARE;
    let is_heart =
        buried <= DROOPING_SHARE && is_central && points.into_iter().any(|point| is_near(point.distance(origin)));
    if buried >= 0.0 && (is_over_lowest || is_heart) { origin } else { lowest }
}

/// Says so if a mesh seems to lie on its side. `is_turned` is whether `z_up` has been applied to it.
///
/// No mesh gets this warning both with and without `z_up`.
pub(super) fn warning_of_axes(bounds: Bounds, is_turned: bool) -> Option<FileWarning> {
    let (size, behind) = (bounds.size(), bounds.behind());
    if is_turned {
        let was_upright = (1.0 - behind.z).abs() <= BURIED_SHARE && behind.y >= STRADDLING_SHARE;
        return was_upright.then(|| FileWarning::new("z_up lays it on its side, as if Y were up already; remove that"));
    }
    let grows_along_z = behind.z.abs() <= BURIED_SHARE && (behind.y >= STRADDLING_SHARE || size.y == 0.0);
    let is_set_aside_on_z = behind.z.abs() <= NEGLIGIBLE_SHARE && behind.y <= -STRADDLING_SHARE;
    let is_rosette = (STRADDLING_SHARE..=1.0 - STRADDLING_SHARE).contains(&behind.y)
        && (0.0..=DROOPING_SHARE).contains(&behind.z)
        && (NEGLIGIBLE_SHARE..=ROSETTE_SHARE).contains(&(size.z / size.x.min(size.y)));
    let text = "it lies on its side, as if Z were up; export it with Y up, or add z_up = true";
    (grows_along_z || is_set_aside_on_z || is_rosette).then(|| FileWarning::new(text).unless(&["z_up"]))
}

/// Says so if a mesh does not look as if it grows up from its origin.
pub(super) fn warning_of_place(bounds: Bounds) -> Option<FileWarning> {
    let buried = bounds.behind().y;
    let gap = DVec3::ZERO.max(bounds.low).min(bounds.high).xz().length();
    let fault = if buried > 1.0 - STRADDLING_SHARE {
        "it is mostly below its origin, and only the rest counts as its height"
    } else if gap > (bounds.width() * ASIDE_SHARE).max(bounds.size().y * FOOT_SHARE) || buried < -STRADDLING_SHARE {
        "it is far from its origin, which is where it is rooted"
    } else {
        return None;
    };
    let text = format!("{fault}; add pivot = \"foot\", or export it with its foot there");
    Some(FileWarning::new(text).unless(&["pivot"]))
}
