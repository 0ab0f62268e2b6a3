//! What mirrors the world on the GPU, and stays there from frame to frame.

mod atlas;
mod clipmap;
mod focus;
mod geometry;
mod height_texel;
mod living;
mod mesh;
mod mesh_textures;
pub(crate) mod mesh_vertices;
mod mipmaps;
mod noise;
mod pool;
mod root_states;
mod state_clipmap;
mod state_texel;

pub(crate) use atlas::AtlasTexture;
pub(crate) use clipmap::{Clipmap, WINDOW_TEXELS};
pub(crate) use focus::{FocusClipmaps, Focuses};
pub(crate) use geometry::{Geometry, PlantSize};
pub(crate) use living::{LOOK_ROWS, Living, MOST_CARD_TINT, turned_colors};
pub(crate) use mesh::{Meshes, ResidentMesh};
pub(crate) use mesh_textures::IMPOSTOR_ALPHA_TEST;
pub(crate) use noise::{NOISE_LAYER, NOISE_PERIOD};
pub(crate) use pool::{PAGE_BLADES, POOL_WIDTH, Pool, TEXEL_COLORS};
pub(crate) use root_states::{RootStates, has_root_states};
pub(crate) use state_texel::{Recoveries, STATE_SPAN};

use super::{command, gpu};
