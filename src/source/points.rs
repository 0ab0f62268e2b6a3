//! The batches of places that grounds and masks are asked about.

use glam::DVec2;

use crate::base::{Area, BATCH, Kernel};

/// A batch of places on the ground, as one array for each axis.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    x: &'a [f64],
    z: &'a [f64],
    area: Area,
    /// The instructions that the built-in sources answer with.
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

    /// As [`Self::new`], for points that are known to lie in `area`.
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
