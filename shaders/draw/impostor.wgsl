// A far mesh, as one quad that blends the three nearest of its baked views. `Impostor` describes those.
//
// All is worked out in hull space, where the quad faces the viewer. So an impostor leans and stretches as its mesh does.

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
// What is solid is lit as if it were this far toward the sun, in hull space, so that its own quad does not shade it.
const SOLID_SUN_OFFSET = 0.5;
// A view with less weight is not read.
const LEAST_WEIGHT = 0.08;

// A view's right and up, each divided by how far the view reaches that way.
struct ViewAxes {
    right: vec3<f32>,
    up: vec3<f32>,
}

fn view_axes(toward: vec3<f32>) -> ViewAxes {
    let right = normalize(vec3(toward.z + 1e-6, 0.0, -toward.x));
    let up = cross(toward, right);
    let fill = layer.mesh.hull_fill;
    return ViewAxes(right / fill, up / min(fill * (abs(toward.y) + up.y), 1.0));
}

// Where a point is in the view of one column and row, from 0 to 1.
fn in_view(point: vec3<f32>, view: vec2<f32>) -> vec2<f32> {
    let grid = view * (2.0 / (IMPOSTOR_VIEWS - 1.0)) - 1.0;
    let level = vec2(grid.x + grid.y, grid.x - grid.y) * 0.5;
    let axes = view_axes(normalize(vec3(level.x, max(1.0 - abs(level.x) - abs(level.y), 0.0), level.y)));
    return vec2(dot(point, axes.right), -dot(point, axes.up)) * 0.5 + 0.5;
}

// The triangle of the grid that a direction falls in: its corners, and their weights.
struct NearestViews {
    first: vec2<f32>,
    second: vec2<f32>,
    third: vec2<f32>,
    weights: vec3<f32>,
}

fn nearest_views(toward: vec3<f32>) -> NearestViews {
    // From below, the views from the side serve.
    let level = toward.xz / (abs(toward.x) + max(toward.y, 0.0) + abs(toward.z) + 1e-6);
    let grid = (vec2(level.x + level.y, level.x - level.y) * 0.5 + 0.5) * (IMPOSTOR_VIEWS - 1.0);
    let first = clamp(floor(grid), vec2(0.0), vec2(IMPOSTOR_VIEWS - 2.0));
    let between = saturate(grid - first);
    let second = first + select(vec2(0.0, 1.0), vec2(1.0, 0.0), between.x > between.y);
    let linear = vec3(1.0 - max(between.x, between.y), abs(between.x - between.y), min(between.x, between.y));

    // Blended views blur, and cost more, so each holds alone for most of its range.
    let cubed = linear * linear * linear;
    let weights = max(cubed / dot(cubed, vec3(1.0)) - LEAST_WEIGHT, vec3(0.0));
    return NearestViews(first, second, first + 1.0, weights / dot(weights, vec3(1.0)));
}

fn view_number(view: vec2<f32>) -> f32 {
    return view.y * IMPOSTOR_VIEWS + view.x;
}

@vertex
fn sward_vertex(@builtin(vertex_index) vertex_index: u32, @builtin(instance_index) instance: u32) -> VertexOutput {
    let posed = fetch_plant(instance, vertex_index / 4u);
    let corner = vec2(f32(vertex_index & 1u), f32((vertex_index >> 1u) & 1u)) * 2.0 - 1.0;
    let axes = axes_of(posed);
    let radii = layer.mesh.hull_radii;
    let toward = in_hull_space(toward_viewer_from(posed.root + axes * layer.mesh.hull_centre), axes);

    // The quad passes through the hull's middle, and is then slid toward the viewer along its rays.
    let quad = view_axes(toward);
    let right = quad.right / dot(quad.right, quad.right);
    let up = quad.up / dot(quad.up, quad.up);
    let in_hull = right * corner.x + up * corner.y;
    let in_mesh = layer.mesh.hull_centre + in_hull * radii;
    let position = posed.root + axes * in_mesh;
    let depth = length(axes * (toward * radii));
    let lift = min(depth * layer.mesh.lift, select(length(position) * 0.5, depth, is_orthographic()));

    let views = nearest_views(toward);
    let sun = in_hull_space(scene.sun_direction, axes);

    var out = begin_vertex(posed);
    out.clip = clip_position(position + toward_viewer_from(position) * lift);
    out.position_and_sunward = vec4(position, dot(in_hull, sun));
    out.dithers_uncast_depth.w = depth;
    out.in_first_views = vec4(in_view(in_hull, views.first), in_view(in_hull, views.second));
    out.in_third_view_and_quad = vec4(in_view(in_hull, views.third), corner * vec2(length(right), length(up)));
    out.weights_and_rise = vec4(views.weights, toward.y);
    let numbers = vec3(view_number(views.first), view_number(views.second), view_number(views.third));
    out.views_and_sunward = vec4(numbers, dot(toward, sun));
    // Only its top is baked from above, where a cut would show the leaves under that. So it is lowered instead.
    let lowering = mix(1.0, posed.kept, toward.y * toward.y * rise_over(LEAFY_STUMP, posed.kept));
    out.side_and_lowering = vec4(normalize(posed.side + 1e-9), lowering);
    //if MOTION
    out.last_position = position + (posed.last_tip - posed.tip) * in_mesh.y;
    //end
    return out;
}

// A pixel of the three images, multiplied by its weight and its alpha.
struct Sample {
    color: vec4<f32>,
    normal: vec3<f32>,
    details: vec3<f32>,
}

fn add_view(sum: Sample, number: f32, at: vec2<f32>, weight: f32, mip: f32) -> Sample {
    if weight <= 0.0 || any(abs(at - 0.5) > vec2(0.5)) {
        return sum;
    }
    // Keeps filtering from reading the next view.
    let margin = exp2(ceil(mip)) * (0.5 / VIEW_PIXELS);
    let row = floor((number + 0.5) / IMPOSTOR_VIEWS);
    let uv = (vec2(number - row * IMPOSTOR_VIEWS, row) + clamp(at, vec2(margin), vec2(1.0 - margin))) / IMPOSTOR_VIEWS;
    let color = textureSampleLevel(atlas, atlas_sampler, uv, COLORS_LAYER, mip);
    let normal = textureSampleLevel(atlas, atlas_sampler, uv, NORMALS_LAYER, mip).rgb;
    let details = textureSampleLevel(atlas, atlas_sampler, uv, DETAILS_LAYER, mip).rgb;
    let share = color.a * weight;
    return Sample(sum.color + vec4(color.rgb, 1.0) * share, sum.normal + normal * share, sum.details + details * share);
}

fn fragment_of(in: FragmentInput) -> Fragment {
    let weights = in.weights_and_rise.xyz;
    let footprint = fwidth(in.in_first_views.xy) * VIEW_PIXELS;
    let mip = clamp(0.5 * log2(footprint.x * footprint.y + 1e-6) - SHARPENING, 0.0, LAST_MIP);
    var sum = add_view(Sample(), in.views_and_sunward.x, in.in_first_views.xy, weights.x, mip);
    sum = add_view(sum, in.views_and_sunward.y, in.in_first_views.zw, weights.y, mip);
    sum = add_view(sum, in.views_and_sunward.z, in.in_third_view_and_quad.xy, weights.z, mip);
    let alpha = sum.color.a;
    let per_alpha = 1.0 / max(alpha, 1e-4);
    let normal = sum.normal * (2.0 * per_alpha) - 1.0;
    let details = sum.details * per_alpha;
    let nearness = details.z * 2.0 - 1.0;
    let rise = in.weights_and_rise.w;
    let hull_height = in.in_third_view_and_quad.w * sqrt(saturate(1.0 - rise * rise)) + nearness * rise;
    let on_quad = in.position_and_sunward.xyz;
    let side = in.side_and_lowering.xyz;
    let forward = normalize(cross(side, UP) + 1e-6);

    var point: MeshPoint;
    let toward_sun = scene.sun_direction * (SOLID_SUN_OFFSET * (1.0 - details.x));
    point.position = on_quad + (toward_viewer_from(on_quad) * nearness + toward_sun) * in.dithers_uncast_depth.w;
    point.normal = mat3x3(side, cross(forward, side), forward) * normal;
    point.color = sum.color.rgb * per_alpha;
    point.tinting = saturate(details.y * 3.0 / (dot(point.color, vec3(1.0)) + 1e-5));
    point.height = (layer.mesh.hull_centre.y + hull_height * layer.mesh.hull_radii.y) * in.side_and_lowering.w;
    point.leaf = details.x;
    point.sunward = in.position_and_sunward.w + nearness * in.views_and_sunward.w;
    point.outward = dot(in.in_third_view_and_quad.zw, in.in_third_view_and_quad.zw) + nearness * nearness;
    point.inside = (alpha - IMPOSTOR_ALPHA_TEST) / max(fwidth(alpha), 1e-4);
    return mesh_fragment(in, point);
}
