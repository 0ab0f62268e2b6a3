//! A cube in grass, rendered with no window. It needs a graphics adapter.

use std::sync::{Arc, Mutex};

use bevy::camera::{Exposure, Hdr, RenderTarget};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::render_resource::{TextureFormat, TextureUsages};
use bevy_sward::sward::state::{Brush, Effect};
use bevy_sward::{Grass, GrassCamera, GrassField, GrassInteractor, SwardPlugin, sward};
use image::RgbaImage;

const WIDTH: u32 = 320;
const HEIGHT: u32 = 180;
/// Rectangles of the picture: left, top, width and height.
const CUBE_TOP: [u32; 4] = [150, 66, 20, 14];
const CUBE_FOOT: [u32; 4] = [150, 106, 20, 6];
const SHADOW: [u32; 4] = [192, 92, 20, 10];
const SUNLIT: [u32; 4] = [108, 92, 20, 10];
const NEAR: [u32; 4] = [140, 150, 40, 25];
const FAR: [u32; 4] = [20, 33, 100, 6];

struct Game {
    app: App,
    camera: Entity,
    pixels: Arc<Mutex<Vec<u8>>>,
}

impl Game {
    fn new(assets: &std::path::Path) -> Self {
        let mut app = App::new();
        let plugins = DefaultPlugins
            .set(WindowPlugin {
                primary_window: None,
                exit_condition: bevy::window::ExitCondition::DontExit,
                ..default()
            })
            .set(AssetPlugin { file_path: assets.to_str().unwrap().into(), ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<bevy::winit::WinitPlugin>();
        app.add_plugins((plugins, SwardPlugin)).insert_resource(ClearColor(Color::BLACK));
        app.insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(std::time::Duration::from_millis(100)));
        while app.plugins_state() == bevy::app::PluginsState::Adding {
            bevy::tasks::tick_global_task_pools_on_main_thread();
        }
        app.finish();
        app.cleanup();

        let (world, pixels) = (app.world_mut(), Arc::<Mutex<Vec<u8>>>::default());
        let mut image = Image::new_target_texture(WIDTH, HEIGHT, TextureFormat::Rgba8UnormSrgb, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        let (image, received) = (world.add_asset(image), pixels.clone());
        world
            .spawn(Readback::texture(image.clone()))
            .observe(move |read: On<ReadbackComplete>| received.lock().unwrap().clone_from(&read.data));
        let (mesh, material) = (
            world.add_asset(Cuboid::new(1.0, 2.0, 1.0)),
            world.add_asset(StandardMaterial { unlit: true, ..Color::srgb(1.0, 0.0, 0.0).into() }),
        );
        world.spawn((Mesh3d(mesh), MeshMaterial3d::<StandardMaterial>(material), Transform::from_xyz(0.0, 0.5, 0.0)));
        world.spawn((
            DirectionalLight { illuminance: 5000.0, shadow_maps_enabled: true, ..default() },
            Transform::default().looking_to(Vec3::new(1.0, -0.4, 0.0), Vec3::Y),
        ));
        let eye = Transform::from_xyz(0.0, 3.0, 7.0).looking_at(Vec3::Y * 0.5, Vec3::Y);
        let camera = world
            .spawn((
                Camera3d::default(),
                RenderTarget::Image(image.into()),
                GrassCamera,
                Tonemapping::None,
                Msaa::Off,
                eye,
            ))
            .id();
        Self { app, camera, pixels }
    }

    /// Runs frames until `ready` holds and the picture has caught up.
    fn picture_when(&mut self, name: &str, ready: impl Fn(Option<&Grass>) -> bool) -> RgbaImage {
        let mut calm = 0;
        for _ in 0..600 {
            self.app.update();
            let world = self.app.world_mut();
            let grass = world.query::<&Grass>().iter(world).next();
            calm = if ready(grass) && grass.is_none_or(|grass| grass.stats().pending == 0) { calm + 1 } else { 0 };
            if calm == 10 {
                let picture = RgbaImage::from_raw(WIDTH, HEIGHT, self.pixels.lock().unwrap().clone()).unwrap();
                picture.save(format!("{}/{name}.png", env!("CARGO_TARGET_TMPDIR"))).unwrap();
                return picture;
            }
        }
        panic!("{name} never came about");
    }

    fn picture(&mut self, name: &str) -> RgbaImage {
        self.picture_when(name, |grass| grass.is_some())
    }

    fn with_camera(&mut self, name: &str, bundle: impl Bundle) -> RgbaImage {
        self.app.world_mut().entity_mut(self.camera).insert(bundle);
        self.picture(name)
    }
}

fn mean_of(picture: &RgbaImage, [left, top, width, height]: [u32; 4], measure: fn(Srgba) -> Vec3) -> Vec3 {
    let pixels = (top..top + height).flat_map(|y| (left..left + width).map(move |x| picture[(x, y)]));
    pixels.map(|pixel| measure(Srgba::from_u8_array(pixel.0))).sum::<Vec3>() / (width * height) as f32
}

fn mean(picture: &RgbaImage, part: [u32; 4]) -> Vec3 {
    mean_of(picture, part, |color| color.to_vec3())
}

/// One test, since a process can set Bevy's logging and task pools up only once.
#[test]
fn grass_lives_in_a_bevy_scene() {
    let assets = tempfile::tempdir().unwrap();
    let write = |species: &str| {
        let text = format!(
            "wind.strength = 0\n[[layer]]\ndensity = 150\nmax_distance = 50\nmesh_mask = [{{ mesh = 'road.obj' }}]\nspecies = [{{ {species} }}]"
        );
        std::fs::write(assets.path().join("lawn.sward.toml"), text).unwrap();
    };
    std::fs::write(assets.path().join("road.obj"), "v 90 0 0\nv 94 0 0\nv 90 0 4\nf 1 2 3\n").unwrap();
    write("");
    let mut game = Game::new(assets.path());
    let server = game.app.world().resource::<AssetServer>().clone();
    let field = game.app.world_mut().spawn(GrassField(server.load("lawn.sward.toml"))).id();

    let plain = game.picture("plain");
    let (top, foot, near) = (mean(&plain, CUBE_TOP), mean(&plain, CUBE_FOOT), mean(&plain, NEAR));
    assert!(top.x > 0.95 && top.y < 0.01, "the cube hides the grass behind it: {top}");
    assert!(foot.y > 0.1 && foot.x < 0.8, "grass hides the cube's foot: {foot}");
    assert!(near.y > near.x && near.y > 0.15, "{near}");
    assert!(mean(&plain, SHADOW).y < mean(&plain, SUNLIT).y * 0.75, "the cube's shadow falls on the grass");

    let smooth = game.with_camera("hdr", (Hdr, Msaa::Sample4));
    // MSAA blends blades with the black between them, which keeps the light but raises a mean of sRGB values.
    let [before, after] =
        [&plain, &smooth].map(|picture| mean_of(picture, NEAR, |color| LinearRgba::from(color).to_vec3()));
    assert!(after.distance(before) < 0.1 * before.length() && smooth != plain, "{before}, {after}");
    let dim = game.with_camera("dim", Exposure { ev100: Exposure::default().ev100 + 2.0 });
    assert!((0.4..0.6).contains(&(mean(&dim, FAR).y / mean(&smooth, FAR).y)));
    let fog = DistanceFog {
        color: Color::srgb(0.0, 0.0, 1.0),
        falloff: FogFalloff::Linear { start: 10.0, end: 20.0 },
        ..default()
    };
    let foggy = game.with_camera("fog", (Exposure::default(), Msaa::Off, fog));
    assert!(mean(&foggy, FAR).z > 0.8 && mean(&foggy, NEAR).distance(near) < 0.02);

    game.app.world_mut().spawn((GrassInteractor::sphere(1.5), Transform::from_xyz(0.0, 0.0, 0.5)));
    assert!(mean(&game.picture("bent"), CUBE_FOOT).x > foot.x + 0.15, "bent grass shows the cube's foot");
    let mut grass = game.app.world_mut().get_mut::<Grass>(field).unwrap();
    assert!(grass.apply(&Brush::circle([0.0, 3.5], 1.5), Effect::Cut, 1.0).unwrap().blades > 500.0);
    assert!(grass.standing_height([0.0, 3.5]).unwrap() < 0.01 && grass.ignite([30.0, 30.0], 2.0, 1.0).is_ok());
    assert!(
        mean(
            &game.picture_when("cut", |grass| grass.is_some_and(|grass| grass.state().at([31.0, 30.0]).burn > 0.5)),
            NEAR
        )
        .y < near.y * 0.7
    );

    write("tip_color = '#ff00ff'");
    server.reload("lawn.sward.toml");
    let reloaded = game.picture_when("reloaded", |grass| {
        grass.is_some_and(|grass| grass.world().layers[0].species[0].tip_color.is_some())
    });
    assert!(mean(&reloaded, SUNLIT).x > mean(&reloaded, SUNLIT).y);

    let ground = Arc::downgrade(&game.app.world().get::<Grass>(field).unwrap().world().ground);
    game.app.world_mut().despawn(field);
    assert_eq!(mean(&game.picture_when("despawned", |_| ground.strong_count() == 0), NEAR), Vec3::ZERO);
    game.app.world_mut().spawn(Grass::new(sward::World::default()).unwrap());
    assert!(mean(&game.picture("respawned"), SUNLIT).y > 0.15);
}
