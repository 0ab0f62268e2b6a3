// Poses one plant: applies the state to it, bends it and colours it.

// A cut or a fire leaves at least this share of a plant.
const STUBBLE = 0.05;
// The colour of an individual that fire has passed, and how much of its own it hides.
const SCORCHED = vec4(0.05, 0.024, 0.01, 0.8);
// A plant begins to morph at this share of the distance at which its detail level ends.
const MORPH_START = 0.85;
// How often an ember flickers in a second.
const FLICKERS = 5.0;
// The least share of a plant's length that full snow buries.
const SNOW_BURYING = 0.3;
// On a verge: the share of a plant that is worn off, how trodden it lies, and how much of it has withered.
const WORN_OFF = 0.55;
const WORN_TRAMPLE = 0.4;
const WORN_WITHERING = 0.55;
// A dead blade leans this many more radians.
const DEAD_SAG = 0.35;
// The mean share of its width that a far blade shows.
const MERGED_BLADE_SHOWN = 0.8;

// A posed plant, with what its head needs to know.
struct PosedPlant {
    posed: Posed,
    head_size: f32,
    random: vec4<f32>,
}

// The share of its length that cutting and burning have left. This is only the look: a game asks
// `Condition::standing_share`, which leaves out stubble, snow and each blade's own pace.
fn kept_share(condition: Condition, random: vec4<f32>) -> f32 {
    let burnt = condition.burn * fall(0.1, 0.9, condition.heat);
    return max(1.0 - max(condition.cut, burnt * (0.86 + 0.14 * random.x)), STUBBLE);
}

// What the state at its root does to a plant. An individual stays whole, and is stained by a fire as by paint.
fn as_felt(ground: Condition) -> Condition {
    var felt = ground;
    if layer.is_individual != 0u {
        let scorch = SCORCHED.a * charring(ground) * fall(0.1, 0.9, ground.heat);
        felt.paint = mix(ground.paint, vec4(SCORCHED.rgb, 1.0), scorch);
        felt.cut = 0.0;
        felt.burn = 0.0;
        felt.heat = 0.0;
    }
    return felt;
}

// The share of its length that is under snow. Some blades are buried whole.
fn buried_share(condition: Condition, random: vec4<f32>) -> f32 {
    return condition.snow * mix(SNOW_BURYING, 1.0, select(0.0, smoothstep(0.3, 0.75, random.x), is_blade()));
}

// Scales its width and its head, which shrink away with the last of its length.
fn emerging_share(condition: Condition, random: vec4<f32>) -> f32 {
    return saturate((1.0 - buried_share(condition, random)) * 5.0);
}

// Stubble is short, straight and stiff. Water and snow weigh a plant down.
fn conditioned_pose(untouched: RestPose, condition: Condition, kept: f32) -> RestPose {
    var rest = untouched;
    rest.span = rest.span * kept * (1.0 - buried_share(condition, rest.random));
    rest.bend *= kept * (1.0 + 0.3 * condition.wet + 0.9 * condition.snow);
    rest.give *= kept * (1.0 - 0.6 * condition.snow);
    rest.trample = condition.trample;
    return rest;
}

fn glow_of(condition: Condition, random: vec4<f32>) -> f32 {
    return glowing(condition) * (0.55 + 0.45 * wave(scene.air.time * FLICKERS + random.x));
}

// The share of a merged blade's width that merging has added. It is rounded as a packed pose is, so that the stripes
// are the same without compute.
fn merged_share_of(plant: Plant, presence: Presence, random: vec4<f32>) -> f32 {
    let widest = (WIDEST_MERGED_BLADE * plant.height + spare_width(plant, presence.merged)) * presence.size;
    let most_width = widest / (plant.width * presence.width_scale + 1e-6);
    let share = 1.0 - 1.0 / merged_width(presence.merged, most_width, random.x);
    return select(0.0, floor(share * 255.0) / 255.0, presence.detail == COARSEST_BUCKET);
}

// A merged blade lies level and faces the viewer.
fn merged_side(side: vec3<f32>, plant: Plant, merged_share: f32) -> vec3<f32> {
    let level = normalize(cross(plant.normal, toward_viewer_from(plant.root)) + 1e-6);
    let shown = select(-MERGED_BLADE_SHOWN, MERGED_BLADE_SHOWN, dot(level, side) >= 0.0);
    return side + level * (shown * merged_share / (1.0 - merged_share));
}

fn morph_of(presence: Presence) -> f32 {
    let level_end = select(layer.detail_distances.y, layer.detail_distances.x, presence.detail == FINEST_BUCKET);
    let morph = smoothstep(MORPH_START * level_end, level_end, presence.apparent);
    return select(morph, 0.0, presence.detail == COARSEST_BUCKET);
}

// With `for_head`, the base colour is that of its head.
//
// The steps are in the order that needs the fewest registers: each boils its inputs down before the bending.
fn pose_plant(group: Group, stored: Plant, presence: Presence, for_head: bool) -> PosedPlant {
    let gust = gust_at(stored.root.xz, scene.air);
    let random = random_of(stored.blade);
    let spot = spot_of(stored, random);
    let life = life_at_spot(spot, stored);
    let base_look = look_of(life, BASE_ROW, species_of(stored.species).base_color);
    let tip_look = look_of(life, TIP_ROW, species_of(stored.species).tip_color);
    let plant = grown_plant(stored, life, vec2(base_look.a, tip_look.a));
    let tone = laid_tone(life.lean, toward_focus_from(plant.root));
    let merged_share = merged_share_of(plant, presence, random);
    var posed: Posed;
    posed.root = plant.root;
    posed.normal = plant.normal;
    posed.morph = morph_of(presence) + merged_share;
    let drawn_share = 1.0 - hidden_share(presence.merged, merged_share);
    posed.opacity = select(presence.opacity, drawn_share, is_blade() & !for_head);
    let of_card = stored_slot_and_flip(plant.blade) | (u32(round(plant.map_color.a * FULLY_DRAINED)) << DRAINING_SHIFT);
    posed.picture = picture_of(plant.species, select(of_card, seed_of(random.x), is_blade()));

    let untouched = rest_pose_of(group, plant, presence, random);
    let wear = wear_of(plant, random);
    let push = push_at(plant.root.xz, springs, scene.maps);
    let colors = colors_of(plant, PlantColors(base_look.rgb * tone, tip_look.rgb * tone), WORN_WITHERING * wear, merged_share, random);

    var condition = as_felt(condition_of(state_at_spot(spot)));
    // Each blade burns at its own pace, so that the front is ragged.
    condition.heat *= mix(1.0, condition.heat * condition.heat, random.z);
    let kept = kept_share(condition, random);
    posed.kept = kept;
    posed.glow = glow_of(condition, random);
    posed.wet = condition.wet;

    let species = species_of(plant.species);
    var head_look = vec4(0.0);
    if for_head {
        head_look = look_of(life, HEAD_ROW, species.head_color);
    }
    let head_color = head_look.rgb * (tone * (0.82 + 0.3 * random.z));
    let base_color = select(cut_color(colors.base, condition), head_color, for_head);
    // A cut takes away the colour of its tip.
    let tip_color = mix(colors.base, colors.tip, mix(0.55, 1.0, kept));
    posed.base_color = in_color_range(stained_color(base_color, condition, f32(for_head)));
    posed.tip_color = in_color_range(stained_color(cut_color(tip_color, condition), condition, 1.0));

    let emerging = emerging_share(condition, random);
    let half_width = plant.width * presence.width_scale * emerging * 0.5;
    // The least cut takes a head off.
    let head_size = head_size_of(species, presence) * head_look.a * smoothstep(0.85, 1.0, kept) * emerging * (0.7 + 0.3 * random.y);

    var rest = conditioned_pose(untouched, condition, kept);
    rest.span *= (1.0 - WORN_OFF * wear) * (1.0 - MERGED_BLADE_SHORTENING * merged_share);
    rest.trample = max(rest.trample, WORN_TRAMPLE * wear * random.x);
    rest.lean = life.lean;
    rest.bend += select(0.0, DEAD_SAG * kept, is_dead(random));
    let curve = curve_of(plant, rest, scene.air, gust, push);
    if MOTION {
        let last_push = push_at(plant.root.xz, last_springs, scene.last_maps);
        let last_curve = curve_of(plant, rest, scene.last_air, gust_at(plant.root.xz, scene.last_air), last_push);
        posed.last_control = last_curve.control;
        posed.last_tip = last_curve.tip;
    }
    posed.control = curve.control;
    posed.tip = curve.tip;
    posed.side = merged_side(side_of(plant, rest, curve, presence), plant, merged_share) * half_width;
    posed.gust = curve.gust;
    // Some plants shed their snow, and a foot shakes it off.
    posed.snow = condition.snow * smoothstep(0.15, 0.4, random.z) * (1.0 - curve.pressed);
    posed.open = max(max(curve.pressed * 0.7, 1.0 - kept * base_look.a * tip_look.a), condition.snow * 0.75);
    return PosedPlant(posed, head_size, random);
}
