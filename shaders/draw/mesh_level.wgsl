// One detail level of a mesh.

// A slice of a plant turns with its axis if the plant is at most this wide, as a share of its height. A wider one would
// see-saw into the ground, so it shears instead. The lowest slices stay level.
const TURNING_WIDTH = 0.7;
const TURNING_RISE = 3.0;
// How far the wind moves the outermost leaves: as a share of how far out they are, and at most in metres.
const FLUTTER_SHARE = 0.09;
const MOST_FLUTTER = 0.09;
// How often they flutter in a second, and how many waves of that there are across a plant.
const LEAF_FLUTTERS = 1.25;
const FLUTTER_WAVES = vec3(1.3, 0.9, 1.7);
// So many waves across a plant that neighbouring corners fall at unrelated times.
const FALLING_WAVES = vec3(371.3, 219.7, 583.1);

// Half a texel of a texture's smallest level.
const WIDEST_MARGIN = 0.125;

fn has_bit(material: u32, bit: u32) -> bool {
    return (material & bit) != 0u;
}

// A level slice through a bent plant: its middle, and where the plant's own axes go there.
struct Slice {
    middle: vec3<f32>,
    axes: mat3x3<f32>,
}

fn slice_at(posed: Posed, control: vec3<f32>, tip: vec3<f32>, height: f32) -> Slice {
    // Beyond its ends, the axis runs straight on.
    let t = saturate(height);
    let velocity = 2.0 * mix(control, tip - control, t);
    let middle = on_curve(control, tip, t) + velocity * (height - t);

    // The least turn that takes its upright to the axis's direction.
    let upright = upright_of(posed);
    let width = layer.mesh.width * length(posed.side) / (length(tip) + 1e-6);
    let turning = saturate(TURNING_WIDTH / (width + 1e-6)) * saturate(t * TURNING_RISE);
    let up = normalize(mix(upright, normalize(velocity + 1e-9), turning) + 1e-9);
    let side = posed.side - (upright + up) * (dot(posed.side, up) / (1.0 + dot(upright, up) + 1e-6));
    return Slice(middle, mat3x3(side, up, cross(side, up)));
}

// From the root. Leaves also flutter, more the further out they are.
fn placed_vertex(vertex: MeshEntry, posed: Posed, slice: Slice, air: Air) -> vec3<f32> {
    let offset = slice.axes * vec3(vertex.position.x, 0.0, vertex.position.z);
    let seed = f32(i32(picture_variant(posed.picture))) / f32(GREATEST_VARIANT);
    let phase = air.time * LEAF_FLUTTERS + seed + dot(vertex.position / layer.mesh.hull_radii, FLUTTER_WAVES) * 0.5;
    let looseness = sqrt(layer.species[0].give / MOST_GIVE) * layer.mesh.is_alive * posed.kept;
    let reach = min(length(offset) * FLUTTER_SHARE, MOST_FLUTTER) * saturate(vertex.position.y * TURNING_RISE);
    let flutter = select(0.0, reach * looseness * min(air.strength, 1.0), has_bit(vertex.material, IS_LEAF_BIT));
    let way = vec3(wave(phase + 0.3) * 0.5, wave(phase), wave(phase + 0.6) * 0.5);
    return slice.middle + offset + way * flutter;
}

// Above 0 for a leaf or a blossom that has fallen, or has not opened yet. Each corner has a turn of its own, so a card of
// many leaves goes in pieces.
fn fallen_by(entry: MeshEntry, posed: Posed) -> f32 {
    let is_blossom = layer.mesh.is_form * f32(!has_bit(entry.material, IS_TINTED_BIT));
    let blossom = layer.mesh.blossom * f32(i32(picture_kind(posed.picture))) / FULL_BLOSSOM;
    let left = mix(drawn_leaf_share(), blossom, is_blossom);
    let turn = fract(dot(entry.position, FALLING_WAVES));
    return select(-1.0, turn - left + 1e-3, has_bit(entry.material, IS_LEAF_BIT) & (left < 0.999));
}

fn mesh_vertex_at(vertex_index: u32, instance: u32) -> MeshVertex {
    let bits = layer.mesh.vertex_bits[BUCKET];
    let posed = fetch_plant(instance, vertex_index >> bits);
    let entry = load_entry(layer.mesh.first_vertices[BUCKET] + (vertex_index & ((1u << bits) - 1u)));
    let slice = slice_at(posed, posed.control, posed.tip, entry.position.y);
    let across = normalize(slice.axes[0] + 1e-9);

    var point: MeshPoint;
    point.position = posed.root + placed_vertex(entry, posed, slice, scene.air);
    point.normal = mat3x3(across, slice.axes[1], cross(across, slice.axes[1])) * entry.normal;
    point.color = entry.color.rgb * entry.color.rgb;
    point.tinting = vec3(f32(has_bit(entry.material, IS_TINTED_BIT)));
    point.height = entry.position.y;
    point.leaf = f32(has_bit(entry.material, IS_LEAF_BIT));
    point.sunward = sunward_of(entry.position, posed);
    point.outward = entry.outward;

    var vertex: MeshVertex;
    vertex.position = point.position;
    if MOTION {
        let last_slice = slice_at(posed, posed.last_control, posed.last_tip, entry.position.y);
        vertex.last_position = posed.root + placed_vertex(entry, posed, last_slice, scene.last_air);
    }
    vertex.look = shade_point(terms_of(posed), point);
    vertex.uv = bitcast<vec2<f32>>(entry.uv);
    vertex.material = entry.material;
    vertex.cut_off = max(cut_off_by(point.height, posed.kept), fallen_by(entry, posed));
    vertex.dithers = vec2(posed.morph, posed.opacity);
    return vertex;
}

// `inside` is in pixels.
fn mesh_cutout(raw_uv: vec2<f32>, material: u32) -> Cutout {
    //if IS_TEXTURED
    // The sampler repeats. A texture that does not is kept half a texel inside its edge, at the level that is read.
    let margin = min(max(0.5 / vec2<f32>(textureDimensions(atlas)), fwidth(raw_uv) * 0.35), vec2(WIDEST_MARGIN));
    let for_each_axis = vec2(material, material >> 1u);
    let mirrored = select(raw_uv, abs(raw_uv - 2.0 * round(raw_uv * 0.5)), (for_each_axis & vec2(MIRRORS_BIT)) != vec2(0u));
    let uv = select(clamp(mirrored, margin, 1.0 - margin), raw_uv, (for_each_axis & vec2(REPEATS_BIT)) != vec2(0u));
    let sampled = textureSample(atlas, atlas_sampler, uv, material & LAYER_MASK);
    let texel = select(vec4(1.0), sampled, has_bit(material, IS_TEXTURED_BIT));
    let alpha_test = unpack4x8unorm(material).w;
    let inside = (texel.a - alpha_test + 1e-3) / max(fwidth(texel.a), 1e-4);
    return Cutout(texel.rgb, select(inside, 1.0, alpha_test <= 0.0));
    //else
    return Cutout(vec3(1.0), 1.0);
    //end
}
