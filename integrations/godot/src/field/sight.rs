//! What stands where, and what it hides. None of it blocks.

use godot::prelude::*;
use sward::glam::DVec3;
use sward::{RayHit, Result, Stand, Stands, World};

use super::SwardField;
use crate::convert::{self, logged, place};

fn lines_of(from: &PackedVector3Array, to: &PackedVector3Array) -> Result<Vec<[DVec3; 2]>> {
    if from.len() != to.len() {
        return Err(convert::invalid(format!("there are {} starts and {} ends; give as many", from.len(), to.len())));
    }
    Ok(from.as_slice().iter().zip(to.as_slice()).map(|(&from, &to)| [from, to].map(convert::point)).collect())
}

fn stand_of(stand: &Stand, world: &World) -> VarDictionary {
    let mut entry = convert::species(world, stand.layer, stand.species);
    entry.set("plants", stand.plants);
    entry.set("height", stand.height);
    entry.set("age", stand.age.unwrap_or(f32::NAN));
    entry.set("ripeness", stand.ripeness);
    entry
}

fn hit_of(hit: RayHit, world: &World) -> VarDictionary {
    let (kind, position, mut entry) = match hit {
        RayHit::Plants { position, layer, species, .. } => {
            ("plants", position, convert::species(world, layer, species))
        }
        RayHit::Ground { position, .. } => ("ground", position, VarDictionary::new()),
        RayHit::Nothing => return vdict! { "kind" => "nothing" },
        _ => return vdict! { "kind" => "unknown" },
    };
    entry.set("kind", kind);
    entry.set("position", convert::vector(position));
    entry
}

#[godot_api(secondary)]
impl SwardField {
    /// For each point, an array of the species that stand there, with the most plentiful first. It is null until the ground
    /// there has been surveyed, a few frames after it is first asked about.
    ///
    /// Each has the names of its `layer` and `species`, its `plants` on a square metre, their `height`, their `age`, which
    /// is NAN if they have none, and their `ripeness`.
    #[func]
    fn probe_stands(&mut self, positions: PackedVector3Array) -> VarArray {
        let Some(grass) = logged(self.grass()) else { return VarArray::new() };
        let mut stands = Stands::default();
        grass.stands(positions.as_slice().iter().map(|&at| place(at)), &mut stands);
        let listed = |found: &[Stand]| found.iter().map(|stand| stand_of(stand, grass.world())).collect::<Array<_>>();
        stands.iter().map(|found| found.map(|found| listed(found).to_variant()).unwrap_or_default()).collect()
    }

    /// For each line, the share of its end that is hidden from its start. It is 1 if the ground is in the way, and NAN until
    /// the ground along it has been surveyed.
    #[func]
    fn probe_sight(&mut self, from: PackedVector3Array, to: PackedVector3Array) -> PackedFloat32Array {
        let mut hidden = Vec::new();
        let outcome = logged(self.grass().and_then(|grass| grass.sight(lines_of(&from, &to)?, &mut hidden)));
        outcome.map(|()| hidden.iter().map(|share| share.unwrap_or(f32::NAN)).collect()).unwrap_or_default()
    }

    /// For each ray, what it meets first. The `kind` is "plants", "ground", "nothing", or "unknown" until the ground has been
    /// surveyed. The first two have a `position`, and plants the names of their `layer` and `species`.
    #[func]
    fn probe_rays(&mut self, from: PackedVector3Array, to: PackedVector3Array) -> Array<VarDictionary> {
        let cast = |grass: &mut sward::Grass| {
            let mut hits = Vec::new();
            grass.raycast(lines_of(&from, &to)?, &mut hits)?;
            Ok(hits.into_iter().map(|hit| hit_of(hit, grass.world())).collect())
        };
        logged(self.grass().and_then(cast)).unwrap_or_default()
    }
}
