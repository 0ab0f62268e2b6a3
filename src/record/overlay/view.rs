//! The overlays of one view.

use bytemuck::Zeroable;

use super::command::{BindGroupId, BufferUsage, DrawCall, Format, IndexFormat, TextureDescriptor};
use super::gpu::{Buffer, CachedBindGroup, Gpu, Texture};
use super::kind::{DATA, Overlay};
use super::particles::{PARTICLE_TEXELS, PARTICLE_WIDTH, Particle, ParticleList};
use super::polar_grid::{SECTORS, ring_indices, rings_reaching};
use super::resident::Clipmap;
use super::sources::EffectSources;
use super::view_setup::ViewSetup;
use crate::{Snapshot, View};

/// A particle and a sector of a ring are each two triangles.
const QUAD_CORNERS: u32 = 6;

#[derive(Default)]
pub(crate) struct ViewOverlays {
    /// The canopy's rings, and the triangles of one.
    rings: u32,
    ring_indices: Option<Buffer>,
    canopy_group: CachedBindGroup,
    pub(crate) particle_count: u32,
    list: ParticleList,
    particles: Option<Texture>,
    effects_group: CachedBindGroup,
}

impl ViewOverlays {
    /// Leaves it with nothing to draw.
    pub(crate) fn clear(&mut self) {
        self.rings = 0;
        self.particle_count = 0;
    }

    pub(crate) fn prepare_canopy(&mut self, gpu: &mut Gpu<'_>, heights: &Clipmap, reach: f32) {
        self.rings = rings_reaching(reach);
        self.ring_indices.get_or_insert_with(|| gpu.buffer_of("sward ring", BufferUsage::INDEX, &ring_indices()));
        self.canopy_group.update(gpu, Overlay::Canopy.layout(), &[DATA.to(&heights.texture)]);
    }

    pub(crate) fn prepare_effects(
        &mut self,
        gpu: &mut Gpu<'_>,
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
        self.particles.take_if(|held| held.size.y < rows);
        let texture = self.particles.get_or_insert_with(|| {
            let size = [PARTICLE_WIDTH, rows.next_power_of_two()];
            gpu.texture(TextureDescriptor::new("sward particles", size, Format::Rgba32Uint))
        });
        let texels: &[[u32; 4]] = bytemuck::cast_slice(&self.list.particles);
        gpu.write_texels(texture, 0, [0; 3], PARTICLE_WIDTH, texels);
        self.effects_group.update(gpu, Overlay::Effects.layout(), &[DATA.to(&*texture)]);
    }

    /// The draw of one, unless it has nothing to draw. `group` is the index of its own bind group.
    pub(crate) fn draw(&self, overlay: Overlay, scene: Option<(u32, BindGroupId)>, group: u32) -> Option<DrawCall> {
        match overlay {
            Overlay::Canopy => self.ring_indices.as_ref().filter(|_| self.rings > 0).map(|indices| DrawCall {
                indices: Some((indices.id(), IndexFormat::Uint16)),
                instances: self.rings,
                ..DrawCall::new([scene, self.canopy_group.at(group)], SECTORS * QUAD_CORNERS)
            }),
            Overlay::Effects => (self.particle_count > 0)
                .then(|| DrawCall::new([scene, self.effects_group.at(group)], self.particle_count * QUAD_CORNERS)),
        }
    }
}
