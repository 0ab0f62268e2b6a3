// Poses the plants that survived culling. They are listed densely, so that no lane idles in the costly part.

@group(PLANT_GROUP) @binding(SURVIVORS_BINDING) var<storage, read> survivors: array<u32>;
@group(PLANT_GROUP) @binding(POSED_BINDING) var posed_plants: texture_storage_2d<rgba32uint, write>;
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<uniform> ranges: Ranges;

@compute @workgroup_size(PAGE_BLADES)
fn sward_place(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let slot = workgroup_index(id) * PAGE_BLADES + lane;
    // Below a bucket's first slot the difference wraps round.
    let in_bucket = vec4(slot) - ranges.first < ranges.count;
    if !any(in_bucket) {
        return;
    }
    let survivor = survivors[slot];
    let group = group_at(survivor / PAGE_BLADES);
    let plant = plant_of(group, survivor % PAGE_BLADES);
    // From the slot, never from working it out again, which could round another way.
    let bucket = dot(vec4<u32>(in_bucket), vec4(FINEST_BUCKET, MIDDLE_BUCKET, COARSEST_BUCKET, HEADS_BUCKET));
    let stored = pack_posed(pose_in_bucket(group, plant, presence_of(group, plant), bucket));
    textureStore(posed_plants, posed_texel(slot, 0u), stored.first);
    textureStore(posed_plants, posed_texel(slot, 1u), stored.second);
    textureStore(posed_plants, posed_texel(slot, 2u), stored.third);
    if MOTION {
        textureStore(posed_plants, posed_texel(slot, 3u), stored.fourth);
    }
}
