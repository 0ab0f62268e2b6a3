//! The plants of a layer that are placed by hand.

use std::sync::Arc;

use super::blade::Blade;
use super::patch::Patch;
use super::sapling::{Footing, Sapling};
use super::sites::Sites;
use super::variety::Varieties;
use crate::field::Layer;
use crate::source::{Ground, SourceError};

pub(crate) struct Placed {
    pub(crate) saplings: Vec<Sapling>,
    /// Their places, in the same order.
    pub(super) sites: Arc<Sites>,
}

impl Placed {
    /// `None` if the layer shows none.
    pub(super) fn new(layer: &Layer, varieties: &Varieties, seed: u64) -> Option<Self> {
        let plants = layer.plants.iter().filter(|_| !layer.hidden);
        let saplings: Vec<_> = plants.map(|plant| Sapling::new(plant, layer, varieties, seed)).collect();
        Some(Self { sites: Sites::new(saplings.iter().map(|sapling| sapling.place).collect())?.into(), saplings })
    }

    /// Appends those of a patch that have ground under them: of one bank, or with `None` of all.
    pub(super) fn grow(
        &self,
        patch: &Patch,
        bank: Option<u32>,
        layer: &Layer,
        varieties: &Varieties,
        ground: &dyn Ground,
        out: &mut Vec<Blade>,
    ) -> Result<(), SourceError> {
        for (index, codes) in self.sites.within(patch) {
            let sapling = &self.saplings[index];
            if bank.is_none_or(|bank| bank == sapling.bank())
                && let Some(footing) = Footing::at(sapling.place, ground)?
            {
                out.push(sapling.blade(codes, footing, layer, varieties));
            }
        }
        Ok(())
    }
}
