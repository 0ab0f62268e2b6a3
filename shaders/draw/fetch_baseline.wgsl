// Without compute, each vertex poses its plant. The CPU lists a group under every detail level that it
// may hold, and a plant of another level has no size.

fn fetch_plant(instance: u32, index: u32) -> Posed {
    let group = group_at(layer.first_groups[BUCKET] + instance);
    let plant = plant_of(group, min(index, count_of(group) - 1u));
    let presence = presence_of(group, plant);
    if index >= count_of(group) || presence.size <= 0.0 || !buckets_of(plant, presence)[BUCKET] {
        return Posed();
    }
    return pose_in_bucket(group, plant, presence, BUCKET);
}
