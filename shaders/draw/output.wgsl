// The fragment stage of each kind of target. Another file has its `FragmentInput`, and `fragment_of`.

// How far a point has moved on the screen since the last frame, in UV units.
fn motion_between(position: vec3<f32>, last_position: vec3<f32>) -> vec2<f32> {
    let now = eye_clip(position);
    let last = last_eye_clip(last_position);
    return (now.xy / now.w - last.xy / last.w - scene.jitter) * vec2(0.5, -0.5);
}

struct Fragment {
    shaded: ShadedSurface,
    // The share of the pixel that a cut-out covers.
    coverage: f32,
}

//if COLOR_OUTPUT
@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    let fragment = fragment_of(in);
    let lit = tone_mapped(fogged_radiance_of(fragment.shaded));
    let color = select(fragment.shaded.surface.albedo, lit, DIAGNOSTIC == SHOW_NOTHING);
    return vec4(encoded(color), select(1.0, fragment.coverage, ALPHA_TO_COVERAGE));
}
//end

//if DEPTH_OUTPUT
@fragment
fn sward_fragment(in: FragmentInput) {
    _ = fragment_of(in);
}
//end

//if MOTION_OUTPUT
@fragment
fn sward_fragment(
    in: FragmentInput,
    //if MULTIVIEW
    @builtin(view_index) eye: u32,
    //end
) -> @location(0) vec4<f32> {
    //if MULTIVIEW
    is_second_eye = eye == 1u;
    //end
    return vec4(fragment_of(in).shaded.surface.motion, 0.0, 1.0);
}
//end

//if HOST_OUTPUT
@fragment
fn sward_fragment(
    in: FragmentInput,
    //if MULTIVIEW
    @builtin(view_index) eye: u32,
    //end
) -> ShadeOutput {
    //if MULTIVIEW
    is_second_eye = eye == 1u;
    //end
    let shaded = fragment_of(in).shaded;
    if FOLDS_AT_VERTICES {
        return shade(shaded.surface);
    }
    var sunlight = 1.0;
    if SHADOWS {
        sunlight = sward_sunlight(shaded.surface.position);
    }
    return shade(with_shade_folded_in(shaded, sunlight));
}
//end
