//! The grid that state, surveys and their windows on the GPU share.

use glam::DVec2;

use super::Area;

/// The edge of a texel of level 0, in metres. Each level doubles it.
pub(crate) const TEXEL: f64 = 0.25;
/// The texels along a page's edge.
pub(crate) const PAGE_TEXELS: usize = 32;
pub(crate) const TEXELS: usize = PAGE_TEXELS * PAGE_TEXELS;

/// The texel of level 0 that holds a point.
pub(crate) fn texel_at(point: DVec2) -> [i64; 2] {
    (point / TEXEL).floor().as_i64vec2().into()
}

/// Names a square of texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PageKey {
    pub(crate) level: u32,
    pub(crate) square: [i64; 2],
}

impl PageKey {
    pub(crate) fn size_at(level: u32) -> f64 {
        TEXEL * (PAGE_TEXELS << level) as f64
    }

    /// The page that holds a texel, and its index there.
    pub(crate) fn of_texel(level: u32, texel: [i64; 2]) -> (Self, usize) {
        let [column, row] = texel.map(|along| along.rem_euclid(PAGE_TEXELS as i64) as usize);
        (Self { level, square: texel.map(|along| along.div_euclid(PAGE_TEXELS as i64)) }, row * PAGE_TEXELS + column)
    }

    pub(crate) fn area(&self) -> Area {
        Area::square(self.square, Self::size_at(self.level))
    }

    /// One of its texels, on the grid of its level.
    pub(crate) fn texel(&self, index: usize) -> [i64; 2] {
        let [x, z] = self.square.map(|along| along * PAGE_TEXELS as i64);
        [x + (index % PAGE_TEXELS) as i64, z + (index / PAGE_TEXELS) as i64]
    }

    /// The centre of a texel.
    pub(crate) fn centre_of(&self, index: usize) -> DVec2 {
        let texel = DVec2::new((index % PAGE_TEXELS) as f64, (index / PAGE_TEXELS) as f64);
        self.area().min + (texel + 0.5) * TEXEL * f64::from(1 << self.level)
    }
}
