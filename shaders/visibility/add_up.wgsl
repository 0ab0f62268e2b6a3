// Culling's second step gives each batch's survivors their slots, by two prefix sums: over the groups, and then over
// the batches. One workgroup does it all, and in each sum a lane takes a run of them.
//
// Each `vec4<u32>` here has a number for each bucket.

// What the work list says of one batch.
struct Listing {
    first_group: u32,
    end_group: u32,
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

// What the CPU reads back of one batch.
struct Counts {
    plants: vec4<u32>,
    // The survivors that there was no room for.
    overflow: u32,
}

// These two begin with an entry for posing: the slots of all batches, and the size of its dispatch.
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<storage, read_write> ranges: array<Ranges>;
@group(PLANT_GROUP) @binding(ARGUMENTS_BINDING) var<storage, read_write> arguments: array<DrawArguments>;
@group(PLANT_GROUP) @binding(COUNTS_BINDING) var<storage, read_write> counts: array<Counts>;

var<workgroup> subtotals: array<vec4<u32>, LANES>;

struct Prefix {
    before: vec4<u32>,
    total: vec4<u32>,
}

// The sum of the earlier lanes' subtotals, and of all. Every lane has to call it.
fn prefix_of(lane: u32, subtotal: vec4<u32>) -> Prefix {
    subtotals[lane] = subtotal;
    workgroupBarrier();
    var prefix: Prefix;
    for (var other = 0u; other < LANES; other++) {
        prefix.before += select(vec4(0u), subtotals[other], other < lane);
        prefix.total += subtotals[other];
    }
    workgroupBarrier();
    return prefix;
}

// The start and the end of a lane's part of so many things.
fn run_of(lane: u32, count: u32) -> vec2<u32> {
    return min(vec2(lane, lane + 1u) * divide_up(count, LANES), vec2(count));
}

fn add_up_groups(lane: u32) {
    let run = run_of(lane, totals.group_count);
    var subtotal = vec4(0u);
    for (var group = run.x; group < run.y; group++) {
        subtotal += count_marks(group, BUCKET_WORDS);
    }
    let prefix = prefix_of(lane, subtotal);
    var before = prefix.before;
    for (var group = run.x; group < run.y; group++) {
        tallies[group].before = before;
        before += count_marks(group, BUCKET_WORDS);
    }
    if lane == 0u {
        tallies[totals.group_count].before = prefix.total;
    }
}

fn listing_of(batch: u32) -> Listing {
    let texel = totals.first_listing + batch * LISTING_TEXELS;
    let first = work_texel(texel);
    return Listing(first.x, first.y, first.z, first.w, work_texel(texel + 1u), work_texel(texel + 2u));
}

fn survivors_of(listing: Listing) -> vec4<u32> {
    return tallies[listing.end_group].before - tallies[listing.first_group].before;
}

fn wanted_slots(listing: Listing) -> u32 {
    return min(sum_of(survivors_of(listing)), listing.most_plants);
}

// Where there is too little room for all, every batch gives up the same share. `wanted` is the slots that all want.
fn squeezed(slot: u32, wanted: u32) -> u32 {
    let scaled = u32(f32(slot) * (f32(totals.capacity) / f32(max(wanted, 1u))));
    return select(min(scaled, totals.capacity), slot, wanted <= totals.capacity);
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
fn publish(batch: u32, listing: Listing, start: u32, end: u32) {
    let survivors = survivors_of(listing);
    let first = start + first_slots(survivors, listing.is_mesh != 0u);
    let count = min(first + survivors, vec4(end)) - min(first, vec4(end));

    // The plants are spread evenly over the instances, so that the last one is not mostly empty.
    let instances = (count + listing.instance_plants - 1u) / listing.instance_plants;
    let instance_plants = (count + max(instances, vec4(1u)) - 1u) / max(instances, vec4(1u));
    let indices = instance_plants * listing.plant_indices;
    for (var bucket = 0u; bucket < BUCKETS; bucket++) {
        arguments[batch * BUCKETS + bucket + 1u] = DrawArguments(indices[bucket], instances[bucket], 0u, 0, 0u);
    }
    ranges[batch + 1u].first = first;
    ranges[batch + 1u].count = count;
    ranges[batch + 1u].instance_plants = instance_plants;
    ranges[batch + 1u].before = tallies[listing.first_group].before;
    counts[batch] = Counts(count, sum_of(survivors - count));
}

fn add_up_batches(lane: u32) {
    let run = run_of(lane, totals.batch_count);
    var subtotal = 0u;
    for (var batch = run.x; batch < run.y; batch++) {
        subtotal += wanted_slots(listing_of(batch));
    }
    let prefix = prefix_of(lane, vec4(subtotal));
    let wanted = prefix.total.x;
    var start = prefix.before.x;
    for (var batch = run.x; batch < run.y; batch++) {
        let listing = listing_of(batch);
        let end = start + wanted_slots(listing);
        publish(batch, listing, squeezed(start, wanted), squeezed(end, wanted));
        start = end;
    }
    if lane == 0u {
        let slots = squeezed(wanted, wanted);
        let size = dispatch_size(divide_up(slots, LANES));
        ranges[0].count = vec4(slots);
        arguments[0] = DrawArguments(size.x, size.y, size.z, 0, 0u);
    }
}

@compute @workgroup_size(LANES)
fn sward_add_up(@builtin(local_invocation_index) lane: u32) {
    add_up_groups(lane);
    storageBarrier();
    add_up_batches(lane);
}
