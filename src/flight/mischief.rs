//! What a mixed flight does to the world.

use glam::{DVec2, DVec3, Vec2};

use crate::base::{Area, Result, hash};
use crate::field::{MeshMask, MeshMaskMode, Wind};
use crate::grass::Grass;
use crate::source::Mesh;
use crate::state::{Brush, Effect};

pub(super) struct Dice(u64);

impl Dice {
    pub(super) fn new(seed: u64, frame: u64) -> Self {
        Self(hash::combine(seed, frame))
    }

    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = hash::combine(self.0, 0);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }
}

/// Now and then changes something near `place`.
pub(super) fn make(grass: &mut Grass, place: DVec2, dice: &mut Dice) -> Result<()> {
    let near = place + DVec2::new(dice.between(-20.0, 20.0), dice.between(-20.0, 20.0));
    if !Area::EVERYWHERE.grown(-100.0).contains(near) || grass.world().layers.is_empty() {
        return Ok(());
    }
    let layer = dice.below(grass.world().layers.len());
    match dice.below(120) {
        0..3 => lay_road(grass, layer, near, dice),
        3..6 => grass
            .apply(&Brush::stroke(place, near, 1.5), [Effect::Cut, Effect::Wet, Effect::Trample][dice.below(3)], 1.0)
            .map(drop),
        6..8 => grass.ignite(near, 12.0, 4.0),
        8..10 => grass.blast(DVec3::new(near.x, 0.0, near.y), 10.0, 0.6),
        10 => grass.set_wind(Wind {
            direction: Vec2::from_angle(dice.between(0.0, 6.0) as f32),
            strength: dice.between(0.0, 1.0) as f32,
            ..grass.world().wind
        }),
        11 => grass.edit(Area::NOWHERE, |world| world.stream.spawn_rate = 1 << dice.below(8)),
        12 => grass.edit(Area::NOWHERE, |world| world.stream.memory_mb = [3.0, 16.0, 64.0, 128.0][dice.below(4)]),
        13 => grass
            .edit(Area::NOWHERE, |world| world.layers[layer].full_density_distance = dice.between(6.0, 16.0) as f32),
        14 => grass.edit(Area::NOWHERE, |world| world.layers[layer].seed = Some(dice.below(1000) as u64)),
        15 => grass.set_density_scale(dice.between(0.3, 1.5).min(1.0) as f32),
        _ => Ok(()),
    }
}

/// Adds a wedge of road, and takes the oldest mesh mask away once there are many.
fn lay_road(grass: &mut Grass, layer: usize, at: DVec2, dice: &mut Dice) -> Result<()> {
    let mut corner = || DVec3::new(at.x + dice.between(-15.0, 15.0), 0.0, at.y + dice.between(-15.0, 15.0));
    let road = Mesh::new(vec![corner(), corner(), corner()], vec![[0, 1, 2]])?;
    grass.edit(road.bounds(), |world| {
        world.layers[layer].mesh_masks.push(MeshMask::new(&road, MeshMaskMode::Exclude))
    })?;
    let masks = &grass.world().layers[layer].mesh_masks;
    match masks.iter().position(|mask| mask.mode == MeshMaskMode::Exclude).filter(|_| masks.len() > 16) {
        Some(oldest) => {
            grass.edit(masks[oldest].outline.bounds(), |world| drop(world.layers[layer].mesh_masks.remove(oldest)))
        }
        None => Ok(()),
    }
}
