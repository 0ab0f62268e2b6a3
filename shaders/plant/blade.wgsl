// Reads a stored blade. The functions that take `blade` are the rows of the table in `Blade`'s documentation.

@group(PLANT_GROUP) @binding(POOL_BINDING) var pool: texture_2d<u32>;

fn bits_of(word: u32, first: u32, count: u32) -> u32 {
    return (word >> first) & ((1u << count) - 1u);
}

// A signed integer is quicker to convert on a software rasteriser.
fn to_float(code: u32) -> f32 {
    return f32(i32(code));
}

// A field whose least and greatest codes stand for exactly 0 and 1.
fn share_of(word: u32, first: u32, count: u32) -> f32 {
    return to_float(bits_of(word, first, count)) / f32((1u << count) - 1u);
}

// A field whose codes stand for the middles of equal steps from 0 to 1.
fn centred_share_of(word: u32, first: u32, count: u32) -> f32 {
    return (to_float(bits_of(word, first, count)) + 0.5) / f32(1u << count);
}

fn stored_place(blade: vec4<u32>) -> vec2<f32> {
    return vec2(to_float(bits_of(blade.x, 0u, 20u)), to_float(bits_of(blade.y, 0u, 20u))) + 0.5;
}

fn stored_normal(blade: vec4<u32>) -> vec3<f32> {
    let lean = vec2(to_float(bits_of(blade.y, 20u, 6u)), to_float(bits_of(blade.y, 26u, 6u))) / 31.0 - 1.0;
    return vec3(lean.x, sqrt(saturate(1.0 - dot(lean, lean))), lean.y);
}

fn stored_height(blade: vec4<u32>) -> f32 { return share_of(blade.x, 20u, 10u); }
fn stored_species(blade: vec4<u32>) -> u32 { return bits_of(blade.x, 30u, 2u); }
fn stored_ground(blade: vec4<u32>) -> i32 { return i32(bits_of(blade.z, 0u, 24u)); }
fn stored_yaw(blade: vec4<u32>) -> f32 { return centred_share_of(blade.z, 24u, 8u); }
fn stored_sqrt_rank(blade: vec4<u32>) -> f32 { return centred_share_of(blade.w, 0u, 13u); }
fn stored_bend(blade: vec4<u32>) -> f32 { return share_of(blade.w, 13u, 6u); }
fn stored_aspect(blade: vec4<u32>) -> f32 { return centred_share_of(blade.w, 19u, 5u); }
fn stored_tint(blade: vec4<u32>) -> f32 { return share_of(blade.w, 24u, 5u); }
fn stored_slot_and_flip(blade: vec4<u32>) -> u32 { return bits_of(blade.w, 29u, 3u); }

// The offset has no bits of its own, and is mixed from the yaw's and the aspect's.
fn stored_offset(blade: vec4<u32>) -> f32 {
    return centred_share_of(73u * bits_of(blade.z, 24u, 8u) + 151u * bits_of(blade.w, 19u, 5u), 0u, 8u);
}

// Four numbers in 0..1, from the bits that do not depend on the chunk, so that a regrown plant moves as it did.
fn random_of(blade: vec4<u32>) -> vec4<f32> {
    let yaw = bits_of(blade.z, 24u, 8u);
    let fine_x = bits_of(blade.x, 0u, 6u);
    return unpack4x8unorm(scramble(scramble(blade.w) ^ yaw ^ (fine_x << 8u)));
}

// A stored blade, with what every stage needs of it decoded.
struct Plant {
    blade: vec4<u32>,
    place_in_page: u32,
    species: u32,
    root: vec3<f32>,
    // The ground's.
    normal: vec3<f32>,
    height: f32,
    width: f32,
    // The square root of its rank.
    sqrt_rank: f32,
    // The linear colour that a colour map gives it, and how much of that it takes.
    map_color: vec4<f32>,
}

// The colour of the blade at `index` in its page. A run holds those of one page, as `MapColor`s.
fn load_map_color(run: u32, index: u32) -> vec4<f32> {
    let color = run * PAGE_BLADES + index;
    let texel = color / TEXEL_COLORS;
    let stored = unpack4x8unorm(textureLoad(pool, vec2(texel % POOL_WIDTH, texel / POOL_WIDTH), 0)[color % TEXEL_COLORS]);
    let linear = select(pow((stored.rgb + 0.055) / 1.055, vec3(2.4)), stored.rgb / 12.92, stored.rgb <= vec3(0.04045));
    return vec4(linear, stored.a);
}

// The blade at `index` in a page of the pool.
fn load_blade(page: u32, index: u32) -> vec4<u32> {
    let texel = page * PAGE_BLADES + index;
    return textureLoad(pool, vec2(texel % POOL_WIDTH, texel / POOL_WIDTH), 0);
}

// For a blade whose chunk has its least corner at `corner`.
fn decode_plant(blade: vec4<u32>, corner: vec2<f32>) -> Plant {
    let species = species_of(stored_species(blade));
    let place = corner + stored_place(blade) * layer.unit;
    // Subtracting codes keeps the height exact, however high the world is.
    let ground = f32(stored_ground(blade) - scene.eye_height_code) * GROUND_STEP - scene.eye_height_rest;

    var plant: Plant;
    plant.blade = blade;
    plant.species = stored_species(blade);
    plant.normal = stored_normal(blade);
    plant.root = vec3(place.x, ground, place.y) + plant.normal * through(species.offset, stored_offset(blade));
    plant.height = through(species.height, stored_height(blade));
    plant.width = plant.height * max(through(species.aspect, stored_aspect(blade)), 0.0);
    plant.sqrt_rank = stored_sqrt_rank(blade);
    return plant;
}
