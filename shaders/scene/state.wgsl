// Reads what has been done to the grass from the state's clipmap, and says how that looks.

@group(SCENE_GROUP) @binding(STATE_BINDING) var state_clipmap: texture_2d_array<u32>;

// The state at one place. Each quantity is from 0 to 1, as `state::Quantity` defines it.
struct Condition {
    cut: f32,
    wet: f32,
    burn: f32,
    snow: f32,
    trample: f32,
    heat: f32,
    // Linear, multiplied by the amount in alpha.
    paint: vec4<f32>,
}

const TRAMPLED_TINT = vec3(1.15, 1.0, 0.85);
const WET_TINT = vec3(0.37, 0.45, 0.48);
const CHARRED_COLOR = vec3(0.011, 0.0095, 0.009);
const SNOW_COLOR = vec3(0.78, 0.82, 0.88);
// The share of what stands above full snow that it coats.
const MEAN_SNOW_COAT = 0.45;
// The colour of stubble where the leaves were white, and how much it shows.
const STUBBLE_TINT = vec3(0.95, 0.85, 0.3);
const STUBBLE_SHARE = 0.6;

// The finest level, as a fraction, whose window holds the place.
fn clipmap_level(place: vec2<f32>) -> f32 {
    let offset = abs(place - scene.focus.xz);
    return log2(max(max(offset.x, offset.y), 1e-3) / FINEST_REACH);
}

fn whole_level(place: vec2<f32>) -> i32 {
    return clamp(i32(ceil(clipmap_level(place))), 0, COARSEST_LEVEL);
}

// A place in the texels of one level, not yet wrapped to its window.
fn clipmap_texel(place: vec2<f32>, level: i32) -> vec2<f32> {
    let grid = scene.clipmap[level];
    return place * grid.texels_per_metre + grid.eye;
}

fn wrapped_texel(texel: vec2<f32>) -> vec2<i32> {
    return vec2<i32>(floor(texel)) & vec2(WINDOW_TEXELS - 1);
}

// For a window that the clipmap has. The ground's are the first, by their levels.
fn stored_state(texel: vec2<f32>, window: i32) -> vec4<u32> {
    return textureLoad(state_clipmap, wrapped_texel(texel), window, 0);
}

// `resident/state_texel.rs` writes the texels.
fn condition_of(stored: vec4<u32>) -> Condition {
    let first = saturate(vec4(unpack2x16unorm(stored.x), unpack2x16unorm(stored.y)) * STATE_SPAN - scene.recovered);
    let more = saturate(unpack2x16unorm(stored.z) * STATE_SPAN - scene.more_recovered);
    let paint = unpack4x8unorm(stored.w);

    var condition: Condition;
    condition.cut = first.x;
    condition.wet = max(first.y, scene.lying.x);
    condition.burn = first.z;
    condition.snow = max(first.w, scene.lying.y);
    condition.trample = more.x;
    condition.heat = more.y;
    // Squaring is close enough to decoding sRGB.
    condition.paint = vec4(paint.rgb * paint.rgb, 1.0) * paint.a;
    return condition;
}

fn mix_conditions(a: Condition, b: Condition, share: f32) -> Condition {
    return Condition(
        mix(a.cut, b.cut, share),
        mix(a.wet, b.wet, share),
        mix(a.burn, b.burn, share),
        mix(a.snow, b.snow, share),
        mix(a.trample, b.trample, share),
        mix(a.heat, b.heat, share),
        mix(a.paint, b.paint, share),
    );
}

// The state of the ground at one place.
struct GroundState {
    // If not, the condition is all zeros. So it is on most of any field, which then skips all that depends on that.
    is_touched: bool,
    condition: Condition,
}

// It is filtered between the four nearest texels.
fn ground_state_at(place: vec2<f32>) -> GroundState {
    let level = whole_level(place);
    var state: GroundState;
    state.is_touched = scene.lying.x + scene.lying.y > 0.0;
    state.condition.wet = scene.lying.x;
    state.condition.snow = scene.lying.y;
    if level < scene.state_levels {
        let texel = clipmap_texel(place, level) - 0.5;
        let near_left = stored_state(texel, level);
        let near_right = stored_state(texel + vec2(1.0, 0.0), level);
        let far_left = stored_state(texel + vec2(0.0, 1.0), level);
        let far_right = stored_state(texel + 1.0, level);
        let stored = near_left | near_right | far_left | far_right;
        if (stored.x | stored.y | stored.z | stored.w) != 0u {
            let between = fract(texel);
            let near = mix_conditions(condition_of(near_left), condition_of(near_right), between.x);
            let far = mix_conditions(condition_of(far_left), condition_of(far_right), between.x);
            state = GroundState(true, mix_conditions(near, far, between.y));
        }
    }
    return state;
}

// How black it is: it chars as it burns, and greens again as it regrows.
fn charring(condition: Condition) -> f32 {
    return smoothstep(0.35, 0.95, condition.burn) * fall(0.85, 1.0, condition.heat);
}

// How brightly it burns: it flares up as it catches, and dies down with its heat.
fn glowing(condition: Condition) -> f32 {
    return condition.heat * condition.heat * fall(0.92, 1.01, condition.heat);
}

// Cut ends dry and bleach, and show the pale sheaths that the leaves hid.
fn stubble_color(color: vec3<f32>) -> vec3<f32> {
    return mix(color, STUBBLE_TINT * sqrt(dot(color, LUMINANCE)), STUBBLE_SHARE);
}

fn cut_color(color: vec3<f32>, condition: Condition) -> vec3<f32> {
    return mix(color, stubble_color(color), smoothstep(0.1, 0.9, condition.cut));
}

// A colour after painting, treading, wetting and burning. `exposed` is how much paint can settle there.
fn stained_color(color: vec3<f32>, condition: Condition, exposed: f32) -> vec3<f32> {
    var result = color * (1.0 - condition.paint.a) + condition.paint.rgb * (0.45 + 0.55 * exposed);
    result *= mix(vec3(1.0), TRAMPLED_TINT, condition.trample) * mix(vec3(1.0), WET_TINT, condition.wet);
    return mix(result, CHARRED_COLOR, charring(condition));
}
