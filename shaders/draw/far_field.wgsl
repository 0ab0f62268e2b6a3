// Lets a terrain shader take on the colour, gusts and burns of the grass that stands on it.
//
// *Cover* is the plants as they look from afar, as `SurveyPage::cover` stores it.

@group(SCENE_GROUP) @binding(COVER_BINDING) var cover_clipmap: texture_2d_array<f32>;
@group(SCENE_GROUP) @binding(COVER_SAMPLER_BINDING) var cover_sampler: sampler;

// The metres over which thatch gives way to foliage, the ground's light to the canopy's, and gusts begin to show.
const THATCH_FADE = vec2(2.0, 12.0);
const CANOPY_FADE = vec2(3.0, 36.0);
const GUST_FADE = vec2(8.0, 40.0);
// The light on the canopy as it is seen from the side, and from above.
const CANOPY_LIGHT = vec2(0.84, 0.6);

fn cover_of_level(place: vec2<f32>, wanted: i32) -> vec4<f32> {
    let level = clamp(wanted, FINEST_SURVEY_LEVEL, max(scene.cover_levels - 1, FINEST_SURVEY_LEVEL));
    let uv = clipmap_texel(place, level) / f32(WINDOW_TEXELS);
    return textureSampleLevel(cover_clipmap, cover_sampler, uv, level - FINEST_SURVEY_LEVEL, 0.0);
}

// Blended between two levels, and faded out at the edge of the coarsest.
fn cover_at(place: vec2<f32>) -> vec4<f32> {
    let level = max(clipmap_level(place), 0.0);
    let inner = i32(floor(level)) + 1;
    let outer_share = smoothstep(0.5, 1.0, fract(level));
    let cover = mix(cover_of_level(place, inner), cover_of_level(place, inner + 1), outer_share);
    return cover * smoothstep(0.0, 0.2, f32(scene.cover_levels - 1) - level);
}

// The ground at `position`, relative to the eye, whose own colour is `soil`. Light it as you like, or
// with `sward_shade`. Its `leaf` says how much of it is grass.
fn sward_ground(position: vec3<f32>, normal: vec3<f32>, soil: vec3<f32>) -> SwardSurface {
    let cover = cover_at(position.xz);
    let condition = smooth_condition_at(position.xz);
    let focus_distance = distance(position, scene.focus);

    var surface: SwardSurface;
    surface.position = position;
    surface.normal = normal;
    surface.to_viewer = toward_viewer_from(position);

    // Close by, and where it is cut, what shows between the blades is dead thatch and earth.
    let sqrt_color = cover.rgb / max(cover.a, 1e-3);
    let bare = max(0.45 * condition.cut, 0.3 * (1.0 - rise_over(THATCH_FADE, focus_distance)));
    let foliage = mix(weathered(sqrt_color * sqrt_color, position.xz), soil * 0.6, bare);
    surface.albedo = conditioned_color(mix(soil, foliage, cover.a), condition, 0.65);
    surface.emission = ember(glowing(condition) * 0.35);

    let standing = (1.0 - max(condition.cut * 0.8, charring(condition))) * (1.0 - 0.6 * condition.trample);
    surface.leaf = cover.a * standing;

    // Close by, the ground is as dark as the roots. Further off it stands for the blades, and from above more of
    // what is seen is the shade between them.
    let canopy_light = through(CANOPY_LIGHT, saturate(dot(surface.to_viewer, normal)));
    let light = mix(root_light(0.0) * 1.2, canopy_light, rise_over(CANOPY_FADE, focus_distance));
    surface.occlusion = mix(1.0, light, surface.leaf * (1.0 - 0.7 * condition.snow));
    surface.gloss = mix(0.12 * surface.leaf, 0.7, condition.wet);

    let gustiness = min(length(scene.air.force) * GUST_VISIBILITY, 1.0);
    surface.gust = gust_at(position.xz, scene.air) * gustiness * rise_over(GUST_FADE, focus_distance);
    return surface;
}

// Whether there is a far field. If not, what `sward_ground` gives may mean nothing.
fn sward_has_far_field() -> bool {
    return scene.cover_levels > 0;
}

// From positions relative to the eye to clip space, for the view that the bind group belongs to.
fn sward_clip(position: vec3<f32>) -> vec4<f32> {
    return scene.clip_from_eye * vec4(position, 1.0);
}
