//! The tiles that a client is sent.

use glam::DVec2;

use crate::base::Area;
use crate::base::page::TILE_SIZE;

/// A tile is kept until it is more than this many outside the area, so that pacing over an edge sends nothing twice.
const KEPT_MARGIN: i64 = 1;

/// A rectangle of tiles.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Interest {
    /// The squares at two corners, both of which belong to it.
    pub(super) corners: [[i64; 2]; 2],
}

impl Interest {
    /// The tiles that an area touches, with those of `before` that are just outside it. `None` for an empty area.
    pub(super) fn of(area: Area, before: Option<Self>) -> Option<Self> {
        if area.is_empty() {
            return None;
        }
        let [first, last]: [[i64; 2]; 2] =
            [area.min, area.max].map(|corner| (corner / TILE_SIZE).floor().as_i64vec2().into());
        let [old_first, old_last] = before.map_or([first, last], |before| before.corners);
        let first = [0, 1].map(|axis| old_first[axis].clamp(first[axis] - KEPT_MARGIN, first[axis]));
        let last = [0, 1].map(|axis| old_last[axis].clamp(last[axis], last[axis] + KEPT_MARGIN));
        Some(Self { corners: [first, last] })
    }
}

/// Whether a square is among a client's tiles.
pub(super) fn holds(interest: Option<Interest>, square: [i64; 2]) -> bool {
    interest.is_some_and(|Interest { corners: [first, last] }| {
        (0..2).all(|axis| (first[axis]..=last[axis]).contains(&square[axis]))
    })
}

/// Orders tiles by their distance from a point.
pub(super) fn nearness(square: [i64; 2], point: DVec2) -> u64 {
    // The bits of a float that is not negative sort as it does.
    Area::square(square, TILE_SIZE).centre().distance_squared(point).to_bits()
}
