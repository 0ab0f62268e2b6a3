// Opaque blades with the built-in shading. They are a few pixels wide, so light is worked out at the
// vertices and a fragment only applies occlusion and shadow.

struct Varyings {
    @builtin(position) @invariant clip: vec4<f32>,
    // With the place along the blade in w.
    @location(0) ambient: vec4<f32>,
    // Fog and glow, which nothing occludes, with the light at the root in w.
    @location(1) added: vec4<f32>,
    //if SHADOWS
    @location(2) direct: vec3<f32>,
    @location(3) position: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Varyings {
    let corner = corner_at(vertex, instance);
    let surface = surface_of(corner.position, corner.normal, corner.albedo, corner.gloss, corner.posed.gust);
    let lit = illuminate(surface);
    let fog = fog_share(corner.position);
    var out: Varyings;
    out.clip = scene.clip_from_eye * vec4(corner.position, 1.0);
    out.ambient = vec4((lit.ambient + select(lit.direct, vec3(0.0), SHADOWS)) * (1.0 - fog), corner.along);
    let glow = ember(corner.posed.glow * (0.35 + 0.65 * corner.along / max(corner.posed.kept, 0.01)));
    out.added = vec4(mix(glow, sward_haze(-surface.to_viewer), fog), corner.root_light);
    //if SHADOWS
    out.direct = lit.direct * (1.0 - fog);
    out.position = corner.position;
    //end
    return out;
}

@fragment
fn sward_fragment(in: Varyings) -> @location(0) vec4<f32> {
    var light = in.ambient.rgb;
    //if SHADOWS
    light += in.direct * sward_sunlight(in.position);
    //end
    // Under MSAA a thin blade's values are extrapolated past its edge.
    let color = light * occlusion_at(saturate(in.ambient.w), saturate(in.added.w)) + in.added.rgb;
    return vec4(for_target(max(color, vec3(0.0))), 1.0);
}
