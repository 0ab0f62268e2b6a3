// Reads the plants of a group in the work list, and the fields that touch them.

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
