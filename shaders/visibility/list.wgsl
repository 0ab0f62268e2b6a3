// Culling's last step writes the survivors into their slots. A lane does one word of one bucket's marks.

@group(PLANT_GROUP) @binding(SURVIVORS_BINDING) var<storage, read_write> survivors: array<u32>;
// It is only read. But wgpu's GL backend would then leave out the barrier before its next use, as a uniform.
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<storage, read_write> ranges: array<Ranges>;

@compute @workgroup_size(LANES)
fn sward_list(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let group = (workgroup_index(id) * LANES + lane) / (BUCKETS * BUCKET_WORDS);
    let bucket = lane / BUCKET_WORDS % BUCKETS;
    let word = lane % BUCKET_WORDS;
    if group >= totals.group_count {
        return;
    }
    var bits = tallies[group].marked[bucket][word];
    if bits == 0u {
        return;
    }
    let batch = batch_of(group_at(group));
    let first = ranges[batch].first[bucket];
    let end = first + ranges[batch].count[bucket];
    let in_earlier_groups = tallies[group].before[bucket] - ranges[batch].before[bucket];
    let earlier_words = select(vec4(0u), tallies[group].marked[bucket], vec4(0u, 1u, 2u, 3u) < vec4(word));

    for (var slot = first + in_earlier_groups + count_marks(earlier_words); (bits != 0u) & (slot < end); slot++) {
        survivors[slot] = pack_survivor(Survivor(group, word * WORD_BITS + firstTrailingBit(bits), bucket));
        // Clears the lowest bit.
        bits &= bits - 1u;
    }
}
