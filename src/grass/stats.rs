//! What an update reports.

/// The counters of one update.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Chunks that are ready to draw.
    pub resident_chunks: usize,
    /// The blades in them.
    pub resident_blades: usize,
    /// Their bytes.
    pub resident_bytes: usize,
    /// The bytes of chunks that are kept in case the camera returns.
    pub cached_bytes: usize,
    /// The bytes of loaded heightmap and mask tiles.
    pub tile_bytes: usize,
    /// All that `memory_mb` limits: the three above, and room for the jobs in flight.
    pub memory_bytes: usize,
    /// The bytes of ground surveys, for fire, bending and the far field.
    pub survey_bytes: usize,
    /// Chunks that became resident in this update.
    pub spawned: usize,
    /// Their bytes.
    pub spawned_bytes: usize,
    /// Chunks that are wanted and not yet grown, or out of date.
    pub pending: usize,
    /// Those of them that the workers hold.
    pub in_flight: usize,
    /// Those of them that are in view and have nothing to show.
    pub late: usize,
    /// Chunks whose ground or mask failed; see [`Grass::faults`](crate::Grass::faults).
    pub failed: usize,
    /// The share of blades that `memory_mb` has room for. Below 1, the field is thinner, as
    /// [`Grass::set_density_scale`](crate::Grass::set_density_scale) makes it.
    pub density_scale: f32,
    /// The blades in all draw lists, before each is culled on its own.
    pub listed_blades: usize,
    /// Views, players, interactors and fields that were left out because their numbers make no sense.
    pub ignored: usize,
}
