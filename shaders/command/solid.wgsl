// The solid meshes: the terrain, which takes on the look of the grass through `sward_shade_ground`, and the figures.

const CLOAK_COLOR = vec3(0.45, 0.035, 0.025);
const FACE_COLOR = vec3(0.6, 0.36, 0.25);
const HAT_COLOR = vec3(0.62, 0.45, 0.18);
// Where one colour gives way to the next, in metres up the profile in `stage/figure.rs`.
const NECK_HEIGHT = 1.37;
const BRIM_HEIGHT = 1.555;
// The metres by which a figure's surface is lifted, to keep it out of its own shadow.
const FIGURE_SHADOW_BIAS = 0.03;

// Laid out as `Vertex` in `stage/mesh.rs`.
struct Vertex {
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
}

// Laid out as `Instance` in `stage/mesh.rs`.
struct Instance {
    @location(2) origin: vec3<f32>,
}

struct SolidVaryings {
    // Invariant, so that the prepass and the colour pass get the same depth.
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec3<f32>,
    // Relative to the mesh's origin. It is not `centroid`, whose derivatives jump at the edge of each triangle.
    @location(2) in_mesh: vec3<f32>,
}

// `SolidVaryings` without `clip`. For an invariant input, naga's GLSL says `invariant gl_FragCoord`, which Adreno
// refuses.
struct SolidFragment {
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec3<f32>,
    @location(2) in_mesh: vec3<f32>,
}

@vertex
fn solid_vertex(vertex: Vertex, instance: Instance) -> SolidVaryings {
    let position = vertex.position + instance.origin;
    return SolidVaryings(stage.clip_from_eye * vec4(position, 1.0), position, vertex.normal, vertex.position);
}

// A hill between the sun and the cascade is flattened onto its near plane.
fn in_cascade(cascade: i32, position: vec3<f32>) -> vec4<f32> {
    let clip = stage.shadow_from_eye[cascade] * vec4(position, 1.0);
    return vec4(clip.xy, min(clip.z, 1.0), 1.0);
}

@vertex
fn near_shadow_vertex(vertex: Vertex, instance: Instance) -> @builtin(position) vec4<f32> {
    return in_cascade(0, vertex.position + instance.origin);
}

@vertex
fn middle_shadow_vertex(vertex: Vertex, instance: Instance) -> @builtin(position) vec4<f32> {
    return in_cascade(1, vertex.position + instance.origin);
}

@vertex
fn far_shadow_vertex(vertex: Vertex, instance: Instance) -> @builtin(position) vec4<f32> {
    return stage.shadow_from_eye[2] * vec4(vertex.position + instance.origin, 1.0);
}

// A surface with no grass on it.
fn plain_surface(position: vec3<f32>, normal: vec3<f32>, albedo: vec3<f32>) -> SwardSurface {
    var surface: SwardSurface;
    surface.position = position;
    surface.normal = normal;
    surface.to_viewer = select(-stage.forward, normalize(-position), stage.is_perspective > 0.5);
    surface.albedo = albedo;
    surface.occlusion = 1.0;
    return surface;
}

fn figure_surface(position: vec3<f32>, normal: vec3<f32>, height: f32) -> SwardSurface {
    let head_color = select(HAT_COLOR, FACE_COLOR, height < BRIM_HEIGHT);
    let albedo = select(head_color, CLOAK_COLOR, height < NECK_HEIGHT);
    var surface = plain_surface(position + normal * FIGURE_SHADOW_BIAS, normal, albedo);
    // Darker down among the grass.
    surface.occlusion = 0.5 + 0.5 * saturate(height);
    surface.gloss = 0.1;
    return surface;
}

@fragment
fn figure_fragment(in: SolidFragment) -> @location(0) vec4<f32> {
    return for_display(sward_shade(figure_surface(in.position, normalize(in.normal), in.in_mesh.y)));
}

@fragment
fn terrain_fragment(in: SolidFragment) -> @location(0) vec4<f32> {
    let soil = soil_at(in.position, normalize(in.normal), length(fwidth(in.in_mesh.xz)));
    if PLAIN_TERRAIN {
        return for_display(sward_shade(plain_surface(in.position, soil.normal, soil.color)));
    }
    return for_display(sward_shade_ground(in.position, soil.normal, soil.color));
}
