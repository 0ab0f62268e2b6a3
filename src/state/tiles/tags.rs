//! How a direction, and a colour, are kept in the tag of a texel.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use glam::{DVec2, Vec2};

use super::extras::Mark;
use crate::state::basics::to_share;

/// The directions that plants can lie in, from +X toward +Z.
const WAYS: usize = 256;
/// The bits of red, of green and of blue, from the top.
const COLOR_BITS: [u32; 3] = [5, 6, 5];

static DIRECTIONS: LazyLock<[Vec2; WAYS]> = LazyLock::new(|| {
    std::array::from_fn(|way| {
        let (sin, cos) = libm::sincos(way as f64 * TAU / WAYS as f64);
        DVec2::new(cos, sin).as_vec2()
    })
});

pub(crate) fn tag_of_way(way: DVec2) -> u16 {
    (libm::atan2(way.y, way.x) * WAYS as f64 / TAU).round().rem_euclid(WAYS as f64) as u16
}

/// The way that plants lie, with how far they do as its length.
#[inline]
pub(crate) fn lean_of(mark: Mark) -> Vec2 {
    if mark.value == 0 { Vec2::ZERO } else { DIRECTIONS[usize::from(mark.tag) % WAYS] * to_share(mark.value) }
}

/// From sRGB with the amount in alpha.
pub(crate) fn mark_of_paint([red, green, blue, amount]: [u8; 4]) -> Mark {
    let push = |tag: u32, (level, bits): (u8, u32)| tag << bits | rescaled(level.into(), u8::BITS, bits);
    let tag = [red, green, blue].into_iter().zip(COLOR_BITS).fold(0, push);
    Mark::new(rescaled(amount.into(), u8::BITS, u16::BITS) as u16, tag as u16)
}

pub(crate) fn paint_of(mark: Mark) -> [u8; 4] {
    let mut shift = u16::BITS;
    let [red, green, blue] = COLOR_BITS.map(|bits| {
        shift -= bits;
        rescaled(u32::from(mark.tag) >> shift & ((1 << bits) - 1), bits, u8::BITS) as u8
    });
    [red, green, blue, rescaled(mark.value.into(), u16::BITS, u8::BITS) as u8]
}

/// The level of `to` bits that is nearest to one of `from` bits.
fn rescaled(level: u32, from: u32, to: u32) -> u32 {
    let [most_before, most_after] = [from, to].map(|bits| (1 << bits) - 1);
    (level * most_after + most_before / 2) / most_before
}
