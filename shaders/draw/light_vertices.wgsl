// Runs a host's shading once for each vertex of a bucket's blades, and leaves the result in a texture for `prelit.wgsl`.
//
// Each vertex is a fragment here, since an engine binds its lights only for that stage.

struct VertexOutput {
    @builtin(position) pixel: vec4<f32>,
    // The bucket's first texel, how many it has, and the slot of its first blade.
    @location(0) @interpolate(flat, either) first_count_slot: vec3<u32>,
}

// Two triangles, over the rows that hold the bucket's texels.
@vertex
fn sward_vertex(@builtin(vertex_index) index: u32) -> VertexOutput {
    let first = first_lit_texel();
    let count = ranges.count[BUCKET] * STRIP_VERTICES;
    let columns = layer.lit_size.x;
    let corner = index % 3u + index / 3u;
    let row = select(first / columns, (first + count + columns - 1u) / columns, corner >= 2u);
    let clip = vec2(f32(corner & 1u) * 2.0 - 1.0, 1.0 - 2.0 * f32(row) / f32(layer.lit_size.y));
    return VertexOutput(vec4(clip, 0.0, 1.0), vec3(first, count, ranges.first[BUCKET]));
}

@fragment
fn sward_fragment(in: VertexOutput) -> ShadeOutput {
    // Before the first texel, this wraps round.
    let index = u32(in.pixel.y) * layer.lit_size.x + u32(in.pixel.x) - in.first_count_slot.x;
    if index >= in.first_count_slot.y {
        discard;
    }
    let posed = posed_in(in.first_count_slot.z + index / STRIP_VERTICES, true);
    return shade(surface_at(vertex_of(posed, 0u, index % STRIP_VERTICES)));
}
