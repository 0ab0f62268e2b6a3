// How much of a plant there is at its distance, and what fields do to it. `Thinning` is its twin.

struct Presence {
    // Scales its height; 0 if it is not drawn.
    size: f32,
    // Scales its width.
    spread: f32,
    // Below 1, a card is dissolving.
    opacity: f32,
    far: f32,
    detail: u32,
}

struct Zone {
    weight: f32,
    hides: bool,
    wind: vec2<f32>,
    amplitude: f32,
    phase: f32,
}

// `Field::weight_at` is its twin.
fn zone_at(index: u32, root: vec3<f32>) -> Zone {
    let place = bitcast<vec4<f32>>(work_texel(index));
    let form = bitcast<vec4<f32>>(work_texel(index + 1u));
    let turn = bitcast<vec4<f32>>(work_texel(index + 2u));
    let stir = bitcast<vec4<f32>>(work_texel(index + 3u));
    let offset = root - place.xyz;
    let local = abs(vec3(offset.x * turn.x - offset.z * turn.y, offset.y, offset.x * turn.y + offset.z * turn.x) * form.xyz);
    let depth = 1.0 - select(max(local.x, max(local.y, local.z)), length(local), form.w > 0.5);
    return Zone(saturate(depth * place.w), turn.z > 0.5, stir.xy, stir.z, stir.w);
}

fn presence_of(group: Group, plant: Plant) -> Presence {
    let offset = plant.root - scene.focus;
    let far = length(offset);
    let cut_off = layer.full * max(layer.root_scale / plant.root_rank, LEAST_CUT_OFF);
    var size = saturate((cut_off - far) / (cut_off - max(layer.full, 0.8 * cut_off)));
    size *= saturate((layer.root_scale - plant.root_rank) / max(min(0.05 * layer.root_scale, 1.0 - layer.root_scale), 1e-6));
    let faded = saturate((layer.range.y - far) * layer.per_fade);
    size *= group.growth * faded * (2.0 - faded);
    for (var field = 0u; field < group.field_count; field++) {
        let zone = zone_at(group.first_field + field * 4u, plant.root);
        size *= 1.0 - select(0.0, zone.weight, zone.hides);
    }
    var opacity = select(saturate((far - layer.range.x) * layer.per_fade), 1.0, layer.range.x == 0.0);
    size *= select(step(1e-4, opacity), opacity, layer.shape == 0u);

    // From above, a wide blade shows as what it is, and there is ground around it to carry the colour.
    let steepness = smoothstep(0.15, 0.7, -dot(offset, plant.normal) / (far + 1e-3));
    let widening = min(max(far / layer.full, 1.0) / layer.root_scale, layer.most_widening);
    let spread = mix(widening, min(widening, 1.0 + sqrt(widening - 1.0 + 1e-6)), steepness) * select(size, sqrt(size), layer.shape == 0u);
    return Presence(select(0.0, size, plant.height * plant.width > 0.0), spread, opacity, far, u32(far >= layer.details.x) + u32(far >= layer.details.y));
}

// Heads thin with their blades, and make up for it by growing a little.
fn head_size_of(species: Species, presence: Presence) -> f32 {
    return species.head_size * presence.size * sqrt(max(presence.spread, 1.0));
}
