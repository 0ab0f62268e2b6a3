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
    // Light at the root, rising to 1 at the tip as `occlusion_at` says.
    root_light: f32,
    gloss: f32,
    posed: Posed,
}

const IS_HEAD = BUCKET == HEADS_BUCKET;
// A single triangle is widened at its base to cover what the tapered blade does.
const TRIANGLE_WIDENING = 1.3;
// The angle between the three cards of a cross.
const CARD_ANGLE = TAU / 6.0;
// The metres over which plants become *calm*: shaded more evenly, so that they do not sparkle.
const CALM_DISTANCES = vec2(8.0, 80.0);
// These three are for a near blade, and for a calm one. The first is the ground's share in its normal.
const GROUND_NORMAL_SHARE = vec2(0.42, 0.86);
const DRY_GLOSS = vec2(0.38, 0.12);
const WET_GLOSS = vec2(0.95, 0.7);
// A card stands for a whole tuft, so it is shaded more evenly than a blade, and is duller and lighter at its root.
const CARD_GROUND_NORMAL_SHARE = 0.8;
const CARD_GLOSS_SHARE = 0.3;
const CARD_EXTRA_ROOT_LIGHT = 0.1;
// How far the normal turns outward at a blade's edge.
const ROUNDING = 0.55;
// The light at the root of a plant that lies open to the sky, and at the base of a head.
const OPEN_ROOT_LIGHT = 0.85;
const HEAD_ROOT_LIGHT = 0.9;

fn on_curve(control: vec3<f32>, tip: vec3<f32>, t: f32) -> vec3<f32> {
    return control * (2.0 * t * (1.0 - t)) + tip * (t * t);
}

// As a share of the plant's width, in a strip of so many segments.
fn width_at(along: f32, segments: f32) -> f32 {
    let tapered = (1.0 - along * along * along) * (0.8 + 0.35 * along);
    let triangular = TRIANGLE_WIDENING * (1.0 - along);
    return select(1.0, select(tapered, triangular, segments == 1.0), TAPERS);
}

// The centre line, and in w the width, of a strip of so many segments: straight between its joints.
fn on_strip(control: vec3<f32>, tip: vec3<f32>, kept: f32, t: f32, segments: f32) -> vec4<f32> {
    let joint = min(floor(t * segments), segments - 1.0);
    let ends = vec2(joint, joint + 1.0) / segments;
    let low = vec4(on_curve(control, tip, ends.x), width_at(ends.x * kept, segments));
    let high = vec4(on_curve(control, tip, ends.y), width_at(ends.y * kept, segments));
    return mix(low, high, t * segments - joint);
}

// The same for this strip, as it morphs toward the next detail level's.
fn on_plant(control: vec3<f32>, tip: vec3<f32>, posed: Posed, t: f32) -> vec4<f32> {
    let exact = vec4(on_curve(control, tip, t), width_at(t * posed.kept, f32(SEGMENTS)));
    if SEGMENTS == COARSER_SEGMENTS {
        return exact;
    }
    return mix(exact, on_strip(control, tip, posed.kept, t, f32(COARSER_SEGMENTS)), posed.morph);
}

// The `t` of a joint.
fn joint_share(joint: u32, posed: Posed) -> f32 {
    let t = f32(joint) / f32(SEGMENTS);
    if !TAPERS || SEGMENTS == 1u {
        return t;
    }
    // A cut blade moves its last pair of vertices up to the point, which leaves a blunt end.
    let blunt = fall(0.9, 0.98, posed.kept) * select(1.0, 1.0 - posed.morph, COARSER_SEGMENTS == 1u);
    return min(t * mix(1.0, f32(SEGMENTS) / (f32(SEGMENTS) - 1.0 + 1e-6), blunt), 1.0);
}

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

// Rounded across the blade, and on the viewer's side. With `calm` it comes closer to the ground's.
fn normal_at(posed: Posed, side: vec3<f32>, t: f32, across: f32, calm: f32) -> vec3<f32> {
    // At the coarsest level one tangent serves the whole blade, and the level before it morphs toward that.
    let straight = select(select(0.0, posed.morph, BUCKET == MIDDLE_BUCKET), 1.0, BUCKET == COARSEST_BUCKET);
    let tangent = mix(posed.control, posed.tip - posed.control, mix(t, 0.6, straight));
    let face = normalize(cross(side, tangent) + 1e-9);
    let facing = clamp(dot(face, toward_viewer_from(posed.root + posed.control)) * 5.0, -1.0, 1.0);
    let rounded = face * facing + normalize(side + 1e-9) * (across * ROUNDING * (1.0 - straight));
    let ground_share = select(CARD_GROUND_NORMAL_SHARE, through(GROUND_NORMAL_SHARE, calm), TAPERS);
    return normalize(mix(rounded, posed.normal, ground_share) + 1e-6);
}

fn plant_vertex_at(vertex_index: u32, instance: u32) -> PlantVertex {
    // An instance is a page of plants, a plant has its strips, and a strip has two vertices at each joint.
    let posed = fetch_plant(instance, vertex_index / (STRIPS * STRIP_VERTICES));
    let strip = (vertex_index / STRIP_VERTICES) % STRIPS;
    let index = vertex_index % STRIP_VERTICES;
    let is_point = TAPERS && index == STRIP_VERTICES - 1u;
    let across = select(f32(index & 1u) * 2.0 - 1.0, 0.0, is_point);
    let t = joint_share(index / 2u, posed);

    let side = strip_side(posed, strip);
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
    vertex.albedo = mix(posed.base_color, posed.tip_color, t);

    let focus_distance = distance(posed.root, scene.focus);
    let calm = rise_over(CALM_DISTANCES, focus_distance);
    vertex.normal = normal_at(posed, side, t, across, calm);
    let among_plants = root_light(focus_distance) + select(CARD_EXTRA_ROOT_LIGHT, 0.0, TAPERS);
    vertex.root_light = select(mix(among_plants, OPEN_ROOT_LIGHT, posed.open), HEAD_ROOT_LIGHT, IS_HEAD);
    let dry_gloss = through(DRY_GLOSS, calm) * select(CARD_GLOSS_SHARE, 1.0, TAPERS);
    vertex.gloss = mix(dry_gloss, through(WET_GLOSS, calm), posed.wet);
    return vertex;
}
