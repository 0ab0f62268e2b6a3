// Culling's first step marks the blades that survive. A workgroup does one group, and on a GPU a lane does one blade.
// All lanes have one batch, whose settings a GPU then holds once for all of them.

var<workgroup> marks: array<atomic<u32>, BUCKETS * BUCKET_WORDS>;

// The buckets that a blade is drawn in.
fn surviving_buckets(group: Group, index: u32, cull_view: CullView) -> vec4<bool> {
    let plant = plant_of(group, index);
    let presence = presence_of(group, plant);
    let buckets = buckets_of(plant, presence);
    let survives = any(buckets) && presence.size > 0.0 && (!CULLS || plant_may_show(plant, presence, cull_view));
    return buckets & vec4(survives);
}

fn mark_blade(group: Group, index: u32, cull_view: CullView) {
    let buckets = surviving_buckets(group, index, cull_view);
    let word = index / WORD_BITS;
    let bit = 1u << (index % WORD_BITS);
    if buckets[0] { atomicOr(&marks[word], bit); }
    if buckets[1] { atomicOr(&marks[BUCKET_WORDS + word], bit); }
    if buckets[2] { atomicOr(&marks[2u * BUCKET_WORDS + word], bit); }
    if buckets[3] { atomicOr(&marks[3u * BUCKET_WORDS + word], bit); }
}

// Stores a bucket's marks, and adds them to the sums of the group's batch and of its run.
fn store_marks(group_index: u32, batch: u32, bucket: u32) {
    let first = bucket * BUCKET_WORDS;
    let marked = vec4(
        atomicLoad(&marks[first]),
        atomicLoad(&marks[first + 1u]),
        atomicLoad(&marks[first + 2u]),
        atomicLoad(&marks[first + 3u]),
    );
    tallies[group_index].marked[bucket] = marked;
    let count = count_marks(marked);
    if count > 0u {
        atomicAdd(&counts[batch].survivors[bucket], count);
        atomicAdd(&counts[counts_of_run(group_index / LANES)].survivors[bucket], count);
    }
}

@compute @workgroup_size(MARKING_LANES)
fn sward_mark(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = workgroup_index(id);
    if index >= totals.group_count {
        return;
    }
    let group = group_at(index);
    if lane < BUCKETS * BUCKET_WORDS {
        atomicStore(&marks[lane], 0u);
    }
    workgroupBarrier();
    enter_batch(batch_of(group));
    let cull_view = cull_view_of(batch_of(group));
    for (var turn = 0u; turn < PAGE_BLADES / MARKING_LANES; turn++) {
        let blade = turn * MARKING_LANES + lane;
        if blade >= count_of(group) {
            break;
        }
        mark_blade(group, blade, cull_view);
    }
    workgroupBarrier();
    if lane < BUCKETS {
        store_marks(index, batch_of(group), lane);
    }
}
