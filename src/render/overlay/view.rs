//! The overlays of one view.

use bytemuck::Zeroable;

use super::gpu::{CachedBindGroup, Gpu, create};
use super::kind::{DATA, Overlay, OverlayLayouts};
use super::particles::{PARTICLE_TEXELS, PARTICLE_WIDTH, Particle, ParticleList};
use super::polar_grid::{SECTORS, ring_indices, rings_reaching};
use super::resident::Clipmap;
use super::sources::EffectSources;
use super::view_setup::ViewSetup;
use super::wgpu;
use crate::{Snapshot, View};

/// A particle and a sector of a ring are each two triangles.
const QUAD_CORNERS: u32 = 6;

#[derive(Default)]
pub(crate) struct ViewOverlays {
    /// The canopy's rings, and the triangles of one.
    rings: u32,
    ring_indices: Option<wgpu::Buffer>,
    canopy_group: CachedBindGroup,
    pub(crate) particle_count: u32,
    list: ParticleList,
    particles: Option<wgpu::TextureView>,
    effects_group: CachedBindGroup,
}

impl ViewOverlays {
    /// Leaves it with nothing to draw.
    pub(crate) fn clear(&mut self) {
        self.rings = 0;
        self.particle_count = 0;
    }

    pub(crate) fn prepare_canopy(
        &mut self,
        gpu: &mut Gpu<'_>,
        layouts: &OverlayLayouts,
        heights: &Clipmap,
        reach: f32,
    ) {
        self.rings = rings_reaching(reach);
        self.ring_indices
            .get_or_insert_with(|| gpu.buffer_of("sward ring", wgpu::BufferUsages::INDEX, &ring_indices()));
        self.canopy_group.update(gpu.device, layouts.of(Overlay::Canopy), &[DATA.to(&heights.view)]);
    }

    pub(crate) fn prepare_effects(
        &mut self,
        gpu: &mut Gpu<'_>,
        layouts: &OverlayLayouts,
        sources: &EffectSources,
        snapshot: &Snapshot,
        view: &View,
        setup: &ViewSetup,
    ) {
        self.list.fill(sources, snapshot, view, setup);
        self.particle_count = self.list.particles.len() as u32;
        if self.particle_count == 0 {
            return;
        }

        // Only whole rows are uploaded, so a row is a whole number of particles.
        let in_a_row = PARTICLE_WIDTH / PARTICLE_TEXELS;
        let rows = self.particle_count.div_ceil(in_a_row);
        self.list.particles.resize((rows * in_a_row) as usize, Particle::zeroed());
        self.particles.take_if(|held| held.texture().height() < rows);
        let texture = self.particles.get_or_insert_with(|| {
            let size = [PARTICLE_WIDTH, rows.next_power_of_two()];
            create::texture(
                gpu.device,
                &create::texture_descriptor("sward particles", size, wgpu::TextureFormat::Rgba32Uint),
            )
        });
        let texels: &[[u32; 4]] = bytemuck::cast_slice(&self.list.particles);
        gpu.write_texels(texture.texture(), 0, [0; 3], PARTICLE_WIDTH, texels);
        self.effects_group.update(gpu.device, layouts.of(Overlay::Effects), &[DATA.to(&*texture)]);
    }

    pub(crate) fn has_any(&self, overlay: Overlay) -> bool {
        match overlay {
            Overlay::Canopy => self.rings > 0,
            Overlay::Effects => self.particle_count > 0,
        }
    }

    /// Draws one with the pipeline that is set. `group` is the index of its own bind group.
    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, overlay: Overlay, group: u32) {
        match (overlay, &self.ring_indices) {
            (Overlay::Canopy, Some(indices)) => {
                pass.set_bind_group(group, self.canopy_group.get(), &[]);
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
                pass.draw_indexed(0..SECTORS * QUAD_CORNERS, 0, 0..self.rings);
            }
            (Overlay::Canopy, None) => {}
            (Overlay::Effects, _) => {
                pass.set_bind_group(group, self.effects_group.get(), &[]);
                pass.draw(0..self.particle_count * QUAD_CORNERS, 0..1);
            }
        }
    }
}
