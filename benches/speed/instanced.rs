//! The usual way to draw many meshes, to compare with: the CPU culls each plant by the frustum, and one instanced draw
//! has those that are left, at full detail. It has one colour, the cheapest lighting, and no wind.

use bytemuck::{Pod, Zeroable};
use sward::glam::{Vec2, Vec3};
use sward::plants::PlantMesh;
use sward::{Frustum, Placement, View};
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BufferUsages, VertexStepMode, vertex_attr_array};

use crate::screen::{COLOR, DEPTH, Screen};

const SHADER: &str = "
@group(0) @binding(0) var<uniform> clip_from_eye: mat4x4f;
struct Lit { @builtin(position) clip: vec4f, @location(0) color: vec3f }

fn turned(v: vec3f, facing: vec2f) -> vec3f {
    return vec3(v.x * facing.y + v.z * facing.x, v.y, v.z * facing.y - v.x * facing.x);
}
@vertex fn vertex(
    @location(0) position: vec3f, @location(1) normal: vec3f, @location(2) root_and_height: vec4f, @location(3) facing: vec2f,
) -> Lit {
    let light = 0.4 + abs(dot(turned(normal, facing), vec3(0.55, 0.46, -0.7)));
    let from_eye = root_and_height.xyz + turned(position, facing) * root_and_height.w;
    return Lit(clip_from_eye * vec4(from_eye, 1.0), vec3(0.1, 0.25, 0.03) * light);
}
@fragment fn fragment(in: Lit) -> @location(0) vec4f { return vec4(in.color, 1.0); }";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Instance {
    root: Vec3,
    height: f32,
    facing: Vec2,
}

pub struct Instanced {
    screen: Screen,
    view: View,
    plants: Vec<(Placement, Instance)>,
    pipeline: wgpu::RenderPipeline,
    camera: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    instances: wgpu::Buffer,
    /// In the last frame.
    seen: Vec<Instance>,
}

impl Instanced {
    pub fn new(screen: &Screen, mesh: &PlantMesh, plants: Vec<Placement>, view: View) -> Self {
        let device = &screen.device;
        let buffer =
            |usage, contents: &[u8]| device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage });
        let mut vertices = Vec::new();
        let mut indices = Vec::new();
        for part in &mesh.levels()[0].parts {
            indices.extend(part.triangles.as_flattened().iter().map(|index| index + vertices.len() as u32));
            vertices.extend(part.vertices.iter().map(|vertex| [vertex.position, vertex.normal]));
        }
        let instance_of = |plant: &Placement| Instance {
            root: (plant.position - view.eye()).as_vec3(),
            height: plant.height,
            facing: plant.yaw.to_radians().sin_cos().into(),
        };

        let pipeline = pipeline(device);
        let matrix = buffer(BufferUsages::UNIFORM, bytemuck::bytes_of(&view.clip_from_eye()));
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: matrix.as_entire_binding() }];
        let layout = &pipeline.get_bind_group_layout(0);
        Self {
            camera: device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries }),
            vertices: buffer(BufferUsages::VERTEX, bytemuck::cast_slice(&vertices)),
            indices: buffer(BufferUsages::INDEX, bytemuck::cast_slice(&indices)),
            instances: buffer(
                BufferUsages::VERTEX | BufferUsages::COPY_DST,
                &vec![0; plants.len() * size_of::<Instance>()],
            ),
            plants: plants.iter().map(|plant| (*plant, instance_of(plant))).collect(),
            screen: screen.clone(),
            seen: Vec::new(),
            pipeline,
            view,
        }
    }

    pub fn plants_drawn(&self) -> usize {
        self.seen.len()
    }

    /// Culls, draws and waits for the GPU. Gives the seconds that all that took.
    pub fn frame(&mut self) -> f64 {
        let began = std::time::Instant::now();
        let frustum = Frustum::new(&self.view);
        let is_seen =
            |plant: &Placement| frustum.sees_box(plant.position, Vec3::splat(plant.height.max(plant.width / 2.0)));
        self.seen.clear();
        self.seen.extend(self.plants.iter().filter(|(plant, _)| is_seen(plant)).map(|(_, instance)| instance));

        let Screen { device, queue, .. } = &self.screen;
        queue.write_buffer(&self.instances, 0, bytemuck::cast_slice(&self.seen));
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = self.screen.begin_pass(&mut encoder);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.camera, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_vertex_buffer(1, self.instances.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..self.indices.size() as u32 / 4, 0, 0..self.seen.len() as u32);
        drop(pass);
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        began.elapsed().as_secs_f64()
    }
}

fn pipeline(device: &wgpu::Device) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(SHADER.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let buffers = &[
        wgpu::VertexBufferLayout {
            array_stride: size_of::<[Vec3; 2]>() as u64,
            step_mode: VertexStepMode::Vertex,
            attributes: &vertex_attr_array![0 => Float32x3, 1 => Float32x3],
        },
        wgpu::VertexBufferLayout {
            array_stride: size_of::<Instance>() as u64,
            step_mode: VertexStepMode::Instance,
            attributes: &vertex_attr_array![2 => Float32x4, 3 => Float32x2],
        },
    ];
    let targets = &[Some(COLOR.into())];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets,
        }),
        depth_stencil: Some(sward::render::Target::color(COLOR, DEPTH).reverse_z().depth),
        primitive: Default::default(),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}
