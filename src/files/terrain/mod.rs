//! The `[terrain]` table, and a layer's own `[layer.terrain]`.

mod height_checks;
mod heightmap;
mod heights;
mod mesh;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use heightmap::HeightmapKeys;

use super::channel_facts::ChannelFacts;
use super::image::RawKeys;
use super::loader::Loader;
use super::noise;
use super::placed_mesh::MeshKeys;
use super::table::Table;
use super::tiles::Numbering;
use crate::base::{Area, Check, Error, Result};
use crate::source::{Flat, Ground, HEIGHT_LIMIT};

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
    heightmap: HeightmapKeys,
    mesh: MeshKeys,
}

pub(super) fn read(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Terrain> {
    // Read the keys of every kind of terrain.
    let height: f32 = table.get("height")?.unwrap_or(0.0);
    let heightmap: Option<String> = table.get("heightmap")?;
    let mesh: Option<String> = table.get("mesh")?;
    let noise = table.table("noise", |table| noise::read_ground(table, loader.seed))?;
    let heightmap_keys = HeightmapKeys::read(table)?;
    let mesh_keys = MeshKeys::read(table)?;
    let has_use_for_colors = table.get("vertex_colors")?.unwrap_or(true);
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
        table.refuse_all(
            &[&HeightmapKeys::KEYS[..], &RawKeys::KEYS, &Numbering::KEYS].concat(),
            &only_for("heightmap"),
        )?;
    }
    if mesh.is_none() {
        table.refuse_all(&[&MeshKeys::KEYS[..], &["vertex_colors"]].concat(), &only_for("mesh"))?;
    }

    let Some(name) = heightmap.or(mesh) else {
        height.within("height", -HEIGHT_LIMIT..=HEIGHT_LIMIT)?;
        return Ok(Terrain::new(noise.map_or(Arc::new(Flat(height)) as _, |noise| Arc::new(noise) as _), None));
    };
    let source = TerrainSource { name, heightmap: heightmap_keys, mesh: mesh_keys };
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
