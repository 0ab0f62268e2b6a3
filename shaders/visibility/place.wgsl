// Poses the plants that survived culling. They are listed densely, so that no lane idles in the costly part.

@group(PLANT_GROUP) @binding(SURVIVORS_BINDING) var<storage, read> survivors: array<u32>;
@group(PLANT_GROUP) @binding(POSED_BINDING) var posed_plants: texture_storage_2d<rgba32uint, write>;
// It is only read, as in `list.wgsl`.
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<storage, read_write> ranges: array<Ranges>;

// There may be a workgroup between two squeezed batches, whose slots hold what an earlier frame put there.
fn group_of(survivor: Survivor) -> Group {
    return group_at(min(survivor.group, totals.group_count - 1u));
}

@compute @workgroup_size(LANES)
fn sward_place(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    // All lanes have the batch of the first. A GPU that can see so holds its settings once for all of them.
    let first_slot = workgroup_index(id) * LANES;
    let batch = batch_of(group_of(unpack_survivor(survivors[first_slot])));
    let slot = first_slot + lane;
    if slot - ranges[batch].first[FINEST_BUCKET] >= sum_of(ranges[batch].count) {
        return;
    }
    let survivor = unpack_survivor(survivors[slot]);
    let group = group_of(survivor);
    enter_batch(batch);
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
