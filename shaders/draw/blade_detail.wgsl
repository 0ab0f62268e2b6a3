// What shows on a close blade: a fold along its midrib, veins, a dry tip, a highlight and drops of water. All of it
// fades out as the blade morphs toward the next detail level.

// What a vertex passes on, in two vectors: `shape` is the first four members, and `shine` the rest.
struct BladeDetail {
    // Across it in its widest half-widths, and along it.
    across: f32,
    along: f32,
    // How much brighter the fold makes one half, and how much of its pattern shows.
    fold: f32,
    shown: f32,
    // How far its tangent is from mirroring the sun, and how bright that would be.
    off_mirror: f32,
    brightness: f32,
    wet: f32,
    seed: f32,
}

fn detail_shape(detail: BladeDetail) -> vec4<f32> {
    return vec4(detail.across, detail.along, detail.fold, detail.shown);
}

fn detail_shine(detail: BladeDetail) -> vec4<f32> {
    return vec4(detail.off_mirror, detail.brightness, detail.wet, detail.seed);
}

fn detail_from(shape: vec4<f32>, shine: vec4<f32>) -> BladeDetail {
    return BladeDetail(shape.x, shape.y, shape.z, shape.w, shine.x, shine.y, shine.z, shine.w);
}

// How much the sun's side of the fold is brighter, and how much the midrib and the veins are.
const FOLD_CONTRAST = 0.5;
const MIDRIB_BRIGHTNESS = 0.5;
const VEIN_BRIGHTNESS = 0.05;
// The midrib's half-width, and the veins from it to an edge.
const MIDRIB_WIDTH = 0.16;
const VEINS = 3.0;
// How narrow the highlight is along the blade, and how bright: when dry, and when wet.
const HIGHLIGHT_TIGHTNESS = vec2(40.0, 90.0);
const HIGHLIGHT_BRIGHTNESS = vec2(0.09, 0.3);
// The places for a drop along a blade, the share that hold one, and how brightly it glints.
const DROP_PLACES = 22.0;
const DROP_SHARE = 0.3;
const GLINT = 3.0;
// A dry tip begins this far along a blade.
const DRY_TIP_START = 0.72;
// The mean of the highlight's band over a blade. It is taken off, so that coarser blades are no duller.
const MEAN_BAND = 0.15;

// A vertex's albedo, with a dry tip on some close blades, and their mean on all others.
fn dry_tipped(vertex: PlantVertex) -> vec3<f32> {
    let posed = vertex.posed;
    let own = smoothstep(DRY_TIP_START, 1.0, vertex.along) * f32(blade_random(posed).x < scene.dryness * DRY_TIP_SHARE);
    let dry = mix(mean_tip_dryness(layer.canopy_params, vertex.depth), own, select(0.0, 1.0 - posed.morph, IS_CLOSE));
    let shown = (1.0 - max(posed.open, posed.wet)) * uncharred(posed);
    return mix(vertex.albedo, dry_tip_color(), select(0.0, dry * shown, TAPERS));
}

fn detail_of(vertex: PlantVertex) -> BladeDetail {
    let posed = vertex.posed;
    let to_viewer = toward_viewer_from(vertex.position);
    let halfway = normalize(scene.sun_direction + to_viewer + vec3(0.0, 1e-4, 0.0));
    // The lines on it fade out before they are finer than a pixel.
    let pixels = length(posed.side) * 2.0 / pixel_size_at(vertex.position);
    let shown = (1.0 - posed.morph) * smoothstep(1.5, 6.0, pixels) * (1.0 - vertex.snow);
    let fold = clamp(dot(vertex.side, scene.sun_direction) * 1.5, -1.0, 1.0) * FOLD_CONTRAST;

    let mirroring = 0.25 + 0.75 * abs(dot(vertex.face, halfway));
    let sunlight = vertex.occlusion * vertex.sun * rise_over(DUSK, scene.sun_direction.y) * (1.0 - posed.morph);
    let brightness = mirroring * sunlight * scene.sheen * uncharred(posed);
    let across = vertex.across * width_at(vertex.along);
    let off_mirror = dot(vertex.tangent, halfway);
    return BladeDetail(across, vertex.along, fold, shown, off_mirror, brightness, posed.wet, blade_random(posed).y);
}

// Multiplies a fragment's colour. Its mean is about 1.
fn blade_pattern(detail: BladeDetail) -> f32 {
    let across = detail.across;
    let off_midrib = clamp(across / MIDRIB_WIDTH, -1.0, 1.0);
    let fold = detail.fold * (off_midrib - across);
    let midrib = MIDRIB_BRIGHTNESS * (1.0 - abs(off_midrib) - MIDRIB_WIDTH);
    return 1.0 + (fold + midrib + VEIN_BRIGHTNESS * wave(across * VEINS)) * detail.shown;
}

// From 0 to 1 in the middle of a drop of water.
fn drop_at(detail: BladeDetail) -> f32 {
    let along = detail.along * DROP_PLACES;
    let random = fract((floor(along) + 1.0) * vec2(0.618, 0.347) * (floor(detail.seed * 32.0) + 3.0));
    let offset = vec2(detail.across - random.y + 0.5, fract(along) * 2.0 - 1.0) * vec2(2.2, 2.6);
    return saturate(1.0 - dot(offset, offset)) * step(random.x, DROP_SHARE * detail.wet - 1e-3);
}

// The share of the sun that a fragment mirrors: in a band that slides along the blade as it sways, and in drops.
fn blade_shine(detail: BladeDetail) -> f32 {
    let wet = detail.wet;
    let off_peak = detail.off_mirror + 0.06 * detail.across * detail.fold;
    let band = saturate(1.0 - off_peak * off_peak * through(HIGHLIGHT_TIGHTNESS, wet));
    let glint = drop_at(detail) * GLINT * saturate(1.1 - abs(off_peak) * 1.5);
    return ((band * band - MEAN_BAND) * through(HIGHLIGHT_BRIGHTNESS, wet) + glint) * detail.brightness;
}
