// The flat colourings that `Diagnostic` documents.

const UNBENT_COLOR = vec3(0.05, 0.08, 0.2);
const BENT_COLOR = vec3(1.0, 0.5, 0.05);

fn bucket_color() -> vec3<f32> {
    let by_level = vec3<f32>(vec3(BUCKET) == vec3(FINEST_BUCKET, MIDDLE_BUCKET, COARSEST_BUCKET));
    return select(by_level, vec3(1.0, 1.0, 0.0), IS_BAKED || BUCKET == HEADS_BUCKET);
}

fn cell_color(place: vec2<f32>) -> vec3<f32> {
    let at = place * layer.cells_per_metre + layer.eye_cell;
    let cell = vec2<u32>(vec2<i32>(floor(at))) & vec2(NOISE_PERIOD - 1u);
    return unpack4x8unorm(scramble(scramble(cell.x + 1u) + cell.y)).wzy * 0.9 + 0.05;
}

// A plant's `own` albedo, unless the target shows a diagnostic.
fn shown_albedo(own: vec3<f32>, posed: Posed, along: f32) -> vec3<f32> {
    let shade = 0.35 + 0.65 * along;
    switch DIAGNOSTIC {
        case SHOW_COVERAGE: { return vec3(1.0); }
        case SHOW_DETAIL: { return bucket_color() * shade; }
        case SHOW_CELLS: { return cell_color(posed.root.xz) * shade; }
        case SHOW_BENDING: { return mix(UNBENT_COLOR, BENT_COLOR, min(posed.open * 1.4, 1.0)) * shade; }
        default: { return own; }
    }
}
