//! Windows of pages in a texture array, addressed as a torus so that scrolling moves nothing.

use super::gpu::{self, Gpu};
use crate::base::page::{PAGE_TEXELS, PageKey, TEXELS};
use crate::grass::windows::WINDOW_PAGES;

const SLOTS: usize = (WINDOW_PAGES * WINDOW_PAGES) as usize;

/// What a place in a window holds. A new texture is all zeros, which is the default.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    /// `None` if it has to be filled again.
    pub(super) square: Option<[i64; 2]>,
    /// Its owner's note of the content; 0 if it is all zeros.
    pub(super) content: u64,
}

pub(super) struct Torus {
    pub(super) view: wgpu::TextureView,
    pub(super) slots: Vec<[Slot; SLOTS]>,
}

fn place_of(square: [i64; 2]) -> [u32; 2] {
    square.map(|along| along.rem_euclid(WINDOW_PAGES) as u32)
}

impl Torus {
    /// The torus in `held`, made anew if it is missing or has another number of windows.
    pub(super) fn ensure<'a>(
        held: &'a mut Option<Self>,
        device: &wgpu::Device,
        format: wgpu::TextureFormat,
        windows: u32,
    ) -> &'a mut Self {
        held.take_if(|torus| torus.slots.len() != windows as usize);
        held.get_or_insert_with(|| {
            let descriptor = gpu::descriptor("sward windows", [WINDOW_PAGES as u32 * PAGE_TEXELS as u32; 2], format);
            Self {
                view: gpu::texture_array(device, descriptor, windows),
                slots: vec![[Slot::default(); SLOTS]; windows as usize],
            }
        })
    }

    pub(super) fn slot(&mut self, window: u32, square: [i64; 2]) -> &mut Slot {
        let [x, z] = place_of(square);
        &mut self.slots[window as usize][(z * WINDOW_PAGES as u32 + x) as usize]
    }

    pub(super) fn store<T: bytemuck::Pod>(
        &mut self,
        gpu: &mut Gpu<'_>,
        window: u32,
        key: PageKey,
        content: u64,
        texels: &[T; TEXELS],
    ) {
        let before = std::mem::replace(self.slot(window, key.square), Slot { square: Some(key.square), content });
        if before.content != 0 || content != 0 {
            let [x, y] = place_of(key.square).map(|along| along * PAGE_TEXELS as u32);
            gpu.write_texels(self.view.texture(), 0, [x, y, window], PAGE_TEXELS as u32, texels);
        }
    }

    /// Brings a window of surveyed pages up to date. A page that is late is stood in for by a coarser one.
    pub(super) fn sync_surveys<T: bytemuck::Pod>(
        &mut self,
        gpu: &mut Gpu<'_>,
        window: u32,
        keys: impl Iterator<Item = PageKey>,
        pages: &crate::stream::Pages,
        texel: impl Fn(&crate::scatter::Survey, usize) -> T,
    ) {
        for key in keys {
            let above =
                |up: u32| pages.get(PageKey { level: key.level + up, square: key.square.map(|along| along >> up) });
            let found = (0..5).find_map(|up| Some((up, above(up)?)));
            let revision = found.map_or(0, |(_, (_, revision))| revision);
            let slot = *self.slot(window, key.square);
            if slot.square != Some(key.square) || slot.content != revision {
                let texels = std::array::from_fn(|index| {
                    found.map_or(T::zeroed(), |(up, (survey, _))| {
                        texel(survey, PageKey::of_texel(0, key.texel(index).map(|along| along >> up)).1)
                    })
                });
                self.store(gpu, window, key, revision, &texels);
            }
        }
    }
}
