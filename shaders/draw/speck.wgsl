// A mesh that is a few pixels across: one triangle around its nearest baked view, lit by that view's means.

// How much of the change of colour and shade with height it keeps. All of it would overshoot at the far corner.
const SPECK_GRADIENT = 0.3;
const VIEW_ROW_SHIFT = 8u;

fn mesh_vertex_at(vertex_index: u32, instance: u32) -> MeshVertex {
    let posed = fetch_plant(instance, vertex_index / 4u);
    let axes = axes_of(posed);
    let view = round(view_from(seen_from(posed)));
    let entry = load_entry(layer.mesh.first_view + u32(view.y * IMPOSTOR_VIEWS + view.x));

    // The triangle stands on the bounds of what the view shows, and is twice as wide and as high.
    let low = unpack2x16unorm(entry.uv.x);
    let high = unpack2x16unorm(entry.uv.y);
    let corner = vertex_index % 4u;
    let in_view = mix(low, high, select(vec2(f32(corner) * 2.0 - 0.5, 1.0), vec2(0.5, -1.0), corner == 2u));
    let toward = direction_of(view);
    let picture = view_axes(toward);
    let offset = (in_view * 2.0 - 1.0) * picture.reach;
    let in_mesh = layer.mesh.hull_centre + (picture.right * offset.x - picture.up * offset.y) * layer.mesh.hull_radii;
    let position = posed.root + axes * in_mesh;
    let depth = hull_depth(posed, toward);

    var point: MeshPoint;
    point.leaf = entry.color.a;
    point.position = position + scene.sun_direction * (depth * SOLID_SUN_OFFSET * (1.0 - point.leaf));
    point.normal = turn_of(normalize(posed.side + 1e-9)) * entry.normal;
    point.color = vec3(1.0);
    point.tinting = entry.color.rgb;
    point.height = mix(entry.position.y, in_mesh.y, SPECK_GRADIENT);
    point.sunward = sunward_of(entry.position, posed);
    point.outward = entry.outward;

    var vertex: MeshVertex;
    vertex.position = lifted(position, depth);
    vertex.last_position = vertex.position + (posed.last_tip - posed.tip) * in_mesh.y;
    vertex.look = shade_point(terms_of(posed), point);
    vertex.uv = in_view;
    vertex.material = u32(view.x) | (u32(view.y) << VIEW_ROW_SHIFT);
    vertex.cut_off = cut_off_by(in_mesh.y * lowering_of(posed.kept, toward), posed.kept);
    let fallen = point.leaf * (1.0 - drawn_leaf_share());
    vertex.dithers = vec2(posed.morph, mix(posed.opacity, posed.morph, fallen));
    return vertex;
}

fn mesh_cutout(in_view: vec2<f32>, material: u32) -> Cutout {
    let view = vec2<f32>(vec2<i32>(vec2(material & ((1u << VIEW_ROW_SHIFT) - 1u), material >> VIEW_ROW_SHIFT)));
    let mip = mip_at(in_view);
    return view_cutout(view_uv(view, in_view, mip), in_view, mip);
}
