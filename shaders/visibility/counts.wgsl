// The sums that marking leaves for adding up. There is one for each batch, which the CPU reads back, and then one for
// each *run*, which is LANES groups in a row. All are zero when the compute pass begins.

struct Counts {
    // For each bucket. Whole numbers have the same sum in any order.
    survivors: array<atomic<u32>, BUCKETS>,
    // Of a batch: those that there was room for, and the rest.
    plants: vec4<u32>,
    overflow: u32,
}

@group(PLANT_GROUP) @binding(COUNTS_BINDING) var<storage, read_write> counts: array<Counts>;

fn counts_of_run(run: u32) -> u32 {
    return totals.batch_count + run;
}

fn survivors_in(index: u32) -> vec4<u32> {
    return vec4(
        atomicLoad(&counts[index].survivors[0]),
        atomicLoad(&counts[index].survivors[1]),
        atomicLoad(&counts[index].survivors[2]),
        atomicLoad(&counts[index].survivors[3]),
    );
}
