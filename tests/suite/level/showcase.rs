//! The level in `world/level`.

use super::*;

const TEXT: &str = include_str!("../../../world/level/world.toml");

#[test]
fn the_level_is_short_and_nothing_in_it_stands_in_anything_else() {
    let file = sward::files::load_world("world/level/world.toml").unwrap();
    assert!(
        TEXT.lines().count() < 100 && file.world.layers.len() >= 12 && file.warnings.is_empty(),
        "{:?}",
        file.warnings
    );
    let roots = |name: &str, area| {
        roots_of(&file.world, file.world.layers.iter().position(|layer| layer.name == name).unwrap(), area)
    };
    let wood = Area::around([250.0, -330.0], 150.0);
    let (trees, rocks) = (roots("trees", wood), roots("rocks", wood));
    assert!(trees.len() > 500 && rocks.len() > 50, "{} trees and {} rocks", trees.len(), rocks.len());
    assert!(least_gap(&trees, &trees) >= 4.0 && least_gap(&trees, &rocks) >= 2.5);
    for layer in &file.world.layers {
        assert_eq!(roots(&layer.name, Area::new([-200.0, -1.0], [100.0, 2.0])), [], "{} is on the road", layer.name);
    }
}

#[test]
fn the_manuals_examples_add_up_to_one_world_with_no_warning() {
    let page = include_str!("../../../docs/levels.md");
    let text: String = page.split("```toml").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let file = load_with(&text, "").unwrap();
    assert!(file.world.layers.len() > 5 && file.warnings.is_empty(), "{:?}", file.warnings);
}
