// Reads how the interactors push a plant, from the interaction maps.

@group(PLANT_GROUP) @binding(SPRINGS_BINDING) var springs: texture_2d_array<u32>;
@group(PLANT_GROUP) @binding(LAST_SPRINGS_BINDING) var last_springs: texture_2d_array<u32>;

// A map's effect begins this many texels inside its edge, and rises over this share of its width.
const MAP_BORDER = 2.0;
const MAP_FADE = 0.12;

// A place as one map holds it.
struct MapSample {
    // 0 outside the map, rising to 1 a little way in.
    weight: f32,
    map: i32,
    // The least of the four nearest texels, and how far the place is toward the others.
    texel: vec2<i32>,
    between: vec2<f32>,
}

// The place in this map, if it is deeper inside it than in the best so far.
fn deeper(best: MapSample, place: vec2<f32>, window: MapWindow, map: i32) -> MapSample {
    let texels_inside = (window.half_extent - distance(place, window.player)) * window.texels_per_metre;
    let weight = saturate((texels_inside - MAP_BORDER) / (MAP_FADE * f32(MAP_TEXELS)));
    if weight <= best.weight {
        return best;
    }
    let at = (place - window.corner) * window.texels_per_metre - 0.5;
    return MapSample(weight, map, vec2<i32>(floor(at)) + window.first_texel, fract(at));
}

fn push_of_texel(maps: texture_2d_array<u32>, found: MapSample, offset: vec2<i32>) -> vec2<f32> {
    return unpack2x16snorm(textureLoad(maps, (found.texel + offset) & vec2(MAP_TEXELS - 1), found.map, 0).x);
}

// The push, of length 0 to 1, from whichever map the place is deepest in.
fn push_at(place: vec2<f32>, maps: texture_2d_array<u32>, windows: array<MapWindow, MOST_MAPS>) -> vec2<f32> {
    // Not a loop, since indexing a copy of the uniforms would spill it to memory.
    var found = deeper(MapSample(), place, windows[0], 0);
    found = deeper(found, place, windows[1], 1);
    found = deeper(found, place, windows[2], 2);
    found = deeper(found, place, windows[3], 3);
    if found.weight == 0.0 {
        return vec2(0.0);
    }
    let near = mix(push_of_texel(maps, found, vec2(0, 0)), push_of_texel(maps, found, vec2(1, 0)), found.between.x);
    let far = mix(push_of_texel(maps, found, vec2(0, 1)), push_of_texel(maps, found, vec2(1, 1)), found.between.x);
    return mix(near, far, found.between.y) * found.weight;
}
