// Reads the work list: the groups of blades that a set of batches may draw, the fields that touch them, and then a
// listing for each batch.

@group(PLANT_GROUP) @binding(WORK_BINDING) var work: texture_2d<u32>;

// Up to a page of blades from one chunk.
struct Group {
    // The chunk's least corner.
    corner: vec2<f32>,
    // Below 1 while a late chunk grows in.
    growth: f32,
    page: u32,
    // The low COUNT_BITS are the number of its blades. The rest are its batch's place in the batch set.
    batch_and_count: u32,
    // The texel at which its fields begin.
    first_field: u32,
    // Their number. For meshes that is the low FIELD_COUNT_BITS, and the rest are 1 more than the page with the states
    // at their roots, or 0.
    fields_and_states: u32,
    // The low FIRST_BLADE_BITS are where its blades begin in the page. The rest are the run of the page's map colours.
    starts: u32,
}

fn work_texel(index: u32) -> vec4<u32> {
    return textureLoad(work, vec2(index % WORK_WIDTH, index / WORK_WIDTH), 0);
}

fn group_at(index: u32) -> Group {
    let first = work_texel(index * GROUP_TEXELS);
    let second = work_texel(index * GROUP_TEXELS + 1u);
    return Group(bitcast<vec2<f32>>(first.xy), bitcast<f32>(first.z), first.w, second.x, second.y, second.z, second.w);
}

fn count_of(group: Group) -> u32 {
    return group.batch_and_count & ((1u << COUNT_BITS) - 1u);
}

fn batch_of(group: Group) -> u32 {
    return group.batch_and_count >> COUNT_BITS;
}
