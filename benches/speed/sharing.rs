//! What several layers and views share, and the memory of a long walk.

use sward::flight::{Flight, Route};
use sward::glam::{DVec3, Mat4, Vec3};
use sward::render::{Shadows, Target, TargetId};
use sward::{Frame, View, World};

use crate::frames::copy_of;
use crate::race::{medians, timed};
use crate::screen::{DEPTH, DT, Scene, Screen, reference};

/// Half the width of each cascade, in metres. Grass casts in all of them.
const CASCADE_RADII: [f32; 4] = [3.0, 6.0, 12.0, 24.0];
const CASCADE_TEXELS: u32 = 1024;
const EYES_APART: f64 = 0.06;

/// The reference scene in several views: cameras, and then a sun's cascades.
struct Rig {
    screen: Screen,
    scene: Scene,
    views: Vec<View>,
    /// What each cascade is drawn into.
    cascades: Vec<(wgpu::TextureView, TargetId)>,
}

impl Rig {
    fn new(screen: &Screen, world: World, cameras: impl FnOnce(View) -> Vec<View>) -> Self {
        let mut scene = screen.scene(world);
        let views = cameras(scene.view);
        for camera in 1..views.len() {
            scene.renderer.view_setup(camera).rows = scene.renderer.view_setup(0).rows;
        }
        scene.grass.load(&Frame::new(0.0, &views)).unwrap();
        Self { screen: screen.clone(), scene, views, cascades: Vec::new() }
    }

    fn with_cascades(mut self) -> Self {
        let camera = self.scene.view;
        let rotation = Mat4::look_to_rh(Vec3::ZERO, -self.scene.grass.world().look.sun_direction, Vec3::Y);
        let lights = CASCADE_RADII.map(|radius| {
            let centre = camera.eye() + (camera.forward() * radius * 0.8).as_dvec3();
            let projection = Mat4::orthographic_rh(-radius, radius, -radius, radius, 100.0, -100.0);
            View::new(centre, projection * rotation).with_focus(camera.focus()).casting_shadows(radius * 1.5)
        });
        let size = wgpu::Extent3d { width: CASCADE_TEXELS, height: CASCADE_TEXELS, depth_or_array_layers: 4 };
        let map = self.screen.attachment(size, DEPTH, 1);
        let renderer = &mut self.scene.renderer;
        let target = renderer.add_target(Target::depth_only(DEPTH).reverse_z()).unwrap();
        for (base_array_layer, light) in (0..).zip(lights) {
            let dimension = Some(wgpu::TextureViewDimension::D2);
            let layer = wgpu::TextureViewDescriptor {
                dimension,
                base_array_layer,
                array_layer_count: Some(1),
                ..Default::default()
            };
            self.cascades.push((map.texture().create_view(&layer), target));
            renderer.view_setup(self.views.len()).receiver = Some(0);
            self.views.push(light);
        }
        let mut shadows = Shadows::new(map, lights.into());
        shadows.reverse_z = true;
        renderer.view_setup(0).shadows = Some(shadows);
        self
    }

    fn frame(&mut self) -> f64 {
        let Self { screen, scene: Scene { grass, renderer, .. }, views, cascades } = self;
        timed(|| {
            grass.update(&Frame::new(DT, views));
            let mut encoder = screen.device.create_command_encoder(&Default::default());
            renderer.prepare(&screen.device, &screen.queue, &mut encoder, grass);
            let cameras = views.len() - cascades.len();
            for (light, (view, target)) in (cameras..).zip(&*cascades) {
                let attachment = wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(Default::default()),
                    stencil_ops: None,
                };
                let descriptor =
                    wgpu::RenderPassDescriptor { depth_stencil_attachment: Some(attachment), ..Default::default() };
                renderer.draw_to(&mut encoder.begin_render_pass(&descriptor), light, *target);
            }
            for camera in 0..cameras {
                renderer.draw(&mut screen.begin_pass(&mut encoder), camera);
            }
            screen.finish(encoder);
        })
    }
}

fn compare(names: [&str; 2], mut rigs: [Rig; 2]) {
    let [first, second] = &mut rigs;
    let seconds = medians(41, [&mut || first.frame(), &mut || second.frame()]);
    println!("  | | ms | Ratio | Plants | Dispatches | Draws | Uploads | MB of poses | Density |");
    for ((name, rig), each) in names.iter().zip(&rigs).zip(seconds) {
        let stats = rig.scene.renderer.stats();
        let counts =
            format!("{} | {} | {} | {}", stats.blades_drawn, stats.dispatches, stats.draw_calls, stats.uploads);
        let density = rig.scene.grass.stats().density_scale;
        let poses = stats.frame_bytes as f64 / 1e6;
        println!("  | {name} | {:.0} | {:.2} | {counts} | {poses:.1} | {density:.2} |", each * 1e3, each / seconds[0]);
    }
}

pub fn layers() {
    let screen = Screen::new();
    let mut shared_out = reference(100.0);
    shared_out.layers[0].density /= 10.0;
    shared_out.layers = (0..10).map(|index| copy_of(&shared_out.layers[0], index)).collect();
    let rig = |world| Rig::new(&screen, world, |camera| vec![camera]).with_cascades();
    compare(["one layer, four cascades", "its plants in ten layers"], [reference(100.0), shared_out].map(rig));
}

pub fn eyes() {
    let screen = Screen::new();
    let mut world = reference(100.0);
    world.stream.memory_mb = 8.0;
    let both = |left: View| vec![left, View::new(left.eye() + DVec3::Z * EYES_APART, left.clip_from_eye())];
    let rigs = [Rig::new(&screen, world.clone(), |camera| vec![camera]), Rig::new(&screen, world, both)];
    compare(["one eye, in 8 MB", "two eyes"], rigs);
}

pub fn memory() {
    const SPEED: f64 = 50.0;
    const METRES: f64 = 2500.0;
    let screen = Screen::new();
    let Scene { mut grass, mut renderer, .. } = screen.scene(reference(100.0));
    let mut flight = Flight::new(Route::Straight, [0.0, 0.0], SPEED);
    grass.load(&Frame::new(0.0, &[flight.start(&grass)])).unwrap();
    let mut most = [0; 5];
    for _ in 0..(METRES / SPEED / DT) as u32 {
        let view = flight.advance(&mut grass, DT).unwrap();
        let on_cpu = grass.update(&Frame::new(DT, &[view])).memory_bytes;
        grass.wait_for_workers();
        let mut encoder = screen.device.create_command_encoder(&Default::default());
        renderer.prepare(&screen.device, &screen.queue, &mut encoder, &grass);
        screen.finish(encoder);
        let stats = renderer.stats();
        let all = on_cpu + stats.pool_bytes + stats.frame_bytes;
        let now = [on_cpu, stats.pool_bytes, stats.frame_bytes, all, stats.overflow];
        most = std::array::from_fn(|index| now[index].max(most[index]));
    }
    let [on_cpu, pool, poses, all, _] = most.map(|bytes| bytes as f64 / 1e6);
    println!("  at most, in MB: {on_cpu:.1} on the CPU, {pool:.1} in the pool, {poses:.1} of poses; {all:.1} in all");
    println!("  poses at the end: {:.1} MB; overflow: {}", renderer.stats().frame_bytes as f64 / 1e6, most[4]);
}
