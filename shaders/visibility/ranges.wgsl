// The slots of each bucket's survivors, in the list of them and among the posed plants.
struct Ranges {
    first: vec4<u32>,
    count: vec4<u32>,
}
