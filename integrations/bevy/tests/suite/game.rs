//! An app that renders with no window.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::prelude::*;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::render_resource::{PipelineCache, TextureFormat, TextureUsages};
use bevy::render::{Render, RenderApp, RenderSystems};
use bevy::time::TimeUpdateStrategy;
use bevy_sward::{Grass, SwardPlugin};
use image::RgbaImage;

use crate::picture::{HEIGHT, Picture, WIDTH};

pub const PATIENCE: Duration = Duration::from_secs(240);
/// The frames after which a change has reached a picture, and late chunks have grown in.
const CALM_FRAMES: u32 = 8;

/// Every picture that a camera has made.
#[derive(Clone, Default)]
pub struct Film(Arc<Mutex<Vec<Picture>>>);

impl Film {
    pub fn frames(&self) -> Vec<Picture> {
        self.0.lock().unwrap().clone()
    }
}

pub struct Game {
    pub app: App,
    pub camera: Entity,
    pub film: Film,
    is_compiling: Arc<AtomicBool>,
}

pub fn eye(from: [f32; 3], to: [f32; 3]) -> Transform {
    Transform::from_translation(from.into()).looking_at(to.into(), Vec3::Y)
}

/// A sun with shadows, whose light travels this way.
pub fn sun(way: [f32; 3]) -> (DirectionalLight, Transform) {
    (DirectionalLight { illuminance: 5000.0, shadow_maps_enabled: true, ..default() }, eye([0.0; 3], way))
}

impl Game {
    pub fn new(place: Transform) -> Self {
        Self::built(place, |_| {})
    }

    /// `build` sees the app while its render world can still be reached.
    pub fn built(place: Transform, build: impl FnOnce(&mut App)) -> Self {
        Self::start(place, default(), build)
    }

    pub fn with_assets(place: Transform, assets: AssetPlugin) -> Self {
        Self::start(place, assets, |_| {})
    }

    fn start(place: Transform, assets: AssetPlugin, build: impl FnOnce(&mut App)) -> Self {
        static HAS_LOG: AtomicBool = AtomicBool::new(false);
        let windows =
            WindowPlugin { primary_window: None, exit_condition: bevy::window::ExitCondition::DontExit, ..default() };
        let mut plugins = DefaultPlugins
            .set(bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() })
            .set(windows)
            .set(assets)
            .disable::<bevy::winit::WinitPlugin>();
        if HAS_LOG.swap(true, Ordering::Relaxed) {
            plugins = plugins.disable::<bevy::log::LogPlugin>();
        }
        let mut app = App::new();
        app.add_plugins((plugins, SwardPlugin))
            .insert_resource(ClearColor(Color::BLACK))
            .insert_resource(bevy::light::DirectionalLightShadowMap { size: 512 })
            .insert_resource(bevy::light::PointLightShadowMap { size: 256 })
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)));

        let is_compiling = Arc::<AtomicBool>::default();
        let flag = is_compiling.clone();
        let watch =
            move |cache: Res<PipelineCache>| flag.store(cache.waiting_pipelines().next().is_some(), Ordering::Relaxed);
        app.sub_app_mut(RenderApp).add_systems(Render, watch.in_set(RenderSystems::Cleanup));
        build(&mut app);
        while app.plugins_state() == bevy::app::PluginsState::Adding {
            bevy::tasks::tick_global_task_pools_on_main_thread();
        }
        app.finish();
        app.cleanup();

        let mut game = Self { app, camera: Entity::PLACEHOLDER, film: Film::default(), is_compiling };
        (game.camera, game.film) = game.add_camera(place);
        game
    }

    /// With a picture of its own, in plain linear light.
    pub fn add_camera(&mut self, place: Transform) -> (Entity, Film) {
        let mut image = Image::new_target_texture(WIDTH, HEIGHT, TextureFormat::Rgba8UnormSrgb, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        let image = self.world().add_asset(image);
        let film = Film::default();
        let Film(frames) = film.clone();
        self.world().spawn(Readback::texture(image.clone())).observe(move |read: On<ReadbackComplete>| {
            frames.lock().unwrap().push(Picture(RgbaImage::from_raw(WIDTH, HEIGHT, read.data.clone()).unwrap()));
        });
        let plain = (Tonemapping::None, DebandDither::Disabled, Msaa::Off);
        (self.spawn((Camera3d::default(), RenderTarget::Image(image.into()), plain, place)), film)
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world().spawn(bundle).id()
    }

    pub fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.world().entity_mut(entity).insert(bundle);
    }

    pub fn camera_mut(&mut self) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(self.camera)
    }

    pub fn grow(&mut self, world: &str) -> Entity {
        self.spawn(Grass::from_toml(world).unwrap())
    }

    pub fn grass(&mut self, field: Entity) -> Mut<'_, Grass> {
        self.world().get_mut(field).unwrap()
    }

    pub fn solid(&mut self, mesh: impl Into<Mesh>, material: impl Into<StandardMaterial>, at: [f32; 3]) -> Entity {
        let mesh = self.world().add_asset(mesh.into());
        let material = self.world().add_asset::<StandardMaterial>(material.into());
        self.spawn((Mesh3d(mesh), MeshMaterial3d(material), Transform::from_translation(at.into())))
    }

    pub fn step(&mut self) {
        self.app.update();
        assert_eq!(self.app.should_exit(), None, "the device has refused something");
    }

    /// Runs frames until `ready` holds and the picture has caught up.
    pub fn picture_when(&mut self, name: &str, ready: impl Fn(Option<&Grass>) -> bool) -> Picture {
        let start = Instant::now();
        let mut calm = 0;
        while calm < CALM_FRAMES {
            assert!(start.elapsed() < PATIENCE, "{name} never came about");
            self.step();
            let is_compiling = self.is_compiling.load(Ordering::Relaxed);
            let world = self.world();
            let is_ready = ready(world.query::<&Grass>().iter(world).next());
            calm = if is_ready && !is_compiling { calm + 1 } else { 0 };
            if calm == 0 {
                // Leaves the processor to the compiler.
                std::thread::sleep(Duration::from_millis(100));
            }
        }
        let picture = self.film.0.lock().unwrap().last().unwrap().clone();
        picture.save(name);
        picture
    }

    pub fn picture(&mut self, name: &str) -> Picture {
        self.picture_when(name, |grass| grass.is_some_and(Grass::is_ready))
    }

    pub fn with_camera(&mut self, name: &str, bundle: impl Bundle) -> Picture {
        self.insert(self.camera, bundle);
        self.picture(name)
    }
}
