//! The triangles of each shape of interactor.

use std::f32::consts::{PI, TAU};
use std::ops::Range;

use crate::grass::InteractorShape;

/// A position with its weight, and the level part of its normal.
pub(super) type Vertex = [f32; 6];

/// A surface of revolution about Y over the angles in `arc`. Each ring is a radius, a height and a weight.
fn lathe(arc: Range<f32>, steps: u32, rings: &[[f32; 3]], shape: impl Fn(Vertex, f32) -> Vertex) -> Vec<Vertex> {
    let vertex = |step: u32, [radius, y, weight]: [f32; 3]| {
        let share = step as f32 / steps as f32;
        let (sin, cos) = (arc.start + (arc.end - arc.start) * share).sin_cos();
        shape([sin * radius, y, cos * radius, weight, sin, cos], share)
    };
    let triangles = (0..steps).flat_map(|step| rings.windows(2).map(move |pair| (step, pair[0], pair[1]))).flat_map(
        |(step, inner, outer)| {
            let corners =
                [(step, outer), (step + 1, outer), (step, inner), (step, inner), (step + 1, outer), (step + 1, inner)];
            corners.into_iter().take(if inner[0] == 0.0 { 3 } else { 6 })
        },
    );
    triangles.map(|(step, ring)| vertex(step, ring)).collect()
}

pub(super) fn vertices_of(shape: &InteractorShape) -> Vec<Vertex> {
    let funnel = [[0.0, 0.0, 2.5], [1.0, 0.35, 0.0]];
    match shape {
        InteractorShape::Sphere => [[-1, -1], [1, -1], [1, 1], [-1, -1], [1, 1], [-1, 1]]
            .map(|[x, z]| [x as f32, 0.0, z as f32, 1.0, 0.0, 0.0])
            .into(),
        InteractorShape::Funnel => lathe(0.0..TAU, 10, &funnel, |vertex, _| vertex),
        InteractorShape::Dash => {
            lathe(0.0..TAU, 10, &funnel, |[x, y, z, weight, nx, nz], _| [x, y, z * 2.5, weight, nx, nz * 0.4])
        }
        InteractorShape::Crescent => lathe(
            -1.4..1.4,
            10,
            &[[0.35, 0.1, 0.0], [0.75, 0.0, 2.5], [1.0, 0.1, 0.0]],
            |[x, y, z, weight, nx, nz], share| [x, y, z, weight * (share * PI).sin(), nx + nz * 0.6, nz - nx * 0.6],
        ),
        InteractorShape::Ring => {
            lathe(0.0..TAU, 32, &[[0.55, 0.0, 0.0], [0.85, 0.0, 1.5], [1.0, 0.0, 0.0]], |vertex, _| vertex)
        }
        InteractorShape::Mesh(mesh) => {
            let normals = mesh.normals();
            let corners = mesh
                .triangles()
                .as_flattened()
                .iter()
                .map(|&index| (mesh.positions()[index as usize].as_vec3(), normals[index as usize]));
            corners.map(|(at, normal)| [at.x, at.y, at.z, 1.0, normal.x, normal.z]).collect()
        }
    }
}
