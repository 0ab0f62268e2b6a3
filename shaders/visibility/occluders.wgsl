// Builds the occluder pyramid from the host's depth. A workgroup does one block, and a lane one tile of level 0.

// The part of the host's texture that the view covers.
struct DepthSource {
    corner: vec2<u32>,
    size: vec2<u32>,
    // 1 where nearer is greater, and -1 where it is less.
    nearer: f32,
    samples: u32,
    // 1 if the first row is the picture's bottom.
    rows_run_up: u32,
}

@group(0) @binding(DEPTH_SOURCE_BINDING) var<uniform> source: DepthSource;
//if MULTISAMPLED
@group(0) @binding(DEPTH_BINDING) var depth: texture_multisampled_2d<f32>;
//else
@group(0) @binding(DEPTH_BINDING) var depth: texture_2d<f32>;
//end
@group(0) @binding(PYRAMID_BINDING) var<storage, read_write> pyramid: array<f32>;

const LANES_ACROSS = BLOCK_PIXELS / TILE_PIXELS;
// Nearer than any depth.
const NEAREST = 2.0;

var<workgroup> finest: array<f32, LANES_ACROSS * LANES_ACROSS>;

fn furthest_pixel(tile: vec2<u32>) -> f32 {
    var furthest = NEAREST;
    for (var index = 0u; index < TILE_PIXELS * TILE_PIXELS; index++) {
        let pixel = tile * TILE_PIXELS + vec2(index % TILE_PIXELS, index / TILE_PIXELS);
        let inside = min(pixel, source.size - 1u);
        let at = source.corner + vec2(inside.x, select(inside.y, source.size.y - 1u - inside.y, source.rows_run_up == 1u));
        // On a texture that is not multisampled, the one pass reads mip level 0.
        for (var sample_index = 0u; sample_index < source.samples; sample_index++) {
            furthest = min(furthest, textureLoad(depth, at, i32(sample_index)).x * source.nearer);
        }
    }
    return furthest;
}

// For the tile with this place in its block, from the finest tiles under it.
fn furthest_tile(slot: u32) -> f32 {
    var level = TOP_LEVEL;
    while slot >= level_start(level - 1u) {
        level--;
    }
    let index = slot - level_start(level);
    let side = 1u << level;
    let corner = vec2(index % tiles_across(level), index / tiles_across(level)) * side;
    var furthest = NEAREST;
    for (var part = 0u; part < side * side; part++) {
        let tile = corner + vec2(part & (side - 1u), part >> level);
        furthest = min(furthest, finest[tile.y * LANES_ACROSS + tile.x]);
    }
    return furthest;
}

@compute @workgroup_size(LANES_ACROSS, LANES_ACROSS)
fn sward_reduce(
    @builtin(global_invocation_id) tile: vec3<u32>,
    @builtin(workgroup_id) block: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    let start = block_start(block.xy, source.size.x);
    finest[lane] = furthest_pixel(tile.xy);
    pyramid[start + level_start(0u) + lane] = finest[lane];
    workgroupBarrier();
    if lane < level_start(0u) {
        pyramid[start + lane] = furthest_tile(lane);
    }
}
