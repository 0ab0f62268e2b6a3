// The mesh of the one species that a batch of meshes draws. In its own space its foot is at 0 and its top at 1.

struct PlantMesh {
    // For each bucket: the apparent distance at which it takes over, for each metre of a plant's height; where its
    // vertices begin; and the low bits of an index that name one of those.
    starts: vec4<f32>,
    first_vertices: vec4<u32>,
    vertex_bits: vec4<u32>,
    // As in `Hull`.
    hull_centre: vec3<f32>,
    hull_fill: f32,
    hull_radii: vec3<f32>,
    // The optical depth of its leaves from the hull's middle to its edge.
    thickness: f32,
    // The species' place in its bank.
    species: u32,
    // 0 for a stone, and otherwise 1.
    is_alive: f32,
    // As `PlantMesh::width` has it.
    width: f32,
    // How far an impostor's quad is moved toward the viewer, in hull space.
    lift: f32,
    // As in `CanopyParams`, for its own layer.
    casting_end: f32,
    inverse_casting_fade: f32,
    // Where the means of its impostor's views begin, after the vertices.
    first_view: u32,
    // Whether each plant has the state at its own root, in place of the clipmap's.
    has_root_states: u32,
    // What the season multiplies the colours of its leaves by, and the share of those that it leaves.
    leaf_tint: vec3<f32>,
    leaves: f32,
    // The same for its size, and for its blossom.
    size: f32,
    blossom: f32,
    // 1 for a form, whose blossom is the leaves that do not take the species' colours.
    is_form: f32,
    // From 0 to 1, how far its leaves are turning red, which no two plants do alike.
    turning: f32,
}
