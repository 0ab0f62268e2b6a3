//! The surface that the far field is drawn on, for a host that leaves its terrain's shader alone.
//!
//! It is a polar grid: rings around the focus, each a little wider than the last, laid on the ground's heights.

use crate::snapshot::clipmap;

/// The quads in a ring.
pub(super) const SECTORS: u32 = 192;
/// A ring's outer radius, in metres, is this to the power of its number, less one, times [`CORE_RADIUS`].
pub(super) const RING_GROWTH: f32 = 1.03;
/// Inside this radius, in metres, rings are about evenly spaced.
pub(super) const CORE_RADIUS: f32 = 16.0;

/// The rings that reach as far as a far field of this distance is surveyed.
pub(super) fn rings_reaching(far_field: f32) -> u32 {
    let reach = clipmap::reach(clipmap::far_field_levels(far_field).end.saturating_sub(1));
    (1.0 + reach / CORE_RADIUS).log(RING_GROWTH) as u32
}

/// The triangles of one ring, whose even vertices are on its inner edge.
pub(super) fn ring_indices() -> Vec<u16> {
    let corners = |sector: u32| [0, 1, 2, 2, 1, 3].map(|corner| ((2 * sector + corner) % (2 * SECTORS)) as u16);
    (0..SECTORS).flat_map(corners).collect()
}
