//! A spark is fire on its way to one texel, due there at a known time.

use std::ops::RangeInclusive;

use glam::Vec2;

use crate::base::page::TEXEL;

/// A spark's time has this many bits below a tick.
pub(crate) const TIME_BITS: u32 = 12;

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
