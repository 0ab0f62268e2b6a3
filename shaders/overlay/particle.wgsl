// Where a particle is and how large, from its age alone. `overlay/particles.rs` lists them, and says how far each
// kind can get.

@group(PLANT_GROUP) @binding(OVERLAY_BINDING) var particles: texture_2d<u32>;

struct Particle {
    // Its source, on the ground.
    origin: vec3<f32>,
    // The seconds that it has shown for, and that it will in all.
    age: f32,
    life: f32,
    // The height of the plants, or of the cut.
    height: f32,
    // It stands for this many, since it is far away.
    scale: f32,
    // Below 1 as it is thinned away.
    presence: f32,
    // FLAME, EMBER, SMOKE or GLOW; anything else is a clipping.
    kind: u32,
    seed: u32,
}

// A quad.
struct Sprite {
    centre: vec3<f32>,
    // From the centre to two edges.
    right: vec3<f32>,
    up: vec3<f32>,
    // From 0 to 1.
    strength: f32,
}

// The metres a second that the air moves at, in a wind of strength 1.
const AIR_SPEED = 5.0;
// The metres between two sources of fire, and between two of clippings.
const FLARE_SPACING = 0.5;
const CUT_SPACING = 1.0;
// A flame is this many metres high, and this many times the plants' height more, when it is tallest.
const LEAST_FLAME_HEIGHT = 0.25;
const FLAME_PER_PLANT_HEIGHT = 2.7;
const FLAME_ASPECT = 0.6;
// How far a wind of strength 1 lays it over.
const FLAME_LEAN = 0.8;
// Smoke's radius when it leaves the flames and when it is gone, and how high it gets, in metres.
const SMOKE_RADIUS = vec2(0.45, 2.8);
const SMOKE_RISE = 7.0;
const GLOW_RADIUS = 2.6;
const EMBER_RADIUS = 0.011;
const EMBER_RISE = 4.5;
// Half a clipping's length and width, how fast it is thrown up, how fast it ends up falling, and how soon the air
// has slowed it, in metres and seconds.
const CLIPPING_SIZE = vec2(0.06, 0.005);
const CLIPPING_THROW = 5.0;
const CLIPPING_FALL = 1.2;
const CLIPPING_DRAG = 0.28;

fn load_particle(index: u32) -> Particle {
    let first = index * PARTICLE_TEXELS;
    let at = vec2(first % PARTICLE_WIDTH, first / PARTICLE_WIDTH);
    let place = bitcast<vec4<f32>>(textureLoad(particles, at, 0));
    let size = bitcast<vec4<f32>>(textureLoad(particles, at + vec2(1u, 0u), 0));
    let rest = textureLoad(particles, at + vec2(2u, 0u), 0);
    return Particle(place.xyz, place.w, size.x, size.y, size.z, size.w, rest.x, rest.y);
}

fn level_vector(way: vec2<f32>) -> vec3<f32> {
    return vec3(way.x, 0.0, way.y);
}

// A sprite that faces the viewer, with `up` as nearly along `axis` as that allows.
fn facing_sprite(centre: vec3<f32>, axis: vec3<f32>, half_size: vec2<f32>, strength: f32) -> Sprite {
    let to_viewer = toward_viewer_from(centre);
    let right = normalize(cross(axis, to_viewer) + vec3(1e-4, 0.0, 0.0));
    return Sprite(centre, right * half_size.x, cross(to_viewer, right) * half_size.y, strength);
}

// A sprite that is under a pixel wide is drawn that wide, and fainter.
fn at_least_a_pixel(thin: Sprite) -> Sprite {
    var sprite = thin;
    let widening = max(pixel_size_at(thin.centre) * 0.7 / length(thin.right), 1.0);
    sprite.right *= widening;
    sprite.up *= max(length(sprite.right) / length(thin.up), 1.0);
    sprite.strength /= widening;
    return sprite;
}

fn flame_sprite(particle: Particle, root: vec3<f32>, random: vec4<f32>) -> Sprite {
    // It leaps up, and sinks as its fuel goes. Most are low, and a few are tongues.
    let spent = particle.age / (particle.life * (0.65 + 0.35 * random.w));
    let vigour = smoothstep(0.0, 0.14, spent) * fall(0.2, 1.0, spent);
    let flicker = 1.0 + 0.16 * wave(particle.age * (2.0 + 2.0 * random.x) + random.y);
    let tallest = LEAST_FLAME_HEIGHT + FLAME_PER_PLANT_HEIGHT * min(particle.height, 1.0);
    let height = tallest * (0.45 + 0.65 * random.z * random.z) * (0.3 + 0.7 * vigour) * flicker * sqrt(particle.scale);

    let blown = scene.air.force * FLAME_LEAN * (0.5 + gust_at(root.xz, scene.air));
    let axis = normalize(UP + level_vector(blown + (random.yx - 0.5) * 0.25));
    // It begins among the leaves, and comes down with them.
    let base = root + UP * (particle.height * 0.35 * (1.0 - saturate(spent * 1.5)));
    let width = max(height * FLAME_ASPECT, FLARE_SPACING * 0.7 * particle.scale);
    var sprite = facing_sprite(base + axis * (height * 0.5), axis, vec2(width, height) * 0.5, sqrt(vigour));
    // From the side it stands on its base. From above it would be a line, so there it faces the viewer.
    sprite.up = mix(axis * (height * 0.5), sprite.up * 0.7, smoothstep(0.5, 0.9, dot(toward_viewer_from(root), axis)));
    return sprite;
}

fn smoke_sprite(particle: Particle, root: vec3<f32>, random: vec4<f32>) -> Sprite {
    let spent = particle.age / particle.life;
    let risen = spent * (1.5 - 0.5 * spent) * SMOKE_RISE * (0.55 + 0.45 * random.z);
    let drift = (scene.air.force * AIR_SPEED * (0.4 + 0.6 * spent) + (random.wz - 0.5) * 0.4) * particle.age;
    let centre = root + UP * (particle.height + 0.4 + risen) + level_vector(drift);
    let radius = through(SMOKE_RADIUS, sqrt(spent)) * sqrt(particle.scale);
    // A puff that would fill the picture fades away instead.
    let clip = scene.clip_from_eye * vec4(centre, 1.0);
    let clearance = select(smoothstep(1.2, 3.0, clip.w / radius), 1.0, is_orthographic());
    let strength = smoothstep(0.0, 0.08, spent) * (1.0 - spent) * sqrt(1.0 - spent) * clearance;
    return facing_sprite(centre, UP, vec2(radius), strength);
}

fn glow_sprite(particle: Particle, root: vec3<f32>, random: vec4<f32>) -> Sprite {
    let spent = particle.age / particle.life;
    let flicker = 0.85 + 0.15 * wave(particle.age * 5.0 + random.z);
    let strength = smoothstep(0.0, 0.1, spent) * fall(0.15, 0.85, spent) * flicker;
    let radius = GLOW_RADIUS * sqrt(particle.scale);
    // It is drawn in front of the plants that it lights.
    let centre = root + UP * (particle.height * 0.7);
    let nearer = min(radius * 0.6, length(centre) * 0.3);
    return facing_sprite(centre + toward_viewer_from(centre) * nearer, UP, vec2(radius, radius * 0.7), strength);
}

fn ember_sprite(particle: Particle, root: vec3<f32>, random: vec4<f32>) -> Sprite {
    let spent = saturate(particle.age / (particle.life * (0.4 + 0.6 * random.w)));
    let risen = spent * (2.0 - spent) * EMBER_RISE * (0.2 + 0.8 * random.z * random.z);
    let turns = particle.age * (0.4 + random.x) + random.y;
    let swirl = vec2(wave(turns), wave(turns + 0.25));
    let drift = scene.air.force * AIR_SPEED * particle.age * (0.4 + 0.6 * spent) + swirl * 0.3 * spent;
    let centre = root + UP * (particle.height + risen) + level_vector(drift);
    let way = normalize(UP * (1.2 - spent) + level_vector(scene.air.force * 2.0 + swirl.yx * 0.5));
    let strength = (1.0 - spent * spent) * (0.7 + 0.3 * wave(particle.age * 7.0 + random.x));
    return at_least_a_pixel(facing_sprite(centre, way, vec2(EMBER_RADIUS, EMBER_RADIUS * 3.0), strength));
}

fn clipping_sprite(particle: Particle, root: vec3<f32>, random: vec4<f32>) -> Sprite {
    let more = unpack4x8unorm(scramble(scramble(particle.seed) + 1u));
    let thrown = vec3(more.x - 0.5, 0.3 + 0.7 * random.z, more.y - 0.5) * CLIPPING_THROW;
    let slowed = CLIPPING_DRAG * (1.0 - exp(-particle.age / CLIPPING_DRAG));
    let carried = level_vector(scene.air.force * AIR_SPEED * 0.4) - UP * CLIPPING_FALL;
    var centre = root + UP * particle.height + thrown * slowed + carried * (particle.age - slowed);
    let strength = fall(0.8, 1.0, particle.age / particle.life) * saturate((centre.y - root.y) * 20.0);

    // It tumbles.
    let turns = more.zw + (random.wz - 0.5) * 4.0 * particle.age;
    let way = vec3(wave(turns.x), wave(turns.x + 0.25) * wave(turns.y), wave(turns.y + 0.25)) + 1e-3;
    let half_size = CLIPPING_SIZE.yx * (0.5 + random.w) * clamp(particle.height * 3.0, 0.3, 1.2);
    var sprite = facing_sprite(centre, normalize(way), half_size, strength);
    sprite.up = normalize(way) * half_size.y;
    return at_least_a_pixel(sprite);
}

fn sprite_of(particle: Particle, random: vec4<f32>) -> Sprite {
    let scatter = level_vector(random.xy - 0.5);
    let root = particle.origin + scatter * FLARE_SPACING;
    switch particle.kind {
        case FLAME: { return flame_sprite(particle, root, random); }
        case EMBER: { return ember_sprite(particle, root, random); }
        case SMOKE: { return smoke_sprite(particle, root, random); }
        case GLOW: { return glow_sprite(particle, root, random); }
        default: { return clipping_sprite(particle, particle.origin + scatter * CUT_SPACING, random); }
    }
}
