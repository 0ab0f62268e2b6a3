// The baked views of a mesh, which `Impostor` describes, and what an impostor and a speck do alike with them.
//
// All is worked out in hull space. So a picture leans and stretches as its mesh does.

// The layers of the texture.
const COLORS_LAYER = 0;
const NORMALS_LAYER = 1;
const DETAILS_LAYER = 2;
// The smallest level of a view is 4 pixels wide.
const LAST_MIP = 4.0;
// Levels are read this much finer than a pixel, to be as crisp as the mesh.
const SHARPENING = 0.5;
// A cut leaves more of a plant's leaves as it keeps more of this range of its height.
const LEAFY_STUMP = vec2(0.1, 0.5);
// What is solid is lit as if it were this far toward the sun, in hull space, so that its own picture does not shade it.
const SOLID_SUN_OFFSET = 0.5;

// A view's right and up, of length 1, and how far it reaches along each.
struct ViewAxes {
    right: vec3<f32>,
    up: vec3<f32>,
    reach: vec2<f32>,
}

fn view_axes(toward: vec3<f32>) -> ViewAxes {
    let right = normalize(vec3(toward.z + 1e-6, 0.0, -toward.x));
    let up = cross(toward, right);
    let fill = layer.mesh.hull_fill;
    return ViewAxes(right, up, vec2(fill, min(fill * (abs(toward.y) + up.y), 1.0)));
}

// Toward the viewer, for the view of one column and row.
fn direction_of(view: vec2<f32>) -> vec3<f32> {
    let grid = view * (2.0 / (IMPOSTOR_VIEWS - 1.0)) - 1.0;
    let level = vec2(grid.x + grid.y, grid.x - grid.y) * 0.5;
    return normalize(vec3(level.x, max(1.0 - abs(level.x) - abs(level.y), 0.0), level.y));
}

// The opposite, with fractions. From below, the views from the side serve.
fn view_from(toward: vec3<f32>) -> vec2<f32> {
    let level = toward.xz / (abs(toward.x) + max(toward.y, 0.0) + abs(toward.z) + 1e-6);
    return saturate(vec2(level.x + level.y, level.x - level.y) * 0.5 + 0.5) * (IMPOSTOR_VIEWS - 1.0);
}

// Toward the viewer, in a plant's hull space.
fn seen_from(posed: Posed) -> vec3<f32> {
    let axes = axes_of(posed);
    return in_hull_space(toward_viewer_from(posed.root + axes * layer.mesh.hull_centre), axes);
}

// The metres from a plant's middle to its hull, along a direction in hull space.
fn hull_depth(posed: Posed, toward: vec3<f32>) -> f32 {
    return length(axes_of(posed) * (toward * layer.mesh.hull_radii));
}

// A picture passes through the hull's middle, and is then slid toward the viewer along its rays.
fn lifted(position: vec3<f32>, depth: f32) -> vec3<f32> {
    let lift = min(depth * layer.mesh.lift, select(length(position) * 0.5, depth, is_orthographic()));
    return position + toward_viewer_from(position) * lift;
}

// Only a plant's top is baked from above, where a cut would show the leaves under that. So this lowers it instead.
fn lowering_of(kept: f32, toward: vec3<f32>) -> f32 {
    return mix(1.0, kept, toward.y * toward.y * rise_over(LEAFY_STUMP, kept));
}

// Turns the normals of a plant whose X axis goes this way.
fn turn_of(side: vec3<f32>) -> mat3x3<f32> {
    let forward = normalize(cross(side, UP) + 1e-6);
    return mat3x3(side, cross(forward, side), forward);
}

// The level to read, for a place that runs from 0 to 1 over a view. A whole one is quicker than a blend of two.
fn mip_at(in_view: vec2<f32>) -> f32 {
    let footprint = fwidth(in_view) * VIEW_PIXELS;
    return round(clamp(0.5 * log2(footprint.x * footprint.y + 1e-6) - SHARPENING, 0.0, LAST_MIP));
}

// The margin keeps filtering from reading the next view.
fn view_uv(view: vec2<f32>, in_view: vec2<f32>, mip: f32) -> vec2<f32> {
    let margin = exp2(mip) * (0.5 / VIEW_PIXELS);
    return (view + clamp(in_view, vec2(margin), vec2(1.0 - margin))) / IMPOSTOR_VIEWS;
}

// `inside` is in pixels.
fn view_cutout(uv: vec2<f32>, in_view: vec2<f32>, mip: f32) -> Cutout {
    let texel = textureSampleLevel(atlas, atlas_sampler, uv, COLORS_LAYER, mip);
    let alpha = select(texel.a, 0.0, any(abs(in_view - 0.5) > vec2(0.5)));
    return Cutout(texel.rgb, (alpha - IMPOSTOR_ALPHA_TEST) / max(fwidth(alpha), 1e-4));
}
