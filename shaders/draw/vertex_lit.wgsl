// Opaque blades with the built-in shading. They are a few pixels wide, so all of it is worked out at the
// vertices, in sun and in shade, and a fragment only looks up which of the two it is in. Close ones add their detail.

// Under MSAA a thin blade's values would be extrapolated far past its edge, but for `centroid`.
struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) sunlit: vec3<f32>,
    //if SHADOWS
    @location(1) @interpolate(perspective, centroid) shaded: vec3<f32>,
    @location(2) @interpolate(perspective, centroid) shadow_clip: vec4<f32>,
    @location(5) @interpolate(flat, either) cascade: i32,
    //end
    //if IS_CLOSE
    @location(3) @interpolate(perspective, centroid) shape: vec4<f32>,
    @location(4) @interpolate(perspective, centroid) shine: vec4<f32>,
    //end
    //if IS_FAR
    @location(3) @interpolate(perspective, centroid) stripes: vec3<f32>,
    //end
}

// The same without the position, which some GLSL compilers refuse as an invariant input.
struct FragmentInput {
    @location(0) @interpolate(perspective, centroid) sunlit: vec3<f32>,
    //if SHADOWS
    @location(1) @interpolate(perspective, centroid) shaded: vec3<f32>,
    @location(2) @interpolate(perspective, centroid) shadow_clip: vec4<f32>,
    @location(5) @interpolate(flat, either) cascade: i32,
    //end
    //if IS_CLOSE
    @location(3) @interpolate(perspective, centroid) shape: vec4<f32>,
    @location(4) @interpolate(perspective, centroid) shine: vec4<f32>,
    //end
    //if IS_FAR
    @location(3) @interpolate(perspective, centroid) stripes: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let vertex = plant_vertex_at(in.vertex, in.instance);
    let surface = leaf_surface(vertex.position, vertex.normal, dry_tipped(vertex), vertex.gloss, vertex.posed.gust);
    let lit = illuminate(surface, 0.0);
    let fog = fog_share(vertex.position);
    let reaching = vertex.occlusion * (1.0 - fog);
    let glow = ember(vertex.posed.glow * (0.35 + 0.65 * vertex.along / max(vertex.posed.kept, 0.01)));
    let shaded = lit.ambient * reaching + mix(glow, sward_haze(-surface.to_viewer), fog);

    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    out.sunlit = tone_mapped(shaded + lit.direct * (reaching * vertex.sun));
    //if SHADOWS
    // The whole blade takes one cascade, which spares each fragment the search.
    let shadow = find_cascade(vertex.position, vertex.posed.root, vertex.posed.root + vertex.posed.tip);
    out.cascade = shadow.cascade;
    out.shadow_clip = shadow.clip;
    out.shaded = mix(tone_mapped(shaded), out.sunlit, shadow_fade(shadow));
    //end
    //if IS_CLOSE
    var detail = detail_of(vertex);
    detail.brightness *= 1.0 - fog;
    out.shape = detail_shape(detail);
    out.shine = detail_shine(detail);
    //end
    //if IS_FAR
    out.stripes = stripes_of(vertex) * vec3(1.0, 1.0, 1.0 - fog);
    //end
    return out;
}

@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    var color = in.sunlit;
    //if IS_CLOSE
    let detail = detail_from(in.shape, in.shine);
    color += scene.sun * (scene.exposure * blade_shine(detail));
    //end
    //if SHADOWS
    color = mix(in.shaded, color, sunlight_in(ShadowPoint(in.cascade, in.shadow_clip)));
    //end
    //if IS_CLOSE
    color *= blade_pattern(detail);
    //end
    //if IS_FAR
    color *= stripe_pattern(in.stripes);
    //end
    return vec4(encoded(max(color, vec3(0.0))), 1.0);
}
