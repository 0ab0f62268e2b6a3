//! The built-in presets, and the keys that override them.

use sward::files::{Preset, load_world_with};
use sward::plants::Form;
use sward::{Color, HeadShape, Species, Spread};

use crate::common::*;

#[test]
fn every_preset_is_one_layer_with_no_warning_that_any_mask_serves() {
    assert!(Preset::ALL.len() >= 16);
    for &preset in Preset::ALL {
        let file = load_world_with("w.toml", move |_| Ok(preset.text().into())).unwrap();
        assert_eq!(file.warnings, []);
        let mut world = file.world;
        let [layer] = &mut world.layers[..] else { panic!("{preset:?}") };
        // A mask of its own would not follow the seed of the world that names it.
        assert!(layer.name == preset.name() && layer.mask.is_none());
        let red = image_mask(1, sward::source::Channels::Rgb, &[255, 0, 0], square(1.0), Default::default());
        layer.mask = Some(red);
        assert!(layer.species.iter().skip(1).all(|species| species.channel == Some(sward::source::Channel::R)));
        world.validate().unwrap();
    }
}

#[test]
fn any_key_overrides_a_preset() {
    let wheat = Preset::named("wheat").unwrap().layer();
    let layers = world(
        "[[layer]]\npreset = 'Wheat'\ndensity = 100\nmax_distance = 50\nrows = { rotation = 30 }\n\
         species = [{ head = { color = '#00ff00' } }, { name = 'poppy', head = { shape = 'cup' } }, { name = 'leaf', stiffness = 1 }]\n\
         [[layer]]\npreset = 'wheat'\nrows = false\nspecies = [{ head = false }]\n\
         [[layer]]\npreset = 'forest floor'\nspecies = [{ form = 'stone' }, { blossom = '#ff0000' }]",
    )
    .layers;
    assert_eq!(layers.iter().map(|layer| &layer.name).collect::<Vec<_>>(), ["wheat", "wheat2", "forest_floor"]);

    let [changed, plain, forest] = &layers[..] else { unreachable!() };
    assert_eq!((changed.density, changed.clump, changed.max_distance, changed.fade), (100.0, wheat.clump, 50.0, 20.0));
    assert_eq!(changed.rows.map(|rows| (rows.spacing, rows.rotation)), wheat.rows.map(|rows| (rows.spacing, 30.0)));
    let [stalk, leaf, poppy] = &changed.species[..] else { panic!("{changed:?}") };
    assert_eq!(stalk.head.map(|head| (head.shape, head.color)), Some((HeadShape::Ear, Color::hex(0x00ff00))));
    assert_eq!((leaf.stiffness, leaf.max_height), (1.0, wheat.species[1].max_height));
    assert_eq!(poppy.head.map(|head| head.size), Some(HeadShape::Cup.usual_size()));

    assert!(plain.rows.is_none() && plain.species[0].head.is_none() && plain.species[1] == wheat.species[1]);
    let forms: Vec<_> = forest.species.iter().take(2).map(|species| species.mesh.as_ref().unwrap().form()).collect();
    assert_eq!(forms, [Some((Form::Stone, None)), Some((Form::BroadLeaf, Some(Color::hex(0xff0000))))]);
    assert!(forest.species[0].inert && forest.species[0].name == "fern", "another form brings its own nature");
}

#[test]
fn slips_in_a_presets_species_are_pointed_out() {
    let load = |species: &str| {
        let text = format!("[[layer]]\npreset = 'wheat'\nspecies = [{species}]");
        load_world_with("w.toml", move |_| Ok(text.clone().into()))
    };
    assert!(load("{ name = 'stalks' }").unwrap().warnings[0].message.contains("did you mean \"stalk\""));
    assert_eq!(load("{ name = 'leaf' }, { stiffness = 1 }").unwrap_err().key(), Some("layer[0].species[1]"));
}

#[test]
fn a_misspelt_preset_is_refused_with_the_nearest() {
    let error = load_world_with("w.toml", |_| Ok("\n[[layer]]\npreset = 'weat'".into())).unwrap_err();
    assert_eq!((error.key(), error.line()), (Some("layer[0].preset"), Some(3)));
    assert!(error.to_string().contains("did you mean \"wheat\""), "{error}");
}

#[test]
fn a_new_height_keeps_the_spread_and_takes_the_least_height_along() {
    let stalk = &Preset::named("wheat").unwrap().layer().species[0];
    let layers = world(
        "[[layer]]\npreset = 'wheat'\nspecies = [{ max_height.mean = 0.39, max_bend.mean = 20 }, { max_height = 2, min_height = 3 }]\n\
         [[layer]]\nshape = 'mesh'\ndensity = 1\nspecies = [{ form = 'tree', max_height = 1 }]\n\
         [[layer]]\nspecies = [{ max_height.mean = 0.1, head.shape = 'cattail' }]",
    )
    .layers;
    let [halved, written] = &layers[0].species[..] else { unreachable!() };
    assert_near(halved.max_height.spread.into(), f64::from(stalk.max_height.spread) / 2.0, 1e-5);
    assert_near(halved.min_height.mean.into(), f64::from(stalk.min_height.mean) / 2.0, 1e-5);
    assert_eq!(halved.max_bend, Spread::new(20.0, stalk.max_bend.spread));
    assert_eq!([written.max_height, written.min_height], [2.0.into(), 3.0.into()]);
    assert_near(layers[1].species[0].min_height.mean.into(), 0.6, 1e-5);

    // Stored worlds of blades rely on neither happening.
    let blade = &layers[2].species[0];
    assert_eq!([blade.max_height, blade.min_height], [0.1.into(), Species::default().min_height]);
    assert_eq!(blade.head.unwrap().color, Color::hex(0x5a3a22));
}

#[test]
fn a_limit_that_another_key_sets_names_that_key() {
    let error =
        load_world_with("w.toml", |_| Ok("[[layer]]\npreset = 'lavender'\nrows.spacing = 0.3".into())).unwrap_err();
    assert!(error.to_string().ends_with("to 0.45, which is one and a half times the rows' spacing"), "{error}");
}
