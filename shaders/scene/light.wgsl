// The built-in shading, in linear light. Names that begin with `sward` are public: hosts call them.

// A point on a plant, or on the ground under it.
struct SwardSurface {
    // Relative to the eye.
    position: vec3<f32>,
    // Rounded across the blade, on the viewer's side, and closer to the leaves' mean with distance.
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

// Multiplies the light that passes through a leaf, which comes out yellower.
const TRANSMITTED_TINT = vec3(1.25, 1.15, 0.55);
// How far light wraps round a leaf. It passes from leaf to leaf, so foliage has no hard terminator.
const LEAF_WRAP = 0.22;
// The light that a leaf lets through when the viewer looks into the sun, and when the sun is on its far side.
const BACKLIT_PASSING = 0.75;
const FAR_SIDE_PASSING = 0.35;
// The share of the sun that other leaves scatter onto one, and how much more toward a viewer who looks into it.
const SCATTERED_SUN = 0.05;
const BACKLIT_SCATTERED_SUN = 0.22;
// How much a full gust brightens a leaf.
const GUST_BRIGHTENING = 0.45;

// The share of the sun that a surface scatters evenly. `facing` is the cosine between its normal and the sun.
fn diffuse_share(surface: SwardSurface, facing: f32, is_toon: bool) -> f32 {
    let wrap = surface.leaf * LEAF_WRAP;
    let diffuse = saturate((facing + wrap) / (1.0 + wrap));
    let banded = 0.25 + 0.35 * smoothstep(0.3, 0.36, diffuse) + 0.25 * smoothstep(0.6, 0.66, diffuse);
    return select(diffuse, banded, is_toon);
}

// The share of the sun that it mirrors toward the viewer. Gloss makes the highlight both tighter and brighter.
fn highlight_share(surface: SwardSurface, is_toon: bool) -> f32 {
    let halfway = normalize(scene.sun_direction + surface.to_viewer + vec3(0.0, 1e-4, 0.0));
    let aligned = saturate(dot(surface.normal, halfway));
    let lobe = exp2((aligned - 1.0) * (10.0 + 40.0 * surface.gloss));
    let highlight = lobe * surface.gloss * (0.1 + 0.5 * surface.gloss);
    return select(highlight, smoothstep(0.05, 0.06, highlight) * 0.06, is_toon);
}

// How nearly the viewer looks into the sun, from 0 to 1.
fn backlight_of(surface: SwardSurface) -> f32 {
    let against = saturate(0.45 - 0.55 * dot(surface.to_viewer, scene.sun_direction));
    return against * against * against;
}

// The share of the sun that passes through it toward the viewer.
fn passing_share(surface: SwardSurface, facing: f32) -> f32 {
    let from_behind = backlight_of(surface) * BACKLIT_PASSING + saturate(-facing) * FAR_SIDE_PASSING;
    return surface.leaf * scene.translucency * from_behind;
}

// Bent blades turn their pale, shiny backs up, which is what makes a gust visible from afar.
fn silver_of(surface: SwardSurface) -> f32 {
    return surface.gust * surface.leaf * scene.sheen;
}

// In shadow there is the sky, the bounce from the soil, and sunlight that has been through other leaves.
fn ambient_light(surface: SwardSurface) -> vec3<f32> {
    let bounce = scene.soil * scene.sun * saturate(scene.sun_direction.y) * 0.5;
    let surroundings = mix(bounce, scene.sky, 0.7 + 0.3 * surface.normal.y);
    let scattered = surface.leaf * (SCATTERED_SUN + BACKLIT_SCATTERED_SUN * backlight_of(surface) * scene.translucency);
    return surroundings + scene.sun * rise_over(DUSK, scene.sun_direction.y) * scattered;
}

fn illuminate(surface: SwardSurface, toon: f32) -> Lit {
    let sun = scene.sun_direction;
    let facing = dot(surface.normal, sun);
    let daylight = rise_over(DUSK, sun.y);
    let backlight = backlight_of(surface);
    let silver = silver_of(surface);

    // The sun is scattered, passed through and mirrored.
    let diffused = surface.albedo * diffuse_share(surface, facing, toon > 0.5) * (1.0 + GUST_BRIGHTENING * silver);
    let transmitted = surface.albedo * TRANSMITTED_TINT * passing_share(surface, facing);
    let reflected = highlight_share(surface, toon > 0.5) * scene.sheen + silver * (0.03 + 0.05 * backlight);
    let reflection_tint = mix(vec3(1.0), sqrt(max(surface.albedo, vec3(0.0))) * 2.0, 0.5);
    let direct = scene.sun * daylight * (diffused + transmitted + reflected * reflection_tint);

    let ambient = ambient_light(surface) * (surface.albedo + surface.gloss * surface.gloss * 0.03);
    return Lit(ambient * scene.exposure, direct * scene.exposure);
}

// A surface, and the share of the sun that gets to it past the leaves which cast no shadow.
struct ShadedSurface {
    surface: SwardSurface,
    sun: f32,
}

// For a host, whose lighting knows only the surface: the shade goes into its occlusion and its albedo. `sunlight` is
// what the host's own shadows leave, as far as that is known.
fn with_shade_folded_in(shaded: ShadedSurface, sunlight: f32) -> SwardSurface {
    var surface = shaded.surface;
    let facing = dot(surface.normal, scene.sun_direction);
    let given_back = diffuse_share(surface, facing, false) + TRANSMITTED_TINT * passing_share(surface, facing);
    let direct = scene.sun * rise_over(DUSK, scene.sun_direction.y) * sunlight * given_back;
    let ambient = ambient_light(surface) + 1e-6;
    let left = (ambient + direct * shaded.sun) / (ambient + direct);
    let brightness = dot(left, LUMINANCE);
    surface.occlusion *= brightness;
    surface.albedo = saturate(surface.albedo * left / brightness);
    return surface;
}

// From 0 in the host's shadows to 1 in the sun.
fn sward_sunlight(position: vec3<f32>) -> f32 {
    let found = find_cascade(position, position, position);
    let fade = shadow_fade(found);
    if fade >= 1.0 {
        return 1.0;
    }
    return mix(sunlight_in(found), 1.0, fade);
}

// The colour of the fog in a direction: warmer toward the sun.
fn sward_haze(direction: vec3<f32>) -> vec3<f32> {
    let toward = saturate(dot(direction, scene.sun_direction));
    let squared = toward * toward;
    return scene.fog_color + scene.sun * scene.exposure * squared * squared * squared * 0.12;
}

// The share of a surface's light that the fog replaces.
fn fog_share(position: vec3<f32>) -> f32 {
    // Parallel rays start from a plane, not from the eye.
    let far = select(length(position), max(-dot(position, scene.toward_viewer), 0.0), is_orthographic());
    let linear_clarity = saturate(1.0 - (far - scene.fog_start) * scene.fog_linear_rate);
    let exponential_clarity = exp(-far * (scene.fog_density + far * scene.fog_density_squared));
    return (1.0 - linear_clarity * exponential_clarity) * scene.fog_opacity;
}

// The light that leaves a surface, with shadows.
fn radiance_of(shaded: ShadedSurface) -> vec3<f32> {
    let surface = shaded.surface;
    let lit = illuminate(surface, scene.toon);
    let light = lit.ambient + lit.direct * (shaded.sun * sward_sunlight(surface.position));
    return light * surface.occlusion + surface.emission;
}

fn fogged_radiance_of(shaded: ShadedSurface) -> vec3<f32> {
    return mix(radiance_of(shaded), sward_haze(-shaded.surface.to_viewer), fog_share(shaded.surface.position));
}

// The whole built-in shading of a surface, with shadows and fog.
fn sward_shade(surface: SwardSurface) -> vec3<f32> {
    return fogged_radiance_of(ShadedSurface(surface, 1.0));
}

// From linear light to the range of a display.
fn sward_tone_map(color: vec3<f32>) -> vec3<f32> {
    return color * inverseSqrt(0.8 + color * color);
}

// From linear to sRGB, for a target that does not do it.
fn sward_encode(color: vec3<f32>) -> vec3<f32> {
    let curved = 1.055 * pow(max(color, vec3(1e-6)), vec3(1.0 / 2.4)) - 0.055;
    return select(curved, color * 12.92, color <= vec3(0.0031308));
}

// The light that a burning plant gives off: red at first, and more yellow the more it glows.
fn ember(glow: f32) -> vec3<f32> {
    return vec3(4.5, 0.25 + 1.5 * glow, 0.03) * glow;
}
