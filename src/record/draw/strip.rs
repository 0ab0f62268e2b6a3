//! The geometry that blades, cards and heads are drawn with.

use super::gpu::Gpu;
use super::plant::{Bucket, LayerFeatures};
use super::resident::{Geometry, PAGE_BLADES};

/// The segments at each detail level. Close blades of four would be cheaper, but their pixels are 1 to 4 levels further
/// from a picture at full detail.
const BLADE_SEGMENTS: [u32; 3] = [6, DIAMOND_SEGMENTS, 1];
const FINE_BLADE_SEGMENTS: [u32; 3] = [12, DIAMOND_SEGMENTS, 1];
const DIAMOND_SEGMENTS: u32 = 2;
const CARD_SEGMENTS: [u32; 3] = [4, 2, 1];
const HEAD_SEGMENTS: u32 = 2;

/// A ribbon of quads from the root up. One that tapers ends in a single vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Strip {
    pub(super) segments: u32,
    /// The segments of the next detail level, whose joints are all joints of this one.
    pub(super) coarser_segments: u32,
    /// How many of it make a plant.
    pub(super) copies: u32,
    pub(super) tapers: bool,
}

impl Strip {
    pub(crate) fn of(features: LayerFeatures, bucket: Bucket) -> Self {
        let Some(level) = bucket.detail_level().map(usize::from) else {
            return Self { segments: HEAD_SEGMENTS, coarser_segments: HEAD_SEGMENTS, copies: 1, tapers: false };
        };
        let is_blade = features.cards == 0;
        let levels = match (is_blade, features.is_fine) {
            (true, true) => FINE_BLADE_SEGMENTS,
            (true, false) => BLADE_SEGMENTS,
            (false, _) => CARD_SEGMENTS,
        };
        let segments = levels[level];
        let coarser_segments = levels.get(level + 1).copied().unwrap_or(segments);
        Self { segments, coarser_segments, copies: features.cards.max(1), tapers: is_blade }
    }

    /// The vertices of one ribbon.
    pub(super) fn vertices(self) -> u32 {
        let joints = self.segments + 1;
        2 * joints - u32::from(self.tapers) - u32::from(self.is_diamond())
    }

    /// A blade of two segments also begins in a single vertex. Its lower half is then one triangle, not two slivers
    /// that each touch every quad of pixels along it.
    pub(super) fn is_diamond(self) -> bool {
        self.tapers && self.segments == DIAMOND_SEGMENTS
    }

    /// The triangles of one ribbon.
    fn triangles(self) -> u32 {
        self.vertices() - 2
    }

    pub(crate) fn geometry(self, gpu: &mut Gpu<'_>) -> Geometry {
        let firsts = (0..self.copies).flat_map(|copy| (0..self.triangles()).map(move |at| copy * self.vertices() + at));
        let triangles: Vec<_> = firsts.map(|first| [first, first + 1, first + 2]).collect();
        Geometry::new(gpu, &triangles, self.vertices() * self.copies, PAGE_BLADES)
    }
}
