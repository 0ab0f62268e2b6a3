
@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> FragmentOutput {
    let input = ground_input(in, is_front);
    var out: FragmentOutput;
    out.color = input.material.base_color;
    if (input.material.flags & STANDARD_MATERIAL_FLAGS_UNLIT_BIT) == 0u {
        out.color = apply_pbr_lighting(input);
    }
    out.color = main_pass_post_lighting_processing(input, out.color);
    return out;
}
