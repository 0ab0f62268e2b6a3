// Reduces the host's depth to the furthest value in tiles of 64, 32, 16 and 8 pixels. Each block of 64 pixels
// holds its 1 + 4 + 16 + 64 tiles in that order. Values are signed so that greater is nearer.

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
    let block = (coarse.y * ((source.size.x + 63u) / 64u) + coarse.x) * 85u;
    tiles[block + 21u + lane] = furthest;
    fine[lane] = furthest;
    workgroupBarrier();
    if lane < 21u {
        let level = 3u - u32(lane >= 1u) - u32(lane >= 5u);
        let index = lane - (21u >> (2u * level));
        let corner = vec2(index % (8u >> level), index / (8u >> level)) << vec2(level);
        furthest = 2.0;
        for (var part = 0u; part < 1u << (2u * level); part++) {
            furthest = min(furthest, fine[(corner.y + (part >> level)) * 8u + corner.x + part % (1u << level)]);
        }
        tiles[block + lane] = furthest;
    }
}
