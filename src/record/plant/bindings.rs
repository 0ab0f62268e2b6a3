//! The places in a layer's bind group. Each stage binds those that it uses.

use super::gpu::{Binding, Buffer, Texture};

pub(crate) const LAYER: Binding = Binding::new("LAYER_BINDING", 0);
pub(crate) const POOL: Binding = Binding::new("POOL_BINDING", 1);
pub(crate) const WORK: Binding = Binding::new("WORK_BINDING", 2);
pub(crate) const SPRINGS: Binding = Binding::new("SPRINGS_BINDING", 3);
pub(crate) const LAST_SPRINGS: Binding = Binding::new("LAST_SPRINGS_BINDING", 4);
pub(crate) const ATLAS: Binding = Binding::new("ATLAS_BINDING", 5);
pub(crate) const ATLAS_SAMPLER: Binding = Binding::new("ATLAS_SAMPLER_BINDING", 6);
pub(crate) const POSED: Binding = Binding::new("POSED_BINDING", 7);
pub(crate) const RANGES: Binding = Binding::new("RANGES_BINDING", 8);
pub(crate) const TALLIES: Binding = Binding::new("TALLIES_BINDING", 9);
pub(crate) const SURVIVORS: Binding = Binding::new("SURVIVORS_BINDING", 10);
pub(crate) const OCCLUDERS: Binding = Binding::new("OCCLUDERS_BINDING", 11);
pub(crate) const ARGUMENTS: Binding = Binding::new("ARGUMENTS_BINDING", 12);
pub(crate) const COUNTS: Binding = Binding::new("COUNTS_BINDING", 13);
pub(crate) const VERTICES: Binding = Binding::new("VERTICES_BINDING", 14);
pub(crate) const BATCHES: Binding = Binding::new("BATCHES_BINDING", 15);
pub(crate) const TOTALS: Binding = Binding::new("TOTALS_BINDING", 16);

/// What a shader reads to pose plants.
#[derive(Clone, Copy)]
pub(crate) struct PoseInputs<'a> {
    /// The settings of each batch in its batch set.
    pub(crate) batches: &'a Buffer,
    pub(crate) pool: &'a Texture,
    pub(crate) work: &'a Texture,
    pub(crate) springs: &'a Texture,
    pub(crate) last_springs: &'a Texture,
}
