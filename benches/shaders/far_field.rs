//! A terrain's shader that has nothing but the far field, as an engine with its own lighting calls that.

use sward::render::FarFieldCopy;
use wgpu::TextureFormat;

/// The word with which this program compiles it.
pub const COMPILE: &str = "compile-far-field";

const TERRAIN: &str = "
struct Point {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) soil: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Point {
    let point = unpack4x8snorm(index);
    return Point(point, point.xyz, point.yzw * point.x, point.zwx * point.y);
}

struct Material {
    @location(0) albedo_and_roughness: vec4f,
    @location(1) normal_and_reflectance: vec4f,
    @location(2) emission_and_occlusion: vec4f,
}

@fragment
fn fragment(in: Point) -> Material {
    let material = sward_material(sward_ground(in.position, in.normal, in.soil));
    return Material(
        vec4(material.albedo, material.roughness),
        vec4(material.normal, material.reflectance),
        vec4(material.emission, material.specular_occlusion),
    );
}";

/// It names the shader as `sward --name-shaders` would.
pub fn compile() {
    let device = crate::screen::Screen::new().device;
    let source = wgpu::ShaderSource::Wgsl((FarFieldCopy::wgsl(0, 0) + TERRAIN).into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let targets = &[(); 3].map(|()| Some(TextureFormat::Rgba16Float.into()));
    eprintln!("Compiling far field and material");
    _ = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets,
        }),
        multiview_mask: None,
        cache: None,
    });
    eprintln!("Compiled");
}
