// With compute, a vertex reads the plant that the cull pass posed.

struct Ranges {
    first: vec4<u32>,
    count: vec4<u32>,
}

@group(1) @binding(7) var<storage, read> posed_blades: array<vec4<u32>>;
@group(1) @binding(8) var<uniform> ranges: Ranges;

// A plant that is not there has no size.
fn fetch_plant(instance: u32, lane: u32) -> Posed {
    let index = instance * PAGE_BLADES + lane;
    let at = (ranges.first[BUCKET] + min(index, ranges.count[BUCKET] - 1u)) * POSED_WORDS;
    var stored = Packed(posed_blades[at], posed_blades[at + 1u], posed_blades[at + 2u], vec4(0u));
    if MOTION {
        stored.fourth = posed_blades[at + 3u];
    }
    stored.third.x = select(0u, stored.third.x, index < ranges.count[BUCKET]);
    return unpack_posed(stored);
}
