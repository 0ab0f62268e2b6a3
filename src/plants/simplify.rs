//! Makes a coarser level of a mesh, with the meshopt crate.

use super::part::Part;

/// The parts with as few triangles as keep them within `error` of what they were.
#[cfg(all(feature = "meshopt", not(target_family = "wasm")))]
pub(super) fn simplified(parts: &[Part], error: f32) -> Vec<Part> {
    parts.iter().map(|part| simplified_part(part, error)).filter(|part| !part.triangles.is_empty()).collect()
}

/// Without the crate, the finest level serves until the impostor.
#[cfg(not(all(feature = "meshopt", not(target_family = "wasm"))))]
pub(super) fn simplified(_: &[Part], _: f32) -> Vec<Part> {
    Vec::new()
}

#[cfg(all(feature = "meshopt", not(target_family = "wasm")))]
fn simplified_part(part: &Part, error: f32) -> Part {
    use meshopt::SimplifyOptions;

    /// How much a change counts for in the normal, the texture coordinates and the colour.
    const WEIGHTS: [f32; 8] = [0.1, 0.1, 0.1, 0.5, 0.5, 0.3, 0.3, 0.3];

    let positions: Vec<_> = part.vertices.iter().map(|vertex| vertex.position.to_array()).collect();
    let Ok(adapter) = meshopt::VertexDataAdapter::new(bytemuck::cast_slice(&positions), size_of::<[f32; 3]>(), 0)
    else {
        return part.clone();
    };
    let mut attributes = Vec::new();
    for vertex in &part.vertices {
        attributes.extend(vertex.normal.to_array());
        attributes.extend(vertex.uv.to_array());
        attributes.extend(vertex.color.0.to_array());
    }
    // The edge of a leaf is its outline. Every leaf would lose a little of it, and the crown would thin out.
    let borders = if part.material.is_leaf { SimplifyOptions::LockBorder } else { SimplifyOptions::None };
    let indices = meshopt::simplify_with_attributes_and_locks(
        part.triangles.as_flattened(),
        &adapter,
        &attributes,
        &WEIGHTS,
        size_of_val(&WEIGHTS),
        &vec![false; positions.len()],
        0,
        error,
        SimplifyOptions::ErrorAbsolute | SimplifyOptions::Permissive | borders,
        None,
    );
    Part { triangles: indices.as_chunks().0.to_vec(), ..part.clone() }.compacted()
}
