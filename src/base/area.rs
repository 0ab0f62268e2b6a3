//! Rectangles on the ground, and the edge of the world.

use glam::{DVec2, DVec3};

use super::error::{Result, require};

/// How far the world reaches from its origin along X and Z, in metres. Nothing grows beyond it.
pub const WORLD_EDGE: f64 = 1e9;

/// False for NaN.
pub(crate) fn is_in_world(place: DVec3) -> bool {
    place.abs().cmple(DVec3::splat(WORLD_EDGE)).all()
}

/// A rectangle on the ground. The `y` of each corner is the world's Z.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Area {
    /// The corner with the least X and Z, which belongs to the area.
    pub min: DVec2,
    /// The opposite corner, which does not.
    pub max: DVec2,
}

impl Area {
    /// The whole world.
    pub const EVERYWHERE: Self = Self { min: DVec2::splat(-WORLD_EDGE), max: DVec2::splat(WORLD_EDGE) };
    /// No place at all.
    pub const NOWHERE: Self = Self { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };

    /// The area from `origin` to `origin + size`.
    pub fn new(origin: impl Into<DVec2>, size: impl Into<DVec2>) -> Self {
        let min = origin.into();
        Self { min, max: min + size.into() }
    }

    /// The square that reaches `radius` from `centre` along each axis.
    pub fn around(centre: impl Into<DVec2>, radius: f64) -> Self {
        let centre = centre.into();
        Self { min: centre - radius, max: centre + radius }
    }

    /// The smallest area that reaches all the points.
    pub fn of_points(points: impl IntoIterator<Item = DVec2>) -> Self {
        points.into_iter().fold(Self::NOWHERE, |area, point| area.union(Self { min: point, max: point }))
    }

    /// The extent along X and Z.
    pub fn size(&self) -> DVec2 {
        self.max - self.min
    }

    /// The middle.
    pub fn centre(&self) -> DVec2 {
        (self.min + self.max) * 0.5
    }

    /// Whether it holds no point.
    pub fn is_empty(&self) -> bool {
        !self.min.cmplt(self.max).all()
    }

    /// Whether it holds the point.
    #[inline(always)]
    pub fn contains(&self, point: DVec2) -> bool {
        (point.x >= self.min.x) & (point.x < self.max.x) & (point.y >= self.min.y) & (point.y < self.max.y)
    }

    /// Whether the two share a point or an edge.
    pub fn touches(&self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The part that both cover.
    #[must_use]
    pub fn intersection(&self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    /// The smallest area that covers both.
    #[must_use]
    pub fn union(&self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The same area with `margin` added on every side.
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub(crate) fn distance_squared(&self, point: DVec2) -> f64 {
        (self.min - point).max(point - self.max).max(DVec2::ZERO).length_squared()
    }

    /// The squares of edge `size`, on a grid through the origin, that the area touches, row by row.
    pub(crate) fn squares(&self, size: f64) -> impl Iterator<Item = [i64; 2]> + use<> {
        let first = (self.min / size).floor().as_i64vec2();
        let last = (self.max / size).floor().as_i64vec2();
        // An area with no columns has no rows either, however far apart its corners are.
        let last_row = if first.x <= last.x { last.y } else { i64::MIN };
        (first.y..=last_row).flat_map(move |z| (first.x..=last.x).map(move |x| [x, z]))
    }

    /// One square of the grid that [`Self::squares`] walks.
    pub(crate) fn square([x, z]: [i64; 2], size: f64) -> Self {
        let index = DVec2::new(x as f64, z as f64);
        Self { min: index * size, max: (index + 1.0) * size }
    }

    pub(crate) fn validate(&self, key: &str) -> Result<()> {
        let sound = self.min.is_finite() && self.max.is_finite() && !self.is_empty();
        require(sound, key, || {
            format!("{} from {} covers no ground; give two positive, finite lengths", self.size(), self.min)
        })
    }
}
