// The ground stands in for the plants that are not drawn, and lies under those that are.

// How much the detail noise changes the leaves' area, their depth and their tint, and how far it tilts their normal.
const NOISE_AREA = 0.9;
const NOISE_DEPTH = 0.75;
const NOISE_TINT = vec3(0.42, 0.2, 0.05);
const NOISE_TILT = 0.3;
// The edges of cover and of state wander by this share of their distance from the focus, and at least this many metres.
const WANDER_PER_METRE = 0.006;
const LEAST_WANDER = 0.09;
// The ground counts as overgrown from this leaf area up.
const OVERGROWN_LEAF_AREA = 0.35;
// Heads add at most this to a survey's colour, for each square metre of them on a square metre and in all. Leaves alone
// may be this many times as bright as their mean.
const FLOWER_COLOR_PER_AREA = 30.0;
const MOST_FLOWER_COLOR = 0.15;
const LEAF_COLOR_SPREAD = 1.05;
const FAINTEST_FLOWERS = 5e-4;
const MEAN_SPECK = 0.14;
// Ground with less than this share of the canopy's leaves is a verge, and this is how unevenly they grow there.
const VERGE_LEAF_SHARE = 0.6;
const VERGE_TUFTING = 5.0;
// How much of the moss and thatch is worn off a verge.
const VERGE_BARENESS = 0.6;
// The share of the leaf area that full snow hides.
const SNOW_HIDING = 0.8;
// How much of the shade under the leaves is filled in by light that snow scatters.
const SNOW_LIGHT = 0.75;
// The sun falls off faster than linearly, so the mean leaf has the sun of this multiple of the mean depth.
const SUNLIT_DEPTH = 1.1;
// Bent leaves show this much more of themselves in a full gust.
const GUST_CLOSING = 0.35;
// How far a full gust tilts the leaves' normal downwind.
const GUST_TILT = 0.25;
// Where plants lie flat: the share of their depth that is gone, of the shade on the litter, and how far their normal tilts.
const LAID_SHALLOWING = 0.6;
const LAID_LIGHT = 0.5;
const LAID_TILT = 0.3;

// The ground at one place, as the two things that a pixel there mixes.
struct Ground {
    // The leaves that are not drawn: the share of the pixel that they hide, their colour, light and normal.
    hidden: f32,
    leaf_color: vec3<f32>,
    leaf_light: f32,
    leaf_sun: f32,
    leaf_normal: vec3<f32>,
    // And the light on the litter.
    litter_light: f32,
    litter_sun: f32,
    // From 0 on bare ground to 1 under a thick canopy, and the colour of that before anything was done to it.
    growth: f32,
    foliage: vec3<f32>,
    // The share of the plants that still stands.
    standing: f32,
    state: GroundState,
    gust: f32,
    patterns: LitterPatterns,
}

// The share of their leaf area that plants still hold up.
fn standing_share(condition: Condition) -> f32 {
    let burnt = condition.burn * fall(0.1, 0.9, condition.heat);
    let left = 1.0 - max(condition.cut, burnt) * 0.93;
    return left * (1.0 - 0.6 * condition.trample) * (1.0 - SNOW_HIDING * condition.snow);
}

// Multiplies the leaf area. Where plants thin out they do so in tufts, which makes a verge ragged from afar.
fn tufting_at(place: vec2<f32>, thinness: f32, footprint: f32) -> f32 {
    if thinness <= 0.0 {
        return 1.0;
    }
    let tufts = (looked_up_noise(noise_place(place, true) * 2.0) - 0.5) * saturate(1.5 - footprint * 3.0);
    let bays = (looked_up_noise(noise_place(place, false) * 0.5) - 0.5) * saturate(1.5 - footprint * 0.75);
    return max(1.0 + (tufts + bays) * VERGE_TUFTING * thinness * saturate(scene.verge), 0.0);
}

// The part of a survey's colour that is taken to come from heads: some of what it has beyond the leaves'.
fn flower_color(surveyed: vec3<f32>) -> vec3<f32> {
    let params = scene.canopy_params;
    let most = min(params.head_area * FLOWER_COLOR_PER_AREA, MOST_FLOWER_COLOR) * params.blooming;
    return clamp(surveyed - params.color * LEAF_COLOR_SPREAD, vec3(0.0), vec3(most));
}

// Gathers that colour into specks of about a pixel. Its mean is about 1.
fn blooming_at(place: vec2<f32>, footprint: f32) -> f32 {
    let level = min(finest_level(footprint), log2(WIDEST_NOISE_CELL / 2.0));
    let at = noise_place(place, true) / exp2(floor(level));
    let specks = smoothstep(vec2(0.6), vec2(0.95), vec2(looked_up_noise(at), looked_up_noise(at * 0.5)));
    return mix(specks.x, specks.y, fract(level)) / MEAN_SPECK;
}

// The colour of the leaves at a depth, with these `blooms` among them.
fn leaf_color_at(ground: Ground, depth: f32, noise: vec3<f32>, blooms: vec3<f32>) -> vec3<f32> {
    let params = scene.canopy_params;
    let tint = max(1.0 + NOISE_TINT * noise.y, vec3(0.0));
    let living = ground.foliage * mix(params.tip_tint, params.root_tint, depth) * tint;
    let with_dead = mix(living, straw_color(), dead_share(params));
    let leaves = mix(with_dead, dry_tip_color(), mean_tip_dryness(params, depth)) + blooms;
    if !ground.state.is_touched {
        return leaves;
    }
    let condition = ground.state.condition;
    let stained = stained_color(cut_color(leaves, condition), condition, 1.0 - depth);
    return mix(stained, SNOW_COLOR, condition.snow * saturate(MEAN_SNOW_COAT + noise.x));
}

fn ground_at(position: vec3<f32>, normal: vec3<f32>, to_viewer: vec3<f32>) -> Ground {
    let place = position.xz;
    // Plants stand up, so at a slant their detail noise is less foreshortened than the ground is.
    let slant = sqrt(saturate(dot(to_viewer, normal)) + 0.01);
    let footprint = pixel_size_at(position) / slant;
    let noise = detail_noise_at(place, footprint);

    // What grows here. The detail noise frays the edges of texels.
    let frayed = place + noise.yz * max(distance(place, scene.focus.xz) * WANDER_PER_METRE, LEAST_WANDER);
    let cover = cover_at(frayed);
    let spaced = spaced_size(position);
    let surveyed_area = cover_leaf_area(cover) * spaced * spaced;
    let thinness = 1.0 - saturate(surveyed_area / (scene.canopy_params.leaf_area * VERGE_LEAF_SHARE + 1e-6));
    let grown_area = surveyed_area * tufting_at(place, thinness, footprint);
    let flowers = flower_color(cover_color(cover));

    var ground: Ground;
    ground.state = ground_state_at(frayed);
    ground.standing = 1.0;
    ground.patterns = LitterPatterns(thatch_at(place, footprint), 0.0, noise.x);
    if ground.state.is_touched {
        ground.standing = standing_share(ground.state.condition);
        ground.patterns.packing = packing_at(place, footprint, ground.state.condition);
    }
    let unworn = 1.0 - VERGE_BARENESS * sqrt(thinness);
    ground.growth = saturate(grown_area / OVERGROWN_LEAF_AREA * (1.0 + noise.x)) * unworn;
    ground.foliage = weathered_by(cover_color(cover) - flowers, looked_up_noises(patch_places(place)));
    ground.gust = gust_of(looked_up_noises(gust_places(place, scene.air))) * scene.air.gustiness;

    // How its leaves hide and shade it.
    let thickening = max(1.0 + NOISE_AREA * noise.x, 0.0) * (1.0 + GUST_CLOSING * ground.gust);
    let canopy = canopy_at(scene.canopy_params, grown_area * ground.standing * thickening, position, normal, to_viewer);
    let lean = ground_lean_at(frayed);
    let laid = length(lean);
    let deepening = (1.0 - NOISE_DEPTH * noise.x) * depth_in_gust(ground.gust) * (1.0 - LAID_SHALLOWING * laid);
    let depth = saturate(leaf_depth(scene.canopy_params, canopy.undrawn) * deepening);
    ground.hidden = 1.0 - exp(-canopy.undrawn);
    ground.leaf_light = light_reaching(canopy, depth);
    ground.leaf_sun = sun_reaching(canopy, depth * SUNLIT_DEPTH);
    ground.litter_light = mix(light_reaching(canopy, 1.0), 1.0, max(SNOW_LIGHT * ground.state.condition.snow, LAID_LIGHT * laid));
    ground.litter_sun = dappled(sun_reaching(canopy, 1.0), clamp(noise.z, -1.0, 1.0));

    // How they look.
    var blooms = vec3(0.0);
    if dot(flowers, LUMINANCE) * ground.hidden > FAINTEST_FLOWERS {
        blooms = flowers * blooming_at(place, footprint) * ground.standing;
    }
    ground.leaf_color = leaf_color_at(ground, depth, noise, blooms) * laid_tone(lean, to_viewer);
    let tilt = scene.air.force * (ground.gust * GUST_TILT) - noise.yz * NOISE_TILT - lean * LAID_TILT;
    ground.leaf_normal = canopy_normal(scene.canopy_params, normal, to_viewer) + vec3(tilt.x, 0.0, tilt.y);
    return ground;
}

// The light that burning ground gives off. Embers linger in patches.
fn ground_emission(ground: Ground) -> vec3<f32> {
    if !ground.state.is_touched {
        return vec3(0.0);
    }
    return ember(glowing(ground.state.condition) * saturate(0.12 + 0.8 * ground.patterns.speckle) * ground.growth);
}

// The colour of the litter, where the soil has this one.
fn ground_litter(ground: Ground, soil: vec3<f32>) -> vec3<f32> {
    return litter_color(soil, ground.foliage, ground.growth, ground.patterns, ground.state);
}

fn ground_surface(ground: Ground, position: vec3<f32>, normal: vec3<f32>, litter_albedo: vec3<f32>) -> ShadedSurface {
    let condition = ground.state.condition;
    var surface: SwardSurface;
    surface.position = position;
    surface.to_viewer = toward_viewer_from(position);

    // The leaves and the litter each count by the light that they give to the pixel.
    let from_leaves = ground.hidden * ground.leaf_light;
    surface.occlusion = from_leaves + (1.0 - ground.hidden) * ground.litter_light;
    let leaf_share = from_leaves / surface.occlusion;
    surface.albedo = mix(litter_albedo, ground.leaf_color, leaf_share);
    let albedo_share = leaf_share * dot(ground.leaf_color, LUMINANCE) / (dot(surface.albedo, LUMINANCE) + 1e-6);
    surface.normal = normalize(mix(normal, ground.leaf_normal, albedo_share));
    surface.emission = ground_emission(ground);
    surface.leaf = max(ground.growth * ground.standing * (1.0 - condition.snow), leaf_share);
    surface.gloss = mix(CANOPY_GLOSS * leaf_share, WET_CANOPY_GLOSS, condition.wet);
    surface.gust = ground.gust * leaf_share;
    return ShadedSurface(surface, mix(ground.litter_sun, ground.leaf_sun, albedo_share));
}
