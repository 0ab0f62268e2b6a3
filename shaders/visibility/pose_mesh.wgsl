// Poses one mesh plant. Its upright axis is bent as a blade is, and these members of `Posed` differ:
//
// | Member                    | For a mesh                                                                |
// | side                      | where its own X axis goes                                                 |
// | base_color, tip_color     | what its colours are multiplied by, and what is then added                |
// | morph, opacity            | the least and the greatest dither of the pixels that this bucket draws    |
// | kept                      | the height in its own space that it is cut off at                         |
// | picture                   | a seed, and in place of a kind the share of its blossom that its age gives |
// | open                      | how little the leaves around it shade it                                  |

// Nothing presses a plant's top further aside than this many metres, so a walker does not fell a tree.
const MOST_PRESSED = 0.7;
// Stones vary in brightness alone, and this much more than plants.
const STONE_VARIETY = 1.5;
// How much each channel differs from plant to plant, once their leaves have turned red.
const TURNING_VARIETY = vec3(0.2, 1.7, 0.6);
// The most that its age multiplies a channel by. A plant's own tint comes on top, within MOST_MULTIPLIER.
const MOST_AGEING = 1.6;

// The share of the canopy's leaves that are around it. Where there is no far field to ask, it takes all to be.
fn surrounding_share(place: vec2<f32>) -> f32 {
    let surveyed = cover_leaf_area(cover_of_level(place, i32(ceil(max(clipmap_level(place), 0.0)))));
    return select(1.0, saturate(surveyed / (layer.canopy_params.leaf_area + 1e-6)), scene.cover_levels > 0);
}

// What makes one plant's colours differ from the next one's.
fn own_tint_of(plant: Plant, random: vec4<f32>) -> vec3<f32> {
    let is_alive = layer.mesh.is_alive;
    let variety = mix(STONE_VARIETY, 1.0, is_alive) * BRIGHTNESS_VARIETY;
    let tint = 1.0 + (stored_tint(plant.blade) - 0.5) * TINT_EFFECT * is_alive;
    // It shares the patches of the canopy that it is in, which is the colour that it fades into.
    let among = max(layer.canopy_params.color, vec3(1e-3));
    let patches = mix(vec3(1.0), weathered(among, plant.root.xz) / among, is_alive * is_in_canopy(plant));
    let turned_tint = 1.0 + (random.w - 0.5) * layer.mesh.turning * TURNING_VARIETY;
    return tint * turned_tint * patches * (1.0 + (random.z - 0.5) * variety);
}

// 1 for a plant that is about as low as the canopy, and 0 for one that rises well above it.
fn is_in_canopy(plant: Plant) -> f32 {
    return fall(1.5, 3.0, plant.height / (layer.canopy_params.plant_height + 1e-6));
}

// What makes the mean of a mesh's colours that of its age, or of a colour map.
struct Recoloring {
    factor: vec3<f32>,
    // It makes up for a channel that the mesh has too little of.
    added: vec3<f32>,
}

// `aged` is the mean colour that its age gives it.
fn recoloring_of(plant: Plant, aged: vec3<f32>) -> Recoloring {
    let mean = max(species_of(plant.species).mean_color, vec3(1e-4));
    let wanted = mix(max(aged, vec3(1e-4)), plant.map_color.rgb, plant.map_color.a);
    let factor = min(wanted / mean, vec3(max(COLOR_RANGE, MOST_AGEING)));
    return Recoloring(factor, wanted - mean * factor);
}

fn condition_under(group: Group, plant: Plant, spot: Spot) -> Condition {
    var stored: vec4<u32>;
    if layer.mesh.has_root_states != 0u {
        stored = root_state_of(group, plant);
    } else {
        stored = state_at_spot(spot);
    }
    return condition_of(stored);
}

fn pose_in_bucket(group: Group, stored: Plant, presence: Presence, bucket: u32) -> Posed {
    let is_alive = layer.mesh.is_alive;
    let random = random_of(stored.blade);
    let spot = spot_of(stored, random);
    let life = life_at_spot(spot, stored);
    let look = look_of(life, BASE_ROW, species_of(stored.species).mean_color);
    let plant = grown_plant(stored, life, vec2(look.a * layer.mesh.size));
    let ground = condition_under(group, plant, spot);
    let condition = mix_conditions(Condition(), as_felt(ground), is_alive);
    let is_stump = (stored_slot_and_flip(plant.blade) & layer.is_individual) != 0u;
    let kept = select(kept_share(condition, random), STUBBLE, is_stump);

    // A cut takes its top off, and does not shorten its axis. The stiffer and the taller it is, the less it is pressed.
    var rest = rest_pose_of(group, plant, presence, random);
    let span = rest.span;
    let pliancy = sqrt(rest.give / MOST_GIVE) * min(MOST_PRESSED / (span + 1e-6), 1.0) * is_alive;
    let bend = rest.bend;
    rest = conditioned_pose(rest, condition, kept);
    rest.span = span;
    rest.bend = max(abs(rest.bend), abs(bend)) * sign(bend);
    rest.give *= is_alive;
    rest.trample *= pliancy;
    rest.lean = life.lean * pliancy;

    var posed: Posed;
    let push = push_at(plant.root.xz, springs, scene.maps) * pliancy;
    let curve = curve_of(plant, rest, scene.air, gust_at(plant.root.xz, scene.air), push);
    if MOTION {
        let last_push = push_at(plant.root.xz, last_springs, scene.last_maps) * pliancy;
        let last_curve = curve_of(plant, rest, scene.last_air, gust_at(plant.root.xz, scene.last_air), last_push);
        posed.last_control = last_curve.control;
        posed.last_tip = last_curve.tip;
    }
    posed.root = plant.root;
    posed.control = curve.control;
    posed.tip = curve.tip;
    let across = orthogonalized(vec2(rest.facing.y, -rest.facing.x), rest.up);
    posed.side = across * (plant.width * presence.width_scale / layer.mesh.width);
    posed.normal = plant.normal;

    // Staining is linear, so it can be told from what it does to black and to one other colour.
    let recoloring = recoloring_of(plant, look.rgb);
    let added = stained_color(recoloring.added, condition, 1.0);
    let tint = own_tint_of(plant, random) * laid_tone(rest.lean, toward_focus_from(plant.root));
    let multiplier = stained_color(recoloring.added + recoloring.factor * tint, condition, 1.0) - added;
    posed.base_color = in_color_range(multiplier / MOST_MULTIPLIER);
    posed.tip_color = saturate(added);

    let shares = pixel_shares_of(stored, presence);
    let is_bucket = vec4<f32>(vec4(bucket) == vec4(FINEST_BUCKET, MIDDLE_BUCKET, COARSEST_BUCKET, HEADS_BUCKET));
    posed.morph = dot(shares.low, is_bucket);
    posed.opacity = dot(shares.high, is_bucket);
    posed.kept = kept;
    posed.gust = curve.gust * is_alive * is_in_canopy(plant);
    posed.wet = condition.wet;
    posed.snow = condition.snow;
    posed.glow = glow_of(condition, random);
    posed.open = max(curve.pressed * 0.7, 1.0 - surrounding_share(plant.root.xz) * look.a * kept_share(ground, random));
    posed.picture = picture_of(u32(round(look_of(life, HEAD_ROW, vec3(0.0)).a * FULL_BLOSSOM)), seed_of(random.x));
    return posed;
}
