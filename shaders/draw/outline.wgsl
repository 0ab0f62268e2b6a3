// The outline of a strip at each detail level. A *point* here is a place on its centre line, with its width in w as a
// share of the plant's. `t` runs from 0 to 1 along what is drawn of the plant.
//
// A blade is a strip of many segments, then a diamond that is a point at both ends, and then one triangle. The two
// coarse shapes are fitted to Truth: a curve always lies outside its chords, so their corners are moved out of it.

// At a diamond's waist, and at a triangle's base.
const DIAMOND_WIDTH = 1.2;
const TRIANGLE_WIDTH = 1.5;
// The highest that a cut moves a diamond's waist.
const HIGHEST_WAIST = 0.85;
// The shares of the curve's bulge that a triangle's base and its tip are moved by. The base stays on the ground.
const BASE_FIT = vec3(1.0, 0.0, 1.0);
const TIP_FIT = 0.8;

// `along` runs from 0 to 1 over the whole plant, as if it were uncut.
fn width_at(along: f32) -> f32 {
    return select(1.0, (1.0 - along * along * along) * (0.8 + 0.35 * along), TAPERS);
}

// From the middle of a curve's chord to the middle of the curve.
fn bulge_of(control: vec3<f32>, tip: vec3<f32>) -> vec3<f32> {
    return control * 0.5 - tip * 0.25;
}

fn on_triangle(control: vec3<f32>, tip: vec3<f32>, t: f32) -> vec4<f32> {
    let bulge = bulge_of(control, tip);
    return mix(vec4(bulge * BASE_FIT, TRIANGLE_WIDTH), vec4(tip + bulge * TIP_FIT, 0.0), t);
}

// The `t` of a diamond's waist. It stays half way up the whole plant, so that a cut leaves a blunt end.
fn waist_of(posed: Posed) -> f32 {
    return min(0.5 / (posed.kept + 1e-6), HIGHEST_WAIST);
}

// As it becomes a triangle, its waist sinks to its root.
fn sunken_waist_of(posed: Posed) -> f32 {
    return waist_of(posed) * (1.0 - posed.morph) + 1e-4;
}

fn on_diamond(control: vec3<f32>, tip: vec3<f32>, waist: f32, t: f32) -> vec4<f32> {
    let middle = on_curve(control, tip, waist) + bulge_of(control, tip) * (waist * (1.0 - waist));
    let at_waist = vec4(middle, DIAMOND_WIDTH);
    let lower = saturate(t / waist);
    let upper = saturate((t - waist) / (1.0 - waist));
    return at_waist * (lower - upper) + vec4(tip, 0.0) * upper;
}

// A card of so many segments is straight between its joints.
fn on_card(control: vec3<f32>, tip: vec3<f32>, segments: f32, t: f32) -> vec4<f32> {
    let joint = min(floor(t * segments), segments - 1.0);
    let ends = vec2(joint, joint + 1.0) / segments;
    return vec4(mix(on_curve(control, tip, ends.x), on_curve(control, tip, ends.y), t * segments - joint), 1.0);
}

// At a joint of this bucket's strip, as it morphs toward the next detail level's.
fn on_plant(control: vec3<f32>, tip: vec3<f32>, posed: Posed, t: f32) -> vec4<f32> {
    let exact = vec4(on_curve(control, tip, t), width_at(t * posed.kept));
    if IS_CLOSE {
        return mix(exact, on_diamond(control, tip, waist_of(posed), t), posed.morph);
    }
    if IS_DIAMOND {
        return mix(on_diamond(control, tip, sunken_waist_of(posed), t), on_triangle(control, tip, t), posed.morph);
    }
    if IS_FAR {
        return on_triangle(control, tip, t);
    }
    if SEGMENTS == COARSER_SEGMENTS {
        return exact;
    }
    return mix(exact, on_card(control, tip, f32(COARSER_SEGMENTS), t), posed.morph);
}

// The `t` of a joint.
fn joint_share(joint: u32, posed: Posed) -> f32 {
    let t = f32(joint) / f32(SEGMENTS);
    if IS_DIAMOND {
        return select(t, sunken_waist_of(posed), joint == 1u);
    }
    if IS_FAR {
        return max(t, 1.0 - posed.opacity);
    }
    if !IS_CLOSE {
        return t;
    }
    // A cut blade moves its last pair of vertices up to the point, which leaves a blunt end.
    let blunt = fall(0.9, 0.98, posed.kept) * (1.0 - posed.morph);
    return min(t * mix(1.0, f32(SEGMENTS) / (f32(SEGMENTS) - 1.0 + 1e-6), blunt), 1.0);
}
