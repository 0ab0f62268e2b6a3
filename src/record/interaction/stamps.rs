//! Interactors as instanced meshes. A *stamp* is one kind of mesh with its copies, and takes one draw.

use std::mem::{Discriminant, discriminant};
use std::sync::{Arc, Weak};

use bytemuck::Zeroable;
use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use super::command::{BindGroups, BufferUsage, DrawCall};
use super::gpu::{Buffer, Gpu, wgsl_struct};
use super::stamp_meshes::vertices_of;
use crate::source::Mesh;
use crate::{Area, Interactor, InteractorShape};

/// Copies fill an interactor's path since the last frame, this share of its radius apart, up to so many.
const COPY_SPACING: f32 = 0.3;
const MOST_COPIES: f64 = 256.0;
/// A blast rolls over uneven ground, so a ring acts this share of its radius up and down.
const RING_THICKNESS: f32 = 0.5;

wgsl_struct! {
    pub(crate) struct StampInstance as StampInstance {
        position: Vec3,
        radius: f32,
        sweep: Vec3,
        top: f32,
        facing: Vec2,
        strength: f32,
        jitter: f32,
        is_sphere: f32,
        thickness: f32,
        _padding: Vec2,
    }
}

struct Stamp {
    shape: Discriminant<InteractorShape>,
    /// Weak, so that it keeps the mesh's address from being used again and nothing more.
    mesh: Option<Weak<Mesh>>,
    vertices: Buffer,
    vertex_count: u32,
    /// How far it reaches from its origin at radius 1.
    reach_sideways: f32,
    reach_up: f32,
    instances: Vec<StampInstance>,
}

impl Stamp {
    fn new(gpu: &mut Gpu<'_>, shape: &InteractorShape) -> Self {
        let vertices = vertices_of(shape);
        let offsets = || vertices.iter().map(|vertex| vertex.offset);
        Self {
            shape: discriminant(shape),
            mesh: if let InteractorShape::Mesh(mesh) = shape { Some(Arc::downgrade(mesh)) } else { None },
            vertices: gpu.buffer_of("sward stamp", BufferUsage::VERTEX, &vertices),
            vertex_count: vertices.len() as u32,
            reach_sideways: offsets().map(|offset| offset.x.hypot(offset.z)).fold(0.0, f32::max),
            reach_up: offsets().map(|offset| offset.y).fold(1.0, f32::max),
            instances: Vec::new(),
        }
    }

    fn is_for(&self, shape: &InteractorShape) -> bool {
        match (&self.mesh, shape) {
            (Some(own), InteractorShape::Mesh(other)) => own.as_ptr() == Arc::as_ptr(other),
            _ => self.shape == discriminant(shape),
        }
    }

    fn instance_bytes(&self) -> u64 {
        size_of_val(self.instances.as_slice()) as u64
    }

    /// Adds the copies that cover the interactor's path through `area`, with positions relative to `origin`.
    fn place(&mut self, interactor: &Interactor, area: Area, origin: DVec3) {
        let radius = interactor.radius;
        let reached = area.grown(f64::from(radius * self.reach_sideways));
        let Some([from, to]) = clip_path([interactor.previous, interactor.position], reached) else { return };
        let mut instance = StampInstance {
            position: (to - origin).as_vec3(),
            radius,
            top: radius * self.reach_up,
            strength: interactor.strength.max(0.0),
            jitter: interactor.jitter.clamp(0.0, 1.0),
            ..StampInstance::zeroed()
        };

        // The shader sweeps a sphere along its path, so one copy is enough.
        if matches!(interactor.shape, InteractorShape::Sphere) {
            instance.is_sphere = 1.0;
            instance.sweep = (from - to).as_vec3();
            instance.top += instance.sweep.y.max(0.0);
            instance.facing = (-instance.sweep.xz()).normalize_or(Vec2::Y);
            self.instances.push(instance);
            return;
        }

        if matches!(interactor.shape, InteractorShape::Ring) {
            instance.thickness = radius * RING_THICKNESS;
        }
        instance.facing = Vec2::from(interactor.yaw.to_radians().sin_cos());
        let copies = (from.distance(to) / f64::from(radius * COPY_SPACING)).ceil().clamp(1.0, MOST_COPIES);
        for copy in 0..copies as u32 {
            instance.position = (to.lerp(from, f64::from(copy) / copies) - origin).as_vec3();
            self.instances.push(instance);
        }
    }
}

/// A stamp for each kind of mesh that has been seen.
#[derive(Default)]
pub(super) struct Stamps(Vec<Stamp>);

impl Stamps {
    /// Drops those whose mesh the host has let go of.
    pub(super) fn drop_orphans(&mut self) {
        self.0.retain(|stamp| stamp.mesh.as_ref().is_none_or(|mesh| mesh.strong_count() > 0));
    }

    /// Replaces all copies with those for the map over `area`, whose heights count from `height`.
    pub(super) fn place(&mut self, gpu: &mut Gpu<'_>, interactors: &[Interactor], area: Area, height: f64) {
        for stamp in &mut self.0 {
            stamp.instances.clear();
        }
        let origin = DVec3::new(area.min.x, height, area.min.y);
        for interactor in interactors {
            let known = self.0.iter().position(|stamp| stamp.is_for(&interactor.shape));
            let index = known.unwrap_or_else(|| {
                self.0.push(Stamp::new(gpu, &interactor.shape));
                self.0.len() - 1
            });
            self.0[index].place(interactor, area, origin);
        }
    }

    /// The stamps that have copies, each with where they begin in the buffer. Those past its end are left out.
    fn laid_out(&self, buffer: &Buffer) -> impl Iterator<Item = (&Stamp, u64)> {
        let capacity = buffer.size;
        let mut end = 0;
        self.0.iter().filter(|stamp| !stamp.instances.is_empty()).map_while(move |stamp| {
            let start = end;
            end += stamp.instance_bytes();
            (end <= capacity).then_some((stamp, start))
        })
    }

    /// Writes all copies into a buffer, which grows to hold them.
    pub(super) fn upload(&self, gpu: &mut Gpu<'_>, buffer: &mut Buffer) {
        gpu.grow(buffer, self.0.iter().map(Stamp::instance_bytes).sum());
        for (stamp, start) in self.laid_out(buffer) {
            gpu.write_slice(buffer, start, &stamp.instances);
        }
    }

    /// The draws of what was uploaded to `buffer`.
    pub(super) fn draws(&self, buffer: &Buffer, bind_groups: BindGroups) -> impl Iterator<Item = DrawCall> {
        self.laid_out(buffer).map(move |(stamp, start)| DrawCall {
            vertex_buffers: Some([(stamp.vertices.id(), 0), (buffer.id(), start)]),
            instances: stamp.instances.len() as u32,
            ..DrawCall::new(bind_groups, stamp.vertex_count)
        })
    }
}

/// The part of a straight path that lies over the area.
fn clip_path([from, to]: [DVec3; 2], area: Area) -> Option<[DVec3; 2]> {
    let way = (to - from).xz().map(|along| if along == 0.0 { 1e-12 } else { along });
    // The shares of the way at which it crosses each pair of sides.
    let at_min = (area.min - from.xz()) / way;
    let at_max = (area.max - from.xz()) / way;
    let enter = at_min.min(at_max).max_element().max(0.0);
    let leave = at_min.max(at_max).min_element().min(1.0);
    (enter <= leave).then(|| [from.lerp(to, enter), from.lerp(to, leave)])
}
