//! The streaming layer.

use sward::glam::{Mat4, Vec3};
use sward::state::SIZE_LIMIT;
use sward::{Area, Axes, Chunk, ChunkEvent, ChunkId, Conventions, Frame, Grass, Options, Result, View};

use crate::SwardWorld;
use crate::boundary::{SwardStatus, answer, area, array, free, given, guard, invalid, item};
use crate::conventions::{area_in, yaw_in};
use crate::frame::FrameParts;

/// A world's living grass.
pub struct SwardGrass {
    pub(crate) inner: Grass,
    /// What its saves and packets of changes may unpack to.
    pub(crate) size_limit: usize,
    pub(crate) conventions: Conventions,
    pub(crate) frame: FrameParts,
}

impl SwardGrass {
    pub(crate) fn axes(&self) -> Axes {
        self.conventions.axes
    }

    pub(crate) fn direction_for_host(&self, direction: Vec3) -> [f32; 3] {
        self.axes().to_host(direction.as_dvec3()).as_vec3().into()
    }

    fn views_of(&self, views: &[SwardView]) -> Vec<View> {
        views.iter().map(|view| view.in_sward(self.conventions)).collect()
    }
}

/// A camera.
#[repr(C)]
pub struct SwardView {
    /// Where it is in the world.
    pub eye: [f64; 3],
    /// Where distances are measured from: its eye, or for a shadow view the main camera's.
    pub focus: [f64; 3],
    /// Its projection times its rotation, with no translation, column by column. Depth runs from 0 to 1,
    /// unless `sward_world_set_conventions` has said otherwise.
    pub clip_from_eye: [f32; 16],
}

impl SwardView {
    pub(crate) fn in_sward(&self, conventions: Conventions) -> View {
        let view = conventions.view(self.eye.into(), Mat4::from_cols_array(&self.clip_from_eye));
        view.with_focus(conventions.axes.to_sward(self.focus))
    }
}

/// The counters of an update.
#[repr(C)]
pub struct SwardStats {
    /// The changes for `sward_grass_event`.
    pub events: usize,
    /// Chunks that are ready to draw.
    pub resident_chunks: usize,
    /// The blades in them.
    pub resident_blades: usize,
    /// All that `memory_mb` limits.
    pub memory_bytes: usize,
    /// Chunks that are wanted and not yet grown.
    pub pending: usize,
    /// Those of them that are in view.
    pub late: usize,
    /// Chunks whose ground failed; `sward_grass_load` says why.
    pub failed: usize,
    /// The share of blades that the memory budget has room for.
    pub density_scale: f32,
}

/// A chunk that came or went.
#[repr(C)]
pub struct SwardEvent {
    /// Never used again.
    pub chunk: u64,
    /// False if it left.
    pub added: bool,
}

/// A resident chunk.
#[repr(C)]
pub struct SwardChunk {
    /// Four words for each blade, in order of rank. The layout is in Sward's integration guide.
    pub blades: *const u32,
    /// The number of blades.
    pub count: usize,
    /// The index of its layer.
    pub layer: usize,
    /// Its least X and Z.
    pub corner: [f64; 2],
    /// The metres in one step of a blade's X and Z.
    pub unit: f64,
    /// For each of its varieties: the two ends of height, bend, aspect, yaw and offset.
    pub codings: [[[f32; 2]; 5]; 4],
}

/// A decoded blade. Lengths are metres and angles degrees.
#[repr(C)]
pub struct SwardBlade {
    /// Its root.
    pub position: [f64; 3],
    /// The ground's normal.
    pub normal: [f32; 3],
    /// Its length.
    pub height: f32,
    /// Its width.
    pub width: f32,
    /// Its facing, about Y from +Z.
    pub yaw: f32,
    /// Its lean.
    pub bend: f32,
    /// From 0 to 1; thinning drops the highest first.
    pub rank: f32,
    /// From 0 to 1, for varying its colour.
    pub tint: f32,
    /// The distance beyond which it should not be drawn.
    pub cut_off: f32,
    /// Its species' index.
    pub species: u32,
    /// Its row in the atlas. Of an individual mesh, it is 1 for a stump.
    pub slot: u32,
    /// Whether its picture is mirrored.
    pub flip: bool,
}

/// The first blades of one chunk.
#[repr(C)]
pub struct SwardDraw {
    /// The chunk.
    pub chunk: u64,
    /// How many of its blades may show.
    pub count: u32,
    /// From 0, the finest, to 2.
    pub detail: u32,
    /// To its nearest part.
    pub distance: f32,
    /// Scales its blades while a late chunk grows in.
    pub growth: f32,
}

/// Starts grass on a copy of the world, with this many worker threads: 0 for none, or below 0 for the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_new(
    world: Option<&SwardWorld>,
    workers: i32,
    out: *mut *mut SwardGrass,
) -> SwardStatus {
    let options = usize::try_from(workers).map_or_else(|_| Options::default(), Options::with_workers);
    unsafe {
        answer(out, || {
            let world = given(world, "world")?;
            let conventions = world.conventions;
            let inner = Grass::with_options(world.for_axes(conventions.axes), options)?;
            Ok(Box::into_raw(Box::new(SwardGrass {
                inner,
                size_limit: SIZE_LIMIT,
                conventions,
                frame: FrameParts::default(),
            })))
        })
    }
}

/// Ends the workers and frees the grass.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_free(grass: Option<Box<SwardGrass>>) {
    free(grass);
}

/// Runs one frame of `dt` seconds. It never blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_update(
    grass: Option<&mut SwardGrass>,
    dt: f64,
    views: *const SwardView,
    count: usize,
) -> SwardStatus {
    guard(|| {
        let grass = given(grass, "grass")?;
        grass.inner.update(&Frame::new(dt, &grass.views_of(unsafe { array(views, count, "views") }?)));
        Ok(())
    })
}

/// As an update, but returns when all around the views is loaded. After `SWARD_STATUS_SOURCE` the rest has
/// loaded, and there are events to read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_load(
    grass: Option<&mut SwardGrass>,
    views: *const SwardView,
    count: usize,
) -> SwardStatus {
    guard(|| {
        let grass = given(grass, "grass")?;
        grass.inner.load(&Frame::new(0.0, &grass.views_of(unsafe { array(views, count, "views") }?))).map(drop)
    })
}

/// Regrows a rectangle whose ground has changed, or has failed before.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_invalidate(
    grass: Option<&mut SwardGrass>,
    min_x: f64,
    min_z: f64,
    max_x: f64,
    max_z: f64,
) -> SwardStatus {
    guard(|| {
        given(grass, "grass")
            .map(|grass| grass.inner.invalidate(area_in(grass.axes(), area(min_x, min_z, max_x, max_z))))
    })
}

/// Switches to a copy of another world. Old blades stay until the new ones arrive, and the state and the conventions
/// are kept.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_world(grass: Option<&mut SwardGrass>, world: Option<&SwardWorld>) -> SwardStatus {
    guard(|| {
        let (world, grass) = (given(world, "world")?, given(grass, "grass")?);
        let world = world.for_axes(grass.axes());
        grass.inner.edit(Area::EVERYWHERE, |old| *old = world)
    })
}

/// The counters of the last update.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_stats(grass: Option<&SwardGrass>, out: *mut SwardStats) -> SwardStatus {
    let stats = |SwardGrass { inner: grass, .. }: &SwardGrass| {
        let sward::Stats {
            resident_chunks, resident_blades, memory_bytes, pending, late, failed, density_scale, ..
        } = *grass.stats();
        SwardStats {
            events: grass.chunk_events().len(),
            resident_chunks,
            resident_blades,
            memory_bytes,
            pending,
            late,
            failed,
            density_scale,
        }
    };
    unsafe { answer(out, || given(grass, "grass").map(stats)) }
}

fn chunk_of(grass: Option<&SwardGrass>, id: u64) -> Result<&Chunk> {
    given(grass, "grass")?
        .inner
        .chunk(ChunkId::from_bits(id))
        .ok_or_else(|| invalid(format!("chunk {id} is not resident")))
}

/// One of the last update's changes. Apply them in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_event(
    grass: Option<&SwardGrass>,
    index: usize,
    out: *mut SwardEvent,
) -> SwardStatus {
    let event = |&event: &ChunkEvent| {
        let (ChunkEvent::Added(id) | ChunkEvent::Removed(id)) = event;
        SwardEvent { chunk: id.to_bits(), added: event == ChunkEvent::Added(id) }
    };
    unsafe { answer(out, || item(given(grass, "grass")?.inner.chunk_events(), index, "event").map(event)) }
}

/// A resident chunk.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_chunk(
    grass: Option<&SwardGrass>,
    chunk: u64,
    out: *mut SwardChunk,
) -> SwardStatus {
    let describe = |chunk: &Chunk| SwardChunk {
        blades: chunk.blades().as_ptr().cast(),
        count: chunk.blades().len(),
        layer: chunk.layer(),
        corner: chunk.patch().area().min.into(),
        unit: chunk.patch().unit(),
        codings: std::array::from_fn(|species| {
            let coding = chunk.codings().get(species).copied().unwrap_or_default();
            [coding.height, coding.bend, coding.aspect, coding.yaw, coding.offset]
        }),
    };
    unsafe { answer(out, || chunk_of(grass, chunk).map(describe)) }
}

/// What the two bits of a blade's species stand for in one chunk.
#[repr(C)]
pub struct SwardVariety {
    /// The index of a species in its layer.
    pub species: u32,
    /// The index of one of its variants; 0 if it has none.
    pub variant: u32,
}

/// What a blade of a resident chunk is of, if its two bits hold `index`. In a layer of up to four species with no
/// variants, that is simply the species.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_variety(
    grass: Option<&SwardGrass>,
    chunk: u64,
    index: usize,
    out: *mut SwardVariety,
) -> SwardStatus {
    let describe =
        |variety: &sward::Variety| SwardVariety { species: variety.species as u32, variant: variety.variant as u32 };
    unsafe { answer(out, || item(chunk_of(grass, chunk)?.varieties(), index, "variety").map(describe)) }
}

/// Decodes one blade of a resident chunk.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_blade(
    grass: Option<&SwardGrass>,
    chunk: u64,
    index: usize,
    out: *mut SwardBlade,
) -> SwardStatus {
    let decode = || {
        let chunk = chunk_of(grass, chunk)?;
        let sward::Placement { species, position, normal, height, width, yaw, bend, slot, flip, rank, tint, .. } =
            chunk.decode(*item(chunk.blades(), index, "blade")?);
        let grass = given(grass, "grass")?;
        let cut_off = item(grass.inner.thinning(), chunk.layer(), "layer")?.cut_off(rank);
        Ok(SwardBlade {
            position: grass.axes().to_host(position).into(),
            normal: grass.direction_for_host(normal),
            height,
            width,
            yaw: yaw_in(grass.axes(), yaw),
            bend,
            rank,
            tint,
            cut_off,
            species: species as u32,
            slot,
            flip,
        })
    };
    unsafe { answer(out, decode) }
}

/// What its layer's colour map gives to each blade of a resident chunk: four bytes of sRGB red, green, blue and amount.
/// The pointer is null if the layer has none, and otherwise lasts as the chunk's blades do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_map_colors(
    grass: Option<&SwardGrass>,
    chunk: u64,
    out: *mut *const u8,
) -> SwardStatus {
    let first_byte = |chunk: &Chunk| {
        if chunk.map_colors().is_empty() { std::ptr::null() } else { chunk.map_colors().as_ptr().cast() }
    };
    unsafe { answer(out, || chunk_of(grass, chunk).map(first_byte)) }
}

fn draws_of(grass: Option<&SwardGrass>, view: usize) -> Result<&[sward::Draw]> {
    Ok(item(given(grass, "grass")?.inner.draw_lists(), view, "view")?.draws())
}

/// The length of a view's draw list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_draw_count(
    grass: Option<&SwardGrass>,
    view: usize,
    out: *mut usize,
) -> SwardStatus {
    unsafe { answer(out, || draws_of(grass, view).map(<[_]>::len)) }
}

/// How much a view magnifies: 1, unless its field of view is under 45 degrees. In that view a blade's `cut_off` is this
/// many times as far, up to its layer's `max_distance`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_zoom(grass: Option<&SwardGrass>, view: usize, out: *mut f32) -> SwardStatus {
    let zoom = || Ok(item(given(grass, "grass")?.inner.draw_lists(), view, "view")?.lens().zoom());
    unsafe { answer(out, zoom) }
}

/// How many times wider than its `width` a view draws a layer's blade at this distance, to make up for those left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_widening(
    grass: Option<&SwardGrass>,
    view: usize,
    layer: usize,
    distance: f32,
    out: *mut f32,
) -> SwardStatus {
    let widening = || {
        let grass = &given(grass, "grass")?.inner;
        let list = item(grass.draw_lists(), view, "view")?;
        Ok(list.thinning(item(grass.thinning(), layer, "layer")?).widening(distance))
    };
    unsafe { answer(out, widening) }
}

/// One entry of a view's draw list, which runs front to back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_draw(
    grass: Option<&SwardGrass>,
    view: usize,
    index: usize,
    out: *mut SwardDraw,
) -> SwardStatus {
    let describe = |draw: &sward::Draw| SwardDraw {
        chunk: draw.chunk.to_bits(),
        count: draw.count,
        detail: draw.detail.into(),
        distance: draw.distances[0],
        growth: draw.growth,
    };
    unsafe { answer(out, || item(draws_of(grass, view)?, index, "draw").map(describe)) }
}
