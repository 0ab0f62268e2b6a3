//! What the example's `main.c` does for a picture, on wgpu. The constants are that file's.

use sward::glam::{DVec3, Mat4, Vec3};
use sward::render::{Renderer, RendererOptions, Shadows, Target, TargetId};
use sward::{Frame, Grass, Interactor, InteractorShape, View};

use crate::engine::{COLOR, DEPTH, Engine, SHADOW_DEPTH, ground_at};
use crate::race::timed;
use crate::{Case, Run};

const CAMERA: usize = 0;
const SUN: usize = 1;
const HEADING: f64 = 1.7;
const WALKING_SPEED: f64 = 2.0;
const CAMERA_BEHIND: f64 = 4.5;
const CAMERA_HEIGHT: f64 = 2.6;
const FIRE_AHEAD: f64 = 9.0;
const FIRE_SECONDS: f64 = 3.0;
const STEP: f64 = 0.1;
const PICTURE_STEPS: usize = 8;
const FAR_FIELD: f32 = 600.0;
const NEAR_SHADOWS: f32 = 20.0;

struct Game {
    engine: Engine,
    grass: Grass,
    renderer: Renderer,
    casting: TargetId,
    overlays: [TargetId; 2],
    walker: Interactor,
}

impl Game {
    fn new(case: &Case) -> Self {
        let mut grass = Grass::new(sward::files::load_world(case.world).unwrap().world).unwrap();
        grass.set_far_field(FAR_FIELD).unwrap();
        let engine = Engine::new(case.size, grass.world());
        let mut options = RendererOptions::default();
        options.compute = case.has_compute;
        options.canopy = true;
        options.effects = true;
        let mut renderer = Renderer::new(&engine.device, &options, Target::color(COLOR, DEPTH)).unwrap();
        let casting = renderer.add_target(Target::depth_only(SHADOW_DEPTH)).unwrap();
        let overlays = [Target::canopy, Target::effects].map(|kind| renderer.add_target(kind(COLOR, DEPTH)).unwrap());
        let walker = Interactor::new(InteractorShape::Funnel, DVec3::ZERO, 0.9);
        Self { engine, grass, renderer, casting, overlays, walker }
    }

    fn ahead_of_walker(&self, metres: f64, height: f64) -> DVec3 {
        let mut point = self.walker.position + DVec3::new(HEADING.sin(), 0.0, HEADING.cos()) * metres;
        point.y = f64::from(ground_at(self.grass.world(), point.x, point.z).0) + height;
        point
    }

    fn update(&mut self) -> [View; 2] {
        self.walker.previous = self.walker.position;
        self.walker.position = self.ahead_of_walker(WALKING_SPEED * STEP, 0.0);
        let (eye, target) =
            (self.ahead_of_walker(-CAMERA_BEHIND, CAMERA_HEIGHT), self.ahead_of_walker(CAMERA_BEHIND, 1.0));
        let [width, height] = self.engine.size;
        let looking = |way: Vec3| Mat4::look_to_rh(Vec3::ZERO, way.normalize(), Vec3::Y);
        let lens = Mat4::perspective_rh(2.0 * 0.5f32.atan(), width as f32 / height as f32, 0.2, 1000.0);
        let camera = View::new(eye, lens * looking((target - eye).as_vec3())).with_viewport(width, height);
        let lens = Mat4::orthographic_rh(-30.0, 30.0, -30.0, 30.0, -100.0, 100.0);
        let sun = View::new(target, lens * looking(-self.grass.world().look.sun_direction));
        let views = [camera, sun.with_focus(eye).casting_shadows(NEAR_SHADOWS)];
        let (walkers, players) = ([self.walker.clone()], [self.walker.position]);
        self.grass.load(&Frame::new(STEP, &views).interactors(&walkers).players(&players)).unwrap();
        views
    }

    fn draw(&mut self, views: &[View; 2]) {
        let Self { engine, renderer, .. } = self;
        renderer.view_setup(CAMERA).shadows = Some(Shadows::new(engine.shadow_map.clone(), vec![views[SUN]]));
        renderer.view_setup(CAMERA).rows = engine.size[1];
        renderer.view_setup(SUN).receiver = Some(CAMERA);
        let mut encoder = engine.device.create_command_encoder(&Default::default());
        renderer.prepare(&engine.device, &engine.queue, &mut encoder, &self.grass);
        renderer.draw_to(&mut engine.shadow_pass(&mut encoder, &views[SUN], self.walker.position), SUN, self.casting);
        let mut pass = engine.main_pass(&mut encoder, &views[CAMERA], self.walker.position);
        renderer.draw(&mut pass, CAMERA);
        self.overlays.iter().for_each(|&overlay| renderer.draw_to(&mut pass, CAMERA, overlay));
        drop(pass);
        engine.finish(encoder);
    }

    /// Gives the milliseconds of the drawing.
    fn step(&mut self) -> f64 {
        let views = self.update();
        timed(|| self.draw(&views)) * 1e3
    }
}

pub fn run(case: &Case, timed_frames: usize) -> Run {
    let mut game = Game::new(case);
    if case.has_fire {
        let place = game.ahead_of_walker(FIRE_AHEAD, 0.0);
        game.grass.ignite([place.x, place.z], 6.0, 0.8).unwrap();
        game.grass.advance(FIRE_SECONDS).unwrap();
    }
    (0..PICTURE_STEPS).for_each(|_| _ = game.step());
    Run { picture: game.engine.picture(), milliseconds: (0..timed_frames).map(|_| game.step()).collect() }
}
