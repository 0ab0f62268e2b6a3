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
    var presence = presence_of(group, plant);
    // From the slot, never from working it out again, which could round another way.
    presence.detail = select(FINEST_BUCKET, MIDDLE_BUCKET, in_bucket[MIDDLE_BUCKET]);
    presence.detail = select(presence.detail, COARSEST_BUCKET, in_bucket[COARSEST_BUCKET]);

    let stem = pose_plant(group, plant, presence);
    var posed = stem.posed;
    if ANY_HEADS && in_bucket[HEADS_BUCKET] {
        posed = pose_head(plant, presence, stem);
    }

    let stored = pack_posed(posed);
    textureStore(posed_plants, posed_texel(slot, 0u), stored.first);
    textureStore(posed_plants, posed_texel(slot, 1u), stored.second);
    textureStore(posed_plants, posed_texel(slot, 2u), stored.third);
    if MOTION {
        textureStore(posed_plants, posed_texel(slot, 3u), stored.fourth);
    }
}
