// What the three steps of culling pass on: `mark`, `add_up` and `list`.
//
// Counting first instead of appending with atomics keeps the order of the draw list, so blades are drawn
// front to back and every frame is repeatable.

// The measures of the work list.
struct Totals {
    group_count: u32,
    batch_count: u32,
    // The texel at which its listings begin.
    first_listing: u32,
    // The posed plants that there is room for; a multiple of LANES.
    capacity: u32,
}

// One group's survivors.
struct Tally {
    // For each bucket, a bit for each blade.
    marked: array<vec4<u32>, BUCKETS>,
    // For each bucket, the survivors of all groups before it.
    before: vec4<u32>,
}

@group(PLANT_GROUP) @binding(TOTALS_BINDING) var<uniform> totals: Totals;
@group(PLANT_GROUP) @binding(TALLIES_BINDING) var<storage, read_write> tallies: array<Tally>;

const WORD_BITS = 32u;
const BUCKET_WORDS = PAGE_BLADES / WORD_BITS;

fn sum_of(parts: vec4<u32>) -> u32 {
    return dot(parts, vec4(1u));
}

fn count_marks(marks: vec4<u32>) -> u32 {
    return sum_of(countOneBits(marks));
}
