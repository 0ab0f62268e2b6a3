// Reads the plants of a group in the work list, and the fields that touch them.

fn place_in_page(group: Group, index: u32) -> u32 {
    return bits_of(group.starts, 0u, FIRST_BLADE_BITS) + index;
}

fn blade_of(group: Group, index: u32) -> vec4<u32> {
    return load_blade(group.page, place_in_page(group, index));
}

fn plant_of(group: Group, index: u32) -> Plant {
    var plant = decode_plant(blade_of(group, index), group.corner);
    if HAS_COLOR_MAP {
        plant.map_color = load_map_color(group.starts >> FIRST_BLADE_BITS, place_in_page(group, index));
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
