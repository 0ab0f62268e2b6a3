// One interaction map. Interactors are stamped on it from above, then a spring in each texel follows the stamp.
//
// Places are in metres from the map's least corner, and heights are relative to the player.

struct Map {
    // The texel of the springs that holds the corner. They wrap round, so that scrolling moves nothing.
    first_texel: vec2<i32>,
    // The texels that the corner has moved by since the last frame.
    moved: vec2<i32>,
    // Where the corner is in the ground's window, in its texels.
    ground_corner: vec2<f32>,
    player_height: f32,
    // Its width in metres.
    extent: f32,
    dt: f32,
    time: f32,
    // Which player's it is.
    index: i32,
    // Its width in texels.
    texels: i32,
}

@group(0) @binding(MAP_BINDING) var<uniform> map: Map;
