// Draws flames, embers, smoke, firelight and clippings, all in one draw from far to near.

struct VertexOutput {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    // From -1 to 1 across the sprite and up it.
    @location(1) uv: vec2<f32>,
    @location(2) @interpolate(flat, either) color_and_strength: vec4<f32>,
    @location(3) @interpolate(flat, either) age_and_seed: vec2<f32>,
    @location(4) @interpolate(flat, either) kind: u32,
}

struct FragmentInput {
    @location(0) position: vec3<f32>,
    @location(1) uv: vec2<f32>,
    @location(2) @interpolate(flat, either) color_and_strength: vec4<f32>,
    @location(3) @interpolate(flat, either) age_and_seed: vec2<f32>,
    @location(4) @interpolate(flat, either) kind: u32,
}

// Fire's light is in the units of the picture. A flame's is from its cool edge to its hot core.
const FLAME_EDGE = vec3(0.7, 0.04, 0.002);
const FLAME_BODY = vec3(1.5, 0.27, 0.01);
const FLAME_CORE = vec3(2.4, 1.1, 0.12);
const EMBER_LIGHT = vec3(5.0, 1.2, 0.1);
const GLOW_LIGHT = vec3(0.1, 0.032, 0.002);
// How much of what is behind it a flame hides, and a puff of smoke.
const FLAME_OPACITY = 0.6;
const SMOKE_OPACITY = 0.55;
// Smoke is sooty at first and then pale, and is lit by the flames for this many seconds.
const SMOKE_ALBEDO = vec2(0.07, 0.3);
const SMOKE_TINT = vec3(1.1, 0.98, 0.82);
const FIRELIT_SECONDS = 1.0;
// The cells of noise that rise through a flame in a second.
const FLAME_RISE = 5.0;
const EDDY_WEIGHTS = vec3(0.55, 0.3, 0.15);

// The light that falls on something that tumbles in the air.
fn airborne_light(sun_share: f32) -> vec3<f32> {
    return (scene.sky + scene.sun * (sun_share * rise_over(DUSK, scene.sun_direction.y))) * scene.exposure;
}

fn particle_color(particle: Particle, sprite: Sprite, random: vec4<f32>) -> vec3<f32> {
    let toward_sun = saturate(0.5 - 0.5 * dot(toward_viewer_from(sprite.centre), scene.sun_direction));
    let albedo = through(SMOKE_ALBEDO, saturate(particle.age * 0.5) * (0.6 + 0.4 * random.w));
    let firelight = FLAME_BODY * 0.15 * fall(0.0, FIRELIT_SECONDS, particle.age);
    let smoke = airborne_light(0.45 + 0.5 * toward_sun * toward_sun) * SMOKE_TINT * albedo + firelight;

    let flash = 0.5 + 0.5 * wave(random.x + particle.age * 3.0);
    let leaves = scene.canopy_params.color * scene.canopy_params.tip_tint;
    let clipping = mix(leaves, stubble_color(leaves), random.y) * airborne_light(0.3 + 0.7 * flash);
    return select(clipping, smoke, particle.kind == SMOKE);
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    enter_eye(in);
    let particle = load_particle(in.vertex / 6u);
    let random = unpack4x8unorm(scramble(particle.seed));
    let sprite = sprite_of(particle, random);

    // Two triangles: corners 0, 1, 2 and 1, 2, 3. One that has faded away has no size.
    let corner = in.vertex % 3u + in.vertex % 6u / 3u;
    let uv = vec2(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0;
    let position = sprite.centre + (sprite.right * uv.x + sprite.up * uv.y) * step(1e-3, sprite.strength);

    var out: VertexOutput;
    out.clip = eye_clip(position);
    out.position = position;
    out.uv = uv;
    out.color_and_strength = vec4(particle_color(particle, sprite, random), sprite.strength * particle.presence);
    out.age_and_seed = vec2(particle.age, random.w * 200.0 + random.x);
    out.kind = particle.kind;
    return out;
}

// These give light that is multiplied by its alpha.

fn flame_at(uv: vec2<f32>, age: f32, seed: f32, strength: f32) -> vec4<f32> {
    // Eddies rise through it. They push it from side to side, and tear it into tongues.
    let height = uv.y * 0.5 + 0.5;
    let swirl = sloped_noise(vec2(seed + uv.x * 1.1, height * 2.6 - age * FLAME_RISE * 0.7));
    let across = uv.x + ((swirl.x - 0.5) * 0.9 + swirl.z * 0.12) * (0.15 + height);
    let eddies = vec2(across * 3.0 + seed, height * 2.8 - age * FLAME_RISE + swirl.y * 0.15);
    let octaves = vec3(value_noise(eddies), value_noise(eddies * vec2(2.1, 2.4)), value_noise(eddies * 5.0));
    let torn = dot(octaves, EDDY_WEIGHTS);

    let foot = smoothstep(0.0, 0.3, height - 0.45 * across * across);
    let outline = (1.0 - across * across * (1.0 + height)) * foot * (1.0 - uv.x * uv.x * uv.x * uv.x);
    let heat = saturate((outline * (1.0 - height * (0.4 + 0.45 * height)) * (0.7 + 0.3 * strength) - torn * 0.9) * 1.9);
    let light = mix(mix(FLAME_EDGE, FLAME_BODY, smoothstep(0.0, 0.35, heat)), FLAME_CORE, smoothstep(0.3, 1.0, heat));
    let cover = smoothstep(0.0, 0.25, heat) * saturate(strength * 2.0) * fall(0.9, 1.0, height);
    return vec4(light, FLAME_OPACITY) * cover;
}

fn smoke_at(uv: vec2<f32>, age: f32, seed: f32, color: vec3<f32>) -> vec4<f32> {
    let curl = uv * 1.5 + vec2(seed, -age * 0.25);
    let billows = value_noise(curl) * 0.65 + value_noise(turned(curl) * 2.6) * 0.35;
    let thickness = saturate((1.0 - dot(uv, uv)) * (0.1 + 2.2 * billows * billows) - 0.15);
    // It is lighter on top, and where it is thin.
    return vec4(color * (1.25 + 0.3 * uv.y - 0.5 * billows), 1.0) * (thickness * SMOKE_OPACITY);
}

fn particle_at(in: FragmentInput) -> vec4<f32> {
    let color = in.color_and_strength.rgb;
    let strength = in.color_and_strength.a;
    let inside = saturate(1.0 - dot(in.uv, in.uv));
    switch in.kind {
        case FLAME: { return flame_at(in.uv, in.age_and_seed.x, in.age_and_seed.y, strength); }
        case SMOKE: { return smoke_at(in.uv, in.age_and_seed.x, in.age_and_seed.y, color) * strength; }
        case EMBER: { return vec4(EMBER_LIGHT, 0.5) * (inside * inside * strength); }
        case GLOW: { return vec4(GLOW_LIGHT, 0.05) * (inside * inside * strength); }
        default: { return vec4(color, 1.0) * (saturate(inside * 4.0) * strength); }
    }
}

@fragment
fn sward_fragment(in: FragmentInput) -> @location(0) vec4<f32> {
    let particle = particle_at(in);
    return blended(particle.rgb, particle.a, in.position);
}
