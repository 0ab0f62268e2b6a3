//! From Bevy's meshes and images to Sward's grounds and masks.
//!
//! The data is copied out of its asset at once, and the job that indexes it runs later, in a task.

use std::sync::Arc;

use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use sward::glam::{DAffine3, DVec2, DVec3};
use sward::source::{Channels, Filter, Ground, Heightmap, ImageMask, MeshGround, Raster, Samples, Sampling};
use sward::{Area, LayerMask, MeshMask, MeshMaskMode};

use super::components::{GrassHeightmap, GrassMask};
use crate::space::scale_of;

pub(super) const KEEP_IT: &str = "its data has gone to the GPU; give it RenderAssetUsages::MAIN_WORLD too";

/// A source that is ready to lay over a world.
pub(super) enum Built {
    Ground(Arc<dyn Ground>),
    Blocker(MeshMask),
    Mask { layer: Option<String>, mask: LayerMask, area: Area },
}

impl Built {
    /// The ground on which it has a say.
    pub(super) fn area(&self) -> Area {
        match self {
            Self::Ground(ground) => ground.bounds(),
            Self::Blocker(blocker) => blocker.outline.bounds(),
            Self::Mask { area, .. } => *area,
        }
    }
}

pub(super) type Job = Box<dyn FnOnce() -> sward::Result<Built> + Send>;

pub(super) fn ground(mesh: &Mesh, place: DAffine3) -> Result<Job, String> {
    from_mesh(mesh, place, |mesh| Ok(Built::Ground(Arc::new(MeshGround::new(mesh)?))))
}

pub(super) fn blocker(mesh: &Mesh, place: DAffine3) -> Result<Job, String> {
    from_mesh(mesh, place, |mesh| Ok(Built::Blocker(MeshMask::new(mesh, MeshMaskMode::Exclude))))
}

fn from_mesh(
    mesh: &Mesh,
    place: DAffine3,
    index: fn(&sward::source::Mesh) -> sward::Result<Built>,
) -> Result<Job, String> {
    let Triangles { positions, corners } = Triangles::of(mesh)?;
    Ok(Box::new(move || {
        let placed = positions.iter().map(|point| place.transform_point3(DVec3::from(point.map(f64::from))));
        index(&sward::source::Mesh::new(placed.collect(), corners)?)
    }))
}

/// A copy of a mesh's shape.
pub(super) struct Triangles {
    pub(super) positions: Vec<[f32; 3]>,
    pub(super) corners: Vec<[u32; 3]>,
}

impl Triangles {
    pub(super) fn of(mesh: &Mesh) -> Result<Self, String> {
        let positions = mesh.try_attribute_option(Mesh::ATTRIBUTE_POSITION).map_err(|_| KEEP_IT)?;
        let positions =
            positions.and_then(|values| values.as_float3()).ok_or("its positions are not three floats each")?.to_vec();
        let step = match mesh.primitive_topology() {
            PrimitiveTopology::TriangleList => 3,
            PrimitiveTopology::TriangleStrip => 1,
            other => return Err(format!("it is a {other:?}, not triangles")),
        };
        let indices: Vec<u32> = match mesh.try_indices_option().map_err(|_| KEEP_IT)? {
            Some(indices) => indices.iter().map(|index| index as u32).collect(),
            None => (0..positions.len() as u32).collect(),
        };
        Ok(Self { positions, corners: indices.array_windows().step_by(step).copied().collect() })
    }
}

pub(super) fn heightmap(settings: &GrassHeightmap, image: &Image, place: DAffine3) -> Result<Job, String> {
    let pixels = Pixels::of(image)?;
    let area = area_around(place, settings.size);
    let base = place.translation.y as f32;
    let top = base + settings.height * scale_of(place).y as f32;
    Ok(Box::new(move || Ok(Built::Ground(Arc::new(Heightmap::new(pixels.into_raster()?, area, [base, top])?)))))
}

pub(super) fn mask(settings: &GrassMask, image: &Image, place: DAffine3) -> Result<Job, String> {
    let pixels = Pixels::of(image)?;
    let area = area_around(place, settings.size);
    let GrassMask { layer, invert, range, is_nearest, .. } = settings.clone();
    Ok(Box::new(move || {
        let mut sampling = Sampling::default();
        sampling.filter = if is_nearest { Filter::Nearest } else { Filter::Linear };
        let mut mask = LayerMask::new(Arc::new(ImageMask::new(pixels.into_raster()?, area, sampling)?));
        mask.invert = invert;
        mask.range = range;
        Ok(Built::Mask { layer, mask, area })
    }))
}

fn area_around(place: DAffine3, size: Vec2) -> Area {
    let scale = scale_of(place);
    let size = DVec2::new(f64::from(size.x) * scale.x, f64::from(size.y) * scale.z);
    Area::new(DVec2::new(place.translation.x, place.translation.z) - size / 2.0, size)
}

/// The top level of an image, as it is stored.
struct Pixels {
    size: UVec2,
    channels: Channels,
    decode: fn(Vec<u8>) -> Samples,
    bytes: Vec<u8>,
}

impl Pixels {
    fn of(image: &Image) -> Result<Self, String> {
        use TextureFormat as Format;
        let format = image.texture_descriptor.format;
        let decode: fn(Vec<u8>) -> Samples = match format.remove_srgb_suffix() {
            Format::R8Unorm | Format::R8Uint | Format::Rg8Unorm | Format::Rgba8Unorm | Format::Rgba8Uint => Samples::U8,
            Format::R16Unorm
            | Format::R16Uint
            | Format::Rg16Unorm
            | Format::Rg16Uint
            | Format::Rgba16Unorm
            | Format::Rgba16Uint => {
                |bytes| Samples::U16(bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect())
            }
            Format::R32Float | Format::Rg32Float | Format::Rgba32Float => {
                |bytes| Samples::F32(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect())
            }
            _ => {
                return Err(format!(
                    "its format is {format:?}; use R, RG or RGBA of 8 or 16 bits, or of 32-bit floats"
                ));
            }
        };
        let channels = match format.components() {
            1 => Channels::Grey,
            2 => Channels::GreyAlpha,
            _ => Channels::Rgba,
        };
        let size = image.size();
        let length = size.x as usize * size.y as usize * format.block_copy_size(None).unwrap_or_default() as usize;
        let bytes = image.data.as_ref().ok_or(KEEP_IT)?.get(..length).ok_or("its data is shorter than its size")?;
        Ok(Self { size, channels, decode, bytes: bytes.to_vec() })
    }

    fn into_raster(self) -> sward::Result<Raster> {
        Raster::new(self.size.x as usize, self.size.y as usize, self.channels, (self.decode)(self.bytes))
    }
}
