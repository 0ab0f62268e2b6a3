//! More species and variants than a blade's two bits can tell apart.

use sward::plants::{Form, PlantMesh};
use sward::{Layer, Species, Variant};

use super::*;

fn with_species(count: usize) -> World {
    let species = (0..count).map(|index| format!("{{ probability = {}, max_height = {} }}", index + 1, index + 1));
    world(&format!("[[layer]]\ndensity = 30\nmax_distance = 20\nspecies = [{}]", Vec::from_iter(species).join(", ")))
}

#[test]
fn sixteen_species_share_the_roots_of_one_by_their_probabilities() {
    let grown = plants(&with_species(16), square(60.0));
    for species in 0..16 {
        let own: Vec<_> = grown.iter().filter(|plant| plant.species == species).collect();
        assert_near(own.len() as f64 / grown.len() as f64, (species + 1) as f64 / 136.0, 0.1);
        assert!(own.iter().all(|plant| (plant.height - (species + 1) as f32).abs() < 0.02));
    }
    let roots = |plants: &[Placement]| std::collections::BTreeSet::from_iter(plants.iter().map(root_of));
    assert!(roots(&grown) == roots(&plants(&with_species(1), square(60.0))));
}

#[test]
fn the_streamed_chunks_of_every_bank_hold_what_the_layer_grows() {
    let (world, near) = (with_species(11), Area::around([0.0, 0.0], 5.0));
    let mut streamed = resident(&loaded(world.clone(), standing(0.0, 0.0)));
    streamed.retain(|_, plant| near.contains(plant.position.xz()));
    assert!(streamed == plants(&world, near).into_iter().map(|plant| (root_of(&plant), plant)).collect());
}

#[test]
fn the_variants_of_a_mesh_get_equal_shares_of_its_species() {
    let mut weed = Species::of_form(Form::Fern);
    weed.variants = vec![Variant::new(PlantMesh::of_form(Form::Clover, None)); 7];
    let world = World::new([Layer::of_meshes("weeds", 2.0, vec![weed, Species::of_form(Form::Stone)])]);
    let grown = plants(&world, square(100.0));
    for variant in 0..7 {
        let count = grown.iter().filter(|plant| (plant.species, plant.variant) == (0, variant)).count();
        assert_near(count as f64, 10_000.0 / 7.0, 0.1);
    }
}
