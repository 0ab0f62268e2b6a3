//! Paint over a layer's masks and colours, and hidden layers.

use std::sync::Arc;

use sward::files::{files_named_by, load_world};
use sward::glam::{DVec2, Vec3Swizzles};
use sward::source::{Canvas, CanvasTile, Channels, Sampling};
use sward::{Area, Kernel, Paint, Scatter, World};

use crate::common::*;

/// The ground of tile [0, 0], less the pixel along its edge that blends with its neighbours.
const INSIDE: Area = Area { min: DVec2::splat(0.25), max: DVec2::splat(31.75) };

fn filled(pixel: [u8; 4]) -> Arc<CanvasTile> {
    Arc::new([pixel; _])
}

fn with_density(mut world: World, pixel: [u8; 4]) -> World {
    let mut paint = Paint::new(&world.layers[0].species[0].name, 0.25).unwrap();
    paint.density.set_tile([0, 0], filled(pixel)).unwrap();
    world.layers[0].paint.push(paint);
    world
}

#[test]
fn paint_takes_the_masks_place_by_its_alpha() {
    let mut masked = world("[[layer]]\ndensity = 30");
    masked.layers[0].mask =
        Some(image_mask(1, Channels::Grey, &[102], Area::around([0.0, 0.0], 99.0), Sampling::default()));
    let full = plants(&world("[[layer]]\ndensity = 30"), INSIDE).len() as f64;
    for (pixel, amount) in
        [([255, 0, 0, 255], 1.0), ([51, 0, 0, 255], 0.2), ([255, 0, 0, 85], 0.6), ([0, 0, 0, 85], 0.267)]
    {
        assert_near(plants(&with_density(masked.clone(), pixel), INSIDE).len() as f64, full * amount, 0.02);
    }
    assert_eq!(plants(&with_density(masked, [0, 0, 0, 255]), INSIDE), []);
}

#[test]
fn paint_reaches_beyond_a_mask_but_not_onto_a_path_or_out_of_bounds() {
    let mut world = world("[[layer]]\nsize = [20, 40]\npath = [{ points = [[10, -9], [10, 60]], width = 4 }]");
    world.layers[0].mask = Some(image_mask(1, Channels::Grey, &[255], square(2.0), Sampling::default()));
    let found = plants(&with_density(world, [255; 4]), INSIDE);
    assert!(found.iter().all(|plant| plant.position.x <= 20.0 && (plant.position.x - 10.0).abs() >= 1.99));
    assert_near(found.len() as f64, 64.0 * 15.75 * 31.5, 0.02);
}

#[test]
fn no_plant_moves_beside_paint_and_both_kernels_agree_in_it() {
    for plain in [reference(), varied()] {
        let painted = with_density(plain.clone(), [90, 0, 0, 200]);
        let beside = Area::new([-9.0, -9.0], [8.8, 30.0]);
        assert!(plants(&painted, beside) == plants(&plain, beside));
        let [scalar, vector] = [Kernel::Scalar, Kernel::Vector].map(|kernel| {
            let scatter = Scatter::new(&painted, 0).unwrap().with_kernel(kernel);
            scatter.placements(Area::around([0.0, 0.0], 4.0)).map(Result::unwrap).collect::<Vec<_>>()
        });
        assert!(scalar == vector && scalar != plants(&plain, Area::around([0.0, 0.0], 4.0)));
    }
}

#[test]
fn a_painted_colour_goes_to_its_species_and_lies_over_the_colour_map() {
    let mut world = world("[[layer]]\nspecies = [{}, { name = 'rust' }]");
    let blue = image_mask(1, Channels::Rgb, &[0, 0, 200], square(99.0), Sampling::default()).source;
    let mut paint = Paint::new("rust", 0.25).unwrap();
    paint.color.set_tile([0, 0], filled([250, 100, 0, 51])).unwrap();
    world.layers[0].paint.push(paint);
    let cases = [(None, [[0; 4], [250, 100, 0, 51]]), (Some(blue), [[0, 0, 200, 255], [50, 20, 160, 255]])];
    for (map, expected) in cases {
        world.layers[0].color_map = map.map(sward::ColorMap::new);
        let scatter = Scatter::new(&world, 0).unwrap();
        let patch = scatter.patches(Area::around([12.0, 12.0], 0.1)).next().unwrap();
        let mut blades = Vec::new();
        scatter.grow(&patch, &mut blades).unwrap();
        let colors = scatter.map_colors(&patch, &blades).unwrap();
        assert!(blades.len() > 100 && colors.len() == blades.len());
        for (&blade, color) in blades.iter().zip(colors) {
            let plant = scatter.decode(&patch, blade);
            assert!(!INSIDE.contains(plant.position.xz()) || color == expected[plant.species], "{color:?}");
        }
    }
}

#[test]
fn a_hidden_layer_grows_nothing_until_it_is_shown() {
    let view = standing(0.0, 0.0);
    let mut grass = loaded(world("[[layer]]\nhidden = true"), view);
    assert!(drawn(&grass).is_empty() && grass.standing_height([1.0, 0.0]).unwrap() == 0.0);
    for hidden in [false, true] {
        grass.edit(Area::NOWHERE, |world| world.layers[0].hidden = hidden).unwrap();
        settle(&mut grass, view);
        assert_eq!([drawn(&grass).is_empty(), grass.standing_height([1.0, 0.0]).unwrap() == 0.0], [hidden; 2]);
    }
}

#[test]
fn a_layer_that_is_paint_only_streams_in_as_it_is_painted() {
    let view = standing(0.0, 0.0);
    let bare = world("[[layer]]\npaint_only = true");
    let mut grass = loaded(bare.clone(), view);
    assert!(drawn(&grass).is_empty());
    let painted = with_density(bare, [255; 4]);
    grass.edit(Area::NOWHERE, |world| *world = painted.clone()).unwrap();
    settle(&mut grass, view);
    assert!(drawn(&grass).len() > 1000 && drawn(&grass) == drawn(&loaded(painted.clone(), view)));
    assert!(plants(&painted, INSIDE) == plants(&World::default(), INSIDE));
    assert_eq!(plants(&painted, Area::new([-9.0, -9.0], [8.8, 30.0])), []);
}

#[test]
fn paint_is_read_from_tiles_and_slips_in_it_are_explained() {
    let folder = tempfile::tempdir().unwrap();
    let edge = Canvas::TILE_PIXELS as u32;
    image::GrayAlphaImage::from_pixel(edge, edge, [51, 255].into()).save(folder.path().join("thin.png")).unwrap();
    image::GrayImage::new(edge / 2, edge * 2).save(folder.path().join("tall.png")).unwrap();
    image::ImageBuffer::from_pixel(edge, edge, image::Luma([999_u16])).save(folder.path().join("deep.png")).unwrap();
    let path = folder.path().join("world.toml");
    let good = "[[layer]]\n[[layer.paint]]\nspecies = 'grass'\ndensity = [{ tile = [0, 0], image = 'thin.png' }]\n";
    let load = |text: &str| {
        std::fs::write(&path, text).unwrap();
        load_world(&path)
    };
    assert!(
        plants(&load(good).unwrap().world, INSIDE) == plants(&with_density(World::default(), [51, 0, 0, 255]), INSIDE)
    );
    assert_eq!(files_named_by(&path, good.as_bytes()), [folder.path().join("thin.png")]);

    let slips = [
        ("thin", "tall", "scale it to 128 × 128"),
        ("thin", "deep", "rounded to the 8 bits"),
        ("'grass'", "'gras'", "no species \"gras\""),
        ("species = 'grass'", "", "add species"),
        ("tile = [0, 0], ", "", "needs both keys"),
        ("[0, 0]", "[9223372036854775807, 0]", "past the world's edge"),
        ("}]", "}, { tile = [0, 0], image = 'thin.png' }]", "listed twice"),
        ("}]", "}]\npixel_size = 0", "pixel_size"),
        ("}]", "}]\n[[layer.paint]]\nspecies = 'grass'", "painted twice"),
    ];
    for (old, new, advice) in slips {
        let said =
            load(&good.replace(old, new)).map_or_else(|error| error.to_string(), |file| file.warnings[0].to_string());
        assert!(said.contains(advice) && said.contains("line "), "{said}");
    }
}
