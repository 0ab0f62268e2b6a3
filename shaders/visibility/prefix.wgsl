// A parallel prefix sum over the lanes of a workgroup.

// Each round reads one half and writes the other.
var<workgroup> partial_sums: array<vec4<u32>, 2u * LANES>;

struct Prefix {
    before: vec4<u32>,
    total: vec4<u32>,
}

// The sum of the earlier lanes' values, and of all. Every lane has to call it.
fn prefix_of(lane: u32, value: vec4<u32>) -> Prefix {
    var sum = value;
    var half = 0u;
    for (var reach = 1u; reach < LANES; reach *= 2u) {
        partial_sums[half + lane] = sum;
        workgroupBarrier();
        if lane >= reach {
            sum += partial_sums[half + lane - reach];
        }
        half = LANES - half;
    }
    partial_sums[half + lane] = sum;
    workgroupBarrier();
    let total = partial_sums[half + LANES - 1u];
    workgroupBarrier();
    return Prefix(sum - value, total);
}
