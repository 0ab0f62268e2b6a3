//! The `[terrain]` table.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::heights::HeightFormat;
use super::loader::Loader;
use super::paths::{self, TileNames};
use super::table::Table;
use super::value::Scale;
use crate::base::{Area, Check, Error, Result, hash, require};
use crate::source::{
    Flat, Ground, HEIGHT_LIMIT, Heightmap, Mesh, MeshGround, NoiseGround, SourceError, TiledHeightmap,
};

/// The `position`, `rotation` and `scale` of a mesh.
pub(super) struct Placing(DVec3, f64, DVec3);

impl Placing {
    pub(super) fn read(table: &mut Table<'_>) -> Result<Self> {
        let scale = table.get("scale")?.map_or(DVec3::ONE, |Scale(scale)| scale);
        Ok(Self(table.get("position")?.unwrap_or_default(), table.get("rotation")?.unwrap_or(0.0), scale))
    }

    pub(super) fn apply(&self, mesh: &Mesh) -> Result<Mesh> {
        mesh.placed(self.0, self.1, self.2)
    }
}

pub(super) fn read(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Arc<dyn Ground>> {
    let (height, heightmap, mesh) =
        (table.get::<f32>("height")?, table.get::<String>("heightmap")?, table.get::<String>("mesh")?);
    let noise = table.table("noise", |noise| {
        let seed = hash::combine(loader.seed, noise.get("seed")?.unwrap_or(0));
        NoiseGround::new(
            noise.get("amplitude")?.unwrap_or(30.0),
            noise.get("wavelength")?.unwrap_or(400.0),
            noise.get("octaves")?.unwrap_or(5),
            seed,
        )
    })?;
    let (origin, size, placing) = (table.get("origin")?.unwrap_or_default(), table.get("size")?, Placing::read(table)?);
    let format = HeightFormat {
        height_range: table.get("height_range")?,
        raw_size: table.get("raw_size")?,
        big_endian: table.choice("byte_order", &[("little", false), ("big", true)])?.unwrap_or(false),
        no_data: table.get("no_data")?,
    };
    table.refuse_unknown()?;
    // `height = 0` is the default, and is often left standing beside the real choice.
    let kinds = [
        ("height", height.is_some_and(|height| height != 0.0)),
        ("heightmap", heightmap.is_some()),
        ("noise", noise.is_some()),
        ("mesh", mesh.is_some()),
    ];
    if let [(first, _), (second, _), ..] = kinds.into_iter().filter(|kind| kind.1).collect::<Vec<_>>()[..] {
        return Err(Error::invalid(second, format!("the terrain has both {first} and {second}; keep one")));
    }
    let map_keys = ["origin", "size", "height_range", "raw_size", "byte_order", "no_data"]
        .map(|key| (key, "heightmap", heightmap.is_some()));
    for (key, owner, used) in
        map_keys.into_iter().chain(["position", "rotation", "scale"].map(|key| (key, "mesh", mesh.is_some())))
    {
        require(used || !table.has(key), key, || format!("this only applies to a {owner}; remove it, or add one"))?;
    }

    if let Some(name) = heightmap {
        read_heightmap(&name, origin, size, format, loader)
    } else if let Some(name) = mesh {
        let mesh = placing.apply(&loader.mesh(&name, "terrain.mesh").map_err(|error| error.under("mesh"))?)?;
        loader.terrain = Some((mesh.bounds(), false));
        loader.bytes += mesh.triangles().len() * 100;
        Ok(Arc::new(MeshGround::new(&mesh).map_err(|error| error.under("mesh"))?))
    } else if let Some(noise) = noise {
        Ok(Arc::new(noise))
    } else {
        let height = height.unwrap_or(0.0);
        height.within("height", -HEIGHT_LIMIT..=HEIGHT_LIMIT)?;
        Ok(Arc::new(Flat(height)))
    }
}

fn read_heightmap(
    name: &str,
    origin: DVec2,
    size: Option<DVec2>,
    format: HeightFormat,
    loader: &mut Loader<'_>,
) -> Result<Arc<dyn Ground>> {
    const KEY: &str = "terrain.heightmap";
    let path = loader.path(name);
    let names = TileNames::of(&path);
    let heights = match &names {
        Some(names) => loader.first_tile(names, KEY, |bytes, path| format.decode(bytes, path)),
        None => loader.read(&path).and_then(|bytes| format.decode(&bytes, &path)),
    };
    let heights = heights.map_err(|error| error.under("heightmap"))?;
    heights.warnings(&format).into_iter().for_each(|warning| loader.warn(KEY, format!("{name} {warning}")));
    let (description, range, swapped) = (heights.describe(), heights.range, heights.looks_swapped());
    let raster = heights.into_raster()?;
    let area = Area::new(origin, size.unwrap_or(DVec2::from(raster.size().map(|samples| samples as f64 - 1.0))));
    let heightmap = Heightmap::new(raster, area, range.unwrap_or([0.0, 1.0])).map_err(|error| match error.key() {
        Some("heightmap") if swapped => {
            Error::invalid("heightmap", format!("{name} holds no heights in this byte order; set the other byte_order"))
        }
        _ => error,
    })?;
    let (low, high) = heightmap.height_range().into_inner();
    loader.note(
        KEY,
        format!("{name}: {description}; {} × {} m, heights {low:.2} to {high:.2} m", area.size().x, area.size().y),
    );
    loader.terrain = Some((area, names.is_some()));
    let Some(names) = names else {
        loader.bytes += heightmap.bytes();
        return Ok(Arc::new(heightmap));
    };
    loader.place_tiles(&names, area, heightmap.bytes(), false);
    let (reader, format) = (loader.reader.clone(), HeightFormat { height_range: range, ..format });
    Ok(Arc::new(TiledHeightmap::new(&loader.tiles, area, range, move |index| {
        let decode = |bytes: Vec<u8>| match format.decode(&bytes, &names.path(index))? {
            heights if heights.range == range => heights.into_raster(),
            _ => Err(paths::undecodable(
                &names.path(index),
                "it holds integers, and other tiles metres; export all alike",
            )),
        };
        names
            .read(index, &reader)
            .and_then(|bytes| bytes.map(decode).transpose())
            .map_err(|error| SourceError::Failed(error.to_string()))
    })?))
}
