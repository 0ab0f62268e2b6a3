//! How strong each octave of the far field's detail noise is. `shaders/scene/detail_noise.wgsl` adds them up.

use glam::Vec4;

use super::canopy_params::CanopyParams;
use super::gpu::wgsl_struct;
use super::wrap::WIDEST_NOISE_CELL;

/// An octave's cell is two to the power of its *level* metres wide. This is the least level.
pub(super) const FINEST_NOISE_LEVEL: i32 = -5;
/// The levels from there to the first that is too wide to show.
pub(super) const NOISE_LEVELS: usize = ((WIDEST_NOISE_CELL as u32).ilog2() as i32 - FINEST_NOISE_LEVEL + 2) as usize;

/// How strong an octave is that is far finer than a clump, and how much stronger clumping makes one of a clump's size.
const TUFT_NOISE: f32 = 0.55;
const CLUMP_NOISE: f32 = 0.9;
/// Single plants add this much to an octave of up to so many of their widths. A card's leaves are at most this wide.
const PLANT_NOISE: f32 = 0.7;
const PLANT_NOISE_WIDTHS: f32 = 2.0;
const WIDEST_LEAF: f32 = 0.04;
/// In metres.
const NARROWEST_CLUMP: f32 = 1e-3;

wgsl_struct! {
    pub(super) struct DetailNoise as DetailNoise {
        strengths: [Vec4; NOISE_LEVELS],
        clump_level: f32,
        clump_strength: f32,
        clump_frequency: f32,
        is_clump_turned: f32,
    }
}

impl DetailNoise {
    pub(super) fn new(canopy: &CanopyParams) -> Self {
        let clump_width = canopy.clump_size.max(NARROWEST_CLUMP);
        let strength_at = |level: i32| {
            let cell = 2f32.powi(level);
            let clumps = cell / clump_width;
            let of_clumps = CLUMP_NOISE * canopy.clumping * 2.0 * clumps / (1.0 + clumps * clumps);
            // A wide cell holds many clumps, which even each other out.
            let of_tufts = TUFT_NOISE / (1.0 + clumps).sqrt();
            let of_plants = PLANT_NOISE * (PLANT_NOISE_WIDTHS * canopy.plant_width.min(WIDEST_LEAF) / cell).min(1.0);
            if f64::from(cell) <= WIDEST_NOISE_CELL { of_plants + of_tufts + of_clumps } else { 0.0 }
        };
        let four_from = |level: i32| Vec4::from([0, 1, 2, 3].map(|octave| strength_at(level + octave)));
        let clump_level = clump_width.log2().round() as i32;
        Self {
            strengths: std::array::from_fn(|index| four_from(FINEST_NOISE_LEVEL + index as i32)),
            clump_level: clump_level as f32,
            clump_strength: strength_at(clump_level),
            clump_frequency: 2f32.powi(-clump_level),
            is_clump_turned: f32::from(clump_level % 2 == 0),
        }
    }
}
