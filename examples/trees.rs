//! Near trees are the engine's own meshes; far ones are a billboard layer at the same spots. It writes `trees.png`.

mod support;

use support::{COLOR, DEPTH, Engine, Outcome, Scenery, terrain};
use sward::glam::{DVec3, Vec3};
use sward::render::{Renderer, RendererOptions, Target};
use sward::source::FnGround;
use sward::{Area, Atlas, Frame, Grass, Layer, Scatter, Shape, Spread, View, World};

/// Billboards dissolve in from here, behind the meshes, and are whole where the meshes end.
const HAND_OVER: f32 = 55.0;
const FADE: f32 = 10.0;

/// The engine's tree: a cone on a trunk, as a foot, a height, two radii and a colour, for a height of 1.
const TREE: [(f32, f32, [f32; 2], Vec3); 2] =
    [(0.0, 0.2, [0.03; 2], Vec3::new(0.1, 0.05, 0.02)), (0.2, 0.8, [0.25, 0.0], Vec3::new(0.025, 0.09, 0.04))];

/// The same tree from the side.
fn picture() -> sward::Result<Atlas> {
    let pixel = |index: u32| {
        let (across, up) = (((index % 64) as f32 / 63.0 - 0.5).abs() * 0.5, 1.0 - (index / 64) as f32 / 127.0);
        let part = TREE.iter().find(|(foot, height, [low, high], _)| {
            (*foot..foot + height).contains(&up) && across < low + (high - low) * (up - foot) / height
        });
        let [r, g, b] = sward::Color(part.map_or(Vec3::ZERO, |part| part.3 * 0.5)).to_srgb();
        [r, g, b, if part.is_some() { 255 } else { 0 }]
    };
    Atlas::new(64, 128, (0..64 * 128).flat_map(pixel).collect::<Vec<_>>())
}

fn main() -> Outcome {
    let mut near = Layer::new("trees");
    (near.seed, near.density, near.step) = (Some(1), 0.004, 16.0);
    let tree = &mut near.species[0];
    (tree.max_height, tree.max_bend, tree.aspect, tree.stiffness) =
        (Spread::new(9.0, 3.0), 0.0.into(), 0.5.into(), 1.0);

    // The same seed, density and `step / subdivision` give the same roots.
    let mut far = near.clone();
    (far.step, far.subdivision, far.shape, far.atlas) = (64.0, 4, Shape::Billboard, Some(picture()?));
    (far.min_distance, far.max_distance, far.fade, far.thinning) = (HAND_OVER, 200.0, FADE, false);
    let mut world = World::new([near]);
    world.ground = std::sync::Arc::new(FnGround(|x, z| Some(terrain(x, z))));

    let (eye, mut scenery) = (Vec3::new(0.0, 6.0, 0.0), Scenery::with_terrain());
    for tree in Scatter::new(&world, 0)?.placements(Area::around([0.0, 0.0], (HAND_OVER + FADE).into())) {
        let (root, size) = tree.map(|tree| (tree.position.as_vec3(), tree.height))?;
        for (foot, height, radii, color) in TREE.into_iter().filter(|_| root.distance(eye) < HAND_OVER + FADE) {
            scenery.add(root + Vec3::Y * foot * size, height * size, radii.map(|radius| radius * size), color);
        }
    }

    let engine = Engine::new(&scenery, eye, Vec3::new(20.0, 4.0, 0.0))?;
    world.layers = vec![Layer::default(), far];
    // The engine has no fog or sheen, and the billboards have to match its trees.
    (world.look.dryness, world.look.sheen, world.look.fog_density) = (0.0, 0.0, 0.0);
    let mut grass = Grass::new(world)?;
    let mut renderer =
        Renderer::new(&engine.device, &RendererOptions::for_adapter(&engine.adapter), Target::color(COLOR, DEPTH))?;
    grass.load(&Frame::new(0.0, &[View::from_matrices(DVec3::ZERO, engine.camera.0, engine.camera.1)]))?;
    let mut encoder = engine.device.create_command_encoder(&Default::default());
    renderer.prepare(&engine.device, &engine.queue, &mut encoder, &grass);
    drop(engine.shadow_pass(&mut encoder));
    renderer.draw(&mut engine.main_pass(&mut encoder), 0);
    engine.present(encoder, "trees.png")
}
