//! A layer's pictures on the GPU.

use std::sync::Arc;

use super::gpu::{self, Gpu};
use super::mipmaps;
use super::tufts::{TUFT, tufts};
use crate::field::{Layer, Shape};

/// What the texture was made from.
#[derive(Default)]
struct Origin {
    pixels: Option<Arc<[u8]>>,
    grid: [usize; 2],
    threshold: f32,
}

#[derive(Default)]
pub(super) struct AtlasTexture(Option<(Origin, wgpu::TextureView)>);

impl AtlasTexture {
    pub(super) fn sync(&mut self, gpu: &mut Gpu<'_>, layer: &Layer) -> wgpu::TextureView {
        let (atlas, columns) = (layer.atlas.as_ref(), layer.species.len());
        let origin = match atlas {
            _ if layer.shape == Shape::Blade => Origin::default(),
            Some(atlas) => Origin {
                pixels: Some(atlas.pixels().clone()),
                grid: [columns, atlas.rows as usize],
                threshold: (atlas.alpha_test / atlas.alpha_boost.max(1e-3)).min(0.99),
            },
            None => Origin { pixels: None, grid: [columns, 1], threshold: 0.5 },
        };
        let key =
            |origin: &Origin| (origin.pixels.as_ref().map(|pixels| pixels.as_ptr()), origin.grid, origin.threshold);
        self.0.take_if(|(held, _)| key(held) != key(&origin));
        let (_, view) = self.0.get_or_insert_with(|| {
            let mut levels = match atlas {
                _ if layer.shape == Shape::Blade => vec![([1; 2], vec![[255; 4]])],
                Some(atlas) => mipmaps::build(atlas.size(), atlas.pixels(), origin.grid, origin.threshold),
                None => mipmaps::build(
                    [(TUFT * columns) as u32, TUFT as u32],
                    &tufts(columns),
                    origin.grid,
                    origin.threshold,
                ),
            };
            levels.retain(|(size, _)| size[0].max(size[1]) <= gpu.device.limits().max_texture_dimension_2d);
            let mut descriptor = gpu::descriptor(
                "sward atlas",
                levels.first().map_or([1; 2], |level| level.0),
                wgpu::TextureFormat::Rgba8UnormSrgb,
            );
            descriptor.mip_level_count = levels.len().max(1) as u32;
            let view = gpu::texture(gpu.device, &descriptor);
            (0..)
                .zip(&levels)
                .for_each(|(mip, ([width, _], pixels))| gpu.write_texels(view.texture(), mip, [0; 3], *width, pixels));
            (origin, view)
        });
        view.clone()
    }
}
