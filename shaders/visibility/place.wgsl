// Poses the plants that survived culling. They are listed densely, so that no lane idles in the costly part.

@group(PLANT_GROUP) @binding(SURVIVORS_BINDING) var<storage, read> survivors: array<u32>;
@group(PLANT_GROUP) @binding(POSED_BINDING) var posed_plants: texture_storage_2d<rgba32uint, write>;
// Of all batches together.
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<uniform> ranges: Ranges;

@compute @workgroup_size(LANES)
fn sward_place(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let slot = lane_index(id, lane);
    if slot >= ranges.count.x {
        return;
    }
    let survivor = unpack_survivor(survivors[slot]);
    // Rounding may leave a slot between two squeezed batches, which holds what an earlier frame put there.
    let group = group_at(min(survivor.group, totals.group_count - 1u));
    enter_batch(batch_of(group));
    // Only its own species is fetched, in place of the first. A mesh's is there already.
    if !IS_MESH {
        layer.species[0] = batches[batch_of(group)].layer.species[stored_species(blade_of(group, survivor.index))];
    }
    let plant = plant_of(group, survivor.index);
    // The bucket is never worked out again, which could round another way.
    let stored = pack_posed(pose_in_bucket(group, plant, presence_of(group, plant), survivor.bucket));
    textureStore(posed_plants, posed_texel(slot, 0u), stored.first);
    textureStore(posed_plants, posed_texel(slot, 1u), stored.second);
    textureStore(posed_plants, posed_texel(slot, 2u), stored.third);
    if MOTION {
        textureStore(posed_plants, posed_texel(slot, 3u), stored.fourth);
    }
}
