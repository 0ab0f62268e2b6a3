//! How a grass's picture differs from its own unthinned one, and the pictures for the manual.

use std::fmt::Write;
use std::path::Path;

use image::{DynamicImage, RgbImage, RgbaImage, imageops};

use crate::screen::Screen;

const BAND_ROWS: usize = 24;
/// The edge of the blocks of pixels that tone is compared over.
const BLOCK: u32 = 8;

pub fn read(screen: &Screen) -> RgbaImage {
    RgbaImage::from_raw(1280, 720, screen.pixels()).unwrap()
}

/// The percentage of each band of rows that is not black.
fn coverage(picture: &RgbaImage) -> Vec<f64> {
    let pixels: Vec<_> = picture.pixels().collect();
    let covered = |band: &[&image::Rgba<u8>]| {
        100.0 * band.iter().filter(|pixel| pixel.0[..3] != [0; 3]).count() as f64 / band.len() as f64
    };
    pixels.chunks(picture.width() as usize * BAND_ROWS).map(covered).collect()
}

/// The greatest difference in the coverage of a band, in points.
pub fn worst_band(picture: &RgbaImage, unthinned: &RgbaImage) -> f64 {
    coverage(picture).iter().zip(coverage(unthinned)).map(|(own, full)| (own - full).abs()).fold(0.0, f64::max)
}

fn shrunk(picture: &RgbaImage, factor: u32) -> RgbImage {
    DynamicImage::from(imageops::thumbnail(picture, picture.width() / factor, picture.height() / factor)).into_rgb8()
}

/// The mean difference between blocks, as a percentage of the unthinned picture's mean, since grasses differ in that.
pub fn block_difference(picture: &RgbaImage, unthinned: &RgbaImage) -> f64 {
    let [own, full] = [picture, unthinned].map(|picture| shrunk(picture, BLOCK));
    let difference: f64 = own.iter().zip(full.iter()).map(|(own, full)| f64::from(own.abs_diff(*full))).sum();
    100.0 * difference / full.iter().map(|&level| f64::from(level)).sum::<f64>()
}

/// Writes the middle halves of the pictures side by side, at their own size.
pub fn save_side_by_side(pictures: &[RgbaImage], path: &Path) {
    let (width, height) = (pictures[0].width() / 2, pictures[0].height());
    let mut strip = RgbImage::new(pictures.len() as u32 * width, height);
    for (index, picture) in (0..).zip(pictures) {
        let middle = imageops::crop_imm(picture, width / 2, 0, width, height).to_image();
        imageops::replace(&mut strip, &DynamicImage::from(middle).into_rgb8(), index * i64::from(width), 0);
    }
    strip.save(path).unwrap();
}

/// A bar for each name and its seconds. The first is Sward's.
pub fn save_chart(rows: &[(&str, f64)], path: &Path) {
    const ROW_HEIGHT: usize = 34;
    let slowest = rows.iter().map(|&(_, seconds)| seconds).fold(0.0, f64::max);
    let height = 48 + ROW_HEIGHT * rows.len();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="760" height="{height}" font-family="sans-serif" font-size="14" fill="#333">
<rect width="760" height="{height}" fill="#fff"/><text x="12" y="24" font-weight="bold">Milliseconds that grass adds to a frame of Reference; less is better</text>
"##
    );
    for (row, (name, seconds)) in rows.iter().enumerate() {
        let y = 60 + ROW_HEIGHT * row;
        let width = 440.0 * seconds / slowest;
        let fill = if row == 0 { "#3c7a2a" } else { "#aaa" };
        let _ = writeln!(
            svg,
            r#"<text x="12" y="{y}">{name}</text><rect x="260" y="{}" width="{width:.0}" height="22" fill="{fill}"/><text x="{:.0}" y="{y}">{:.0}</text>"#,
            y - 16,
            268.0 + width,
            seconds * 1e3
        );
    }
    std::fs::write(path, svg + "</svg>\n").unwrap();
}
