//! The nested windows of pages that follow a view, each twice as coarse and as wide as the one inside it.

use std::ops::RangeInclusive;

use glam::DVec2;

use crate::base::page::PageKey;

/// The pages along a window's edge.
pub(crate) const WINDOW_PAGES: i64 = 8;
/// The finest level that is surveyed for drawing.
pub(crate) const SURVEY_LEVEL: u32 = 1;
pub(crate) const COARSEST_LEVEL: u32 = 10;

/// The least page of the window around `centre`.
pub(crate) fn first_page(level: u32, centre: DVec2) -> [i64; 2] {
    ((centre / PageKey::size_at(level)).round().as_i64vec2() - WINDOW_PAGES / 2).into()
}

/// A window's pages.
pub(crate) fn pages(level: u32, centre: DVec2) -> impl Iterator<Item = PageKey> {
    let [x, z] = first_page(level, centre);
    (0..WINDOW_PAGES * WINDOW_PAGES)
        .map(move |index| PageKey { level, square: [x + index % WINDOW_PAGES, z + index / WINDOW_PAGES] })
}

/// How far from its centre a window is sure to reach, with a margin for filtering and for late pages.
pub(crate) fn reach(level: u32) -> f32 {
    PageKey::size_at(level) as f32 * 3.0
}

/// The finest level that reaches `distance`.
pub(crate) fn level_reaching(distance: f32) -> u32 {
    (0..COARSEST_LEVEL).find(|&level| reach(level) >= distance).unwrap_or(COARSEST_LEVEL)
}

/// The levels that are surveyed for a far field that reaches `distance`.
pub(crate) fn far_field_levels(distance: f32) -> RangeInclusive<u32> {
    SURVEY_LEVEL..=level_reaching(distance).max(SURVEY_LEVEL)
}
