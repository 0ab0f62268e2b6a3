// The solid meshes: the terrain, which takes on the look of the grass through `sward_ground`, and the figures.

const ROCK_COLOR = vec3(0.2, 0.19, 0.18);
// How much each octave of mottling, coarsest first, varies the soil's colour and the shade among the grass.
const SOIL_MOTTLING = vec4(0.14, 0.12, 0.14, 0.14);
const SHADE_MOTTLING = vec4(0.14, 0.26, 0.4, 0.4);
// About how many times finer than the first each octave is.
const OCTAVE_SCALES = vec4(1.0, 4.5, 20.0, 60.0);

const CLOAK_COLOR = vec3(0.45, 0.035, 0.025);
const FACE_COLOR = vec3(0.6, 0.36, 0.25);
const HAT_COLOR = vec3(0.62, 0.45, 0.18);
// Where one colour gives way to the next, in metres up the profile in `stage/figure.rs`.
const NECK_HEIGHT = 1.37;
const BRIM_HEIGHT = 1.555;
// The metres by which a figure's surface is lifted, to keep it out of its own shadow.
const FIGURE_SHADOW_BIAS = 0.03;
// The `figure_height` of the terrain.
const NOT_A_FIGURE = -1.0;

// The twin of `Vertex` in `stage/mesh.rs`.
struct Vertex {
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
}

// The twin of `Instance` in `stage/mesh.rs`.
struct Instance {
    @location(2) origin: vec3<f32>,
    @location(3) is_figure: f32,
}

struct SolidVaryings {
    // Invariant, so that the prepass and the colour pass get the same depth.
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec3<f32>,
    // Metres above the figure's feet, or NOT_A_FIGURE.
    @location(2) @interpolate(perspective, centroid) figure_height: f32,
}

// `SolidVaryings` without `clip`. For an invariant input, naga's GLSL says `invariant gl_FragCoord`, which Adreno
// refuses.
struct SolidFragment {
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec3<f32>,
    @location(2) @interpolate(perspective, centroid) figure_height: f32,
}

@vertex
fn solid_vertex(vertex: Vertex, instance: Instance) -> SolidVaryings {
    let position = vertex.position + instance.origin;
    let figure_height = select(NOT_A_FIGURE, vertex.position.y, instance.is_figure > 0.5);
    return SolidVaryings(stage.clip_from_eye * vec4(position, 1.0), position, vertex.normal, figure_height);
}

@vertex
fn shadow_vertex(vertex: Vertex, instance: Instance) -> @builtin(position) vec4<f32> {
    return stage.shadow_from_eye * vec4(vertex.position + instance.origin, 1.0);
}

// Four octaves of noise on the ground, coarsest first. Each fades out before it is finer than a pixel.
fn mottling(place: vec2<f32>) -> vec4<f32> {
    let coarse = next_octave(place + stage.wrapped_eye) * 0.25;
    let medium = next_octave(coarse) * 2.0;
    let fine = next_octave(medium) * 2.0;
    let fade = saturate(1.3 - length(fwidth(coarse)) * OCTAVE_SCALES);
    let octaves = vec4(noise(coarse), noise(medium), noise(fine), noise(fine.yx * 3.0));
    // The toon look is flatter.
    return octaves * fade * (1.0 - 0.7 * stage.toon);
}

fn ground_surface(position: vec3<f32>, normal: vec3<f32>) -> SwardSurface {
    let mottle = mottling(position.xz);
    // Steep slopes are rock.
    let rock = 1.0 - smoothstep(0.65, 0.8, normal.y);
    let soil = mix(stage.soil_color, ROCK_COLOR, rock) * (1.0 + dot(mottle, SOIL_MOTTLING));
    var surface = sward_ground(position, normal, soil);
    surface.occlusion *= 1.0 + surface.leaf * dot(mottle, SHADE_MOTTLING);
    return surface;
}

@fragment
fn solid_fragment(in: SolidFragment) -> @location(0) vec4<f32> {
    let normal = normalize(in.normal);
    // For figures too: `fwidth` may not be called inside the branch.
    var surface = ground_surface(in.position, normal);
    if in.figure_height >= 0.0 {
        let head_color = select(HAT_COLOR, FACE_COLOR, in.figure_height < BRIM_HEIGHT);
        surface.albedo = select(head_color, CLOAK_COLOR, in.figure_height < NECK_HEIGHT);
        surface.emission = vec3(0.0);
        // Darker down among the grass.
        surface.occlusion = 0.5 + 0.5 * saturate(in.figure_height);
        surface.gloss = 0.1;
        surface.leaf = 0.0;
        surface.position += normal * FIGURE_SHADOW_BIAS;
    }
    return for_display(sward_shade(surface));
}
