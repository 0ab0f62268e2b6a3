//! Files as terrain tools write them, made from numbers.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat};
use sward::files::WorldFile;
use tiff::encoder::{TiffEncoder, TiffValue, colortype};

use crate::world_files::open;

/// The samples along a side of a heightmap, a metre apart.
pub const SIDE: usize = 65;

/// From about 22 to 85 m, and alike in no two directions.
pub fn hills(x: f64, z: f64) -> f64 {
    53.0 + 19.0 * (x / 11.0 + 0.4).sin() * (z / 17.0).cos() + 12.0 * ((x + 2.0 * z) / 23.0).sin()
}

/// A value for each sample of a grid, row by row.
pub fn grid<T>([columns, rows]: [usize; 2], at: impl Fn(f64, f64) -> T) -> Vec<T> {
    (0..columns * rows).map(|index| at((index % columns) as f64, (index / columns) as f64)).collect()
}

/// A height as a share of 100 m, in 16 bits.
pub fn level(height: f64) -> u16 {
    (height * 655.35).round() as u16
}

pub fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A square PNG of 8 bits, with as many channels as a pixel has.
pub fn png<const N: usize>(side: usize, at: impl Fn(f64, f64) -> [u8; N]) -> Vec<u8> {
    let color =
        [png::ColorType::Grayscale, png::ColorType::GrayscaleAlpha, png::ColorType::Rgb, png::ColorType::Rgba][N - 1];
    png_with(side, grid([side; 2], at).as_flattened(), |encoder| encoder.set_color(color))
}

pub fn png_16(side: usize, at: impl Fn(f64, f64) -> u16) -> Vec<u8> {
    png_with(side, grid([side; 2], |x, z| at(x, z).to_be_bytes()).as_flattened(), |encoder| {
        encoder.set_depth(png::BitDepth::Sixteen)
    })
}

pub fn png_with(side: usize, data: &[u8], set: impl FnOnce(&mut png::Encoder<'_, &mut Vec<u8>>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, side as u32, side as u32);
    set(&mut encoder);
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

/// A TIFF with these tags of whole numbers besides, or instead of, the usual ones.
pub fn tiff<C: colortype::ColorType>(
    [columns, rows]: [usize; 2],
    values: &[C::Inner],
    tags: &[(u16, &[u16])],
) -> Vec<u8>
where
    [C::Inner]: TiffValue,
{
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<C>(columns as u32, rows as u32).unwrap();
    for &(tag, numbers) in tags {
        image.encoder().write_tag(tiff::tags::Tag::from_u16_exhaustive(tag), numbers).unwrap();
    }
    image.write_data(values).unwrap();
    bytes.into_inner()
}

/// The name of a channel of an EXR, and its values.
pub type ExrChannel<'a> = (&'a str, Vec<f32>);

/// A square EXR of named parts.
pub fn exr(side: usize, parts: &[(&str, &[ExrChannel<'_>])]) -> Vec<u8> {
    use exr::prelude::*;
    let layer_of = |&(name, channels): &(&str, &[ExrChannel<'_>])| {
        let list = channels.iter().map(|(name, values)| AnyChannel::new(*name, FlatSamples::F32(values.clone())));
        let attributes = if name.is_empty() { LayerAttributes::default() } else { LayerAttributes::named(name) };
        Layer::new((side, side), attributes, Encoding::UNCOMPRESSED, AnyChannels::sort(list.collect()))
    };
    let attributes = ImageAttributes::new(IntegerBounds::from_dimensions((side, side)));
    let mut bytes = Cursor::new(Vec::new());
    Image::from_layers(attributes, parts.iter().map(layer_of).collect::<Vec<_>>())
        .write()
        .to_buffered(&mut bytes)
        .unwrap();
    bytes.into_inner()
}

/// Loads a world with this text, and one file beside it.
pub fn with_file(text: &str, name: &str, bytes: &[u8]) -> sward::Result<WorldFile> {
    open(&[("w.toml", text.as_bytes()), (name, bytes)]).0
}

/// There is a warning that holds each of these, and no other.
#[track_caller]
pub fn assert_warns(file: &WorldFile, cures: &[&str]) {
    let is_given =
        |cure: &&str| file.warnings.iter().any(|warning| warning.message.contains(cure) && warning.line.is_some());
    assert!(file.warnings.len() == cures.len() && cures.iter().all(is_given), "{cures:?}: {:#?}", file.warnings);
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: sward::Result<T>, cure: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(cure), "{cure}: {error}");
}

/// The ground is within `tolerance` of these heights, at samples from edge to edge of a square.
#[track_caller]
pub fn assert_heights(file: &WorldFile, side: usize, tolerance: f64, expected: impl Fn(f64, f64) -> f64) {
    for (x, z) in grid([side / 3; 2], |x, z| (x * 3.0, z * 3.0)) {
        let found = file.world.ground.height_at([x, z].into()).unwrap().map(f64::from);
        assert!(
            found.is_some_and(|found| (found - expected(x, z)).abs() <= tolerance),
            "{found:?} at {x}, {z}, not {}",
            expected(x, z)
        );
    }
}
