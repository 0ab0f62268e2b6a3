//! The grass that a flight goes over, and what draws it.

use sward::glam::DVec3;
use sward::{Frame, Grass, Options, View, World};

use crate::args;
use crate::failure::Result;
use crate::stage::{self, Gpu, Offscreen, Stage};

/// A world's grass with its own workers and, unless `--no-render` was given, its own device.
pub(super) struct Scene {
    pub(super) grass: Grass,
    pub(super) graphics: Option<Graphics>,
}

/// Everything that `--no-render` does without.
pub(super) struct Graphics {
    pub(super) stage: Stage,
    pub(super) picture: Offscreen,
    pub(super) gpu: Gpu,
}

impl Graphics {
    fn new(arguments: &args::Fly) -> Result<Self> {
        let gpu = Gpu::headless()?;
        let samples = arguments.drawing.msaa.unwrap_or(1);
        let stage = Stage::new(&gpu, Offscreen::FORMAT, samples, arguments.drawing)?;
        let picture = Offscreen::new(&gpu, arguments.size)?;
        Ok(Self { stage, picture, gpu })
    }
}

impl Scene {
    /// The grass of `world`, with the options that drawing it needs.
    pub(super) fn grass_for(arguments: &args::Fly, world: World, options: Options) -> Result<Grass> {
        let options = if arguments.no_render { options } else { stage::options_for(&arguments.drawing, options) };
        Ok(Grass::with_options(world, options)?)
    }

    pub(super) fn new(arguments: &args::Fly, grass: Grass) -> Result<Self> {
        let graphics = if arguments.no_render { None } else { Some(Graphics::new(arguments)?) };
        Ok(Self { grass, graphics })
    }

    /// The views to update the grass with. The camera's is the first.
    pub(super) fn views(&self, camera: View) -> Vec<View> {
        match &self.graphics {
            Some(graphics) => graphics.stage.views(camera, self.grass.world()),
            None => vec![camera],
        }
    }

    /// Loads all that the camera needs, and draws it.
    pub(super) fn load(&mut self, camera: View) -> Result<()> {
        let views = self.views(camera);
        self.grass.load(&Frame::new(0.0, &views))?;
        self.draw(&camera, &[])
    }

    /// Draws the last update, with a figure standing at each of `figures`, and waits for the GPU.
    pub(super) fn draw(&mut self, camera: &View, figures: &[DVec3]) -> Result<()> {
        let Some(Graphics { stage, picture, gpu }) = &mut self.graphics else { return Ok(()) };
        stage.render(gpu, &self.grass, camera, figures, picture.view())?;
        stage.finish(gpu)
    }
}
