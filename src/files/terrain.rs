//! The `[terrain]` table.

use std::path::Path;
use std::sync::Arc;

use glam::DVec2;

use super::heights::{HeightFormat, Heights};
use super::loader::{Loader, TerrainExtent};
use super::noise;
use super::paths;
use super::placed_mesh::MeshPlacement;
use super::table::Table;
use super::tile_files::TileFiles;
use super::tile_names::TileNames;
use crate::base::{Area, Check, Error, Result};
use crate::source::{Flat, Ground, HEIGHT_LIMIT, Heightmap, MeshGround, TiledHeightmap};

/// The key that remarks about the heightmap are filed under.
const HEIGHTMAP_KEY: &str = "terrain.heightmap";
/// About what a [`MeshGround`] takes for each triangle, with its index.
const BYTES_PER_TRIANGLE: usize = 100;

/// The keys that say where a heightmap lies and how to read it.
struct HeightmapOptions {
    origin: DVec2,
    size: Option<DVec2>,
    format: HeightFormat,
}

impl HeightmapOptions {
    const KEYS: [&str; 6] = ["origin", "size", "height_range", "raw_size", "byte_order", "no_data"];
}

pub(super) fn read(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Arc<dyn Ground>> {
    // Read the keys of every kind of terrain.
    let height: f32 = table.get("height")?.unwrap_or(0.0);
    let heightmap: Option<String> = table.get("heightmap")?;
    let mesh: Option<String> = table.get("mesh")?;
    let noise = table.table("noise", |table| noise::read_ground(table, loader.seed))?;
    let origin = table.get("origin")?.unwrap_or_default();
    let size = table.get("size")?;
    let placement = MeshPlacement::read(table)?;
    let format = HeightFormat {
        height_range: table.get("height_range")?,
        raw_size: table.get("raw_size")?,
        big_endian: table.choice("byte_order", &[("little", false), ("big", true)])?.unwrap_or(false),
        no_data: table.get("no_data")?,
    };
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
    if heightmap.is_none() {
        refuse_keys_of("heightmap", &HeightmapOptions::KEYS, table)?;
    }
    if mesh.is_none() {
        refuse_keys_of("mesh", &MeshPlacement::KEYS, table)?;
    }

    if let Some(name) = heightmap {
        load_heightmap(&name, &HeightmapOptions { origin, size, format }, loader)
    } else if let Some(name) = mesh {
        let mesh = placement.load(&name, table, loader)?;
        loader.terrain = Some(TerrainExtent { area: mesh.bounds(), is_tiled: false });
        loader.source_bytes += mesh.triangles().len() * BYTES_PER_TRIANGLE;
        Ok(Arc::new(MeshGround::new(&mesh).map_err(|error| error.under("mesh"))?))
    } else if let Some(noise) = noise {
        Ok(Arc::new(noise))
    } else {
        height.within("height", -HEIGHT_LIMIT..=HEIGHT_LIMIT)?;
        Ok(Arc::new(Flat(height)))
    }
}

/// Fails if the table has a key that belongs to another kind of terrain.
fn refuse_keys_of(kind: &str, keys: &[&str], table: &Table<'_>) -> Result<()> {
    let message = format!("this only applies to a {kind}; remove it, or add one");
    keys.iter().try_for_each(|key| table.refuse(key, &message))
}

fn load_heightmap(name: &str, options: &HeightmapOptions, loader: &mut Loader<'_>) -> Result<Arc<dyn Ground>> {
    let path = loader.path(name);
    if let Some(names) = TileNames::of(&path) {
        return Ok(Arc::new(load_tiles(names, name, options, loader)?));
    }
    let bytes = loader.read(&path).map_err(in_heightmap)?;
    let heights = options.format.decode(&bytes, &path).map_err(in_heightmap)?;
    drop(bytes);
    let heightmap = place(heights, name, options, loader)?;
    loader.terrain = Some(TerrainExtent { area: heightmap.bounds(), is_tiled: false });
    loader.source_bytes += heightmap.bytes();
    Ok(Arc::new(heightmap))
}

fn load_tiles(
    names: TileNames,
    name: &str,
    options: &HeightmapOptions,
    loader: &mut Loader<'_>,
) -> Result<TiledHeightmap> {
    // The first tile gives the size and the height range of them all.
    let files = TileFiles::open(names, HEIGHTMAP_KEY, loader).map_err(in_heightmap)?;
    let heights = files
        .first_tile(HEIGHTMAP_KEY, loader, |bytes, path| options.format.decode(bytes, path))
        .map_err(in_heightmap)?;
    let range = heights.range;
    let first = place(heights, name, options, loader)?;
    let home = first.bounds();
    loader.terrain = Some(TerrainExtent { area: home, is_tiled: true });
    // Neighbours share their edge samples, so a point only ever needs one tile.
    files.record(home, first.bytes(), 1, loader);

    let format = HeightFormat { height_range: range, ..options.format };
    let load = files.into_load_fn(move |bytes: &[u8], path: &Path| {
        let heights = format.decode(bytes, path)?;
        if heights.range != range {
            return Err(paths::undecodable(path, "it holds integers, and other tiles metres; export all alike"));
        }
        heights.into_raster()
    });
    TiledHeightmap::new(&loader.tile_cache, home, range, load)
}

/// Stretches the heights over their area, and reports what they were read as.
fn place(heights: Heights, name: &str, options: &HeightmapOptions, loader: &mut Loader<'_>) -> Result<Heightmap> {
    for warning in heights.warnings(&options.format) {
        loader.warn(HEIGHTMAP_KEY, format!("{name} {warning}"));
    }
    let description = heights.describe();
    let range = heights.range.unwrap_or(Heightmap::METRES);
    let looks_swapped = heights.looks_swapped;
    let raster = heights.into_raster()?;

    let metre_per_step = DVec2::from(raster.size().map(|samples| samples as f64 - 1.0));
    let area = Area::new(options.origin, options.size.unwrap_or(metre_per_step));
    let heightmap = Heightmap::new(raster, area, range).map_err(|error| match error.key() {
        // The heights are out of range, and the byte order is the likely reason.
        Some("heightmap") if looks_swapped => {
            Error::invalid("heightmap", format!("{name} holds no heights in this byte order; set the other byte_order"))
        }
        _ => error,
    })?;

    let [width, depth] = area.size().to_array();
    let (low, high) = heightmap.height_range().into_inner();
    loader.note(HEIGHTMAP_KEY, format!("{name}: {description}; {width} × {depth} m, heights {low:.2} to {high:.2} m"));
    Ok(heightmap)
}

fn in_heightmap(error: Error) -> Error {
    error.under("heightmap")
}
