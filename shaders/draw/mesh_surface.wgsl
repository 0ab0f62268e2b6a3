// A mesh's level or its speck, where a whole surface is needed for each fragment: for flat bands of light, a host's own
// shading, and the outputs other than colour.

// The UV is not `centroid`, whose derivatives jump at the edge of each triangle.
struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position_and_cut_off: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) normal_and_along: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) albedo: vec3<f32>,
    @location(3) @interpolate(perspective, centroid) added: vec3<f32>,
    @location(4) @interpolate(perspective, centroid) occlusion_sun_gloss_leaf: vec4<f32>,
    @location(5) @interpolate(perspective, centroid) emission_and_gust: vec4<f32>,
    @location(6) @interpolate(flat, either) dithers: vec2<f32>,
    @location(7) @interpolate(flat, either) material: u32,
    @location(8) uv: vec2<f32>,
    //if MOTION
    @location(9) @interpolate(perspective, centroid) way_back: vec3<f32>,
    //end
}

// The same, with a position that is not invariant, since some GLSL compilers refuse that in an input.
struct FragmentInput {
    @builtin(position) pixel: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position_and_cut_off: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) normal_and_along: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) albedo: vec3<f32>,
    @location(3) @interpolate(perspective, centroid) added: vec3<f32>,
    @location(4) @interpolate(perspective, centroid) occlusion_sun_gloss_leaf: vec4<f32>,
    @location(5) @interpolate(perspective, centroid) emission_and_gust: vec4<f32>,
    @location(6) @interpolate(flat, either) dithers: vec2<f32>,
    @location(7) @interpolate(flat, either) material: u32,
    @location(8) uv: vec2<f32>,
    //if MOTION
    @location(9) @interpolate(perspective, centroid) way_back: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let vertex = mesh_vertex_at(in.vertex, in.instance);
    let surface = vertex.look.surface;
    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    out.position_and_cut_off = vec4(surface.position, vertex.cut_off);
    out.normal_and_along = vec4(surface.normal, surface.along);
    out.albedo = surface.albedo;
    out.added = vertex.look.added;
    out.uv = vertex.uv;
    out.occlusion_sun_gloss_leaf = vec4(surface.occlusion, vertex.look.sun, surface.gloss, surface.leaf);
    out.emission_and_gust = vec4(surface.emission, surface.gust);
    out.dithers = vertex.dithers;
    out.material = vertex.material;
    //if MOTION
    out.way_back = vertex.last_position - vertex.position;
    //end
    return out;
}

fn fragment_of(in: FragmentInput) -> Fragment {
    let cutout = mesh_cutout(in.uv, in.material);
    let coverage = saturate(cutout.inside + 0.5);
    if is_left_out(coverage, in.position_and_cut_off.w, in.dithers, in.pixel.xy) {
        discard;
    }
    let position = in.position_and_cut_off.xyz;
    let normal = normalize(in.normal_and_along.xyz + 1e-6);
    let albedo = saturate(cutout.tint * in.albedo + in.added);
    var surface = leaf_surface(position, normal, albedo, in.occlusion_sun_gloss_leaf.z, in.emission_and_gust.w);
    surface.along = in.normal_and_along.w;
    surface.occlusion = in.occlusion_sun_gloss_leaf.x;
    surface.leaf = in.occlusion_sun_gloss_leaf.w;
    surface.emission = in.emission_and_gust.rgb;
    surface.pixel = in.pixel;
    //if MOTION
    surface.motion = motion_between(position, position + in.way_back);
    //end
    return Fragment(ShadedSurface(surface, in.occlusion_sun_gloss_leaf.y), coverage);
}
