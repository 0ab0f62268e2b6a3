//! GeoTIFFs: their keys and units, and masks that lie where their coordinates say.

use std::io::Cursor;

use image::{ImageFormat, RgbImage};
use sward::files::WorldFile;
use sward::glam::DVec2;
use sward::source::{Channel, Channels, Points};
use tiff::encoder::{TiffEncoder, TiffValue, colortype};
use tiff::tags::Tag;

use crate::common::{assert_near, plants, square};
use crate::generated::{SIDE, assert_heights, assert_refused, assert_warns, encoded, grid, hills};
use crate::world_files::open;

/// Keys, each with its value.
type GeoKeys = &'static [[u16; 2]];
const DEGREES: GeoKeys = &[[1024, 2], [2048, 4326]];
const UTM_12: GeoKeys = &[[1024, 1], [3072, 32_612]];
const WEB_MERCATOR: GeoKeys = &[[1024, 1], [3072, 3857]];
/// A state's plane, in survey feet, with heights in the same.
const IN_FEET: GeoKeys = &[[1024, 1], [3072, 2227], [3076, 9003], [4099, 9003]];

/// Where an image lies on its map.
#[derive(Clone, Copy)]
struct Place {
    keys: GeoKeys,
    /// That of its first pixel, and the step east and north from one to the next.
    corner: [f64; 2],
    cell: [f64; 2],
    /// A tag that holds a text, if it has one.
    text: Option<(Tag, &'static str)>,
}

impl Place {
    const fn north_up(keys: GeoKeys, corner: [f64; 2], cell: f64) -> Self {
        Self { keys, corner, cell: [cell, -cell], text: None }
    }

    /// As GDAL writes it.
    fn file<C: colortype::ColorType>(self, side: usize, values: &[C::Inner], tags: &[(Tag, u16)]) -> Vec<u8>
    where
        [C::Inner]: TiffValue,
    {
        let Self { keys, corner: [east, north], cell: [across, up], text } = self;
        let mut bytes = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
        let mut image = encoder.new_image::<C>(side as u32, side as u32).unwrap();
        let directory = image.encoder();
        let entries = keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
        let all: Vec<u16> = [1, 1, 0, keys.len() as u16].into_iter().chain(entries).collect();
        directory.write_tag(Tag::GeoKeyDirectoryTag, &all[..]).unwrap();
        if up < 0.0 {
            directory.write_tag(Tag::ModelPixelScaleTag, &[across, -up, 0.0][..]).unwrap();
            directory.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, east, north, 0.0][..]).unwrap();
        } else {
            let matrix = [[across, 0.0, 0.0, east], [0.0, up, 0.0, north], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
            directory.write_tag(Tag::ModelTransformationTag, matrix.as_flattened()).unwrap();
        }
        text.into_iter().for_each(|(tag, text)| directory.write_tag(tag, text).unwrap());
        tags.iter().for_each(|&(tag, value)| directory.write_tag(tag, value).unwrap());
        image.write_data(values).unwrap();
        bytes.into_inner()
    }

    fn heights(self, at: impl Fn(f64, f64) -> f64) -> Vec<u8> {
        self.file::<colortype::Gray32Float>(SIDE, &grid([SIDE; 2], |x, z| at(x, z) as f32), &[])
    }

    /// Each pixel has the class that `at` gives its centre, on the map.
    fn classes(self, side: usize, at: impl Fn(DVec2) -> u8) -> Vec<u8> {
        let centre = |x: f64, z: f64| DVec2::from(self.corner) + (DVec2::new(x, z) + 0.5) * DVec2::from(self.cell);
        self.file::<colortype::Gray8>(side, &grid([side; 2], |x, z| at(centre(x, z))), &[])
    }
}

/// Its first sample is at 500,000 east and 4,000,000 north.
const SURVEY: Place = Place::north_up(UTM_12, [499_995.0, 4_000_005.0], 10.0);
const FOLLOW: &str = "georeferenced = true";

fn load(terrain: &str, heights: &[u8], layer: &str, image: &[u8]) -> sward::Result<WorldFile> {
    let text = format!("[terrain]\nheightmap = 'h.tif'\n{terrain}\n[[layer]]\ndensity = 0.01\n{layer}");
    open(&[("w.toml", text.as_bytes()), ("h.tif", heights), ("m.tif", image)]).0
}

fn size_of(file: &WorldFile) -> DVec2 {
    file.world.ground.bounds().size()
}

#[test]
fn the_keys_and_not_the_cells_say_what_the_unit_is() {
    let gentle = |x, z| hills(x, z) / 100.0 + 9.0;
    let drone = Place::north_up(UTM_12, SURVEY.corner, 0.01).heights(gentle);
    assert_warns(&load("", &drone, "", &[]).unwrap(), &["size = [0.64, 0.64], or set georeferenced"]);
    assert!(size_of(&load(FOLLOW, &drone, "", &[]).unwrap()).abs_diff_eq(DVec2::splat(0.64), 1e-9));

    // At 60° north, a degree is 55.8 km wide and 111.4 km long.
    let coarse = Place::north_up(DEGREES, [10.0, 61.625], 0.05).heights(gentle);
    assert_warns(&load("", &coarse, "", &[]).unwrap(), &["laid out in degrees"]);
    let size = size_of(&load(FOLLOW, &coarse, "", &[]).unwrap());
    assert_near(size.x, 3.2 * 55_800.0, 1e-3);
    assert_near(size.y, 3.2 * 111_412.0, 1e-3);

    let file = load(FOLLOW, &Place::north_up(IN_FEET, [6e6, 2e6], 10.0).heights(|_, _| 1000.0), "", &[]).unwrap();
    assert_near(size_of(&file).x, 640.0 * 0.3048, 1e-5);
    assert_heights(&file, SIDE, 0.01, |_, _| 304.8);
}

#[test]
fn a_grid_that_runs_from_the_south_is_turned_or_warned_of() {
    let place = Place { cell: [1.0, 1.0], ..SURVEY };
    let south_up = place.heights(|x, z| hills(x, (SIDE - 1) as f64 - z));
    assert_warns(&load("size = [64, 64]", &south_up, "", &[]).unwrap(), &["flip_z"]);
    for keys in [FOLLOW, "size = [64, 64]\nflip_z = true"] {
        let file = load(keys, &south_up, "", &[]).unwrap();
        assert_warns(&file, &[]);
        assert_heights(&file, SIDE, 0.01, hills);
    }
}

#[test]
fn whole_numbers_are_metres_and_voids_are_holes_on_a_map() {
    let samples = grid([SIDE; 2], |x, z| if x > 60.0 { u16::MAX } else { 1000 + hills(x, z) as u16 });
    let heights =
        Place { text: Some((Tag::GdalNodata, "65535")), ..SURVEY }.file::<colortype::Gray16>(SIDE, &samples, &[]);
    let file = load(FOLLOW, &heights, "", &[]).unwrap();
    assert_warns(&file, &[]);
    let height_at = |x: f64| file.world.ground.height_at(DVec2::new(x, 0.0)).unwrap().map(f32::round);
    assert_eq!([0.0, 630.0].map(height_at), [Some(samples[0].into()), None]);

    let plain = crate::generated::tiff::<colortype::Gray16>([SIDE; 2], &samples, &[]);
    assert_refused(load(FOLLOW, &plain, "", &[]), "has no coordinates");
    assert_refused(load("georeferenced = true\nsize = [9, 9]", &heights, "", &[]), "remove one of the two");
}

#[test]
fn a_mask_of_another_extent_lies_by_its_coordinates_or_is_warned_of() {
    let cover = Place::north_up(UTM_12, [499_700.0, 4_000_300.0], 20.0);
    let cover = cover.classes(64, |map| if map.x < 500_100.0 && map.y < 3_999_800.0 { 30 } else { 10 });
    let heights = SURVEY.heights(hills);
    let mask = |keys: &str| format!("mask = {{ image = 'm.tif', ids = [30]{keys} }}");
    let stretched = load("size = [640, 640]", &heights, &mask(""), &cover).unwrap();
    assert_warns(&stretched, &["origin = [-300, -300] and size = [1280, 1280]"]);

    for (terrain, keys) in [(FOLLOW, ""), ("size = [640, 640]", ", origin = [-300, -300], size = [1280, 1280]")] {
        let file = load(terrain, &heights, &mask(keys), &cover).unwrap();
        assert_warns(&file, &[]);
        let grown = plants(&file.world, square(640.0));
        assert_near(grown.len() as f64, 100.0 * 440.0 * 0.01, 0.05);
        assert!(grown.iter().all(|plant| plant.position.x < 100.1 && plant.position.z > 199.9));
    }
}

#[test]
fn a_mask_in_another_projection_puts_plants_on_their_class() {
    // The terrain's first sample is at 10° east and 60° north, and its samples are 0.001° apart.
    let heights = Place::north_up(DEGREES, [9.9995, 60.0005], 0.001).heights(hills);
    let to_mercator =
        |degrees: DVec2| DVec2::new(degrees.x.to_radians(), degrees.y.to_radians().tan().asinh()) * 6_378_137.0;
    let class_at = |map: DVec2| ((map / 1000.0).floor().element_sum() as i64 % 2) as u8;
    let cover = Place::north_up(WEB_MERCATOR, [1_110_000.0, 8_402_000.0], 100.0).classes(200, class_at);

    let mask = "mask = { image = 'm.tif', ids = [1] }";
    let file = load(FOLLOW, &heights, mask, &cover).unwrap();
    assert_warns(&file, &[]);
    let degrees_of = |place: DVec2| DVec2::new(10.0, 60.0) + place / size_of(&file) * DVec2::new(0.064, -0.064);
    let grown = plants(&file.world, square(2000.0));
    let classes =
        grown.iter().map(|plant| class_at(to_mercator(degrees_of(DVec2::new(plant.position.x, plant.position.z)))));
    assert_near(classes.map(f64::from).sum(), grown.len() as f64, 0.001);
    assert_near(grown.len() as f64, 20_000.0, 0.05);

    assert_warns(&load("size = [3570, 7130]", &heights, mask, &cover).unwrap(), &["set georeferenced = true"]);
    let unknown = Place { keys: &[[1024, 1], [3072, 1]], ..SURVEY }.classes(8, |_| 1);
    assert_refused(load(FOLLOW, &heights, mask, &unknown), "gdalwarp");
}

#[test]
fn a_projection_that_is_only_in_esris_words_is_read_or_refused() {
    let in_words = |text| Place {
        keys: &[[1024, 32_767], [2048, 4326], [3076, 9001]],
        text: Some((Tag::GeoAsciiParamsTag, text)),
        ..SURVEY
    };
    let web = in_words("ESRI PE String = PROJCS[\"Web\",PROJECTION[\"Mercator_Auxiliary_Sphere\"]]|");
    let sizes = [web, Place { keys: WEB_MERCATOR, ..SURVEY }]
        .map(|place| size_of(&load(FOLLOW, &place.heights(hills), "", &[]).unwrap()));
    assert_eq!(sizes[0], sizes[1]);

    let other = in_words("ESRI PE String = PROJCS[\"World\",PROJECTION[\"Mollweide\"]]|");
    let (mask, cover) = ("mask = { image = 'm.tif', ids = [1] }", other.classes(64, |map| (map.x > 500_100.0).into()));
    assert_refused(load(FOLLOW, &SURVEY.heights(hills), mask, &cover), "gdalwarp");
    assert_warns(&load(FOLLOW, &other.heights(hills), mask, &cover).unwrap(), &[]);
}

#[test]
fn a_shape_of_one_value_among_voids_is_a_good_mask() {
    let shape = Place { text: Some((Tag::GdalNodata, "9")), ..SURVEY }
        .classes(66, |map| if map.x < 500_095.0 { 255 } else { 9 });
    let file = load(FOLLOW, &SURVEY.heights(hills), "mask = { image = 'm.tif', filter = 'nearest' }", &shape).unwrap();
    assert_warns(&file, &[]);
    let furthest = plants(&file.world, square(640.0)).iter().map(|plant| plant.position.x).fold(0.0, f64::max);
    assert!((85.0..=95.0).contains(&furthest), "{furthest}");
}

/// What the colour map of a small field holds at its middle, from 0 to 255.
fn color_of(image: &[u8], channel: Channel) -> f32 {
    let file = open(&[("w.toml", b"[[layer]]\nsize = [8, 8]\ncolor_map.image = 'm.tif'"), ("m.tif", image)]).0.unwrap();
    let source = &file.world.layers[0].color_map.as_ref().unwrap().source;
    let mut level = [u8::MAX.into()];
    if channel != Channel::A || source.channels() == Channels::Rgba {
        source.sample(&Points::new(&[4.0], &[4.0]), channel, &mut level).unwrap();
    }
    level[0]
}

#[test]
fn a_fourth_band_is_an_alpha_only_if_the_file_says_so() {
    let with_band =
        |kind| SURVEY.file::<colortype::RGBA8>(4, &[200, 30, 20, 9].repeat(16), &[(Tag::ExtraSamples, kind)]);
    let (unspecified, alpha) = (0, 2);
    assert_eq!([unspecified, alpha].map(|kind| color_of(&with_band(kind), Channel::A)), [255.0, 9.0]);
}

/// A TIFF of one strip that is a JPEG, whose tables are in a tag of their own.
fn jpeg_tiff(color: [u8; 3]) -> Vec<u8> {
    let jpeg = encoded(RgbImage::from_pixel(16, 16, color.into()), ImageFormat::Jpeg);
    let (start, mut rest) = jpeg.split_at(2);
    let (mut tables, mut strip) = (start.to_vec(), start.to_vec());
    // Each segment has a mark and a length. The scan, 0xda, is the last.
    while rest[1] != 0xda {
        let (segment, after) = rest.split_at(2 + usize::from(u16::from_be_bytes([rest[2], rest[3]])));
        if [0xdb, 0xc4].contains(&segment[1]) { &mut tables } else { &mut strip }.extend(segment);
        rest = after;
    }
    strip.extend(rest);
    tables.extend([0xff, 0xd9]);

    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut directory = encoder.image_directory().unwrap();
    let offset = directory.write_data(&strip[..]).unwrap();
    let (compressed_as_jpeg, y_cb_cr) = (7, 6);
    for (tag, value) in [(256, 16), (257, 16), (259, compressed_as_jpeg), (262, y_cb_cr), (277, 3), (278, 16u16)] {
        directory.write_tag(Tag::from_u16_exhaustive(tag), value).unwrap();
    }
    directory.write_tag(Tag::BitsPerSample, &[8u16; 3][..]).unwrap();
    directory.write_tag(Tag::StripOffsets, offset as u32).unwrap();
    directory.write_tag(Tag::StripByteCounts, strip.len() as u32).unwrap();
    directory.write_tag(Tag::JPEGTables, &tables[..]).unwrap();
    directory.finish().unwrap();
    bytes.into_inner()
}

#[test]
fn a_jpeg_with_shared_tables_gives_its_colours() {
    let color = [200, 60, 30];
    for (channel, level) in [Channel::R, Channel::G, Channel::B].into_iter().zip(color) {
        assert!((color_of(&jpeg_tiff(color), channel) - f32::from(level)).abs() < 4.0, "{channel:?}");
    }
}

#[test]
fn a_mask_picks_bits_of_floats_and_of_whole_numbers() {
    // As in Terrain3D: a texture's id is in the top five bits, over others that vary. Some of them are NaN as floats.
    let packed = |id: u32| grid([16; 2], |x, z| (if x < 8.0 { id } else { 2 }) << 27 | 0x07ff_fff0 | z as u32);
    for id in [1, 15, 31] {
        let floats: Vec<_> = packed(id).into_iter().map(f32::from_bits).collect();
        let files = [
            SURVEY.file::<colortype::Gray32Float>(16, &floats, &[]),
            SURVEY.file::<colortype::Gray32>(16, &packed(id), &[]),
        ];
        for control in files {
            let text = format!(
                "[[layer]]\ndensity = 10\nsize = [16, 16]\nmask = {{ image = 'm.tif', ids = [{id}], bits = [27, 31] }}"
            );
            let file = open(&[("w.toml", text.as_bytes()), ("m.tif", &control)]).0.unwrap();
            assert_warns(&file, &[]);
            let grown = plants(&file.world, square(16.0));
            assert!(grown.len() == 1280 && grown.iter().all(|plant| plant.position.x < 8.0), "{id}: {}", grown.len());
        }
    }
    let backward = b"[[layer]]\nsize = [16, 16]\nmask = { image = 'm.tif', bits = [31, 27] }";
    assert_refused(open(&[("w.toml", backward)]).0, "the lowest first");
}
