//! The `[terrain]` table, and a layer's own `[layer.terrain]`.

mod height_checks;
mod heightmap;
mod heights;
mod mesh;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use heightmap::{HeightmapKeys, HeightmapOptions};

use super::channel_facts::ChannelFacts;
use super::image_keys::RawKeys;
use super::loader::Loader;
use super::noise;
use super::placed_mesh::MeshKeys;
use super::table::Table;
use super::tiles::Numbering;
use crate::base::{Area, Error, Result};
use crate::settings::Invalidates::Sources;
use crate::settings::{Key, Schema, Settings, settings};
use crate::source::{Flat, Ground, HEIGHTS};

settings! {
    /// The keys that say what kind of ground a terrain is, beside `noise`.
    struct TerrainKeys {
        /// The ground is flat and endless, at this height.
        height: f32 = 0.0 => key(Sources).within(HEIGHTS);
        /// The ground is this image of heights, or this set of tiles.
        heightmap: Option<String> = None => key(Sources).file().with_example("\"heights.png\"");
        /// The ground is this OBJ, glTF or GLB file.
        mesh: Option<String> = None => key(Sources).file().with_example("\"mesh.glb\"");
    }
    impl Default;
}

settings! {
    /// The key that only a mesh as terrain has.
    struct ColorKeys {
        /// With false, no mask is meant to read the mesh's vertex colours, so there is no warning that none does.
        vertex_colors: bool = true => key(Nothing);
    }
    impl Default;
}

pub(super) static TABLE: Schema = Schema::new(&[
    TerrainKeys::KEYS,
    &[Key::table("noise", &noise::GROUND_TABLE, Sources, "The ground is endless hills.")
        .with_example("{ amplitude = 30, wavelength = 400 }")],
    HeightmapKeys::KEYS,
    MeshKeys::KEYS,
    ColorKeys::KEYS,
    Numbering::KEYS,
    RawKeys::KEYS,
]);

/// A ground, with what the masks that lie on it need to know.
#[derive(Clone)]
pub(super) struct Terrain {
    pub(super) ground: Arc<dyn Ground>,
    /// `None` if it is endless.
    pub(super) extent: Option<Extent>,
    /// The keys by which its image is flipped or its tiles are renumbered.
    pub(super) laying_keys: Vec<&'static str>,
    /// Of a mesh's vertices, if they have colours.
    pub(super) colors: Option<ChannelFacts>,
    /// What three more of its tiles take, until a mask that looks around each point has counted that.
    pub(super) neighbour_bytes: Rc<Cell<usize>>,
}

/// Where a terrain lies, which is where a mask lies unless it or its layer says otherwise.
#[derive(Clone)]
pub(super) struct Extent {
    /// That of the tile at its origin, if it is tiled.
    pub(super) area: Area,
    /// Those of the tiles on disk, if it is tiled.
    pub(super) tiles: Option<Vec<Area>>,
}

impl Terrain {
    pub(super) fn new(ground: Arc<dyn Ground>, extent: Option<Extent>) -> Self {
        Self { ground, extent, laying_keys: Vec::new(), colors: None, neighbour_bytes: Rc::default() }
    }

    pub(super) fn is_tiled(&self) -> bool {
        self.extent.as_ref().is_some_and(|extent| extent.tiles.is_some())
    }
}

/// A terrain's file, and all that is said of it. Layers that say the same share one ground.
#[derive(Clone, PartialEq)]
pub(super) struct TerrainSource {
    name: String,
    heightmap: HeightmapOptions,
    mesh: MeshKeys,
}

pub(super) fn read(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Terrain> {
    // Read the keys of every kind of terrain.
    let TerrainKeys { height, heightmap, mesh } = table.read()?;
    let noise = table.table("noise", |table| noise::read_ground(table, loader.seed))?;
    let heightmap_options = HeightmapOptions::read(table)?;
    let mesh_keys: MeshKeys = table.read()?;
    let ColorKeys { vertex_colors: has_use_for_colors } = table.read()?;
    table.refuse_unknown()?;

    // Allow only one kind. `height = 0` is the default, and is often left standing beside the real choice.
    let kinds = [
        ("height", height != 0.0),
        ("heightmap", heightmap.is_some()),
        ("noise", noise.is_some()),
        ("mesh", mesh.is_some()),
    ];
    let given: Vec<_> = kinds.into_iter().filter_map(|(kind, is_given)| is_given.then_some(kind)).collect();
    if let [first, second, ..] = given[..] {
        return Err(Error::invalid(second, format!("the terrain has both {first} and {second}; keep one")));
    }
    let only_for = |kind: &str| format!("this only applies to a {kind}; remove it, or add one");
    if heightmap.is_none() {
        table.refuse_all(&[HeightmapKeys::KEYS, RawKeys::KEYS, Numbering::KEYS].concat(), &only_for("heightmap"))?;
    }
    if mesh.is_none() {
        table.refuse_all(&[MeshKeys::KEYS, ColorKeys::KEYS].concat(), &only_for("mesh"))?;
    }

    let Some(name) = heightmap.or(mesh) else {
        return Ok(Terrain::new(noise.map_or(Arc::new(Flat(height)) as _, |noise| Arc::new(noise) as _), None));
    };
    let source = TerrainSource { name, heightmap: heightmap_options, mesh: mesh_keys };
    if let Some((_, known)) = loader.terrains.iter().find(|(known, _)| *known == source) {
        return Ok(known.clone());
    }
    let terrain = match table.has("mesh") {
        true => mesh::load(&source.mesh, &source.name, has_use_for_colors, table, loader)?,
        false => source.heightmap.load(&source.name, table, loader)?,
    };
    loader.terrains.push((source, terrain.clone()));
    Ok(terrain)
}
