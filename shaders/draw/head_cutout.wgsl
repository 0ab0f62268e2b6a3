// The outline and the markings of each shape of head. The numbers are drawings, tuned by eye.
//
// `uv` runs from -1 to 1 across the card, and from 0 to 1 along it. With no `detail` each is a plain blob of about the
// same area. Until `head_cutout` scales it, `inside` is in halves of the card.

const PETALS = 6.0;
const STAMEN_COLOR = vec3(0.9, 0.55, 0.04);
const STALK_COLOR = vec3(0.16, 0.2, 0.06);

// From the middle of a round head to its edge is 1.
fn from_middle(uv: vec2<f32>) -> vec2<f32> {
    return vec2(uv.x, uv.y * 2.0 - 1.0);
}

// From 0 between two petals to 1 along the middle of one.
fn petal_at(at: vec2<f32>, petals: f32, seed: f32) -> f32 {
    return abs(sin(atan2(at.y, at.x + 1e-6) * (petals / 2.0) + seed));
}

// The tint that turns `albedo` into `color`.
fn tint_to(color: vec3<f32>, albedo: vec3<f32>) -> vec3<f32> {
    return color / max(albedo, vec3(0.02));
}

// Petals round a yellow heart.
fn flower_cutout(uv: vec2<f32>, seed: f32, detail: f32, albedo: vec3<f32>) -> Cutout {
    let radius = length(from_middle(uv));
    let outline = mix(0.85, 0.5 + 0.5 * sqrt(petal_at(from_middle(uv), PETALS, seed)), detail);
    let tint = mix(vec3(0.7 + 0.3 * radius), tint_to(STAMEN_COLOR, albedo), fall(0.22, 0.3, radius) * detail);
    return Cutout(tint, outline - radius);
}

// Four creased petals that overlap, round a dark heart. It is a bowl, so it is seen a little from the side.
fn cup_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let at = from_middle(uv) * vec2(1.0, 1.1 + 0.03 * seed);
    let petal = sqrt(petal_at(at, 4.0, seed));
    let crease = petal_at(at, 22.0, seed);
    let outline = mix(0.88, 0.72 + 0.23 * petal + 0.04 * crease, detail);
    let brightness = (0.55 + 0.3 * length(at) + 0.15 * at.y) * mix(1.1, 0.7 + 0.4 * petal + 0.1 * crease, detail);
    let heart = fall(0.18, 0.32, length(at + vec2(0.0, 0.12))) * detail;
    return Cutout(vec3(mix(brightness, 0.04, heart)), outline - length(at));
}

// Narrow rays round a deeper heart.
fn star_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let radius = length(from_middle(uv));
    let ray = petal_at(from_middle(uv), 9.0, seed);
    let outline = mix(0.72, 0.36 + 0.62 * ray * ray, detail);
    let heart = fall(0.22, 0.34, radius) * detail;
    return Cutout(mix(vec3(0.7 + 0.4 * radius), vec3(0.35, 0.14, 0.2), heart), outline - radius);
}

// A ball of florets, lit from above.
fn globe_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let at = from_middle(uv);
    let floret = mix(0.5, value_noise(at * 5.0 + seed * 7.0), detail);
    return Cutout(vec3(0.5 + 0.22 * at.y + 0.55 * floret), 0.72 + 0.28 * floret - length(at));
}

// A low dome of tiny flowers, on rays that spread from the stem.
fn umbel_cutout(uv: vec2<f32>, seed: f32, detail: f32, albedo: vec3<f32>) -> Cutout {
    let at = from_middle(uv);
    let floret = mix(0.55, value_noise(at * vec2(7.0, 9.0) + seed * 7.0), detail);
    let dome = 0.95 - length(vec2(at.x, (at.y - 0.45 + 0.2 * at.x * at.x) * 2.3));
    let flowers = min(dome + (floret - 0.6) * 0.4, floret - 0.27);
    let fan = at.x / (at.y + 0.35);
    let rays = min(0.025 * detail - abs(fract(fan * 2.5 + 0.5) - 0.5) * 0.2, min(0.3 - abs(at.y), 1.3 - abs(fan)));
    let tint = select(tint_to(STALK_COLOR, albedo), vec3(0.62 + 0.45 * floret), flowers > rays);
    return Cutout(tint, max(flowers, rays));
}

// A spindle of strands that sweep up from its middle.
fn plume_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let outward = abs(uv.x);
    let side_seed = seed + select(0.0, 77.0, uv.x > 0.0);
    let strand = value_noise(vec2(uv.y * 60.0 - outward * 16.0, side_seed));
    let spindle = sqrt(saturate(uv.y * 3.5)) * (1.0 - uv.y * uv.y);
    let outline = spindle * mix(0.6, 0.12 + 1.3 * strand * strand, detail);
    let brightness = 0.45 + 0.3 * uv.y + 0.3 * outward + 0.25 * mix(0.5, strand, detail);
    return Cutout(vec3(brightness), outline - outward);
}

// Round at the shoulder, and flared into points at the mouth.
fn bell_cutout(uv: vec2<f32>, detail: f32) -> Cutout {
    let outline = 0.62 * sqrt(saturate(uv.y * 3.0)) + 0.36 * smoothstep(0.6, 1.0, uv.y);
    let rib = abs(wave(uv.x / (outline + 0.05) * 0.75 + 0.25));
    let mouth = (mix(0.9, 0.8 + 0.2 * rib * rib, detail) - uv.y) * 2.0;
    return Cutout(vec3(0.55 + 0.35 * uv.y + 0.2 * mix(0.6, rib, detail)), min(outline - abs(uv.x), mouth));
}

// Whorls of florets, which part toward its foot.
fn spike_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let whorl = abs(wave(sqrt(uv.y + 0.3) * 6.0 + seed * 0.1));
    let floret = value_noise(vec2(uv.x * 3.0, uv.y * 24.0) + seed * 7.0);
    let spindle = sqrt(saturate(uv.y * 6.0) * saturate((1.0 - uv.y) * 2.5));
    let outline = spindle * mix(0.66, 0.1 + 0.25 * uv.y + 0.45 * whorl + 0.3 * floret, detail);
    return Cutout(vec3(0.25 * uv.y + mix(0.8, 0.35 + 0.3 * whorl + 0.55 * floret, detail)), outline - abs(uv.x));
}

// Two rows of plump grains, each with a long awn.
fn ear_cutout(uv: vec2<f32>, detail: f32) -> Cutout {
    let outward = abs(uv.x);
    let stagger = select(0.0, 0.5, uv.x > 0.0);
    let grain = abs(wave((uv.y * 13.0 - outward * 3.2 + stagger) * 0.5));
    let spindle = sqrt(saturate(uv.y * 9.0) * saturate((0.7 - uv.y) * 4.5));
    let body = min(spindle * mix(0.4, 0.27 + 0.15 * grain, detail) - outward, 0.7 - uv.y);
    let foot = uv.y - outward * 0.55;
    let awn = 0.02 * detail * (1.2 - uv.y) - abs(fract(foot * 9.0 + stagger) - 0.5) * 0.16;
    let awns = min(awn, min(foot - 0.03, 0.7 - foot));
    let brightness = (0.45 + 0.6 * uv.y) * mix(1.0, (0.45 + 0.85 * grain) * (1.0 + 0.6 * uv.x), detail);
    return Cutout(vec3(select(1.0, brightness, body > awns)), max(body, awns));
}

// Grains in three loose strings.
fn panicle_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let spread = sqrt(saturate(uv.y * 1.6)) * sqrt(saturate((1.0 - uv.y) * 4.0));
    let across = uv.x / (0.62 * spread + 1e-3);
    let string = clamp(round(across), -1.0, 1.0);
    let grain = abs(wave(uv.y * 7.0 + string * 0.31 + seed * 0.13));
    let strings = (0.07 + 0.2 * grain) * min(spread + 0.2, 1.0) - abs(across - string) * 0.62 * spread;
    return Cutout(vec3(mix(0.9, 0.55 + 0.5 * grain, detail)), mix(0.5 * spread - abs(uv.x), strings, detail));
}

// A velvet cylinder with round ends, under a thin, pale spike.
fn cattail_cutout(uv: vec2<f32>, seed: f32, detail: f32) -> Cutout {
    let body = 0.92 - length(vec2(uv.x, max(abs(uv.y - 0.37) - 0.27, 0.0) * 12.0));
    let spike = 0.2 * (1.15 - uv.y) * detail - abs(uv.x);
    let nap = mix(0.5, value_noise(vec2(uv.x * 4.0, uv.y * 50.0) + seed), detail);
    let velvet = 0.55 + 0.45 * sqrt(saturate(1.0 - uv.x * uv.x)) + 0.25 * (nap - 0.5);
    return Cutout(select(vec3(2.4, 3.2, 2.6), vec3(velvet), body > 0.0), max(body, spike));
}

// The shapes that a layer lacks are compiled out.
fn is_head(shape: u32, wanted: u32) -> bool {
    return (HEAD_SHAPES & (1u << wanted)) != 0u && shape == wanted;
}

fn cutout_of_shape(shape: u32, uv: vec2<f32>, seed: f32, detail: f32, albedo: vec3<f32>) -> Cutout {
    var cutout: Cutout;
    if is_head(shape, HEAD_FLOWER) { cutout = flower_cutout(uv, seed, detail, albedo); }
    if is_head(shape, HEAD_CUP) { cutout = cup_cutout(uv, seed, detail); }
    if is_head(shape, HEAD_STAR) { cutout = star_cutout(uv, seed, detail); }
    if is_head(shape, HEAD_GLOBE) { cutout = globe_cutout(uv, seed, detail); }
    if is_head(shape, HEAD_UMBEL) { cutout = umbel_cutout(uv, seed, detail, albedo); }
    if is_head(shape, HEAD_PLUME) { cutout = plume_cutout(uv, seed, detail); }
    if is_head(shape, HEAD_BELL) { cutout = bell_cutout(uv, detail); }
    if is_head(shape, HEAD_SPIKE) { cutout = spike_cutout(uv, seed, detail); }
    if is_head(shape, HEAD_EAR) { cutout = ear_cutout(uv, detail); }
    if is_head(shape, HEAD_PANICLE) { cutout = panicle_cutout(uv, seed, detail); }
    if is_head(shape, HEAD_CATTAIL) { cutout = cattail_cutout(uv, seed, detail); }
    return cutout;
}

// `inside` is in pixels.
fn head_cutout(raw_uv: vec2<f32>, picture: u32, albedo: vec3<f32>) -> Cutout {
    let pixel_size = length(fwidth(raw_uv * vec2(1.0, 2.0)));
    // Detail fades out before it would be finer than a pixel.
    let detail = saturate(1.6 - pixel_size * 3.0);
    // Under MSAA a small head's values are extrapolated far past its edge.
    let uv = clamp(raw_uv, vec2(-1.0, 0.0), vec2(1.0));
    let cutout = cutout_of_shape(picture & HEAD_SHAPE_MASK, uv, f32(picture >> HEAD_SHAPE_BITS), detail, albedo);
    return Cutout(cutout.tint, cutout.inside / max(pixel_size, 1e-4));
}
