//! The random edits that a mixed flight makes to the world. Lengths are in metres.

use glam::{DVec2, DVec3, Vec2};

use super::random::Random;
use crate::base::{Area, Result};
use crate::field::{MeshMask, MeshMaskMode, Wind};
use crate::grass::Grass;
use crate::source::Mesh;
use crate::state::{Brush, Effect};

/// How far from the camera an edit may be.
const REACH: f64 = 20.0;
/// No edit is made this close to the world's edge, which it might cross.
const EDGE_MARGIN: f64 = 100.0;
/// Each frame draws one of this many lots. Only the first few stand for an edit.
const LOTS: usize = 120;

const STROKE_RADIUS: f64 = 1.5;
const FIRE_RADIUS: f32 = 12.0;
/// Metres a second.
const FIRE_SPEED: f32 = 4.0;
const BLAST_RADIUS: f32 = 10.0;
const BLAST_SECONDS: f64 = 0.6;
/// How far a road's corners may be from its place.
const ROAD_REACH: f64 = 15.0;
/// A layer with more mesh masks than this loses one for each new road.
const MOST_MESH_MASKS: usize = 16;

/// Now and then changes something near `camera`, or a setting.
pub(super) fn maybe_edit(grass: &mut Grass, camera: DVec2, random: &mut Random) -> Result<()> {
    let place = random.near(camera, REACH);
    if !Area::EVERYWHERE.grown(-EDGE_MARGIN).contains(place) || grass.world().layers.is_empty() {
        return Ok(());
    }
    let layer = random.below(grass.world().layers.len());
    match random.below(LOTS) {
        0..3 => lay_road(grass, layer, place, random),
        3..6 => {
            let effect = random.pick([Effect::Cut, Effect::Wet, Effect::Trample]);
            grass.apply(&Brush::stroke(camera, place, STROKE_RADIUS), effect, 1.0)?;
            Ok(())
        }
        6..8 => grass.ignite(place, FIRE_RADIUS, FIRE_SPEED),
        8..10 => grass.blast(DVec3::new(place.x, 0.0, place.y), BLAST_RADIUS, BLAST_SECONDS),
        10 => {
            let radians = random.between(0.0, 6.0) as f32;
            let strength = random.between(0.0, 1.0) as f32;
            grass.set_wind(Wind { direction: Vec2::from_angle(radians), strength, ..grass.world().wind })
        }
        11 => {
            let spawn_rate = random.pick([1, 2, 4, 8, 16, 32, 64, 128]);
            grass.edit(Area::NOWHERE, |world| world.stream.spawn_rate = spawn_rate)
        }
        12 => {
            let memory_mb = random.pick([3.0, 16.0, 64.0, 128.0]);
            grass.edit(Area::NOWHERE, |world| world.stream.memory_mb = memory_mb)
        }
        13 => {
            let distance = random.between(6.0, 16.0) as f32;
            grass.edit(Area::NOWHERE, |world| world.layers[layer].full_density_distance = distance)
        }
        14 => {
            let seed = random.below(1000) as u64;
            grass.edit(Area::NOWHERE, |world| world.layers[layer].seed = Some(seed))
        }
        15 => {
            // Drawn from past 1, so that full density comes back often.
            let density_scale = random.between(0.3, 1.5).min(1.0) as f32;
            grass.set_density_scale(density_scale)
        }
        _ => Ok(()),
    }
}

/// Clears a triangle of ground near `place`, and takes the oldest such mask away once there are many.
fn lay_road(grass: &mut Grass, layer: usize, place: DVec2, random: &mut Random) -> Result<()> {
    let mut corner = || {
        let corner = random.near(place, ROAD_REACH);
        DVec3::new(corner.x, 0.0, corner.y)
    };
    let road = Mesh::new(vec![corner(), corner(), corner()], vec![[0, 1, 2]])?;
    let mask = MeshMask::new(&road, MeshMaskMode::Exclude);
    grass.edit(road.bounds(), |world| world.layers[layer].mesh_masks.push(mask))?;

    let masks = &grass.world().layers[layer].mesh_masks;
    if masks.len() > MOST_MESH_MASKS
        && let Some(oldest) = masks.iter().position(|mask| mask.mode == MeshMaskMode::Exclude)
    {
        let regrown = masks[oldest].outline.bounds();
        grass.edit(regrown, |world| {
            world.layers[layer].mesh_masks.remove(oldest);
        })?;
    }
    Ok(())
}
