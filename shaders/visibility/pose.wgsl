// Poses one plant: applies the state to it, bends it and colours it.

// A cut or a fire leaves at least this share of a plant.
const STUBBLE = 0.05;
// A plant begins to morph at this share of the distance at which its detail level ends.
const MORPH_START = 0.7;
// How often an ember flickers in a second.
const FLICKERS = 5.0;
// From afar a plant has the colour this far from its base's to its tip's. `far_color.rs` has the same.
const FAR_TIP_SHARE = 0.65;
// The metres over which neighbours come to look alike, and over which a plant's root takes on its far colour.
const VARIETY_FADE = vec2(15.0, 120.0);
const ROOT_COLOR_FADE = vec2(20.0, 120.0);

// A posed plant, with what its head needs to know.
struct PosedPlant {
    posed: Posed,
    condition: Condition,
    random: vec4<f32>,
}

struct PlantColors {
    base: vec3<f32>,
    tip: vec3<f32>,
}

// The share of its length that cutting and burning have left. This is only the look: a game asks
// `Condition::standing_share`, which leaves out stubble, snow and each blade's own pace.
fn kept_share(condition: Condition, random: vec4<f32>) -> f32 {
    let burnt = condition.burn * fall(0.1, 0.9, condition.heat);
    return max(1.0 - max(condition.cut, burnt * (0.86 + 0.14 * random.x)), STUBBLE);
}

// Stubble is short, straight and stiff. Water and snow weigh a plant down.
fn conditioned_pose(untouched: RestPose, condition: Condition, kept: f32) -> RestPose {
    var rest = untouched;
    rest.span = rest.span * kept * (1.0 - 0.25 * condition.snow);
    rest.bend *= kept * (1.0 + 0.3 * condition.wet + 0.6 * condition.snow);
    rest.give *= kept * (1.0 - 0.6 * condition.snow);
    rest.trample = condition.trample;
    return rest;
}

// Its colours before the state acts on them.
fn colors_of(plant: Plant, focus_distance: f32, kept: f32, random: vec4<f32>) -> PlantColors {
    let species = species_of(plant.species);

    // Its clump's tint and its own brightness. Neighbours differ less with distance, or the far field would sparkle.
    let variety = mix(1.0, 0.35, rise_over(VARIETY_FADE, focus_distance));
    let tint = (stored_tint(plant.blade) - 0.5) * variety;
    let own = (1.0 + tint * vec3(0.75, 0.4, 0.1)) * (1.0 + (random.z - 0.5) * 0.3 * variety);

    // What the patches do to its middle is done to both of its ends.
    let middle = mix(species.base_color, species.tip_color, FAR_TIP_SHARE);
    let factor = weathered(middle, plant.root.xz) / max(middle, vec3(1e-4)) * own;

    // From afar its root is not seen, and a cut takes away the colour of its tip.
    let base = mix(species.base_color, middle, 0.7 * rise_over(ROOT_COLOR_FADE, focus_distance));
    let tip = mix(base, species.tip_color, mix(0.55, 1.0, kept));
    return PlantColors(base * factor, tip * factor);
}

fn morph_of(presence: Presence) -> f32 {
    let level_end = select(layer.detail_distances.y, layer.detail_distances.x, presence.detail == FINEST_BUCKET);
    let morph = smoothstep(MORPH_START * level_end, level_end, presence.apparent);
    return select(morph, 0.0, presence.detail == COARSEST_BUCKET);
}

fn pose_plant(group: Group, plant: Plant, presence: Presence) -> PosedPlant {
    let random = random_of(plant.blade);
    var condition = dithered_condition_at(plant.root.xz, random.wzy);
    // Each blade burns at its own pace, so that the front is ragged.
    condition.heat *= mix(1.0, condition.heat * condition.heat, random.z);
    let kept = kept_share(condition, random);
    let rest = conditioned_pose(rest_pose_of(group, plant, presence, random), condition, kept);

    var posed: Posed;
    let curve = curve_of(plant, rest, scene.air, push_at(plant.root.xz, springs, scene.maps));
    if MOTION {
        let last_curve = curve_of(plant, rest, scene.last_air, push_at(plant.root.xz, last_springs, scene.last_maps));
        posed.last_control = last_curve.control;
        posed.last_tip = last_curve.tip;
    }
    posed.root = plant.root;
    posed.control = curve.control;
    posed.tip = curve.tip;
    posed.side = side_of(plant, rest, curve, presence) * (plant.width * presence.width_scale * 0.5);
    posed.normal = plant.normal;

    let colors = colors_of(plant, presence.apparent, kept, random);
    posed.base_color = saturate(conditioned_color(colors.base, condition, 0.0));
    posed.tip_color = saturate(conditioned_color(colors.tip, condition, 1.0));

    posed.morph = morph_of(presence);
    posed.kept = kept;
    posed.opacity = presence.opacity;
    posed.gust = curve.gust;
    posed.wet = condition.wet;
    posed.glow = glowing(condition) * (0.55 + 0.45 * wave(scene.air.time * FLICKERS + random.x));
    posed.open = max(max(curve.pressed * 0.7, 1.0 - kept), condition.snow * 0.6);
    posed.picture = picture_of(plant.species, stored_slot_and_flip(plant.blade));
    return PosedPlant(posed, condition, random);
}
