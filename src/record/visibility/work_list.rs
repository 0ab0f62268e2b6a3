//! What a set of batches may draw, as `shaders/visibility/work.wgsl` reads it: groups of blades, the fields that touch
//! them, and then a listing for each batch.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::{DVec3, UVec4, Vec2, Vec3Swizzles};

use super::command::{Format, TextureDescriptor};
use super::gpu::{Gpu, Texture, wgsl_struct};
use super::mesh_selection::MeshSelection;
use super::plant::{Bucket, LayerFeatures, Merging, MeshSpecies, Simplification};
use super::resident::{PAGE_BLADES, Pool};
use super::scene::FieldTexels;
use crate::{Chunk, Draw, DrawList, Field, Layer, Snapshot, View};

type Texel = [u32; 4];

/// The texels in a row of the texture.
pub(super) const WORK_WIDTH: u32 = 256;
pub(super) const GROUP_TEXELS: u32 = (size_of::<GroupTexels>() / size_of::<Texel>()) as u32;
pub(super) const FIELD_TEXELS: u32 = (size_of::<FieldTexels>() / size_of::<Texel>()) as u32;
pub(super) const LISTING_TEXELS: u32 = (size_of::<Listing>() / size_of::<Texel>()) as u32;

wgsl_struct! {
    pub(crate) struct GroupTexels as Group {
        corner: Vec2,
        growth: f32,
        page: u32,
        batch_and_count: u32,
        first_field: u32,
        fields_and_states: u32,
        starts: u32,
    }
}

wgsl_struct! {
    pub(crate) struct Listing as Listing {
        most_plants: u32,
        is_mesh: u32,
        _padding: [u32; 2],
        instance_plants: UVec4,
        plant_indices: UVec4,
    }
}

/// A group has the number of its blades in so many bits, and its batch above them.
pub(super) const COUNT_BITS: u32 = PAGE_BLADES.ilog2() + 1;
/// A group's `starts` has its first blade in so many bits, and the run of its map colours above them.
pub(super) const FIRST_BLADE_BITS: u32 = PAGE_BLADES.ilog2();

/// Its `fields_and_states` has the number of its fields in so many bits. Above them is 1 more than the page with the
/// states at its roots, or 0.
pub(super) const FIELD_COUNT_BITS: u32 = 12;

/// Whether a field comes within `margin` of the ground under a chunk.
fn can_reach(field: &Field, chunk: &Chunk, margin: f32) -> bool {
    let area = chunk.patch().area();
    let [low, high] = chunk.ground_heights();
    let nearest =
        field.position.max(DVec3::new(area.min.x, low, area.min.y)).min(DVec3::new(area.max.x, high, area.max.y));
    (nearest - field.position).as_vec3().abs().cmple(field.reach() + margin).all()
}

impl GroupTexels {
    /// The group that begins at the blade of a chunk with this index, which is in `page`.
    fn starting_at(self, index: u32, page: u32, pool: &Pool, draw: &Draw) -> Self {
        let starts = (pool.color_run_of(draw.chunk, index / PAGE_BLADES) << FIRST_BLADE_BITS) | (index % PAGE_BLADES);
        let states = pool.state_page_of(draw.chunk, index / PAGE_BLADES).map_or(0, |page| page + 1);
        Self { page, starts, fields_and_states: self.fields_and_states | states << FIELD_COUNT_BITS, ..self }
    }
}

/// What a work list is made from.
pub(crate) struct WorkSource<'a> {
    pub(crate) snapshot: &'a Snapshot,
    pub(crate) list: &'a DrawList,
    /// The index of the layer, its bank, and for meshes the one that is drawn.
    pub(crate) layer: usize,
    pub(crate) bank: usize,
    pub(crate) only: Option<MeshSpecies<'a>>,
    pub(crate) pool: &'a Pool,
    /// The view whose eye positions are relative to.
    pub(crate) reference_view: &'a View,
    pub(crate) simplification: Simplification,
}

/// How a batch is drawn, which the compute pass has to know.
#[derive(Clone, Copy)]
pub(crate) struct Drawn {
    pub(crate) most_plants: u32,
    /// For each bucket: the most plants in an instance, and the indices of each plant.
    pub(crate) instance_plants: [u32; Bucket::COUNT],
    pub(crate) plant_indices: [u32; Bucket::COUNT],
}

/// One batch's part of a work list.
#[derive(Default)]
pub(crate) struct Listed {
    /// Each bucket's groups. With compute all have the same ones, since the GPU sorts plants into buckets.
    pub(crate) sections: [Range<u32>; Bucket::COUNT],
    /// In all its groups.
    pub(crate) blades: u32,
}

/// Made afresh for each frame, in memory that is kept.
#[derive(Default)]
pub(crate) struct WorkList {
    /// In all groups.
    pub(crate) blades: u32,
    groups: Vec<GroupTexels>,
    listings: Vec<Listing>,
    /// For one chunk after another.
    fields: Vec<FieldTexels>,
    /// The fields that act on the layer within its range.
    near_fields: Vec<Field>,
    /// The groups, the fields and the listings, padded to whole rows.
    texels: Vec<Texel>,
}

impl WorkList {
    pub(crate) fn clear(&mut self) {
        self.groups.clear();
        self.fields.clear();
        self.listings.clear();
        self.blades = 0;
    }

    /// Adds the next batch.
    pub(crate) fn add(&mut self, source: &WorkSource<'_>, drawn: Drawn, compute: bool) -> Listed {
        let WorkSource { snapshot, list, layer, bank, only, .. } = *source;
        let blades_before = self.blades;
        let mut sections: [Range<u32>; Bucket::COUNT] = Default::default();
        self.find_near_fields(snapshot, list.view(), layer);

        let shown = &snapshot.layers()[layer];
        let has_banks = shown.varieties().len() > Layer::MOST_SPECIES;
        let is_of_bank =
            |draw: &Draw| !has_banks || snapshot.chunk(draw.chunk).is_some_and(|chunk| chunk.bank() == bank);
        let draws = list.draws().iter().filter(|draw| draw.layer == layer && is_of_bank(draw));
        if compute {
            let all = self.add_groups(source, draws, None);
            sections.fill(all);
        } else if let Some(only) = only {
            let selection = MeshSelection::new(shown, only, list, &source.simplification);
            for (bucket, lod_kind) in only.lod_kinds().into_iter().flatten().enumerate() {
                let draws = draws.clone().filter(|draw| selection.may_hold(draw, bucket));
                sections[bucket] = match lod_kind.is_baked() {
                    true => self.add_groups(source, draws, None),
                    false => self.add_meshes(source, draws, &selection, bucket),
                };
            }
        } else {
            let level_at = |distance| source.simplification.detail_level(list.lens().apparent(distance));
            let merging = Merging::new(shown, list, source.simplification);
            for bucket in LayerFeatures::of(shown.settings()).buckets() {
                let may_hold_some = |draw: &&Draw| {
                    let levels = level_at(draw.distances[0])..=level_at(draw.distances[1]);
                    bucket.detail_level().is_none_or(|level| levels.contains(&level))
                };
                sections[bucket as usize] =
                    self.add_groups(source, draws.clone().filter(may_hold_some), merging.as_ref());
            }
        }
        self.listings.push(Listing {
            most_plants: drawn.most_plants,
            is_mesh: only.is_some().into(),
            _padding: [0; 2],
            instance_plants: UVec4::from(drawn.instance_plants).max(UVec4::ONE),
            plant_indices: drawn.plant_indices.into(),
        });
        Listed { sections, blades: self.blades - blades_before }
    }

    pub(crate) fn batch_count(&self) -> u32 {
        self.listings.len() as u32
    }

    /// The texel at which the listings begin.
    pub(super) fn first_listing(&self) -> u32 {
        self.group_count() * GROUP_TEXELS + self.fields.len() as u32 * FIELD_TEXELS
    }

    pub(crate) fn group_count(&self) -> u32 {
        self.groups.len() as u32
    }

    fn find_near_fields(&mut self, snapshot: &Snapshot, view: &View, layer: usize) {
        let layer = snapshot.layers()[layer].settings();
        let is_near = |field: &&Field| {
            let distance = field.position.distance(view.focus()) as f32;
            field.mask & layer.field_mask != 0 && distance < layer.max_distance + field.reach().length()
        };
        self.near_fields.clear();
        self.near_fields.extend(snapshot.fields().iter().filter(is_near));
    }

    /// Adds a group for each page of the blades that are drawn. Returns where they are among the groups.
    fn add_groups<'a>(
        &mut self,
        source: &WorkSource<'_>,
        draws: impl Iterator<Item = &'a Draw>,
        merging: Option<&Merging>,
    ) -> Range<u32> {
        let first = self.group_count();
        for draw in draws {
            let Some(chunk) = source.snapshot.chunk(draw.chunk) else { continue };
            let count = merging.map_or(draw.count, |merging| merging.kept(draw, chunk));
            let shared = self.begin_chunk(source, draw, chunk);
            let first_blades = (0..count).step_by(PAGE_BLADES as usize);
            for (&page, first_blade) in source.pool.pages_of(draw.chunk).iter().zip(first_blades) {
                self.push(
                    shared.starting_at(first_blade, page, source.pool, draw),
                    (count - first_blade).min(PAGE_BLADES),
                );
            }
        }
        first..self.group_count()
    }

    /// The same with a group for each plant that may show at one level of a mesh. Whole pages would be far too many
    /// vertices.
    fn add_meshes<'a>(
        &mut self,
        source: &WorkSource<'_>,
        draws: impl Iterator<Item = &'a Draw>,
        selection: &MeshSelection,
        level: usize,
    ) -> Range<u32> {
        let first = self.group_count();
        for draw in draws {
            let Some(chunk) = source.snapshot.chunk(draw.chunk) else { continue };
            let shared = self.begin_chunk(source, draw, chunk);
            let pages = source.pool.pages_of(draw.chunk);
            for (index, plant) in (0..draw.count).zip(chunk.placements()) {
                if selection.may_show(&plant, level)
                    && let Some(&page) = pages.get((index / PAGE_BLADES) as usize)
                {
                    self.push(shared.starting_at(index, page, source.pool, draw), 1);
                }
            }
        }
        first..self.group_count()
    }

    /// Adds the fields that can touch a chunk's roots, which may stand off the ground. Returns what its groups share.
    fn begin_chunk(&mut self, source: &WorkSource<'_>, draw: &Draw, chunk: &Chunk) -> GroupTexels {
        let WorkSource { snapshot, reference_view, .. } = *source;
        let first_field = self.fields.len() as u32;
        for field in &self.near_fields {
            if can_reach(field, chunk, snapshot.layers()[draw.layer].thinning().margin(0.0)) {
                self.fields.push(FieldTexels::new(field, reference_view, snapshot.wind().time));
            }
        }
        // Only meshes share the word.
        let most_fields = if source.only.is_some() { (1 << FIELD_COUNT_BITS) - 1 } else { u32::MAX };
        let field_count = (self.fields.len() as u32 - first_field).min(most_fields);
        GroupTexels {
            corner: (chunk.patch().area().min - reference_view.eye().xz()).as_vec2(),
            growth: draw.growth,
            first_field,
            fields_and_states: field_count,
            ..GroupTexels::zeroed()
        }
    }

    fn push(&mut self, group: GroupTexels, count: u32) {
        self.blades = self.blades.saturating_add(count);
        self.groups.push(GroupTexels { batch_and_count: self.batch_count() << COUNT_BITS | count, ..group });
    }

    fn lay_out_texels(&mut self) {
        // Only now is it known at which texel the fields begin.
        let fields_start = self.group_count() * GROUP_TEXELS;
        for group in &mut self.groups {
            group.first_field = fields_start + group.first_field * FIELD_TEXELS;
        }
        self.texels.clear();
        self.texels.extend_from_slice(bytemuck::cast_slice(&self.groups));
        self.texels.extend_from_slice(bytemuck::cast_slice(&self.fields));
        self.texels.extend_from_slice(bytemuck::cast_slice(&self.listings));
        self.texels.resize(self.texels.len().next_multiple_of(WORK_WIDTH as usize), Texel::default());
    }
}

/// A work list on the GPU.
pub(crate) struct WorkTexture {
    pub(crate) texture: Texture,
}

impl WorkTexture {
    pub(crate) fn new(gpu: &mut Gpu<'_>, rows: u32) -> Self {
        Self { texture: gpu.texture(TextureDescriptor::new("sward work", [WORK_WIDTH, rows], Format::Rgba32Uint)) }
    }

    /// Returns whether there is work, and the device has room for it.
    pub(crate) fn upload(&mut self, gpu: &mut Gpu<'_>, list: &mut WorkList) -> bool {
        list.lay_out_texels();
        let rows = list.texels.len() as u32 / WORK_WIDTH;
        if list.groups.is_empty() || rows > gpu.device.most_texels {
            return false;
        }
        if rows > self.texture.size.y {
            *self = Self::new(gpu, (rows + rows / 2).min(gpu.device.most_texels));
        }
        gpu.write_texels(&self.texture, 0, [0; 3], WORK_WIDTH, &list.texels);
        true
    }
}
