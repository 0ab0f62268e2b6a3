// Culling's first step marks the blades that survive. A lane fills one word of one group's marks, so that it fetches
// its batch's settings once for many blades, and shares nothing with other lanes.

// The buckets that a blade is drawn in.
fn surviving_buckets(group: Group, index: u32, cull_view: CullView) -> vec4<bool> {
    let plant = plant_of(group, index);
    let presence = presence_of(group, plant);
    let buckets = buckets_of(plant, presence);
    let survives = any(buckets) && presence.size > 0.0 && (!CULLS || plant_may_show(plant, presence, cull_view));
    return buckets & vec4(survives);
}

@compute @workgroup_size(LANES)
fn sward_mark(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = lane_index(id, lane) / BUCKET_WORDS;
    let word = lane % BUCKET_WORDS;
    if index >= totals.group_count {
        return;
    }
    let group = group_at(index);
    enter_batch(batch_of(group));
    let cull_view = cull_view_of(batch_of(group));

    var marks = vec4(0u);
    for (var blade = word; blade < count_of(group); blade += BUCKET_WORDS) {
        marks |= select(vec4(0u), vec4(1u << (blade / BUCKET_WORDS)), surviving_buckets(group, blade, cull_view));
    }
    tallies[index].marked[word] = marks;
}
