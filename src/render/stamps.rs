//! Interactors as instanced meshes, one draw for each kind of mesh.

use std::f32::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};
use wgpu::util::DeviceExt;

use crate::base::Area;
use crate::grass::{Interactor, InteractorShape};
use crate::source::Mesh;

/// The most copies that fill one interactor's path in a frame.
const MOST_COPIES: f64 = 256.0;

/// A position with its weight, and the level part of its normal.
type Vertex = [f32; 6];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Instance([[f32; 4]; 4]);

pub(super) const VERTEX_LAYOUTS: [wgpu::VertexBufferLayout<'static>; 2] = [
    wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x2],
    },
    wgpu::VertexBufferLayout {
        array_stride: size_of::<Instance>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4],
    },
];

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

fn vertices_of(shape: &InteractorShape) -> Vec<Vertex> {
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

/// One kind of mesh, and where its copies are in this frame.
pub(super) struct Stamp {
    shape: InteractorShape,
    pub(super) vertices: wgpu::Buffer,
    pub(super) vertex_count: u32,
    /// How far it reaches from its origin at radius 1: sideways, and up.
    reach: [f32; 2],
    pub(super) instances: Vec<Instance>,
}

impl Stamp {
    pub(super) fn new(device: &wgpu::Device, shape: &InteractorShape) -> Self {
        let vertices = vertices_of(shape);
        let reach =
            vertices.iter().fold([0f32, 1.0], |[across, up], &[x, y, z, ..]| [across.max(x.hypot(z)), up.max(y)]);
        let descriptor = wgpu::util::BufferInitDescriptor {
            label: Some("sward stamp"),
            contents: bytemuck::cast_slice(&vertices),
            usage: wgpu::BufferUsages::VERTEX,
        };
        Self {
            shape: shape.clone(),
            vertices: device.create_buffer_init(&descriptor),
            vertex_count: vertices.len() as u32,
            reach,
            instances: Vec::new(),
        }
    }

    pub(super) fn is_for(&self, shape: &InteractorShape) -> bool {
        match (&self.shape, shape) {
            (InteractorShape::Mesh(own), InteractorShape::Mesh(other)) => Arc::<Mesh>::ptr_eq(own, other),
            (own, other) => std::mem::discriminant(own) == std::mem::discriminant(other),
        }
    }

    /// Whether the host has let go of the mesh.
    pub(super) fn is_orphaned(&self) -> bool {
        matches!(&self.shape, InteractorShape::Mesh(mesh) if Arc::strong_count(mesh) == 1)
    }

    /// Adds the copies that cover the interactor's path through `window`, whose least corner is `origin`.
    pub(super) fn place(&mut self, interactor: &Interactor, window: Area, origin: DVec3) {
        let Interactor { position, previous, radius, strength, jitter, .. } = *interactor;
        let Some([from, to]) = clip([previous, position], window.grown(f64::from(radius * self.reach[0]))) else {
            return;
        };
        let instance = |at: DVec3, sweep: Vec3, facing: Vec2, form: [f32; 4]| {
            let (place, top) = ((at - origin).as_vec3().extend(radius), radius * self.reach[1] + sweep.y.max(0.0));
            Instance([
                place.into(),
                sweep.extend(top).into(),
                [facing.x, facing.y, strength.max(0.0), jitter.clamp(0.0, 1.0)],
                form,
            ])
        };
        if matches!(self.shape, InteractorShape::Sphere) {
            let sweep = (from - to).as_vec3();
            return self.instances.push(instance(to, sweep, (-sweep.xz()).normalize_or(Vec2::Y), [1.0, 0.0, 0.0, 0.0]));
        }
        // A blast rolls over uneven ground.
        let thickness = if matches!(self.shape, InteractorShape::Ring) { radius * 0.5 } else { 0.0 };
        let facing = Vec2::from(interactor.yaw.to_radians().sin_cos());
        let copies = (from.distance(to) / f64::from(radius * 0.3)).ceil().clamp(1.0, MOST_COPIES);
        let places = (0..copies as u32).map(|copy| to.lerp(from, f64::from(copy) / copies));
        self.instances.extend(places.map(|at| instance(at, Vec3::ZERO, facing, [0.0, thickness, 0.0, 0.0])));
    }
}

/// The part of a path that lies over the area.
fn clip([from, to]: [DVec3; 2], area: Area) -> Option<[DVec3; 2]> {
    let way = (to - from).xz().map(|along| if along == 0.0 { 1e-12 } else { along });
    let (low, high) = ((area.min - from.xz()) / way, (area.max - from.xz()) / way);
    let (enter, leave) = (low.min(high).max_element().max(0.0), low.max(high).min_element().min(1.0));
    (enter <= leave).then(|| [from.lerp(to, enter), from.lerp(to, leave)])
}
