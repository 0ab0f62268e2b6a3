// With compute, a vertex reads the plant that the compute pass posed.

@group(PLANT_GROUP) @binding(POSED_BINDING) var posed_plants: texture_2d<u32>;
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<uniform> ranges: Ranges;

fn load_posed(slot: u32, texel: u32) -> vec4<u32> {
    return textureLoad(posed_plants, posed_texel(slot, texel), 0);
}

fn posed_in(slot: u32, is_there: bool) -> Posed {
    var stored = PackedPlant(load_posed(slot, 0u), load_posed(slot, 1u), load_posed(slot, 2u), vec4(0u));
    if MOTION {
        stored.fourth = load_posed(slot, 3u);
    }
    var posed = unpack_posed(stored, is_there);
    posed.root += layer.posed_origin;
    return posed;
}

// A plant's place among those of its bucket. The last instance may reach past their end.
fn place_in_bucket(instance: u32, index: u32) -> u32 {
    return instance * ranges.instance_plants[BUCKET] + index;
}

fn fetch_plant(instance: u32, index: u32) -> Posed {
    let place = place_in_bucket(instance, index);
    return posed_in(ranges.first[BUCKET] + min(place, ranges.count[BUCKET] - 1u), place < ranges.count[BUCKET]);
}
