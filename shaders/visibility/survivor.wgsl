// A blade that has survived culling, and how the list of them holds it in a word.

struct Survivor {
    group: u32,
    // Its place in the group.
    index: u32,
    bucket: u32,
}

fn pack_survivor(survivor: Survivor) -> u32 {
    return (survivor.group * PAGE_BLADES + survivor.index) * BUCKETS + survivor.bucket;
}

fn unpack_survivor(word: u32) -> Survivor {
    return Survivor(word / (BUCKETS * PAGE_BLADES), word / BUCKETS % PAGE_BLADES, word % BUCKETS);
}
