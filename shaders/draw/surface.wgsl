// Strips that need a whole surface for each fragment: cards, heads, a host's own shading, and the
// outputs other than colour.

// Under MSAA a thin blade's values would be extrapolated far past its edge, but for `centroid`. Motion is the
// difference of the two positions, so they have to be interpolated alike.
struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal_and_along: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) albedo_and_occlusion: vec4<f32>,
    @location(3) @interpolate(flat, either) gloss_gust_glow_opacity: vec4<f32>,
    @location(4) @interpolate(flat, either) picture: u32,
    @location(5) uv_snow_sun: vec4<f32>,
    //if MOTION
    @location(6) @interpolate(perspective, centroid) last_position: vec3<f32>,
    //end
    //if IS_CLOSE
    @location(7) @interpolate(perspective, centroid) shape: vec4<f32>,
    @location(8) @interpolate(perspective, centroid) shine: vec4<f32>,
    //end
    //if IS_FAR
    @location(7) @interpolate(perspective, centroid) stripes: vec3<f32>,
    //end
}

// The same, with a position that is not invariant, since some GLSL compilers refuse that in an input.
struct FragmentInput {
    @builtin(position) pixel: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal_and_along: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) albedo_and_occlusion: vec4<f32>,
    @location(3) @interpolate(flat, either) gloss_gust_glow_opacity: vec4<f32>,
    @location(4) @interpolate(flat, either) picture: u32,
    @location(5) uv_snow_sun: vec4<f32>,
    //if MOTION
    @location(6) @interpolate(perspective, centroid) last_position: vec3<f32>,
    //end
    //if IS_CLOSE
    @location(7) @interpolate(perspective, centroid) shape: vec4<f32>,
    @location(8) @interpolate(perspective, centroid) shine: vec4<f32>,
    //end
    //if IS_FAR
    @location(7) @interpolate(perspective, centroid) stripes: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let vertex = plant_vertex_at(in.vertex, in.instance);
    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    out.position = vertex.position;
    out.normal_and_along = vec4(vertex.normal, vertex.along);
    out.albedo_and_occlusion = vec4(shown_albedo(dry_tipped(vertex), vertex.posed, vertex.along), vertex.occlusion);
    out.gloss_gust_glow_opacity = vec4(vertex.gloss, vertex.posed.gust, vertex.posed.glow, vertex.posed.opacity);
    out.picture = vertex.posed.picture;
    out.uv_snow_sun = vec4(vertex.across, vertex.along, vertex.snow, vertex.sun);
    if FOLDS_AT_VERTICES {
        var surface = leaf_surface(vertex.position, vertex.normal, out.albedo_and_occlusion.rgb, vertex.gloss, 0.0);
        surface.occlusion = vertex.occlusion;
        let folded = with_shade_folded_in(ShadedSurface(surface, vertex.sun), 1.0);
        out.albedo_and_occlusion = vec4(folded.albedo, folded.occlusion);
    }
    //if MOTION
    out.last_position = vertex.last_position;
    //end
    //if IS_CLOSE
    let detail = detail_of(vertex);
    out.shape = detail_shape(detail);
    out.shine = detail_shine(detail);
    //end
    //if IS_FAR
    out.stripes = stripes_of(vertex);
    //end
    return out;
}

fn cutout_of(in: FragmentInput) -> Cutout {
    if TAPERS {
        return Cutout(vec3(1.0), 1.0);
    }
    if IS_HEAD {
        return head_cutout(in.uv_snow_sun.xy, in.picture, in.albedo_and_occlusion.rgb);
    }
    return card_cutout(in.uv_snow_sun.xy, in.picture);
}

// It discards a fragment that is cut out or has dissolved.
fn fragment_of(in: FragmentInput) -> Fragment {
    let gloss = in.gloss_gust_glow_opacity.x;
    let gust = in.gloss_gust_glow_opacity.y;
    let glow = in.gloss_gust_glow_opacity.z;
    let opacity = in.gloss_gust_glow_opacity.w;

    let cutout = cutout_of(in);
    let coverage = saturate(cutout.inside + 0.5);
    if !TAPERS {
        if is_cut_out(coverage) || opacity <= dither_at(in.pixel.xy) {
            discard;
        }
    }

    // Snow hides the picture under it.
    var tint = mix(cutout.tint, vec3(1.0), saturate(in.uv_snow_sun.z));
    //if IS_CLOSE
    let detail = detail_from(in.shape, in.shine);
    tint *= blade_pattern(detail);
    //end
    //if IS_FAR
    tint *= stripe_pattern(in.stripes);
    //end
    var albedo = in.albedo_and_occlusion.rgb * select(vec3(1.0), tint, DIAGNOSTIC == SHOW_NOTHING);
    //if IS_CLOSE
    // A host lights only what the surface holds, so the shine goes into the albedo.
    albedo = saturate(albedo + select(0.0, blade_shine(detail), DIAGNOSTIC == SHOW_NOTHING));
    //end
    //if IS_FAR
    albedo = saturate(albedo);
    //end
    var surface = leaf_surface(in.position, normalize(in.normal_and_along.xyz), albedo, gloss, gust);
    surface.along = in.normal_and_along.w;
    surface.occlusion = in.albedo_and_occlusion.w;
    surface.emission = ember(glow * (0.35 + 0.65 * surface.along));
    surface.pixel = in.pixel;
    //if MOTION
    surface.motion = motion_between(in.position, in.last_position);
    //end
    return Fragment(ShadedSurface(surface, saturate(in.uv_snow_sun.w)), coverage);
}
