// With compute, a vertex reads the plant that the compute pass posed.

@group(PLANT_GROUP) @binding(POSED_BINDING) var posed_plants: texture_2d<u32>;
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<uniform> ranges: Ranges;

fn load_posed(slot: u32, texel: u32) -> vec4<u32> {
    return textureLoad(posed_plants, posed_texel(slot, texel), 0);
}

fn fetch_plant(instance: u32, index: u32) -> Posed {
    let in_bucket = instance * ranges.instance_plants[BUCKET] + index;
    let slot = ranges.first[BUCKET] + min(in_bucket, ranges.count[BUCKET] - 1u);
    var stored = PackedPlant(load_posed(slot, 0u), load_posed(slot, 1u), load_posed(slot, 2u), vec4(0u));
    if MOTION {
        stored.fourth = load_posed(slot, 3u);
    }
    var posed = unpack_posed(stored, in_bucket < ranges.count[BUCKET]);
    posed.root += layer.posed_origin;
    return posed;
}
