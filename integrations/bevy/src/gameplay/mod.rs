//! What a game does to the grass: bending, hiding, stirring, cutting and burning it.

mod brushing;
mod collider;
mod individuals;
mod messages;
mod replication;
mod season;
mod zones;

use bevy::prelude::*;
use sward::glam::DVec3;
use sward::{Field, Interactor};

pub use brushing::{BrushGrass, GrassPredicted, GrassWasTaken};
pub use collider::{GrassCollider, GrassColliderShape};
pub use individuals::{GrassIndividual, GrassIndividuals, GrassTrunk};
pub use messages::{BurnGrass, CutGrass, GrassBrush, GrassEvent, GrassEventKind, GrassWasCut};
pub use replication::{GrassFeed, GrassPacketIn, GrassPacketOut, GrassReplica};
pub use season::GrassSeason;
pub use zones::{GrassSpacer, GrassVolume, GrassWind, GrassWindZone};

use crate::{GrassInteractor, GrassOrigin, GrassPlayer, GrassSystems};

pub(crate) fn plugin(app: &mut App) {
    let actions = (replication::receive, zones::blow, season::follow, messages::cut, brushing::brush, messages::burn);
    let reports = (messages::report, individuals::follow, (replication::serve, replication::acknowledge).chain());
    app.init_resource::<Actors>()
        .init_resource::<individuals::Crowds>()
        .add_message::<CutGrass>()
        .add_message::<BurnGrass>()
        .add_message::<GrassWasCut>()
        .add_message::<GrassEvent>()
        .add_message::<BrushGrass>()
        .add_message::<GrassWasTaken>()
        .add_message::<GrassPredicted>()
        .add_message::<GrassPacketIn>()
        .add_message::<GrassPacketOut>()
        .register_type::<(GrassCollider, GrassIndividuals, GrassReplica, GrassSeason, GrassSpacer, GrassWind, GrassWindZone)>()
        .add_systems(PostUpdate, actions.chain().in_set(GrassSystems::Actions))
        .add_systems(PostUpdate, reports.in_set(GrassSystems::Report));
}

/// What acts on every field in this frame.
#[derive(Resource, Default)]
pub(crate) struct Actors {
    pub(crate) players: Vec<DVec3>,
    pub(crate) interactors: Vec<Interactor>,
    pub(crate) volumes: Vec<Field>,
}

pub(crate) fn gather_actors(
    mut actors: ResMut<Actors>,
    origin: Res<GrassOrigin>,
    players: Query<&GlobalTransform, With<GrassPlayer>>,
    mut interactors: Query<(&mut GrassInteractor, &GlobalTransform)>,
    mut colliders: collider::Colliders,
    spacers: Query<(&GrassSpacer, &GlobalTransform)>,
    wind_zones: Query<(&GrassWindZone, &GlobalTransform)>,
) {
    actors.players.clear();
    actors.players.extend(players.iter().sort::<Entity>().map(|player| origin.to_world(player.translation())));

    actors.interactors.clear();
    for (mut interactor, transform) in &mut interactors {
        interactor.follow(transform, &origin);
        actors.interactors.push(Interactor::clone(&interactor));
    }
    colliders.add_interactors(&origin, &mut actors.interactors);

    actors.volumes.clear();
    actors.volumes.extend(spacers.iter().map(|(spacer, transform)| spacer.field(transform, &origin)));
    actors.volumes.extend(wind_zones.iter().map(|(zone, transform)| zone.field(transform, &origin)));
}
