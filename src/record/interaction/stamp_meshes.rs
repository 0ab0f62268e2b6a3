//! The triangles of each shape of interactor, at radius 1 and facing +Z.

use std::f32::consts::{PI, TAU};
use std::ops::Range;

use bytemuck::Zeroable;
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::gpu::wgsl_struct;
use crate::InteractorShape;
use crate::source::Mesh;

wgsl_struct! {
    pub(crate) struct StampVertex as StampVertex {
        pub(super) offset: Vec3,
        weight: f32,
        normal: Vec2,
        _padding: Vec2,
    }
}

/// One circle of a surface of revolution.
#[derive(Clone, Copy)]
struct Circle {
    radius: f32,
    height: f32,
    weight: f32,
}

const FUNNEL: [Circle; 2] =
    [Circle { radius: 0.0, height: 0.0, weight: 2.5 }, Circle { radius: 1.0, height: 0.35, weight: 0.0 }];
const CRESCENT: [Circle; 3] = [
    Circle { radius: 0.35, height: 0.1, weight: 0.0 },
    Circle { radius: 0.75, height: 0.0, weight: 2.5 },
    Circle { radius: 1.0, height: 0.1, weight: 0.0 },
];
const RING: [Circle; 3] = [
    Circle { radius: 0.55, height: 0.0, weight: 0.0 },
    Circle { radius: 0.85, height: 0.0, weight: 1.5 },
    Circle { radius: 1.0, height: 0.0, weight: 0.0 },
];
const SECTORS: u32 = 10;
/// A ring can be many metres wide.
const RING_SECTORS: u32 = 32;
/// A dash is a funnel that is this many times as long.
const DASH_LENGTH: f32 = 2.5;
/// A crescent's angles, in radians, and how far it sweeps the grass along with the swing.
const CRESCENT_ARC: Range<f32> = -1.4..1.4;
const CRESCENT_SWEEP: f32 = 0.6;

pub(super) fn vertices_of(shape: &InteractorShape) -> Vec<StampVertex> {
    match shape {
        InteractorShape::Sphere => square(),
        InteractorShape::Funnel => lathe(&FUNNEL, 0.0..TAU, SECTORS, |_, _| {}),
        InteractorShape::Dash => lathe(&FUNNEL, 0.0..TAU, SECTORS, |vertex, _| {
            vertex.offset.z *= DASH_LENGTH;
            vertex.normal.y *= DASH_LENGTH.recip();
        }),
        InteractorShape::Crescent => lathe(&CRESCENT, CRESCENT_ARC, SECTORS, |vertex, share| {
            vertex.weight *= (share * PI).sin();
            vertex.normal -= vertex.normal.perp() * CRESCENT_SWEEP;
        }),
        InteractorShape::Ring => lathe(&RING, 0.0..TAU, RING_SECTORS, |_, _| {}),
        InteractorShape::Mesh(mesh) => unindexed(mesh),
    }
}

/// The shader finds a sphere's surface inside this.
fn square() -> Vec<StampVertex> {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    corners.map(|[x, z]| StampVertex { offset: Vec3::new(x, 0.0, z), weight: 1.0, ..StampVertex::zeroed() }).into()
}

/// A surface of revolution about Y, over the angles in `arc`. `adjust` is given each vertex, and how far through the
/// arc it is.
fn lathe(
    circles: &[Circle],
    arc: Range<f32>,
    sectors: u32,
    adjust: impl Fn(&mut StampVertex, f32),
) -> Vec<StampVertex> {
    let vertex_at = |(spoke, circle): (u32, Circle)| {
        let share = spoke as f32 / sectors as f32;
        let normal = Vec2::from((arc.start + (arc.end - arc.start) * share).sin_cos());
        let offset = Vec3::new(normal.x * circle.radius, circle.height, normal.y * circle.radius);
        let mut vertex = StampVertex { offset, weight: circle.weight, normal, ..StampVertex::zeroed() };
        adjust(&mut vertex, share);
        vertex
    };
    let mut vertices = Vec::new();
    for spoke in 0..sectors {
        for &[inner, outer] in circles.array_windows() {
            vertices.extend([(spoke, outer), (spoke + 1, outer), (spoke, inner)].map(vertex_at));
            if inner.radius > 0.0 {
                vertices.extend([(spoke, inner), (spoke + 1, outer), (spoke + 1, inner)].map(vertex_at));
            }
        }
    }
    vertices
}

fn unindexed(mesh: &Mesh) -> Vec<StampVertex> {
    let normals = mesh.normals();
    let vertex_at = |&index: &u32| StampVertex {
        offset: mesh.positions()[index as usize].as_vec3(),
        weight: 1.0,
        normal: normals[index as usize].xz(),
        ..StampVertex::zeroed()
    };
    mesh.triangles().as_flattened().iter().map(vertex_at).collect()
}
