//! The windows of state and of surveyed colour around one focus. Views with one focus share them.

use glam::DVec2;

use super::gpu::Gpu;
use super::scene_uniform::SceneUniform;
use super::torus::Torus;
use crate::base::page::{PageKey, TEXELS};
use crate::grass::{Grass, windows};
use crate::state::{FULL, Quantity, State};

/// A stored value covers this many times the range from 0 to 1. Values are stored with what has already
/// recovered added on, and the shader takes it off again, so recovery needs no uploads.
pub(super) const STATE_SPAN: u64 = 16;

#[derive(Default)]
pub(super) struct Station {
    pub(super) state: Option<Torus>,
    pub(super) cover: Option<Torus>,
    revision: u64,
    /// For each quantity, the mark that stored values count from, and the mark in the last frame.
    epochs: [[u64; 2]; 6],
}

impl Station {
    pub(super) fn sync(&mut self, gpu: &mut Gpu<'_>, grass: &Grass, centre: DVec2) {
        let far_field = grass.options().far_field;
        if far_field > 0.0 {
            let levels = windows::far_field_levels(far_field);
            let cover = Torus::ensure(
                &mut self.cover,
                gpu.device,
                wgpu::TextureFormat::Rgba8Unorm,
                levels.clone().count() as u32,
            );
            for (window, level) in (0..).zip(levels) {
                cover.sync_surveys(gpu, window, windows::pages(level, centre), &grass.pages, |survey, index| {
                    survey.color[index]
                });
            }
        }
        if self.state.is_some() || grass.state().tile_count() > 0 {
            // Blades near a window's edge may read the next one.
            let range = grass.thinning().iter().map(|thinning| thinning.range[1] * 1.25).fold(far_field, f32::max);
            self.sync_state(gpu, grass.state(), centre, windows::level_reaching(range) + 1);
        }
    }

    fn sync_state(&mut self, gpu: &mut Gpu<'_>, state: &State, centre: DVec2, levels: u32) {
        let torus = Torus::ensure(&mut self.state, gpu.device, wgpu::TextureFormat::Rgba32Uint, levels);
        for (quantity, [epoch, last]) in Quantity::ALL.into_iter().zip(&mut self.epochs) {
            let mark = state.tiles.mark(quantity);
            if mark < *last || mark - *epoch > (STATE_SPAN - 2) * u64::from(FULL) {
                *epoch = mark;
                let holding = torus.slots.iter_mut().flatten().filter(|slot| slot.content >> quantity as u8 & 1 == 1);
                holding.for_each(|slot| slot.square = None);
            }
            *last = mark;
        }
        for changed in state.tiles.changed_since(self.revision) {
            for level in 0..levels {
                let square = changed.map(|along| along >> level);
                torus.slot(level, square).square.take_if(|held| *held == square);
            }
        }
        self.revision = state.revision().0;
        for key in (0..levels).flat_map(|level| windows::pages(level, centre)) {
            if torus.slot(key.level, key.square).square != Some(key.square) {
                let mut texels = [[0; 8]; TEXELS];
                let content = encode(state, key, &self.epochs, &mut texels);
                torus.store(gpu, key.level, key, content, &texels);
            }
        }
    }

    pub(super) fn describe(&self, state: &State, scene: &mut SceneUniform) {
        scene.state_levels = self.state.as_ref().map_or(0, |torus| torus.slots.len() as u32);
        scene.cover_levels = self.cover.as_ref().map_or(0, |torus| torus.slots.len() as u32 + windows::SURVEY_LEVEL);
        scene.recovered = self.epochs.map(|[epoch, mark]| (mark - epoch) as f32 / f32::from(FULL));
        scene.lying = [state.lying().rain, state.lying().snow];
    }
}

/// Fills a page by picking one texel of state for each of its own, as the thinned blades do. Returns a bit
/// for each quantity that it holds, and one more for paint.
fn encode(state: &State, key: PageKey, epochs: &[[u64; 2]; 6], texels: &mut [[u16; 8]; TEXELS]) -> u64 {
    let (mut content, mut last) = (0, None);
    for (index, texel) in texels.iter_mut().enumerate() {
        let (page, index) =
            PageKey::of_texel(0, key.texel(index).map(|along| (along << key.level) + (1 << key.level) / 2));
        last.take_if(|(square, _)| *square != page.square);
        let Some(tile) = last.get_or_insert_with(|| (page.square, state.tiles.tile(page.square))).1 else { continue };
        for (quantity, [epoch, mark]) in Quantity::ALL.into_iter().zip(epochs) {
            let value = u64::from(state.tiles.read(tile, quantity, index));
            if value > 0 {
                texel[quantity as usize] = (value + mark - epoch).div_ceil(STATE_SPAN) as u16;
                content |= 1 << quantity as u8;
            }
        }
        if let Some(paint) = &tile.paint {
            [texel[6], texel[7]] = bytemuck::cast(paint[index]);
            content |= 1 << Quantity::ALL.len();
        }
    }
    content
}
