//! A layer's pictures on the GPU.

use std::sync::Arc;

use super::gpu::{self, Gpu};
use super::mipmaps;
use crate::base::hash;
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

const TUFT: usize = 128;

/// Pale tufts side by side, for the species' colours to tint.
fn tufts(columns: usize) -> Vec<u8> {
    let pixel = |index: usize| {
        let column = index / TUFT % columns;
        let (x, y) = ((index % TUFT) as f32 / TUFT as f32, 1.0 - (index / (TUFT * columns)) as f32 / TUFT as f32);
        let blades = (0..15).map(|blade| {
            let dice = hash::of_grid_point(blade, column as u32, 1);
            let fan = (blade * 7 % 15) as f32 / 7.0 - 1.0;
            let along = y / (0.97 - 0.3 * fan * fan - 0.25 * hash::unit(dice, 0, 8));
            let spine = 0.5 + fan * (0.16 + 0.3 * along * along) + (hash::unit(dice, 8, 8) - 0.5) * 0.08 * along;
            (
                ((0.028 * (1.0 - along * along) - (x - spine).abs()) * TUFT as f32 + 0.5).clamp(0.0, 1.0),
                205 + blade as u8 * 3,
            )
        });
        let (alpha, shade) =
            blades.fold((0.0, 255), |top, blade| if blade.0 > 0.0 && blade.0 >= top.0 { blade } else { top });
        [shade, shade, shade, (alpha * 255.0) as u8]
    };
    (0..TUFT * TUFT * columns).flat_map(pixel).collect()
}
