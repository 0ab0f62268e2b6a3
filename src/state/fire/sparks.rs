//! A spark is fire on its way to one texel, due there at a known time.

use std::ops::RangeInclusive;

use glam::Vec2;

use crate::base::page::{TEXEL, texel_centre};
use crate::state::basics::BURN_SECONDS;
use crate::state::marks::Scar;

/// A spark's time has this many bits below a tick.
pub(crate) const TIME_BITS: u32 = 12;

/// A fire's path may be this many radii long, and [`SPARE_RANGE`] metres more.
const RANGE_PER_RADIUS: f32 = 16.0;
const SPARE_RANGE: f32 = 100.0;
/// A path with no detours is at most this many radii long.
const DIRECT_RANGE_PER_RADIUS: f32 = 1.03;

/// The steps, in texels, that a spark can take: four straight, four diagonal, and a knight's eight. Sixteen
/// directions keep the front within 3% of a circle.
#[rustfmt::skip]
pub(crate) const DIRECTIONS: [[i8; 2]; 16] = [
    [1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1],
    [2, 1], [1, 2], [-1, 2], [-2, 1], [-2, -1], [-1, -2], [1, -2], [2, -1],
];
/// The directions of the eight texels that touch one.
pub(super) const NEIGHBOURS: &[[i8; 2]] = DIRECTIONS.split_at(8).0;
/// The direction of a spark that was lit where it is.
pub(crate) const IN_PLACE: [i8; 2] = [0, 0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spark {
    /// Where it will land.
    pub(crate) texel: [i64; 2],
    /// When, in ticks with [`TIME_BITS`] of fraction.
    pub(crate) time: u64,
    /// The step that brings it there.
    pub(crate) direction: [i8; 2],
    pub(crate) flame: Flame,
}

impl Spark {
    pub(crate) const RADII: RangeInclusive<f32> = 0.0..=100_000.0;
    pub(crate) const RATES: RangeInclusive<f32> = 0.001..=100.0;

    /// The same spark with no more range than keeps its fire off a scar; `None` if it would land there.
    pub(super) fn kept_off(self, scar: &Scar) -> Option<Self> {
        /// Wind and water may slow a fire to this share of its rate.
        const SLOWEST: f32 = 0.5;
        let place = texel_centre(self.texel);
        let distance_from = |point| scar.area.distance_squared(point).sqrt() as f32;
        if distance_from(place - self.flame.offset.as_dvec2()) > self.flame.radius {
            return Some(self);
        }
        let while_hot = scar.heat * BURN_SECONDS as f32 * self.flame.rate * SLOWEST;
        let range = self.flame.direct_range().min(distance_from(place).max(while_hot));
        (range > 0.0).then_some(Self { flame: Flame { range, ..self.flame }, ..self })
    }
}

/// What a spark carries, and hands on to those that it throws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flame {
    /// From where the fire was lit to the centre of the spark's texel.
    pub(crate) offset: Vec2,
    /// How far from there the fire may spread.
    pub(crate) radius: f32,
    /// Metres a second in still air.
    pub(crate) rate: f32,
    /// From 0 to 1. It is spent on drying grass and regained on dry ground.
    pub(crate) vigour: f32,
    /// The metres it may still run, so that it cannot circle for ever through grass that regrows fast.
    pub(crate) range: f32,
}

impl Flame {
    /// The range that a fire of this radius is lit with.
    pub(super) fn first_range(radius: f32) -> f32 {
        SPARE_RANGE + radius * RANGE_PER_RADIUS
    }

    /// What is left of its range if it may take no detours. A full ceiling leaves gaps, and a fire that went round
    /// them would outlast a free one.
    fn direct_range(self) -> f32 {
        let direct = self.radius * DIRECT_RANGE_PER_RADIUS;
        if self.range > direct { direct - (Self::first_range(self.radius) - self.range).max(0.0) } else { self.range }
    }

    /// The flame after one step in this direction.
    #[inline]
    pub(crate) fn after(self, direction: [i8; 2]) -> Self {
        Self { offset: self.offset + metres(direction), range: self.range - metres(direction).length(), ..self }
    }

    /// Whether it could go this many metres further, and still be in range and within `radius` of where it was lit.
    #[inline]
    pub(crate) fn can_travel(self, metres: f32, radius: f32) -> bool {
        self.offset.length() + metres <= radius && self.range > metres
    }
}

#[inline]
pub(super) fn metres([x, z]: [i8; 2]) -> Vec2 {
    Vec2::new(x.into(), z.into()) * TEXEL as f32
}

#[inline]
pub(super) fn moved([x, z]: [i64; 2], [dx, dz]: [i8; 2]) -> [i64; 2] {
    [x + i64::from(dx), z + i64::from(dz)]
}
