// Sorts blades and cards into buckets: that of their detail level, and that of heads if they have one.

fn buckets_of(plant: Plant, presence: Presence) -> vec4<bool> {
    let has_head = ANY_HEADS && species_of(plant.species).head != HEAD_NONE;
    return vec4(vec3(presence.detail) == vec3(FINEST_BUCKET, MIDDLE_BUCKET, COARSEST_BUCKET), has_head);
}
