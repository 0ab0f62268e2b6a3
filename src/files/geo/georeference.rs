//! An image's place on a map.

use glam::{DAffine2, DVec2};

use super::crs::{Crs, Unit};
use super::transform::Transform;

/// Of the ellipsoid that GPS uses: its radius at the equator in metres, and the square of its eccentricity.
const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_141_317;
const FULL_TURN: f64 = 360.0;
/// A map's metres are taken for true ones unless it is stretched by more than this share, as a web map is.
const MOST_STRETCH: f64 = 0.01;

/// Says where each pixel of an image is on a map.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Georeference {
    /// From columns and rows to east and north. (0, 0) is the first pixel's outer corner.
    pub(crate) to_map: DAffine2,
    pub(crate) crs: Crs,
    /// The image's middle, in columns and rows.
    pub(crate) middle: DVec2,
}

impl Georeference {
    /// `None` if its pixels would have no area.
    pub(crate) fn new(to_map: DAffine2, crs: Crs, size: [usize; 2]) -> Option<Self> {
        let middle = DVec2::from(size.map(|pixels| pixels as f64)) / 2.0;
        (to_map.is_finite() && to_map.matrix2.determinant().is_normal()).then_some(Self { to_map, crs, middle })
    }

    /// For an image whose rows run from the north, with its outer corner at `north_west`.
    pub(crate) fn north_up(north_west: DVec2, cell: DVec2, crs: Crs, size: [usize; 2]) -> Option<Self> {
        Self::new(DAffine2::from_cols(DVec2::X * cell.x, DVec2::NEG_Y * cell.y, north_west), crs, size)
    }

    /// Whether its columns and its rows have to be reversed, for east to be +X and north −Z.
    pub(crate) fn flips(&self) -> [bool; 2] {
        let runs_west = self.to_map.x_axis.x < 0.0;
        [runs_west, (self.to_map.matrix2.determinant() > 0.0) != runs_west]
    }

    /// The metres on the ground from one column to the next and from one row to the next, at its middle.
    pub(crate) fn cell_metres(&self) -> DVec2 {
        let on_map = DVec2::new(self.to_map.x_axis.length(), self.to_map.y_axis.length());
        let nominal = self.crs.metres_per_unit().map(|metres| on_map * metres);
        let is_stretched = |on_ground: &DVec2| {
            nominal.is_none_or(|nominal| (*on_ground / nominal - 1.0).abs().max_element() > MOST_STRETCH)
        };
        self.cell_on_ground().filter(is_stretched).or(nominal).unwrap_or(DVec2::ZERO)
    }

    fn cell_on_ground(&self) -> Option<DVec2> {
        let to_degrees = match self.crs.unit {
            Unit::Degree => Transform::Identity,
            _ => Transform::between(&self.crs, &Crs::LONGITUDE_LATITUDE).ok()?,
        };
        let degrees_at = |offset: DVec2| to_degrees.apply(self.to_map.transform_point2(self.middle + offset));
        let per_degree = metres_per_degree(degrees_at(DVec2::ZERO)?.y);
        let length_of = |step: DVec2| {
            let angles = degrees_at(step / 2.0)? - degrees_at(-step / 2.0)?;
            Some((angles.with_x(nearest_turn(angles.x, 0.0)) * per_degree).length())
        };
        Some(DVec2::new(length_of(DVec2::X)?, length_of(DVec2::Y)?))
    }

    /// The column and row of a point on its map.
    pub(crate) fn pixel_of(&self, mut point: DVec2) -> DVec2 {
        if self.crs.unit == Unit::Degree {
            point.x = nearest_turn(point.x, self.to_map.transform_point2(self.middle).x);
        }
        self.to_map.matrix2.inverse() * (point - self.to_map.translation)
    }
}

/// The longitude that is the same as `longitude`, and nearest to `near`.
pub(crate) fn nearest_turn(longitude: f64, near: f64) -> f64 {
    longitude - ((longitude - near) / FULL_TURN).round() * FULL_TURN
}

/// Of longitude and of latitude.
pub(crate) fn metres_per_degree(latitude: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(latitude.to_radians());
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let across = EQUATOR_RADIUS / flattening.sqrt();
    DVec2::new(across * cos.abs(), across * (1.0 - ECCENTRICITY_SQUARED) / flattening) * 1f64.to_radians()
}
