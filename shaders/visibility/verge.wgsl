// Wears the plants beside bare ground, so that a path has a ragged, trodden verge. It changes only their look.

// Verges fade out over this part of the way to the edge of the finest cover, in clipmap levels.
const VERGE_FADE = vec2(0.4, 1.0);
// The cells of noise in a metre that make the verge wider here and narrower there.
const VERGE_RAGGEDNESS = 1.0;

// From 0 for a plant that is deep in the field to 1 for one that is worn down. Each plant looks for bare ground in
// one direction of its own, so more of them find it the nearer it is.
fn wear_of(plant: Plant, random: vec4<f32>) -> f32 {
    let place = plant.root.xz;
    let shown = (1.0 - rise_over(VERGE_FADE, clipmap_level(place))) * f32(scene.cover_levels > 0);
    if shown * scene.verge <= 0.0 {
        return 0.0;
    }
    let raggedness = value_noise(noise_place(place, true) * VERGE_RAGGEDNESS);
    let way = vec2(wave(random.w), wave(random.w + 0.25)) * (scene.verge * (0.2 + 2.0 * raggedness * raggedness));
    let one_side = cover_of_level(place + way, FINEST_SURVEY_LEVEL).a;
    let other_side = cover_of_level(place - way, FINEST_SURVEY_LEVEL).a;
    let drop = abs(one_side - other_side) / (max(one_side, other_side) + 0.02);
    return smoothstep(0.45, 0.95, drop) * shown;
}
