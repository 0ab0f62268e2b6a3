//! The grid that state, surveys and their clipmaps on the GPU share.

use glam::DVec2;

use super::area::Area;

/// The edge of a texel of level 0, in metres. Each level doubles it.
pub(crate) const TEXEL: f64 = 0.25;
/// The texels along a page's edge.
pub(crate) const PAGE_TEXELS: usize = 32;
/// The texels in a page.
pub(crate) const TEXELS: usize = PAGE_TEXELS * PAGE_TEXELS;
/// The edge of a page of level 0, and so of a tile of state, in metres.
pub(crate) const TILE_SIZE: f64 = PageKey::size_at(0);

/// The texel of level 0 that holds a point.
pub(crate) fn texel_at(point: DVec2) -> [i64; 2] {
    (point / TEXEL).floor().as_i64vec2().into()
}

/// The centre of a texel of level 0.
pub(crate) fn texel_centre([x, z]: [i64; 2]) -> DVec2 {
    (DVec2::new(x as f64, z as f64) + 0.5) * TEXEL
}

/// Names a page: a square of 32 × 32 texels on a grid through the origin.
///
/// A texel of level 0 is 0.25 m wide, and each level doubles that. A page's texels are indexed row by row, from its
/// least X and Z.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PageKey {
    /// How coarse it is.
    pub level: u32,
    /// Its column and row among the pages of that level.
    pub square: [i64; 2],
}

impl PageKey {
    /// The texels along a page's edge.
    pub const SIDE: usize = PAGE_TEXELS;
    /// The texels in a page.
    pub const TEXELS: usize = TEXELS;

    /// The edge of a texel of this level, in metres.
    pub const fn texel_size(level: u32) -> f64 {
        match 1u64.checked_shl(level) {
            Some(scale) => TEXEL * scale as f64,
            None => f64::INFINITY,
        }
    }

    /// The edge of a page of this level, in metres.
    pub const fn size_at(level: u32) -> f64 {
        Self::texel_size(level) * PAGE_TEXELS as f64
    }

    /// The page that holds a texel of this level's grid, and the texel's index there.
    #[inline]
    pub fn of_texel(level: u32, texel: [i64; 2]) -> (Self, usize) {
        let square = texel.map(|along| along.div_euclid(PAGE_TEXELS as i64));
        let [column, row] = texel.map(|along| along.rem_euclid(PAGE_TEXELS as i64) as usize);
        (Self { level, square }, row * PAGE_TEXELS + column)
    }

    /// The ground that it covers.
    pub fn area(&self) -> Area {
        Area::square(self.square, Self::size_at(self.level))
    }

    /// One of its texels, as a column and a row on the grid of its level.
    #[inline]
    pub fn texel(&self, index: usize) -> [i64; 2] {
        let on_grid = |page: i64, within: usize| page.wrapping_mul(PAGE_TEXELS as i64).wrapping_add(within as i64);
        [on_grid(self.square[0], index % PAGE_TEXELS), on_grid(self.square[1], index / PAGE_TEXELS)]
    }

    /// The centre of one of its texels.
    #[inline]
    pub fn centre_of(&self, index: usize) -> DVec2 {
        let texel = DVec2::new((index % PAGE_TEXELS) as f64, (index / PAGE_TEXELS) as f64);
        self.area().min + (texel + 0.5) * Self::texel_size(self.level)
    }
}
