//! A layer as it is drawn.

use std::sync::Arc;

use glam::Vec3;

use crate::field::Layer;
use crate::scatter::{Foliage, Scatter, SpeciesCoding, Variety};
use crate::view::Thinning;

/// One layer in a [`Snapshot`](super::Snapshot): the settings that its shown blades were grown with, and how they thin.
#[derive(Clone, Debug)]
pub struct LayerSnapshot {
    pub(crate) scatter: Arc<Scatter>,
    pub(crate) thinning: Thinning,
}

impl LayerSnapshot {
    /// Its shape, species, atlas and the rest.
    pub fn settings(&self) -> &Layer {
        self.scatter.layer()
    }

    /// How its plants thin in this frame's draw lists, before [each list's](crate::DrawList::thinning) own lens and limits.
    pub fn thinning(&self) -> &Thinning {
        &self.thinning
    }

    /// Its plants in bulk.
    pub fn foliage(&self) -> &Foliage {
        &self.scatter.foliage
    }

    /// The same in a [season](crate::Look::season), and at the age that its untouched plants have.
    pub fn foliage_in(&self, season: Option<f32>) -> Foliage {
        self.scatter.foliage_in(season)
    }

    /// The mean linear colour of each species, which a [colour map](Layer::color_map) replaces.
    pub fn mean_colors(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.scatter.mean_colors()
    }

    /// How a blade stores each species' values.
    pub fn codings(&self) -> &[SpeciesCoding] {
        self.scatter.codings()
    }

    /// Its species, with each of their variants, in order. Each four of them are a [bank](crate::Chunk::bank).
    pub fn varieties(&self) -> &[Variety] {
        self.scatter.varieties()
    }

    /// The [`Patch::unit`](crate::Patch::unit) that all its chunks share: the metres in one step of a blade's X or Z.
    pub fn unit(&self) -> f64 {
        self.scatter.sequence().unit()
    }
}
