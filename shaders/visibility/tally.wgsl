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
    // The posed plants that there is room for.
    capacity: u32,
}

// One group's survivors. Each vector has a number for each bucket.
struct Tally {
    // A bit for each blade. The words take turns: word 1 has blades 1, 5, 9 and so on.
    marked: array<vec4<u32>, BUCKET_WORDS>,
    // The survivors of all groups before it. After the last group comes one more tally, for this alone.
    before: vec4<u32>,
}

@group(PLANT_GROUP) @binding(TOTALS_BINDING) var<uniform> totals: Totals;
@group(PLANT_GROUP) @binding(TALLIES_BINDING) var<storage, read_write> tallies: array<Tally>;

const BUCKET_WORDS = PAGE_BLADES / 32u;

fn sum_of(parts: vec4<u32>) -> u32 {
    return dot(parts, vec4(1u));
}

// The survivors in the first so many words of a group.
fn count_marks(group: u32, words: u32) -> vec4<u32> {
    var count = vec4(0u);
    for (var word = 0u; word < words; word++) {
        count += countOneBits(tallies[group].marked[word]);
    }
    return count;
}
