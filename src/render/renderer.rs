use glam::{DVec3, Vec3Swizzles};

use super::atlas::AtlasTexture;
use super::bending::Bending;
use super::counters::Counters;
use super::gpu::Gpu;
use super::pipelines::Pipelines;
use super::pool::Pool;
use super::station::Station;
use super::strip::Habit;
use super::viewport::{Shared, Viewport};
use super::work_list::WorkList;
use super::{RenderStats, RendererOptions, Target, TargetId, ViewSetup};
use crate::base::Result;
use crate::grass::{Grass, WindClock};

/// Draws grass into the host's render passes. It never submits.
///
/// All that it holds is a copy of what the [`Grass`] knows, so after a lost device, make a new one and
/// carry on with the same `Grass`. Use one renderer for each `Grass`; handing it another starts afresh.
pub struct Renderer {
    pipelines: Pipelines,
    setups: Vec<ViewSetup>,
    mirror: Mirror,
    work: WorkList,
    counters: Counters,
    stats: RenderStats,
}

/// All that belongs to one [`Grass`].
struct Mirror {
    identity: u64,
    pool: Pool,
    atlases: Vec<AtlasTexture>,
    atlas_views: Vec<wgpu::TextureView>,
    /// One for each distinct focus.
    stations: Vec<(DVec3, Station)>,
    viewports: Vec<Viewport>,
    /// Made when the first interactor appears.
    bending: Option<Bending>,
    last_wind: Option<WindClock>,
}

impl Mirror {
    fn new(device: &wgpu::Device, identity: u64) -> Self {
        Self {
            identity,
            pool: Pool::new(device),
            atlases: Vec::new(),
            atlas_views: Vec::new(),
            stations: Vec::new(),
            viewports: Vec::new(),
            bending: None,
            last_wind: None,
        }
    }

    fn follow(&mut self, device: &wgpu::Device, grass: &Grass) {
        if self.identity != grass.identity {
            *self = Self::new(device, grass.identity);
        }
    }

    fn sync_atlases(&mut self, gpu: &mut Gpu<'_>, grass: &Grass) {
        self.atlases.resize_with(grass.thinning().len(), AtlasTexture::default);
        self.atlas_views.clear();
        let layers = (0..).map_while(|layer| grass.streamer.shown(layer));
        self.atlas_views
            .extend(self.atlases.iter_mut().zip(layers).map(|(atlas, (scatter, _))| atlas.sync(gpu, scatter.layer())));
    }

    fn sync_stations(&mut self, gpu: &mut Gpu<'_>, grass: &Grass) {
        let _span = tracing::info_span!("windows").entered();
        let mut used = 0;
        for focus in
            grass.draw_lists().iter().map(|list| list.view()).filter(|view| view.is_valid()).map(|view| view.focus())
        {
            if self.stations[..used].iter().all(|(taken, _)| *taken != focus) {
                used += 1;
                self.stations.resize_with(self.stations.len().max(used), Default::default);
                self.stations[used - 1].0 = focus;
                self.stations[used - 1].1.sync(gpu, grass, focus.xz());
            }
        }
        self.stations.truncate(used.max(1));
    }
}

impl Renderer {
    /// A renderer for this device, whose [`draw`](Self::draw) goes into passes like `target`.
    ///
    /// It needs no optional feature, and no more than WebGL2's limits. Interactors need `Rgba16Float` to be
    /// renderable, which on WebGL2 is an extension.
    pub fn new(device: &wgpu::Device, options: &RendererOptions, target: Target) -> Result<Self> {
        let mut pipelines = Pipelines::new(device, options.fitted_to(&device.limits())?);
        pipelines.add_target(target)?;
        Ok(Self {
            pipelines,
            setups: Vec::new(),
            mirror: Mirror::new(device, 0),
            work: WorkList::default(),
            counters: Counters::default(),
            stats: RenderStats::default(),
        })
    }

    /// Takes on another kind of pass, for [`draw_to`](Self::draw_to). A mistake in a host's shading is
    /// reported here.
    pub fn add_target(&mut self, target: Target) -> Result<TargetId> {
        self.pipelines.add_target(target)
    }

    /// The options in force, which the device's limits may have lowered.
    pub fn options(&self) -> &RendererOptions {
        &self.pipelines.options
    }

    /// The shadows, occluders and light of the view with this index in the [`Frame`](crate::Frame).
    pub fn view_setup(&mut self, view: usize) -> &mut ViewSetup {
        self.setups.resize_with(self.setups.len().max(view + 1), ViewSetup::default);
        &mut self.setups[view]
    }

    /// Compiles all that this world needs for the targets and view setups so far, so that no later frame stalls
    /// for it. Call it on a loading screen, and again after adding a layer or a target.
    pub fn warm_up(&mut self, device: &wgpu::Device, grass: &Grass) {
        let Self { pipelines, setups, mirror, .. } = self;
        mirror.follow(device, grass);
        mirror.bending.get_or_insert_with(|| Bending::new(device, &pipelines.options, grass.wind.time));
        let (world, plain) = (grass.world(), [ViewSetup::default()]);
        for setup in if setups.is_empty() { &plain[..] } else { setups } {
            for layer in &world.layers {
                pipelines.warm_up(Habit::of(layer), setup, setup.look_in(world).toon);
            }
        }
    }

    /// Uploads what has changed, draws the interaction maps, and culls every view of the last update.
    ///
    /// Call it once before the frame's draws, and submit the encoder before calling it again.
    pub fn prepare(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        grass: &Grass,
    ) {
        let _span = tracing::info_span!("prepare").entered();
        let Self { pipelines, setups, mirror, work, .. } = self;
        mirror.follow(device, grass);
        let gpu = &mut Gpu { device, queue, encoder, written: 0 };
        let mut overflow = mirror.pool.sync(gpu, &grass.streamer.chunks);
        let uploaded_blade_bytes = std::mem::take(&mut gpu.written);
        mirror.sync_atlases(gpu, grass);
        mirror.sync_stations(gpu, grass);
        if mirror.bending.is_some() || !grass.interactors.is_empty() {
            mirror
                .bending
                .get_or_insert_with(|| Bending::new(device, &pipelines.options, grass.wind.time))
                .step(gpu, grass);
        }

        let lists = grass.draw_lists();
        let last_wind = mirror.last_wind.replace(grass.wind).unwrap_or(grass.wind);
        let shared = Shared {
            grass,
            pool: &mirror.pool,
            atlases: &mirror.atlas_views,
            bending: mirror.bending.as_ref(),
            last_wind,
        };
        mirror.viewports.resize_with(lists.len(), || Viewport::new(device));
        setups.resize_with(setups.len().max(lists.len()), ViewSetup::default);
        for ((viewport, list), setup) in mirror.viewports.iter_mut().zip(lists).zip(setups) {
            let view = list.view();
            let Some((_, station)) =
                mirror.stations.iter().find(|(focus, _)| view.is_valid() && *focus == view.focus())
            else {
                viewport.blank();
                continue;
            };
            viewport.describe(gpu, pipelines, &shared, (view, setup), station);
            overflow += viewport.list(gpu, pipelines, &shared, list, work);
            if pipelines.options.compute {
                viewport.cull(gpu, pipelines, view);
            }
        }

        let batches = mirror.viewports.iter().flat_map(|viewport| &viewport.batches);
        self.counters.record(gpu, batches.clone());
        self.stats = RenderStats {
            overflow,
            draw_calls: batches.clone().map(|batch| batch.drawn_buckets().count()).sum(),
            interaction_draw_calls: mirror.bending.as_ref().map_or(0, |bending| bending.draws),
            uploaded_blade_bytes,
            uploaded_other_bytes: gpu.written,
            pool_bytes: mirror.pool.bytes(),
            pool_used_bytes: mirror.pool.used_bytes(),
            frame_bytes: batches.map(|batch| batch.bytes()).sum(),
            ..RenderStats::default()
        };
        let RenderStats { blades_drawn, vertices, pool_bytes, .. } = self.stats();
        tracing::debug!(target: "sward::counters", blades_drawn, vertices, uploaded_blade_bytes, pool_bytes);
    }

    /// Draws the view with this index into a pass like the target that the renderer was made with.
    ///
    /// It sets the pipeline, the index buffer and bind groups 0 and 1. A view that was not in the last
    /// update draws nothing. The first draw of each kind of plant compiles its pipeline, unless
    /// [`Self::warm_up`] has.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, view: usize) {
        self.draw_to(pass, view, TargetId::default());
    }

    /// As [`Self::draw`], into a pass like one that was added with [`Self::add_target`].
    pub fn draw_to(&self, pass: &mut wgpu::RenderPass<'_>, view: usize, target: TargetId) {
        let _span = tracing::info_span!("draw").entered();
        if let Some(viewport) = self.mirror.viewports.get(view) {
            viewport.draw(pass, &self.pipelines, target);
        }
    }

    /// The layout of the bind group that [`far_field_wgsl`](super::far_field_wgsl) reads.
    pub fn far_field_layout(&self) -> &wgpu::BindGroupLayout {
        &self.pipelines.layouts.scene
    }

    /// That bind group, for a view that has been prepared. Ask again in each frame.
    pub fn far_field(&self, view: usize) -> Option<&wgpu::BindGroup> {
        self.mirror.viewports.get(view)?.scene[0].get()
    }

    /// The counters of the last [`prepare`](Self::prepare).
    pub fn stats(&self) -> RenderStats {
        let RenderStats { blades_drawn, vertices, triangles, overflow, .. } = self.counters.counted();
        RenderStats { blades_drawn, vertices, triangles, overflow: overflow + self.stats.overflow, ..self.stats }
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Renderer")
            .field("options", self.options())
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
