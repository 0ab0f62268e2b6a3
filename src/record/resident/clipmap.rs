//! Windows of pages in a texture array. Each window wraps round, so that scrolling moves nothing.

use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::Pod;

use super::command::{Format, TextureDescriptor, TextureUsage};
use super::gpu::{Gpu, Texture};
use crate::Snapshot;
use crate::snapshot::clipmap::PAGES_ACROSS;
use crate::snapshot::{PageKey, SurveyPage};

/// The texels along a window's edge.
pub(crate) const WINDOW_TEXELS: u32 = PAGES_ACROSS * PageKey::SIDE as u32;
pub(super) const WINDOW_PAGES: usize = (PAGES_ACROSS * PAGES_ACROSS) as usize;
/// A survey that is late is stood in for by one of up to this many levels coarser.
const MOST_LEVELS_UP: u32 = 4;

static NEXT_STAMP: AtomicU64 = AtomicU64::new(1);

/// The place of one page in a window. A new texture is all zeros, which is the default.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    /// The page that it holds; `None` if it has to be filled again.
    pub(super) square: Option<[i64; 2]>,
    /// For state, a bit for each quantity that the page holds. For a survey, its revision. 0 if it is all zeros.
    pub(super) content: u64,
}

/// A window for each level, or for each player.
pub(crate) struct Clipmap {
    pub(crate) texture: Texture,
    windows: Vec<[Slot; WINDOW_PAGES]>,
    /// For each window, a number that no other content has in this process; 0 while it is all zeros.
    pub(crate) stamps: Vec<u64>,
}

/// A page's column and row in its window.
fn wrapped(square: [i64; 2]) -> [u32; 2] {
    square.map(|along| along.rem_euclid(PAGES_ACROSS.into()) as u32)
}

/// The same as an index, row by row.
pub(super) fn place_in_window(square: [i64; 2]) -> usize {
    let [column, row] = wrapped(square);
    (row * PAGES_ACROSS + column) as usize
}

impl Clipmap {
    /// The clipmap in `held`, made anew if it is missing or has another number of windows.
    pub(crate) fn ensure<'a>(
        held: &'a mut Option<Self>,
        gpu: &mut Gpu<'_>,
        format: Format,
        windows: u32,
    ) -> &'a mut Self {
        held.take_if(|clipmap| clipmap.window_count() != windows);
        held.get_or_insert_with(|| {
            let descriptor = TextureDescriptor::new("sward clipmap", [WINDOW_TEXELS; 2], format);
            Self {
                texture: gpu
                    .texture(descriptor.with_layers(windows).with_usage(TextureUsage::WRITTEN | TextureUsage::COPIED)),
                windows: vec![[Slot::default(); WINDOW_PAGES]; windows as usize],
                stamps: vec![0; windows as usize],
            }
        })
    }

    pub(crate) fn window_count(&self) -> u32 {
        self.windows.len() as u32
    }

    /// Where a page goes, whichever one is there now.
    pub(super) fn slot(&mut self, window: u32, square: [i64; 2]) -> &mut Slot {
        &mut self.windows[window as usize][place_in_window(square)]
    }

    pub(super) fn slots(&mut self) -> impl Iterator<Item = &mut Slot> {
        self.windows.iter_mut().flatten()
    }

    /// Puts a page in its slot. It uploads nothing if both that and the page before it are all zeros.
    pub(super) fn store<T: Pod>(
        &mut self,
        gpu: &mut Gpu<'_>,
        window: u32,
        square: [i64; 2],
        content: u64,
        texels: &[T; PageKey::TEXELS],
    ) {
        let before = std::mem::replace(self.slot(window, square), Slot { square: Some(square), content });
        if before.content != 0 || content != 0 {
            let [x, y] = wrapped(square).map(|along| along * PageKey::SIDE as u32);
            gpu.write_texels(&self.texture, 0, [x, y, window], PageKey::SIDE as u32, texels);
            self.stamps[window as usize] = NEXT_STAMP.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Fills a whole window that never changes, unless that has been done.
    pub(super) fn fill_once<T: Pod>(&mut self, gpu: &mut Gpu<'_>, window: u32, texels: impl FnOnce() -> Vec<T>) {
        if self.stamps[window as usize] == 0 {
            self.fill_rows(gpu, window, &texels());
        }
    }

    /// Writes whole rows at the top of a window that holds no pages.
    pub(super) fn fill_rows<T: Pod>(&mut self, gpu: &mut Gpu<'_>, window: u32, texels: &[T]) {
        if !texels.is_empty() {
            gpu.write_texels(&self.texture, 0, [0, 0, window], WINDOW_TEXELS, texels);
            self.stamps[window as usize] = NEXT_STAMP.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Brings a window of surveyed pages up to date. `texel_of` picks what it holds from a texel of a survey.
    pub(crate) fn sync_surveys<T: Pod>(
        &mut self,
        gpu: &mut Gpu<'_>,
        window: u32,
        pages: impl Iterator<Item = PageKey>,
        snapshot: &Snapshot,
        texel_of: impl Fn(&SurveyPage, usize) -> T,
    ) {
        for page in pages {
            let found = finest_survey(snapshot, page);
            let revision = found.map_or(0, |(survey, _)| survey.revision());
            let slot = *self.slot(window, page.square);
            if slot.square == Some(page.square) && slot.content == revision {
                continue;
            }
            let texels = std::array::from_fn(|index| {
                let Some((survey, levels_up)) = found else { return T::zeroed() };
                texel_of(survey, survey_index(page, index, levels_up))
            });
            self.store(gpu, window, page.square, revision, &texels);
        }
    }
}

/// The index of a page's texel in a survey that is so many levels coarser.
#[inline]
pub(super) fn survey_index(page: PageKey, index: usize, levels_up: u32) -> usize {
    let (_, index) = PageKey::of_texel(page.level + levels_up, page.texel(index).map(|along| along >> levels_up));
    index
}

/// The finest survey that covers a page, and by how many levels it is coarser.
pub(super) fn finest_survey(snapshot: &Snapshot, page: PageKey) -> Option<(&SurveyPage, u32)> {
    (0..=MOST_LEVELS_UP).find_map(|levels_up| {
        let coarser = PageKey { level: page.level + levels_up, square: page.square.map(|along| along >> levels_up) };
        Some((snapshot.survey(coarser)?, levels_up))
    })
}
