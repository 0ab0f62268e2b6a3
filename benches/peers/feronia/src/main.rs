//! The reference scene in bevy_feronia.

#[path = "../../serve.rs"]
mod serve;

use std::sync::mpsc::channel;

use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{PollType, TextureFormat, TextureUsages};
use bevy::render::renderer::RenderDevice;
use bevy_eidolon::prelude::*;
use bevy_eidolon::prepass::CullComputeCamera;
use bevy_feronia::asset::backend::mesh_material_backend::MeshMaterialAssetBackendPlugin;
use bevy_feronia::instancing::scatter_layer;
use bevy_feronia::prelude::*;
use serve::{Peer, SIZE};

struct Feronia {
    app: App,
    target: Handle<Image>,
}

impl Peer for Feronia {
    fn frame(&mut self) {
        self.app.update();
        self.app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).unwrap();
    }

    fn pixels(&mut self) -> Vec<u8> {
        let (sender, received) = channel();
        let send = move |read: On<ReadbackComplete>| _ = sender.send(read.data.clone());
        let reader = self.app.world_mut().spawn(Readback::texture(self.target.clone())).observe(send).id();
        let pixels = (0..20).find_map(|_| (self.frame(), received.try_recv().ok()).1).expect("a picture");
        self.app.world_mut().despawn(reader);
        pixels
    }

    fn blades(&mut self) -> [usize; 2] {
        let world = self.app.world_mut();
        [
            world.query::<&InstanceMaterialData>().iter(world).map(|data| data.instances.len()).sum(),
            size_of::<InstanceData>(),
        ]
    }

    fn regrow(&mut self) -> Option<f64> {
        None
    }
}

fn plant(world: &mut World) {
    let blade = Mesh::new(PrimitiveTopology::TriangleList, default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vec![[-0.015, 0.0, 0.0], [0.015, 0.0, 0.0], [0.0, 0.6, 0.0]])
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![[0.0, 0.0, 1.0]; 3])
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vec![[0.0, 1.0], [1.0, 1.0], [0.5, 0.0]])
        .with_inserted_indices(Indices::U32(vec![0, 1, 2]));
    let (blade, ground) = (world.add_asset(blade), world.add_asset(Plane3d::default().mesh().size(256.0, 256.0)));
    let green = Color::srgb(0.3, 0.55, 0.15);
    let material: Handle<StandardMaterial> =
        world.add_asset(StandardMaterial { base_color: green, cull_mode: None, ..default() });
    let level = |level| (Mesh3d(blade.clone()), MeshMaterial3d(material.clone()), LevelOfDetail(level));
    let mut thinning = LodConfig::default();
    thinning.distance[2] = 100.0.into();
    // The ground has no material, so it gives the field its size and is not drawn. Its finest chunks are 16 m.
    world.spawn((
        (Mesh3d(ground), ChunkRoot::default(), ScatterRoot::default(), thinning),
        children![(
            scatter_layer("grass"),
            (DistributionDensity(128.0), InstanceJitter, InstanceRotationYaw, ScatterChunked, ScaleDensity),
            (WindAffected, DirectionalLights, InstanceColor::new(green), GpuCullCompute),
            children![level(0), level(1), level(2)],
        )],
    ));
}

fn main() {
    let mut app = App::new();
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: None, exit_condition: bevy::window::ExitCondition::DontExit, ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() })
        .disable::<PipelinedRenderingPlugin>();
    app.insert_resource(GlobalWind::from(WindPreset::Mild)).insert_resource(ClearColor(Color::BLACK));
    app.add_plugins((
        plugins,
        MeshMaterialAssetBackendPlugin,
        InstancedWindAffectedScatterPlugin,
        GpuComputeCullCorePlugin,
    ));
    app.add_plugins(GpuCullComputePlugin::<InstancedWindAffectedMaterial>::default());
    app.insert_state(HeightMapState::Setup).insert_state(ScatterState::Setup);
    while app.plugins_state() == bevy::app::PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();

    let world = app.world_mut();
    let mut image = Image::new_target_texture(SIZE[0], SIZE[1], TextureFormat::Rgba8UnormSrgb, None);
    image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
    let target = world.add_asset(image);
    world.spawn((
        (
            Camera3d::default(),
            RenderTarget::Image(target.clone().into()),
            Msaa::Off,
            Tonemapping::None,
            DebandDither::Disabled,
            Center,
            CullComputeCamera,
        ),
        Projection::from(PerspectiveProjection { fov: 60f32.to_radians(), far: 100.0, ..default() }),
        Transform::from_xyz(0.0, 1.7, 0.0).looking_to(Vec3::new(1.0, -10f32.to_radians().tan(), 0.0), Vec3::Y),
    ));
    world.spawn((DirectionalLight::default(), Transform::default().looking_to(Vec3::new(0.55, -0.6, 0.58), Vec3::Y)));
    plant(world);

    // Chunks split and fill over many frames.
    let (mut feronia, mut counts) = (Feronia { app, target }, vec![0]);
    while counts.len() < 2000
        && (counts.len() < 12 || counts[counts.len() - 12] != counts[counts.len() - 1] || counts[counts.len() - 1] == 0)
    {
        feronia.frame();
        counts.push(feronia.blades()[0]);
    }
    serve::serve(feronia);
}
