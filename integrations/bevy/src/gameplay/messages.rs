//! The messages that cut and burn every field, and those that tell what came of it. All places are in Bevy's space.

use bevy::prelude::*;
use sward::state::{Brush, Event};

use super::brushing::Outcomes;
use crate::{Grass, GrassOrigin};

/// A cut leaves this share of the height unless it is told otherwise.
const USUAL_STUBBLE: f32 = 0.15;

/// A shape on the ground. Heights do not count.
#[derive(Reflect, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum GrassBrush {
    /// A disc.
    Circle { centre: Vec3, radius: f32 },
    /// A disc that is dragged along a line: a mower.
    Stroke { from: Vec3, to: Vec3, radius: f32 },
    /// The part of a disc that spans `degrees` around `facing`: a scythe.
    Arc { centre: Vec3, radius: f32, facing: Vec3, degrees: f32 },
}

impl GrassBrush {
    /// The same in the grass's world, for [`sward::Grass::apply`] and any other effect.
    pub fn in_world(self, origin: &GrassOrigin) -> Brush {
        let place = |point| origin.on_ground(point);
        match self {
            Self::Circle { centre, radius } => Brush::circle(place(centre), radius.into()),
            Self::Stroke { from, to, radius } => Brush::stroke(place(from), place(to), radius.into()),
            Self::Arc { centre, radius, facing, degrees } => {
                Brush::arc(place(centre), radius.into(), [facing.x, facing.z].map(f64::from), degrees.into())
            }
        }
    }
}

/// Cuts the grass. Each field that loses any answers with a [`GrassWasCut`].
#[derive(Message, Reflect, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CutGrass {
    /// Where.
    pub brush: GrassBrush,
    /// The share of the height that goes, from 0 to 1.
    pub amount: f32,
}

impl CutGrass {
    /// Down to stubble.
    pub fn new(brush: GrassBrush) -> Self {
        Self { brush, amount: 1.0 - USUAL_STUBBLE }
    }

    /// A disc, down to stubble.
    pub fn circle(centre: Vec3, radius: f32) -> Self {
        Self::new(GrassBrush::Circle { centre, radius })
    }
}

/// Lights a fire.
#[derive(Message, Reflect, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BurnGrass {
    /// Where it starts.
    pub position: Vec3,
    /// How far it may spread.
    pub radius: f32,
    /// How fast it spreads in still air, in metres a second.
    pub rate: f32,
}

impl BurnGrass {
    /// One that spreads a metre a second.
    pub fn new(position: Vec3, radius: f32) -> Self {
        Self { position, radius, rate: 1.0 }
    }
}

/// What a [`CutGrass`] took from one field.
#[derive(Message, Reflect, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GrassWasCut {
    /// The entity that has the [`Grass`].
    pub field: Entity,
    /// The request.
    pub cut: CutGrass,
    /// The clippings, counted in whole blades.
    pub blades: f64,
    /// The square metres on which grass was shortened.
    pub area: f64,
}

/// A place for particles and sound. A cut or a fire gives at most one on each square metre.
#[derive(Message, Reflect, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GrassEvent {
    /// The entity that has the [`Grass`].
    pub field: Entity,
    /// What happened.
    pub kind: GrassEventKind,
    /// Where.
    pub position: Vec3,
    /// For a cut, the indices of the layer that lost the most there, and of its species that did.
    #[reflect(default)]
    pub species: Option<[usize; 2]>,
}

/// What a [`GrassEvent`] tells of.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrassEventKind {
    /// Clippings fall.
    Cut,
    /// Grass has caught fire.
    Burn,
}

pub(super) fn cut(
    mut cuts: MessageReader<CutGrass>,
    mut results: MessageWriter<GrassWasCut>,
    mut outcomes: Outcomes,
    origin: Res<GrassOrigin>,
    mut fields: Query<(Entity, &mut Grass)>,
) {
    for &cut in cuts.read() {
        for (field, mut grass) in &mut fields {
            match outcomes.apply(field, &mut grass, &cut.into(), &origin) {
                Ok(removed) if removed.area > 0.0 => {
                    results.write(GrassWasCut { field, cut, blades: removed.blades, area: removed.area });
                }
                Ok(_) => {}
                Err(error) => error!("CutGrass is ignored: {error}"),
            }
        }
    }
}

pub(super) fn burn(mut fires: MessageReader<BurnGrass>, origin: Res<GrassOrigin>, mut fields: Query<&mut Grass>) {
    for fire in fires.read() {
        for mut grass in &mut fields {
            if let Err(error) = grass.ignite(origin.on_ground(fire.position), fire.radius, fire.rate) {
                error!("BurnGrass is ignored: {error}");
            }
        }
    }
}

pub(super) fn report(mut events: MessageWriter<GrassEvent>, origin: Res<GrassOrigin>, fields: Query<(Entity, &Grass)>) {
    for (field, grass) in &fields {
        for event in grass.events() {
            let (kind, position, species) = match *event {
                Event::Cut { position, layer, species, .. } => (GrassEventKind::Cut, position, Some([layer, species])),
                Event::Burn { position, .. } => (GrassEventKind::Burn, position, None),
                _ => continue,
            };
            events.write(GrassEvent { field, kind, position: origin.to_local(position), species });
        }
    }
}
