//! Heightmaps as terrain tools and surveys write them: each is read as it was meant, or a warning names the key.

use exr::prelude::f16;
use sward::Area;
use sward::files::WorldFile;
use tiff::encoder::colortype;

use crate::common::*;
use crate::generated::*;

const SQUARE: [usize; 2] = [SIDE; 2];
const TO_100: &str = "height_range = [0, 100]";

fn terrain(name: &str, bytes: &[u8], keys: &str) -> sward::Result<WorldFile> {
    with_file(&format!("[terrain]\nheightmap = '{name}'\nsize = [64, 64]\n{keys}\n[[layer]]\ndensity = 4"), name, bytes)
}

fn raw<const N: usize>(size: [usize; 2], bytes_of: impl Fn(f64) -> [u8; N]) -> Vec<u8> {
    grid(size, |x, z| bytes_of(hills(x, z))).concat()
}

fn floats(at: impl Fn(f64, f64) -> f64) -> Vec<f32> {
    grid(SQUARE, |x, z| at(x, z) as f32)
}

#[test]
fn raw_data_of_any_type_is_told_by_its_extension_its_length_and_its_looks() {
    let byte = |height: f64| (height * 2.55).round() as u8;
    let float = |height: f64| (height as f32).to_le_bytes();
    let sized = "height_range = [0, 100]\nraw_size = [65, 65]";
    let cases: [(_, _, _, _, &[&str]); 9] = [
        ("h.raw", raw(SQUARE, |height| [byte(height)]), TO_100, 0.2, &["8 bits"]),
        ("h.raw", raw(SQUARE, |height| [byte(height)]), sized, 0.2, &["8 bits"]),
        ("h.r8", raw(SQUARE, |height| [byte(height)]), TO_100, 0.2, &["8 bits"]),
        ("h.raw", raw(SQUARE, |height| [byte(height); 3]), TO_100, 0.2, &["8 bits"]),
        ("h.raw", raw(SQUARE, |height| [byte(height), byte(height), byte(height), 255]), TO_100, 0.2, &["8 bits"]),
        ("h.raw", raw(SQUARE, float), "", 1e-4, &[]),
        ("h.raw", raw(SQUARE, float), "raw_size = [65, 65]", 1e-4, &[]),
        ("h.raw", raw(SQUARE, |height| float(height.round())), "", 0.5, &[]),
        ("h.hgt", raw(SQUARE, |height| (height.round() as i16).to_be_bytes()), "", 0.5, &[]),
    ];
    for (name, bytes, keys, tolerance, warnings) in cases {
        let file = terrain(name, &bytes, keys).unwrap();
        assert_warns(&file, warnings);
        assert_heights(&file, SIDE, tolerance, hills);
    }
}

#[test]
fn raw_data_that_is_misread_names_the_keys_that_cure_it() {
    let wide = |height: f64| level(height).to_le_bytes();
    let cases = [
        (raw(SQUARE, |height| f16::from_f64(height).to_le_bytes()), TO_100, "raw_type = \"f16\"", "", 0.0, 0.04),
        (
            raw(SQUARE, |height| f16::from_f64(height / 100.0).to_le_bytes()),
            TO_100,
            "raw_type = \"f16\"",
            TO_100,
            0.0,
            0.04,
        ),
        (
            raw(SQUARE, |height| (height.round() as i16 - 50).to_le_bytes()),
            TO_100,
            "raw_type = \"i16\"",
            "",
            -50.0,
            0.5,
        ),
        (raw(SQUARE, f64::to_le_bytes), TO_100, "raw_type = \"f64\"", "", 0.0, 1e-4),
        (
            raw(SQUARE, |height| [wide(height); 4].as_flattened().try_into().unwrap_or([0; 8])),
            TO_100,
            "raw_channels = 4",
            TO_100,
            0.0,
            0.01,
        ),
    ];
    for (bytes, keys, cure, other_keys, shift, tolerance) in cases {
        assert_warns(&terrain("h.raw", &bytes, keys).unwrap(), &[cure]);
        let cured = terrain("h.raw", &bytes, &format!("{cure}\n{other_keys}")).unwrap();
        assert_warns(&cured, &[]);
        assert_heights(&cured, SIDE, tolerance, |x, z| hills(x, z) + shift);
    }
    let turned = terrain("h.raw", &raw([90, 50], wide), "height_range = [0, 9]\nraw_size = [50, 90]").unwrap();
    assert_warns(&turned, &["raw_size = [90, 50]"]);
    for oblong in [[128, 64], [64, 128], [96, 64]] {
        assert_refused(terrain("h.raw", &raw(oblong, wide), TO_100), "give raw_size");
    }
    assert_refused(terrain("h.bin", &raw(SQUARE, wide), TO_100), "raw_type");
    assert_heights(
        &terrain("h.bin", &raw(SQUARE, wide), "raw_type = 'U16'\nheight_range = [0, 100]").unwrap(),
        SIDE,
        0.01,
        hills,
    );
}

#[test]
fn half_floats_are_told_from_whole_numbers_on_any_terrain() {
    for seed in 0..60 {
        let noise = sward::source::NoiseGround::new(1.0, f64::from(12 + seed * 3), 1 + seed % 5, seed.into()).unwrap();
        let at = |x: f64, z: f64| f64::from(sward::source::Ground::height_at(&noise, [x, z].into()).unwrap().unwrap());
        let [middle, span] = [8000 + seed * 800, 300 + seed % 7 * 1200].map(f64::from);
        let bytes = grid(SQUARE, |x, z| ((middle + span * at(x, z)) as u16).to_le_bytes()).concat();
        let whole = terrain("h.raw", &bytes, TO_100).unwrap();
        assert!(whole.warnings.iter().all(|warning| warning.message.contains("fills very little")), "{seed}");
        assert_warns(&terrain("h.raw", &bytes, "height_range = [0, 9]\nraw_type = 'u16'").unwrap(), &[]);
        let side = if seed % 20 == 0 { 513 } else { 129 };
        let metres = |x: f64, z: f64| 70.0 + 150.0 * at(x * 65.0 / side as f64, z * 65.0 / side as f64);
        let halves = grid([side; 2], |x, z| f16::from_f64(metres(x, z).abs()).to_le_bytes()).concat();
        let warnings = terrain("h.raw", &halves, TO_100).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].message.contains("f16"), "{seed}: {warnings:?}");
    }
}

#[test]
fn survey_data_in_whole_metres_or_as_text_loads_with_its_voids() {
    let metres = |x, z| (hills(x, z) * 20.0).round();
    let whole = tiff::<colortype::Gray16>(SQUARE, &grid(SQUARE, |x, z| metres(x, z) as u16), &[]);
    assert_warns(&terrain("h.tif", &whole, "").unwrap(), &["[0, 65535] if they are metres"]);
    assert_heights(&terrain("h.tif", &whole, "height_range = [0, 65535]").unwrap(), SIDE, 1e-3, metres);

    let shuttle = grid(SQUARE, |x, z| if x == 40.0 { i16::MIN } else { metres(x, z) as i16 }.to_be_bytes()).concat();
    let file = terrain("N45E006.hgt", &shuttle, "").unwrap();
    assert_warns(&file, &[]);
    assert_eq!(
        [9.0, 40.0].map(|x| file.world.ground.height_at([x, 0.0].into()).unwrap()),
        [Some(metres(9.0, 0.0) as f32), None]
    );
    assert_warns(
        &with_file("terrain.heightmap = 'a.hgt'\n[[layer]]", "a.hgt", &shuttle).unwrap(),
        &["degrees", "all cliff"],
    );

    let text = "NCOLS 3\r\nnrows 2\r\nxllcorner 500000\r\nyllcorner 4e6\r\ncellsize 30\r\nNODATA_value -1\r\n1 2,5 -1\r\n4 5 6\r\n";
    let file = with_file("terrain.heightmap = 'a.asc'\n[[layer]]", "a.asc", text.as_bytes()).unwrap();
    let heights = [[15.0, 0.0], [0.0, 30.0], [59.0, 1.0]].map(|at| file.world.ground.height_at(at.into()).unwrap());
    assert_eq!(
        (heights, file.world.ground.bounds()),
        ([Some(1.75), Some(4.0), None], Area::new([0.0, 0.0], [60.0, 30.0]))
    );
    let in_degrees = text.replace("500000", "-7.5").replace("4e6", "51").replace("size 30", "size 0.25");
    assert_warns(
        &with_file("terrain.heightmap = 'a.asc'\n[[layer]]", "a.asc", in_degrees.as_bytes()).unwrap(),
        &["degrees"],
    );
    assert_refused(terrain("a.asc", text.replace("nrows 2", "nrows 4000000000").as_bytes(), ""), "has 6 samples");
}

#[test]
fn packed_colours_are_warned_of_and_decoded() {
    let metres = |x, z| hills(x, z) * 30.0;
    for (encoding, base, steps) in [("terrain-rgb", 10_000.0, 10.0), ("terrarium", 32_768.0, 256.0)] {
        let bytes = png(SIDE, |x, z| {
            let [_, red, green, blue] = (((metres(x, z) + base) * steps).round() as u32).to_be_bytes();
            [red, green, blue]
        });
        let plain = terrain("h.png", &bytes, "height_range = [0, 3000]").unwrap();
        assert!(
            plain.warnings[0].message.contains("channels that differ")
                && plain.warnings[0].message.contains("encoding")
        );
        for (keys, warnings) in [("", &[][..]), (TO_100, &["height_range is ignored"])] {
            let file = terrain("h.png", &bytes, &format!("encoding = '{encoding}'\n{keys}")).unwrap();
            assert_warns(&file, warnings);
            assert_heights(&file, SIDE, 0.051, metres);
        }
    }
    assert_refused(terrain("h.png", &png(4, |_, _| [130, 7, 9]), "encoding = 'terrain-rgb'"), "try the other");
}

#[test]
fn a_channel_is_chosen_by_its_letter_or_its_name_and_height_by_default() {
    let (height, zero, other) = (floats(hills), floats(|_, _| 0.0), floats(|x, _| x));
    let files = [
        exr(SIDE, &[("", &[("height", height.clone()), ("mask", zero.clone())])]),
        exr(
            SIDE,
            &[("", &[("R", other.clone()), ("G", zero.clone()), ("B", zero.clone()), ("Height.Y", height.clone())])],
        ),
        exr(SIDE, &[("mask", &[("Y", zero.clone())]), ("height", &[("Y", height.clone())])]),
    ];
    for bytes in &files {
        let file = terrain("h.exr", bytes, "").unwrap();
        assert_warns(&file, &[]);
        assert_heights(&file, SIDE, 1e-4, hills);
    }
    let with_water = exr(SIDE, &[("", &[("Y", height.clone()), ("water.height", other.clone())])]);
    assert_warns(&terrain("h.exr", &with_water, "").unwrap(), &["also has water.height"]);
    let half_clear = exr(SIDE, &[("", &[("height", height.clone()), ("A", floats(|x, _| f64::from(x < 32.0)))])]);
    assert_eq!(
        terrain("h.exr", &half_clear, "alpha_holes = true").unwrap().world.ground.height_at([40.0, 9.0].into()),
        Ok(None)
    );

    let named = exr(SIDE, &[("", &[("bedrock", height.clone()), ("water", other.clone())])]);
    assert_warns(&terrain("h.exr", &named, "").unwrap(), &["also has bedrock"]);
    assert_heights(&terrain("h.exr", &named, "channel = 'Bedrock'").unwrap(), SIDE, 1e-4, hills);
    assert_refused(terrain("h.exr", &named, "channel = 'rock'"), "bedrock, water");

    let colours = exr(SIDE, &[("", &[("R", other), ("G", height), ("B", zero)])]);
    assert_warns(&terrain("h.exr", &colours, "").unwrap(), &["channels that differ"]);
    assert_heights(&terrain("h.exr", &colours, "channel = 'g'").unwrap(), SIDE, 1e-4, hills);
    assert_warns(&terrain("h.exr", &colours, "channel = 'b'").unwrap(), &["is flat at 0 m"]);
    assert_refused(terrain("h.exr", &colours, "channel = 'a'"), "no alpha");
    assert_refused(terrain("h.png", &png_16(4, |_, _| 1), "channel = 'height'"), "only an EXR");
}

#[test]
fn an_alpha_is_warned_of_and_can_make_holes() {
    let pit = Area::new([20.0, 20.0], [21.0, 21.0]);
    let pixels = grid(SQUARE, |x, z| {
        if pit.contains([x, z].into()) {
            [0.0; 4]
        } else {
            [hills(x, z), hills(x, z), hills(x, z), 1.0].map(|value| value as f32)
        }
    });
    let bytes = tiff::<colortype::RGBA32Float>(SQUARE, pixels.as_flattened(), &[]);
    assert_warns(&terrain("h.tif", &bytes, "").unwrap(), &["alpha_holes = true"]);
    for (has_holes, in_pit) in [(true, 0), (false, 4 * 20 * 20)] {
        let file = terrain("h.tif", &bytes, &format!("alpha_holes = {has_holes}")).unwrap();
        assert_warns(&file, &[]);
        assert_near(plants(&file.world, Area::new([20.0, 20.0], [20.0, 20.0])).len() as f64, in_pit.into(), 0.01);
        assert_eq!(plants(&file.world, square(16.0)).len(), 4 * 16 * 16);
    }
}

#[test]
fn a_heightmap_flips_and_an_orientation_tag_asks_for_that() {
    let bytes = tiff::<colortype::Gray32Float>(SQUARE, &floats(hills), &[(274, &[4])]);
    assert_warns(&terrain("h.tif", &bytes, "").unwrap(), &["flip_x and flip_z"]);
    let flipped = terrain("h.tif", &bytes, "flip_z = true").unwrap();
    assert_warns(&flipped, &[]);
    assert_heights(&flipped, SIDE, 1e-4, |x, z| hills(x, 64.0 - z));
    assert_heights(&terrain("h.tif", &bytes, "flip_x = true").unwrap(), SIDE, 1e-4, |x, z| hills(64.0 - x, z));
}

#[test]
fn data_that_is_implausible_as_terrain_is_said_to_be_so() {
    let grey = |at: fn(f64, f64) -> f64| exr(SIDE, &[("", &[("Y", floats(at))])]);
    let noise = grey(|x, z| ((x * 12.9898 + z * 78.233).sin() * 43_758.5).fract() * 50.0);
    assert_warns(&terrain("h.exr", &noise, "").unwrap(), &["rough as noise"]);
    assert_warns(&terrain("h.exr", &grey(|x, z| hills(x, z) * 150.0), "").unwrap(), &["implausible"]);
    assert_warns(&terrain("h.exr", &grey(hills), TO_100).unwrap(), &["height_range multiplies"]);
    assert_warns(&terrain("h.exr", &grey(hills), "height_range = [0, 0.3048]").unwrap(), &[]);
    assert_refused(terrain("h.exr", &grey(hills), "height_range = [0, 900]"), "remove height_range");
    let unsized_survey = with_file("terrain.heightmap = 'h'\n[[layer]]", "h", &grey(|x, z| hills(x, z) * 9.0));
    assert_warns(&unsized_survey.unwrap(), &["give its size"]);
}

#[test]
fn a_format_that_is_not_read_is_named_with_how_to_convert_it() {
    let cases: [(_, &[u8], _); 5] = [
        ("h.ter", b"TERRAGENTERRAIN SIZE", "Terragen terrain, which is not read; convert it with `gdal_translate"),
        ("h.png", b"8BPS\0\x01", "Photoshop"),
        ("h.hgt.zip", b"PK\x03\x04", "ZIP archive, which is not read; unpack it"),
        ("h.ktx2", b"\xabKTX 20\xbb", "ktx extract"),
        ("h.xyz", b"0 0 1.5", "XYZ grid"),
    ];
    for (name, bytes, cure) in cases {
        assert_refused(terrain(name, bytes, ""), cure);
    }
    assert_refused(terrain("h.tif", &tiff::<colortype::Gray8>([2, 1], &[1, 2], &[(259, &[34_887])]), ""), "LERC");
}

#[test]
fn the_byte_order_is_named_on_terraces_and_on_low_hills_in_metres() {
    let big_endian =
        |code_of: &dyn Fn(f64) -> u16| grid([257; 2], |x, z| code_of(hills(x / 4.0, z / 4.0)).to_be_bytes()).concat();
    for steps in [6.0, 10.0, 20.0] {
        let terraces = big_endian(&|height| (((height - 20.0) / 70.0 * steps).floor() / steps * 65_535.0) as u16);
        assert_warns(&terrain("h.raw", &terraces, TO_100).unwrap(), &["byte_order = \"big\""]);
    }
    for scale in [2.0, 6.0, 20.0] {
        let metres = big_endian(&|height| (height * scale) as u16);
        assert_warns(&terrain("h.raw", &metres, TO_100).unwrap(), &["byte_order = \"big\""]);
        assert_refused(terrain("h.raw", &metres, "height_range = [0, 65535]"), "byte_order = \"big\"");
        assert_warns(&terrain("h.raw", &metres, "height_range = [0, 65535]\nbyte_order = 'big'").unwrap(), &[]);
    }
}

#[test]
fn an_oblong_with_the_length_of_a_square_and_two_channels_are_named() {
    let wide = |height: f64| level(height).to_le_bytes();
    for size in [[32, 128], [128, 32], [72, 32]] {
        assert_warns(&terrain("h.raw", &raw(size, wide), TO_100).unwrap(), &[&format!("raw_size = {size:?}")]);
    }
    let floats = raw([128, 64], |height| (height as f32).to_le_bytes());
    assert_warns(&terrain("h.raw", &floats, TO_100).unwrap(), &["raw_type = \"f32\" and raw_size = [128, 64]"]);
    assert_refused(terrain("h.r16", &raw([70, 50], wide), TO_100), "looks like raw_size = [70, 50]");

    let pair = grid(SQUARE, |x, z| [hills(z, x), hills(x, z)].map(|height| (height * 2.55).round() as u8)).concat();
    let cure = "raw_type = \"u8\" and raw_channels = 2";
    assert_warns(&terrain("h.raw", &pair, TO_100).unwrap(), &[cure]);
    let cured = terrain("h.raw", &pair, &format!("{TO_100}\nchannel = 'g'\n{}", cure.replace(" and ", "\n"))).unwrap();
    assert_heights(&cured, SIDE, 0.2, hills);
    assert_heights(
        &terrain("h.raw", &raw(SQUARE, |height| (height as i32).to_le_bytes()), "").unwrap(),
        SIDE,
        1.0,
        hills,
    );
}

#[test]
fn a_void_that_nothing_names_gets_a_line_to_paste() {
    let with_void =
        |void: f64| exr(SIDE, &[("", &[("Y", floats(|x, z| if x + z < 3.0 { void } else { hills(x, z) }))])]);
    assert_warns(&terrain("h.exr", &with_void(-9999.0), "").unwrap(), &["no_data = -9999.0"]);
    assert_refused(terrain("h.exr", &with_void(f32::MIN.into()), ""), "no_data = -3.4028235e38");
    assert_warns(&terrain("h.exr", &with_void(f32::MIN.into()), "no_data = -3.4028235e38").unwrap(), &[]);
}
