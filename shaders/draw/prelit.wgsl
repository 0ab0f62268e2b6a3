// Blades whose vertices `light_vertices.wgsl` has lit. The texture of those takes the place of an atlas.
//
// The colour is passed on as its square root. It is a product of albedo and shade, which both grow toward the tip, so
// blending it as it is would make a thick field a fifth too bright.

struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) color: vec4<f32>,
    //if IS_FAR
    @location(1) @interpolate(perspective, centroid) stripes: vec3<f32>,
    //end
}

// The same without the position, which some GLSL compilers refuse as an invariant input.
struct FragmentInput {
    @location(0) @interpolate(perspective, centroid) color: vec4<f32>,
    //if IS_FAR
    @location(1) @interpolate(perspective, centroid) stripes: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let vertex = plant_vertex_at(in.vertex, in.instance);
    let texel = first_lit_texel() + place_in_bucket(in.instance, 0u) * STRIP_VERTICES + in.vertex;

    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    let lit = textureLoad(atlas, vec2(texel % layer.lit_size.x, texel / layer.lit_size.x), 0, 0);
    out.color = vec4(sqrt(max(lit.rgb, vec3(0.0))), lit.a);
    //if IS_FAR
    out.stripes = stripes_of(vertex) * vec3(1.0, 1.0, 1.0 - fog_share(vertex.position));
    //end
    return out;
}

@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    var color = in.color.rgb * in.color.rgb;
    //if IS_FAR
    color *= stripe_pattern(in.stripes);
    //end
    return vec4(max(color, vec3(0.0)), in.color.a);
}
