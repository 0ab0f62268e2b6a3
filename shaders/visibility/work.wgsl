// Reads the work list: the groups of blades that one view may draw of one layer, then the fields that touch them.

@group(PLANT_GROUP) @binding(WORK_BINDING) var work: texture_2d<u32>;

// Up to a page of blades from one chunk.
struct Group {
    // The chunk's least corner.
    corner: vec2<f32>,
    // Below 1 while a late chunk grows in.
    growth: f32,
    page: u32,
    count: u32,
    // The texel at which its fields begin, and their number.
    first_field: u32,
    field_count: u32,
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

fn plant_of(group: Group, index: u32) -> Plant {
    let in_page = bits_of(group.starts, 0u, FIRST_BLADE_BITS) + index;
    var plant = load_plant(group.page, in_page, group.corner);
    if HAS_COLOR_MAP {
        plant.map_color = load_map_color(group.starts >> FIRST_BLADE_BITS, in_page);
    }
    return plant;
}

fn field_of(group: Group, index: u32) -> Field {
    let texel = group.first_field + index * FIELD_TEXELS;
    let first = bitcast<vec4<f32>>(work_texel(texel));
    let second = bitcast<vec4<f32>>(work_texel(texel + 1u));
    let third = bitcast<vec4<f32>>(work_texel(texel + 2u));
    let fourth = bitcast<vec4<f32>>(work_texel(texel + 3u));
    return Field(first.xyz, first.w, second.xyz, second.w, third.xy, third.z, third.w, fourth.xy, fourth.z);
}
