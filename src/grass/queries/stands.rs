//! Which species stand at a point, how tall and how ripe.

use std::ops::Range;

use glam::DVec2;

use super::inquiry::Inquiry;
use crate::base::Area;
use crate::base::page::{PageKey, texel_at};
use crate::field::{Growth, Maturity};
use crate::grass::Grass;
use crate::grass::surveyor::OnMiss;
use crate::scatter::{LEAST_PLANTS, is_sparse_meshes};
use crate::state::{Condition, FuelMap, Growing, Lookup};

/// The ground is asked for this many texels to each side of a point, so that it is known before an agent walks there.
const AHEAD_TEXELS: i64 = 8;

/// One species around a point, on average.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stand {
    /// The index of its layer in the world.
    pub layer: usize,
    /// Its own index in that layer.
    pub species: usize,
    /// On a square metre.
    pub plants: f32,
    /// Their mean height as they stand now, in metres.
    pub height: f32,
    /// Their [age](Growth). It is `None` for stubble, and for a species that has none.
    pub age: Option<f32>,
    /// The share of a full yield that they would give: by [their age](Growth::ripeness), 1 if they have none, and 0 for
    /// stubble.
    pub ripeness: f32,
}

/// What [`Grass::stands`] found at each point. Keep one, so that its memory is used again.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stands {
    all: Vec<Stand>,
    points: Vec<Option<Range<usize>>>,
}

impl Stands {
    /// The species at the point of this index, with the most plentiful first. It is empty on bare ground, and `None`
    /// until the ground there has been surveyed.
    pub fn at(&self, point: usize) -> Option<&[Stand]> {
        Some(&self.all[self.points.get(point)?.clone()?])
    }

    /// The same for each point, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<&[Stand]>> {
        (0..self.points.len()).map(|point| self.at(point))
    }
}

impl Grass {
    /// Replaces `stands` with the species at each point. Like [`Self::probe`], it never waits for the ground.
    ///
    /// It leaves out individuals and stones. Other meshes with less than one on two square metres count only where they
    /// close up over bare ground, or have growth.
    pub fn stands(&mut self, points: impl IntoIterator<Item = impl Into<DVec2>>, stands: &mut Stands) {
        let mut inquiry = self.inquiry(OnMiss::Defer);
        let Stands { all, points: ranges } = stands;
        all.clear();
        ranges.clear();
        for point in points.into_iter().map(Into::into) {
            let first = all.len();
            let is_known = !Area::EVERYWHERE.contains(point) || inquiry.visit_stands(point, |stand| all.push(stand));
            all[first..].sort_by(|one, other| other.plants.total_cmp(&one.plants));
            ranges.push(is_known.then_some(first..all.len()));
        }
    }
}

impl Inquiry<'_> {
    /// Visits them in the world's order. Returns false if the ground there is not known.
    fn visit_stands(&mut self, point: DVec2, mut visit: impl FnMut(Stand)) -> bool {
        let (key, index) = PageKey::of_texel(0, texel_at(point));
        let Lookup::Found(page) = self.surveyor.page(key) else { return false };
        for Growing { scatter, layer, species, plants, height } in page.species(index, self.world) {
            let condition = self.state.layer_tile(key.square, scatter.rules).bearing(index, self.state.lying());
            let (settings, maturity) = (scatter.layer(), condition.maturity);
            if maturity != Maturity::Bare {
                let height =
                    height * self.sizes.of(settings, [layer, species], maturity).height * condition.standing_share();
                let age = settings.life_cycle(&settings.species[species]).age(maturity, self.state.season());
                let ripeness = age.map_or(f32::from(maturity == Maturity::Untouched), Growth::ripeness);
                visit(Stand { layer, species, plants, height, age, ripeness });
            }
        }
        self.surveyor.prefetch_around(texel_at(point), AHEAD_TEXELS);
        true
    }

    /// That of the tallest layer at a point inside the world; `None` if the ground there is not known. `shared` is the
    /// condition there, if the caller has it.
    pub(in crate::grass) fn standing_height(&mut self, point: DVec2, shared: Option<&Condition>) -> Option<f32> {
        let texel = texel_at(point);
        let (key, _) = PageKey::of_texel(0, texel);
        if !self.world.is_plain || self.state.season().is_some() || self.state.has_extras(key.square) {
            return self.tallest_layer(point);
        }
        let Lookup::Found(vegetation) = self.surveyor.vegetation(texel) else { return None };
        self.surveyor.prefetch_around(texel, AHEAD_TEXELS);
        Some(
            vegetation.height * shared.map_or_else(|| self.state.at(point).standing_share(), Condition::standing_share),
        )
    }

    /// The same where the layers may differ from the survey's totals.
    fn tallest_layer(&mut self, point: DVec2) -> Option<f32> {
        let world = self.world;
        let height_of = |(layer, plants, heights): (usize, f32, f32)| {
            let is_thick = plants >= LEAST_PLANTS || (plants > 0.0 && is_sparse_meshes(world.layers[layer].layer()));
            if is_thick { heights / plants } else { 0.0 }
        };
        // The layer that is being summed, with its plants and the sum of their heights.
        let mut sums = (0, 0.0, 0.0);
        let mut tallest: f32 = 0.0;
        let is_known = self.visit_stands(point, |stand| {
            if stand.layer != sums.0 {
                tallest = tallest.max(height_of(std::mem::replace(&mut sums, (stand.layer, 0.0, 0.0))));
            }
            sums.1 += stand.plants;
            sums.2 += stand.plants * stand.height;
        });
        is_known.then(|| tallest.max(height_of(sums)))
    }
}
