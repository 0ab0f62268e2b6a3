//! All the integration tests, in one binary so that they link once. Those that draw need a graphics adapter.

mod bending;
mod command;
mod common;
mod editing;
mod faults;
mod fire;
mod hosts;
mod images;
mod look;
mod meshes;
mod model;
mod placement;
mod rendering;
mod rig;
mod saves;
mod state;
mod streaming;
mod tiffs;
mod world_files;
