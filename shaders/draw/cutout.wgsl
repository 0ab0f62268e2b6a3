// What a fragment paints on a card or a head. `uv` runs from -1 to 1 across it, and from 0 to 1 along it.

@group(PLANT_GROUP) @binding(ATLAS_BINDING) var atlas: texture_2d<f32>;
@group(PLANT_GROUP) @binding(ATLAS_SAMPLER_BINDING) var atlas_sampler: sampler;

struct Cutout {
    // Multiplies the plant's colour.
    tint: vec3<f32>,
    // How far inside the picture's edge the fragment is; negative outside.
    inside: f32,
}

// A card's variant is its atlas row, and then its flip.
const ROW_MASK = 3u;
const FLIP_BIT = 4u;
// Keeps filtering from reading the next picture.
const ATLAS_MARGIN = 0.004;
const PETALS = 6.0;
const STAMEN_COLOR = vec3(0.9, 0.55, 0.04);

// `inside` is in pixels.
fn card_cutout(uv: vec2<f32>, picture: u32) -> Cutout {
    let variant = picture_variant(picture);
    let across = select(uv.x, -uv.x, (variant & FLIP_BIT) != 0u);
    let in_cell = clamp(vec2(across * 0.5 + 0.5, 1.0 - uv.y), vec2(ATLAS_MARGIN), vec2(1.0 - ATLAS_MARGIN));
    let cell = vec2(f32(picture_kind(picture)), f32(variant & ROW_MASK));
    let texel = textureSample(atlas, atlas_sampler, (cell + in_cell) * layer.atlas_cell);
    let alpha = texel.a * layer.alpha_boost;
    return Cutout(texel.rgb, (alpha - layer.alpha_test) / max(fwidth(alpha), 1e-4));
}

// Petals round a yellow heart, or with no `detail` a plain disc. `inside` is in halves of the card.
fn flower_cutout(uv: vec2<f32>, seed: f32, detail: f32, albedo: vec3<f32>) -> Cutout {
    let at = vec2(uv.x, uv.y * 2.0 - 1.0);
    let radius = length(at);
    let petal = abs(sin(atan2(at.y, at.x + 1e-6) * (PETALS / 2.0) + seed));
    let outline = mix(0.85, 0.5 + 0.5 * sqrt(petal), detail);
    let heart = STAMEN_COLOR / max(albedo, vec3(0.02));
    let tint = mix(vec3(0.7 + 0.3 * radius), heart, fall(0.22, 0.3, radius) * detail);
    return Cutout(tint, outline - radius);
}

// A spindle of strands that sweep up from its middle, or with no `detail` a smooth one. Likewise.
fn plume_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let outward = abs(uv.x);
    let side_seed = seed + select(0.0, 77.0, uv.x > 0.0);
    let strand = value_noise(vec2(uv.y * 60.0 - outward * 16.0, side_seed));
    let spindle = sqrt(saturate(uv.y * 3.5)) * (1.0 - uv.y * uv.y);
    let outline = spindle * mix(0.6, 0.12 + 1.3 * strand * strand, detail);
    let brightness = 0.45 + 0.3 * uv.y + 0.3 * outward + 0.25 * mix(0.5, strand, detail);
    return Cutout(vec3(brightness), outline - outward);
}

// `inside` is in pixels.
fn head_cutout(raw_uv: vec2<f32>, picture: u32, albedo: vec3<f32>) -> Cutout {
    let pixel_size = length(fwidth(raw_uv * vec2(1.0, 2.0)));
    // Detail fades out before it would be finer than a pixel.
    let detail = saturate(1.6 - pixel_size * 3.0);
    // Under MSAA a small head's values are extrapolated far past its edge.
    let uv = clamp(raw_uv, vec2(-1.0, 0.0), vec2(1.0));
    let seed = f32(picture_variant(picture));

    let flower = flower_cutout(uv, seed, detail, albedo);
    let plume = plume_cutout(uv, seed, detail);
    let is_flower = picture_kind(picture) == HEAD_FLOWER;
    let inside = select(plume.inside, flower.inside, is_flower);
    return Cutout(select(plume.tint, flower.tint, is_flower), inside / max(pixel_size, 1e-4));
}
