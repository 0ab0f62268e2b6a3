// With compute, a vertex reads the plant that the cull pass posed.

@group(1) @binding(7) var posed_blades: texture_2d<u32>;
@group(1) @binding(8) var<uniform> ranges: Ranges;

fn posed_word(slot: u32, word: u32) -> vec4<u32> {
    return textureLoad(posed_blades, posed_texel(slot, word), 0);
}

// A plant that is not there has no size.
fn fetch_plant(instance: u32, lane: u32) -> Posed {
    let index = instance * PAGE_BLADES + lane;
    let slot = ranges.first[BUCKET] + min(index, ranges.count[BUCKET] - 1u);
    var stored = Packed(posed_word(slot, 0u), posed_word(slot, 1u), posed_word(slot, 2u), vec4(0u));
    if MOTION {
        stored.fourth = posed_word(slot, 3u);
    }
    stored.third.x = select(0u, stored.third.x, index < ranges.count[BUCKET]);
    return unpack_posed(stored);
}
