//! The nested windows of pages that follow a view, each twice as coarse and as wide as the one inside it.

use glam::DVec2;

use crate::scatter::PageKey;

/// The pages along a window's edge.
pub(crate) const WINDOW_PAGES: i64 = 8;
/// The finest level that is surveyed for drawing.
pub(crate) const SURVEY_LEVEL: u32 = 1;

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
    (0..10).find(|&level| reach(level) >= distance).unwrap_or(10)
}
