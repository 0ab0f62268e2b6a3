// Culling's second step gives the survivors their slots, by two prefix sums. Each run of groups has a workgroup, and one
// more does the batches. None reads from storage what this step writes there, which not every GPU would show it.
//
// Each `vec4<u32>` here has a number for each bucket.

// What the work list says of one batch.
struct Listing {
    // The most plants that it may draw.
    most_plants: u32,
    is_mesh: u32,
    // The most plants in an instance of a draw, and the indices of each plant.
    instance_plants: vec4<u32>,
    plant_indices: vec4<u32>,
}

// An indexed, indirect draw.
struct DrawArguments {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: i32,
    first_instance: u32,
}

@group(PLANT_GROUP) @binding(RANGES_BINDING) var<storage, read_write> ranges: array<Ranges>;
// It begins with the size of the dispatch that poses.
@group(PLANT_GROUP) @binding(ARGUMENTS_BINDING) var<storage, read_write> arguments: array<DrawArguments>;

fn survivors_of_group(group: u32) -> vec4<u32> {
    let marked = tallies[group].marked;
    return vec4(count_marks(marked[0]), count_marks(marked[1]), count_marks(marked[2]), count_marks(marked[3]));
}

fn add_up_groups(run: u32, lane: u32) {
    var of_earlier_runs = vec4(0u);
    for (var earlier = lane; earlier < run; earlier += LANES) {
        of_earlier_runs += survivors_in(counts_of_run(earlier));
    }
    let before_run = prefix_of(lane, of_earlier_runs).total;

    // The lanes past the last group come after all that matter.
    let group = run * LANES + lane;
    let in_run = prefix_of(lane, survivors_of_group(min(group, totals.group_count - 1u))).before;
    if group < totals.group_count {
        tallies[group].before = before_run + in_run;
    }
}

fn listing_of(batch: u32) -> Listing {
    let texel = totals.first_listing + batch * LISTING_TEXELS;
    let first = work_texel(texel);
    return Listing(first.x, first.y, work_texel(texel + 1u), work_texel(texel + 2u));
}

fn wanted_slots(batch: u32) -> u32 {
    return min(sum_of(survivors_in(batch)), listing_of(batch).most_plants);
}

// Each batch is posed by whole workgroups of its own.
fn wanted_workgroups(batch: u32) -> u32 {
    return divide_up(wanted_slots(batch), LANES);
}

// Where a batch begins, after so many workgroups of the `wanted` that all batches want. Where there is too little room
// for those, each batch gets one workgroup, and all give up the same share of the rest.
fn start_slot(batch: u32, workgroups_before: u32, wanted: u32) -> u32 {
    let room = totals.capacity / LANES;
    let shared_room = room - min(totals.batch_count, room);
    let scaled = u32(f32(workgroups_before) * (f32(shared_room) / f32(max(wanted, 1u))));
    return select(min(scaled + batch, room), workgroups_before, wanted <= room) * LANES;
}

// Heads come before the coarsest blades, so that an overflow takes the furthest grass first.
fn first_slots(survivors: vec4<u32>, is_mesh: bool) -> vec4<u32> {
    var first = vec4(0u);
    first[MIDDLE_BUCKET] = survivors[FINEST_BUCKET];
    first[HEADS_BUCKET] = first[MIDDLE_BUCKET] + survivors[MIDDLE_BUCKET];
    first[COARSEST_BUCKET] = first[HEADS_BUCKET] + survivors[HEADS_BUCKET];

    // A mesh's buckets are in order of distance.
    var of_meshes = first;
    of_meshes[COARSEST_BUCKET] = first[HEADS_BUCKET];
    of_meshes[HEADS_BUCKET] = of_meshes[COARSEST_BUCKET] + survivors[COARSEST_BUCKET];
    return select(first, of_meshes, is_mesh);
}

// Tells the later stages, and the CPU, what a batch has in the slots from `start` up to `end`.
// `before` is the survivors of the batches before it.
fn publish(batch: u32, start: u32, end: u32, before: vec4<u32>) {
    let listing = listing_of(batch);
    let survivors = survivors_in(batch);
    let first = start + first_slots(survivors, listing.is_mesh != 0u);
    let count = min(first + survivors, vec4(end)) - min(first, vec4(end));

    // The plants are spread evenly over the instances, so that the last one is not mostly empty.
    let instances = (count + listing.instance_plants - 1u) / listing.instance_plants;
    let instance_plants = (count + max(instances, vec4(1u)) - 1u) / max(instances, vec4(1u));
    // Variables, since Godot's optimiser complains of a value that is indexed at run time.
    var indices = instance_plants * listing.plant_indices;
    var drawn = instances;
    for (var bucket = 0u; bucket < BUCKETS; bucket++) {
        arguments[batch * BUCKETS + bucket + 1u] = DrawArguments(indices[bucket], drawn[bucket], 0u, 0, 0u);
    }
    ranges[batch].first = first;
    ranges[batch].count = count;
    ranges[batch].instance_plants = instance_plants;
    ranges[batch].before = before;
    counts[batch].plants = count;
    counts[batch].overflow = sum_of(survivors - count);
}

fn add_up_batches(lane: u32) {
    // Each lane takes some batches in a row.
    let own = min(vec2(lane, lane + 1u) * divide_up(totals.batch_count, LANES), vec2(totals.batch_count));
    var survivors = vec4(0u);
    var workgroups = 0u;
    for (var batch = own.x; batch < own.y; batch++) {
        survivors += survivors_in(batch);
        workgroups += wanted_workgroups(batch);
    }
    var before = prefix_of(lane, survivors).before;
    let prefix = prefix_of(lane, vec4(workgroups));
    let wanted = prefix.total.x;

    var workgroup = prefix.before.x;
    for (var batch = own.x; batch < own.y; batch++) {
        let start = start_slot(batch, workgroup, wanted);
        workgroup += wanted_workgroups(batch);
        let end = min(start + wanted_slots(batch), start_slot(batch + 1u, workgroup, wanted));
        publish(batch, start, end, before);
        before += survivors_in(batch);
    }
    if lane == 0u {
        let size = dispatch_size(start_slot(totals.batch_count, wanted, wanted) / LANES);
        arguments[0] = DrawArguments(size.x, size.y, size.z, 0, 0u);
    }
}

@compute @workgroup_size(LANES)
fn sward_add_up(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = workgroup_index(id);
    if index == 0u {
        add_up_batches(lane);
    } else if index <= divide_up(totals.group_count, LANES) {
        add_up_groups(index - 1u, lane);
    }
}
