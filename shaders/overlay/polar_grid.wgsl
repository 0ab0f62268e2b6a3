// The far field, blended over a terrain that knows nothing of grass. `overlay/polar_grid.rs` describes its mesh.

@group(PLANT_GROUP) @binding(OVERLAY_BINDING) var height_clipmap: texture_2d_array<u32>;

// A host's far terrain is coarse too, so the tolerance grows by this share of the distance.
const TOLERANCE_PER_METRE = 0.002;
// A vertex is drawn at most this share of its distance nearer than it is.
const MOST_PULL = 0.15;
// A slope that faces away, by these cosines, stays behind its crest.
const PULLED_FACING = vec2(-0.03, 0.0);

struct VertexOutput {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    // And in w, 0 if there is ground. Unlike 1, that is interpolated exactly.
    @location(1) @interpolate(perspective, centroid) normal: vec4<f32>,
}

struct FragmentInput {
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec4<f32>,
}

// Its height and its tolerance.
fn height_texel(texel: vec2<f32>, level: i32) -> vec2<f32> {
    let at = vec2<i32>(floor(texel)) & vec2(WINDOW_TEXELS - 1);
    return bitcast<vec2<f32>>(textureLoad(height_clipmap, at, level, 0).xy);
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let ring = in.instance;
    let radius = CORE_RADIUS * (pow(RING_GROWTH, f32(ring + (in.vertex & 1u))) - 1.0);
    let angle = f32(in.vertex / 2u) * (TAU / f32(SECTORS));
    let place = scene.focus.xz + vec2(cos(angle), sin(angle)) * radius;

    let level = clamp(i32(ceil(clipmap_level(place))), FINEST_SURVEY_LEVEL, scene.cover_levels - 1);
    let texel = clipmap_texel(place, level) - 0.5;
    let near_left = height_texel(texel, level);
    let near_right = height_texel(texel + vec2(1.0, 0.0), level);
    let far_left = height_texel(texel + vec2(0.0, 1.0), level);
    let far_right = height_texel(texel + 1.0, level);
    let between = fract(texel);
    let near = mix(near_left, near_right, between.x);
    let far = mix(far_left, far_right, between.x);
    let height_and_tolerance = mix(near, far, between.y);
    let rise = vec2(mix(near_right.x - near_left.x, far_right.x - far_left.x, between.y), far.x - near.x);
    let slope = rise * scene.clipmap[level].texels_per_metre;
    let has_ground = min(min(near_left.y, near_right.y), min(far_left.y, far_right.y)) > 0.0;

    let position = vec3(place.x, height_and_tolerance.x - scene.eye_height, place.y);
    let normal = normalize(vec3(-slope.x, 1.0, -slope.y));

    // It is drawn nearer along its ray, where it stays on its pixel and wins the depth test against the terrain.
    let to_viewer = toward_viewer_from(position);
    let tolerance = height_and_tolerance.y + radius * TOLERANCE_PER_METRE;
    let facing = dot(to_viewer, normal);
    let pull = min(tolerance / max(facing, 1e-3), length(position) * MOST_PULL) * rise_over(PULLED_FACING, facing);
    let clip = eye_clip(position + to_viewer * pull);
    return VertexOutput(clip, position, vec4(normal, f32(!has_ground)));
}

@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    if in.normal.w > 0.0 {
        discard;
    }
    let normal = normalize(in.normal.xyz);
    let ground = ground_at(in.position, normal, toward_viewer_from(in.position));

    // The picture behind is the soil. So draw the ground with black soil, and let through what white soil would add.
    let on_black = ground_litter(ground, vec3(0.0));
    let on_white = ground_litter(ground, vec3(1.0));
    var open_litter: SwardSurface;
    open_litter.normal = normal;
    open_litter.occlusion = (1.0 - ground.hidden) * ground.litter_light;
    let litter_shade = with_shade_folded_in(ShadedSurface(open_litter, ground.litter_sun), sward_sunlight(in.position));
    let shown = litter_shade.occlusion * dot(on_white - on_black, LUMINANCE);

    let light = radiance_of(ground_surface(ground, in.position, normal, on_black));
    return blended(light, saturate(1.0 - shown), in.position);
}
