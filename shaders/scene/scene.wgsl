// What one view knows about the world. A position is relative to that view's eye, and a place is its X and Z.

// The wind at one moment.
struct Air {
    // Where the eye is in each of the three gust noises, wrapped to their period.
    broad_gusts: vec2<f32>,
    fine_gusts: vec2<f32>,
    swell: vec2<f32>,
    // Where it blows toward, with the strength as its length.
    force: vec2<f32>,
    strength: f32,
    // How much a full gust shows on the leaves, from 0 to 1.
    gustiness: f32,
    vertical_strength: f32,
    // Seconds, wrapped to TIME_PERIOD.
    time: f32,
}

// Where one interaction map lies.
struct MapWindow {
    // Its least corner, and the place that it follows.
    corner: vec2<f32>,
    player: vec2<f32>,
    // The texel that holds the corner. The map wraps round, so that scrolling moves nothing.
    first_texel: vec2<i32>,
    // 0 for a map that is not in use.
    texels_per_metre: f32,
    half_extent: f32,
}

// One level of the clipmaps of state and of cover.
struct ClipmapLevel {
    // Where the eye is, in texels, wrapped to the window.
    eye: vec2<f32>,
    texels_per_metre: f32,
}

// The octaves of the far field's detail noise. An octave's cell is two to the power of its *level* metres wide.
struct DetailNoise {
    // For each level from the finest: how strong its octave is, and the three above it.
    strengths: array<vec4<f32>, NOISE_LEVELS>,
    // The octave that is about as wide as a clump: its level, its strength, its cells in a metre, and 1 if it is turned.
    clump_level: f32,
    clump_strength: f32,
    clump_frequency: f32,
    is_clump_turned: f32,
}

// Who looks at the scene. Another file defines `viewer()`, since the compute pass uses one scene for several views.
struct Viewer {
    eye: vec3<f32>,
    // As `toward_viewer` and `pixel_size` are in `Scene`.
    toward: vec3<f32>,
    pixel_size: vec2<f32>,
}

// A name that begins with `last_` is the last frame's value, for motion vectors.
struct Scene {
    clip_from_eye: mat4x4<f32>,
    last_clip_from_eye: mat4x4<f32>,
    // To the clip space of the second of two eyes; for a lone view, to its own.
    second_clip_from_eye: mat4x4<f32>,
    last_second_clip_from_eye: mat4x4<f32>,
    shadow_from_eye: array<mat4x4<f32>, MOST_CASCADES>,
    air: Air,
    last_air: Air,
    maps: array<MapWindow, MOST_MAPS>,
    last_maps: array<MapWindow, MOST_MAPS>,
    clipmap: array<ClipmapLevel, COARSEST_LEVEL + 1>,
    // The main layer, and the spacers that act on it.
    canopy_params: CanopyParams,
    spacers: array<Field, MOST_SPACERS>,
    detail_noise: DetailNoise,
    // Where the eye is for the ground's detail noise, wrapped: as it is, and then `turned`.
    noise_eye: vec4<f32>,
    // What has recovered since the state was uploaded: cut, wet, burn and snow; then trample and heat.
    recovered: vec4<f32>,
    more_recovered: vec2<f32>,
    // The water and the snow that lie everywhere.
    lying: vec2<f32>,
    // What thinning and detail measure distance from.
    focus: vec3<f32>,
    gusts_per_metre: f32,
    // Toward an orthographic viewer; zero in perspective.
    toward_viewer: vec3<f32>,
    patches_per_metre: f32,
    // The view's `Lens`.
    apparent_limits: vec2<f32>,
    inverse_zoom: f32,
    spacer_count: i32,
    // The metres that a pixel spans at the eye, and how many more for each metre from it.
    pixel_size: vec2<f32>,
    verge: f32,
    // The eye's height in the world.
    eye_height: f32,

    // The look, with each light's colour multiplied by its intensity.
    sun_direction: vec3<f32>,
    translucency: f32,
    sun: vec3<f32>,
    sheen: f32,
    sky: vec3<f32>,
    dryness: f32,
    soil: vec3<f32>,
    toon: f32,
    dry_color: vec3<f32>,
    fog_opacity: f32,
    fog_color: vec3<f32>,
    exposure: f32,

    // The terms of all three kinds of fog. Those that are not in use are 0.
    fog_start: f32,
    fog_linear_rate: f32,
    fog_density: f32,
    fog_density_squared: f32,
    // Where the eye is in the noise of dry and lush patches, wrapped to its period.
    patches: vec2<f32>,
    // How far the projection's jitter has moved since the last frame, in clip space.
    jitter: vec2<f32>,
    // The eye's height as a blade stores its ground's, and the metres that are left over.
    eye_height_code: i32,
    eye_height_rest: f32,
    // One more than the coarsest level that each clipmap has.
    state_levels: i32,
    cover_levels: i32,
    cascades: i32,
    first_cascade: i32,
    shadow_bias: f32,
    // For the host's occluders: 1 where nearer is greater, and -1 where it is less; and the pixels that they cover.
    occluder_sign: f32,
    occluder_pixels: vec2<f32>,
    // Where the life windows begin in the cover's texture, and their levels; 0 if there are none.
    first_life_window: i32,
    life_levels: i32,
}

@group(SCENE_GROUP) @binding(SCENE_BINDING) var<uniform> scene: Scene;

// The sun sets over these sines of its elevation.
const DUSK = vec2(-0.1, 0.02);

// The distance at which a walker would see as large what is this far from the focus.
fn apparent_distance(focus_distance: f32) -> f32 {
    return clamp(focus_distance * scene.inverse_zoom, scene.apparent_limits.x, scene.apparent_limits.y);
}

// Toward the camera, in its own view and in those of its lights. An orthographic one is taken to be overhead.
fn toward_focus_from(position: vec3<f32>) -> vec3<f32> {
    let offset = scene.focus - position;
    return select(offset * inverseSqrt(dot(offset, offset) + 1e-6), UP, scene.apparent_limits.y < NO_APPARENT_LIMIT);
}

// The metres that a pixel spans there.
fn pixel_size_at(position: vec3<f32>) -> f32 {
    return viewer().pixel_size.x + viewer().pixel_size.y * distance(position, viewer().eye) + 1e-6;
}

fn is_orthographic() -> bool {
    return dot(viewer().toward, viewer().toward) > 0.5;
}

fn toward_viewer_from(position: vec3<f32>) -> vec3<f32> {
    let offset = viewer().eye - position;
    return select(offset * inverseSqrt(dot(offset, offset) + 1e-12), viewer().toward, is_orthographic());
}
