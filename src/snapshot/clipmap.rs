//! Which pages are surveyed for drawing.
//!
//! A clipmap is a stack of square windows around one place. Each level has as many pages as the one inside it, and is
//! twice as coarse and twice as wide. A [`Grass`](crate::Grass) keeps these surveyed:
//!
//! - around each view's focus, the [`far_field_levels`];
//! - around each player, while there are interactors and
//!   [`Options::survey_players`](crate::Options::survey_players) is set, the [`FINEST_SURVEY_LEVEL`].
//!
//! The constants may change between releases, so read them rather than copy them.

use std::ops::Range;

use glam::DVec2;

use crate::base::page::PageKey;

/// The pages along a window's edge; a power of two.
pub const PAGES_ACROSS: u32 = 8;
/// The finest level that is surveyed for drawing.
pub const FINEST_SURVEY_LEVEL: u32 = 1;
/// No window is coarser.
pub const COARSEST_LEVEL: u32 = 10;

/// The pages of the window around `centre`, row by row.
pub fn pages(level: u32, centre: DVec2) -> impl Iterator<Item = PageKey> {
    let across = i64::from(PAGES_ACROSS);
    // The cast to 32 bits keeps a centre far outside the world from overflowing.
    let first = (centre / PageKey::size_at(level)).round().as_ivec2().as_i64vec2() - across / 2;
    (0..across * across)
        .map(move |index| PageKey { level, square: [first.x + index % across, first.y + index / across] })
}

/// How far from its centre a window is sure to reach, in metres.
pub const fn reach(level: u32) -> f32 {
    // Half a page is lost to snapping, and half is a margin for filtering and for late pages.
    PageKey::size_at(level) as f32 * (PAGES_ACROSS / 2 - 1) as f32
}

/// The finest level that reaches `distance`, or else the coarsest.
pub fn level_reaching(distance: f32) -> u32 {
    (0..COARSEST_LEVEL).find(|&level| reach(level) >= distance).unwrap_or(COARSEST_LEVEL)
}

/// The levels that are surveyed for a far field that reaches `distance`; none for 0.
pub fn far_field_levels(distance: f32) -> Range<u32> {
    let end = if distance > 0.0 { level_reaching(distance).max(FINEST_SURVEY_LEVEL) + 1 } else { 0 };
    FINEST_SURVEY_LEVEL..end
}
