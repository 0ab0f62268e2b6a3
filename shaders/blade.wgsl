// A layer's settings, and its blades as they are stored. `Blade` in the host's code documents the bits.

struct Species {
    height: vec2<f32>,
    bend: vec2<f32>,
    aspect: vec2<f32>,
    yaw: vec2<f32>,
    offset: vec2<f32>,
    give: f32,
    head_size: f32,
    base_color: vec3<f32>,
    // 0 for none, 1 for a flower, 2 for a plume.
    head: u32,
    tip_color: vec4<f32>,
    head_color: vec4<f32>,
}

struct Layer {
    species: array<Species, 4>,
    // Without compute: the first group of each bucket's list.
    first_groups: vec4<u32>,
    range: vec2<f32>,
    details: vec2<f32>,
    // Where the eye is in the grid of cells, and the cells in a metre.
    cells: vec3<f32>,
    unit: f32,
    atlas_cell: vec2<f32>,
    alpha_test: f32,
    alpha_boost: f32,
    per_fade: f32,
    full: f32,
    root_scale: f32,
    most_widening: f32,
    follows_ground: f32,
    // 0 blade, 1 cross, 2 card, 3 billboard.
    shape: u32,
    groups: u32,
    capacity: u32,
}

@group(1) @binding(0) var<uniform> layer: Layer;
@group(1) @binding(1) var pool: texture_2d<u32>;
@group(1) @binding(2) var work: texture_2d<u32>;

// Up to a page of blades from one chunk.
struct Group {
    corner: vec2<f32>,
    growth: f32,
    page: u32,
    count: u32,
    first_field: u32,
    field_count: u32,
}

fn work_texel(index: u32) -> vec4<u32> {
    return textureLoad(work, vec2(index % WORK_WIDTH, index / WORK_WIDTH), 0);
}

fn group_at(index: u32) -> Group {
    let first = work_texel(index * 2u);
    let second = work_texel(index * 2u + 1u);
    return Group(bitcast<vec2<f32>>(first.xy), bitcast<f32>(first.z), first.w, second.x, second.y, second.z);
}

fn group_index(workgroup: vec3<u32>) -> u32 {
    return workgroup.y * DISPATCH_WIDTH + workgroup.x;
}

struct Plant {
    bits: vec4<u32>,
    kind: u32,
    root: vec3<f32>,
    normal: vec3<f32>,
    height: f32,
    width: f32,
    root_rank: f32,
}

fn bits_of(word: u32, first: u32, count: u32) -> f32 {
    return f32(i32((word >> first) & ((1u << count) - 1u)));
}

fn through(ends: vec2<f32>, share: f32) -> f32 {
    return mix(ends.x, ends.y, share);
}

// Selecting is cheaper than indexing by a value that differs from blade to blade.
fn species_of(kind: u32) -> Species {
    var species = layer.species[0];
    if MANY_SPECIES {
        if kind == 1u { species = layer.species[1]; }
        if kind == 2u { species = layer.species[2]; }
        if kind == 3u { species = layer.species[3]; }
    }
    return species;
}

fn plant_at(group: Group, index: u32) -> Plant {
    let place = group.page * PAGE_BLADES + index;
    let bits = textureLoad(pool, vec2(place % POOL_WIDTH, place / POOL_WIDTH), 0);
    let kind = bits.x >> 30u;
    let species = species_of(kind);
    let lean = vec2(bits_of(bits.y, 20u, 6u), bits_of(bits.y, 26u, 6u)) / 31.0 - 1.0;
    let normal = vec3(lean.x, sqrt(saturate(1.0 - dot(lean, lean))), lean.y);
    let offset = through(species.offset, (bits_of(73u * (bits.z >> 24u) + 151u * ((bits.w >> 19u) & 31u), 0u, 8u) + 0.5) / 256.0);
    let ground = group.corner + (vec2(bits_of(bits.x, 0u, 20u), bits_of(bits.y, 0u, 20u)) + 0.5) * layer.unit;
    let y = f32(i32(bits.z & 0xffffffu) - scene.eye_height_code) * 0.002 - scene.eye_height_rest;
    let height = through(species.height, bits_of(bits.x, 20u, 10u) / 1023.0);
    let width = height * max(through(species.aspect, (bits_of(bits.w, 19u, 5u) + 0.5) / 32.0), 0.0);
    return Plant(bits, kind, vec3(ground.x, y, ground.y) + normal * offset, normal, height, width, (bits_of(bits.w, 0u, 13u) + 0.5) / 8192.0);
}
