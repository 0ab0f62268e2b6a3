//! How much of each point belongs to the regions that a layer grows in.

use super::masking::Masking;
use super::ramps::{are_zero, greater, lesser};
use super::shape_rules::{ShapeRules, is_near};
use crate::base::{Area, BATCH, Lanes};
use crate::field::{Layer, Region, Species, World};
use crate::settings::{Settings, all_grow_alike};
use crate::source::{Ground, GroundSamples, Points, SourceError};

/// One region, before it gives way to any other.
pub(crate) struct Territory {
    pub(crate) region: Region,
    masking: Option<Masking>,
    pub(crate) shapes: ShapeRules,
    /// It has no share outside this.
    bounds: Area,
}

impl Territory {
    fn new(region: &Region) -> Self {
        // A region has one share for all species, which it reads as a layer's first does.
        let masking = Masking::new(region.masks.iter(), &[Species::default()]);
        let shapes = ShapeRules::new(region.shapes(), region.blend);
        let limits = masking.as_ref().map(Masking::bounds).into_iter().chain(shapes.included);
        let bounds = limits.fold(Area::EVERYWHERE, |bounds, limit| bounds.intersection(limit));
        Self { region: region.clone(), masking, shapes, bounds }
    }

    /// `None` if they are all 0.
    fn shares(&self, site: &Site<'_>) -> Result<Option<Lanes<f32>>, SourceError> {
        let Site { ground, samples, points } = *site;
        if !is_near(self.bounds, points) {
            return Ok(None);
        }
        points.kernel.run(
            #[inline(always)]
            || {
                let mut shares = self.shapes.shares(points, samples).unwrap_or(Lanes::splat(1.0));
                if are_zero(&shares[..points.len()]) {
                    return Ok(None);
                }
                if let Some(masking) = &self.masking {
                    let mut amounts = [Lanes::default()];
                    masking.sample(ground, points, &mut amounts, &mut Lanes::default())?;
                    (0..BATCH).for_each(|i| shares[i] *= amounts[0][i]);
                }
                Ok(Some(shares))
            },
        )
    }

    fn grows_like(&self, other: &Self) -> bool {
        let channels = |region: &Region| region.masks.iter().map(|mask| mask.channel).collect::<Vec<_>>();
        let [own, others] = [self, other].map(|territory| &territory.region);
        own.name == others.name
            && own.grows_like(others)
            && all_grow_alike(&own.masks, &others.masks)
            && channels(own) == channels(others)
            && self.shapes.included.is_some() == other.shapes.included.is_some()
    }
}

/// The points that are asked about. The samples are read only if the rules [need them](RegionRules::need_ground).
pub(super) struct Site<'a> {
    pub(super) ground: &'a dyn Ground,
    pub(super) samples: &'a GroundSamples,
    pub(super) points: &'a Points<'a>,
}

/// The regions of one layer, each with those that it gives way to.
pub(crate) struct RegionRules {
    regions: Vec<(Territory, Vec<Territory>)>,
    /// Whether any has a mesh with a clearance.
    pub(super) need_ground: bool,
}

impl RegionRules {
    /// `None` for a layer that names no region.
    pub(super) fn new(world: &World, layer: &Layer) -> Option<Self> {
        let with_rivals = |region: &Region| {
            let rivals = world.regions_named(&region.outside).filter(|rival| rival.name != region.name);
            (Territory::new(region), rivals.map(Territory::new).collect())
        };
        let mut rules =
            Self { regions: world.regions_named(&layer.regions).map(with_rivals).collect(), need_ground: false };
        let need_ground = rules.territories().any(|territory| territory.shapes.need_ground);
        rules.need_ground = need_ground;
        (!layer.regions.is_empty()).then_some(rules)
    }

    /// The regions that the layer grows in.
    pub(super) fn own(&self) -> impl Iterator<Item = &Territory> {
        self.regions.iter().map(|(own, _)| own)
    }

    /// Those, and the ones that they give way to.
    pub(crate) fn territories(&self) -> impl Iterator<Item = &Territory> {
        self.regions.iter().flat_map(|(own, rivals)| [own].into_iter().chain(rivals))
    }

    pub(super) fn bounds(&self) -> Area {
        self.own().filter(|own| !own.bounds.is_empty()).fold(Area::NOWHERE, |all, own| all.union(own.bounds))
    }

    /// Sets the share of each point. Regions add up, so a layer that is in two has no seam where they blend.
    pub(super) fn shares(&self, site: &Site<'_>, shares: &mut Lanes<f32>) -> Result<(), SourceError> {
        shares.fill(0.0);
        for (own, rivals) in &self.regions {
            let Some(own) = own.shares(site)? else { continue };
            let mut left = <Lanes<f32>>::splat(1.0);
            for rival in rivals {
                if let Some(taken) = rival.shares(site)? {
                    (0..BATCH).for_each(|i| left[i] = greater(left[i] - taken[i], 0.0));
                }
            }
            (0..BATCH).for_each(|i| shares[i] = lesser(shares[i] + lesser(own[i], left[i]), 1.0));
        }
        Ok(())
    }

    /// Whether the two differ only in their sources and in where their shapes lie.
    pub(super) fn grows_like(&self, other: &Self) -> bool {
        let counts = |rules: &Self| rules.regions.iter().map(|(_, rivals)| rivals.len()).collect::<Vec<_>>();
        counts(self) == counts(other)
            && self.territories().zip(other.territories()).all(|(own, other)| own.grows_like(other))
    }
}
