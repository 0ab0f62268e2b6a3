// What a mesh's levels and its impostor share, so that they look alike: what their vertices pass on, and their shading.
//
// *Sunward* is how far a point is toward the sun in hull space, and *outward* the square of how far it is from the
// middle there. A plant's *stature* is its height as a share of the stand's.

struct VertexOutput {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position_and_sunward: vec4<f32>,
    @location(1) @interpolate(flat, either) multiplier_and_kept: vec4<f32>,
    @location(2) @interpolate(flat, either) added_and_stature: vec4<f32>,
    @location(3) @interpolate(flat, either) wet_snow_gust_glow: vec4<f32>,
    @location(4) @interpolate(flat, either) canopy_terms: vec4<f32>,
    @location(5) @interpolate(flat, either) dithers_uncast_depth: vec4<f32>,
    //if MOTION
    @location(6) @interpolate(perspective, centroid) last_position: vec3<f32>,
    //end
    //if IS_IMPOSTOR
    @location(7) in_first_views: vec4<f32>,
    @location(8) in_third_view_and_quad: vec4<f32>,
    @location(9) @interpolate(flat, either) weights_and_rise: vec4<f32>,
    @location(10) @interpolate(flat, either) views_and_sunward: vec4<f32>,
    @location(11) @interpolate(flat, either) side_and_lowering: vec4<f32>,
    //else
    @location(7) @interpolate(perspective, centroid) normal_and_height: vec4<f32>,
    @location(8) @interpolate(perspective, centroid) color_and_hull_x: vec4<f32>,
    @location(9) @interpolate(perspective, centroid) uv_alpha_test_hull_z: vec4<f32>,
    @location(10) @interpolate(flat, either) material: u32,
    //end
}

// The same, with a position that is not invariant, since some GLSL compilers refuse that in an input.
struct FragmentInput {
    @builtin(position) pixel: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position_and_sunward: vec4<f32>,
    @location(1) @interpolate(flat, either) multiplier_and_kept: vec4<f32>,
    @location(2) @interpolate(flat, either) added_and_stature: vec4<f32>,
    @location(3) @interpolate(flat, either) wet_snow_gust_glow: vec4<f32>,
    @location(4) @interpolate(flat, either) canopy_terms: vec4<f32>,
    @location(5) @interpolate(flat, either) dithers_uncast_depth: vec4<f32>,
    //if MOTION
    @location(6) @interpolate(perspective, centroid) last_position: vec3<f32>,
    //end
    //if IS_IMPOSTOR
    @location(7) in_first_views: vec4<f32>,
    @location(8) in_third_view_and_quad: vec4<f32>,
    @location(9) @interpolate(flat, either) weights_and_rise: vec4<f32>,
    @location(10) @interpolate(flat, either) views_and_sunward: vec4<f32>,
    @location(11) @interpolate(flat, either) side_and_lowering: vec4<f32>,
    //else
    @location(7) @interpolate(perspective, centroid) normal_and_height: vec4<f32>,
    @location(8) @interpolate(perspective, centroid) color_and_hull_x: vec4<f32>,
    @location(9) @interpolate(perspective, centroid) uv_alpha_test_hull_z: vec4<f32>,
    @location(10) @interpolate(flat, either) material: u32,
    //end
}

// When dry, and when wet.
const MESH_GLOSS = vec2(0.16, 0.7);
// How far a leaf's normal is turned to the sky, which stands for the light that leaves pass among themselves.
const SKYWARD_SHARE = 0.35;
// The least share of all light that is left deep among a plant's own leaves, or at the foot of what is solid.
const LEAST_INNER_LIGHT = 0.3;
const FOOT_LIGHT = 0.6;
// How quickly a plant's own leaves dim all light with depth, and the sun.
const INNER_DIMMING = 0.9;
const SELF_SHADING = 1.1;
// An impostor casts as one sheet, which does only this share of shading it.
const IMPOSTOR_CASTING = 0.3;
// A point is lit as if it were this many metres off its sunny side, so that a grazing sun leaves no stripes.
const SHADOW_OFFSET = 0.02;
// Snow lies where a normal rises between these, and covers this share of any leaf.
const SNOW_SLOPE = vec2(0.35, 0.75);
const LEAF_FROST = 0.25;

// The way that a plant's own Y axis goes before it is bent.
fn upright_of(posed: Posed) -> vec3<f32> {
    return select(UP, posed.normal, layer.follows_ground > 0.5);
}

// A direction in hull space, for a plant whose own axes go these ways. It is the inverse, but for a scale.
fn in_hull_space(direction: vec3<f32>, axes: mat3x3<f32>) -> vec3<f32> {
    let inverse = mat3x3(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
    let scaled = direction * inverse / layer.mesh.hull_radii;
    return normalize(scaled / (greatest_of(abs(scaled)) + 1e-30) + 1e-6);
}

// Where a plant's own axes go, as if it leant without bending.
fn axes_of(posed: Posed) -> mat3x3<f32> {
    return mat3x3(posed.side, posed.tip, cross(posed.side, upright_of(posed)));
}

// Fills in all that is the same over a whole plant.
fn begin_vertex(posed: Posed) -> VertexOutput {
    let stand = layer.stand;
    let to_viewer = toward_viewer_from(posed.root + posed.control);
    let canopy = canopy_at(stand, stand.leaf_area * (1.0 - posed.open), posed.root, posed.normal, to_viewer);
    let stature = length(posed.tip) / (stand.plant_height + 1e-6);
    let casting = faded_size(layer.mesh.casting_end - distance(posed.root, scene.focus), layer.mesh.inverse_casting_fade);
    let is_plain = DIAGNOSTIC == SHOW_NOTHING;

    var out: VertexOutput;
    out.multiplier_and_kept = vec4(posed.base_color * select(0.0, MOST_MULTIPLIER, is_plain), posed.kept);
    out.added_and_stature = vec4(shown_albedo(posed.tip_color, posed, 1.0), stature);
    out.wet_snow_gust_glow = vec4(posed.wet, select(0.0, posed.snow, is_plain), posed.gust, posed.glow);
    out.canopy_terms = vec4(canopy.undrawn, canopy.uncast, canopy.above_tips, canopy.overhead);
    out.dithers_uncast_depth = vec4(posed.morph, posed.opacity, 1.0 - casting * select(1.0, IMPOSTOR_CASTING, IS_IMPOSTOR), 0.0);
    return out;
}

// One point of a plant.
struct MeshPoint {
    position: vec3<f32>,
    normal: vec3<f32>,
    // Before the species' colours, and how much of those it takes.
    color: vec3<f32>,
    tinting: f32,
    // In the mesh's own space.
    height: f32,
    // As in `SwardSurface`.
    leaf: f32,
    sunward: f32,
    outward: f32,
    // How far inside a cut-out's edge it is, in pixels.
    inside: f32,
}

fn hull_height_of(height: f32) -> f32 {
    return (height - layer.mesh.hull_centre.y) / layer.mesh.hull_radii.y;
}

// How thick the plant's own leaves are from a point to the hull's edge, along a direction that it is `ahead` in.
fn own_thickness(point: MeshPoint, ahead: f32) -> f32 {
    let radius = layer.mesh.hull_fill;
    let to_edge = sqrt(max(radius * radius - point.outward + ahead * ahead, 0.0)) - ahead;
    return max(to_edge, 0.0) / radius * layer.mesh.thickness;
}

// It discards a fragment that is cut out, cut off, or another bucket's to draw.
fn mesh_fragment(in: FragmentInput, point: MeshPoint) -> Fragment {
    let kept = in.multiplier_and_kept.w;
    let coverage = saturate(point.inside + 0.5);
    let dither = dither_at(in.pixel.xy);
    let is_others = dither < in.dithers_uncast_depth.x || dither >= in.dithers_uncast_depth.y;
    if is_cut_out(coverage) || is_others || (kept < 1.0 && point.height > kept) {
        discard;
    }
    let wet = in.wet_snow_gust_glow.x;
    let snow = in.wet_snow_gust_glow.y;
    let height = saturate(point.height);

    // Whichever side is seen, it is lit as if it faced the viewer.
    let to_viewer = toward_viewer_from(point.position);
    let own_normal = normalize(point.normal + 1e-6);
    let seen_normal = own_normal - to_viewer * (2.0 * min(dot(own_normal, to_viewer), 0.0));
    let normal = normalize(mix(seen_normal, UP, SKYWARD_SHARE * point.leaf) + 1e-6);

    let species = layer.species[0];
    let own = point.color * mix(vec3(1.0), mix(species.base_color, species.tip_color, height), point.tinting);
    let stained = own * in.multiplier_and_kept.rgb + in.added_and_stature.rgb;
    let coat = snow * max(rise_over(SNOW_SLOPE, seen_normal.y), LEAF_FROST * point.leaf);
    let albedo = mix(saturate(stained), SNOW_COLOR, coat);

    // It is shaded by the stand around it or by its own leaves, whichever is thicker.
    let canopy = Canopy(0.0, in.canopy_terms.x, in.canopy_terms.y, in.canopy_terms.z, in.canopy_terms.w);
    let below_tips = 1.0 - height * in.added_and_stature.w;
    let depth = seen_depth(canopy, saturate(below_tips));
    let stands_sun = mix(1.0, sun_reaching(canopy, depth), saturate(1.0 + below_tips));
    let upward = hull_height_of(point.height);
    let inner_light = max(exp(-INNER_DIMMING * own_thickness(point, 0.5 * (upward + sqrt(point.outward)))), LEAST_INNER_LIGHT);
    let own_light = inner_light * mix(FOOT_LIGHT, 1.0, saturate(height * 4.0 + point.leaf));
    let own_sun = exp(-SELF_SHADING * own_thickness(point, point.sunward) * in.dithers_uncast_depth.z);

    let gloss = through(MESH_GLOSS, wet) * (1.0 - coat) * smoothstep(0.0, 0.2, greatest_of(in.multiplier_and_kept.rgb));
    let off_surface = own_normal * (SHADOW_OFFSET * sign(dot(own_normal, scene.sun_direction)));
    var surface = leaf_surface(point.position + off_surface, normal, albedo, gloss, in.wet_snow_gust_glow.z);
    surface.leaf = point.leaf * (1.0 - coat);
    surface.along = height;
    surface.occlusion = min(light_reaching(canopy, depth), own_light);
    surface.emission = ember(in.wet_snow_gust_glow.w * (0.35 + 0.65 * height / kept));
    surface.pixel = in.pixel;
    //if MOTION
    surface.motion = motion_between(in.position_and_sunward.xyz, in.last_position);
    //end
    return Fragment(ShadedSurface(surface, min(stands_sun, own_sun)), coverage);
}
