// A surface for a host's ordinary physically based lighting, which knows nothing of leaves.
//
// The light that passes through a leaf, and the shine of a gust, are folded into the normal and the albedo. So the
// host's own sun, shadows and sky apply to them, and they fit in any G-buffer.

struct SwardMaterial {
    albedo: vec3<f32>,
    normal: vec3<f32>,
    // Perceptual, and on the scale where 0.5 reflects 4%.
    roughness: f32,
    reflectance: f32,
    // The share of reflected surroundings that the plants around let through.
    specular_occlusion: f32,
    // In the units of the picture, so not to be exposed.
    emission: vec3<f32>,
}

// When matt, and when wet.
const MATERIAL_ROUGHNESS = vec2(0.85, 0.3);
const MATERIAL_REFLECTANCE = vec2(0.2, 0.6);
// A leaf whose translucency times this is 1 takes the sun on its far side as if edge-on.
const TURNING_RATE = 4.0;
// A normal is turned no nearer the sun than this cosine, so that it still sees the sky. The albedo makes up the rest.
const MOST_TURNED = 0.8;

// The nearest normal whose cosine with the sun is `wanted`.
fn turned_to_sun(normal: vec3<f32>, wanted: f32) -> vec3<f32> {
    let sun = scene.sun_direction;
    let beside = normalize(normal - sun * dot(normal, sun) + vec3(1e-5, 1e-4, 0.0));
    return sun * wanted + beside * sqrt(saturate(1.0 - wanted * wanted));
}

fn sward_material(surface: SwardSurface) -> SwardMaterial {
    // The share of the sun that the leaf gives back: from its near side, and through it.
    let facing = dot(surface.normal, scene.sun_direction);
    let daylight = rise_over(DUSK, scene.sun_direction.y);
    let passing = passing_share(surface, facing) * daylight;
    let turning = saturate(scene.translucency * TURNING_RATE) * surface.leaf * daylight;
    let sunlit = mix(facing, max(facing, 0.0), turning) + passing;

    let cosine = min(sunlit, max(facing, MOST_TURNED));
    let surplus = max(sunlit / max(cosine, 1e-3), 1.0);
    let tint = mix(vec3(1.0), TRANSMITTED_TINT, passing / max(max(facing, 0.0) + passing, LEAF_WRAP));
    let gust = 1.0 + GUST_BRIGHTENING * silver_of(surface);

    var material: SwardMaterial;
    material.albedo = saturate(surface.albedo * tint * (surplus * gust * surface.occlusion));
    material.normal = turned_to_sun(surface.normal, cosine);
    material.roughness = through(MATERIAL_ROUGHNESS, surface.gloss);
    // A turned normal would mirror a sun that is behind the leaf.
    let mirroring = saturate(2.0 * scene.sheen) * surface.occlusion * (1.0 - saturate(2.0 * (cosine - facing)));
    material.reflectance = through(MATERIAL_REFLECTANCE, surface.gloss) * sqrt(mirroring);
    material.specular_occlusion = surface.occlusion;
    material.emission = surface.emission;
    return material;
}
