// Bends and colours one plant: its own lean, the wind, fields, interactors and state.

@group(1) @binding(3) var bend_map: texture_2d_array<u32>;
@group(1) @binding(4) var last_bend_map: texture_2d_array<u32>;

// The lean, in radians, of grass that is pressed flat.
const FLAT = 1.42;

// A place as one interaction map holds it.
struct Spot {
    // 0 outside the map, rising to 1 a little way in.
    weight: f32,
    index: i32,
    texel: vec2<i32>,
    between: vec2<f32>,
}

fn deeper(other: Spot, place: vec2<f32>, window: BendWindow, index: i32) -> Spot {
    let inside = (window.half_extent - distance(place, window.player)) * window.per_metre;
    let weight = saturate((inside - 2.0) / (0.12 * f32(BEND_TEXELS)));
    if weight <= other.weight {
        return other;
    }
    let at = (place - window.corner) * window.per_metre - 0.5;
    return Spot(weight, index, vec2<i32>(floor(at)) + window.first, fract(at));
}

fn bend_texel(map: texture_2d_array<u32>, spot: Spot, step: vec2<i32>) -> vec2<f32> {
    return unpack2x16snorm(textureLoad(map, (spot.texel + step) & vec2(BEND_TEXELS - 1), spot.index, 0).x);
}

// The push of the interactors, of length 0 to 1, from whichever map the place is deepest in.
fn push_at(place: vec2<f32>, map: texture_2d_array<u32>, windows: array<BendWindow, 4>) -> vec2<f32> {
    // Not a loop, since indexing a copy of the uniforms would spill it to memory.
    var spot = deeper(Spot(), place, windows[0], 0);
    spot = deeper(spot, place, windows[1], 1);
    spot = deeper(spot, place, windows[2], 2);
    spot = deeper(spot, place, windows[3], 3);
    if spot.weight == 0.0 {
        return vec2(0.0);
    }
    let near = mix(bend_texel(map, spot, vec2(0, 0)), bend_texel(map, spot, vec2(1, 0)), spot.between.x);
    let far = mix(bend_texel(map, spot, vec2(0, 1)), bend_texel(map, spot, vec2(1, 1)), spot.between.x);
    return mix(near, far, spot.between.y) * spot.weight;
}

// What stays the same about a plant from one frame to the next.
struct Bearing {
    up: vec3<f32>,
    facing: vec2<f32>,
    bend: f32,
    span: f32,
    give: f32,
    trample: f32,
    dice: vec4<f32>,
    // What animation fields add, and how much of the world's wind they leave.
    stirring: vec2<f32>,
    exposed: f32,
}

struct Curve {
    control: vec3<f32>,
    tip: vec3<f32>,
    way: vec3<f32>,
    angle: f32,
    gust: f32,
    pressed: f32,
}

fn wave(cycles: f32) -> f32 {
    let phase = fract(cycles) * 2.0 - 1.0;
    return phase * (1.0 - abs(phase)) * 4.0;
}

fn across_axis(level: vec2<f32>, up: vec3<f32>) -> vec3<f32> {
    let flat = vec3(level.x, 0.0, level.y);
    return normalize(flat - up * dot(flat, up) + vec3(1e-6, 0.0, 0.0));
}

fn curve_in(plant: Plant, bearing: Bearing, air: Air, push: vec2<f32>) -> Curve {
    let strength = length(air.force) * bearing.exposed;
    let gust = gust_at(plant.root.xz, air);
    // Whole cycles in the period that time is wrapped to.
    let beat = floor(30.0 + bearing.dice.x * 22.0) / TIME_PERIOD;
    let sway = wave(air.time * beat + bearing.dice.y) * (0.35 + 0.65 * gust);
    let flutter = wave(air.time * beat * 5.0 + bearing.dice.z) * (0.2 + gust);
    let blown = air.force * bearing.exposed * (0.25 + 1.35 * gust + 0.22 * sway) + bearing.facing * strength * 0.16 * sway;
    let windward = (blown + bearing.stirring) * bearing.give;
    var lean = bearing.facing * bearing.bend * (1.0 + air.vertical * strength * bearing.give * (gust * 2.0 - 0.7 + 0.5 * sway));
    lean += windward * inverseSqrt(1.0 + 0.6 * dot(windward, windward));

    // Pressed grass goes where it is pushed and no longer feels the wind. Trodden grass lies as it faces.
    let pushed = min(length(push), 1.0);
    let pressed = max(pushed, bearing.trample * 0.92);
    let down = normalize(push * 3.0 + bearing.facing * (0.12 + bearing.trample) + 1e-5);
    lean = mix(lean, down * FLAT * (1.0 - 0.12 * bearing.dice.w), pressed * (2.0 - pressed));

    let angle = min(length(lean), 1.6);
    let way = across_axis(lean, bearing.up);
    let first = angle * mix(0.22, 0.86, pressed);
    let second = angle * mix(1.62, 1.1, pressed) + flutter * strength * bearing.give * 0.22 * (1.0 - pressed) * min(angle * 4.0, 1.0);
    // The curve is shorter than its two legs by a factor that depends only on the angle between them.
    let leg = bearing.span * 1.5 / (1.0 + 2.0 * cos(min(second - first, 2.2) * 0.5));
    var control = (bearing.up * cos(first) + way * sin(first)) * leg;
    var tip = control + (bearing.up * cos(second) + way * sin(second)) * leg;
    control += plant.normal * max(0.04 * bearing.span - dot(control, plant.normal), 0.0);
    tip += plant.normal * max(0.04 * bearing.span - dot(tip, plant.normal), 0.0);
    return Curve(control, tip, way, angle, gust * min(strength * 1.8, 1.0) * (1.0 - pressed), pressed);
}

fn bearing_of(group: Group, plant: Plant, species: Species, dice: vec4<f32>) -> Bearing {
    let yaw = through(species.yaw, (bits_of(plant.bits.z, 24u, 8u) + 0.5) / 256.0);
    var bearing: Bearing;
    bearing.up = select(vec3(0.0, 1.0, 0.0), plant.normal, layer.follows_ground > 0.5);
    bearing.facing = vec2(sin(yaw), cos(yaw));
    bearing.bend = through(species.bend, bits_of(plant.bits.w, 13u, 6u) / 63.0);
    bearing.give = species.give;
    bearing.dice = dice;
    bearing.exposed = 1.0;
    for (var field = 0u; field < group.field_count; field++) {
        let zone = zone_at(group.first_field + field * 4u, plant.root);
        let weight = select(zone.weight, 0.0, zone.hides);
        bearing.stirring += (zone.wind + bearing.facing * zone.amplitude * wave(zone.phase + dice.y)) * weight;
        bearing.exposed *= 1.0 - weight;
    }
    return bearing;
}

// From the centre line toward an edge, of length about 1.
fn side_of(plant: Plant, bearing: Bearing, curve: Curve, presence: Presence) -> vec3<f32> {
    let to_viewer = toward_viewer_from(plant.root);
    var side = across_axis(vec2(bearing.facing.y, -bearing.facing.x), bearing.up);
    // It rolls with a sideways bend. Cards are wide, and would dig into the ground.
    let roll = select(0.0, curve.angle * 0.8, layer.shape == 0u);
    side += (curve.way * (cos(roll) - 1.0) - bearing.up * sin(roll)) * dot(side, curve.way);
    // A flat blade seen edge-on would vanish, so it is turned just enough to keep some width.
    let broadside = normalize(cross(curve.tip, to_viewer) + 1e-6);
    let shown = dot(side, broadside);
    let least = select(0.0, mix(0.4, 0.75, saturate(presence.spread - 1.0)), layer.shape == 0u);
    side += broadside * (max(least - abs(shown), 0.0) * select(-1.0, 1.0, shown >= 0.0));
    return select(side, normalize(cross(bearing.up, to_viewer) + vec3(1e-5, 0.0, 0.0)), layer.shape == 3u);
}

struct Stance {
    posed: Posed,
    marks: Marks,
    dice: vec4<f32>,
}

fn pose_plant(group: Group, plant: Plant, presence: Presence) -> Stance {
    let species = species_of(plant.kind);
    // From the bits that do not depend on the chunk, so that a regrown plant moves as it did.
    let dice = unpack4x8unorm(scramble(scramble(plant.bits.w) ^ (plant.bits.z >> 24u) ^ ((plant.bits.x & 63u) << 8u)));
    var marks = marks_at(plant.root.xz, dice.wzy);
    // Each blade burns at its own pace, so that the front is ragged.
    marks.heat *= mix(1.0, marks.heat * marks.heat, dice.z);
    let burnt = marks.burn * fall(0.1, 0.9, marks.heat);
    let kept = max(1.0 - max(marks.cut, burnt * (0.86 + 0.14 * dice.x)), 0.05);
    var bearing = bearing_of(group, plant, species, dice);
    bearing.span = plant.height * presence.size * kept * (1.0 - 0.25 * marks.snow);
    bearing.bend *= kept * (1.0 + 0.3 * marks.wet + 0.6 * marks.snow);
    bearing.give *= kept * (1.0 - 0.6 * marks.snow);
    bearing.trample = marks.trample;

    var posed: Posed;
    let curve = curve_in(plant, bearing, scene.air, push_at(plant.root.xz, bend_map, scene.bends));
    if MOTION {
        let last = curve_in(plant, bearing, scene.last_air, push_at(plant.root.xz, last_bend_map, scene.last_bends));
        posed.last_control = last.control;
        posed.last_tip = last.tip;
    }
    posed.root = plant.root;
    posed.control = curve.control;
    posed.tip = curve.tip;
    posed.side = side_of(plant, bearing, curve, presence) * (plant.width * presence.spread * 0.5);
    posed.normal = plant.normal;

    // Neighbours differ less with distance, or the far field would sparkle.
    let variety = mix(1.0, 0.35, smoothstep(15.0, 120.0, presence.far));
    let tint = (bits_of(plant.bits.w, 24u, 5u) / 31.0 - 0.5) * variety;
    let own = (1.0 + tint * vec3(0.75, 0.4, 0.1)) * (1.0 + (dice.z - 0.5) * 0.3 * variety);
    let middle = mix(species.base_color, species.tip_color.rgb, 0.65);
    let weather = weathered(middle, plant.root.xz) / max(middle, vec3(1e-4)) * own;
    let base = mix(species.base_color, middle, 0.7 * smoothstep(20.0, 120.0, presence.far));
    let top = mix(base, species.tip_color.rgb, mix(0.55, 1.0, kept));
    posed.base_color = saturate(marked_color(base * weather, marks, 0.0));
    posed.tip_color = saturate(marked_color(top * weather, marks, 1.0));

    let ends = select(layer.details.y, layer.details.x, presence.detail == 0u);
    posed.morph = select(smoothstep(0.7 * ends, ends, presence.far), 0.0, presence.detail == 2u);
    posed.kept = kept;
    posed.opacity = presence.opacity;
    posed.gust = curve.gust;
    posed.wet = marks.wet;
    posed.glow = glowing(marks) * (0.55 + 0.45 * wave(scene.air.time * 5.0 + dice.x));
    posed.open = max(max(curve.pressed * 0.7, 1.0 - kept), marks.snow * 0.6);
    posed.picture = plant.kind | ((plant.bits.w >> 29u) << 2u);
    return Stance(posed, marks, dice);
}

// A flower or a plume on the tip of a posed blade, as a small card of its own.
fn pose_head(plant: Plant, presence: Presence, stance: Stance) -> Posed {
    let species = species_of(plant.kind);
    let stem = stance.posed;
    let size = head_size_of(species, presence) * smoothstep(0.85, 1.0, stem.kept) * (0.7 + 0.3 * stance.dice.y);
    let to_viewer = toward_viewer_from(plant.root + stem.tip);
    let onward = normalize(stem.tip - stem.control + vec3(0.0, 1e-6, 0.0));
    // A flower turns its face to the sky and the viewer; a plume nods on from the stem.
    let face = normalize(onward * 0.5 + vec3(0.0, 0.6, 0.0) + to_viewer * 0.75 + (stance.dice.xyz - 0.5) * 0.6);
    let petals = normalize(cross(vec3(0.0, 1.0, 0.0), face) + vec3(1e-4, 0.0, 0.0));
    let nod = normalize(onward + vec3(onward.x, -0.25, onward.z) * 0.9);
    // Seen end-on its card would fold over, so it is tipped on until some of its length shows.
    let shown = (onward + nod) * 0.5 - to_viewer * dot((onward + nod) * 0.5, to_viewer);
    let tipping = normalize(shown + 1e-6) * max(0.7 - length(shown), 0.0) * 1.4;
    let rising = normalize(onward + tipping);
    let nodding = normalize(nod + tipping);
    let strands = normalize(cross(rising + nodding, to_viewer) + 1e-6) * (0.3 * min(sqrt(max(presence.spread, 1.0)), 2.0));
    let flower = species.head == 1u;
    var head = stem;
    head.side = select(strands, petals, flower) * (size * 0.5);
    head.control = select(rising, cross(face, petals), flower) * (size * 0.5);
    head.tip = head.control + select(nodding * (size * 0.5), head.control, flower);
    head.root = plant.root + stem.tip + select(rising * (size * -0.12), face * (size * 0.1) - head.control, flower);
    // It moves as a whole, with the stem's tip.
    head.last_control = vec3(0.0);
    head.last_tip = stem.last_tip - stem.tip;
    head.tip_color = saturate(marked_color(species.head_color.rgb * (0.82 + 0.3 * stance.dice.z), stance.marks, 1.0));
    head.base_color = head.tip_color;
    head.picture = species.head | (u32(stance.dice.x * 63.0) << 2u);
    head.morph = 0.0;
    head.kept = 1.0;
    return head;
}
