//! The resident blades on the GPU, in pages of one size, so that the pool cannot fragment.
//!
//! It is a texture rather than a buffer because the path without compute may have no storage buffers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::gpu::{self, Gpu};
use crate::scatter::Blade;
use crate::stream::{Chunk, ChunkId, Chunks};

pub(super) const PAGE_BLADES: u32 = 128;
pub(super) const POOL_WIDTH: u32 = 2048;
const ROW_PAGES: u32 = POOL_WIDTH / PAGE_BLADES;
const PAGE_BYTES: usize = PAGE_BLADES as usize * size_of::<Blade>();

#[derive(Default)]
struct Tenant {
    id: Option<ChunkId>,
    pages: Vec<u32>,
}

pub(super) struct Pool {
    pub(super) view: wgpu::TextureView,
    /// By [`ChunkId::slot`].
    tenants: Vec<Tenant>,
    /// Lowest first, which keeps a chunk's pages together and its upload in one piece.
    free: BinaryHeap<Reverse<u32>>,
}

fn pages_for(chunk: &Chunk) -> usize {
    chunk.blades().len().div_ceil(PAGE_BLADES as usize)
}

impl Pool {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        Self { view: Self::texture(device, 1), tenants: Vec::new(), free: (0..ROW_PAGES).map(Reverse).collect() }
    }

    fn texture(device: &wgpu::Device, rows: u32) -> wgpu::TextureView {
        let mut descriptor = gpu::descriptor("sward blades", [POOL_WIDTH, rows], wgpu::TextureFormat::Rgba32Uint);
        descriptor.usage |= wgpu::TextureUsages::COPY_SRC;
        gpu::texture(device, &descriptor)
    }

    pub(super) fn bytes(&self) -> usize {
        (self.view.texture().height() * ROW_PAGES) as usize * PAGE_BYTES
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.bytes() - self.free.len() * PAGE_BYTES
    }

    /// Empty if the chunk did not fit.
    pub(super) fn pages_of(&self, id: ChunkId) -> &[u32] {
        self.tenants.get(id.slot()).filter(|tenant| tenant.id == Some(id)).map_or(&[], |tenant| &tenant.pages)
    }

    /// Makes the pool match the resident chunks, whatever it held before. Returns the blades that did not fit.
    pub(super) fn sync(&mut self, gpu: &mut Gpu<'_>, chunks: &Chunks) -> usize {
        let _span = tracing::info_span!("upload").entered();
        for tenant in &mut self.tenants {
            if tenant.id.take_if(|id| chunks.get(*id).is_none()).is_some() {
                self.free.extend(tenant.pages.drain(..).map(Reverse));
            }
        }
        let needed: usize = chunks.iter().filter(|chunk| self.pages_of(chunk.id()).is_empty()).map(pages_for).sum();
        if needed == 0 {
            return 0;
        }
        let held_back = if needed > self.free.len() { self.grow(gpu, needed) } else { BinaryHeap::new() };
        let mut lost = 0;
        for chunk in chunks.iter() {
            if !self.pages_of(chunk.id()).is_empty() {
                continue;
            } else if pages_for(chunk) <= self.free.len() {
                self.upload(gpu, chunk);
            } else {
                lost += chunk.blades().len();
            }
        }
        self.free.extend(held_back);
        lost
    }

    /// Adds rows for `needed` pages. The copy of the old rows runs after this frame's writes and would undo
    /// them, so their free pages are returned, to be held back until those are done.
    fn grow(&mut self, gpu: &mut Gpu<'_>, needed: usize) -> BinaryHeap<Reverse<u32>> {
        let old = self.view.texture().clone();
        let added = (needed as u32).div_ceil(ROW_PAGES).max(old.height() / 8);
        let rows = (old.height() + added).min(gpu.device.limits().max_texture_dimension_2d);
        if rows == old.height() {
            return BinaryHeap::new();
        }
        self.view = Self::texture(gpu.device, rows);
        gpu.encoder.copy_texture_to_texture(old.as_image_copy(), self.view.texture().as_image_copy(), old.size());
        std::mem::replace(&mut self.free, (old.height() * ROW_PAGES..rows * ROW_PAGES).map(Reverse).collect())
    }

    fn upload(&mut self, gpu: &mut Gpu<'_>, chunk: &Chunk) {
        tracing::debug!(name: "upload", chunk = chunk.id().trace_number());
        let slot = chunk.id().slot();
        self.tenants.resize_with(self.tenants.len().max(slot + 1), Tenant::default);
        let tenant = &mut self.tenants[slot];
        tenant.id = Some(chunk.id());
        tenant.pages.extend(std::iter::from_fn(|| self.free.pop()).take(pages_for(chunk)).map(|page| page.0));
        let mut blades = chunk.blades();
        for run in tenant.pages.chunk_by(|&page, &next| next == page + 1 && !next.is_multiple_of(ROW_PAGES)) {
            let (written, rest) = blades.split_at(blades.len().min(run.len() * PAGE_BLADES as usize));
            let corner = [run[0] % ROW_PAGES * PAGE_BLADES, run[0] / ROW_PAGES, 0];
            gpu.write_texels(self.view.texture(), 0, corner, written.len() as u32, written);
            blades = rest;
        }
    }
}
