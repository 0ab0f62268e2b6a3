//! Fits a renderer's options to what the device allows.

use std::ops::RangeInclusive;

use super::options::RendererOptions;
use super::resident::PAGE_BLADES;
use super::visibility::posed::most_posed;
use super::wgpu;
use crate::{Error, Result};

const MOST_PLANTS: RangeInclusive<u32> = 1..=1 << 26;
/// A wider map would not fit over one window of the ground's heights.
const INTERACTION_EXTENT: RangeInclusive<f32> = 1.0..=90.0;
const LEAST_INTERACTION_TEXELS: u32 = 32;
/// In the step of the compute pass that binds the most.
const STORAGE_BUFFERS: u32 = 4;

/// The options as far as the device can honour them.
pub(super) fn fit(options: &RendererOptions, limits: &wgpu::Limits) -> Result<RendererOptions> {
    check_range("most_plants", options.most_plants, MOST_PLANTS)?;
    check_range("interaction_extent", options.interaction_extent, INTERACTION_EXTENT)?;
    let texels = options.interaction_texels;
    let most_texels = limits.max_texture_dimension_2d;
    if !texels.is_power_of_two() || !(LEAST_INTERACTION_TEXELS..=most_texels).contains(&texels) {
        let cure = format!("give a power of two from {LEAST_INTERACTION_TEXELS} to {most_texels}");
        return Err(Error::invalid("interaction_texels", format!("{texels} cannot be used; {cure}")));
    }
    Ok(RendererOptions {
        compute: options.compute && allows_compute(limits),
        most_plants: options.most_plants.min(most_posed(most_texels)),
        ..options.clone()
    })
}

fn allows_compute(limits: &wgpu::Limits) -> bool {
    limits.max_compute_invocations_per_workgroup >= PAGE_BLADES
        && limits.max_compute_workgroup_size_x >= PAGE_BLADES
        && limits.max_storage_buffers_per_shader_stage >= STORAGE_BUFFERS
        && limits.max_storage_textures_per_shader_stage >= 1
}

fn check_range<T: PartialOrd + std::fmt::Display>(key: &str, value: T, range: RangeInclusive<T>) -> Result<()> {
    if range.contains(&value) { Ok(()) } else { Err(Error::out_of_range(key, value, &range)) }
}
