//! What a host's terrain needs to take on the look of the grass.

use super::command::{BindGroupId, BufferId, Layout, TextureId};
use super::gpu::{ShaderFile, Variant, shader_file};
use super::options::RendererOptions;
use super::resident::{Clipmap, WINDOW_TEXELS};
use super::scene::scene_layout;
use super::scene::shaders::{GROUND, MATERIAL, OWN_VIEWER};
use super::scene::uniform::SceneUniform;
use crate::snapshot::clipmap::COARSEST_LEVEL;

pub(crate) static FAR_FIELD: ShaderFile =
    ShaderFile { needs: &[&OWN_VIEWER, &GROUND, &MATERIAL], ..shader_file!("draw/far_field") };

/// WGSL for a host's terrain shader, so that the ground takes on the grass's colour, gusts and burns and
/// nobody can see where the blades end. Put it in front of your own source.
///
/// Bind the `far_field` of the renderer, or of the recorder, at `group`, and set
/// [`Options::far_field`](crate::Options::far_field). Positions are relative to the view's eye.
///
/// | Function | Gives |
/// |---|---|
/// | `sward_ground(position, normal, soil: vec3f) -> SwardSurface` | the ground's albedo, occlusion, gloss and emission |
/// | `sward_has_far_field() -> bool` | whether that means anything |
/// | `sward_material(surface) -> SwardMaterial` | the inputs of physically based lighting |
/// | `sward_shade(surface) -> vec3f` | the built-in shading of it, with shadows and fog |
/// | `sward_shade_ground(position, normal, soil) -> vec3f` | `sward_shade` of `sward_ground`, in less time |
/// | `sward_sunlight(position) -> f32` | 0 in shadow, 1 in the sun |
/// | `sward_haze(direction) -> vec3f` | the fog's colour |
/// | `sward_tone_map(color)`, `sward_encode(color)` | the steps from linear light to a display |
/// | `sward_clip(position) -> vec4f` | clip space |
pub fn far_field_wgsl(group: u32) -> String {
    source(Variant::default().flag("HAS_SHADOW_MAP", true), group)
}

/// Where the far field of one recorded view is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FarField<'a> {
    /// The bind group that [`far_field_wgsl`] reads. The other members are in it, for a host that copies them.
    pub bind_group: BindGroupId,
    /// Its uniforms, of [`Self::UNIFORM_BYTES`].
    pub uniform: BufferId,
    /// Cuts, water, fire and paint, unless there has been none.
    pub state: Option<Windows<'a>>,
    /// What grows where, and how it leans, unless there is neither a far field nor any lean.
    pub cover: Option<Windows<'a>>,
}

/// A texture array whose layers are windows on the ground, in sets of which each is twice as wide as the last.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Windows<'a> {
    /// It has [`FarField::WINDOW_TEXELS`] along each edge.
    pub texture: TextureId,
    /// For each layer, a number that no other content has in this process. It is 0 while the layer is all zeros.
    pub stamps: &'a [u64],
}

impl<'a> Windows<'a> {
    pub(crate) fn of(clipmap: &'a Clipmap) -> Self {
        Self { texture: clipmap.texture.id(), stamps: &clipmap.stamps }
    }
}

impl FarField<'_> {
    /// The size of its uniforms.
    pub const UNIFORM_BYTES: u64 = size_of::<SceneUniform>() as u64;
    /// The texels along a window's edge.
    pub const WINDOW_TEXELS: u32 = WINDOW_TEXELS;
    /// The most windows that the far field reads of the state. Any more are for plants.
    pub const MOST_STATE_WINDOWS: u32 = COARSEST_LEVEL + 1;
    /// The same for the cover, whose own levels are followed by one window of looks, and by the ground's lean at each level.
    pub const MOST_COVER_WINDOWS: u32 = 2 * Self::MOST_STATE_WINDOWS + 1;

    /// Of its bind group: the uniforms, the state, the cover, its sampler, the shadow map and its sampler.
    pub fn layout(options: &RendererOptions) -> &'static Layout {
        scene_layout(options.compute)
    }

    /// As [`far_field_wgsl`], for a copy that leaves the last two of those out, and numbers the rest from
    /// `first_binding` on.
    pub fn wgsl_without_shadows(group: u32, first_binding: u32) -> String {
        source(Variant::default().flag("HAS_SHADOW_MAP", false).bindings_from(first_binding), group)
    }
}

fn source(variant: Variant, group: u32) -> String {
    variant.unsigned("SCENE_GROUP", group).compose(&[&FAR_FIELD])
}
