//! Interactors as instanced meshes, one draw for each kind of mesh.

use std::mem::{Discriminant, discriminant};
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use super::gpu::Gpu;
use super::stamp_meshes::{Vertex, vertices_of};
use crate::base::Area;
use crate::grass::{Interactor, InteractorShape};
use crate::source::Mesh;

/// The most copies that fill one interactor's path in a frame.
const MOST_COPIES: f64 = 256.0;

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

/// One kind of mesh, and where its copies are in this frame.
pub(super) struct Stamp {
    shape: Discriminant<InteractorShape>,
    /// Weak, so that it keeps the mesh's address from being used again and nothing more.
    mesh: Option<Weak<Mesh>>,
    pub(super) vertices: wgpu::Buffer,
    pub(super) vertex_count: u32,
    /// How far it reaches from its origin at radius 1: sideways, and up.
    reach: [f32; 2],
    pub(super) instances: Vec<Instance>,
}

impl Stamp {
    pub(super) fn new(gpu: &mut Gpu<'_>, shape: &InteractorShape) -> Self {
        let vertices = vertices_of(shape);
        let reach =
            vertices.iter().fold([0f32, 1.0], |[across, up], &[x, y, z, ..]| [across.max(x.hypot(z)), up.max(y)]);
        Self {
            shape: discriminant(shape),
            mesh: if let InteractorShape::Mesh(mesh) = shape { Some(Arc::downgrade(mesh)) } else { None },
            vertices: gpu.filled("sward stamp", wgpu::BufferUsages::VERTEX, &vertices),
            vertex_count: vertices.len() as u32,
            reach,
            instances: Vec::new(),
        }
    }

    pub(super) fn is_for(&self, shape: &InteractorShape) -> bool {
        match (&self.mesh, shape) {
            (Some(own), InteractorShape::Mesh(other)) => own.as_ptr() == Arc::as_ptr(other),
            _ => self.shape == discriminant(shape),
        }
    }

    /// Whether the host has let go of the mesh.
    pub(super) fn is_orphaned(&self) -> bool {
        self.mesh.as_ref().is_some_and(|mesh| mesh.strong_count() == 0)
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
        if matches!(interactor.shape, InteractorShape::Sphere) {
            let sweep = (from - to).as_vec3();
            return self.instances.push(instance(to, sweep, (-sweep.xz()).normalize_or(Vec2::Y), [1.0, 0.0, 0.0, 0.0]));
        }
        // A blast rolls over uneven ground.
        let thickness = if matches!(interactor.shape, InteractorShape::Ring) { radius * 0.5 } else { 0.0 };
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
