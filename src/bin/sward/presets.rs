//! `sward presets`: lists the built-in presets, and draws their gallery.

use std::io::Write;
use std::path::Path;

use image::{RgbImage, imageops};
use sward::files::Preset;
use sward::glam::{DVec2, DVec3, UVec2};
use sward::{Frame, Grass, Options, Projection, View, World};

use crate::args::Drawing;
use crate::failure::Result;
use crate::stage::{self, Gpu, Offscreen, Stage};
use crate::{camera, output, worlds};

const COLUMNS: u32 = 4;
/// The pixels of one preset's picture, and between two.
const TILE: UVec2 = UVec2::new(480, 320);
const GAP: u32 = 4;
/// Each is drawn this many times as large, with MSAA, and scaled down.
const ENLARGEMENT: u32 = 2;
const SAMPLES: u32 = 4;
/// The camera's height over the ground: in metres, and as a multiple of the plants'.
const EYE_LIFT: f64 = 0.2;
const EYE_SHARE: f64 = 1.4;
/// It looks this far ahead and aside for each step down, which keeps the horizon in the picture.
const GAZE: DVec3 = DVec3::new(3.6, -1.0, 0.55);
const FIELD_OF_VIEW: f32 = 45.0;

/// Runs the command.
pub fn run(gallery: Option<&Path>, options: Options) -> Result<()> {
    for preset in Preset::ALL {
        writeln!(std::io::stdout(), "{}", preset.name())?;
    }
    gallery.map_or(Ok(()), |path| output::write_png(path, &draw_gallery(options)?))
}

fn draw_gallery(options: Options) -> Result<RgbImage> {
    let gpu = Gpu::headless()?;
    let picture = Offscreen::new(&gpu, TILE * ENLARGEMENT)?;
    let drawing = Drawing::default();
    let mut stage = Stage::new(&gpu, Offscreen::FORMAT, SAMPLES, drawing)?;
    let options = stage::options_for(&drawing, options);

    let size = UVec2::new(COLUMNS, (Preset::ALL.len() as u32).div_ceil(COLUMNS)) * (TILE + GAP) - GAP;
    let mut gallery = RgbImage::from_pixel(size.x, size.y, [u8::MAX; 3].into());
    for (index, preset) in (0..).zip(Preset::ALL) {
        let mut grass = Grass::with_options(preset.world(), options.clone())?;
        let camera = camera_for(grass.world());
        grass.load(&Frame::new(0.0, &stage.views(camera, grass.world())))?;
        stage.forget_terrain();
        stage.render(&gpu, &grass, &camera, &[], picture.view())?;

        let tile = imageops::resize(&picture.read(&gpu)?, TILE.x, TILE.y, imageops::FilterType::CatmullRom);
        let corner = UVec2::new(index % COLUMNS, index / COLUMNS) * (TILE + GAP);
        imageops::replace(&mut gallery, &tile, corner.x.into(), corner.y.into());
    }
    Ok(gallery)
}

/// The lower the plants are, the closer it is to them.
fn camera_for(world: &World) -> View {
    let heights = || world.layers[0].species.iter().map(|species| f64::from(species.max_height.mean));
    // Between the main species and the tallest, which may be a rare tree.
    let height = (heights().next().unwrap_or(0.0) * heights().fold(0.0, f64::max)).sqrt();
    let eye = worlds::ground_at(world, DVec2::ZERO) + DVec3::Y * (EYE_LIFT + height * EYE_SHARE);
    camera::looking_at(world, eye, eye + GAZE, Projection::Perspective(FIELD_OF_VIEW), TILE * ENLARGEMENT)
}
