// Copies each batch's ranges into a slot after the posed plants, for a material that can read no buffer of the GPU's.

@group(PLANT_GROUP) @binding(POSED_BINDING) var posed_plants: texture_storage_2d<rgba32uint, write>;
// It is only read, as in `list.wgsl`.
@group(PLANT_GROUP) @binding(RANGES_BINDING) var<storage, read_write> ranges: array<Ranges>;

@compute @workgroup_size(LANES)
fn sward_publish(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let batch = workgroup_index(id) * LANES + lane;
    if batch >= totals.batch_count {
        return;
    }
    // As `posed_texel` in `packed.wgsl`.
    let slot = totals.capacity + batch;
    let row = textureDimensions(posed_plants).x / POSED_TEXELS;
    let texel = vec2(slot % row * POSED_TEXELS, slot / row);
    textureStore(posed_plants, texel, ranges[batch].first);
    textureStore(posed_plants, texel + vec2(1u, 0u), ranges[batch].count);
    textureStore(posed_plants, texel + vec2(2u, 0u), ranges[batch].instance_plants);
}
