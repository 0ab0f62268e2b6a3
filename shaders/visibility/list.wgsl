// Culling's last step writes the survivors into their slots. A lane does one word of one group's marks.

// Each one's group, times PAGE_BLADES, plus its index there.
@group(PLANT_GROUP) @binding(SURVIVORS_BINDING) var<storage, read_write> survivors: array<u32>;

@compute @workgroup_size(PAGE_BLADES)
fn sward_list(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let group = (workgroup_index(id) * PAGE_BLADES + lane) / GROUP_WORDS;
    if group >= layer.group_count {
        return;
    }
    let bucket = lane / BUCKET_WORDS % BUCKETS;
    let word = lane % BUCKET_WORDS;
    let marked = tallies[group].marked[bucket];

    let words = vec4(0u, 1u, 2u, 3u);
    let earlier = select(vec4(0u), marked, words < vec4(word));
    var bits = sum_of(select(vec4(0u), marked, words == vec4(word)));
    var slot = tallies[group].first[bucket] + count_marks(earlier);
    while (bits != 0u) & (slot < layer.capacity) {
        survivors[slot] = group * PAGE_BLADES + word * WORD_BITS + firstTrailingBit(bits);
        // Clears the lowest bit.
        bits &= bits - 1u;
        slot++;
    }
}
