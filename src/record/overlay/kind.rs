//! The kinds of overlay, with the shader and the bind group of each.

use super::command::{Layout, Stages};
use super::gpu::Constant::{Float, Unsigned};
use super::gpu::{Binding, ShaderFile, kind, shader_file};
use super::options::RendererOptions;
use super::particles::{PARTICLE_TEXELS, PARTICLE_WIDTH, ParticleKind};
use super::polar_grid::{CORE_RADIUS, RING_GROWTH, SECTORS};
use super::scene::shaders::{CANOPY, GROUND, LIGHT, STATE};

/// An overlay's own bind group has one texture: the ground's heights, or the particles.
pub(super) const DATA: Binding = Binding::new("OVERLAY_BINDING", 0);

static BLEND: ShaderFile = ShaderFile { needs: &[&LIGHT], ..shader_file!("overlay/blend") };

static CANOPY_OVERLAY: ShaderFile = ShaderFile {
    needs: &[&GROUND, &BLEND],
    constants: &[
        ("SECTORS", Unsigned(SECTORS)),
        ("CORE_RADIUS", Float(CORE_RADIUS)),
        ("RING_GROWTH", Float(RING_GROWTH)),
    ],
    bindings: &[DATA],
    ..shader_file!("overlay/polar_grid")
};

static PARTICLE: ShaderFile = ShaderFile {
    needs: &[&CANOPY, &STATE, &LIGHT],
    constants: &[
        ("PARTICLE_WIDTH", Unsigned(PARTICLE_WIDTH)),
        ("PARTICLE_TEXELS", Unsigned(PARTICLE_TEXELS)),
        ("FLAME", Unsigned(ParticleKind::Flame as u32)),
        ("EMBER", Unsigned(ParticleKind::Ember as u32)),
        ("SMOKE", Unsigned(ParticleKind::Smoke as u32)),
        ("GLOW", Unsigned(ParticleKind::Glow as u32)),
    ],
    bindings: &[DATA],
    ..shader_file!("overlay/particle")
};

static EFFECTS: ShaderFile = ShaderFile { needs: &[&PARTICLE, &BLEND], ..shader_file!("overlay/effects") };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Overlay {
    Canopy,
    Effects,
}

impl Overlay {
    /// The file with its entry points.
    pub(crate) fn shader(self) -> &'static ShaderFile {
        match self {
            Self::Canopy => &CANOPY_OVERLAY,
            Self::Effects => &EFFECTS,
        }
    }

    /// Of its own bind group.
    pub(crate) fn layout(self) -> &'static Layout {
        static HEIGHTS: Layout = Layout {
            name: "sward canopy",
            entries: &[DATA.entry(Stages::VERTEX, kind::texture_array(kind::INTEGERS))],
        };
        static PARTICLES: Layout =
            Layout { name: "sward effects", entries: &[DATA.entry(Stages::VERTEX, kind::texture(kind::INTEGERS))] };
        match self {
            Self::Canopy => &HEIGHTS,
            Self::Effects => &PARTICLES,
        }
    }

    /// The name of the option that it needs, and whether that is set.
    pub(crate) fn option(self, options: &RendererOptions) -> (&'static str, bool) {
        match self {
            Self::Canopy => ("canopy", options.canopy),
            Self::Effects => ("effects", options.effects),
        }
    }
}
