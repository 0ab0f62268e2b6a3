//! The shader source that a host's terrain calls.

use super::gpu::{ShaderFile, Variant, shader_file};
use super::scene::shaders::{GROUND, MATERIAL, OWN_VIEWER};

static FAR_FIELD: ShaderFile =
    ShaderFile { needs: &[&OWN_VIEWER, &GROUND, &MATERIAL], ..shader_file!("draw/far_field") };

/// WGSL for a host's terrain shader, so that the ground takes on the grass's colour, gusts and burns and
/// nobody can see where the blades end. Put it in front of your own source.
///
/// Bind [`Renderer::far_field`](super::super::Renderer::far_field) at `group`, and set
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

/// The same for a [`FarFieldCopy`](super::FarFieldCopy).
pub(super) fn source_for_copy(group: u32, first_binding: u32) -> String {
    source(Variant::default().flag("HAS_SHADOW_MAP", false).bindings_from(first_binding), group)
}

fn source(variant: Variant, group: u32) -> String {
    variant.unsigned("SCENE_GROUP", group).compose(&[&FAR_FIELD])
}
