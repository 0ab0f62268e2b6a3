// A far mesh, as one quad that faces the viewer and is lit at each pixel. Each pixel shows one of the three nearest baked
// views, so that their cover is kept, which a blend would not do.

struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position_and_sunward: vec4<f32>,
    @location(1) in_first_views: vec4<f32>,
    @location(2) in_third_view_and_quad: vec4<f32>,
    @location(3) @interpolate(flat, either) multiplier_and_kept: vec4<f32>,
    @location(4) @interpolate(flat, either) added_and_stature: vec4<f32>,
    @location(5) @interpolate(flat, either) wet_snow_gust_glow: vec4<f32>,
    @location(6) @interpolate(flat, either) canopy: vec4<f32>,
    @location(7) @interpolate(flat, either) dithers_uncast_depth: vec4<f32>,
    @location(8) @interpolate(flat, either) first_views: vec4<f32>,
    @location(9) @interpolate(flat, either) chances_rise_sunward: vec4<f32>,
    @location(10) @interpolate(flat, either) side_and_lowering: vec4<f32>,
    //if MOTION
    @location(11) @interpolate(perspective, centroid) way_back: vec3<f32>,
    //end
}

// The same, with a position that is not invariant, since some GLSL compilers refuse that in an input.
struct FragmentInput {
    @builtin(position) pixel: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position_and_sunward: vec4<f32>,
    @location(1) in_first_views: vec4<f32>,
    @location(2) in_third_view_and_quad: vec4<f32>,
    @location(3) @interpolate(flat, either) multiplier_and_kept: vec4<f32>,
    @location(4) @interpolate(flat, either) added_and_stature: vec4<f32>,
    @location(5) @interpolate(flat, either) wet_snow_gust_glow: vec4<f32>,
    @location(6) @interpolate(flat, either) canopy: vec4<f32>,
    @location(7) @interpolate(flat, either) dithers_uncast_depth: vec4<f32>,
    @location(8) @interpolate(flat, either) first_views: vec4<f32>,
    @location(9) @interpolate(flat, either) chances_rise_sunward: vec4<f32>,
    @location(10) @interpolate(flat, either) side_and_lowering: vec4<f32>,
    //if MOTION
    @location(11) @interpolate(perspective, centroid) way_back: vec3<f32>,
    //end
}

// A view with less of a chance is never shown.
const LEAST_CHANCE = 0.08;
// Moves the dither of views away from that of detail levels.
const OTHER_DITHER = vec2(37.0, 11.0);

// Where a point is in the view of one column and row, from 0 to 1.
fn in_view_of(point: vec3<f32>, view: vec2<f32>) -> vec2<f32> {
    let axes = view_axes(direction_of(view));
    return vec2(dot(point, axes.right), -dot(point, axes.up)) / axes.reach * 0.5 + 0.5;
}

// The triangle of the grid that a direction falls in. Its third corner is one column and one row from its first.
struct NearestViews {
    first: vec2<f32>,
    second: vec2<f32>,
    chances: vec3<f32>,
}

fn nearest_views(toward: vec3<f32>) -> NearestViews {
    let view = view_from(toward);
    let first = min(floor(view), vec2(IMPOSTOR_VIEWS - 2.0));
    let between = view - first;
    let second = first + select(vec2(0.0, 1.0), vec2(1.0, 0.0), between.x > between.y);
    let linear = vec3(1.0 - max(between.x, between.y), abs(between.x - between.y), min(between.x, between.y));

    // Mixed views are grainy, so each holds alone for most of its range.
    let cubed = linear * linear * linear;
    let chances = max(cubed / dot(cubed, vec3(1.0)) - LEAST_CHANCE, vec3(0.0));
    return NearestViews(first, second, chances / dot(chances, vec3(1.0)));
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let posed = fetch_plant(in.instance, in.vertex / 4u);
    let axes = axes_of(posed);
    let toward = seen_from(posed);
    let quad = view_axes(toward);
    let on_quad = (vec2(f32(in.vertex & 1u), f32((in.vertex >> 1u) & 1u)) * 2.0 - 1.0) * quad.reach;
    let in_hull = quad.right * on_quad.x + quad.up * on_quad.y;
    let in_mesh = layer.mesh.hull_centre + in_hull * layer.mesh.hull_radii;
    let position = posed.root + axes * in_mesh;
    let depth = hull_depth(posed, toward);
    let views = nearest_views(toward);
    let sun = in_hull_space(scene.sun_direction, axes);
    let terms = terms_of(posed);

    var out: VertexOutput;
    out.clip = clip_position(lifted(position, depth));
    out.position_and_sunward = vec4(position, dot(in_hull, sun));
    out.in_first_views = vec4(in_view_of(in_hull, views.first), in_view_of(in_hull, views.second));
    out.in_third_view_and_quad = vec4(in_view_of(in_hull, views.first + 1.0), on_quad);
    out.multiplier_and_kept = terms.multiplier_and_kept;
    out.added_and_stature = terms.added_and_stature;
    out.wet_snow_gust_glow = terms.wet_snow_gust_glow;
    out.canopy = terms.canopy;
    out.dithers_uncast_depth = vec4(posed.morph, posed.opacity, terms.uncast, depth);
    out.first_views = vec4(views.first, views.second);
    out.chances_rise_sunward = vec4(views.chances.x, 1.0 - views.chances.z, toward.y, dot(toward, sun));
    out.side_and_lowering = vec4(normalize(posed.side + 1e-9), lowering_of(posed.kept, toward));
    //if MOTION
    out.way_back = (posed.last_tip - posed.tip) * in_mesh.y;
    //end
    return out;
}

// The point of the plant that a fragment shows, from the pixels of a view.
fn point_of(in: FragmentInput, color: vec3<f32>, normal: vec3<f32>, details: vec3<f32>) -> MeshPoint {
    let nearness = details.z * 2.0 - 1.0;
    let on_quad = in.in_third_view_and_quad.zw;
    let rise = in.chances_rise_sunward.z;
    let hull_height = on_quad.y * sqrt(saturate(1.0 - rise * rise)) + nearness * rise;
    let position = in.position_and_sunward.xyz;
    let toward_sun = scene.sun_direction * (SOLID_SUN_OFFSET * (1.0 - details.x));

    var point: MeshPoint;
    point.position = position + (toward_viewer_from(position) * nearness + toward_sun) * in.dithers_uncast_depth.w;
    point.normal = turn_of(in.side_and_lowering.xyz) * (normal * 2.0 - 1.0);
    point.color = color;
    point.tinting = vec3(saturate(details.y * 3.0 / (dot(color, vec3(1.0)) + 1e-5)));
    point.height = (layer.mesh.hull_centre.y + hull_height * layer.mesh.hull_radii.y) * in.side_and_lowering.w;
    point.leaf = details.x;
    point.sunward = in.position_and_sunward.w + nearness * in.chances_rise_sunward.w;
    point.outward = dot(on_quad, on_quad) + nearness * nearness;
    return point;
}

fn fragment_of(in: FragmentInput) -> Fragment {
    let passed = vec2(dither_at(in.pixel.yx + OTHER_DITHER)) >= in.chances_rise_sunward.xy;
    let view = select(select(in.first_views.xy, in.first_views.zw, passed.x), in.first_views.xy + 1.0, passed.y);
    let in_view = select(select(in.in_first_views.xy, in.in_first_views.zw, passed.x), in.in_third_view_and_quad.xy, passed.y);
    let mip = mip_at(in.in_first_views.xy);
    let uv = view_uv(view, in_view, mip);
    let cutout = view_cutout(uv, in_view, mip);
    let normal = textureSampleLevel(atlas, atlas_sampler, uv, NORMALS_LAYER, mip).rgb;
    let details = textureSampleLevel(atlas, atlas_sampler, uv, DETAILS_LAYER, mip).rgb;
    let point = point_of(in, cutout.tint, normal, details);

    let coverage = saturate(cutout.inside + 0.5);
    let fallen = dither_at(floor(uv * (IMPOSTOR_VIEWS * VIEW_PIXELS) / exp2(mip))) - mix(1.0, drawn_leaf_share(), point.leaf);
    if is_left_out(coverage, max(cut_off_by(point.height, in.multiplier_and_kept.w), fallen), in.dithers_uncast_depth.xy, in.pixel.xy) {
        discard;
    }
    let uncast = in.dithers_uncast_depth.z;
    let terms = PlantTerms(in.multiplier_and_kept, in.added_and_stature, in.wet_snow_gust_glow, in.canopy, uncast);
    let look = shade_point(terms, point);
    var surface = look.surface;
    surface.albedo = saturate(surface.albedo + look.added);
    surface.pixel = in.pixel;
    //if MOTION
    surface.motion = motion_between(in.position_and_sunward.xyz, in.position_and_sunward.xyz + in.way_back);
    //end
    return Fragment(ShadedSurface(surface, look.sun), coverage);
}
