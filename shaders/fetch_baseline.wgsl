// Without compute, each vertex poses its plant. The host lists a group under every detail level that it
// may hold, and a plant of another level has no size.

fn fetch_plant(instance: u32, lane: u32) -> Posed {
    let group = group_at(layer.first_groups[BUCKET] + instance);
    let plant = plant_at(group, min(lane, group.count - 1u));
    let presence = presence_of(group, plant);
    let belongs = select(presence.detail == BUCKET, species_of(plant.kind).head != 0u, BUCKET == 3u);
    if lane >= group.count || presence.size <= 0.0 || !belongs {
        return Posed();
    }
    let stance = pose_plant(group, plant, presence);
    if BUCKET == 3u {
        return pose_head(plant, presence, stance);
    }
    return stance.posed;
}
