// Shades one point of a mesh plant. Its levels, its impostor and its speck all do so here, so that they look alike.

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
// How many glowing streaks a burning plant has from its middle outward, and up its height; and the glow between them.
const EMBER_STREAKS = vec2(4.3, 2.7);
const LEAST_GLOW = 0.08;
// The share of a crown that its bare twigs cover: among its limbs, and in a baked picture, where leaves hid the limbs too.
const TWIG_SHARES = vec2(0.1, 0.22);
const TWIG_COLOR = vec3(0.11, 0.08, 0.06);
// A leaf's picture is this much darker than its species' colour.
const FADED_BLOSSOM_SHADE = 0.7;

// The way that a plant's own Y axis goes before it is bent.
fn upright_of(posed: Posed) -> vec3<f32> {
    return up_on(posed.normal);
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

// All that is the same over a whole plant, in the vectors that a vertex can pass on.
struct PlantTerms {
    multiplier_and_kept: vec4<f32>,
    // Its *stature* is its height as a share of the canopy's.
    added_and_stature: vec4<f32>,
    wet_snow_gust_glow: vec4<f32>,
    // The members of `Canopy`, from `undrawn` on.
    canopy: vec4<f32>,
    // The share of its own shade that no shadow map has.
    uncast: f32,
}

fn terms_of(posed: Posed) -> PlantTerms {
    let params = layer.canopy_params;
    let to_viewer = toward_viewer_from(posed.root + posed.control);
    let canopy = canopy_at(params, params.leaf_area * (1.0 - posed.open), posed.root, posed.normal, to_viewer);
    let stature = length(posed.tip) / (params.plant_height + 1e-6);
    let casting = faded_size(layer.mesh.casting_end - distance(posed.root, scene.focus), layer.mesh.inverse_casting_fade);
    let is_plain = DIAGNOSTIC == SHOW_NOTHING;

    var terms: PlantTerms;
    terms.multiplier_and_kept = vec4(posed.base_color * select(0.0, MOST_MULTIPLIER, is_plain), posed.kept);
    terms.added_and_stature = vec4(shown_albedo(posed.tip_color, posed, 1.0), stature);
    terms.wet_snow_gust_glow = vec4(posed.wet, select(0.0, posed.snow, is_plain), posed.gust, posed.glow);
    terms.canopy = vec4(canopy.undrawn, canopy.uncast, canopy.above_tips, canopy.overhead);
    terms.uncast = 1.0 - casting * select(1.0, IMPOSTOR_CASTING, IS_BAKED);
    return terms;
}

struct MeshPoint {
    position: vec3<f32>,
    normal: vec3<f32>,
    // Before the species' colours and any texture, and how much of the species' each channel takes.
    color: vec3<f32>,
    tinting: vec3<f32>,
    // In the mesh's own space.
    height: f32,
    // As in `SwardSurface`.
    leaf: f32,
    // In hull space: how far it is toward the sun, and the square of how far it is from the middle.
    sunward: f32,
    outward: f32,
}

// A shaded point. A texture multiplies its surface's albedo, and then `added` is added.
struct MeshShade {
    surface: SwardSurface,
    added: vec3<f32>,
    // As in `ShadedSurface`.
    sun: f32,
}

// How thick the plant's own leaves are from a point to the hull's edge, along a direction that it is `ahead` in.
fn own_thickness(point: MeshPoint, ahead: f32) -> f32 {
    let radius = layer.mesh.hull_fill;
    let to_edge = sqrt(max(radius * radius - point.outward + ahead * ahead, 0.0)) - ahead;
    return max(to_edge, 0.0) / radius * layer.mesh.thickness;
}

// The share of all light that gets through the plant's own leaves, or down to the foot of what is solid.
fn own_light_at(point: MeshPoint) -> f32 {
    let upward = (point.height - layer.mesh.hull_centre.y) / layer.mesh.hull_radii.y;
    let thickness = own_thickness(point, 0.5 * (upward + sqrt(max(point.outward, 0.0))));
    let inner_light = max(exp(-INNER_DIMMING * thickness), LEAST_INNER_LIGHT);
    // A buried vertex is darker still, so that its edges are as dark as a foot where they leave the ground.
    let clearance = clamp(max(point.height * 4.0, point.height) + point.leaf, -1.0, 1.0);
    return inner_light * mix(FOOT_LIGHT, 1.0, clearance);
}

// A burning plant glows in streaks, with char between them.
fn glowing_share(point: MeshPoint) -> f32 {
    let streak = wave(dot(vec2(point.outward, point.height), EMBER_STREAKS) + point.normal.x) * 0.5 + 0.5;
    return mix(LEAST_GLOW, 1.0, streak * streak * streak);
}

// A baked picture cannot drop its blossom, so that takes the colour of the leaves.
fn own_color_of(point: MeshPoint, species_color: vec3<f32>) -> vec3<f32> {
    var own = point.color * mix(vec3(1.0), species_color, point.tinting);
    own *= mix(vec3(1.0), layer.mesh.leaf_tint, point.leaf);
    if IS_BAKED {
        own = mix(own, species_color * FADED_BLOSSOM_SHADE, point.leaf * (1.0 - layer.mesh.blossom));
    }
    return mix(own, TWIG_COLOR, point.leaf * (1.0 - layer.mesh.leaves / drawn_leaf_share()));
}

// The share of its leaves that are drawn. Some always are, to stand for the twigs that they hid.
fn drawn_leaf_share() -> f32 {
    return mix(select(TWIG_SHARES.x, TWIG_SHARES.y, IS_BAKED), 1.0, layer.mesh.leaves);
}

fn shade_point(terms: PlantTerms, point: MeshPoint) -> MeshShade {
    let wet = terms.wet_snow_gust_glow.x;
    let snow = terms.wet_snow_gust_glow.y;
    let multiplier = terms.multiplier_and_kept.rgb;
    let height = saturate(point.height);

    // Whichever side is seen, it is lit as if it faced the viewer.
    let to_viewer = toward_viewer_from(point.position);
    let own_normal = normalize(point.normal + 1e-6);
    let seen_normal = own_normal - to_viewer * (2.0 * min(dot(own_normal, to_viewer), 0.0));
    let normal = normalize(mix(seen_normal, UP, SKYWARD_SHARE * point.leaf) + 1e-6);

    let species = layer.species[0];
    let own = own_color_of(point, mix(species.base_color, species.tip_color, height));
    let coat = snow * max(rise_over(SNOW_SLOPE, seen_normal.y), LEAF_FROST * point.leaf);

    // It is shaded by the canopy around it or by its own leaves, whichever is thicker.
    let canopy = Canopy(0.0, terms.canopy.x, terms.canopy.y, terms.canopy.z, terms.canopy.w);
    let below_tips = 1.0 - height * terms.added_and_stature.w;
    let depth = seen_depth(canopy, saturate(below_tips));
    let canopy_sun = mix(1.0, sun_reaching(canopy, depth), saturate(1.0 + below_tips));
    let own_sun = exp(-SELF_SHADING * own_thickness(point, point.sunward) * terms.uncast);

    let gloss = through(MESH_GLOSS, wet) * (1.0 - coat) * smoothstep(0.0, 0.2, greatest_of(multiplier));
    let position = point.position + own_normal * (SHADOW_OFFSET * sign(dot(own_normal, scene.sun_direction)));
    var surface = leaf_surface(position, normal, own * multiplier * (1.0 - coat), gloss, terms.wet_snow_gust_glow.z);
    surface.to_viewer = to_viewer;
    surface.leaf = point.leaf * (1.0 - coat);
    surface.along = height;
    surface.occlusion = min(light_reaching(canopy, depth), own_light_at(point));
    surface.emission = ember(terms.wet_snow_gust_glow.w * glowing_share(point));
    return MeshShade(surface, mix(terms.added_and_stature.rgb, SNOW_COLOR, coat), min(canopy_sun, own_sun));
}

// Above 0 for a height that a cut has taken off.
fn cut_off_by(height: f32, kept: f32) -> f32 {
    return select(-1.0, height - kept, kept < 1.0);
}

// Whether a fragment is cut out, cut off, or another bucket's to draw. `dithers` are those that this one draws between.
fn is_left_out(coverage: f32, cut_off: f32, dithers: vec2<f32>, pixel: vec2<f32>) -> bool {
    let dither = dither_at(pixel);
    return is_cut_out(coverage) || cut_off > 0.0 || dither < dithers.x || dither >= dithers.y;
}
