// How much of a plant there is at its distance and under spacers. `Thinning` has the same rules on the CPU.

struct Presence {
    // Scales its height; 0 if it is not drawn.
    size: f32,
    // Scales its width.
    width_scale: f32,
    // The blades that it stands for, if that is above 1.
    merged: f32,
    // Below 1, a card is dissolving.
    opacity: f32,
    // Its distance from the focus, as the view's lens makes it appear.
    apparent: f32,
    // From 0, the finest, to COARSEST_BUCKET.
    detail: u32,
}

// A plant begins to shrink at this share of its cut-off.
const SHRINK_START = 0.8;
// When the density is scaled down, this share of the ranks' square roots below the limit are part grown.
const RANK_FADE = 0.05;

// From 1 to 0 as a plant nears the distance, or the density, at which its rank drops out.
fn thinned_size(sqrt_rank: f32, apparent: f32) -> f32 {
    let full = layer.full_density_distance;
    let cut_off = full * max(layer.sqrt_density / sqrt_rank, LEAST_CUT_OFF);
    let by_distance = saturate((cut_off - apparent) / (cut_off - max(full, SHRINK_START * cut_off)));
    let fading_ranks = max(min(RANK_FADE * layer.sqrt_density, 1.0 - layer.sqrt_density), 1e-6);
    let by_density = saturate((layer.sqrt_density - sqrt_rank) / fading_ranks);
    return by_distance * by_density;
}

fn presence_of(group: Group, plant: Plant) -> Presence {
    let focus_distance = distance(plant.root, scene.focus);
    let apparent = apparent_distance(focus_distance);
    let spacing = max(apparent / layer.full_density_distance, 1.0) / layer.sqrt_density;
    let merged = select(merged_count(plant, apparent, spacing), 0.0, IS_MESH);
    var size = min(thinned_size(plant.sqrt_rank, apparent), merged_size(plant.sqrt_rank, spacing, merged));

    // Everything shrinks away at the far end of the range, and under spacers.
    size *= group.growth * faded_size(layer.range.y - focus_distance, layer.inverse_fade);
    for (var index = 0u; index < field_count_of(group); index++) {
        let field = field_of(group, index);
        size *= 1.0 - select(0.0, field_weight(field, plant.root), field.is_spacer > 0.5);
    }

    // At the near end blades shrink too, but cards dissolve.
    let opacity = select(saturate((focus_distance - layer.range.x) * layer.inverse_fade), 1.0, layer.range.x == 0.0);
    size *= select(step(1e-4, opacity), opacity, is_blade());

    let widening = widening_of(spacing, layer.most_widening, plant.root, plant.normal);

    var presence: Presence;
    presence.size = select(0.0, size, plant.height * plant.width > 0.0);
    presence.width_scale = widening * select(size, sqrt(size), is_blade());
    presence.merged = merged;
    presence.opacity = opacity;
    presence.apparent = apparent;
    // All of a layer's blades change level at the same distances. Going by each one's own height saves about 7% of a
    // whole scene's frame on a software driver, but puts pixels a level further from a picture at full detail.
    presence.detail = u32(apparent >= layer.detail_distances.x) + u32(apparent >= layer.detail_distances.y);
    return presence;
}

// Heads thin with their blades, and make up for it by growing a little.
fn head_size_of(species: Species, presence: Presence) -> f32 {
    return species.head_size * presence.size * sqrt(max(presence.width_scale, 1.0));
}
