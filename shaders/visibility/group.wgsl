// Reads the plants of a group in the work list, and the fields that touch them.

fn place_in_page(group: Group, index: u32) -> u32 {
    return bits_of(group.starts, 0u, FIRST_BLADE_BITS) + index;
}

fn blade_of(group: Group, index: u32) -> vec4<u32> {
    return load_blade(group.page, place_in_page(group, index));
}

fn plant_of(group: Group, index: u32) -> Plant {
    var plant = decode_plant(blade_of(group, index), group.corner);
    plant.place_in_page = place_in_page(group, index);
    if HAS_COLOR_MAP {
        plant.map_color = load_map_color(group.starts >> FIRST_BLADE_BITS, place_in_page(group, index));
    }
    return plant;
}

// The state at a mesh's root, as the clipmap would store it.
fn root_state_of(group: Group, plant: Plant) -> vec4<u32> {
    let states = group.fields_and_states >> FIELD_COUNT_BITS;
    return select(vec4(0u), load_blade(max(states, 1u) - 1u, plant.place_in_page), states > 0u);
}

fn field_count_of(group: Group) -> u32 {
    return select(group.fields_and_states, bits_of(group.fields_and_states, 0u, FIELD_COUNT_BITS), IS_MESH);
}

fn field_of(group: Group, index: u32) -> Field {
    let texel = group.first_field + index * FIELD_TEXELS;
    let first = bitcast<vec4<f32>>(work_texel(texel));
    let second = bitcast<vec4<f32>>(work_texel(texel + 1u));
    let third = bitcast<vec4<f32>>(work_texel(texel + 2u));
    let fourth = bitcast<vec4<f32>>(work_texel(texel + 3u));
    return Field(first.xyz, first.w, second.xyz, second.w, third.xy, third.z, third.w, fourth.xy, fourth.z);
}
