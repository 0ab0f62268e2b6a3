// Culling's first step marks the blades that survive. A workgroup does one group, and a lane one blade.

var<workgroup> ballots: array<atomic<u32>, GROUP_WORDS>;

fn vote(bucket: u32, lane: u32, survives: bool) {
    atomicOr(&ballots[bucket * BUCKET_WORDS + lane / WORD_BITS], u32(survives) << (lane % WORD_BITS));
}

fn votes_in(bucket: u32) -> vec4<u32> {
    let first = bucket * BUCKET_WORDS;
    return vec4(
        atomicLoad(&ballots[first]),
        atomicLoad(&ballots[first + 1u]),
        atomicLoad(&ballots[first + 2u]),
        atomicLoad(&ballots[first + 3u]),
    );
}

@compute @workgroup_size(PAGE_BLADES)
fn sward_mark(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = workgroup_index(id);
    if index >= layer.group_count {
        return;
    }
    if lane < GROUP_WORDS {
        atomicStore(&ballots[lane], 0u);
    }
    workgroupBarrier();

    let group = group_at(index);
    if lane < group.count {
        let plant = plant_of(group, lane);
        let presence = presence_of(group, plant);
        let buckets = buckets_of(plant, presence);
        if any(buckets) && presence.size > 0.0 && (!CULLS || plant_may_show(plant, presence)) {
            // Each vote is costly, and a strip is at one level only.
            if IS_MESH {
                vote(FINEST_BUCKET, lane, buckets[FINEST_BUCKET]);
                vote(MIDDLE_BUCKET, lane, buckets[MIDDLE_BUCKET]);
                vote(COARSEST_BUCKET, lane, buckets[COARSEST_BUCKET]);
            } else {
                vote(presence.detail, lane, true);
            }
            if IS_MESH || ANY_HEADS {
                vote(HEADS_BUCKET, lane, buckets[HEADS_BUCKET]);
            }
        }
    }
    workgroupBarrier();

    if lane < BUCKETS {
        tallies[index].marked[lane] = votes_in(lane);
    }
}
