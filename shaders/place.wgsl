// Poses the plants that survived culling. They are listed densely, so that no lane idles in the costly part.

@group(1) @binding(5) var<storage, read> survivors: array<u32>;
@group(1) @binding(7) var posed_blades: texture_storage_2d<rgba32uint, write>;
@group(1) @binding(8) var<uniform> ranges: Ranges;

@compute @workgroup_size(PAGE_BLADES)
fn sward_place(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let slot = group_index(id) * PAGE_BLADES + lane;
    // Below a bucket's first slot the difference wraps round.
    let in_bucket = vec4(slot) - ranges.first < ranges.count;
    if !any(in_bucket) {
        return;
    }
    let survivor = survivors[slot];
    let group = group_at(survivor / PAGE_BLADES);
    let plant = plant_at(group, survivor % PAGE_BLADES);
    var presence = presence_of(group, plant);
    // From the slot, never from working it out again, which could round another way.
    presence.detail = select(u32(in_bucket.y), 2u, in_bucket.z);
    let stance = pose_plant(group, plant, presence);
    var posed = stance.posed;
    if ANY_HEADS && in_bucket.w {
        posed = pose_head(plant, presence, stance);
    }
    let stored = pack_posed(posed);
    textureStore(posed_blades, posed_texel(slot, 0u), stored.first);
    textureStore(posed_blades, posed_texel(slot, 1u), stored.second);
    textureStore(posed_blades, posed_texel(slot, 2u), stored.third);
    if MOTION {
        textureStore(posed_blades, posed_texel(slot, 3u), stored.fourth);
    }
}
