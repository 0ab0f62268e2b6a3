// What the three steps of culling pass on: `mark`, `add_up` and `list`.
//
// Counting first instead of appending with atomics keeps the order of the draw list, so blades are drawn
// front to back and every frame is repeatable.

// One group's survivors.
struct Tally {
    // For each bucket, a bit for each blade.
    marked: array<vec4<u32>, BUCKETS>,
    // For each bucket, the slot of the first.
    first: vec4<u32>,
}

@group(PLANT_GROUP) @binding(TALLIES_BINDING) var<storage, read_write> tallies: array<Tally>;

const WORD_BITS = 32u;
const BUCKET_WORDS = PAGE_BLADES / WORD_BITS;
const GROUP_WORDS = BUCKETS * BUCKET_WORDS;

fn sum_of(parts: vec4<u32>) -> u32 {
    return dot(parts, vec4(1u));
}

fn count_marks(words: vec4<u32>) -> u32 {
    return sum_of(countOneBits(words));
}
