// A mesh's level or its speck, with the built-in shading. As for blades, all of it is worked out at the vertices, in sun
// and in shade. A fragment's light is its texture times a `factor`, plus an `extra`.

struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) sunlit_factor_and_u: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) sunlit_extra_and_v: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) cut_off: f32,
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
    @location(0) @interpolate(perspective, centroid) sunlit_factor_and_u: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) sunlit_extra_and_v: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) cut_off: f32,
    @location(3) @interpolate(flat, either) dithers: vec2<f32>,
    @location(4) @interpolate(flat, either) material: u32,
    //if SHADOWS
    @location(5) @interpolate(perspective, centroid) shaded_factor: vec3<f32>,
    @location(6) @interpolate(perspective, centroid) shaded_extra: vec3<f32>,
    @location(7) @interpolate(perspective, centroid) position: vec3<f32>,
    //end
}

fn lit_with(surface: SwardSurface, albedo: vec3<f32>) -> Lit {
    var painted = surface;
    painted.albedo = albedo;
    return illuminate(painted, 0.0);
}

@vertex
fn sward_vertex(@builtin(vertex_index) vertex_index: u32, @builtin(instance_index) instance: u32) -> VertexOutput {
    let vertex = mesh_vertex_at(vertex_index, instance);
    let surface = vertex.look.surface;
    let fog = fog_share(surface.position);
    let reaching = surface.occlusion * (1.0 - fog);

    // Light is nearly linear in the albedo, so black and white tell it for any.
    let black = lit_with(surface, vec3(0.0));
    let white = lit_with(surface, vec3(1.0));
    let ambient = (white.ambient - black.ambient) * reaching;
    let direct = (white.direct - black.direct) * (reaching * vertex.look.sun);
    let glow = mix(surface.emission, sward_haze(-surface.to_viewer), fog);
    let shaded_extra = glow + black.ambient * reaching + ambient * vertex.look.added;
    let sunlit_extra = shaded_extra + black.direct * (reaching * vertex.look.sun) + direct * vertex.look.added;

    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    out.sunlit_factor_and_u = vec4((ambient + direct) * surface.albedo, vertex.uv.x);
    out.sunlit_extra_and_v = vec4(sunlit_extra, vertex.uv.y);
    out.cut_off = vertex.cut_off;
    out.dithers = vertex.dithers;
    out.material = vertex.material;
    //if SHADOWS
    out.shaded_factor = ambient * surface.albedo;
    out.shaded_extra = shaded_extra;
    out.position = surface.position;
    //end
    return out;
}

@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    let cutout = mesh_cutout(vec2(in.sunlit_factor_and_u.w, in.sunlit_extra_and_v.w), in.material);
    let coverage = saturate(cutout.inside + 0.5);
    if is_left_out(coverage, in.cut_off, in.dithers, in.pixel.xy) {
        discard;
    }
    var color = cutout.tint * in.sunlit_factor_and_u.rgb + in.sunlit_extra_and_v.rgb;
    //if SHADOWS
    color = mix(cutout.tint * in.shaded_factor + in.shaded_extra, color, sward_sunlight(in.position));
    //end
    return vec4(encoded(tone_mapped(color)), select(1.0, coverage, ALPHA_TO_COVERAGE));
}
