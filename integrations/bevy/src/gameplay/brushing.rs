//! Any effect on any layers, and what it yields.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use sward::state::{Effect, Prediction, Removed};

use super::{CutGrass, GrassBrush};
use crate::{Grass, GrassOrigin};

/// Sows, harvests, lays, wets or otherwise marks the grass.
#[derive(Message, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BrushGrass {
    /// Where.
    pub brush: GrassBrush,
    /// What it does.
    pub effect: Effect,
    /// How much, from 0 to 1, or to 2 for an age.
    pub amount: f32,
    /// The [layers that it acts on](sward::state::Brush::on_layers). With none, it acts on all.
    pub layers: Vec<String>,
    /// The entity of the one [`Grass`] that it acts on. With `None` it acts on all.
    pub field: Option<Entity>,
    /// On a server, the [`GrassFeed`](crate::GrassFeed) of the client that asked for it, and the number of its prediction.
    /// That is confirmed, whether or not the brush can be applied.
    pub confirms: Option<(Entity, Prediction)>,
}

impl BrushGrass {
    /// With an amount of 1, on every layer of every field.
    pub fn new(brush: GrassBrush, effect: Effect) -> Self {
        Self { brush, effect, amount: 1.0, layers: Vec::new(), field: None, confirms: None }
    }

    /// Sets its [`amount`](Self::amount).
    #[must_use]
    pub fn with_amount(self, amount: f32) -> Self {
        Self { amount, ..self }
    }

    /// Sets its [`layers`](Self::layers).
    #[must_use]
    pub fn on_layers(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { layers: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets its [`field`](Self::field).
    #[must_use]
    pub fn on_field(self, field: Entity) -> Self {
        Self { field: Some(field), ..self }
    }

    /// Sets what it [`confirms`](Self::confirms).
    #[must_use]
    pub fn confirming(self, feed: Entity, prediction: Prediction) -> Self {
        Self { confirms: Some((feed, prediction)), ..self }
    }
}

impl From<CutGrass> for BrushGrass {
    fn from(CutGrass { brush, amount }: CutGrass) -> Self {
        Self::new(brush, Effect::Cut).with_amount(amount)
    }
}

/// What a cut or a harvest took of one species.
#[derive(Message, Reflect, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GrassWasTaken {
    /// The entity that has the [`Grass`].
    pub field: Entity,
    /// Where.
    pub brush: GrassBrush,
    /// The name of the layer.
    pub layer: String,
    /// The name of the species.
    pub species: String,
    /// The clippings, counted in whole plants.
    pub plants: f64,
    /// The yield: those plants, each weighed by its ripeness.
    pub ripe: f64,
}

/// A [`GrassReplica`](crate::GrassReplica) shows a brush that its server has yet to hear of. Send it there reliably.
#[derive(Message, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GrassPredicted {
    /// The entity that has the [`Grass`].
    pub field: Entity,
    /// What was asked for.
    pub request: BrushGrass,
    /// The number that the server has to [confirm](BrushGrass::confirming).
    pub prediction: Prediction,
}

#[derive(SystemParam)]
pub(super) struct Outcomes<'w> {
    taken: MessageWriter<'w, GrassWasTaken>,
    predicted: MessageWriter<'w, GrassPredicted>,
}

impl Outcomes<'_> {
    /// Carries a request out on one field, and tells what came of it.
    pub(super) fn apply(
        &mut self,
        field: Entity,
        grass: &mut Grass,
        request: &BrushGrass,
        origin: &GrassOrigin,
    ) -> sward::Result<Removed> {
        let brush = request.brush.in_world(origin).on_layers(&request.layers);
        let removed = grass.apply(&brush, request.effect, request.amount)?;
        if grass.state().is_replica() {
            let prediction = grass.state().latest_prediction();
            self.predicted.write(GrassPredicted { field, request: request.clone(), prediction });
        }
        if removed.area > 0.0 {
            self.taken.write_batch(grass.taken().iter().map(|taken| {
                let [layer, species] = grass.world().names_of(taken.layer, taken.species).map(String::from);
                GrassWasTaken { field, brush: request.brush, layer, species, plants: taken.plants, ripe: taken.ripe }
            }));
        }
        Ok(removed)
    }
}

pub(super) fn brush(
    mut requests: MessageReader<BrushGrass>,
    mut outcomes: Outcomes,
    origin: Res<GrassOrigin>,
    mut fields: Query<(Entity, &mut Grass)>,
) {
    for request in requests.read() {
        for (field, mut grass) in fields.iter_mut().filter(|(field, _)| request.field.is_none_or(|one| one == *field)) {
            if let Err(error) = outcomes.apply(field, &mut grass, request, &origin) {
                error!("BrushGrass is ignored: {error}");
            }
        }
    }
}
