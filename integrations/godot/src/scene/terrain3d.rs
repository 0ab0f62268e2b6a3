//! Terrain3D's regions, as a ground and as a mask. It is reached by its methods' names, so it need not be installed.

use std::ops::RangeInclusive;
use std::sync::Arc;

use godot::classes::Image;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::Area;
use sward::glam::{DVec2, I64Vec2, Vec2};
use sward::source::{Channel, Ground, GroundSamples, Mask, Points, SourceError};

/// A texel of the control map has these in it, from these bits on.
const BASE_SHIFT: u32 = 27;
const OVERLAY_SHIFT: u32 = 22;
const BLEND_SHIFT: u32 = 14;
const TEXTURE_MASK: u32 = 0x1f;
const HOLE_BIT: u32 = 1 << 2;
const AUTOMATIC_BIT: u32 = 1;
const FULL: f32 = 255.0;
/// Its shader shows whichever texture has more weight and height, and rock is usually higher than grass. So plants begin
/// only where their textures have the first share of the weight, and are at their densest from the second.
const GROWING_SHARES: [f32; 2] = [0.6, 0.85];

/// The signal of its data that follows every change.
pub const CHANGED: &str = "maps_changed";

/// The node's data, if it is a Terrain3D.
pub fn data_of(node: &Gd<Node>) -> Option<Gd<Object>> {
    let data = node.has_method("get_vertex_spacing").then(|| node.get("data").try_to::<Gd<Object>>().ok())??;
    data.has_method("get_regions_active").then_some(data)
}

/// How it picks textures by slope and height, where none is painted.
#[derive(Clone, Copy, PartialEq)]
struct AutoShader {
    steep_texture: u32,
    level_texture: u32,
    slope: f32,
    height_reduction: f32,
}

impl AutoShader {
    fn of(node: &Gd<Node>) -> Option<Self> {
        let mut material = node.get("material").try_to::<Gd<Object>>().ok()?;
        let is_on = ["auto_shader", "auto_shader_enabled"].iter().any(|name| material.get(*name).booleanize());
        let mut number = |name: &str, usual: f32| {
            let value = material.try_call("get_shader_param", vslice![name]).unwrap_or_default();
            value.try_to_relaxed::<f32>().ok().filter(|_| !value.is_nil()).unwrap_or(usual)
        };
        is_on.then(|| Self {
            steep_texture: number("auto_base_texture", 0.0) as u32,
            level_texture: number("auto_overlay_texture", 1.0) as u32,
            slope: number("auto_slope", 1.0),
            height_reduction: number("auto_height_reduction", 0.1),
        })
    }

    /// The share of the level texture. Its reduction is for each 100 m of height.
    fn blend(self, height: f32, slope: Vec2) -> f32 {
        let upness = (1.0 + slope.length_squared()).sqrt().recip();
        (2.0 * self.slope * (upness - 1.0) + 1.0 - self.height_reduction * height / 100.0).clamp(0.0, 1.0)
    }
}

struct Region {
    heights: Vec<f32>,
    control: Vec<u32>,
    height_range: [f32; 2],
}

/// A copy of all its regions.
pub struct TerrainMaps {
    regions: FxHashMap<I64Vec2, Arc<Region>>,
    /// The vertices along a region's side, and the metres between them.
    side: i64,
    spacing: f64,
    auto_shader: Option<AutoShader>,
}

/// Remembers the images' bytes, which Godot copies when they are written to. So a region at the same address is the same.
#[derive(Default)]
pub struct TerrainReader(FxHashMap<I64Vec2, ([PackedByteArray; 2], Arc<Region>)>);

impl TerrainReader {
    pub fn read(&mut self, node: &mut Gd<Node>, mut data: Gd<Object>) -> Option<TerrainMaps> {
        let spacing =
            node.try_call("get_vertex_spacing", &[]).ok()?.try_to::<f64>().ok().filter(|&metres| metres > 0.0)?;
        let (mut known, mut side) = (std::mem::take(&mut self.0), 1);
        for region in data.try_call("get_regions_active", &[]).ok()?.try_to::<AnyArray>().ok()?.iter_shared() {
            let region = region.try_to::<Gd<Object>>().ok()?;
            let location = region.get("location").try_to::<Vector2i>().ok()?;
            let location = I64Vec2::new(location.x.into(), location.y.into());
            let [heights, control] =
                ["height_map", "control_map"].map(|name| region.get(name).try_to::<Gd<Image>>().ok());
            side = heights.as_ref()?.get_width().into();
            let bytes = [heights?.get_data(), control?.get_data()];
            let addresses = |bytes: &[PackedByteArray; 2]| bytes.each_ref().map(|bytes| bytes.as_slice().as_ptr());
            let unchanged = known.remove(&location).filter(|(last, _)| addresses(last) == addresses(&bytes));
            let copy = unchanged.map(|(_, copy)| copy).or_else(|| Region::of(&bytes, (side * side) as usize))?;
            self.0.insert(location, (bytes, copy));
        }
        let regions = self.0.iter().map(|(&location, (_, copy))| (location, copy.clone())).collect();
        Some(TerrainMaps { regions, side, spacing, auto_shader: AutoShader::of(node) })
    }
}

impl Region {
    fn of([heights, control]: &[PackedByteArray; 2], texels: usize) -> Option<Arc<Self>> {
        let length = texels * size_of::<u32>();
        let heights: Vec<f32> = bytemuck::pod_collect_to_vec(heights.as_slice().get(..length)?);
        let height_range = heights.iter().fold([f32::MAX, f32::MIN], |[low, high], &at| [low.min(at), high.max(at)]);
        let control = bytemuck::pod_collect_to_vec(control.as_slice().get(..length)?);
        Some(Arc::new(Self { heights, control, height_range }))
    }
}

/// The four vertices around a point, each with its height and its control, and how far across their square the point is.
struct Square {
    corners: [(f32, u32); 4],
    across: Vec2,
}

impl Square {
    fn blend(&self, values: [f32; 4]) -> f32 {
        let [near, far] = [0, 2].map(|first| values[first] + (values[first + 1] - values[first]) * self.across.x);
        near + (far - near) * self.across.y
    }

    fn height_and_slope(&self, spacing: f64) -> (f32, Vec2) {
        let heights @ [a, b, c, d] = self.corners.map(|(height, _)| height);
        let rise = Vec2::new(self.blend([b - a, b - a, d - c, d - c]), self.blend([c - a, d - b, c - a, d - b]));
        (self.blend(heights), rise / spacing as f32)
    }
}

impl TerrainMaps {
    fn vertex(&self, at: I64Vec2) -> Option<(f32, u32)> {
        let side = I64Vec2::splat(self.side);
        let (region, within) = (self.regions.get(&at.div_euclid(side))?, at.rem_euclid(side));
        let index = (within.y * self.side + within.x) as usize;
        Some((region.heights[index], region.control[index]))
    }

    /// `None` if a corner is a hole, or in no region.
    fn square(&self, point: DVec2) -> Option<Square> {
        let on_grid = point / self.spacing;
        let first = on_grid.floor().as_i64vec2();
        let is_solid = |(height, control): &(f32, u32)| height.is_finite() && control & HOLE_BIT == 0;
        let [a, b, c, d] = [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE]
            .map(|step| self.vertex(first + step).filter(is_solid));
        Some(Square { corners: [a?, b?, c?, d?], across: (on_grid - on_grid.floor()).as_vec2() })
    }

    /// The ground that the vertices from one to another have a say on.
    fn area(&self, first: I64Vec2, last: I64Vec2) -> Area {
        Area { min: (first - 1).as_dvec2() * self.spacing, max: (last + 1).as_dvec2() * self.spacing }
    }

    fn area_of(&self, region: I64Vec2) -> Area {
        self.area(region * self.side, (region + 1) * self.side)
    }

    pub fn bounds(&self) -> Area {
        self.regions.keys().fold(Area::NOWHERE, |all, &region| all.union(self.area_of(region)))
    }

    /// `None` if they are not on the same grid.
    pub fn differences(&self, other: &Self) -> Option<Vec<Area>> {
        let difference = |location: &I64Vec2| match (self.regions.get(location), other.regions.get(location)) {
            (Some(own), Some(others)) if Arc::ptr_eq(own, others) => Area::NOWHERE,
            (Some(own), Some(others)) => {
                let texel = |region: &Region, index: usize| (region.heights[index].to_bits(), region.control[index]);
                let changed = (0..own.heights.len()).filter(|&index| texel(own, index) != texel(others, index));
                let vertices = changed.map(|index| {
                    location * self.side + I64Vec2::new(index as i64 % self.side, index as i64 / self.side)
                });
                vertices.fold(Area::NOWHERE, |all, vertex| all.union(self.area(vertex, vertex)))
            }
            _ => self.area_of(*location),
        };
        let only_others = other.regions.keys().filter(|location| !self.regions.contains_key(location));
        let is_alike =
            self.side == other.side && self.spacing == other.spacing && self.auto_shader == other.auto_shader;
        is_alike.then(|| self.regions.keys().chain(only_others).map(difference).collect())
    }
}

pub struct TerrainGround(Arc<TerrainMaps>);

impl TerrainGround {
    pub fn new(maps: Arc<TerrainMaps>) -> Self {
        Self(maps)
    }
}

impl Ground for TerrainGround {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        for (index, point) in points.iter().enumerate() {
            if let Some((height, slope)) = self.0.square(point).map(|square| square.height_and_slope(self.0.spacing)) {
                out.set(index, height, slope.into());
            }
        }
        Ok(())
    }

    fn bounds(&self) -> Area {
        self.0.bounds()
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        let ranges = self.0.regions.values().map(|region| region.height_range);
        let [low, high] = ranges.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]).unwrap_or_default();
        low.min(high)..=high
    }
}

/// Where the ground shows some textures.
pub struct TextureMask {
    pub maps: Arc<TerrainMaps>,
    /// A bit for each.
    pub textures: u32,
}

impl TextureMask {
    fn share_in(&self, square: &Square) -> f32 {
        let (height, slope) = square.height_and_slope(self.maps.spacing);
        square.blend(square.corners.map(|(_, control)| {
            let (base, overlay, blend) = match self.maps.auto_shader.filter(|_| control & AUTOMATIC_BIT != 0) {
                Some(auto) => (auto.steep_texture, auto.level_texture, auto.blend(height, slope)),
                None => {
                    (control >> BASE_SHIFT, control >> OVERLAY_SHIFT, f32::from((control >> BLEND_SHIFT) as u8) / FULL)
                }
            };
            let [base, overlay] = [base, overlay].map(|texture| (self.textures >> (texture & TEXTURE_MASK) & 1) as f32);
            base + (overlay - base) * blend
        }))
    }
}

impl Mask for TextureMask {
    fn sample(&self, points: &Points<'_>, _: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        for (point, value) in points.iter().zip(out) {
            // Off the terrain it leaves other grounds alone.
            let share = self.maps.square(point).map_or(1.0, |square| self.share_in(&square));
            let [none, all] = GROWING_SHARES;
            *value = FULL * ((share - none) / (all - none)).clamp(0.0, 1.0);
        }
        Ok(())
    }
}
