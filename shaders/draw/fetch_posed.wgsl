// With compute, a vertex reads the plant that the compute pass posed.

@group(PLANT_GROUP) @binding(POSED_BINDING) var posed_plants: texture_2d<u32>;

fn load_posed(slot: u32, texel: u32) -> vec4<u32> {
    return textureLoad(posed_plants, posed_texel(slot, texel), 0);
}

//if AS_FUNCTIONS
// As `visibility/publish.wgsl` left them.
fn first_slot() -> u32 { return load_posed(layer.ranges_slot, 0u)[BUCKET]; }
fn slot_count() -> u32 { return load_posed(layer.ranges_slot, 1u)[BUCKET]; }
fn plants_in_instance() -> u32 { return load_posed(layer.ranges_slot, 2u)[BUCKET]; }
//else
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<uniform> ranges: Ranges;

fn first_slot() -> u32 { return ranges.first[BUCKET]; }
fn slot_count() -> u32 { return ranges.count[BUCKET]; }
fn plants_in_instance() -> u32 { return ranges.instance_plants[BUCKET]; }
//end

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
    return instance * plants_in_instance() + index;
}

fn fetch_plant(instance: u32, index: u32) -> Posed {
    let place = place_in_bucket(instance, index);
    return posed_in(first_slot() + min(place, slot_count() - 1u), place < slot_count());
}
