// Culling's last step writes the survivors into their slots. A lane does one word of one group's marks.

@group(PLANT_GROUP) @binding(SURVIVORS_BINDING) var<storage, read_write> survivors: array<u32>;
// It is only read. But wgpu's GL backend would then leave out the barrier before its next use, as a uniform.
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<storage, read_write> ranges: array<Ranges>;

fn list_bucket(group: u32, word: u32, bucket: u32, marks: u32, first_slot: u32, end_slot: u32) {
    var bits = marks;
    for (var slot = first_slot; (bits != 0u) & (slot < end_slot); slot++) {
        survivors[slot] = pack_survivor(Survivor(group, firstTrailingBit(bits) * BUCKET_WORDS + word, bucket));
        // Clears the lowest bit.
        bits &= bits - 1u;
    }
}

@compute @workgroup_size(LANES)
fn sward_list(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let group = lane_index(id, lane) / BUCKET_WORDS;
    let word = lane % BUCKET_WORDS;
    if group >= totals.group_count {
        return;
    }
    let own = ranges[batch_of(group_at(group)) + 1u];
    let first = own.first + (tallies[group].before - own.before) + count_marks(group, word);
    let end = own.first + own.count;
    let marks = tallies[group].marked[word];
    list_bucket(group, word, 0u, marks[0], first[0], end[0]);
    list_bucket(group, word, 1u, marks[1], first[1], end[1]);
    list_bucket(group, word, 2u, marks[2], first[2], end[2]);
    list_bucket(group, word, 3u, marks[3], first[3], end[3]);
}
