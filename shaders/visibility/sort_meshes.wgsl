// Sorts the meshes of one species into buckets. Near the border between two a plant is in both, and each draws its own
// share of the pixels. `mesh_selection.rs` has the same distances.

// For each bucket, the pixels whose dither is from `low` up to `high`.
struct PixelShares {
    low: vec4<f32>,
    high: vec4<f32>,
}

fn pixel_shares_of(plant: Plant, presence: Presence) -> PixelShares {
    let own = 1.0 + (random_of(plant.blade).w * 2.0 - 1.0) * LEVEL_SCATTER;
    let progress = presence.apparent / (layer.mesh.starts.yzw * (plant.height * own) + 1e-6);
    let begun = saturate((progress - 1.0) / LEVEL_FADE + 1.0);
    return PixelShares(vec4(begun, 0.0), min(vec4(1.0, begun), vec4(presence.opacity)));
}

fn buckets_of(plant: Plant, presence: Presence) -> vec4<bool> {
    let shares = pixel_shares_of(plant, presence);
    return (shares.low < shares.high) & vec4(plant.species == layer.mesh.species);
}
