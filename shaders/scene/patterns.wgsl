// The patterns that lie over the whole field, and that the blades and the far field share.

// Multiplies the colour of the lushest patches.
const LUSH_TINT = vec3(0.45, 0.72, 0.75);
// Straw is paler than the leaf that it was.
const DRY_BRIGHTENING = 1.25;

// The strength of the gust at a place: from 0, a lull, to 1.
fn gust_at(place: vec2<f32>, air: Air) -> f32 {
    let at = turned(place) * scene.gusts_per_metre;
    let broad = value_noise(at + air.broad_gusts);
    let fine = value_noise(turned(at) * FINE_GUST_FREQUENCY + air.fine_gusts);
    let swell = value_noise(at * SWELL_FREQUENCY + air.swell);
    return smoothstep(0.33, 0.72, broad * 0.46 + fine * 0.2 + swell * 0.34);
}

// A colour as the broad patches of lush and dry change it.
fn weathered(color: vec3<f32>, place: vec2<f32>) -> vec3<f32> {
    // Three octaves, each turned another way. The last mottles the far field as clumps do the near one.
    let at = turned(place) * scene.patches_per_metre + scene.patches;
    let broad = value_noise(at);
    let middle = value_noise(vec2(at.x + at.y, at.x - at.y) * 3.0);
    let fine = value_noise(at.yx * 14.0);
    let aridity = broad * 0.5 + middle * 0.34 + fine * 0.16;

    let brightness = dot(color, LUMINANCE);
    let dry = scene.dry_color * (brightness * DRY_BRIGHTENING / (dot(scene.dry_color, LUMINANCE) + 1e-4));
    let lush = color * mix(vec3(1.0), LUSH_TINT, scene.dryness * fall(0.2, 0.5, aridity));
    let dry_share = min(scene.dryness * 1.6 * smoothstep(0.45, 0.8, aridity), 1.0);
    let mottle = 1.0 + (fine - 0.5) * scene.dryness * 0.5;
    return mix(lush, dry, dry_share) * mottle;
}
