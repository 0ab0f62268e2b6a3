//! From Bevy's meshes and images to Sward's grounds and masks.
//!
//! The data is copied out of its asset at once, and the job that indexes it runs later, in a task.

use std::sync::Arc;

use bevy::mesh::{PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use sward::glam::{DAffine3, DVec2, DVec3};
use sward::source::{
    Channels, Filter, Ground, Heightmap, IdMask, ImageMask, Mask, MeshGround, Raster, Samples, Sampling, VertexColors,
};
use sward::{Area, ColorMap, LayerMask, MeshMask, MeshMaskMode, PathMask};

use super::components::{GrassColorMap, GrassHeightmap, GrassMargins, GrassMask, GrassPath, GrassVertexMask};
use crate::space::scale_of;

pub(super) const KEEP_IT: &str = "its data has gone to the GPU; give it RenderAssetUsages::MAIN_WORLD too";

/// A source that is ready to lay over a world.
pub(super) enum Built {
    Ground(Arc<dyn Ground>),
    Blocker(MeshMask),
    Path(PathMask),
    /// With an `order` it follows a layer's masks. Without one it replaces the first.
    Mask {
        mask: LayerMask,
        order: Option<i32>,
    },
    ColorMap(ColorMap),
}

impl Built {
    /// The ground on which it has a say. An edit finds for itself what has changed in a path.
    pub(super) fn area(&self) -> Area {
        match self {
            Self::Ground(ground) => ground.bounds(),
            Self::Blocker(blocker) => blocker.bounds(),
            Self::Path(_) => Area::NOWHERE,
            Self::Mask { mask, .. } => mask.source.bounds(),
            Self::ColorMap(map) => map.source.bounds(),
        }
    }
}

pub(super) type Job = Box<dyn FnOnce() -> sward::Result<Built> + Send>;

pub(super) fn ground(mesh: &Mesh, place: DAffine3) -> Result<Job, String> {
    let triangles = Triangles::of(mesh)?;
    let colors = vertex_colors(mesh);
    Ok(Box::new(move || {
        let mut mesh = triangles.placed(place)?;
        if let Some(colors) = colors {
            mesh = mesh.with_colors(colors.into_iter().map(Into::into).collect())?;
        }
        Ok(Built::Ground(Arc::new(MeshGround::new(&mesh)?)))
    }))
}

/// `None` unless each vertex has a sound one.
fn vertex_colors(mesh: &Mesh) -> Option<Vec<[f32; 4]>> {
    let Ok(Some(VertexAttributeValues::Float32x4(colors))) = mesh.try_attribute_option(Mesh::ATTRIBUTE_COLOR) else {
        return None;
    };
    let positions = mesh.try_attribute_option(Mesh::ATTRIBUTE_POSITION).ok()??;
    let are_sound = colors.len() == positions.len() && colors.as_flattened().iter().all(|part| part.is_finite());
    are_sound.then(|| colors.clone())
}

pub(super) fn blocker(mesh: &Mesh, margins: GrassMargins, place: DAffine3) -> Result<Job, String> {
    let triangles = Triangles::of(mesh)?;
    Ok(Box::new(move || {
        let mut mask = MeshMask::new(&triangles.placed(place)?, MeshMaskMode::Exclude);
        mask.feather = margins.feather;
        mask.clearance = margins.clearance;
        checked(Built::Blocker(mask))
    }))
}

pub(super) fn path(settings: &GrassPath, place: DAffine3) -> Job {
    let GrassPath { points, width, feather, includes } = settings.clone();
    Box::new(move || {
        let placed = points.iter().map(|point| {
            let in_world = place.transform_point3(DVec3::new(point.x.into(), 0.0, point.y.into()));
            DVec2::new(in_world.x, in_world.z)
        });
        let mut path = PathMask::new(placed, width)?;
        path.feather = feather;
        path.mode = if includes { MeshMaskMode::Include } else { MeshMaskMode::Exclude };
        checked(Built::Path(path))
    })
}

/// Tries a source's numbers on a layer of its own, so that one slip does not make the worlds refuse every source.
fn checked(built: Built) -> sward::Result<Built> {
    let mut world = sward::World::default();
    match &built {
        Built::Blocker(blocker) => world.layers[0].mesh_masks.push(blocker.clone()),
        Built::Path(path) => world.layers[0].paths.push(path.clone()),
        Built::ColorMap(map) => world.layers[0].color_map = Some(map.clone()),
        Built::Mask { mask, .. } => world.layers[0].add_mask(mask.clone()),
        Built::Ground(_) => {}
    }
    world.validate().map(|()| built)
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

    fn placed(self, place: DAffine3) -> sward::Result<sward::source::Mesh> {
        let placed = self.positions.iter().map(|point| place.transform_point3(DVec3::from(point.map(f64::from))));
        sward::source::Mesh::new(placed.collect(), self.corners)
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
    let GrassMask { invert, range, is_nearest, ids, channel, combine, order, .. } = settings.clone();
    let sample_bytes = pixels.sample_bytes();
    if !ids.is_empty() && sample_bytes > size_of::<u16>() {
        return Err("an id map has 8 or 16 bits, not floats".into());
    }
    Ok(Box::new(move || {
        let mut sampling = Sampling::default();
        sampling.filter = if is_nearest || !ids.is_empty() { Filter::Nearest } else { Filter::Linear };
        let map = Arc::new(ImageMask::new(pixels.into_raster()?, area, sampling)?);
        let narrow_ids: Vec<u8> = ids.iter().filter_map(|&id| id.try_into().ok()).collect();
        let source: Arc<dyn Mask> = match sample_bytes {
            _ if ids.is_empty() => map,
            1 => Arc::new(IdMask::of_8_bits(map, &narrow_ids)),
            _ => Arc::new(IdMask::of_16_bits(map, &ids)),
        };
        let mut mask = LayerMask::new(source);
        mask.invert = invert;
        mask.range = range;
        mask.channel = channel.map(Into::into);
        mask.combine = combine.map(Into::into).unwrap_or_default();
        checked(Built::Mask { mask, order: combine.map(|_| order) })
    }))
}

/// It comes after every image.
pub(super) fn vertex_mask(settings: GrassVertexMask) -> Job {
    let mut mask = LayerMask::new(Arc::new(VertexColors));
    mask.channel = settings.channel.map(Into::into);
    Box::new(move || Ok(Built::Mask { mask, order: Some(i32::MAX) }))
}

pub(super) fn color_map(settings: &GrassColorMap, image: &Image, place: DAffine3) -> Result<Job, String> {
    let pixels = Pixels::of(image)?;
    if pixels.sample_bytes() > size_of::<u16>() {
        return Err("a colour map has 8 or 16 bits of sRGB, not floats".into());
    }
    let area = area_around(place, settings.size);
    let amount = settings.amount;
    Ok(Box::new(move || {
        let mut map = ColorMap::new(Arc::new(ImageMask::new(pixels.into_raster()?, area, Sampling::default())?));
        map.amount = amount;
        checked(Built::ColorMap(map))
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

    fn sample_bytes(&self) -> usize {
        self.bytes.len() / (self.size.x as usize * self.size.y as usize * self.channels.count()).max(1)
    }

    fn into_raster(self) -> sward::Result<Raster> {
        Raster::new(self.size.x as usize, self.size.y as usize, self.channels, (self.decode)(self.bytes))
    }
}
