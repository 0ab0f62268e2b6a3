// The built-in shading, in linear light.

@group(SCENE_GROUP) @binding(4) var shadow_map: texture_depth_2d_array;
@group(SCENE_GROUP) @binding(5) var shadow_sampler: sampler_comparison;

// A point on a plant, or on the ground under it.
struct SwardSurface {
    // Relative to the eye.
    position: vec3<f32>,
    // Rounded across the blade, on the viewer's side, and closer to the ground's with distance.
    normal: vec3<f32>,
    to_viewer: vec3<f32>,
    albedo: vec3<f32>,
    emission: vec3<f32>,
    // The share of light that reaches it through the plants around.
    occlusion: f32,
    // From 0, matt, to 1, wet.
    gloss: f32,
    // 1 for a leaf, 0 for soil.
    leaf: f32,
    // How far the wind has it bent, from 0 to 1.
    gust: f32,
    // From 0 at the root to 1 at the tip.
    along: f32,
    // The fragment's position in the target, and how far it has moved since the last frame, in UV units.
    pixel: vec4<f32>,
    motion: vec2<f32>,
}

// The light that leaves a surface, before occlusion, split by what a shadow takes away.
struct Lit {
    ambient: vec3<f32>,
    direct: vec3<f32>,
}

fn illuminate(surface: SwardSurface, toon: f32) -> Lit {
    let sun = scene.sun_direction;
    let facing = dot(surface.normal, sun);
    // Light passes from leaf to leaf, so foliage has no hard terminator.
    let wrap = surface.leaf * 0.22;
    var diffuse = saturate((facing + wrap) / (1.0 + wrap));
    let against = saturate(0.45 - 0.55 * dot(surface.to_viewer, sun));
    let against_cubed = against * against * against;
    let through = surface.leaf * scene.translucency * (against_cubed * 0.75 + saturate(-facing) * 0.35);
    let halfway = normalize(sun + surface.to_viewer + vec3(0.0, 1e-4, 0.0));
    let aligned = saturate(dot(surface.normal, halfway));
    var highlight = exp2((aligned - 1.0) * (10.0 + 40.0 * surface.gloss)) * surface.gloss * (0.1 + 0.5 * surface.gloss);
    // Bent blades turn their pale, shiny backs up, which is what makes a gust visible from afar.
    let silver = surface.gust * surface.leaf * scene.sheen;
    let banded = 0.25 + 0.35 * smoothstep(0.3, 0.36, diffuse) + 0.25 * smoothstep(0.6, 0.66, diffuse);
    diffuse = select(diffuse, banded, toon > 0.5);
    highlight = select(highlight, smoothstep(0.05, 0.06, highlight) * 0.06, toon > 0.5);
    let daylight = smoothstep(-0.1, 0.02, sun.y);
    let transmitted = surface.albedo * vec3(1.25, 1.15, 0.55) * through;
    let reflected = highlight * scene.sheen + silver * (0.03 + 0.05 * against_cubed);
    let direct = scene.sun * daylight * (surface.albedo * diffuse * (1.0 + 0.45 * silver) + transmitted + reflected * mix(vec3(1.0), sqrt(max(surface.albedo, vec3(0.0))) * 2.0, 0.5));
    let bounce = scene.soil * scene.sun * saturate(sun.y) * 0.5;
    // Sunlight that has been through other leaves reaches even those in shadow.
    let scattered = scene.sun * daylight * surface.leaf * (0.05 + 0.22 * against_cubed * scene.translucency);
    let ambient = (mix(bounce, scene.sky, 0.7 + 0.3 * surface.normal.y) + scattered) * (surface.albedo + surface.gloss * surface.gloss * 0.03);
    return Lit(ambient * scene.exposure, direct * scene.exposure);
}

// From 0 in the host's shadows to 1 in the sun.
fn sward_sunlight(position: vec3<f32>) -> f32 {
    let lifted = vec4(position + scene.sun_direction * scene.shadow_bias, 1.0);
    for (var cascade = 0; cascade < scene.cascades; cascade++) {
        let clip = scene.shadow_from_eye[cascade] * lifted;
        let at = clip.xyz / clip.w;
        let edge = max(abs(at.x), abs(at.y));
        if edge < 0.99 && at.z > 0.0 && at.z < 1.0 {
            let lit = textureSampleCompareLevel(shadow_map, shadow_sampler, at.xy * vec2(0.5, -0.5) + 0.5, scene.first_cascade + cascade, at.z);
            return mix(lit, 1.0, select(0.0, smoothstep(0.6, 0.99, edge), cascade + 1 == scene.cascades));
        }
    }
    return 1.0;
}

// The colour of the fog in a direction: warmer toward the sun.
fn sward_haze(direction: vec3<f32>) -> vec3<f32> {
    let toward = saturate(dot(direction, scene.sun_direction));
    let squared = toward * toward;
    return scene.fog_color + scene.sun * scene.exposure * squared * squared * squared * 0.12;
}

// The share of a surface's light that the fog replaces.
fn fog_share(position: vec3<f32>) -> f32 {
    let far = length(position);
    let clear = saturate(1.0 - (far - scene.fog.x) * scene.fog.y) * exp(-far * (scene.fog.z + far * scene.fog.w));
    return (1.0 - clear) * scene.fog_opacity;
}

// The whole built-in shading of a surface, with shadows and fog.
fn sward_shade(surface: SwardSurface) -> vec3<f32> {
    let lit = illuminate(surface, scene.toon);
    let color = (lit.ambient + lit.direct * sward_sunlight(surface.position)) * surface.occlusion + surface.emission;
    return mix(color, sward_haze(-surface.to_viewer), fog_share(surface.position));
}

// From linear light to the range of a display.
fn sward_tone_map(color: vec3<f32>) -> vec3<f32> {
    return color * inverseSqrt(0.8 + color * color);
}

// From linear to sRGB, for a target that does not do it.
fn sward_encode(color: vec3<f32>) -> vec3<f32> {
    return select(1.055 * pow(max(color, vec3(1e-6)), vec3(1.0 / 2.4)) - 0.055, color * 12.92, color <= vec3(0.0031308));
}

fn ember(glow: f32) -> vec3<f32> {
    return vec3(4.5, 0.25 + 1.5 * glow, 0.03) * glow;
}

// How much light reaches the roots. Far away only tips are seen, so dark roots would be a stain.
fn root_light(distance_from_focus: f32) -> f32 {
    return mix(0.2, 0.68, smoothstep(4.0, 70.0, distance_from_focus));
}
