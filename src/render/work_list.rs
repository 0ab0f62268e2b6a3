//! One layer's part of a draw list, as the shaders read it: groups of blades, then the fields that touch them.

use glam::Vec3Swizzles;

use super::pool::{PAGE_BLADES, Pool};
use super::strip::{BUCKETS, HEADS, Habit};
use crate::cull::{Draw, DrawList};
use crate::field::{Field, FieldKind, FieldShape, Layer};
use crate::grass::Grass;
use crate::view::View;

pub(super) const WORK_WIDTH: u32 = 256;

#[derive(Default)]
pub(super) struct WorkList {
    /// Two for each group, then four for each field, padded to whole rows.
    pub(super) texels: Vec<[u32; 4]>,
    /// Each bucket's first group and its number of groups. With compute, all are in the first.
    pub(super) sections: [[u32; 2]; BUCKETS],
    pub(super) blades: u32,
    /// The fields within the layer's range, and then the texels of those that each chunk touches.
    near: Vec<Field>,
    zones: Vec<[u32; 4]>,
}

impl WorkList {
    pub(super) fn fill(
        &mut self,
        grass: &Grass,
        list: &DrawList,
        (index, layer): (usize, &Layer),
        pool: &Pool,
        compute: bool,
    ) {
        let (view, thinning) = (list.view(), &grass.thinning()[index]);
        let in_range = |field: &&Field| {
            (field.position.distance(view.focus()) as f32) < layer.max_distance + field.reach().length()
        };
        self.near.clear();
        self.near.extend(grass.fields.iter().filter(|field| field.mask & layer.field_mask != 0).filter(in_range));
        self.texels.clear();
        self.zones.clear();
        (self.sections, self.blades) = Default::default();
        for bucket in if compute { 0..1 } else { Habit::of(layer).buckets() } {
            let first = self.texels.len() as u32 / 2;
            for draw in list.draws().iter().filter(|draw| draw.layer == index) {
                let levels = usize::from(draw.detail)..=thinning.detail_level(draw.distances[1]).into();
                if compute || bucket == HEADS || levels.contains(&bucket) {
                    self.push(grass, view, draw, pool);
                }
            }
            self.sections[bucket] = [first, self.texels.len() as u32 / 2 - first];
        }
        let zones_start = self.texels.len() as u32;
        self.texels.iter_mut().skip(1).step_by(2).for_each(|second| second[1] += zones_start);
        self.texels.extend_from_slice(&self.zones);
        self.texels.resize(self.texels.len().next_multiple_of(WORK_WIDTH as usize), [0; 4]);
    }

    fn push(&mut self, grass: &Grass, view: &View, draw: &Draw, pool: &Pool) {
        let Some(chunk) = grass.chunk(draw.chunk) else { return };
        let (first_zone, offset) = (self.zones.len() as u32, grass.thinning()[draw.layer].reach[0]);
        let bounds = chunk.bounds();
        for field in &self.near {
            if bounds.offset_from(field.position).abs().cmple(bounds.half + field.reach() + offset).all() {
                self.zones.extend(zone_texels(field, view, grass.wind.time));
            }
        }
        let zones = (self.zones.len() as u32 - first_zone) / 4;
        let corner = (chunk.patch().area().min - view.eye().xz()).as_vec2();
        for (&page, first) in pool.pages_of(draw.chunk).iter().zip((0..draw.count).step_by(PAGE_BLADES as usize)) {
            let count = (draw.count - first).min(PAGE_BLADES);
            self.texels.extend([
                [corner.x.to_bits(), corner.y.to_bits(), draw.growth.to_bits(), page],
                [count, first_zone, zones, 0],
            ]);
            self.blades += count;
        }
    }
}

/// As `zone_at` in `thin.wgsl` reads them.
fn zone_texels(field: &Field, view: &View, time: f64) -> [[u32; 4]; 4] {
    let (sin, cos) = field.rotation.to_radians().sin_cos();
    bytemuck::cast([
        (field.position - view.eye()).as_vec3().extend(1.0 / field.attenuation.max(1e-6)).to_array(),
        (2.0 / field.size).extend(f32::from(field.shape == FieldShape::Ellipsoid)).to_array(),
        [cos, sin, f32::from(field.kind == FieldKind::Spacer), 0.0],
        [field.wind.x, field.wind.y, field.amplitude, (time * f64::from(field.speed)).fract() as f32],
    ])
}
