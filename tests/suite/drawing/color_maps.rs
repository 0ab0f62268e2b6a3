//! Plants and the far field under a colour map.

use sward::glam::{DVec3, Vec3};
use sward::snapshot::{PageKey, clipmap};
use sward::source::{Channels, Sampling};
use sward::{Area, Atlas, Color, ColorMap, Frame, Grass, Options, World};

use super::render::Target;
use super::rig::*;
use super::wgpu::TextureFormat;
use crate::common::*;

const RUST: [u8; 3] = [170, 70, 40];
const SLATE: [u8; 3] = [60, 90, 170];

/// In white light, with rust where X is below 0 and slate above it.
fn mapped(layer: &str, amount: f32) -> World {
    let mut world = still(world(&format!(
        "look = {{ dryness = 0, sheen = 0, translucency = 0, sun_color = '#fff', sky_color = '#fff', soil_color = '#888' }}\n\
         [[layer]]\nmax_distance = 20\n{layer}"
    )));
    let pixels = [[RUST; 64], [SLATE; 64]].concat();
    let picture =
        image_mask(128, Channels::Rgb, pixels.as_flattened(), Area::around([0.0, 0.0], 40.0), Sampling::default());
    let mut map = ColorMap::new(picture.source);
    map.amount = amount;
    world.layers[0].color_map = Some(map);
    world
}

/// From 1 for the same hue and saturation, down. Both are sRGB.
fn likeness(found: Vec3, srgb: [u8; 3]) -> f32 {
    found.normalize().dot(Vec3::from(srgb.map(f32::from)).normalize())
}

const BLADES: &str = "density = 300\nspecies = [{ max_bend = 60 }, { tip_color = '#8040a0', max_bend = 60 }]";
const CARDS: &str = "shape = 'cross'\ndensity = 20\nspecies = [{ aspect = 1, max_bend = 60 }]";
const FERNS: &str = "shape = 'mesh'\ndensity = 6\nspecies = [{ form = 'fern' }]";

fn assert_takes_the_maps_colours(layer: &str, compute: bool) {
    let target = Target::color(TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float).reverse_z();
    let mut rig = Rig::new(target, |options| options.compute &= compute);
    let mut world = mapped(layer, 1.0);
    // It has no blue at all, so multiplying would not do.
    world.layers[0].atlas = Some(Atlas::new(4, 4, [70, 140, 0, 255].repeat(16)).unwrap());
    let picture = rig.shot(&mut grass(world, 1), from_above(DVec3::ZERO, 3.0));
    let [left, right] = [[0.0, 0.0, 0.3, 1.0], [0.7, 0.0, 1.0, 1.0]].map(|part| Vec3::from(picture.mean_in(part)));
    assert!(likeness(left, RUST) > 0.99 && likeness(right, SLATE) > 0.99, "{layer}, {compute}: {left}, {right}");
}

#[test]
fn blades_take_the_maps_colours() {
    assert_takes_the_maps_colours(BLADES, true);
}

#[test]
#[ignore = "its shaders take ten seconds to compile, so only the whole check runs it"]
fn every_shape_takes_the_maps_colours_on_both_paths() {
    for (layer, compute) in [(BLADES, false), (CARDS, true), (CARDS, false), (FERNS, true), (FERNS, false)] {
        assert_takes_the_maps_colours(layer, compute);
    }
}

/// The linear colour of the far field at one place where X is below 0.
fn far_color(world: World) -> Vec3 {
    let mut options = Options::with_workers(0);
    options.far_field = 60.0;
    let mut grass = Grass::with_options(world, options).unwrap();
    grass.load(&Frame::new(0.0, &[standing(-20.0, 0.0)])).unwrap();
    let (page, texel) = PageKey::of_texel(clipmap::far_field_levels(60.0).start, [-20, 0]);
    let [red, green, blue, hidden] = grass.snapshot().survey(page).unwrap().cover()[texel].map(f32::from);
    (Vec3::new(red, green, blue) / hidden).powf(2.0)
}

#[test]
fn the_far_field_takes_it_by_its_amount() {
    let [own, half, full] = [0.0, 0.5, 1.0].map(|amount| far_color(mapped("density = 200", amount)));
    assert!(full.abs_diff_eq(Color::from_srgb(RUST).0, 0.01), "{full}");
    assert!(half.abs_diff_eq(own.midpoint(full), 0.01), "{own}, {half}");
}

#[test]
fn a_painted_colour_shows_on_blades_and_in_the_far_field() {
    let mut world = mapped("density = 300\nspecies = [{ max_bend = 60 }]", 1.0);
    let mut paint = sward::Paint::new("grass", 0.25).unwrap();
    let [red, green, blue] = RUST;
    for tile in [[-1, -1], [-1, 0]] {
        paint.color.set_tile(tile, std::sync::Arc::new([[red, green, blue, 255]; _])).unwrap();
    }
    world.layers[0].color_map = None;
    world.layers[0].paint.push(paint);
    assert!(far_color(world.clone()).abs_diff_eq(Color::from_srgb(RUST).0, 0.01));

    let target = Target::color(TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float).reverse_z();
    let picture = Rig::new(target, |_| {}).shot(&mut grass(world, 1), from_above(DVec3::ZERO, 3.0));
    let [left, right] = [[0.0, 0.0, 0.3, 1.0], [0.7, 0.0, 1.0, 1.0]].map(|part| Vec3::from(picture.mean_in(part)));
    assert!(likeness(left, RUST) > 0.98 && right.y > right.x, "{left}, {right}");
}

#[test]
fn an_island_leaves_no_stain_on_the_grass_below_but_a_terrace_in_it_does() {
    let with_rust_at =
        |height: f32| far_color(mapped(&format!("terrain.height = {height}\n[[layer]]\nmax_distance = 20"), 1.0));
    let lawn = far_color(mapped("", 0.0));
    assert!(with_rust_at(9.0) == lawn && with_rust_at(1.0).x > lawn.x + 0.05);
}
