//! The resident blades on the GPU, in pages of one size, so that the pool cannot fragment.
//!
//! A chunk with map colours has more pages, after those of its blades, with four colours in each texel. A chunk of large
//! meshes may have a last set, with the state at each root.
//!
//! It is a texture rather than a buffer because the path without compute may have no storage buffers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::command::{Command, Data, Format, TextureDescriptor, TextureUsage};
use super::gpu::{Gpu, Texture};
use crate::snapshot::ChunkCursor;
use crate::{Blade, Chunk, ChunkEvent, ChunkId, MapColor, Snapshot};

/// The blades in a page of the pool.
pub(crate) const PAGE_BLADES: u32 = 128;
/// The blades in a row of its texture, where each is one texel.
pub(crate) const POOL_WIDTH: u32 = 2048;
const ROW_PAGES: u32 = POOL_WIDTH / PAGE_BLADES;
const PAGE_BYTES: usize = PAGE_BLADES as usize * size_of::<Blade>();
/// The map colours in a texel.
pub(crate) const TEXEL_COLORS: u32 = (size_of::<Blade>() / size_of::<MapColor>()) as u32;

/// Lowest first, which keeps a chunk's pages together and its upload in one piece.
type FreePages = BinaryHeap<Reverse<u32>>;

/// One chunk's.
#[derive(Default)]
struct Pages {
    all: Vec<u32>,
    /// The first so many hold blades. Asking the chunk would miss the cache for each draw.
    for_blades: usize,
    /// Where those with the states at their roots begin, if there are any.
    first_of_states: Option<usize>,
}

pub(crate) struct Pool {
    pub(crate) texture: Texture,
    cursor: ChunkCursor,
    /// Each chunk's pages, by its [`ChunkId::slot`].
    pages: Vec<Pages>,
    free: FreePages,
    /// The chunks that have yet to be uploaded. One stays here for as long as it does not fit.
    waiting: Vec<ChunkId>,
    /// The map colours of the chunk that is being uploaded.
    colors: Vec<u8>,
}

fn blade_pages(chunk: &Chunk) -> usize {
    chunk.blades().len().div_ceil(PAGE_BLADES as usize)
}

fn pages_needed(chunk: &Chunk) -> usize {
    blade_pages(chunk) + size_of_val(chunk.map_colors()).div_ceil(PAGE_BYTES)
}

/// Where so many bytes go in these pages: a corner, a width, and their range. Pages that lie side by side in a row are
/// written together.
fn runs(pages: &[u32], bytes: usize) -> impl Iterator<Item = ([u32; 3], u32, Range<usize>)> {
    let mut end = 0;
    pages.chunk_by(|&page, &next| next == page + 1 && !next.is_multiple_of(ROW_PAGES)).map(move |run| {
        let start = end;
        end = bytes.min(start + run.len() * PAGE_BYTES);
        let corner = [run[0] % ROW_PAGES * PAGE_BLADES, run[0] / ROW_PAGES, 0];
        (corner, ((end - start) / size_of::<Blade>()) as u32, start..end)
    })
}

fn texture(gpu: &mut Gpu<'_>, rows: u32) -> Texture {
    let descriptor = TextureDescriptor::new("sward blades", [POOL_WIDTH, rows], Format::Rgba32Uint);
    gpu.texture(descriptor.with_usage(TextureUsage::WRITTEN | TextureUsage::COPIED))
}

impl Pool {
    pub(crate) fn new(gpu: &mut Gpu<'_>) -> Self {
        Self {
            texture: texture(gpu, 1),
            cursor: ChunkCursor::default(),
            pages: Vec::new(),
            free: (0..ROW_PAGES).map(Reverse).collect(),
            waiting: Vec::new(),
            colors: Vec::new(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        (self.texture.size.y * ROW_PAGES) as usize * PAGE_BYTES
    }

    pub(crate) fn used_bytes(&self) -> usize {
        self.bytes() - self.free.len() * PAGE_BYTES
    }

    /// For a chunk of the last snapshot. It is empty if the chunk did not fit.
    pub(crate) fn pages_of(&self, id: ChunkId) -> &[u32] {
        self.pages.get(id.slot()).map_or(&[], |pages| &pages.all)
    }

    /// Where the map colours are for the page of a chunk's blades with this index, counted through the pool in pages'
    /// worth of colours. It means nothing for a chunk that has none.
    pub(crate) fn color_run_of(&self, id: ChunkId, index: u32) -> u32 {
        let pages = self.pages.get(id.slot());
        let page = pages.and_then(|pages| pages.all.get(pages.for_blades + (index / TEXEL_COLORS) as usize));
        page.map_or(0, |page| page * TEXEL_COLORS + index % TEXEL_COLORS)
    }

    /// The page with the states at the roots of the page of a chunk's blades that has this index.
    pub(crate) fn state_page_of(&self, id: ChunkId, index: u32) -> Option<u32> {
        let pages = self.pages.get(id.slot())?;
        pages.all.get(pages.first_of_states? + index as usize).copied()
    }

    /// Writes those states, for an uploaded chunk. Its first call for a chunk adds all their pages, if there is room.
    pub(super) fn write_root_states(&mut self, gpu: &mut Gpu<'_>, id: ChunkId, index: usize, texels: &[u8]) {
        let Pages { for_blades, first_of_states, .. } = self.pages[id.slot()];
        if first_of_states.is_none() && for_blades > self.free.len() {
            self.grow(gpu, for_blades - self.free.len());
        }
        let pages = &mut self.pages[id.slot()];
        if first_of_states.is_none() && for_blades <= self.free.len() {
            pages.first_of_states = Some(pages.all.len());
            pages.all.extend(std::iter::from_fn(|| self.free.pop()).take(for_blades).map(|Reverse(page)| page));
        }
        for (corner, width, range) in runs(self.state_page_of(id, index as u32).as_slice(), texels.len()) {
            gpu.write_texels(&self.texture, 0, corner, width, &texels[range]);
        }
    }

    /// Makes the pool match the snapshot's chunks, whatever it held before. Returns the blades that did not fit.
    pub(crate) fn sync(&mut self, gpu: &mut Gpu<'_>, snapshot: &Snapshot) -> usize {
        let _span = tracing::info_span!("upload").entered();
        for event in self.cursor.advance(snapshot) {
            match *event {
                ChunkEvent::Added(id) => {
                    self.pages.resize_with(self.pages.len().max(id.slot() + 1), Pages::default);
                    self.waiting.push(id);
                }
                ChunkEvent::Removed(id) => self.free.extend(self.pages[id.slot()].all.drain(..).map(Reverse)),
            }
        }

        let needed: usize = self.waiting.iter().filter_map(|&id| snapshot.chunk(id)).map(pages_needed).sum();
        if needed > self.free.len() {
            self.grow(gpu, needed - self.free.len());
        }

        let mut overflow = 0;
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.retain(|&id| {
            let Some(chunk) = snapshot.chunk(id) else { return false };
            let fits = pages_needed(chunk) <= self.free.len();
            if fits {
                self.upload(gpu, chunk);
            } else {
                overflow += chunk.blades().len();
            }
            !fits
        });
        self.waiting = waiting;
        overflow
    }

    /// Adds rows for `needed` more pages.
    fn grow(&mut self, gpu: &mut Gpu<'_>, needed: usize) {
        let old = self.texture.clone();
        // Growing by at least an eighth keeps the copies rare.
        let added_rows = (needed as u32).div_ceil(ROW_PAGES).max(old.size.y / 8);
        let rows = (old.size.y + added_rows).min(gpu.device.most_texels);
        if rows == old.size.y {
            return;
        }
        self.texture = texture(gpu, rows);
        gpu.push(Command::CopyTexture { from: old.id(), to: self.texture.id(), size: old.size });
        let added_pages = old.size.y * ROW_PAGES..rows * ROW_PAGES;
        self.free.extend(added_pages.map(Reverse));
    }

    fn upload(&mut self, gpu: &mut Gpu<'_>, chunk: &Chunk) {
        tracing::debug!(name: "upload", chunk = chunk.id().trace_number());
        let pages = &mut self.pages[chunk.id().slot()];
        pages.for_blades = blade_pages(chunk);
        pages.first_of_states = None;
        pages.all.extend(std::iter::from_fn(|| self.free.pop()).take(pages_needed(chunk)).map(|Reverse(page)| page));

        let (for_blades, for_colors) = pages.all.split_at(pages.for_blades);
        for (corner, width, range) in runs(for_blades, chunk.bytes().len()) {
            gpu.write_data(&self.texture, 0, corner, width, Data::of_chunk(chunk, range));
        }
        // The last texel is padded.
        self.colors.clear();
        self.colors.extend_from_slice(bytemuck::cast_slice(chunk.map_colors()));
        self.colors.resize(self.colors.len().next_multiple_of(size_of::<Blade>()), 0);
        for (corner, width, range) in runs(for_colors, self.colors.len()) {
            gpu.write_texels(&self.texture, 0, corner, width, &self.colors[range]);
        }
    }
}
