//! Counts the quads of 2 × 2 pixels that a GPU would start for Reference, before any depth test.
//!
//! No driver reports them. But at half the size with four samples in a pixel, a fragment runs once for each pixel that
//! a triangle touches, and those pixels are the quads. The samples lie a little differently, so it is an estimate.

use sward::render::{Shading, Target};
use sward::{Frame, World};
use wgpu::{BufferUsages, ShaderStages};

use crate::screen::{COLOR, DEPTH, Screen, reference};

const COUNTING: &str = "
@group(2) @binding(0) var<storage, read_write> runs: array<atomic<u32>, 8>;
struct ShadeOutput { @location(0) color: vec4<f32> }
fn shade(surface: SwardSurface) -> ShadeOutput {
    atomicAdd(&runs[sward__BUCKET], 1u);
    return ShadeOutput(vec4(1.0));
}";

/// What each of Sward's vertex stages begins with, and that with a count of its runs.
const VERTEX_START: &str = "sward__enter_eye(in);";
const COUNTED_VERTEX_START: &str = "sward__enter_eye(in); atomicAdd(&runs[4u + sward__BUCKET], 1u);";

/// How often each stage runs, for each detail level and then for heads.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Runs {
    fragments: [u32; 4],
    vertices: [u32; 4],
}

/// In a picture that is `shrink` times smaller than the screen, with as many samples in all.
fn count(screen: &Screen, world: World, shrink: u32) -> Runs {
    let Screen { device, queue, .. } = screen;
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Storage { read_only: false },
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let entries =
        &[wgpu::BindGroupLayoutEntry { binding: 0, visibility: ShaderStages::VERTEX_FRAGMENT, ty, count: None }];
    let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let runs = screen.buffer(size_of::<Runs>() as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: runs.as_entire_binding() }];
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries });

    let mut shading = Shading::new(COUNTING, &[COLOR]).with_composer(|parts| {
        Ok::<_, String>(wgpu::ShaderSource::Wgsl(parts.joined().replace(VERTEX_START, COUNTED_VERTEX_START).into()))
    });
    shading.bind_group_layouts.push(layout);
    let samples = shrink * shrink;
    let mut scene = screen.scene_on(world, Target::shaded(shading, DEPTH).with_samples(samples), true);
    // The plants are those of the full size.
    scene.renderer.view_setup(0).samples = Some(1);
    scene.grass.update(&Frame::new(0.0, &[scene.view]));

    let small = screen.shrunk(shrink, samples);
    let mut encoder = device.create_command_encoder(&Default::default());
    scene.renderer.prepare(device, queue, &mut encoder, &scene.grass);
    let mut pass = small.begin_pass(&mut encoder);
    pass.set_bind_group(2, &group, &[]);
    scene.renderer.draw(&mut pass, 0);
    drop(pass);
    bytemuck::pod_read_unaligned(&screen.read(encoder, &runs))
}

pub fn of_reference() {
    let screen = Screen::new();
    println!("  | | Pixels covered, counting overdraw | Quads | Share of a quad that is covered |");
    let mut unthinned = reference(100.0);
    unthinned.layers[0].thinning = false;
    for (name, world) in [("reference", reference(100.0)), ("to 1,000 m", reference(1000.0)), ("unthinned", unthinned)]
    {
        let [pixels, quads] = [1, 2].map(|shrink| count(&screen, world.clone(), shrink).fragments.iter().sum::<u32>());
        println!("  | {name} | {pixels} | {quads} | {:.2} |", f64::from(pixels) / f64::from(4 * quads));
    }
}

pub fn of_each_level() {
    let screen = Screen::new();
    println!("  | | Vertices | Pixels covered, counting overdraw | Quads |");
    let [full, half] = [1, 2].map(|shrink| count(&screen, reference(100.0), shrink));
    for (level, name) in ["close blades", "diamonds", "far blades"].into_iter().enumerate() {
        println!("  | {name} | {} | {} | {} |", full.vertices[level], full.fragments[level], half.fragments[level]);
    }
}
