// Poses a head on the tip of a posed blade, as a small card of its own.

// As in `Posed`, but the root is relative to the stem's tip.
struct HeadCard {
    root: vec3<f32>,
    control: vec3<f32>,
    tip: vec3<f32>,
    side: vec3<f32>,
}

// A round head is flat, and turns its face to the sky and the viewer. `onward` is the direction of the stem's end.
fn flower_card(size: f32, onward: vec3<f32>, to_viewer: vec3<f32>, random: vec3<f32>) -> HeadCard {
    let face = normalize(onward * 0.5 + vec3(0.0, 0.6, 0.0) + to_viewer * 0.75 + (random - 0.5) * 0.6);
    let across = normalize(cross(UP, face) + vec3(1e-4, 0.0, 0.0));
    let radius = size * 0.5;
    let to_centre = cross(face, across) * radius;
    return HeadCard(face * (size * 0.1) - to_centre, to_centre, to_centre + to_centre, across * radius);
}

// A long one rises on from the stem, and then nods.
fn plume_card(species: Species, size: f32, onward: vec3<f32>, to_viewer: vec3<f32>, width_scale: f32) -> HeadCard {
    let nod = normalize(onward + vec3(onward.x, -0.25, onward.z) * species.head_nod);

    // Seen end-on its card would fold over, so it is tipped on until some of its length shows.
    let axis = (onward + nod) * 0.5;
    let shown = axis - to_viewer * dot(axis, to_viewer);
    let tipping = normalize(shown + 1e-6) * max(0.7 - length(shown), 0.0) * 1.4;
    let rising = normalize(onward + tipping);
    let nodding = normalize(nod + tipping);

    let aspect = species.head_aspect * min(sqrt(max(width_scale, 1.0)), 2.0);
    let across = normalize(cross(rising + nodding, to_viewer) + 1e-6) * aspect;
    let half_size = size * 0.5;
    let control = rising * half_size;
    return HeadCard(rising * (size * -0.12), control, control + nodding * half_size, across * half_size);
}

fn pose_head(plant: Plant, presence: Presence, stem: PosedPlant) -> Posed {
    let species = species_of(plant.species);
    let size = stem.head_size;
    let stem_tip = plant.root + stem.posed.tip;
    let to_viewer = toward_viewer_from(stem_tip);
    let onward = normalize(stem.posed.tip - stem.posed.control + vec3(0.0, 1e-6, 0.0));
    var card: HeadCard;
    // With one species, the first test alone would be a branch on uniforms. A head of no size needs no card.
    if (species.head_aspect == 0.0) & (size > 0.0) {
        card = flower_card(size, onward, to_viewer, stem.random.xyz);
    } else if size > 0.0 {
        card = plume_card(species, size, onward, to_viewer, presence.width_scale);
    }

    var head = stem.posed;
    head.root = stem_tip + card.root;
    head.control = card.control;
    head.tip = card.tip;
    head.side = card.side;
    // It moves as a whole, with the stem's tip.
    head.last_control = vec3(0.0);
    head.last_tip = stem.posed.last_tip - stem.posed.tip;
    // A head that fills less than a pixel would flash on and off, so it fades into the leaves.
    let pixels = length(card.side) * 2.0 / pixel_size_at(stem_tip);
    head.tip_color = saturate(mix(stem.posed.tip_color, stem.posed.base_color, saturate(pixels * 1.2 - 0.1)));
    head.base_color = head.tip_color;
    head.picture = head_picture_of(species.head, stem.random.x);
    head.morph = 0.0;
    head.kept = 1.0;
    return head;
}

fn pose_in_bucket(group: Group, plant: Plant, by_distance: Presence, bucket: u32) -> Posed {
    var presence = by_distance;
    presence.detail = select(bucket, FINEST_BUCKET, bucket == HEADS_BUCKET);
    let for_head = ANY_HEADS && bucket == HEADS_BUCKET;
    let stem = pose_plant(group, plant, presence, for_head);
    if for_head {
        return pose_head(plant, presence, stem);
    }
    return stem.posed;
}
