//! Masks, id maps, cards and colour maps as artists' tools write them.

use ddsfile::{AlphaMode, D3D10ResourceDimension, D3DFormat, Dds, DxgiFormat, NewD3dParams, NewDxgiParams};
use image::{ImageFormat, RgbImage};
use proptest::prelude::*;
use sward::files::WorldFile;
use sward::{Area, Color, Scatter};
use tiff::encoder::colortype;

use crate::common::*;
use crate::generated::*;
use crate::world_files::open;

/// The pixels along a mask, and its metres.
const MASK_SIDE: usize = 16;
const SIZE: [usize; 2] = [MASK_SIDE; 2];
/// The plants on half of it.
const HALF: usize = 1280;

fn masked(name: &str, bytes: &[u8], keys: &str) -> sward::Result<WorldFile> {
    let text =
        format!("[[layer]]\nsize = [16, 16]\ndensity = 10\n[layer.mask]\nimage = '{name}'\nfilter = 'nearest'\n{keys}");
    with_file(&text, name, bytes)
}

/// The plants where X is under 8, and over it.
fn halves(file: &WorldFile) -> [usize; 2] {
    [0.0, 8.0].map(|left| plants(&file.world, Area::new([left, 0.0], [8.0, 16.0])).len())
}

/// One value where X is under 8, and another over it.
fn sides<T: Copy>(left: T, right: T) -> impl Fn(f64, f64) -> T {
    move |x, _| if x < 8.0 { left } else { right }
}

fn dds(format: Result<DxgiFormat, D3DFormat>, data: Vec<u8>) -> Vec<u8> {
    let [width, height] = SIZE.map(|pixels| pixels as u32);
    let empty = match format {
        Ok(format) => Dds::new_dxgi(NewDxgiParams {
            height,
            width,
            depth: None,
            format,
            mipmap_levels: None,
            array_layers: None,
            caps2: None,
            is_cubemap: false,
            resource_dimension: D3D10ResourceDimension::Texture2D,
            alpha_mode: AlphaMode::Straight,
        }),
        Err(format) => {
            Dds::new_d3d(NewD3dParams { height, width, depth: None, format, mipmap_levels: None, caps2: None })
        }
    };
    let mut bytes = Vec::new();
    Dds { data, ..empty.unwrap() }.write(&mut bytes).unwrap();
    bytes
}

/// White on the left, in every format that is new to masks.
fn half_white() -> Vec<(&'static str, Vec<u8>)> {
    fn bytes<const N: usize>(left: [u8; N], right: [u8; N]) -> Vec<u8> {
        grid(SIZE, sides(left, right)).concat()
    }
    let blocks = |left: [u8; 8], right| grid([4, 4], |x, _| if x < 2.0 { left } else { right }).concat();
    let picture = RgbImage::from_raw(16, 16, bytes([255; 3], [0; 3])).unwrap();
    // The encoder writes no fewer than 8 bits, so its entry for BitsPerSample is changed afterwards.
    let mut bilevel = tiff::<colortype::Gray8>([2, 16], &[255, 0].repeat(16), &[(256, &[16])]);
    let entry = bilevel.windows(9).position(|entry| entry == [2, 1, 3, 0, 1, 0, 0, 0, 8]).unwrap();
    bilevel[entry + 8] = 1;
    let text = format!("ncols 16 nrows 16 cellsize 1 {}", grid(SIZE, sides("1 ", "0 ")).concat());
    vec![
        ("m.dds", dds(Err(D3DFormat::R8G8B8), bytes([255; 3], [0; 3]))),
        ("m.dds", dds(Err(D3DFormat::A8R8G8B8), bytes([0, 0, 255, 255], [0, 0, 0, 255]))),
        ("m.dds", dds(Err(D3DFormat::R5G6B5), bytes([255; 2], [0; 2]))),
        ("m.dds", dds(Err(D3DFormat::L16), bytes([255; 2], [0; 2]))),
        (
            "m.dds",
            dds(Err(D3DFormat::DXT1), blocks([255, 255, 0, 0, 0, 0, 0, 0], [255, 255, 0, 0, 0x55, 0x55, 0x55, 0x55])),
        ),
        ("m.dds", dds(Ok(DxgiFormat::BC4_UNorm), blocks([255, 0, 0, 0, 0, 0, 0, 0], [0; 8]))),
        ("m.dds", dds(Ok(DxgiFormat::R8G8_UNorm), bytes([255, 9], [0, 9]))),
        ("m.dds", dds(Ok(DxgiFormat::R32_Float), bytes(1f32.to_le_bytes(), [0; 4]))),
        ("m.webp", encoded(picture, ImageFormat::WebP)),
        ("m.r16", bytes([255; 2], [0; 2])),
        ("m.raw", bytes([255], [0])),
        ("m.r32", bytes(1f32.to_le_bytes(), [0; 4])),
        ("m.tif", bilevel),
        ("m.asc", text.into_bytes()),
    ]
}

#[test]
fn every_format_of_mask_grows_the_same_plants() {
    for (index, (name, bytes)) in half_white().into_iter().enumerate() {
        let file = masked(name, &bytes, "").unwrap();
        assert_eq!((halves(&file), file.warnings), ([HALF, 0], Vec::new()), "{name}, number {index}");
    }
    assert_refused(
        masked("m.dds", &dds(Ok(DxgiFormat::BC5_SNorm), vec![0; 256]), ""),
        "BC5_SNorm, is not read; convert it",
    );
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn damage_gives_a_mask_or_an_error_that_names_it(
        (name, mut bytes) in prop::sample::select(half_white()),
        changes in prop::collection::vec((0..150usize, prop_oneof![any::<u8>(), Just(0xff)]), 1..4),
        cut in prop::option::weighted(0.2, 0..200usize),
    ) {
        let length = bytes.len();
        changes.into_iter().for_each(|(at, byte)| bytes[at % length] = byte);
        bytes.truncate(cut.unwrap_or(length));
        if let Err(error) = with_file(&format!("[[layer]]\ndensity = 0\nsize = [1, 1]\nmask.image = '{name}'"), name, &bytes) {
            prop_assert!(error.to_string().contains(name), "{error}");
        }
    }
}

#[test]
fn an_id_map_is_read_by_its_indices_at_any_depth() {
    // Id 10 is green and id 30 yellow.
    let mut colors = [[0u8; 3]; 256];
    [colors[10], colors[30]] = [[0, 100, 0], [255, 255, 0]];
    let planes: Vec<_> = (0..3).flat_map(|channel| colors.map(|color| u16::from(color[channel]) * 257)).collect();
    let indices = grid(SIZE, sides(10, 30));
    let in_tiff = tiff::<colortype::Gray8>(SIZE, &indices, &[(262, &[3]), (320, &planes)]);
    let with_palette = |data: &[u8], depth| {
        png_with(MASK_SIDE, data, |encoder| {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_depth(depth);
            encoder.set_palette(colors[..1 << depth as usize].concat());
        })
    };
    let in_png = with_palette(&indices, png::BitDepth::Eight);
    let cases: [(_, _, _, &[&str]); 10] = [
        (&in_tiff, "range = [30, 30]", [0, HALF], &[]),
        (&in_tiff, "ids = [10, 11]", [HALF, 0], &[]),
        (&in_tiff, "palette = 'colors'\nchannel = 'r'", [0, HALF], &[]),
        (&in_png, "ids = 30", [0, HALF], &[]),
        (&in_png, "ids = [30, 300]\ninvert = true", [HALF, 0], &["300 picks nothing"]),
        (&in_png, "channel = 'r'\nrange = [30, 30]", [0, 0], &["allows nothing", "use ids"]),
        (
            &with_palette(&grid([8, 16], |x, _| if x < 4.0 { 0x22 } else { 0xaa }), png::BitDepth::Four),
            "ids = [10]",
            [0, HALF],
            &[],
        ),
        (&png_16(MASK_SIDE, sides(1000, 1001)), "ids = [1001]", [0, HALF], &[]),
        (&tiff::<colortype::GrayI32>(SIZE, &grid(SIZE, sides(-1, 0)), &[]), "ids = [0]", [0, HALF], &[]),
        (&png(MASK_SIDE, sides([0], [1])), "ids = [1]", [0, HALF], &[]),
    ];
    for (bytes, keys, expected, warnings) in cases {
        let file = masked("m", bytes, keys).unwrap();
        assert_warns(&file, warnings);
        assert_eq!(halves(&file), expected, "{keys}");
    }
    assert_warns(&masked("m", &in_tiff, "").unwrap(), &["read as its indices"]);
    assert_refused(masked("m", &in_png, "ids = [1]\nrange = [0, 9]"), "remove one");
    assert_refused(masked("m", &in_png, "ids = []"), "at least one");
}

#[test]
fn what_a_mask_ignores_or_clamps_is_warned_of_with_the_key_that_cures_it() {
    let floats = |left, right| grid(SIZE, sides(left, right));
    let cases = [
        (png(MASK_SIDE, sides([255; 4], [255, 255, 255, 0])), "only its alpha varies", "channel = 'a'"),
        (png(MASK_SIDE, sides([0, 255], [0, 0])), "only its alpha varies", "channel = 'A'"),
        (png(MASK_SIDE, sides([9, 255, 9], [9, 0, 9])), "set channel = \"g\"", "channel = 'g'"),
        (png(MASK_SIDE, sides([255, 0, 0], [0, 255, 0])), "also varies in channel g", "channel = 'r'"),
        (png(MASK_SIDE, sides([255, 7], [0, 200])), "also varies in its alpha", "[[layer.species]]\nchannel = 'r'"),
        (png(MASK_SIDE, sides([1], [0])), "set full_scale", "full_scale = 1"),
        (png_16(MASK_SIDE, sides(255, 0)), "set full_scale", "full_scale = 255"),
        (exr(MASK_SIDE, &[("", &[("Y", floats(100.0, 0.0))])]), "is clamped", "full_scale = 100"),
        (
            exr(MASK_SIDE, &[("", &[("grass", floats(1.0, 0.0)), ("height", floats(0.2, 0.3))])]),
            "also has grass",
            "channel = 'grass'",
        ),
    ];
    for (bytes, warning, cure) in cases {
        let warnings = masked("m", &bytes, "").unwrap().warnings;
        assert!(warnings.last().is_some_and(|last| last.message.contains(warning)), "{warning}: {warnings:?}");
        let cured = masked("m", &bytes, cure).unwrap();
        assert_eq!((halves(&cured), cured.warnings), ([HALF, 0], Vec::new()), "{cure}");
    }
    let opaque = png(MASK_SIDE, |x, z| [x as u8 * 16, z as u8 * 16, (x + z) as u8, 255]);
    assert_warns(
        &masked("m", &opaque, &"[[layer.species]]\n".repeat(4)).unwrap(),
        &["channel a of m, which is all 255"],
    );
    let rounded_grey =
        grid(SIZE, |x, z| ((x as u16 * 2) << 11 | (x as u16 * 4 + z as u16 % 2) << 5 | (x as u16 * 2)).to_le_bytes());
    assert_warns(&masked("m", &dds(Err(D3DFormat::R5G6B5), rounded_grey.concat()), "").unwrap(), &[]);
    assert_warns(&masked("m", &png(MASK_SIDE, |_, _| [90]), "").unwrap(), &["is 90 everywhere"]);
}

#[test]
fn masks_in_a_list_are_combined_and_one_alone_is_as_it_was() {
    let world = |masks: &str| {
        let files = [png(MASK_SIDE, sides([255], [0])), png(MASK_SIDE, |_, z| [if z < 4.0 { 255 } else { 0 }])];
        let text = format!("[[layer]]\nsize = [16, 16]\ndensity = 16\n{masks}");
        open(&[("w.toml", text.as_bytes()), ("left", &files[0]), ("top", &files[1])]).0.unwrap()
    };
    let mask =
        |name: &str, way: &str| format!("[[layer.mask]]\nimage = '{name}'\nfilter = 'nearest'\ncombine = '{way}'\n");
    for (way, expected) in [("multiply", [512, 0]), ("Max", [2048, 512]), ("subtract", [1536, 0])] {
        assert_eq!(halves(&world(&(mask("left", "multiply") + &mask("top", way)))), expected, "{way}");
    }
    let [listed, alone] = ["[[layer.mask]]", "[layer.mask]"].map(|header| world(&format!("{header}\nimage = 'left'")));
    assert!(plants(&listed.world, square(16.0)) == plants(&alone.world, square(16.0)) && listed.notes == alone.notes);
}

const LEAF: [u8; 3] = [90, 150, 40];

fn card(keys: &str, files: &[(&str, &[u8])]) -> WorldFile {
    let text = format!(
        "[[layer]]\nshape = 'cross'\nspecies = [{{ aspect = 1 }}]\natlas = {{ image = '{}', {keys} }}",
        files[0].0
    );
    open(&[&[("w.toml", text.as_bytes())], files].concat()).0.unwrap()
}

#[test]
fn a_card_is_the_same_in_linear_floats_in_other_formats_and_with_its_opacity_apart() {
    let [red, green, blue] = LEAF;
    let pixels = grid(SIZE, sides([red, green, blue, 255], [red, green, blue, 51]));
    let premultiplied = |linear: f32| grid(SIZE, sides(linear, linear * 0.2));
    let [r, g, b] = Color::from_srgb(LEAF).0.to_array().map(premultiplied);
    let linear = exr(MASK_SIDE, &[("", &[("R", r), ("G", g), ("B", b), ("A", premultiplied(1.0))])]);
    let opaque = png(MASK_SIDE, |_, _| LEAF);
    let webp = encoded(image::RgbaImage::from_raw(16, 16, pixels.concat()).unwrap(), ImageFormat::WebP);
    let cards = [
        card("rows = 1", &[("c.exr", &linear)]),
        card("rows = 1", &[("c.webp", &webp)]),
        card("rows = 1", &[("c.dds", &dds(Ok(DxgiFormat::R8G8B8A8_UNorm_sRGB), pixels.concat()))]),
        card("raw_type = 'u8', raw_channels = 4", &[("c.raw", &pixels.concat())]),
        card("opacity = 'o'", &[("c.png", &opaque), ("o", &png(2, |x, _| [if x < 1.0 { 255 } else { 51 }]))]),
        card("opacity = 'o'", &[("c.png", &opaque), ("o", &png(MASK_SIDE, sides([0, 255], [0, 51])))]),
    ];
    for (index, file) in cards.iter().enumerate() {
        assert_warns(file, &[]);
        assert!(**file.world.layers[0].atlas.as_ref().unwrap().pixels() == *pixels.as_flattened(), "card {index}");
    }
    assert_warns(&card("rows = 1", &[("c.png", &png(4, |_, _| [9, 9, 9, 255]))]), &["give opacity"]);
    assert_warns(
        &card("opacity = 'o'", &[("c.png", &opaque), ("o", &png(2, |_, _| [0]))]),
        &["transparent everywhere"],
    );
}

#[test]
fn a_colour_map_lies_as_a_mask_does_whole_or_in_tiles() {
    let [r, g, b] = Color::from_srgb(LEAF).0.to_array().map(|linear| vec![linear; 4]);
    let linear = exr(2, &[("", &[("R", r), ("G", g), ("B", b)])]);
    for (keys, name, bytes) in [
        ("image = 'c', origin = [4, 0], size = [4, 8]", "c", &png(2, |_, _| LEAF)),
        ("image = 'c{x}_{z}', size = [4, 8]", "c1_0", &linear),
    ] {
        let text = format!("[[layer]]\ncolor_map = {{ {keys}, amount = 0.2 }}");
        let (file, _folder) = open(&[("w.toml", text.as_bytes()), (name, bytes)]);
        let scatter = Scatter::new(&file.unwrap().world, 0).unwrap();
        for patch in scatter.patches(square(7.0)) {
            let mut blades = Vec::new();
            scatter.grow(&patch, &mut blades).unwrap();
            for (&blade, color) in blades.iter().zip(scatter.map_colors(&patch, &blades).unwrap()) {
                let is_on_map = scatter.decode(&patch, blade).position.x > 4.0;
                assert!(if is_on_map { color == [90, 150, 40, 51] } else { color[3] == 0 }, "{color:?}");
            }
        }
    }
}

#[test]
fn a_tiff_may_fill_its_bytes_from_either_end() {
    let reversed = tiff::<colortype::Gray8>(SIZE, &grid(SIZE, sides(1, 128)), &[(266, &[2])]);
    assert_eq!(halves(&masked("m", &reversed, "ids = [128]").unwrap()), [HALF, 0]);
}
