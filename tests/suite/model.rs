//! Random cameras, edits and budgets, against a plain recomputation of what should be there.

use std::collections::HashMap;

use proptest::prelude::*;
use sward::flight::Invariants;
use sward::glam::{DVec2, DVec3};
use sward::{Area, Blade, ChunkEvent, ChunkId, Frame, Grass, MeshMask, View};

use crate::common::*;

#[derive(Clone, Debug)]
enum Step {
    Move(f64, f64, f64),
    Turn(f64),
    Pave(f64, f64, f64),
    Budget(u32, f64),
    Resize(f64, f32, bool),
    Pause,
}

fn steps() -> impl Strategy<Value = Step> {
    prop_oneof![
        3 => (-9.0..9.0, 0.5..8.0, -9.0..9.0).prop_map(|(x, y, z)| Step::Move(x, y, z)),
        1 => (-900.0..900.0, 0.5..40.0, -900.0..900.0).prop_map(|(x, y, z)| Step::Move(x, y, z)),
        1 => (0.0..360.0).prop_map(Step::Turn),
        2 => (-20.0..20.0, -20.0..20.0, 0.5..15.0).prop_map(|(x, z, size)| Step::Pave(x, z, size)),
        1 => (1..80u32, 0.3..3.0).prop_map(|(rate, megabytes)| Step::Budget(rate, megabytes)),
        1 => (2.0..20.0, 10f32..40.0, any::<bool>()).prop_map(|(density, range, thinning)| Step::Resize(density, range, thinning)),
        2 => Just(Step::Pause),
    ]
}

/// A host that knows only what the events have told it.
#[derive(Default)]
struct Host {
    mirror: HashMap<ChunkId, Vec<Blade>>,
    invariants: Invariants,
}

impl Host {
    fn frame(&mut self, grass: &mut Grass, view: View) {
        grass.update(&Frame::new(DT, &[view]));
        self.invariants.check(grass).unwrap();
        for event in grass.chunk_events() {
            match *event {
                ChunkEvent::Added(id) => self.mirror.insert(id, grass.chunk(id).unwrap().blades().into()),
                ChunkEvent::Removed(id) => self.mirror.remove(&id),
            };
        }
        assert!(
            self.mirror.len() == grass.chunks().count()
                && grass.chunks().all(|chunk| self.mirror[&chunk.id()] == chunk.blades())
        );
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_resident_plants_and_a_hosts_mirror_match_the_model(steps in prop::collection::vec(steps(), 1..25), workers in 0..3usize) {
        let mut grass = grass(world("[[layer]]\ndensity = 12\nmax_distance = 30\nfull_density_distance = 6"), workers);
        let (mut host, mut eye, mut heading) = (Host::default(), DVec3::Y, 0.0);
        for step in steps {
            match step {
                Step::Move(x, y, z) => eye = DVec3::new(eye.x + x, y, eye.z + z),
                Step::Turn(degrees) => heading = degrees,
                Step::Pave(x, z, size) => {
                    let area = Area::around([eye.x + x, eye.z + z], size);
                    grass.edit(area, |world| world.layers[0].mesh_masks.push(MeshMask::new(&slab(area, 0.0), Default::default()))).unwrap();
                }
                Step::Budget(rate, megabytes) => grass.edit(Area::NOWHERE, |world| (world.stream.spawn_rate, world.stream.memory_mb) = (rate, megabytes)).unwrap(),
                Step::Resize(density, range, thinning) => {
                    let resize = |layer: &mut sward::Layer| (layer.density, layer.max_distance, layer.thinning) = (density, range, thinning);
                    grass.edit(Area::NOWHERE, |world| resize(&mut world.layers[0])).unwrap();
                }
                Step::Pause => grass.wait_for_workers(),
            }
            host.frame(&mut grass, facing(eye, heading));
        }
        let (mut calm, mut frames) = (0, 0);
        while calm < 3 {
            host.frame(&mut grass, facing(eye, heading));
            grass.wait_for_workers();
            (calm, frames) = (if grass.stats().pending == 0 { calm + 1 } else { 0 }, frames + 1);
            prop_assert!(frames < 5000, "it never settles: {:?}", grass.stats());
        }
        let (mut held, range) = (resident(&grass), f64::from(grass.world().layers[0].max_distance));
        prop_assert_eq!(held.len(), grass.stats().resident_blades, "a plant is held twice");
        for plant in plants(grass.world(), Area::around(DVec2::new(eye.x, eye.z), range * 3.0)) {
            let found = held.remove(&root_of(&plant));
            let needed = plant.position.distance(eye) < grass.thinning()[0].cut_off(plant.rank).into();
            prop_assert!(found == Some(plant) || (found.is_none() && !needed), "{plant:?} is missing");
        }
        prop_assert!(held.is_empty(), "{} plants are stale or too far away", held.len());
    }
}
