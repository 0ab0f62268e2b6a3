// What a mesh's levels and its speck share: the texture that `resident/mesh_vertices.rs` writes, and their vertices.

@group(PLANT_GROUP) @binding(VERTICES_BINDING) var mesh_entries: texture_2d<u32>;

// As `Entry` there describes them.
struct MeshEntry {
    position: vec3<f32>,
    normal: vec3<f32>,
    outward: f32,
    uv: vec2<u32>,
    color: vec4<f32>,
    material: u32,
}

fn load_entry(index: u32) -> MeshEntry {
    let at = vec2(index % MESH_ROW * 2u, index / MESH_ROW);
    let first = textureLoad(mesh_entries, at, 0);
    let second = textureLoad(mesh_entries, at + vec2(1u, 0u), 0);
    let normal = unpack4x8snorm(first.w);
    return MeshEntry(bitcast<vec3<f32>>(first.xyz), normal.xyz, normal.w, second.xy, unpack4x8unorm(second.z), second.w);
}

// How far a point in a mesh's own space is toward the sun, in hull space.
fn sunward_of(in_mesh: vec3<f32>, posed: Posed) -> f32 {
    let in_hull = (in_mesh - layer.mesh.hull_centre) / layer.mesh.hull_radii;
    return dot(in_hull, in_hull_space(scene.sun_direction, axes_of(posed)));
}

struct MeshVertex {
    // Where it is drawn, now and in the last frame.
    position: vec3<f32>,
    last_position: vec3<f32>,
    look: MeshShade,
    // What `mesh_cutout` takes.
    uv: vec2<f32>,
    material: u32,
    // What `is_left_out` takes.
    cut_off: f32,
    dithers: vec2<f32>,
}
