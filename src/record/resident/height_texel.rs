//! The ground's heights, for `shaders/overlay/polar_grid.wgsl` to lay its grid on.

use bytemuck::{Pod, Zeroable};

use crate::snapshot::{PageKey, SurveyPage};

/// The grid's vertices are up to about this many texels apart.
const TEXELS_PER_QUAD: usize = 2;
/// The least that these heights may be under a host's terrain, in metres.
const LEAST_TOLERANCE: f32 = 0.03;

/// One `Rg32Uint` texel, which is all zeros where there is no ground.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct HeightTexel {
    height: f32,
    /// How far a grid laid on it may be under the true ground.
    tolerance: f32,
}

impl HeightTexel {
    pub(super) fn of(survey: &SurveyPage, index: usize) -> Self {
        let heights = survey.ground();
        if heights[index].is_nan() {
            return Self::zeroed();
        }
        // The ground's sag along each axis, measured as near as the page allows.
        let inside = |along: usize| along.clamp(TEXELS_PER_QUAD, PageKey::SIDE - 1 - TEXELS_PER_QUAD);
        let middle = inside(index / PageKey::SIDE) * PageKey::SIDE + inside(index % PageKey::SIDE);
        let [along_x, along_z] = [TEXELS_PER_QUAD, TEXELS_PER_QUAD * PageKey::SIDE]
            .map(|step| (heights[middle - step].midpoint(heights[middle + step]) - heights[middle]).abs());
        // `max` drops the NaN beside a hole.
        Self { height: heights[index], tolerance: LEAST_TOLERANCE + along_x.max(along_z).max(0.0) }
    }
}
