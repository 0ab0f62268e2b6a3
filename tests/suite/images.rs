//! Heightmaps and masks in the formats that artists have.

use std::io::Cursor;

use image::{ImageBuffer, ImageFormat, Luma, Rgb, Rgba};
use sward::files::WorldFile;
use sward::{Area, World};
use tiff::encoder::{TiffEncoder, colortype};

use crate::common::*;
use crate::generated::encoded;
use crate::world_files::open;

fn tiff<C: colortype::ColorType>(values: &[C::Inner], no_data: Option<&str>) -> Vec<u8>
where
    [C::Inner]: tiff::encoder::TiffValue,
{
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<C>(3, 2).unwrap();
    no_data.into_iter().for_each(|text| image.encoder().write_tag(tiff::tags::Tag::GdalNodata, text).unwrap());
    image.write_data(values).unwrap();
    bytes.into_inner()
}

fn exr(values: [f32; 6]) -> Vec<u8> {
    use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, Image, WritableImage};
    let mut bytes = Cursor::new(Vec::new());
    Image::from_channels((3, 2), AnyChannels::sort(vec![AnyChannel::new("Y", FlatSamples::F32(values.into()))].into()))
        .write()
        .to_buffered(&mut bytes)
        .unwrap();
    bytes.into_inner()
}

fn terrain(name: &str, bytes: &[u8], keys: &str) -> sward::Result<WorldFile> {
    open(&[
        ("w.toml", format!("[terrain]\nheightmap = '{name}'\nsize = [20, 10]\n{keys}\n[[layer]]").as_bytes()),
        (name, bytes),
    ])
    .0
}

fn heights(world: &World) -> [Option<f32>; 3] {
    [[0.0, 0.0], [5.0, 0.0], [20.0, 10.0]]
        .map(|point| world.ground.height_at(point.into()).unwrap().map(|height| (height * 100.0).round() / 100.0))
}

#[test]
fn every_heightmap_format_gives_the_same_heights() {
    let (levels, metres) = ([1u16, 3, 500, 7, 9, 65_535], [1f32, 3.0, 500.0, 7.0, 9.0, 655.35]);
    let (range, wide) = (
        "height_range = [0, 655.35]\nraw_size = [3, 2]",
        levels.map(|level| if level == 65_535 { level } else { level * 100 }),
    );
    let png = encoded(ImageBuffer::<Luma<u16>, _>::from_raw(3, 2, wide.to_vec()).unwrap(), ImageFormat::Png);
    let cases = [
        ("a.png", png.clone(), range),
        ("png.raw", png, range),
        ("a.R16", wide.map(u16::to_le_bytes).concat(), range),
        (
            "a.raw",
            wide.map(u16::to_be_bytes).concat(),
            "height_range = [0, 655.35]\nraw_size = [3, 2]\nbyte_order = 'BIG'",
        ),
        ("a.r32", metres.map(f32::to_le_bytes).concat(), "raw_size = [3, 2]"),
        ("a.tif", tiff::<colortype::Gray16>(&wide, None), range),
        ("a.tif", tiff::<colortype::Gray64Float>(&metres.map(f64::from), None), ""),
        ("a.exr", exr(metres), ""),
        ("a.exr", exr(metres.map(|height| height / 655.35)), range),
    ];
    for (name, bytes, keys) in cases {
        let file = terrain(name, &bytes, keys).unwrap();
        assert_eq!((heights(&file.world), file.warnings), ([1.0, 2.0, 655.35].map(Some), Vec::new()), "{name}");
    }
}

#[test]
fn voids_are_holes_whether_tagged_named_or_only_suspected() {
    let cases = [
        (tiff::<colortype::GrayI16>(&[-5, -7, 0, 0, 0, -9999], Some("-9999")), "", 0),
        (tiff::<colortype::Gray32Float>(&[-5.0, -7.0, 0.0, 0.0, 0.0, f32::MIN], Some("-3.4e+38")), "", 0),
        (tiff::<colortype::GrayI16>(&[-5, -7, 0, 0, 0, -32_768], None), "no_data = -32768", 0),
        (tiff::<colortype::GrayI16>(&[-5, -7, 0, 0, 0, -32_768], None), "", 1),
    ];
    for (bytes, keys, warnings) in cases {
        let file = terrain("a.tif", &bytes, keys).unwrap();
        assert_eq!((heights(&file.world), file.warnings.len()), ([Some(-5.0), Some(-6.0), None], warnings));
    }
}

#[test]
fn likely_mistakes_in_a_heightmap_get_their_cure() {
    let slope = || (0..64 * 64).map(|index| (index % 64 * 311 + index / 64 * 97) as u16);
    let cases = [
        ("a.exr", exr([0.0, 0.2, 0.4, 0.6, 0.8, 1.0]), "", "give height_range"),
        (
            "a.png",
            encoded(ImageBuffer::from_pixel(4, 4, Luma([9u8])), ImageFormat::Png),
            "height_range = [0, 9]",
            "16 bits",
        ),
        ("a.r16", slope().flat_map(u16::to_be_bytes).collect(), "height_range = [0, 9]", "byte_order = \"big\""),
        ("a.r16", slope().flat_map(u16::to_le_bytes).collect(), "", "no height_range"),
        (
            "a.r16",
            slope().flat_map(u16::to_le_bytes).collect(),
            "height_range = [0, 9]\nno_data = -9",
            "matches nothing",
        ),
    ];
    for (name, bytes, keys, cure) in cases {
        let warnings = terrain(name, &bytes, keys).unwrap().warnings;
        assert!(
            warnings.len() == 1 && warnings[0].message.contains(cure) && warnings[0].line == Some(2),
            "{warnings:?}"
        );
    }
    let swapped: Vec<_> = slope().flat_map(|level| (f32::from(level) / 7.0).to_be_bytes()).collect();
    let failures =
        [("a.r16", vec![0; 12], "raw_size"), ("a.r32", swapped, "byte_order"), ("a.png", b"hello".into(), "no PNG")];
    for (name, bytes, cure) in failures {
        assert!(terrain(name, &bytes, "").unwrap_err().to_string().contains(cure), "{cure}");
    }
}

fn masked(name: &str, bytes: &[u8], keys: &str) -> WorldFile {
    open(&[
        ("w.toml", format!("[[layer]]\nsize = [32, 32]\n[layer.mask]\nimage = '{name}'\n{keys}").as_bytes()),
        (name, bytes),
    ])
    .0
    .unwrap()
}

#[test]
fn masks_are_read_by_their_content_as_plain_data() {
    let colour = || ImageBuffer::from_pixel(8, 8, Rgb([102u8, 10, 200]));
    let clear = encoded(ImageBuffer::from_pixel(8, 8, Rgba([102u8, 0, 0, 0])), ImageFormat::Png);
    let formats = [ImageFormat::Jpeg, ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::Png]
        .map(|format| encoded(colour(), format));
    for bytes in formats.iter().chain([&clear, &exr([0.4; 6]), &tiff::<colortype::Gray8>(&[102; 6], None)]) {
        assert_near(
            plants(&masked("misnamed.JPG", bytes, "").world, square(32.0)).len() as f64,
            0.4 * 32.0 * 32.0 * 64.0,
            0.03,
        );
    }
    assert!(masked("a.png", &clear, "range = [200, 255]").warnings[0].message.contains("mask allows nothing"));
}

#[test]
fn tiles_of_a_mask_give_what_the_whole_image_gives() {
    let whole = ImageBuffer::from_fn(8, 8, |x, y| Luma([((x * 53 + y * 101) % 256) as u8]));
    let tiles: Vec<_> = [(0, 0), (1, 0), (0, 1), (1, 1)]
        .map(|(x, z)| {
            (
                format!("m/{x}/t_{z}.png"),
                encoded(image::imageops::crop_imm(&whole, x * 4, z * 4, 4, 4).to_image(), ImageFormat::Png),
            )
        })
        .into();
    let mut files: Vec<_> = tiles.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect();
    files.push(("w.toml", b"[[layer]]\nmask = { image = 'm/{x}/t_{z}.png', size = [16, 16], invert = true }"));
    let (tiled, _folder) = open(&files);
    let (tiled, inner) = (tiled.unwrap(), Area::new([2.0, 2.0], [28.0, 28.0]));
    let [found, expected] = [&tiled, &masked("a.png", &encoded(whole, ImageFormat::Png), "invert = true")]
        .map(|file| plants(&file.world, inner));
    assert!(tiled.tile_areas.len() == 4 && found.len() == expected.len());
    assert!(found.iter().zip(&expected).all(|(a, b)| a.position == b.position && (a.height - b.height).abs() < 0.002));
    assert!(plants(&tiled.world, Area::new([-9.0, 0.0], [9.0, 9.0])).is_empty());
}

#[test]
fn an_exr_gives_its_main_layer_over_its_display_window() {
    use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, Image, IntegerBounds, WritableImage};
    let file = |channels: &[(&str, f32)], window: IntegerBounds| {
        let list = channels.iter().map(|&(name, value)| AnyChannel::new(name, FlatSamples::F32(vec![value; 6])));
        let (mut image, mut bytes) =
            (Image::from_channels((3, 2), AnyChannels::sort(list.collect())), Cursor::new(Vec::new()));
        image.attributes.display_window = window;
        image.write().to_buffered(&mut bytes).unwrap();
        bytes.into_inner()
    };
    let whole = IntegerBounds::from_dimensions((3, 2));
    for main in ["R", "Y", "height"] {
        let bytes = file(&[("AO.R", 1.0), ("AO.G", 1.0), ("AO.B", 1.0), (main, 50.0)], whole);
        assert_eq!(heights(&terrain("a.exr", &bytes, "").unwrap().world), [Some(50.0); 3]);
    }
    let cropped = file(&[("Y", 7.0)], IntegerBounds::from_dimensions((5, 3)));
    let ground = terrain("a.exr", &cropped, "").unwrap().world.ground;
    assert_eq!([[7.0, 3.0], [13.0, 3.0]].map(|at| ground.height_at(at.into()).unwrap()), [Some(7.0), None]);
    let green = masked("a.exr", &file(&[("R", 1.0), ("G", 0.25)], whole), "[[layer.species]]\nchannel = 'g'");
    assert_near(plants(&green.world, square(32.0)).len() as f64, 0.25 * 32.0 * 32.0 * 64.0, 0.03);
}

#[test]
fn tiles_may_differ_where_that_is_harmless_and_are_named_where_it_is_not() {
    let grey = encoded(ImageBuffer::from_pixel(4, 4, Luma([0u8])), ImageFormat::Png);
    let green = encoded(ImageBuffer::from_pixel(4, 4, Rgb([0u8, 255, 0])), ImageFormat::Png);
    let second_tile = |world: &str, files: [(&str, &[u8]); 2]| {
        let (file, _folder) = open(&[("w.toml", world.as_bytes()), files[0], files[1]]);
        let scatter = sward::Scatter::new(&file?.world, 0)?;
        scatter.placements(Area::new([10.0, 2.0], [4.0, 4.0])).collect::<sward::Result<Vec<_>>>()
    };
    let mask =
        |species: &str| format!("[[layer]]\nmask = {{ image = 't{{x}}_{{z}}', size = [8, 8] }}\nspecies = [{species}]");
    let found = second_tile(&mask("{}, {}"), [("t0_0", &grey), ("t1_0", &green)]).unwrap();
    assert!(found.len() == 1024 && found.iter().all(|plant| plant.species == 1));

    let ground = |keys: &str| format!("[terrain]\nheightmap = 't{{x}}_{{z}}'\nsize = [8, 8]\n{keys}\n[[layer]]");
    let (low, high, whole) = (exr([0.5; 6]), exr([3.0; 6]), tiff::<colortype::Gray16>(&[100; 6], None));
    let failures: [(_, [(_, &[u8]); 2], _); 4] = [
        (mask("{}, {}, {}, {}"), [("t0_0", &grey), ("t1_0", &green)], "t1_0: it is in colour"),
        (ground(""), [("t0_0", &high), ("t1_0", &whole)], "t1_0: it holds integers"),
        (ground("height_range = [0, 100]"), [("t0_0", &low), ("t1_0", &high)], "far outside height_range"),
        (ground("[stream]\nmemory_mb = 0.0002"), [("t0_0", &low), ("t1_0", &low)], "raise it to 1 "),
    ];
    for (world, files, cause) in failures {
        let error = second_tile(&world, files).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_name_is_found_in_any_case_and_with_its_accents_apart() {
    let grey = encoded(ImageBuffer::from_pixel(4, 4, Luma([255u8])), ImageFormat::Png);
    let world = "[[layer]]\nsize = [1, 1]\nmask.image = 'ho\u{308}he_ü.png'";
    let file = open(&[("w.toml", world.as_bytes()), ("Höhe_Ü.png", &grey)]).0.unwrap();
    assert_eq!(plants(&file.world, square(1.0)).len(), 64);
}
