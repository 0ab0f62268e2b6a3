// The slots of one batch's survivors, in the list of them and among the posed plants. Each vector has a number for each
// bucket.
struct Ranges {
    first: vec4<u32>,
    count: vec4<u32>,
    // The plants in an instance of its draw.
    instance_plants: vec4<u32>,
    // The survivors of the batches before it, whether or not there was room for them.
    before: vec4<u32>,
    // It fills 256 bytes, so that a draw can bind one batch's.
    unused: array<vec4<u32>, 12>,
}
