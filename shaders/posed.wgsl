// A plant as it stands in this frame, and how that is kept between the compute pass and the draw.

struct Posed {
    root: vec3<f32>,
    // The middle and last points of a quadratic Bézier curve from the root, now and in the last frame.
    // For a head, `last_tip` is the way back to where all of it was.
    control: vec3<f32>,
    tip: vec3<f32>,
    last_control: vec3<f32>,
    last_tip: vec3<f32>,
    // From the centre line to an edge, at the widest.
    side: vec3<f32>,
    normal: vec3<f32>,
    base_color: vec3<f32>,
    tip_color: vec3<f32>,
    // From 0 to 1 as it nears the next detail level.
    morph: f32,
    // The share of the whole plant that a cut has left.
    kept: f32,
    opacity: f32,
    gust: f32,
    wet: f32,
    glow: f32,
    // How far it lies open to the light: pressed, cut or burnt.
    open: f32,
    // The atlas column in bits 0-1, the row in 2-3, and the flip in 4. For a head, its shape.
    picture: u32,
}

struct Packed {
    first: vec4<u32>,
    second: vec4<u32>,
    third: vec4<u32>,
    // Only kept when there are motion vectors.
    fourth: vec4<u32>,
}

// The slots of each bucket's posed plants.
struct Ranges {
    first: vec4<u32>,
    count: vec4<u32>,
}

fn posed_texel(slot: u32, word: u32) -> vec2<u32> {
    return vec2(slot % POSED_ROW * POSED_WORDS + word, slot / POSED_ROW);
}

fn pack_posed(posed: Posed) -> Packed {
    // The lengths share one scale, itself rounded up to 16 bits.
    let longest = max(max(length(posed.control), length(posed.tip)) * 2.0, max(length(posed.side), length(posed.last_tip)));
    let scale_bits = (bitcast<u32>(max(longest, 1e-6)) + 0x10000u) & 0xffff0000u;
    let per_scale = 1.0 / bitcast<f32>(scale_bits);
    let control = posed.control * per_scale;
    let tip = posed.tip * per_scale;
    let side = posed.side * per_scale;
    let last_control = posed.last_control * per_scale;
    let last_tip = posed.last_tip * per_scale;
    let shares = pack4x8unorm(vec4(posed.morph, posed.kept, posed.opacity, 0.0));
    return Packed(
        vec4(bitcast<vec3<u32>>(posed.root), shares | (posed.picture << 24u)),
        vec4(pack2x16snorm(control.xy), pack2x16snorm(vec2(control.z, tip.x)), pack2x16snorm(tip.yz), pack2x16snorm(side.xy)),
        vec4(
            pack2x16snorm(vec2(side.z, 0.0)) | scale_bits,
            pack4x8unorm(vec4(sqrt(posed.base_color), posed.gust)),
            pack4x8unorm(vec4(sqrt(posed.tip_color), posed.wet)),
            pack4x8snorm(vec4(posed.normal.xz, posed.glow, posed.open)),
        ),
        vec4(pack2x16snorm(last_control.xy), pack2x16snorm(vec2(last_control.z, last_tip.x)), pack2x16snorm(last_tip.yz), 0u),
    );
}

fn curve_of(words: vec3<u32>, scale: f32) -> mat2x3<f32> {
    let middle = unpack2x16snorm(words.y);
    return mat2x3(vec3(unpack2x16snorm(words.x), middle.x) * scale, vec3(middle.y, unpack2x16snorm(words.z)) * scale);
}

fn unpack_posed(stored: Packed) -> Posed {
    let scale = bitcast<f32>(stored.third.x & 0xffff0000u);
    let curve = curve_of(stored.second.xyz, scale);
    let last = curve_of(stored.fourth.xyz, scale);
    let side = vec3(unpack2x16snorm(stored.second.w), unpack2x16snorm(stored.third.x).x) * scale;
    let shares = unpack4x8unorm(stored.first.w);
    let base = unpack4x8unorm(stored.third.y);
    let tip = unpack4x8unorm(stored.third.z);
    let rest = unpack4x8snorm(stored.third.w);
    let normal = vec3(rest.x, sqrt(saturate(1.0 - dot(rest.xy, rest.xy))), rest.y);
    return Posed(
        bitcast<vec3<f32>>(stored.first.xyz), curve[0], curve[1], last[0], last[1], side, normal,
        base.rgb * base.rgb, tip.rgb * tip.rgb, shares.x, shares.y, shares.z, base.a, tip.a, rest.z, rest.w,
        stored.first.w >> 24u,
    );
}
