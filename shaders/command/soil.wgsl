// The bare ground: earth in damp and dusty patches, with clods and pebbles, and rock on steep slopes.
// `stage/shader.rs` defines BROADEST_CELL.

struct Soil {
    color: vec3<f32>,
    normal: vec3<f32>,
}

const ROCK_COLOR = vec3(0.2, 0.19, 0.18);
// Multiply the look's soil colour, to offset the blue of the sky; and again where it is dusty, and on a pebble.
const EARTH_TINT = vec3(1.1, 1.0, 0.72);
const DUST_TINT = vec3(1.45, 1.38, 1.2);
const PEBBLE_TINT = vec3(1.25, 1.35, 1.7);
// About how many cells each octave of mottling has in a metre, and how much it varies the colour.
const OCTAVE_CELLS = vec4(0.56, 2.5, 11.0, 34.0);
const MOTTLING = vec4(0.05, 0.09, 0.14, 0.2);
// How much two broader octaves, and then those four, decide where it is dusty.
const BROAD_DUST = vec2(0.55, 0.35);
const FINE_DUST = vec4(0.25, 0.25, 0.2, 0.0);
// The squares along a metre that may each hold a pebble, and the share that do where there are most.
const PEBBLES_PER_METRE = 12.0;
const PEBBLE_SHARE = 0.3;

// How much of a pebble there is at a place, and the slope of its dome.
fn pebble_at(at: vec2<f32>, share: f32) -> vec3<f32> {
    let random = lattice_corners(at) * 0.5 + 0.5;
    let radius = 0.1 + 0.22 * random.y * random.y;
    let offset = (fract(at) - mix(vec2(radius), vec2(1.0 - radius), random.zw)) / radius;
    let stretched = offset * vec2(1.0, 1.0 + 0.5 * random.z) + offset.yx * (random.w - 0.5) * 0.5;
    let inside = saturate((1.0 - length(stretched)) * 6.0) * step(random.x, share);
    return vec3(1.0, offset) * inside;
}

// `footprint` is the metres of ground in a pixel.
fn soil_at(position: vec3<f32>, normal: vec3<f32>, footprint: f32) -> Soil {
    let place = position.xz + stage.wrapped_eye;
    let coarse = next_octave(place) * 0.25;
    let medium = next_octave(coarse) * 2.0;
    let fine = next_octave(medium) * 2.0;
    // Each octave fades out before it is finer than a pixel. The toon look is flatter.
    let shown = saturate(1.3 - footprint * OCTAVE_CELLS) * (1.0 - 0.7 * stage.toon);
    var octaves = vec4(looked_up_noise(coarse), looked_up_noise(medium), 0.0, 0.0) * shown;
    var slope = vec2(0.0);
    var pebble = vec3(0.0);
    if shown.z > 0.0 {
        octaves.z = looked_up_noise(fine) * shown.z;
        octaves.w = looked_up_noise(next_octave(fine) * 2.0) * shown.w;
        pebble = pebble_at(place * PEBBLES_PER_METRE, PEBBLE_SHARE * saturate(0.5 + octaves.y)) * shown.z;
        slope = octaves.zw * 0.25 + pebble.yz * 0.8;
    }

    let broad = vec2(looked_up_noise(place / BROADEST_CELL), looked_up_noise(next_octave(place) * (2.0 / BROADEST_CELL)));
    let dust = smoothstep(-0.9, 0.9, dot(broad, BROAD_DUST) + dot(octaves, FINE_DUST));
    let earth = stage.soil_color * EARTH_TINT * mix(vec3(0.72, 0.74, 0.75), DUST_TINT, dust);
    let stony = mix(earth, stage.soil_color * PEBBLE_TINT, pebble.x);
    let rock = 1.0 - smoothstep(0.65, 0.8, normal.y + octaves.x * 0.05);
    let color = mix(stony, ROCK_COLOR, rock) * (1.0 + dot(octaves, MOTTLING));
    return Soil(color, normalize(normal + vec3(slope.x, 0.0, slope.y)));
}
