// Whether a plant can touch a pixel of the view: inside the frustum, over a pixel's centre, and before the occluders.

@group(PLANT_GROUP) @binding(OCCLUDERS_BINDING) var<storage, read> occluders: array<f32>;

// The rasteriser may move a vertex by this many pixels.
const SNAPPING = 0.02;
// A shadow is taken to fall as if the light were at least this sine above the ground, and then this many times as far,
// since the ground may drop away. Filtering spreads it by up to so many metres.
const LOWEST_LIGHT = 0.05;
const SHADOW_OVERSHOOT = 1.5;
const SHADOW_BLUR = 0.15;

// What plants are culled against. Its members are those of `BatchSettings`.
struct CullView {
    clip_from_eye: mat4x4<f32>,
    receiver_sides: mat4x4<f32>,
    pixels: vec2<f32>,
}

fn cull_view_of(batch: u32) -> CullView {
    return CullView(batches[batch].clip_from_eye, batches[batch].receiver_sides, batches[batch].pixels);
}

fn occluder_at(pixel: vec2<u32>, level: u32) -> f32 {
    return occluders[tile_index(pixel, level, u32(scene.occluder_pixels.x))];
}

fn occluder_pixel(clip: vec2<f32>) -> vec2<u32> {
    let size = scene.occluder_pixels;
    return vec2<u32>(clamp((vec2(clip.x, -clip.y) * 0.5 + 0.5) * size, vec2(0.0), size - 1.0));
}

// For a rectangle in clip space, and its nearest depth.
fn is_occluded(low: vec2<f32>, high: vec2<f32>, nearness: f32) -> bool {
    let first = occluder_pixel(vec2(low.x, high.y));
    let last = occluder_pixel(vec2(high.x, low.y));

    // A rectangle no wider than a tile touches only the tiles at its corners.
    let extent = max(last.x - first.x, last.y - first.y);
    let level = u32(extent > TILE_PIXELS) + u32(extent > TILE_PIXELS * 2u) + u32(extent > TILE_PIXELS * 4u);
    let top = min(occluder_at(first, level), occluder_at(vec2(last.x, first.y), level));
    let bottom = min(occluder_at(vec2(first.x, last.y), level), occluder_at(last, level));
    var is_hidden = min(top, bottom) > nearness;

    // One that is wider than a block is tested block by block.
    var at = first;
    while is_hidden & (extent > BLOCK_PIXELS) & (at.y < last.y + BLOCK_PIXELS) {
        is_hidden = occluder_at(min(at, last), TOP_LEVEL) > nearness;
        at = select(vec2(at.x + BLOCK_PIXELS, at.y), vec2(first.x, at.y + BLOCK_PIXELS), at.x >= last.x);
    }
    return is_hidden;
}

// Whether a rectangle in clip space lies between two rows, or two columns, of pixel centres.
fn misses_pixels(low: vec2<f32>, high: vec2<f32>, pixels: vec2<f32>) -> bool {
    let first_gap = round((low * 0.5 + 0.5) * pixels - SNAPPING);
    let last_gap = round((high * 0.5 + 0.5) * pixels + SNAPPING);
    return any((first_gap == last_gap) & (pixels > vec2(0.0)));
}

// How far a box reaches from its centre along a direction.
fn reach_along(direction: vec3<f32>, half: vec3<f32>) -> f32 {
    return dot(abs(direction), half);
}

// For an upright box, given by its centre and half of its size.
fn box_may_show(centre: vec3<f32>, half: vec3<f32>, cull_view: CullView) -> bool {
    let rows = transpose(cull_view.clip_from_eye);
    let clip = cull_view.clip_from_eye * vec4(centre, 1.0);

    // The four sides of the frustum.
    let inside = clip.w + vec4(clip.x, -clip.x, clip.y, -clip.y);
    let reach = vec4(
        reach_along(rows[3].xyz + rows[0].xyz, half),
        reach_along(rows[3].xyz - rows[0].xyz, half),
        reach_along(rows[3].xyz + rows[1].xyz, half),
        reach_along(rows[3].xyz - rows[1].xyz, half),
    );
    if any(inside + reach < vec4(0.0)) {
        return false;
    }

    // A box that reaches the eye's plane has no rectangle on the screen.
    let nearest = clip.w - reach_along(rows[3].xyz, half);
    if nearest <= 1e-3 {
        return true;
    }
    let at = clip.xyz / clip.w;
    let spread = vec3(
        reach_along(rows[0].xyz - at.x * rows[3].xyz, half),
        reach_along(rows[1].xyz - at.y * rows[3].xyz, half),
        reach_along(rows[2].xyz - at.z * rows[3].xyz, half),
    ) / nearest;
    let low = at.xy - spread.xy;
    let high = at.xy + spread.xy;
    if misses_pixels(low, high, cull_view.pixels) {
        return false;
    }
    return !(OCCLUSION && is_occluded(low, high, at.z * scene.occluder_sign + spread.z));
}

// Whether the shadow of such a box, on ground with this normal, can reach inside the receiver's sides.
fn shadow_may_show(centre: vec3<f32>, half: vec3<f32>, normal: vec3<f32>, sides: mat4x4<f32>) -> bool {
    let to_light = toward_viewer_from(centre);
    let half_length = SHADOW_OVERSHOOT * half.y / max(dot(to_light, normal), LOWEST_LIGHT);
    let half_shadow = to_light * half_length;
    let inside = sides * vec4(centre - half_shadow, 1.0);
    let blurred = half + SHADOW_BLUR;
    let reach = abs(sides[0]) * blurred.x + abs(sides[1]) * blurred.y + abs(sides[2]) * blurred.z;
    return all(inside + reach + abs(sides * vec4(half_shadow, 0.0)) >= vec4(0.0));
}

// In any wind, and however it is pressed.
fn plant_may_show(plant: Plant, presence: Presence, cull_view: CullView) -> bool {
    let longest = plant.height * presence.size * CURVE_OVERSHOOT;
    let sideways = plant.width * presence.width_scale * SIDEWAYS_REACH;
    let margin = sideways + head_size_of(species_of(plant.species), presence);
    // A pressed blade lies along the ground, which on a slope is below its root.
    let drop = longest * length(plant.normal.xz);
    let across = longest + spare_width(plant, presence.merged);
    let half = vec3(across, (longest + drop) * 0.5 + (across - longest) * length(plant.normal.xz), across) + margin;
    let centre = plant.root + vec3(0.0, (longest - drop) * 0.5, 0.0);
    return shadow_may_show(centre, half, plant.normal, cull_view.receiver_sides)
        && box_may_show(centre, half, cull_view);
}
