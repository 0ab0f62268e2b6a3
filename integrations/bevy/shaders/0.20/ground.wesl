import bevy_pbr::decal::clustered::apply_decals;
import bevy_pbr::render::{
    mesh_view_bindings::view as bevy_view,
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions::alpha_discard,
    pbr_types::{PbrInput, STANDARD_MATERIAL_FLAGS_UNLIT_BIT},
};
@if(PREPASS_PIPELINE)
import bevy_pbr::{deferred::functions::deferred_output, prepass::io::{VertexOutput, FragmentOutput}};
@else
import bevy_pbr::render::{
    forward_io::{VertexOutput, FragmentOutput},
    pbr_functions::{apply_pbr_lighting, main_pass_post_lighting_processing},
};
@if(VISIBILITY_RANGE_DITHER)
import bevy_pbr::render::pbr_functions::visibility_range_dither;

fn standard_input(in: VertexOutput, is_front: bool) -> PbrInput {
    @if(VISIBILITY_RANGE_DITHER)
    visibility_range_dither(in.position, in.visibility_range_dither);
    var input = pbr_input_from_standard_material(in, is_front);
    let material = input.material;
    input.material.base_color = alpha_discard(material.flags, material.alpha_cutoff, material.base_color);
    apply_decals(&input);
    return input;
}
