//! Sward in an engine that has its own terrain, objects, shadow map and depth buffer. It writes `embed.png`.
//!
//! `support/` is the engine, and knows nothing of Sward; everything that Sward asks of it is in this file.

mod support;

use support::{COLOR, DEPTH, Engine, Outcome, Scenery, terrain};
use sward::glam::{DVec3, Vec3};
use sward::render::{Renderer, RendererOptions, Shadows, Target};
use sward::source::FnGround;
use sward::{Frame, Grass, Interactor, View, World};

fn main() -> Outcome {
    let mut scenery = Scenery::with_terrain();
    (0..4).for_each(|pillar| {
        scenery.add(Vec3::new(7.0 + pillar as f32 * 4.0, 0.0, -3.0), 5.0, [0.6; 2], Vec3::splat(0.4))
    });
    let engine = Engine::new(&scenery, Vec3::new(0.0, 3.0, 0.0), Vec3::new(10.0, 1.0, 0.0))?;

    // Once.
    let mut world = World::default();
    world.ground = std::sync::Arc::new(FnGround(|x, z| Some(terrain(x, z))));
    world.look.sun_direction = support::SUN;
    let mut grass = Grass::new(world)?;
    let mut renderer =
        Renderer::new(&engine.device, &RendererOptions::for_adapter(&engine.adapter), Target::color(COLOR, DEPTH))?;
    let casting = renderer.add_target(Target::depth_only(DEPTH))?;

    // Each frame. A game calls `update`, which never blocks, where this one frame calls `load`.
    let camera = View::from_matrices(DVec3::ZERO, engine.camera.0, engine.camera.1);
    let sun = View::from_matrices(DVec3::ZERO, engine.sun.0, engine.sun.1).with_focus(camera.eye());
    let player = [Interactor::sphere(DVec3::new(6.0, 1.0, 1.0), 1.2)];
    grass.load(&Frame::new(1.0 / 60.0, &[camera, sun]).interactors(&player))?;
    renderer.view_setup(0).shadows = Some(Shadows::new(engine.shadow_map.clone(), vec![sun]));
    let mut encoder = engine.device.create_command_encoder(&Default::default());
    renderer.prepare(&engine.device, &engine.queue, &mut encoder, &grass);
    renderer.draw_to(&mut engine.shadow_pass(&mut encoder), 1, casting);
    renderer.draw(&mut engine.main_pass(&mut encoder), 0);
    engine.present(encoder, "embed.png")
}
