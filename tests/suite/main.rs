//! All the integration tests, in one binary so that they link once. Those that draw need a graphics adapter.

/// The library's macro of this name, for wgpu 29.
macro_rules! by_wgpu_version {
    (before_31: $before:expr, from_31: $from:expr) => {
        $before
    };
}

mod assets;
mod brightness;
mod command;
mod common;
mod drawing;
mod edit;
mod editing;
mod faults;
mod fire;
mod generated;
mod geodata;
mod helpers;
mod images;
mod lenses;
mod level;
mod level_files;
mod likeness;
mod limits;
mod living;
mod look;
mod mask_files;
mod meshes;
mod model;
mod multiplayer;
mod noises;
mod outputs;
mod paint;
mod pictures;
mod pinned;
mod placement;
mod plant_files;
mod planting;
mod presets;
mod recording;
mod rules;
mod saves;
mod schema;
mod slips;
mod snapshots;
mod state;
mod streaming;
mod terrain_files;
mod tiffs;
mod tile_files;
mod truth;
mod world_files;

use sward::{render, wgpu};
