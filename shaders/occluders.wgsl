// Reduces the host's depth to the furthest value in each 8×8 and each 64×64 tile of pixels.
// The coarse tiles come first. Values are signed so that greater is nearer.

struct Source {
    corner: vec2<u32>,
    size: vec2<u32>,
    nearer: f32,
    samples: u32,
}

@group(0) @binding(0) var<uniform> source: Source;
@group(0) @binding(1) var depth: DepthTexture;
@group(0) @binding(2) var<storage, read_write> tiles: array<f32>;

var<workgroup> fine: array<f32, 64>;

@compute @workgroup_size(8, 8)
fn sward_reduce(
    @builtin(global_invocation_id) tile: vec3<u32>,
    @builtin(workgroup_id) coarse: vec3<u32>,
    @builtin(local_invocation_index) lane: u32,
) {
    var furthest = 2.0;
    for (var pixel = 0u; pixel < 64u; pixel++) {
        let at = source.corner + min(tile.xy * 8u + vec2(pixel % 8u, pixel / 8u), source.size - 1u);
        // On a texture that is not multisampled, the one pass reads mip level 0.
        for (var index = 0u; index < source.samples; index++) {
            furthest = min(furthest, textureLoad(depth, at, i32(index)).x * source.nearer);
        }
    }
    let count = (source.size + 63u) / 64u;
    tiles[count.x * count.y + tile.y * count.x * 8u + tile.x] = furthest;
    fine[lane] = furthest;
    workgroupBarrier();
    if lane == 0u {
        for (var other = 1u; other < 64u; other++) {
            furthest = min(furthest, fine[other]);
        }
        tiles[coarse.y * count.x + coarse.x] = furthest;
    }
}
