use std::ops::RangeInclusive;

use glam::DVec2;

use crate::base::{Area, BATCH, Kernel, Lanes};

/// How far above or below zero the ground may be, in metres.
pub const HEIGHT_LIMIT: f32 = 16_000.0;

/// Why a source gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SourceError {
    /// The data is on its way. Sward asks again shortly.
    #[error("the ground or a mask is not loaded yet")]
    NotLoaded,
    /// The data cannot be had. Sward reports a [`Fault`](crate::Fault) and asks again after
    /// [`Grass::retry`](crate::Grass::retry).
    #[error("{0}")]
    Failed(String),
}

/// A batch of places on the ground, as one array for each axis.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    x: &'a [f64],
    z: &'a [f64],
    area: Area,
    pub(crate) kernel: Kernel,
}

impl<'a> Points<'a> {
    /// The most points in one batch.
    pub const MAX: usize = BATCH;

    /// A batch of as many points as both arrays hold, up to [`Self::MAX`].
    pub fn new(x: &'a [f64], z: &'a [f64]) -> Self {
        let mut points = Self::inside(Area::NOWHERE, x, z, Kernel::Vector);
        let unbounded = Area { min: DVec2::NEG_INFINITY, max: DVec2::INFINITY };
        points.area = if points.iter().all(DVec2::is_finite) { Area::of_points(points.iter()) } else { unbounded };
        points
    }

    #[inline(always)]
    pub(crate) fn inside(area: Area, x: &'a [f64], z: &'a [f64], kernel: Kernel) -> Self {
        let len = x.len().min(z.len()).min(BATCH);
        Self { x: &x[..len], z: &z[..len], area, kernel }
    }

    /// The X of each point.
    #[inline(always)]
    pub fn x(&self) -> &'a [f64] {
        self.x
    }

    /// The Z of each point.
    #[inline(always)]
    pub fn z(&self) -> &'a [f64] {
        self.z
    }

    /// An area that no point lies outside.
    pub fn area(&self) -> Area {
        self.area
    }

    /// The number of points.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.x.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.x.is_empty()
    }

    /// The points as (X, Z).
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = DVec2> + 'a {
        self.x.iter().zip(self.z).map(|(&x, &z)| DVec2::new(x, z))
    }
}

/// The ground at a batch of [`Points`].
#[derive(Clone, Debug)]
pub struct GroundSamples {
    pub(crate) height: Lanes<f32>,
    pub(crate) slope_x: Lanes<f32>,
    pub(crate) slope_z: Lanes<f32>,
    pub(crate) hole: Lanes<bool>,
}

impl Default for GroundSamples {
    fn default() -> Self {
        let zeros = Lanes::splat(0.0);
        Self { height: zeros, slope_x: zeros, slope_z: zeros, hole: Lanes::splat(true) }
    }
}

impl GroundSamples {
    /// Answers for point `index`: its height, and the rise per metre along X and along Z.
    #[inline(always)]
    pub fn set(&mut self, index: usize, height: f32, [slope_x, slope_z]: [f32; 2]) {
        if index < BATCH {
            (self.height[index], self.slope_x[index], self.slope_z[index]) = (height, slope_x, slope_z);
            self.hole[index] = false;
        }
    }

    /// The height and slopes at point `index`, or `None` where there is no ground.
    pub fn get(&self, index: usize) -> Option<(f32, [f32; 2])> {
        (!*self.hole.get(index)?).then(|| (self.height[index], [self.slope_x[index], self.slope_z[index]]))
    }

    /// Forgets every answer, ready for another batch.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.hole = Lanes::splat(true);
    }
}

/// The surface that blades are rooted in.
pub trait Ground: Send + Sync {
    /// Calls [`GroundSamples::set`] for each point that has ground; `out` arrives cleared, so the rest
    /// are holes. A height that is NaN or beyond [`HEIGHT_LIMIT`] is reported as a fault.
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError>;

    /// An area outside which there is no ground.
    fn bounds(&self) -> Area {
        Area::EVERYWHERE
    }

    /// Heights that the ground stays between. With a tight range, a camera high above loads less.
    fn height_range(&self) -> RangeInclusive<f32> {
        -HEIGHT_LIMIT..=HEIGHT_LIMIT
    }

    /// Its one height, if it is level and has no holes inside its bounds. Blades then grow without sampling it.
    fn level(&self) -> Option<f32> {
        None
    }

    /// The height at one point, or `None` over a hole.
    fn height_at(&self, point: DVec2) -> Result<Option<f32>, SourceError> {
        let mut out = GroundSamples::default();
        self.sample(&Points::new(&[point.x], &[point.y]), &mut out)?;
        Ok(out.get(0).map(|(height, _)| height))
    }
}

/// One channel of a mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    /// Red, or grey.
    R,
    /// Green.
    G,
    /// Blue.
    B,
    /// Alpha.
    A,
}

impl Channel {
    /// The four, in order.
    pub const ALL: [Self; 4] = [Self::R, Self::G, Self::B, Self::A];
}

/// The channels that an image or a mask has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    /// One value, which serves every species.
    Grey,
    /// Grey, and an alpha for species that name it.
    GreyAlpha,
    /// Red, green and blue.
    Rgb,
    /// Red, green, blue and alpha.
    Rgba,
}

impl Channels {
    /// The number of values in a pixel.
    pub fn count(self) -> usize {
        self as usize + 1
    }

    /// Where in a pixel `channel` is.
    pub(crate) fn position(self, channel: Channel) -> Option<usize> {
        match (self, channel) {
            (Self::Grey | Self::Rgb, Channel::A) => None,
            (Self::GreyAlpha, Channel::A) => Some(1),
            (Self::Grey | Self::GreyAlpha, _) => Some(0),
            _ => Some(channel as usize),
        }
    }
}

/// A value for each place that says how much grows there.
pub trait Mask: Send + Sync {
    /// Writes one value from 0 to 255 for each point. NaN marks a point outside the mask, where nothing
    /// grows even if the layer inverts it.
    fn sample(&self, points: &Points<'_>, channel: Channel, out: &mut [f32]) -> Result<(), SourceError>;

    /// The channels it has. A grey mask is asked for [`Channel::R`].
    fn channels(&self) -> Channels {
        Channels::Grey
    }

    /// An area that the mask does not reach beyond.
    fn bounds(&self) -> Area {
        Area::EVERYWHERE
    }
}
