//! The tracks of heavy interactors.

use glam::Vec3Swizzles;

use super::brush::Brush;
use super::extra_operation::{Change, ExtraOperation};
use super::stroke::{Operation, Stroke};
use crate::base::page::{TEXEL, texel_at};
use crate::field::{Interactor, InteractorShape, LayerRules};
use crate::state::basics::{FuelMap, Lookup, Moment, Quantity};

/// The width of a track, as a share of its interactor's.
const TRACK_SHARE: f64 = 0.6;
/// An interactor that moves less than this many metres in a frame counts as standing.
const LEAST_STRIDE: f64 = TEXEL / 64.0;
/// One that moves less than this has no way to lay plants along. A slow roller passes it at any frame rate.
const LEAST_LAYING_STRIDE: f64 = 2e-4;
/// How many texels to each side of a heavy interactor the ground is asked for ahead of its steps.
const PREFETCH_TEXELS: i64 = 8;

/// The part of a track that a heavy interactor leaves in one frame.
pub(crate) struct Footstep {
    walker: Interactor,
    track: Brush,
    trampling: Option<Operation>,
    laying: Option<ExtraOperation>,
}

impl Footstep {
    /// `None` if the track would not be a valid brush.
    pub(crate) fn of(walker: &Interactor) -> Option<Self> {
        let [from, to] = [walker.previous.xz(), walker.position.xz()];
        let track = Brush::stroke(from, to, f64::from(walker.radius) * TRACK_SHARE);
        let amount = walker.weight.min(1.0);
        let is_standing = from.distance(to) < LEAST_STRIDE;
        let operation =
            if is_standing { Operation::TrampleInPlace(amount) } else { Operation::Raise(Quantity::Trample, amount) };
        let trampling = (amount > 0.0).then_some(operation);
        let has_way = from.distance(to) >= LEAST_LAYING_STRIDE || matches!(walker.shape, InteractorShape::Ring);
        let lays = walker.lay > 0.0 && has_way;
        let laying = lays.then_some(ExtraOperation { layer: None, change: Change::Lay(walker.lay.min(1.0)) });
        track.validate().is_ok().then(|| Self { walker: walker.clone(), track, trampling, laying })
    }

    pub(crate) fn texel(&self) -> [i64; 2] {
        texel_at(self.walker.position.xz())
    }

    /// The stroke that leaves its track at a moment.
    pub(crate) fn stroke(&self, when: &Moment) -> Stroke {
        Stroke::new(&self.track, self.trampling, self.laying.into_iter().collect(), when)
    }

    /// Asks for the ground that the next steps may need.
    pub(crate) fn prefetch_ahead(&self, fuel: &mut impl FuelMap) {
        fuel.prefetch_around(self.texel(), PREFETCH_TEXELS);
    }

    /// Whether it reaches into the lower half of the grass, and is not wholly under the ground. `None` until the ground
    /// has been surveyed.
    pub(crate) fn treads(&self, fuel: &mut impl FuelMap) -> Option<bool> {
        // Short grass and small feet count as at least this, since neither is placed more exactly.
        const LEAST_GRASS_HEIGHT: f32 = 0.2;
        const LEAST_RADIUS: f32 = 0.5;
        let vegetation = match fuel.vegetation(self.texel()) {
            Lookup::Found(vegetation) => vegetation,
            Lookup::Coming => return None,
            Lookup::Unavailable => return Some(false),
        };
        // The survey's total leaves out what has to be sown.
        let mut height = vegetation.height.max(LEAST_GRASS_HEIGHT);
        if fuel.layers_with_own_cuts().iter().any(LayerRules::is_sown) {
            fuel.species(self.texel(), |growing| {
                height = height.max(if growing.scatter.rules.is_sown() { growing.height } else { 0.0 });
            });
        }
        let walker = &self.walker;
        let above_ground = (walker.position.y - f64::from(vegetation.ground)) as f32;
        let reaches_down = above_ground - walker.depth() < height * 0.5;
        let reaches_up = above_ground + walker.radius.max(LEAST_RADIUS) > 0.0;
        Some(reaches_down && reaches_up)
    }
}
