// The compute pass works on many batches at once, so each workgroup fetches the settings of the one that it is in.
//
// All of them share the scene of their reference view, and positions are relative to that one's eye.

// It fills a multiple of 256 bytes, so that a draw can bind one batch's layer.
struct BatchSettings {
    layer: Layer,
    viewer: Viewer,
    // The view that plants are culled for.
    clip_from_eye: mat4x4<f32>,
    // For a light, the four sides of the frustum that its shadows are seen in. Otherwise they take in everything.
    receiver_sides: mat4x4<f32>,
    // The view's size; zero if blades may not be skipped for falling between pixels.
    pixels: vec2<f32>,
}

@group(PLANT_GROUP) @binding(BATCHES_BINDING) var<storage, read> batches: array<BatchSettings>;

var<private> entered_batch: u32;
var<private> layer: Layer;
var<private> batch_viewer: Viewer;

fn viewer() -> Viewer {
    return batch_viewer;
}

fn enter_batch(batch: u32) {
    entered_batch = batch;
    layer = batches[batch].layer;
    batch_viewer = batches[batch].viewer;
}

// Each member is fetched where it is first used, so that it takes no register before that.
fn species_of(index: u32) -> Species {
    return batches[entered_batch].layer.species[select(0u, index, MANY_SPECIES)];
}
