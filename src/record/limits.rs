//! Fits a recorder's options to what the device allows.

use std::ops::RangeInclusive;

use super::device::Device;
use super::options::RendererOptions;
use super::resident::POOL_WIDTH;
use super::visibility::posed::most_posed;
use crate::{Error, ErrorKind, Result};

const MOST_PLANTS: RangeInclusive<u32> = 1..=1 << 26;
/// A wider map would not fit over one window of the ground's heights.
const INTERACTION_EXTENT: RangeInclusive<f32> = 1.0..=90.0;
const LEAST_BUFFER_BYTES: u64 = 64 << 10;
const LEAST_INTERACTION_TEXELS: u32 = 32;

/// The options as far as the device can honour them.
pub(super) fn fit(options: &RendererOptions, device: &Device) -> Result<RendererOptions> {
    check_range("most_plants", options.most_plants, MOST_PLANTS)?;
    check_range("interaction_extent", options.interaction_extent, INTERACTION_EXTENT)?;
    let texels = options.interaction_texels;
    let most_texels = device.most_texels;
    if most_texels < POOL_WIDTH {
        let message =
            format!("the device's textures have at most {most_texels} texels a side, and {POOL_WIDTH} are needed");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let storage_bytes = if device.has_compute && options.compute { device.most_storage_bytes } else { u64::MAX };
    let most_bytes = device.most_buffer_bytes.min(storage_bytes);
    if most_bytes < LEAST_BUFFER_BYTES {
        let message =
            format!("the device's buffers have at most {most_bytes} bytes, and {LEAST_BUFFER_BYTES} are needed");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    if !texels.is_power_of_two() || !(LEAST_INTERACTION_TEXELS..=most_texels).contains(&texels) {
        let cure = format!("give a power of two from {LEAST_INTERACTION_TEXELS} to {most_texels}");
        return Err(Error::invalid("interaction_texels", format!("{texels} cannot be used; {cure}")));
    }
    Ok(RendererOptions {
        compute: options.compute && device.has_compute,
        most_plants: options.most_plants.min(most_posed(most_texels)),
        ..options.clone()
    })
}

fn check_range<T: PartialOrd + std::fmt::Display>(key: &str, value: T, range: RangeInclusive<T>) -> Result<()> {
    if range.contains(&value) { Ok(()) } else { Err(Error::out_of_range(key, value, &range)) }
}
