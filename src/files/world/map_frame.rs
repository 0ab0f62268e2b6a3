//! Ties the world to its terrain's map, so that other images can lie where their coordinates say.
//!
//! The world is the terrain's own grid, in metres. No image is resampled: a mask is asked about the pixel that each
//! point of the world falls on.

use std::sync::Arc;

use glam::{BVec2, DAffine2, DVec2};

use crate::base::{Area, BATCH};
use crate::files::geo::{Crs, Georeference, Transform, Unit, nearest_turn};
use crate::source::{Channel, Channels, Mask, Points, SourceError};

/// Only the corners of squares this many metres wide are projected. Blending between them is right to a few millimetres.
const SQUARE_METRES: f64 = 256.0;
/// Corners are rounded to this share of a pixel, so that the last bits of a platform's sine do not move any plant.
const PIXEL_STEP: f64 = 1.0 / 4096.0;
/// A batch remembers the corners of so many squares along each axis.
const REMEMBERED: usize = 8;

/// To a tenth of a millimetre.
pub(super) fn rounded(metres: DVec2) -> DVec2 {
    const STEPS_PER_METRE: f64 = 1e4;
    (metres * STEPS_PER_METRE).round() / STEPS_PER_METRE
}

/// Where the world is on its terrain's map.
#[derive(Clone)]
pub(super) struct MapFrame {
    to_map: DAffine2,
    crs: Crs,
    /// That of the terrain's image, or of one of its tiles.
    area: Area,
    /// The metres between the terrain's samples, along the diagonal.
    pub(super) step: f64,
    /// Whether images are laid by it. If not, they are only compared with it.
    pub(super) is_followed: bool,
}

/// Where an image's coordinates put it.
pub(super) struct Location {
    /// Exactly so if there is no warp, and else roughly.
    pub(super) area: Area,
    pub(super) warp: Option<Warp>,
    /// The share of the terrain that it covers.
    pub(super) cover: f64,
}

impl MapFrame {
    /// For a heightmap whose first sample is at `first`, and the others `step` metres apart.
    pub(super) fn new(place: &Georeference, first: DVec2, step: DVec2, flips: [bool; 2], is_followed: bool) -> Self {
        let (flips, size) = (BVec2::from(flips), place.middle * 2.0);
        let first_centre = DVec2::select(flips, size - 0.5, DVec2::splat(0.5));
        let per_metre = DVec2::select(flips, -step, step).recip();
        let to_pixels = DAffine2::from_scale_angle_translation(per_metre, 0.0, first_centre - first * per_metre);
        let area = Area::new(first, step * (size - 1.0).max(DVec2::ONE));
        Self { to_map: place.to_map * to_pixels, crs: place.crs.clone(), area, step: step.length(), is_followed }
    }

    /// Whether both say where on Earth they are, or neither does.
    pub(super) fn is_comparable(&self, place: &Georeference) -> bool {
        self.crs.is_local() == place.crs.is_local()
    }

    /// The error is worded to follow "its".
    pub(super) fn locate(&self, place: &Georeference) -> Result<Location, String> {
        let transform = Transform::between(&self.crs, &place.crs)?;
        let is_same_map = matches!(transform, Transform::Identity);
        let mut warp = Warp { to_map: self.to_map, transform, place: place.clone(), image: Area::NOWHERE };

        // Measure its pixels at the terrain's middle.
        let centre = self.area.centre();
        let pixel_at = |offset: DVec2| warp.pixel_at(centre + offset).ok_or("projection does not reach the terrain");
        let middle = pixel_at(DVec2::ZERO)?;
        let along_x = (pixel_at(DVec2::X * SQUARE_METRES)? - middle) / SQUARE_METRES;
        let along_z = (pixel_at(DVec2::Y * SQUARE_METRES)? - middle) / SQUARE_METRES;
        let pixel_metres = DVec2::new(along_x.length(), along_z.length()).recip();
        let size = place.middle * 2.0;
        warp.image = Area::new(rounded(centre - middle * pixel_metres), rounded(size * pixel_metres));

        let is_inside =
            |point: &DVec2| warp.pixel_at(*point).is_some_and(|pixel| Area::new(DVec2::ZERO, size).contains(pixel));
        let cover = self.probes().filter(is_inside).count() as f64 / self.probes().count() as f64;
        let is_upright = along_x.y == 0.0 && along_z.x == 0.0 && along_x.x > 0.0 && along_z.y > 0.0;
        Ok(Location { area: warp.image, warp: (!is_same_map || !is_upright).then_some(warp), cover })
    }

    pub(super) fn crs(&self) -> &Crs {
        &self.crs
    }

    /// Where in the world the points of another map lie. The error is worded to follow "its".
    pub(super) fn placer(&self, crs: &Crs) -> Result<impl Fn(DVec2) -> Option<DVec2> + use<>, String> {
        let transform = Transform::between(crs, &self.crs)?;
        let to_world = self.to_map.inverse();
        let longitude = (self.crs.unit == Unit::Degree).then(|| self.to_map.transform_point2(self.area.centre()).x);
        Ok(move |point| {
            let on_map = transform.apply(point)?;
            Some(
                to_world
                    .transform_point2(on_map.with_x(longitude.map_or(on_map.x, |near| nearest_turn(on_map.x, near)))),
            )
        })
    }

    /// Points all over the terrain.
    fn probes(&self) -> impl Iterator<Item = DVec2> {
        const ACROSS: u32 = 16;
        let shares = (0..ACROSS * ACROSS).map(|index| DVec2::new((index % ACROSS).into(), (index / ACROSS).into()));
        shares.map(|steps| self.area.min + self.area.size() * (steps + 0.5) / f64::from(ACROSS))
    }

    /// The most metres by which an image that is stretched over `laid` is from its location, anywhere on the terrain.
    pub(super) fn error_of(&self, location: &Location, laid: Area, flips: [bool; 2]) -> f64 {
        let errors = self.probes().filter_map(|point| {
            let right = location.warp.as_ref().map_or(Some(point), |warp| warp.exactly(point))?;
            let share = (point - laid.min) / laid.size();
            let shown = location.area.min + DVec2::select(flips.into(), 1.0 - share, share) * location.area.size();
            Some(right.distance(shown))
        });
        errors.fold(0.0, f64::max)
    }
}

/// From the world to an image that does not lie along its axes.
pub(super) struct Warp {
    to_map: DAffine2,
    transform: Transform,
    place: Georeference,
    /// The area that the image's mask takes itself to cover.
    image: Area,
}

impl Warp {
    fn pixel_at(&self, point: DVec2) -> Option<DVec2> {
        Some(self.place.pixel_of(self.transform.apply(self.to_map.transform_point2(point))?))
    }

    /// The place to ask the image's mask about.
    fn exactly(&self, point: DVec2) -> Option<DVec2> {
        let pixel = (self.pixel_at(point)? / PIXEL_STEP).round() * PIXEL_STEP;
        Some(self.image.min + pixel / (self.place.middle * 2.0) * self.image.size())
    }

    /// `mask` has the image over its [`Location::area`].
    pub(super) fn of(self, mask: Arc<dyn Mask>) -> Arc<dyn Mask> {
        Arc::new(WarpedMask { warp: self, mask })
    }
}

struct WarpedMask {
    warp: Warp,
    mask: Arc<dyn Mask>,
}

impl Mask for WarpedMask {
    fn sample(&self, points: &Points<'_>, channel: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        let mut remembered = [[(DVec2::NAN, DVec2::NAN); REMEMBERED]; REMEMBERED];
        let mut corner_at = |corner: DVec2| {
            let [column, row] =
                corner.to_array().map(|along| along.rem_euclid(REMEMBERED as f64) as usize % REMEMBERED);
            let (known, place) = &mut remembered[row][column];
            if *known != corner {
                (*known, *place) = (corner, self.warp.exactly(corner * SQUARE_METRES).unwrap_or(DVec2::NAN));
            }
            *place
        };
        let (mut x, mut z) = ([0.0; BATCH], [0.0; BATCH]);
        let mut is_off_map = [false; BATCH];
        for (i, point) in points.iter().enumerate() {
            let square = (point / SQUARE_METRES).floor();
            let within = point / SQUARE_METRES - square;
            let [a, b, c, d] = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|step| corner_at(square + step));
            let place = a.lerp(b, within.x).lerp(c.lerp(d, within.x), within.y);
            is_off_map[i] = !place.is_finite();
            DVec2 { x: x[i], y: z[i] } = if is_off_map[i] { self.warp.image.min } else { place };
        }
        self.mask.sample(&Points::new(&x[..points.len()], &z), channel, out)?;
        out.iter_mut().zip(is_off_map).filter(|&(_, is_off)| is_off).for_each(|(value, _)| *value = f32::NAN);
        Ok(())
    }

    fn channels(&self) -> Channels {
        self.mask.channels()
    }
}
