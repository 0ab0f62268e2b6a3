// Reads the *cover*: the plants as they look from afar, as `SurveyPage::cover` stores it.

@group(SCENE_GROUP) @binding(COVER_BINDING) var cover_clipmap: texture_2d_array<f32>;
@group(SCENE_GROUP) @binding(COVER_SAMPLER_BINDING) var cover_sampler: sampler;

// A level gives way to the next over this part of the way to its edge.
const LEVEL_BLEND = vec2(0.75, 1.0);
// How much brighter plants are that lie flat, and how much more if they point away from the viewer.
const LAID_BRIGHTENING = 0.05;
const LAID_SHINE = 0.36;

fn cover_of_level(place: vec2<f32>, wanted: i32) -> vec4<f32> {
    let level = clamp(wanted, FINEST_SURVEY_LEVEL, max(scene.cover_levels - 1, FINEST_SURVEY_LEVEL));
    let uv = clipmap_texel(place, level) / f32(WINDOW_TEXELS);
    return textureSampleLevel(cover_clipmap, cover_sampler, uv, level, 0.0);
}

// Blended between two levels, and faded out at the edge of the coarsest.
fn cover_at(place: vec2<f32>) -> vec4<f32> {
    let level = max(clipmap_level(place), 0.0);
    let inner = i32(floor(level)) + 1;
    var cover = cover_of_level(place, inner);
    let outer_share = rise_over(LEVEL_BLEND, fract(level));
    if outer_share > 0.0 {
        cover = mix(cover, cover_of_level(place, inner + 1), outer_share);
    }
    return cover * smoothstep(0.0, 0.2, f32(scene.cover_levels - 1) - level);
}

fn cover_leaf_area(cover: vec4<f32>) -> f32 {
    return -log(max(1.0 - cover.a, 2e-3)) / COVER_EXTINCTION;
}

fn cover_color(cover: vec4<f32>) -> vec3<f32> {
    let sqrt_color = cover.rgb / max(cover.a, 1e-3);
    return sqrt_color * sqrt_color;
}

// The way that plants are laid down, with how far as its length. `resident/living/page.rs` writes the texels.
fn lean_of(life: vec4<f32>) -> vec2<f32> {
    return 2.0 * life.xy - life.z;
}

// The ground's, filtered.
fn ground_lean_at(place: vec2<f32>) -> vec2<f32> {
    let level = whole_level(place);
    var life = vec4(0.0);
    if level < scene.life_levels {
        let uv = clipmap_texel(place, level) / f32(WINDOW_TEXELS);
        life = textureSampleLevel(cover_clipmap, cover_sampler, uv, scene.first_life_window + level, 0.0);
    }
    return lean_of(life);
}

// Multiplies the colour of laid plants. Those that point away from the viewer show their broad, pale backs, and those
// that point toward it show their tips and the shade under them. That is what stripes a lawn.
fn laid_tone(lean: vec2<f32>, to_viewer: vec3<f32>) -> f32 {
    let laid = length(lean);
    return 1.0 + (2.0 - laid) * (LAID_BRIGHTENING * laid - LAID_SHINE * dot(lean, to_viewer.xz));
}

// The share of their size that the largest spacers leave to the plants on the ground at `position`.
fn spaced_size(position: vec3<f32>) -> f32 {
    var size = 1.0;
    for (var index = 0; index < scene.spacer_count; index++) {
        size *= 1.0 - field_weight(scene.spacers[index], position);
    }
    return size;
}
