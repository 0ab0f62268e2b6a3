//! One of the recorder's draws, as a MultiMesh in Godot's world.

use godot::classes::RenderingServer;
use godot::classes::mesh::ArrayType;
use godot::classes::rendering_server::{MultimeshTransformFormat, PrimitiveType, ShadowCastingSetting};
use godot::prelude::*;
use sward::record::{BindGroups, DrawCall, IndexFormat, Resource};

use super::device::free_indirect;
use super::held::Held;
use super::player::Player;
use super::request::{Parameter, Request};
use super::shader::{Input, RUN_VERTICES};

/// Godot picks an object's lamps by its origin, which follows the eye in steps of this many metres.
const ORIGIN_STEP: f32 = 4.0;
/// Half the side of its box. Sward does the culling.
const REACH: f32 = 20_000.0;
const LEAST_CAPACITY: u32 = 16;

/// Sets what a material reads of Sward's, and skips the textures that are as they were.
#[derive(Default)]
pub struct Binder {
    textures: Vec<Rid>,
}

impl Binder {
    pub fn bind(&mut self, material: Rid, inputs: &[Input], groups: BindGroups, held: &Held, player: &mut dyn Player) {
        let mut server = RenderingServer::singleton();
        self.textures.resize(inputs.len(), Rid::Invalid);
        for (Input { name, binding }, last) in inputs.iter().zip(&mut self.textures) {
            match held.resource(groups, (binding.group, binding.binding)) {
                Some(Resource::Buffer { buffer, offset, .. }) => {
                    let bytes = &held.buffer(buffer).bytes[offset as usize..][..binding.bytes as usize];
                    let mut words = PackedInt32Array::new();
                    words.resize(bytes.len() / size_of::<i32>());
                    bytemuck::cast_slice_mut(words.as_mut_slice()).copy_from_slice(bytes);
                    server.material_set_param(material, name, &words.to_variant());
                }
                Some(Resource::Texture(texture)) => {
                    let texture = player.texture(texture);
                    if std::mem::replace(last, texture) != texture {
                        server.material_set_param(material, name, &texture.to_variant());
                    }
                }
                _ => {}
            }
        }
    }
}

/// What a draw's mesh is made from: the serial of its indices, and how many it uses.
type MeshKey = Option<(u64, u32)>;

fn mesh_key(call: &DrawCall, held: &Held) -> MeshKey {
    call.indices.map(|(buffer, _)| (held.buffer(buffer).serial, call.count))
}

/// The vertices are all zeros, since the shader makes each from its number.
fn make_mesh(call: &DrawCall, held: &Held) -> Rid {
    let indices: PackedInt32Array = match call.indices {
        Some((buffer, format)) => {
            let width = if format == IndexFormat::Uint16 { size_of::<u16>() } else { size_of::<u32>() };
            let little_endian = |bytes: &[u8]| bytes.iter().rfold(0, |value, &byte| value << 8 | i32::from(byte));
            held.buffer(buffer).bytes.chunks_exact(width).take(call.count as usize).map(little_endian).collect()
        }
        None => (0..RUN_VERTICES as i32).collect(),
    };
    let mut vertices = PackedVector3Array::new();
    vertices.resize(indices.as_slice().iter().max().map_or(0, |&last| last as usize + 1));
    let mut arrays = VarArray::new();
    arrays.resize(ArrayType::MAX.ord() as usize, &Variant::nil());
    arrays.set(ArrayType::VERTEX.ord() as usize, &vertices.to_variant());
    arrays.set(ArrayType::INDEX.ord() as usize, &indices.to_variant());
    let mut server = RenderingServer::singleton();
    let mesh = server.mesh_create();
    server.mesh_add_surface_from_arrays(mesh, PrimitiveType::TRIANGLES, &arrays);
    mesh
}

pub struct Drawable {
    pub material: Rid,
    pub binder: Binder,
    /// The frame that it was last drawn in.
    pub last_frame: u64,
    mesh_key: MeshKey,
    mesh: Rid,
    /// It is made anew when it needs room for more instances.
    multimesh: Rid,
    is_indirect: bool,
    capacity: u32,
    instance: Rid,
    origin: Option<Vector3>,
    is_visible: bool,
}

impl Drawable {
    pub fn new(shader: Rid, call: &DrawCall, held: &Held, request: &Request, casts: bool) -> Self {
        let mut server = RenderingServer::singleton();
        let (material, mesh, instance) = (server.material_create(), make_mesh(call, held), server.instance_create());
        server.material_set_shader(material, shader);
        server.mesh_surface_set_material(mesh, 0, material);
        let casting = if casts { ShadowCastingSetting::SHADOWS_ONLY } else { ShadowCastingSetting::OFF };
        server.instance_geometry_set_cast_shadows_setting(instance, casting);
        let this = Self {
            material,
            binder: Binder::default(),
            last_frame: 0,
            mesh_key: mesh_key(call, held),
            mesh,
            multimesh: Rid::Invalid,
            is_indirect: call.indirect.is_some(),
            capacity: 0,
            instance,
            origin: None,
            is_visible: true,
        };
        this.take_style(request);
        this
    }

    pub fn take_style(&self, request: &Request) {
        let mut server = RenderingServer::singleton();
        server.instance_set_scenario(self.instance, request.scenario);
        server.instance_set_layer_mask(self.instance, request.style.layers);
        for (name, parameter) in &request.style.parameters {
            let value = match parameter {
                Parameter::Texture(texture) => texture.to_variant(),
                Parameter::Encoded(bytes) => godot::global::bytes_to_var(&bytes.as_slice().into()),
            };
            server.material_set_param(self.material, name, &value);
        }
    }

    pub fn has_mesh_of(&self, call: &DrawCall, held: &Held) -> bool {
        self.mesh_key == mesh_key(call, held)
    }

    /// Has Godot draw the call's instances in this frame.
    pub fn show(&mut self, call: &DrawCall, eye: Vector3, player: &mut dyn Player) {
        let mut server = RenderingServer::singleton();
        let instances = if call.indices.is_some() { call.instances } else { call.count.div_ceil(RUN_VERTICES) };
        if instances > self.capacity || !self.multimesh.is_valid() {
            self.grow(instances);
        }
        match call.indirect {
            Some(arguments) => player.copy_arguments(arguments, self.multimesh),
            None => server.multimesh_set_visible_instances(self.multimesh, instances as i32),
        }
        if self.origin.is_none_or(|origin| origin.distance_to(eye) > ORIGIN_STEP) {
            self.origin = Some(eye);
            server.instance_set_transform(self.instance, Transform3D::new(Basis::IDENTITY, eye));
        }
        self.set_visible(true);
    }

    pub fn set_visible(&mut self, is_visible: bool) {
        if std::mem::replace(&mut self.is_visible, is_visible) != is_visible {
            RenderingServer::singleton().instance_set_visible(self.instance, is_visible);
        }
    }

    fn grow(&mut self, instances: u32) {
        let mut server = RenderingServer::singleton();
        let old = std::mem::replace(&mut self.multimesh, server.multimesh_create());
        self.capacity = instances.max(LEAST_CAPACITY).next_power_of_two();
        let bounds = Aabb::new(Vector3::splat(-REACH), Vector3::splat(2.0 * REACH));
        // The shaders never read the transforms.
        let format = MultimeshTransformFormat::TRANSFORM_3D;
        server
            .multimesh_allocate_data_ex(self.multimesh, self.capacity as i32, format)
            .use_indirect(self.is_indirect)
            .done();
        server.multimesh_set_custom_aabb(self.multimesh, bounds);
        server.multimesh_set_mesh(self.multimesh, self.mesh);
        server.instance_set_base(self.instance, self.multimesh);
        server.instance_set_custom_aabb(self.instance, bounds);
        self.free_multimesh(old);
    }

    fn free_multimesh(&self, multimesh: Rid) {
        match multimesh.is_valid() {
            true if self.is_indirect => free_indirect(multimesh),
            true => RenderingServer::singleton().free_rid(multimesh),
            false => {}
        }
    }
}

impl Drop for Drawable {
    fn drop(&mut self) {
        let mut server = RenderingServer::singleton();
        server.free_rid(self.instance);
        self.free_multimesh(self.multimesh);
        server.free_rid(self.mesh);
        server.free_rid(self.material);
    }
}
