//! The world as a whole, with its budgets.

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashSet;

use super::avoid_chains::validate_chains;
use super::growth::SLOWEST;
use super::layer::{Layer, ShadowCasting};
use super::local::Field;
use super::look::Look;
use super::names;
use super::region::Region;
use super::shape_masks::{MeshMask, OutlineMask, PathMask};
use super::shapes::{Shapes, SharedShape, lines_named, validate_each};
use super::wind::Wind;
use crate::base::{Check, Error, Result, hash, require};
use crate::plants::MeshSet;
use crate::settings::{Settings, settings};
use crate::source::{Flat, Ground, TileCache};

const MEBIBYTE: f64 = (1 << 20) as f64;
/// Room for a few dozen tiles. With less, a stroke would push out its own start.
const LEAST_STATE_MB: f64 = 0.1;
/// The most MiB of any budget.
const MOST_MB: f64 = 1e6;

settings! {
    /// The budgets that streaming keeps to.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct StreamSettings {
        /// At most this many chunks become resident in one frame.
        pub spawn_rate: u32 = 64 => key(Streaming).within(1.0..=1e6);
        /// At most this many MiB of blades become resident in one frame. One chunk always may.
        pub upload_mb: f64 = 4.0 => key(Streaming).within(0.0..=MOST_MB);
        /// Blades take at most this many MiB, whether they are resident, growing or cached. If the world has tiles,
        /// half of it is for them, and that half has to hold one tile of each set.
        pub memory_mb: f64 = 128.0 => key(Streaming).within(0.0..=MOST_MB);
    }
    impl Default;
}

impl StreamSettings {
    pub(crate) fn upload_bytes(&self) -> usize {
        (self.upload_mb * MEBIBYTE) as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        (self.memory_mb * MEBIBYTE) as usize
    }

    /// The part of that for tiles, if the world has any.
    pub(crate) fn tile_bytes(&self) -> usize {
        self.bytes() / 2
    }
}

settings! {
    /// The seconds that grass takes to recover fully; 0 is never.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Recovery {
        /// Grass takes this many seconds to recover from cuts and fire. With 0 it never does.
        pub regrow: f64 = 600.0 => key(Nothing).within(0.0..=SLOWEST);
        /// Wet grass takes this many seconds to dry. With 0 it never does.
        pub dry: f64 = 120.0 => key(Nothing).within(0.0..=SLOWEST);
        /// Snow takes this many seconds to melt. With 0 it never does.
        pub melt: f64 = 0.0 => key(Nothing).within(0.0..=SLOWEST);
        /// Trampled grass takes this many seconds to rise. With 0 it never does.
        pub recover: f64 = 20.0 => key(Nothing).within(0.0..=SLOWEST);
        /// Plants that have been laid down take this many seconds to straighten. With 0 they never do.
        pub straighten: f64 = 600.0 => key(Nothing).within(0.0..=SLOWEST);
    }
    impl Default;
}

settings! {
    /// Everything that describes a world's grass. Clones share the images and meshes.
    #[derive(Clone)]
    #[non_exhaustive]
    pub struct World {
        /// Changes where every blade stands.
        pub seed: u64 = 0;
        /// What the grass is rooted in.
        pub ground: Arc<dyn Ground> = Arc::new(Flat(0.0));
        /// The fields of grass.
        pub layers: Vec<Layer> = layers;
        /// Paths for several layers.
        pub paths: Vec<SharedShape<PathMask>> = Vec::new();
        /// Mesh masks for several layers.
        pub mesh_masks: Vec<SharedShape<MeshMask>> = Vec::new();
        /// Outlines for several layers.
        pub outlines: Vec<SharedShape<OutlineMask>> = Vec::new();
        /// The parts of the world that layers can [name](Layer::regions).
        pub regions: Vec<Region> = Vec::new();
        /// Spacers and animation fields that stay as long as the world does.
        pub fields: Vec<Field> = Vec::new();
        /// The wind.
        pub wind: Wind = Wind::default();
        /// Light and colour.
        pub look: Look = Look::default();
        /// The streaming budgets.
        pub stream: StreamSettings = StreamSettings::default();
        /// How fast grass recovers.
        pub recovery: Recovery = Recovery::default();
        // The keys of this struct are in a world file's `[state]`, beside those of `Recovery`.
        /// At 0 a fire's front is a smooth ellipse. At 1 it is ragged: it runs ahead in thick, dry grass, and lags in
        /// thin.
        pub fire_roughness: f32 = 0.0 => key(Nothing).within(0.0..=1.0);
        /// Marks take at most this many MiB, from 0.1 up. With 0 there is no ceiling.
        ///
        /// Over it, the faintest marks recover early, and more of those that never recover are refused.
        /// [`State::memory`](crate::state::State::memory) counts both.
        pub state_memory_mb: f64 = 0.0 => key(Nothing).called("memory_mb").within(0.0..=MOST_MB).checked_apart();
        /// Where its tiled heightmaps and masks keep their tiles.
        pub tiles: TileCache = TileCache::default();
    }
    fn with_defaults(layers: Vec<Layer>);
}

impl World {
    /// The most species in all the layers that have [growth](Layer::growth).
    pub const MOST_GROWING_SPECIES: usize = 64;

    /// A flat world with these layers.
    pub fn new(layers: impl IntoIterator<Item = Layer>) -> Self {
        Self::with_defaults(layers.into_iter().collect())
    }

    /// What a layer's plants are rooted in: its own ground, the level of its elevation, or the world's ground.
    pub fn ground_of(&self, layer: &Layer) -> Arc<dyn Ground> {
        match &layer.ground {
            Some(own) => own.clone(),
            None if layer.intersection => self.ground.clone(),
            None => Arc::new(Flat(layer.elevation)),
        }
    }

    /// A layer's own shapes, and then those of the world that act on it. What it is planted along does not mask it.
    pub(crate) fn shapes_of(&self, layer: &Layer) -> Shapes {
        fn joined<S: Clone>(own: &[S], shared: &[SharedShape<S>], layer: &Layer) -> Vec<S> {
            let acting = shared.iter().filter(|shared| shared.acts_on(&layer.name));
            own.iter().chain(acting.map(|shared| &shared.shape)).cloned().collect()
        }
        let mut shapes = Shapes {
            mesh_masks: joined(&layer.mesh_masks, &self.mesh_masks, layer),
            paths: joined(&layer.paths, &self.paths, layer),
            outlines: joined(&layer.outlines, &self.outlines, layer),
        };
        if let Some(along) = &layer.along {
            shapes.paths.retain(|path| path.name.as_ref() != Some(&along.path));
            shapes.outlines.retain(|outline| outline.name.as_ref() != Some(&along.path));
        }
        shapes
    }

    /// The lines that a layer is planted along.
    pub(crate) fn lines_for(&self, layer: &Layer) -> Vec<Vec<DVec2>> {
        let Some(along) = &layer.along else { return Vec::new() };
        lines_named(&along.path, self.paths_around(layer), self.outlines_around(layer))
    }

    fn paths_around<'a>(&'a self, layer: &'a Layer) -> impl Iterator<Item = &'a PathMask> {
        let of_regions = self.regions.iter().flat_map(|region| &region.paths);
        layer.paths.iter().chain(self.paths.iter().map(|shared| &shared.shape)).chain(of_regions)
    }

    fn outlines_around<'a>(&'a self, layer: &'a Layer) -> impl Iterator<Item = &'a OutlineMask> {
        let of_regions = self.regions.iter().flat_map(|region| &region.outlines);
        layer.outlines.iter().chain(self.outlines.iter().map(|shared| &shared.shape)).chain(of_regions)
    }

    /// The regions that a list of names picks.
    pub(crate) fn regions_named<'a>(&'a self, patterns: &'a [String]) -> impl Iterator<Item = &'a Region> {
        self.regions.iter().filter(|region| names::picks(patterns, &region.name))
    }

    /// Makes equal meshes clones of one, and of one in `earlier` if there is such. Returns one of each.
    pub(crate) fn share_meshes(&mut self, earlier: &MeshSet) -> MeshSet {
        let mut meshes = MeshSet::default();
        for species in self.layers.iter_mut().flat_map(|layer| &mut layer.species) {
            let of_variants = species.variants.iter_mut().map(|variant| &mut variant.mesh);
            of_variants.chain(&mut species.mesh).for_each(|mesh| meshes.share(mesh, earlier));
        }
        meshes
    }

    pub(crate) fn state_bytes(&self) -> Option<usize> {
        (self.state_memory_mb > 0.0).then_some((self.state_memory_mb * MEBIBYTE) as usize)
    }

    /// How far from a camera any of its plants casts a shadow, if small ones do to `near` and large ones to `far`.
    pub fn casting_reach(&self, near: f32, far: f32) -> f32 {
        let reach_of = |layer: &Layer| match layer.shadows {
            ShadowCasting::Near => near,
            ShadowCasting::Full => layer.max_distance.min(far),
            _ => 0.0,
        };
        self.layers.iter().map(reach_of).fold(0.0, f32::max)
    }

    /// The names of the layer and of its species that have these indices. Each is empty if there is none, as when an
    /// event is older than an edit.
    pub fn names_of(&self, layer: usize, species: usize) -> [&str; 2] {
        let layer = self.layers.get(layer);
        let species = layer.and_then(|layer| layer.species.get(species));
        [layer.map_or("", |layer| &layer.name), species.map_or("", |species| &species.name)]
    }

    /// Checks every setting. The error's [`key`](crate::Error::key) is the one a world file would use.
    pub fn validate(&self) -> Result<()> {
        self.wind.validate().map_err(|error| error.under("wind"))?;
        self.look.validate().map_err(|error| error.under("look"))?;
        self.stream.check_ranges().map_err(|error| error.under("stream"))?;
        self.recovery.check_ranges().map_err(|error| error.under("state"))?;
        self.check_ranges().map_err(|error| error.under("state"))?;
        if self.state_memory_mb != 0.0 {
            self.state_memory_mb.within("memory_mb", LEAST_STATE_MB..=MOST_MB).map_err(|error| error.under("state"))?;
        }
        validate_each("path", self.paths.iter().map(|shared| &shared.shape))?;
        validate_each("mesh_mask", self.mesh_masks.iter().map(|shared| &shared.shape))?;
        validate_each("outline", self.outlines.iter().map(|shared| &shared.shape))?;
        for index in 0..self.regions.len() {
            self.validate_region(index).map_err(|error| error.under(&format!("region[{index}]")))?;
        }
        let mut names = FxHashSet::default();
        let mut individual_keys = FxHashSet::default();
        for (index, layer) in self.layers.iter().enumerate() {
            let unique = require(names.insert(&layer.name), "name", || {
                format!("two layers are called \"{}\"; give each its own name", layer.name)
            });
            let unique = unique.and_then(|()| {
                require(!layer.individual || individual_keys.insert(hash::name_key(&layer.name)), "name", || {
                    "by a rare chance, saves could not tell this from another layer of individuals; rename it".into()
                })
            });
            let checked = unique.and_then(|()| layer.validate()).and_then(|()| self.validate_names_in(layer));
            checked.map_err(|error| error.under(&format!("layer[{index}]")))?;
        }
        validate_chains(&self.layers)?;
        let growing: usize =
            self.layers.iter().filter(|layer| layer.growth.is_some()).map(|layer| layer.species.len()).sum();
        require(growing <= Self::MOST_GROWING_SPECIES, "layer", || {
            let most = Self::MOST_GROWING_SPECIES;
            format!("the layers with growth have {growing} species, of at most {most}; give some growth = false")
        })?;
        for (index, field) in self.fields.iter().enumerate() {
            field.validate().map_err(|error| error.under(&format!("field[{index}]")))?;
        }
        Ok(())
    }

    fn validate_region(&self, index: usize) -> Result<()> {
        let region = &self.regions[index];
        require(self.regions[..index].iter().all(|other| other.name != region.name), "name", || {
            format!("two regions are called \"{}\"; give each its own name", region.name)
        })?;
        region.validate()?;
        self.require_regions("outside", &region.outside)
    }

    /// Checks that all which a layer names is there.
    fn validate_names_in(&self, layer: &Layer) -> Result<()> {
        self.require_regions("region", &layer.regions)?;
        let Some(along) = &layer.along else { return Ok(()) };
        let lines = self.lines_for(layer);
        require(!lines.is_empty(), "along.path", || {
            let of_outlines = self.outlines_around(layer).flat_map(|outline| &outline.name);
            let known = names::listed(self.paths_around(layer).flat_map(|path| &path.name).chain(of_outlines));
            format!("no path or outline is called \"{}\"; give one that name, or name one of {known}", along.path)
        })?;
        along.validate(&lines).map_err(|error| error.under("along"))
    }

    fn require_regions(&self, key: &str, patterns: &[String]) -> Result<()> {
        let known = self.regions.iter().map(|region| &region.name);
        let Some(unknown) = names::first_unmatched(patterns, known.clone()) else { return Ok(()) };
        let known = names::listed(known);
        Err(Error::invalid(key, format!("no region is called \"{unknown}\"; add a [[region]], or name one of {known}")))
    }
}

impl Default for World {
    /// An endless, flat lawn.
    fn default() -> Self {
        Self::new([Layer::default()])
    }
}

impl std::fmt::Debug for World {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("World").field("seed", &self.seed).field("layers", &self.layers).finish_non_exhaustive()
    }
}
