// One vertex of a posed plant. `strip.rs` describes the strips that the constants here measure.
//
// `t` runs from 0 to 1 along what is drawn of the plant, and `along` along the whole of it, as if it were uncut.

struct PlantVertex {
    position: vec3<f32>,
    last_position: vec3<f32>,
    normal: vec3<f32>,
    albedo: vec3<f32>,
    // From -1 to 1 between the edges.
    across: f32,
    along: f32,
    // The depth in the canopy that it is shaded for.
    depth: f32,
    // As in `SwardSurface`.
    occlusion: f32,
    gloss: f32,
    // The share of the sun that gets past the leaves which cast no shadow.
    sun: f32,
    // The share of its albedo that is snow.
    snow: f32,
    // Unit vectors: toward its tip, toward the edge where `across` is 1, and out of its face toward the viewer.
    // The last shrinks to nothing as the face turns edge-on.
    tangent: vec3<f32>,
    side: vec3<f32>,
    face: vec3<f32>,
    posed: Posed,
}

const IS_HEAD = BUCKET == HEADS_BUCKET;
// The angle between the three cards of a cross.
const CARD_ANGLE = TAU / 6.0;
// The ground's share in a blade's normal, and its gloss when dry and when wet.
const GROUND_NORMAL_SHARE = 0.42;
const GLOSS = vec2(0.38, 0.85);
// A card stands for a whole tuft, so it is shaded more evenly than a blade, and is duller.
const CARD_GROUND_NORMAL_SHARE = 0.8;
const CARD_GLOSS_SHARE = 0.3;
// How far the normal turns outward at a blade's edge.
const ROUNDING = 0.55;
// The most radians that a blade twists from its root to its tip.
const MOST_TWIST = 1.5;
// How deep in the canopy the base of a head is.
const HEAD_DEPTH = 0.2;
// Light is not linear in depth, so to keep its mean a tip is taken to be this deep into its segment: a blade's, and a
// card's.
const TIP_INSET = 0.04;
const CARD_TIP_INSET = 0.17;
// A diamond has less of its area near the root than a blade does, so its middle is shaded as if it were lower.
const DIAMOND_DEEPENING = 0.16;

// The way to the edge of one of a plant's strips.
fn strip_side(posed: Posed, strip: u32) -> vec3<f32> {
    if STRIPS == 1u {
        return posed.side;
    }
    let turn = f32(strip) * CARD_ANGLE;
    return posed.side * cos(turn) + cross(posed.normal, posed.side) * sin(turn);
}

// From above a card is only a line, so it leans back as the view steepens. A cross opens like a flower.
fn leaned_back(upright: vec3<f32>, posed: Posed, side: vec3<f32>, strip: u32) -> vec3<f32> {
    let steepness = smoothstep(0.5, 1.0, dot(toward_viewer_from(posed.root + posed.tip), posed.normal));
    let lean = steepness * select(1.0, -1.0, strip == 1u);
    let back = normalize(cross(posed.normal, side) + 1e-9) * (length(upright) * lean);
    return normalize(upright + back + 1e-9) * length(upright);
}

// At the coarsest level one tangent serves the whole blade, and the level before it morphs toward that.
fn straightness(posed: Posed) -> f32 {
    return select(select(0.0, posed.morph, BUCKET == MIDDLE_BUCKET), 1.0, BUCKET == COARSEST_BUCKET);
}

// Two numbers in 0..1 that are a blade's or a head's own.
fn blade_random(posed: Posed) -> vec2<f32> {
    let seed = f32(i32(picture_variant(posed.picture))) + 0.5;
    return fract(seed * vec2(1.0 / f32(GREATEST_VARIANT + 1u), 0.381966));
}

// A blade turns about its centre line on the way to its tip. One triangle cannot.
fn twisted(side: vec3<f32>, tangent: vec3<f32>, posed: Posed, t: f32) -> vec3<f32> {
    let turns = (blade_random(posed).y - 0.5) * (2.0 * MOST_TWIST / TAU) * t * posed.kept * (1.0 - straightness(posed));
    return side * wave(0.75 + turns) + cross(tangent, side) * wave(0.5 + turns);
}

// 0 for a plant that is burnt black, which has lost its shine.
fn uncharred(posed: Posed) -> f32 {
    return smoothstep(CHARRED_COLOR.r, 4.0 * CHARRED_COLOR.r, greatest_of(posed.tip_color));
}

// Snow settles where a blade lies level, and along the top of a card.
fn settled_snow(vertex: PlantVertex, t: f32) -> f32 {
    let on_blade = smoothstep(0.55, 0.8, abs(vertex.face.y));
    return vertex.posed.snow * select(select(t * t, 0.6, IS_HEAD), on_blade, TAPERS);
}

// Gives a vertex its normal, colour and light. A merged blade, or a plant too fine for its pixel, takes on the
// canopy's.
fn shade_vertex(shaped: PlantVertex, t: f32, to_viewer: vec3<f32>) -> PlantVertex {
    var vertex = shaped;
    let posed = vertex.posed;
    let params = layer.canopy_params;
    let contrast = contrast_of(params.plant_width, posed.root) * select(1.0, 1.0 - posed.morph, IS_FAR);
    let canopy = canopy_at(params, params.leaf_area * (1.0 - posed.open), posed.root, posed.normal, to_viewer);

    let rounded = vertex.face + vertex.side * (vertex.across * ROUNDING * (1.0 - straightness(posed)));
    let own_normal = mix(rounded, posed.normal, select(CARD_GROUND_NORMAL_SHARE, GROUND_NORMAL_SHARE, TAPERS));
    let bulk_normal = canopy_normal(params, posed.normal, to_viewer);
    vertex.normal = normalize(mix(bulk_normal, normalize(own_normal + 1e-6), contrast) + 1e-6);
    let gloss = mix(CANOPY_GLOSS, GLOSS.x, contrast) * select(CARD_GLOSS_SHARE, 1.0, TAPERS) * uncharred(posed);
    vertex.gloss = mix(gloss, mix(WET_CANOPY_GLOSS, GLOSS.y, contrast), posed.wet);

    let segment = mix(1.0 / f32(SEGMENTS), 1.0 / f32(COARSER_SEGMENTS), posed.morph);
    let tip_depth = segment * segment * select(CARD_TIP_INSET, TIP_INSET, TAPERS);
    let as_diamond = select(f32(IS_DIAMOND), posed.morph, IS_CLOSE);
    let below_tip = (1.0 - t) * (1.0 + DIAMOND_DEEPENING * t * as_diamond);
    let depth_in_wind = below_tip * mix(1.0, depth_in_gust(posed.gust), t);
    let own_depth = seen_depth(canopy, max(depth_in_wind, tip_depth));
    let bulk_depth = leaf_depth(params, canopy.thickness) * depth_in_gust(posed.gust);
    let depth = select(mix(bulk_depth, own_depth, contrast), HEAD_DEPTH * (1.0 - t), IS_HEAD);
    let luck = select(0.0, (blade_random(posed).x * 2.0 - 1.0) * contrast, TAPERS || IS_HEAD);
    vertex.sun = dappled(sun_reaching(canopy, depth), luck);
    vertex.depth = depth;
    vertex.occlusion = light_reaching(canopy, depth);
    vertex.snow = mix(MEAN_SNOW_COAT * posed.snow, settled_snow(vertex, t), contrast);
    vertex.albedo = mix(mix(posed.tip_color, posed.base_color, depth), SNOW_COLOR, vertex.snow);
    return vertex;
}

fn vertex_of(posed: Posed, strip: u32, in_strip: u32) -> PlantVertex {
    let is_point = (TAPERS && in_strip == STRIP_VERTICES - 1u) || (IS_DIAMOND && in_strip == 0u);
    let index = in_strip + u32(IS_DIAMOND);
    let across = select(f32(index & 1u) * 2.0 - 1.0, 0.0, is_point);
    let t = joint_share(index / 2u, posed);

    let tangent = normalize(mix(posed.control, posed.tip - posed.control, mix(t, 0.6, straightness(posed))) + 1e-9);
    var side = strip_side(posed, strip);
    if IS_CLOSE || IS_DIAMOND {
        side = twisted(side, tangent, posed, t);
    }
    let upright = on_plant(posed.control, posed.tip, posed, t);
    var centre = upright.xyz;
    if !TAPERS && !IS_HEAD {
        centre = leaned_back(centre, posed, side, strip);
    }

    var vertex: PlantVertex;
    vertex.posed = posed;
    vertex.position = posed.root + centre + side * (across * upright.w);
    if MOTION {
        let way_back = on_plant(posed.last_control, posed.last_tip, posed, t).xyz - upright.xyz;
        vertex.last_position = vertex.position + select(way_back, posed.last_tip, IS_HEAD);
    }
    vertex.across = across;
    vertex.along = t * posed.kept;

    let to_viewer = toward_viewer_from(posed.root + posed.control);
    let face = normalize(cross(side, tangent) + 1e-9);
    vertex.tangent = tangent;
    vertex.side = normalize(side + 1e-9);
    vertex.face = face * clamp(dot(face, to_viewer) * 5.0, -1.0, 1.0);
    return shade_vertex(vertex, t, to_viewer);
}

fn plant_vertex_at(vertex_index: u32, instance: u32) -> PlantVertex {
    // An instance is a page of plants, a plant has its strips, and a strip has two vertices at each joint.
    let posed = fetch_plant(instance, vertex_index / (STRIPS * STRIP_VERTICES));
    return vertex_of(posed, (vertex_index / STRIP_VERTICES) % STRIPS, vertex_index % STRIP_VERTICES);
}
