// A mesh's level that has no texture, with the built-in shading. Its vertices carry finished colours.

struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) sunlit_and_cut_off: vec4<f32>,
    @location(1) @interpolate(flat, either) dithers: vec2<f32>,
    //if SHADOWS
    @location(2) @interpolate(perspective, centroid) shaded: vec3<f32>,
    @location(3) @interpolate(perspective, centroid) position: vec3<f32>,
    //end
}

// The same, with a position that is not invariant, since some GLSL compilers refuse that in an input.
struct FragmentInput {
    @builtin(position) pixel: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) sunlit_and_cut_off: vec4<f32>,
    @location(1) @interpolate(flat, either) dithers: vec2<f32>,
    //if SHADOWS
    @location(2) @interpolate(perspective, centroid) shaded: vec3<f32>,
    @location(3) @interpolate(perspective, centroid) position: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let vertex = mesh_vertex_at(in.vertex, in.instance);
    let light = light_of(vertex.look);
    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    out.sunlit_and_cut_off = vec4(tone_mapped(light.sunlit_factor + light.sunlit_extra), vertex.cut_off);
    out.dithers = vertex.dithers;
    //if SHADOWS
    out.shaded = tone_mapped(light.shaded_factor + light.shaded_extra);
    out.position = vertex.look.surface.position;
    //end
    return out;
}

@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    if is_left_out(1.0, in.sunlit_and_cut_off.w, in.dithers, in.pixel.xy) {
        discard;
    }
    var color = in.sunlit_and_cut_off.rgb;
    //if SHADOWS
    color = mix(in.shaded, color, sward_sunlight(in.position));
    //end
    return vec4(encoded(max(color, vec3(0.0))), 1.0);
}
