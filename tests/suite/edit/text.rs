use sward::files::Preset;
use sward::{Area, World};

use super::{Desk, plants_in};
use sward::edit::{Address, BrushMode, Document, Value};

fn edited(text: &str, change: impl FnOnce(&mut Document)) -> String {
    let mut document = text.parse().unwrap();
    change(&mut document);
    document.to_string()
}

#[test]
fn setting_a_key_changes_only_its_value() {
    let starter = include_str!("../../../world/starter/world.toml");
    let found = edited(starter, |document| {
        document.set(&Address::layer(0), "density", 0.1_f32);
        document.set(&Address::layer(0).item("species", 1).child("head"), "size", 2);
        let spread = Value::table([("mean", 0.7.into()), ("spread", 0.0.into())]);
        document.set(&Address::layer(0).item("species", 0), "max_height", spread);
    });
    let expected = starter.replace("= 110 ", "= 0.1 ").replace("size = 0.07", "size = 2");
    assert_eq!(found, expected.replace("mean = 0.55, spread = 0.2", "mean = 0.7, spread = 0"));
}

#[test]
fn the_line_that_names_the_schema_stays_first() {
    const LINE: &str = "#:schema ./world.schema.json\n\n";
    let text = format!("{LINE}{}", Preset::named("lawn").unwrap().text());
    let found = edited(&text, |document| {
        document.set(&Address::TOP, "seed", 7);
        document.push(&Address::TOP, "layer", Value::table([("name", "other".into())]));
        document.swap_with_next(&Address::TOP, "layer", 0);
        document.remove(&Address::TOP, "layer", 0);
        document.unset(&Address::TOP, "look");
    });
    assert!(found.starts_with(LINE) && found.contains("seed = 7"), "{found}");
}

#[test]
fn a_list_takes_another_table_however_it_is_written() {
    let ways = [
        "[[layer]]\n[layer.mask]\nnoise = { seed = 1 }\n[[layer]]\n",
        "[[layer]]\n[[layer.mask]]\n[layer.mask.noise]\nseed = 1\n[[layer.species]]\n[[layer]]\n",
        "[[layer]]\nmask = { noise = { seed = 1 } } # kept\n[[layer]]\n",
        "[[layer]]\nmask.noise.seed = 1\n[[layer]]\n",
        "[[layer]]\nmask = [\n  { noise.seed = 1 }, # kept\n]\n[[layer]]\n",
        "layer = [{ mask = [{ noise = { seed = 1 } }] }, {}]\n",
        "[layer]\nmask = { noise = { seed = 1 } }\n",
    ];
    for way in ways {
        let mut desk = Desk::new(way);
        let count = desk.grass.world().layers.len();
        let layer = Address::layer(0);
        let mask = Value::table([("noise", Value::table([("seed", 2.into())])), ("invert", true.into())]);
        desk.edit(|document, _| drop(document.push(&layer, "mask", mask)));
        let inverted = |desk: &Desk| desk.grass.world().layers[0].masks().map(|mask| mask.invert).collect::<Vec<_>>();
        assert_eq!(inverted(&desk), [false, true], "{}", desk.text());
        assert_eq!(desk.text().contains("# kept"), way.contains("# kept"));
        desk.edit(|document, _| document.swap_with_next(&layer, "mask", 0));
        assert_eq!(inverted(&desk), [true, false], "{}", desk.text());
        desk.edit(|document, _| document.remove(&layer, "mask", 0));
        assert_eq!(inverted(&desk), [false], "{}", desk.text());

        desk.stroke(BrushMode::Erase, None, &[[0.0, 0.0]]);
        let preset = Preset::ALL[0].name();
        desk.edit(|document, world| drop(document.add_layer(world, preset, Value::table([("preset", preset.into())]))));
        let world = desk.grass.world();
        assert_eq!((world.layers.len(), world.layers[0].paint[0].density.tiles().count()), (count + 1, 4));
    }
}

#[test]
fn moving_and_removing_layers_moves_no_plant_and_keeps_each_comment_with_its_layer() {
    let mut desk = Desk::new(
        "# One.\n[[layer]]\ndensity = 3\n[[layer.species]]\n[layer.mask]\nnoise = {}\n[[layer.species]]\n\n[wind]\nspeed = 1\n\n\
         # Two.\n[[layer]]\ndensity = 4\n[[layer.path]]\npoints = [[0, 0], [9, 9]]\n\n# Three.\n[[layer]]\ndensity = 5\n",
    );
    let all = |desk: &Desk| {
        let world = desk.grass.world();
        (0..world.layers.len()).map(|layer| plants_in(world, layer, Area::around([0.0, 0.0], 6.0))).collect::<Vec<_>>()
    };
    let mut expected = all(&desk);
    for index in [0, 1] {
        desk.edit(|document, world| document.swap_layer_with_next(world, index));
        expected.swap(index, index + 1);
        assert!(all(&desk) == expected, "{}", desk.text());
    }
    let order =
        ["# Two.\n[[layer]]\ndensity = 4", "# Three.\n[[layer]]\ndensity = 5", "# One.\n[[layer]]\ndensity = 3"];
    assert!(order.map(|part| desk.text().find(part).unwrap()).is_sorted());
    desk.undo();
    desk.undo();
    desk.edit(|document, world| document.remove_layer(world, 0));
    assert!(all(&desk) == expected[..2]);
}

#[test]
fn species_are_edited_through_their_presets_and_keep_their_paint() {
    let mut desk = Desk::new("[[layer]]\npreset = 'wheat'\ndensity = 30\nspecies = [{ stiffness = 0.1 }]\n");
    let change = |desk: &mut Desk, change: fn(&mut Document, &World)| {
        desk.edit(change);
        let species = &desk.grass.world().layers[0].species;
        species.iter().map(|species| format!("{} {}", species.name, species.stiffness)).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(change(&mut desk, |text, world| text.add_species(world, 0)), "stalk 0.1, leaf 0.5, species 0.3");
    let set = change(&mut desk, |text, world| text.set(&text.species_table(world, 0, 1).unwrap(), "stiffness", 1));
    assert_eq!(set, "stalk 0.1, leaf 1, species 0.3");

    desk.stroke(BrushMode::Erase, Some(2), &[[0.0, 0.0]]);
    let painted = desk.plants();
    assert_eq!(
        change(&mut desk, |text, world| text.rename_species(world, 0, 2, "weed")),
        "stalk 0.1, leaf 1, weed 0.3"
    );
    assert!(desk.plants() == painted);
    desk.edit(|text, world| text.remove_species(world, 0, 2));
    assert!(desk.grass.world().layers[0].species.len() == 2 && !desk.text().contains("paint"));
}

#[test]
fn a_species_keeps_its_paint_with_another_form_and_its_channel_in_another_place() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::from_pixel(1, 1, [0, 255, 0].into()).save(folder.path().join("green.png")).unwrap();
    let text = "[[layer]]\nshape = 'mesh'\ndensity = 1\nmask = { image = 'green.png', origin = [-9, -9], size = [18, 18] }\n\
                species = [{ form = 'stone' }, { form = 'fern' }]\n";
    std::fs::write(folder.path().join("world.toml"), text).unwrap();
    let mut desk = Desk::open(folder, "world.toml");
    desk.stroke(BrushMode::Erase, None, &[[0.0, 0.0]]);
    let count = desk.plants().len();
    desk.edit(|document, _| document.set(&Address::layer(0).item("species", 1), "form", "clover"));
    desk.edit(|text, world| text.remove_species(world, 0, 0));
    assert!((250..310).contains(&count) && desk.plants().len() == count, "{count}");
}
