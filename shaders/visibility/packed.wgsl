// How a posed plant is kept between the compute pass and the draw: in three texels, or four with motion vectors.
//
// | Texel  | x             | y                      | z                    | w                             |
// | first  | root          | root                   | root                 | morph, kept, opacity, picture |
// | second | control       | control, tip           | tip                  | side                          |
// | third  | side, scale   | base colour, gust      | tip colour, coat     | normal, glow, open            |
// | fourth | last control  | last control, last tip | last tip             |                               |
//
// Vectors are shares of the one scale. Colours are stored as their square roots, to keep dark shades apart.
// The coat is four bits of water and four of snow.

struct PackedPlant {
    first: vec4<u32>,
    second: vec4<u32>,
    third: vec4<u32>,
    fourth: vec4<u32>,
}

// The scale is the upper half of a float.
const SCALE_MASK = 0xffff0000u;
const SCALE_STEP = 0x10000u;
const PICTURE_SHIFT = 24u;
const WET_SHIFT = 24u;
const SNOW_SHIFT = 28u;
const FULL_COAT = 15u;

fn posed_texel(slot: u32, texel: u32) -> vec2<u32> {
    let column = slot & ((1u << layer.column_bits) - 1u);
    return vec2(column * POSED_TEXELS + texel, slot >> layer.column_bits);
}

struct CurvePoints {
    control: vec3<f32>,
    tip: vec3<f32>,
}

fn pack_curve(control: vec3<f32>, tip: vec3<f32>) -> vec3<u32> {
    return vec3(pack2x16snorm(control.xy), pack2x16snorm(vec2(control.z, tip.x)), pack2x16snorm(tip.yz));
}

fn unpack_curve(words: vec3<u32>, scale: f32) -> CurvePoints {
    let middle = unpack2x16snorm(words.y);
    let control = vec3(unpack2x16snorm(words.x), middle.x);
    let tip = vec3(middle.y, unpack2x16snorm(words.z));
    return CurvePoints(control * scale, tip * scale);
}

fn pack_posed(posed: Posed) -> PackedPlant {
    // Twice the curve's size leaves room for the last frame's. The scale is rounded up.
    let curve_size = max(length(posed.control), length(posed.tip));
    let longest = max(curve_size * 2.0, max(length(posed.side), length(posed.last_tip)));
    let scale_bits = (bitcast<u32>(max(longest, 1e-6)) + SCALE_STEP) & SCALE_MASK;
    let per_scale = 1.0 / bitcast<f32>(scale_bits);
    let side = posed.side * per_scale;
    let shares = pack4x8unorm(vec4(posed.morph, posed.kept, posed.opacity, 0.0));
    let coat = vec2<u32>(round(vec2(posed.wet, posed.snow) * f32(FULL_COAT)));

    var stored: PackedPlant;
    stored.first = vec4(bitcast<vec3<u32>>(posed.root), shares | (posed.picture << PICTURE_SHIFT));
    stored.second = vec4(pack_curve(posed.control * per_scale, posed.tip * per_scale), pack2x16snorm(side.xy));
    stored.third = vec4(
        pack2x16snorm(vec2(side.z, 0.0)) | scale_bits,
        pack4x8unorm(vec4(sqrt(posed.base_color / COLOR_RANGE), posed.gust)),
        pack4x8unorm(vec4(sqrt(posed.tip_color / COLOR_RANGE), 0.0)) | (coat.x << WET_SHIFT) | (coat.y << SNOW_SHIFT),
        pack4x8snorm(vec4(posed.normal.xz, posed.glow, posed.open)),
    );
    stored.fourth = vec4(pack_curve(posed.last_control * per_scale, posed.last_tip * per_scale), 0u);
    return stored;
}

// A plant that is not there has no size.
fn unpack_posed(stored: PackedPlant, is_there: bool) -> Posed {
    let side_and_scale = select(0u, stored.third.x, is_there);
    let scale = bitcast<f32>(side_and_scale & SCALE_MASK);
    let curve = unpack_curve(stored.second.xyz, scale);
    let last_curve = unpack_curve(stored.fourth.xyz, scale);
    let shares = unpack4x8unorm(stored.first.w);
    let base = unpack4x8unorm(stored.third.y);
    let tip = unpack4x8unorm(stored.third.z);
    let rest = unpack4x8snorm(stored.third.w);

    var posed: Posed;
    posed.root = bitcast<vec3<f32>>(stored.first.xyz);
    posed.control = curve.control;
    posed.tip = curve.tip;
    posed.last_control = last_curve.control;
    posed.last_tip = last_curve.tip;
    posed.side = vec3(unpack2x16snorm(stored.second.w), unpack2x16snorm(side_and_scale).x) * scale;
    posed.normal = vec3(rest.x, sqrt(saturate(1.0 - dot(rest.xy, rest.xy))), rest.y);
    posed.base_color = base.rgb * base.rgb * COLOR_RANGE;
    posed.tip_color = tip.rgb * tip.rgb * COLOR_RANGE;
    posed.morph = shares.x;
    posed.kept = shares.y;
    posed.opacity = shares.z;
    posed.gust = base.a;
    posed.wet = f32(i32((stored.third.z >> WET_SHIFT) & FULL_COAT)) / f32(FULL_COAT);
    posed.snow = f32(i32(stored.third.z >> SNOW_SHIFT)) / f32(FULL_COAT);
    posed.glow = rest.z;
    posed.open = rest.w;
    posed.picture = stored.first.w >> PICTURE_SHIFT;
    return posed;
}
