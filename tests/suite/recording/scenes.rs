//! A host that asks for everything, and a world that has everything.

use sward::glam::{DVec3, Mat4, Vec3};
use sward::record::*;
use sward::{Frame, Grass, Interactor, Options, View, World};

use super::model::Model;
use crate::common::*;

const CAMERA: usize = 0;
const SUN: usize = 1;

/// Blades with heads, cards, and meshes that reach far enough for their impostors.
pub fn every_shape() -> World {
    world(
        "[[layer]]\ndensity = 20\nmax_distance = 40\nspecies = [{ head = { size = 0.1 } }, {}]\n\
         [[layer]]\nshape = 'cross'\ndensity = 2\nmax_distance = 30\n\
         [[layer]]\nshape = 'mesh'\ndensity = 0.05\nmax_distance = 120\nspecies = [{ form = 'fern' }]",
    )
}

pub fn burning(world: World) -> Grass {
    let mut options = Options::with_workers(1);
    options.far_field = 150.0;
    let mut grass = Grass::with_options(world, options).unwrap();
    grass.ignite([9.0, 0.0], 6.0, 1.0).unwrap();
    grass
}

pub fn device(has_compute: bool) -> Device {
    let mut device = Device::default();
    device.has_compute = has_compute;
    device
}

fn views(x: f64) -> [View; 2] {
    let camera = standing(x, 0.0);
    let lens = Mat4::orthographic_rh(-20.0, 20.0, -20.0, 20.0, -50.0, 50.0);
    let sun = View::new(camera.eye(), lens * Mat4::look_to_rh(Vec3::ZERO, Vec3::new(0.3, -1.0, 0.2), Vec3::Z));
    [camera, sun.casting_shadows(15.0)]
}

/// Loads a frame in which the camera is this far along X, with something that bends the grass ahead of it.
pub fn walk_to(grass: &mut Grass, x: f64) {
    let walker = [Interactor::sphere(DVec3::new(x + 4.0, 0.3, 0.0), 1.0)];
    grass.load(&Frame::new(0.1, &views(x)).interactors(&walker)).unwrap();
}

pub struct Host {
    pub recorder: Recorder,
    pub recording: Recording,
    pub model: Model,
    passes: Vec<(usize, TargetId)>,
}

impl Host {
    pub fn new(device: Device) -> Self {
        let mut options = RendererOptions::default();
        options.motion_vectors = true;
        options.effects = true;
        options.canopy = true;
        options.material_functions = true;
        let mut recorder = Recorder::new(device, &options).unwrap();
        let colored = [Target::color, Target::canopy, Target::effects].map(|kind| (CAMERA, kind(ColorFormat::Srgb)));
        let others = [(SUN, Target::depth_only()), (CAMERA, Target::motion()), (CAMERA, Target::vertex_lighting())];
        let passes = others.into_iter().chain(colored);
        let passes = passes.map(|(view, target)| (view, recorder.add_target(target).unwrap())).collect();

        let setup = recorder.view_setup(CAMERA);
        setup.shadows = Some(Shadows::new(HostTexture::new(1, [512, 512]), vec![views(0.0)[SUN]]));
        setup.occluders = Some(Occluders::new(HostTexture::new(2, [320, 180]), true));
        setup.vertex_lighting = true;
        recorder.view_setup(SUN).receiver = Some(CAMERA);
        Self { recorder, recording: Recording::default(), model: Model::new(device), passes }
    }

    pub fn record(&mut self, snapshot: &sward::Snapshot) {
        self.recorder.record(snapshot, &mut self.recording);
        self.recorder.record_late_culling(CAMERA, &mut self.recording);
        for &(view, target) in &self.passes {
            self.recorder.record_draws(view, target, &mut self.recording);
        }
    }

    pub fn play(&mut self) {
        self.model.play(&mut self.recording);
    }

    pub fn frame(&mut self, grass: &Grass) {
        self.record(&grass.snapshot());
        self.play();
    }
}
