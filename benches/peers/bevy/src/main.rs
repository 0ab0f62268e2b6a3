//! A scene in Bevy 0.20, with bevy_grass, with Sward's plugin, or with no grass. Its arguments are the words of
//! [`Setting`]. `docs/performance.md` gives the reasons for the settings.

mod gpu_clock;
mod rival;
#[path = "../../serve.rs"]
mod serve;

use std::sync::mpsc::channel;
use std::time::Duration;

use bevy::camera::RenderTarget;
use bevy::core_pipeline::prepass::{DeferredPrepass, DepthPrepass};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::diagnostic::{DiagnosticPath, DiagnosticsStore};
use bevy::light::CascadeShadowConfigBuilder;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::diagnostic::RenderDiagnosticsPlugin;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{PollType, TextureFormat, TextureUsages};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::time::TimeUpdateStrategy;
use bevy_sward::{Grass, GrassFarField, GrassGroundMaterial, GrassQuality, GrassSettings, GrassShading, SwardPlugin};
use gpu_clock::GpuClock;
use serve::{Peer, SIZE};

const REFERENCE: &str = include_str!("../../../../world/reference.toml");
/// In metres: how far both grasses cast, which is also the end of the first cascade.
const SHADOW_DISTANCE: f32 = 12.0;
const LARGER_SIZES: [(&str, [u32; 2]); 2] = [("1080p", [1920, 1080]), ("4K", [3840, 2160])];
const CALMING_SECONDS: f64 = 60.0;
const SOIL: Color = Color::srgb(0.3, 0.23, 0.15);
/// The frames after which every pipeline is there, and bevy_grass has counted its blades.
const SETTLING_FRAMES: u32 = 8;
const COMPILING_FRAMES: u32 = 30;

/// What to show: `sward` or `bevy_grass` or neither, and any of the other words.
struct Setting(Vec<String>);

impl Setting {
    /// The words are `above`, `plain-ground`, `shadows`, `prepass`, `deferred`, `unthinned`, `msaa`, `1080p` and
    /// `4K`; for Sward, `own-shading`; and for bevy_grass, `same-count`. With `compile-only` or
    /// `count-only` it does just that, and ends.
    fn has(&self, word: &str) -> bool {
        self.0.iter().any(|given| given == word)
    }

    fn size(&self) -> [u32; 2] {
        LARGER_SIZES.into_iter().find(|(word, _)| self.has(word)).map_or(SIZE, |(_, size)| size)
    }
}

struct Game {
    app: App,
    target: Handle<Image>,
    clock: Option<GpuClock>,
}

impl Game {
    /// Lets two pictures be compared, however many frames came before each.
    fn calm_wind(&mut self) {
        let world = self.app.world_mut();
        rival::calm_wind(world);
        for mut grass in world.query::<&mut Grass>().iter_mut(world) {
            let mut wind = grass.world().wind;
            wind.strength = 0.0;
            grass.set_wind(wind).and_then(|()| grass.advance(CALMING_SECONDS)).unwrap();
        }
        self.frame();
    }

    /// How often a stage of the shaders ran in the last opaque pass.
    fn runs_of(&self, stage: &str) -> f64 {
        let path = DiagnosticPath::new(format!("render/main_opaque_pass_3d/{stage}_shader_invocations"));
        let diagnostic = self.app.world().resource::<DiagnosticsStore>().get(&path);
        diagnostic.and_then(|diagnostic| diagnostic.value()).expect("the adapter counts its shaders' runs")
    }

    fn sward(&mut self) -> Option<&Grass> {
        let world = self.app.world_mut();
        world.query::<&Grass>().iter(world).next()
    }
}

impl Peer for Game {
    fn frame(&mut self) {
        self.app.update();
        self.app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).unwrap();
    }

    fn timed_frame(&mut self) -> f64 {
        match &mut self.clock {
            Some(clock) => clock.time(|| self.app.update()),
            None => serve::time_on_cpu(|| self.frame()),
        }
    }

    fn has_gpu_clock(&self) -> bool {
        self.clock.is_some()
    }

    fn pixels(&mut self) -> Vec<u8> {
        self.calm_wind();
        let (sender, received) = channel();
        let send = move |read: On<ReadbackComplete>| _ = sender.send(read.data.clone());
        let reader = self.app.world_mut().spawn(Readback::texture(self.target.clone())).observe(send).id();
        let pixels = (0..20).find_map(|_| (self.frame(), received.try_recv().ok()).1).expect("a picture");
        self.app.world_mut().despawn(reader);
        pixels
    }

    /// Those that are drawn, since bevy_grass holds none.
    fn blades(&mut self) -> [usize; 2] {
        let of_sward = self.sward().map(|grass| grass.render_stats().blades_drawn);
        [of_sward.unwrap_or_else(|| rival::blades_drawn(self.app.world())), 0]
    }

    fn regrow(&mut self) -> Option<f64> {
        None
    }
}

fn headless_app() -> App {
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: None, exit_condition: bevy::window::ExitCondition::DontExit, ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() })
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins(plugins).insert_resource(ClearColor(Color::BLACK));
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60));
    app
}

/// Returns what the camera draws into.
fn add_camera_and_sun(world: &mut World, setting: &Setting) -> Handle<Image> {
    let [columns, rows] = setting.size();
    let mut image = Image::new_target_texture(columns, rows, TextureFormat::Rgba8UnormSrgb, None);
    image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
    let target = world.add_asset(image);
    let (height, pitch) = if setting.has("above") { (15.0, 50f32) } else { (1.7, 10f32) };
    let mut camera = world.spawn((
        (Camera3d::default(), RenderTarget::Image(target.clone().into())),
        (if setting.has("msaa") { Msaa::Sample4 } else { Msaa::Off }, Tonemapping::None, DebandDither::Disabled),
        Projection::from(PerspectiveProjection { fov: 60f32.to_radians(), ..default() }),
        Transform::from_xyz(0.0, height, 0.0).looking_to(Vec3::new(1.0, -pitch.to_radians().tan(), 0.0), Vec3::Y),
    ));
    if setting.has("prepass") {
        camera.insert(DepthPrepass);
    }
    if setting.has("deferred") {
        camera.insert((DepthPrepass, DeferredPrepass));
    }
    if setting.has("own-shading") {
        camera.insert(GrassShading::Sward);
    }
    world.spawn((
        DirectionalLight { illuminance: 5000.0, shadow_maps_enabled: setting.has("shadows"), ..default() },
        CascadeShadowConfigBuilder { first_cascade_far_bound: SHADOW_DISTANCE, ..default() }.build(),
        Transform::default().looking_to(Vec3::new(0.55, -0.6, 0.58), Vec3::Y),
    ));
    target
}

/// Each grass has its own material for the ground, which stands in for the blades that it leaves out.
fn add_ground(world: &mut World, setting: &Setting) {
    let mesh = Mesh3d(world.add_asset(Plane3d::default().mesh().size(400.0, 400.0)));
    let soil = StandardMaterial { perceptual_roughness: 1.0, ..SOIL.into() };
    let is_plain = setting.has("plain-ground");
    if setting.has("sward") && !is_plain {
        let material = world.add_asset::<GrassGroundMaterial>(GrassFarField::on(soil));
        world.spawn((mesh, MeshMaterial3d(material)));
    } else if setting.has("bevy_grass") && !is_plain {
        let material = rival::ground_material(world, soil);
        world.spawn((mesh, material));
    } else {
        let material = world.add_asset::<StandardMaterial>(soil);
        world.spawn((mesh, MeshMaterial3d(material)));
    }
}

/// Unthinned, it has no compute, and so lights every blade at each pixel. The error against that takes in vertex lighting.
fn add_sward(world: &mut World, setting: &Setting) {
    let mut settings = GrassSettings::default().with_quality(GrassQuality::HIGH.with_shadows(SHADOW_DISTANCE, 0));
    settings.renderer.compute = !setting.has("unthinned");
    world.insert_resource(settings);
    let thinning = format!("[[layer]]\nthinning = {}", !setting.has("unthinned"));
    world.spawn(Grass::from_toml(&REFERENCE.replace("[[layer]]", &thinning)).unwrap());
}

fn main() {
    let setting = Setting(std::env::args().skip(1).collect());
    let mut app = headless_app();
    if setting.has("sward") {
        app.add_plugins(SwardPlugin);
    } else if setting.has("bevy_grass") {
        app.add_plugins(bevy_grass::GrassPlugins);
    }
    if setting.has("count-only") {
        app.add_plugins(RenderDiagnosticsPlugin);
    }
    while app.plugins_state() == bevy::app::PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();

    let world = app.world_mut();
    let target = add_camera_and_sun(world, &setting);
    if setting.has("above") {
        add_ground(world, &setting);
    }
    if setting.has("sward") {
        add_sward(world, &setting);
    } else if setting.has("bevy_grass") {
        rival::add(world, &setting);
    }

    if setting.has("compile-only") {
        // A stub driver never finishes a frame, so none is waited for.
        (0..COMPILING_FRAMES).for_each(|_| app.update());
        std::process::exit(0);
    }
    let clock = GpuClock::new(world.resource::<RenderDevice>().wgpu_device(), world.resource::<RenderQueue>());
    let mut game = Game { app, target, clock };
    // Sward streams its blades in, and late ones take a moment to reach their height.
    while game.sward().is_some_and(|grass| !grass.is_ready() || grass.draw_lists().iter().any(is_growing)) {
        game.frame();
    }
    (0..SETTLING_FRAMES).for_each(|_| game.frame());
    if setting.has("count-only") {
        println!("{} | {}", game.runs_of("vertex"), game.runs_of("fragment"));
    } else {
        serve::serve(game);
    }
}

fn is_growing(list: &bevy_sward::sward::DrawList) -> bool {
    list.draws().iter().any(|draw| draw.growth < 1.0)
}
