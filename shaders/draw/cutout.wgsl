// What a fragment paints on a card. `uv` runs from -1 to 1 across it, and from 0 to 1 along it.

// For a mesh it holds its textures, or its impostor.
@group(PLANT_GROUP) @binding(ATLAS_BINDING) var atlas: texture_2d_array<f32>;
@group(PLANT_GROUP) @binding(ATLAS_SAMPLER_BINDING) var atlas_sampler: sampler;

struct Cutout {
    // Multiplies the plant's colour.
    tint: vec3<f32>,
    // How far inside the picture's edge the fragment is; negative outside.
    inside: f32,
}

// A card's variant is its atlas row, then its flip, and then how drained it is.
const ROW_MASK = 3u;
const FLIP_BIT = 4u;
// Keeps filtering from reading the next picture.
const ATLAS_MARGIN = 0.004;

// `inside` is in pixels.
fn card_cutout(uv: vec2<f32>, picture: u32) -> Cutout {
    let variant = picture_variant(picture);
    let across = select(uv.x, -uv.x, (variant & FLIP_BIT) != 0u);
    let in_cell = clamp(vec2(across * 0.5 + 0.5, 1.0 - uv.y), vec2(ATLAS_MARGIN), vec2(1.0 - ATLAS_MARGIN));
    let cell = vec2(layer.first_column + f32(picture_kind(picture)), f32(variant & ROW_MASK));
    let texel = textureSample(atlas, atlas_sampler, (cell + in_cell) * layer.atlas_cell, 0);
    let alpha = texel.a * layer.alpha_boost;
    let drained = f32(i32(variant >> DRAINING_SHIFT)) / FULLY_DRAINED;
    let tint = select(texel.rgb, mix(texel.rgb, vec3(dot(texel.rgb, LUMINANCE)), drained), HAS_COLOR_MAP);
    return Cutout(tint, (alpha - layer.alpha_test) / max(fwidth(alpha), 1e-4));
}

// Whether a cut-out leaves nothing of a pixel that it covers this share of.
fn is_cut_out(coverage: f32) -> bool {
    return coverage <= select(0.5, 0.0, ALPHA_TO_COVERAGE);
}

// Interleaved gradient noise, from 0 to just under 1.
fn dither_at(pixel: vec2<f32>) -> f32 {
    return fract(52.98 * fract(dot(pixel, vec2(0.0671, 0.00584)))) * 0.999;
}
