// A mesh's level that has textures, or its speck, with the built-in shading.

// The UV is not `centroid`, whose derivatives jump at the edge of each triangle.
struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) sunlit_factor_and_cut_off: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) sunlit_extra: vec3<f32>,
    @location(2) uv: vec2<f32>,
    @location(3) @interpolate(flat, either) dithers: vec2<f32>,
    @location(4) @interpolate(flat, either) material: u32,
    //if SHADOWS
    @location(5) @interpolate(perspective, centroid) shaded_factor: vec3<f32>,
    @location(6) @interpolate(perspective, centroid) shaded_extra: vec3<f32>,
    @location(7) @interpolate(perspective, centroid) position: vec3<f32>,
    //end
}

// The same, with a position that is not invariant, since some GLSL compilers refuse that in an input.
struct FragmentInput {
    @builtin(position) pixel: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) sunlit_factor_and_cut_off: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) sunlit_extra: vec3<f32>,
    @location(2) uv: vec2<f32>,
    @location(3) @interpolate(flat, either) dithers: vec2<f32>,
    @location(4) @interpolate(flat, either) material: u32,
    //if SHADOWS
    @location(5) @interpolate(perspective, centroid) shaded_factor: vec3<f32>,
    @location(6) @interpolate(perspective, centroid) shaded_extra: vec3<f32>,
    @location(7) @interpolate(perspective, centroid) position: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let vertex = mesh_vertex_at(in.vertex, in.instance);
    let light = light_of(vertex.look);
    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    out.sunlit_factor_and_cut_off = vec4(light.sunlit_factor, vertex.cut_off);
    out.sunlit_extra = light.sunlit_extra;
    out.uv = vertex.uv;
    out.dithers = vertex.dithers;
    out.material = vertex.material;
    //if SHADOWS
    out.shaded_factor = light.shaded_factor;
    out.shaded_extra = light.shaded_extra;
    out.position = vertex.look.surface.position;
    //end
    return out;
}

@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    let cutout = mesh_cutout(in.uv, in.material);
    let coverage = saturate(cutout.inside + 0.5);
    if is_left_out(coverage, in.sunlit_factor_and_cut_off.w, in.dithers, in.pixel.xy) {
        discard;
    }
    var color = cutout.tint * in.sunlit_factor_and_cut_off.rgb + in.sunlit_extra;
    //if SHADOWS
    color = mix(cutout.tint * in.shaded_factor + in.shaded_extra, color, sward_sunlight(in.position));
    //end
    return vec4(encoded(tone_mapped(color)), select(1.0, coverage, ALPHA_TO_COVERAGE));
}
