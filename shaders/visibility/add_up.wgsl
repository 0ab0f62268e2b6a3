// Culling's second step is a prefix sum, which gives each group's survivors their slots. One workgroup does it all.
//
// Each `vec4<u32>` here has a number for each bucket.

// An indexed, indirect draw.
struct DrawArguments {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: i32,
    first_instance: u32,
}

struct IndirectArguments {
    draws: array<DrawArguments, BUCKETS>,
    // For posing.
    dispatch: vec3<u32>,
}

// What the CPU reads back.
struct Counts {
    plants: vec4<u32>,
    // The survivors that there was no room for.
    overflow: u32,
}

@group(PLANT_GROUP) @binding(RANGES_BINDING) var<storage, read_write> ranges: Ranges;
@group(PLANT_GROUP) @binding(ARGUMENTS_BINDING) var<storage, read_write> arguments: IndirectArguments;
@group(PLANT_GROUP) @binding(COUNTS_BINDING) var<storage, read_write> counts: Counts;

const ADDERS = 64u;
var<workgroup> subtotals: array<vec4<u32>, ADDERS>;

fn survivors_of(group: u32) -> vec4<u32> {
    let marked = tallies[group].marked;
    return vec4(count_marks(marked[0]), count_marks(marked[1]), count_marks(marked[2]), count_marks(marked[3]));
}

// Heads come before the coarsest blades, so that an overflow takes the furthest grass first.
fn first_slots(total: vec4<u32>) -> vec4<u32> {
    var first = vec4(0u);
    first[MIDDLE_BUCKET] = total[FINEST_BUCKET];
    first[HEADS_BUCKET] = first[MIDDLE_BUCKET] + total[MIDDLE_BUCKET];
    first[COARSEST_BUCKET] = first[HEADS_BUCKET] + total[HEADS_BUCKET];

    // A mesh's buckets are in order of distance.
    var of_meshes = first;
    of_meshes[COARSEST_BUCKET] = first[HEADS_BUCKET];
    of_meshes[HEADS_BUCKET] = of_meshes[COARSEST_BUCKET] + total[COARSEST_BUCKET];
    return select(first, of_meshes, layer.shape == SHAPE_MESH);
}

// Tells the later stages, and the CPU, how many there are.
fn publish(first: vec4<u32>, total: vec4<u32>) {
    let capacity = vec4(layer.capacity);
    let count = min(first + total, capacity) - min(first, capacity);
    ranges = Ranges(first, count);
    counts = Counts(count, sum_of(total - count));
    arguments.dispatch = dispatch_size(divide_up(sum_of(count), PAGE_BLADES));
    for (var bucket = 0u; bucket < BUCKETS; bucket++) {
        arguments.draws[bucket].instance_count = divide_up(count[bucket], layer.instance_plants[bucket]);
    }
}

@compute @workgroup_size(ADDERS)
fn sward_add_up(@builtin(local_invocation_index) lane: u32) {
    // Each lane adds up a run of groups.
    let run = divide_up(layer.group_count, ADDERS);
    let start = lane * run;
    let end = min(start + run, layer.group_count);
    var subtotal = vec4(0u);
    for (var group = start; group < end; group++) {
        subtotal += survivors_of(group);
    }
    subtotals[lane] = subtotal;
    workgroupBarrier();

    // Then it finds how many come before its run, and hands out the slots from there.
    var before = vec4(0u);
    var total = vec4(0u);
    for (var other = 0u; other < ADDERS; other++) {
        before += select(vec4(0u), subtotals[other], other < lane);
        total += subtotals[other];
    }
    let first = first_slots(total);
    var next = first + before;
    for (var group = start; group < end; group++) {
        tallies[group].first = next;
        next += survivors_of(group);
    }

    if lane == 0u {
        publish(first, total);
    }
}
