//! The reference scene in warbler_grass.

#[path = "../../serve.rs"]
mod serve;

use bevy::core::{TaskPoolOptions, TaskPoolThreadAssignmentPolicy};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::prelude::*;
use bevy::render::mesh::Indices;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::primitives::Aabb;
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::{RenderApp, RenderPlugin};
use serve::{Peer, SIZE};
use warbler_grass::prelude::*;
use wgpu::{Extent3d, TextureDimension, TextureFormat, TextureUsages};

const CELL: f32 = 16.0;
/// Its density counts along each axis.
const PER_METRE: f32 = 8.0;

struct Warbler {
    app: App,
    target: Handle<Image>,
    camera: Entity,
    cells: Vec<Entity>,
}

fn image(app: &mut App, [width, height]: [u32; 2], pixel: &[u8], format: TextureFormat) -> Handle<Image> {
    let mut image = Image::new_fill(
        Extent3d { width, height, depth_or_array_layers: 1 },
        TextureDimension::D2,
        pixel,
        format,
        default(),
    );
    image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    app.world.resource_mut::<Assets<Image>>().add(image)
}

impl Warbler {
    /// One entity for each cell that reaches into the range, so that Bevy culls those out of view.
    fn plant(&mut self) {
        let (app, rgba) = (&mut self.app, TextureFormat::Rgba8Unorm);
        self.cells.drain(..).for_each(|cell| _ = app.world.despawn(cell));
        let (y_map, normal_map) =
            (image(app, [2; 2], &[0, 0, 0, 255], rgba), image(app, [2; 2], &[64, 255, 64, 255], rgba));
        let density_map = image(app, [2; 2], &[255], TextureFormat::R8Unorm);
        let blade = Mesh::new(wgpu::PrimitiveTopology::TriangleList, default())
            .with_inserted_attribute(
                Mesh::ATTRIBUTE_POSITION,
                vec![[0.0, 0.0, -0.015], [0.0, 0.0, 0.015], [0.0, 1.0, 0.0]],
            )
            .with_inserted_indices(Indices::U32(vec![0, 1, 2]));
        let grass_mesh = app.world.resource_mut::<Assets<Mesh>>().add(blade);
        let corners = (-7..7).flat_map(|x| (-7..7).map(move |z| Vec3::new(x as f32, 0.0, z as f32) * CELL));
        for corner in corners.filter(|corner| Vec3::ZERO.clamp(*corner, *corner + CELL).length() < 100.0) {
            let cell = WarblersBundle {
                grass_mesh: grass_mesh.clone(),
                y_map: YMap { y_map: y_map.clone() },
                normal_map: NormalMap { normal_map: normal_map.clone() },
                density_map: DensityMap { density_map: density_map.clone(), density: PER_METRE },
                height: WarblerHeight::Uniform(0.6),
                aabb: Aabb::from_min_max(Vec3::ZERO, Vec3::new(CELL, 0.6, CELL)),
                spatial: SpatialBundle::from_transform(Transform::from_translation(corner)),
                ..default()
            };
            self.cells.push(app.world.spawn(cell).id());
        }
    }

    fn show(&mut self, active: bool) {
        self.app.world.get_mut::<Camera>(self.camera).unwrap().is_active = active;
    }
}

impl Peer for Warbler {
    fn frame(&mut self) {
        self.app.update();
        self.app.world.resource::<RenderDevice>().poll(wgpu::Maintain::Wait);
    }

    fn pixels(&mut self) -> Vec<u8> {
        let world = &self.app.sub_app(RenderApp).world;
        let (device, texture) = (
            world.resource::<RenderDevice>().wgpu_device(),
            &world.resource::<RenderAssets<Image>>().get(&self.target).unwrap().texture,
        );
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (SIZE[0] * SIZE[1] * 4).into(),
            usage,
            mapped_at_creation: false,
        });
        let (mut encoder, layout) = (
            device.create_command_encoder(&default()),
            wgpu::ImageDataLayout { bytes_per_row: Some(SIZE[0] * 4), ..default() },
        );
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::ImageCopyBuffer { buffer, layout },
            texture.size(),
        );
        world.resource::<RenderQueue>().submit([encoder.finish()]);
        buffer.slice(..).map_async(wgpu::MapMode::Read, Result::unwrap);
        device.poll(wgpu::Maintain::Wait);
        let pixels = buffer.slice(..).get_mapped_range().to_vec();
        pixels
    }

    fn blades(&mut self) -> [usize; 2] {
        [self.cells.len() * (CELL * PER_METRE).powi(2) as usize, size_of::<Vec2>()]
    }

    /// Its tasks run in order on the one thread, so they are done when a later one is. Bevy's own frame
    /// around their start is measured apart and taken off.
    fn regrow(&mut self) -> Option<f64> {
        self.show(false);
        (0..3).for_each(|_| self.frame());
        let idle = std::time::Instant::now();
        self.app.world.run_schedule(Main);
        let idle = idle.elapsed();
        self.plant();
        let began = std::time::Instant::now();
        self.app.world.run_schedule(Main);
        bevy::tasks::block_on(bevy::tasks::AsyncComputeTaskPool::get().spawn(async {}));
        let seconds = began.elapsed().saturating_sub(idle).as_secs_f64();
        (0..3).for_each(|_| self.frame());
        self.show(true);
        Some(seconds)
    }
}

fn main() {
    let mut app = App::new();
    let async_compute = TaskPoolThreadAssignmentPolicy { min_threads: 1, max_threads: 1, percent: 0.0 };
    let plugins = DefaultPlugins
        .set(TaskPoolPlugin { task_pool_options: TaskPoolOptions { async_compute, ..default() } })
        .set(WindowPlugin { primary_window: None, exit_condition: bevy::window::ExitCondition::DontExit, ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() })
        .disable::<PipelinedRenderingPlugin>();
    app.add_plugins((plugins, WarblersPlugin));
    app.insert_resource(Msaa::Off)
        .insert_resource(ClearColor(Color::BLACK))
        .insert_resource(GrassConfiguration { wind: Vec2::new(0.2, 0.0) });
    while app.plugins_state() == bevy::app::PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();
    let target = image(&mut app, SIZE, &[0; 4], TextureFormat::Rgba8UnormSrgb);
    let camera = app.world.spawn(Camera3dBundle {
        camera: Camera { target: target.clone().into(), ..default() },
        projection: PerspectiveProjection { fov: 60f32.to_radians(), far: 100.0, ..default() }.into(),
        transform: Transform::from_xyz(0.0, 1.7, 0.0)
            .looking_to(Vec3::new(1.0, -10f32.to_radians().tan(), 0.0), Vec3::Y),
        tonemapping: Tonemapping::None,
        dither: DebandDither::Disabled,
        ..default()
    });
    let camera = camera.id();
    let mut warbler = Warbler { app, target, camera, cells: Vec::new() };
    warbler.regrow();
    serve::serve(warbler);
}
