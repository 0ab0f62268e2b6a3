// Without compute, each vertex poses its plant. The CPU lists a group under every detail level that it
// may hold, and a plant of another level has no size.

fn fetch_plant(instance: u32, index: u32) -> Posed {
    let group = group_at(layer.first_groups[BUCKET] + instance);
    let plant = plant_of(group, min(index, group.count - 1u));
    let presence = presence_of(group, plant);
    let has_head = species_of(plant.species).head != HEAD_NONE;
    let belongs = select(presence.detail == BUCKET, has_head, BUCKET == HEADS_BUCKET);
    if index >= group.count || presence.size <= 0.0 || !belongs {
        return Posed();
    }
    let stem = pose_plant(group, plant, presence);
    if BUCKET == HEADS_BUCKET {
        return pose_head(plant, presence, stem);
    }
    return stem.posed;
}
