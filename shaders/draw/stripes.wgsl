// Paints a merged blade with stripes, each as wide as one of the blades that it stands for, and brightest at a tip of
// its own.
//
// Fewer, wider blades with no stripes would be cheaper, but they make the middle distance look coarse, and unpainted
// merged blades smear it.

// The stripes from its middle to its edge, for each blade's width.
const STRIPES = 1.25;
// How much a stripe's root and tip differ in each channel.
const STRIPE_CONTRAST = vec3(1.0, 0.8, 0.8);
// Merged blades begin at one of this many stripes, so that they differ.
const STRIPE_SEEDS = 40.0;

// What a vertex passes on: the stripe, the way along it, and how much it shows.
fn stripes_of(vertex: PlantVertex) -> vec3<f32> {
    let posed = vertex.posed;
    let blades = 1.0 / (1.0 - posed.morph);
    let stripe = vertex.across * blades * STRIPES + blade_random(posed).x * STRIPE_SEEDS + 0.5;
    return vec3(stripe, vertex.along, posed.morph * contrast_of(layer.canopy_params.plant_width, posed.root));
}

// Multiplies a fragment's colour. Its mean is 1.
fn stripe_pattern(stripes: vec3<f32>) -> vec3<f32> {
    // A square makes the steps from one tip to the next uneven.
    let stripe = floor(stripes.x);
    let height = fract(stripes.y + stripe * (0.382 + stripe * 0.0171));
    return 1.0 + STRIPE_CONTRAST * ((height - 0.5) * stripes.z);
}
