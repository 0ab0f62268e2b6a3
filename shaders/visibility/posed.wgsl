// A plant as it stands in this frame: all that a vertex needs to know of it.

// A mesh gives some members other meanings, which `pose_mesh.wgsl` lists.
struct Posed {
    root: vec3<f32>,
    // The middle and last points of a quadratic Bézier curve from the root, now and in the last frame.
    // For a head, `last_tip` is the way back to where all of it was.
    control: vec3<f32>,
    tip: vec3<f32>,
    last_control: vec3<f32>,
    last_tip: vec3<f32>,
    // From the centre line to an edge, at the widest.
    side: vec3<f32>,
    // The ground's.
    normal: vec3<f32>,
    base_color: vec3<f32>,
    tip_color: vec3<f32>,
    // From 0 to 1 as it nears the next detail level. At the coarsest, the share of its width that a merged blade has
    // gained.
    morph: f32,
    // The share of the whole plant that a cut has left.
    kept: f32,
    // For a blade, the share of its length that is drawn, from the tip down.
    opacity: f32,
    gust: f32,
    wet: f32,
    snow: f32,
    glow: f32,
    // How far it lies open to the light: pressed, cut or burnt.
    open: f32,
    // What a fragment paints on it, in eight bits, as `picture_of` puts them together.
    picture: u32,
}

// For a mesh, `base_color` is what multiplies its colours, as a share of this.
const MOST_MULTIPLIER = 2.0;

// Colours are at most COLOR_RANGE. That is above 1 where a colour map has to brighten a picture or a mesh.
fn in_color_range(color: vec3<f32>) -> vec3<f32> {
    return clamp(color, vec3(0.0), vec3(COLOR_RANGE));
}

const KIND_BITS = 2u;
const FULL_BLOSSOM = 3.0;
const GREATEST_VARIANT = 63u;
const DRAINING_SHIFT = 3u;
const FULLY_DRAINED = 7.0;
const HEAD_SHAPE_BITS = 4u;
const HEAD_SHAPE_MASK = (1u << HEAD_SHAPE_BITS) - 1u;
const GREATEST_HEAD_SEED = 15.0;

// For a card, `kind` is its atlas column, and `variant` its row, its flip and how far a colour map drains it. A blade
// has only a seed.
fn picture_of(kind: u32, variant: u32) -> u32 {
    return kind | (variant << KIND_BITS);
}

// A head has its shape, and a seed.
fn head_picture_of(shape: u32, random: f32) -> u32 {
    return shape | (u32(random * GREATEST_HEAD_SEED) << HEAD_SHAPE_BITS);
}

fn seed_of(random: f32) -> u32 {
    return u32(random * f32(GREATEST_VARIANT));
}

fn picture_kind(picture: u32) -> u32 {
    return picture & ((1u << KIND_BITS) - 1u);
}

fn picture_variant(picture: u32) -> u32 {
    return picture >> KIND_BITS;
}

// The point that is `t` of the way along a curve from the origin.
fn on_curve(control: vec3<f32>, tip: vec3<f32>, t: f32) -> vec3<f32> {
    return control * (2.0 * t * (1.0 - t)) + tip * (t * t);
}
