// Reads the state under one plant, how it leans, and how it looks at its age. `resident/living/` writes the windows.

// The rows of a species' looks.
const BASE_ROW = 0;
const TIP_ROW = 1;
const HEAD_ROW = 2;
const MAP_ROW = 3;

// The texel that a plant reads.
struct Spot {
    texel: vec2<i32>,
    level: i32,
}

// A plant's own random numbers in 0..1 dither the edges of texels and of levels.
fn spot_of(plant: Plant, random: vec4<f32>) -> Spot {
    let level = clamp(i32(ceil(clipmap_level(plant.root.xz) + random.y * 0.3)), 0, COARSEST_LEVEL);
    return Spot(wrapped_texel(clipmap_texel(plant.root.xz, level) + (random.wz - 0.5) * 0.9), level);
}

fn state_at_spot(spot: Spot) -> vec4<u32> {
    var stored = vec4(0u);
    if spot.level < scene.state_levels {
        stored = textureLoad(state_clipmap, spot.texel, layer.first_window + spot.level, 0);
    }
    return stored;
}

struct Life {
    lean: vec2<f32>,
    // Where its looks are. The row is negative for a plant that is as its species' uniforms say.
    look: vec2<i32>,
}

fn life_at_spot(spot: Spot, plant: Plant) -> Life {
    var life = Life(vec2(0.0), vec2(0, -1));
    if spot.level < scene.life_levels {
        let stored = textureLoad(cover_clipmap, spot.texel, scene.first_life_window + layer.first_window + spot.level, 0);
        let row = layer.first_look + select(0, i32(plant.species) * LOOK_ROWS, MANY_SPECIES);
        life = Life(lean_of(stored), vec2(i32(round(stored.w * 255.0)), select(row, -1, layer.first_look < 0)));
    }
    return life;
}

// One row of a plant's looks: a colour, and a share. If it has no looks, they are `own` and 1.
fn look_of(life: Life, row: i32, own: vec3<f32>) -> vec4<f32> {
    var look = vec4(own, 1.0);
    if life.look.y >= 0 {
        let stored = textureLoad(cover_clipmap, life.look + vec2(0, row), scene.first_life_window - 1, 0);
        let is_card = !IS_MESH && !is_blade() && row != HEAD_ROW;
        look = vec4(stored.rgb * stored.rgb * select(1.0, MOST_CARD_TINT, is_card), stored.a);
    }
    return look;
}

// A plant at the size, and with the share of a colour map, that its age and the season leave it.
fn grown_plant(plant: Plant, life: Life, shares: vec2<f32>) -> Plant {
    var grown = plant;
    grown.height *= shares.x;
    grown.width *= shares.y;
    if HAS_COLOR_MAP {
        grown.map_color.a *= species_of(plant.species).map_share * look_of(life, MAP_ROW, vec3(0.0)).a;
    }
    return grown;
}
