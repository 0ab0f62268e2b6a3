// Reads what has been done to the grass from nested windows that are coarser with distance.

@group(SCENE_GROUP) @binding(1) var state_windows: texture_2d_array<u32>;

struct Marks {
    cut: f32,
    wet: f32,
    burn: f32,
    snow: f32,
    trample: f32,
    heat: f32,
    // Linear, multiplied by the amount in alpha.
    paint: vec4<f32>,
}

// The least level, as a fraction, whose window holds the place.
fn window_level(place: vec2<f32>) -> f32 {
    let offset = abs(place - scene.focus.xz);
    return log2(max(max(offset.x, offset.y), 1e-3) / WINDOW_REACH);
}

fn window_texel(place: vec2<f32>, level: i32) -> vec2<f32> {
    let window = scene.windows[level];
    return place * window.z + window.xy;
}

fn marks_of_texel(texel: vec2<f32>, level: i32) -> Marks {
    var raw = vec4(0u);
    if level < scene.state_levels {
        raw = textureLoad(state_windows, vec2<i32>(floor(texel)) & vec2(WINDOW_TEXELS - 1), level, 0);
    }
    let first = saturate(vec4(unpack2x16unorm(raw.x), unpack2x16unorm(raw.y)) * STATE_SPAN - scene.recovered);
    let more = saturate(unpack2x16unorm(raw.z) * STATE_SPAN - scene.more_recovered);
    let paint = unpack4x8unorm(raw.w);
    let wet_and_snow = max(first.yw, scene.lying);
    return Marks(first.x, wet_and_snow.x, first.z, wet_and_snow.y, more.x, more.y, vec4(paint.rgb * paint.rgb, 1.0) * paint.a);
}

// For one blade. Its own random numbers in 0..1 dither the edges of texels and of windows.
fn marks_at(place: vec2<f32>, dither: vec3<f32>) -> Marks {
    let level = clamp(i32(ceil(window_level(place) + dither.z * 0.3)), 0, COARSEST_LEVEL);
    return marks_of_texel(window_texel(place, level) + (dither.xy - 0.5) * 0.9, level);
}

// How black it is: it chars as it burns, and greens again as it regrows.
fn charring(marks: Marks) -> f32 {
    return smoothstep(0.35, 0.95, marks.burn) * fall(0.85, 1.0, marks.heat);
}

fn glowing(marks: Marks) -> f32 {
    return marks.heat * marks.heat * fall(0.92, 1.01, marks.heat);
}

// The colour of foliage after all that was done to it. `exposed` is how much snow can settle there.
fn marked_color(color: vec3<f32>, marks: Marks, exposed: f32) -> vec3<f32> {
    var result = color * (1.0 - marks.paint.a) + marks.paint.rgb * (0.45 + 0.55 * exposed);
    result *= mix(vec3(1.0), vec3(1.15, 1.0, 0.85), marks.trample) * mix(vec3(1.0), vec3(0.42, 0.52, 0.55), marks.wet);
    result = mix(result, vec3(0.014, 0.012, 0.011), charring(marks));
    return mix(result, vec3(0.78, 0.82, 0.88), saturate(marks.snow * (0.7 + 0.6 * exposed)));
}
