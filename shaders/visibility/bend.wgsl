// Bends one plant: by its own lean, the wind, animation fields and interactors.
//
// A *lean* is a level vector: its direction is where the plant leans, and its length is the angle in radians.

// The lean of grass that is pressed flat, and the most of any.
const FLAT_LEAN = 1.42;
const MOST_LEAN = 1.6;
// The greatest angle between a curve's two legs.
const SHARPEST_TURN = 2.2;
// A curve stays this share of its length above the ground.
const GROUND_CLEARANCE = 0.04;
// A plant sways this many times in TIME_PERIOD, and up to so many more. Whole cycles hide the wrapping of time.
const LEAST_SWAYS = 30.0;
const MORE_SWAYS = 22.0;
const FLUTTERS_PER_SWAY = 5.0;
// For each unit of wind: the lean downwind that is steady, that a gust adds and that swaying adds; the nod along the
// plant's facing; and the flutter of its tip.
const STEADY_LEAN = 0.25;
const GUST_LEAN = 1.35;
const SWAY_LEAN = 0.22;
const NOD_LEAN = 0.16;
const FLUTTER_LEAN = 0.22;
// How quickly a plant stiffens as it is blown further.
const RESISTANCE = 0.6;
// How flat a fully trodden plant lies, and the share by which pressed plants differ from each other.
const TRODDEN_FLATNESS = 0.92;
const FLAT_VARIETY = 0.12;
// How much the way that a plant is laid counts for, against the way that it faces.
const LAID_ALIGNMENT = 4.0;
// Each leg's angle as a share of the lean: when the plant is free, and when it is pressed.
const LOWER_LEG = vec2(0.22, 0.86);
const UPPER_LEG = vec2(1.62, 1.1);
// The limpest blades droop by this share of their upper leg's angle more than the rest.
const DROOP = 0.55;
// A blade rolls by this share of its lean.
const ROLL = 0.8;
// The least share of its width that a blade shows: as it grew, and once thinning has widened it.
const LEAST_SHOWN = vec2(0.4, 0.75);

// A plant before the wind and the interactors act on it. It is the same for this frame's curve and the last one's.
struct RestPose {
    up: vec3<f32>,
    facing: vec2<f32>,
    // Its own lean toward its facing, in radians.
    bend: f32,
    // Its length.
    span: f32,
    // As in `Species`, and as in `Condition`.
    give: f32,
    trample: f32,
    lean: vec2<f32>,
    random: vec4<f32>,
    // The wind that animation fields add, and the share of the world's that they leave.
    local_wind: vec2<f32>,
    exposed: f32,
}

// A bent plant's centre line.
struct Curve {
    // As in `Posed`.
    control: vec3<f32>,
    tip: vec3<f32>,
    // Where it leans, square to its up, and by what angle.
    way: vec3<f32>,
    angle: f32,
    // From 0 to 1: how far a gust has it bent, and how far it is pressed flat.
    gust: f32,
    pressed: f32,
}

// A level direction, tilted to be square to `up`.
fn orthogonalized(level: vec2<f32>, up: vec3<f32>) -> vec3<f32> {
    let direction = vec3(level.x, 0.0, level.y);
    return normalize(direction - up * dot(direction, up) + vec3(1e-6, 0.0, 0.0));
}

fn rest_pose_of(group: Group, plant: Plant, presence: Presence, random: vec4<f32>) -> RestPose {
    let species = species_of(plant.species);
    let yaw = through(species.yaw, stored_yaw(plant.blade));
    var rest: RestPose;
    rest.up = up_on(plant.normal);
    rest.facing = vec2(sin(yaw), cos(yaw));
    rest.bend = through(species.bend, stored_bend(plant.blade));
    rest.span = plant.height * presence.size;
    rest.give = species.give;
    rest.random = random;
    rest.exposed = 1.0;
    for (var index = 0u; index < field_count_of(group); index++) {
        let field = field_of(group, index);
        let weight = select(field_weight(field, plant.root), 0.0, field.is_spacer > 0.5);
        rest.local_wind += (field.wind + rest.facing * field.amplitude * wave(field.phase + random.y)) * weight;
        rest.exposed *= 1.0 - weight;
    }
    return rest;
}

// Lifts a point of a curve out of the ground.
fn above_ground(point: vec3<f32>, normal: vec3<f32>, span: f32) -> vec3<f32> {
    return point + normal * max(GROUND_CLEARANCE * span - dot(point, normal), 0.0);
}

// `gust` and `push` are as `gust_at` and `push_at` give them.
fn curve_of(plant: Plant, rest: RestPose, air: Air, gust: f32, push: vec2<f32>) -> Curve {
    // The wind as this plant feels it: a gust, a slow sway, and a quick flutter of the tip.
    let strength = air.strength * rest.exposed;
    let frequency = floor(LEAST_SWAYS + rest.random.x * MORE_SWAYS) / TIME_PERIOD;
    let sway = wave(air.time * frequency + rest.random.y) * (0.35 + 0.65 * gust);
    let flutter = wave(air.time * frequency * FLUTTERS_PER_SWAY + rest.random.z) * (0.2 + gust);
    let downwind = air.force * rest.exposed * (STEADY_LEAN + GUST_LEAN * gust + SWAY_LEAN * sway);
    let nodding = rest.facing * strength * NOD_LEAN * sway;
    let blown = (downwind + nodding + rest.local_wind) * rest.give;

    // Gusts deepen its own lean, and lulls let it rise. The further it is blown, the more it resists.
    let pressing = air.vertical_strength * strength * rest.give * (gust * 2.0 - 0.7 + 0.5 * sway);
    var lean = rest.facing * rest.bend * (1.0 + pressing);
    lean += blown * inverseSqrt(1.0 + RESISTANCE * dot(blown, blown));

    // Pressed grass goes where it is pushed or laid, and no longer feels the wind. Trodden grass lies as it faces.
    let laid = length(rest.lean);
    let pressed = max(min(max(length(push), laid), 1.0), rest.trample * TRODDEN_FLATNESS);
    let lying = normalize(push * 3.0 + rest.lean * LAID_ALIGNMENT + rest.facing * (0.12 + max(rest.trample, laid)) + 1e-5);
    lean = mix(lean, lying * FLAT_LEAN * (1.0 - FLAT_VARIETY * rest.random.w), pressed * (2.0 - pressed));

    // The curve has two legs of one length. A free plant bends most near its tip, and a pressed one at its root.
    let angle = min(length(lean), MOST_LEAN);
    let way = orthogonalized(lean, rest.up);
    let lower_angle = angle * through(LOWER_LEG, pressed);
    let tip_flutter = flutter * strength * rest.give * FLUTTER_LEAN * (1.0 - pressed) * min(angle * 4.0, 1.0);
    let limpness = rest.random.w * rest.random.w * rest.random.w - 0.25;
    let droop = 1.0 + select(0.0, DROOP * limpness * (1.0 - pressed), is_blade());
    let upper_angle = angle * through(UPPER_LEG, pressed) * droop + tip_flutter;
    // It is shorter than its legs by a factor that depends only on the angle between them.
    let leg = rest.span * 1.5 / (1.0 + 2.0 * cos(min(upper_angle - lower_angle, SHARPEST_TURN) * 0.5));
    let control = (rest.up * cos(lower_angle) + way * sin(lower_angle)) * leg;
    let tip = control + (rest.up * cos(upper_angle) + way * sin(upper_angle)) * leg;

    var curve: Curve;
    curve.control = above_ground(control, plant.normal, rest.span);
    curve.tip = above_ground(tip, plant.normal, rest.span);
    curve.way = way;
    curve.angle = angle;
    curve.gust = gust * air.gustiness * rest.exposed * (1.0 - pressed);
    curve.pressed = pressed;
    return curve;
}

// From the centre line toward an edge, of length about 1.
fn side_of(plant: Plant, rest: RestPose, curve: Curve, presence: Presence) -> vec3<f32> {
    let to_viewer = toward_viewer_from(plant.root);
    var side = orthogonalized(vec2(rest.facing.y, -rest.facing.x), rest.up);

    // A blade rolls with a sideways bend. Cards are wide, and would dig into the ground.
    let roll = select(0.0, curve.angle * ROLL, is_blade());
    side += (curve.way * (cos(roll) - 1.0) - rest.up * sin(roll)) * dot(side, curve.way);

    // A blade seen edge-on would vanish, so it is turned just enough to keep some width.
    let broadside = normalize(cross(curve.tip, to_viewer) + 1e-6);
    let shown = dot(side, broadside);
    let least_shown = select(0.0, through(LEAST_SHOWN, saturate(presence.width_scale - 1.0)), is_blade());
    side += broadside * (max(least_shown - abs(shown), 0.0) * select(-1.0, 1.0, shown >= 0.0));

    let facing_viewer = normalize(cross(rest.up, to_viewer) + vec3(1e-5, 0.0, 0.0));
    return select(side, facing_viewer, layer.shape == SHAPE_BILLBOARD);
}
