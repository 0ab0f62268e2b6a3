import bevy_pbr::render::{
    mesh_types::MESH_FLAGS_SHADOW_RECEIVER_BIT,
    mesh_view_bindings::view as bevy_view,
    pbr_functions::{apply_pbr_lighting, main_pass_post_lighting_processing},
    pbr_types::{PbrInput, pbr_input_new, STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT},
};
import bevy_pbr::ssao::utils::ssao_multibounce as with_bounces;
@if(SCREEN_SPACE_AMBIENT_OCCLUSION)
import bevy_pbr::render::mesh_view_bindings::screen_space_ambient_occlusion_texture;

// The share of ambient light that SSAO leaves at a pixel.
fn screen_occlusion(pixel: vec2<f32>) -> f32 {
    @if(SCREEN_SPACE_AMBIENT_OCCLUSION)
    return textureLoad(screen_space_ambient_occlusion_texture, vec2<i32>(pixel - bevy_view.viewport.xy), 0).r;
    @if(!SCREEN_SPACE_AMBIENT_OCCLUSION)
    return 1.0;
}
