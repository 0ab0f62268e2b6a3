//! The time of year.

use bevy::prelude::*;

use crate::Grass;

/// The game's own time of year: 0 is the start of spring, and 0.5 of autumn. It may change in every frame.
///
/// It is written into every field but a replica, which has its server's. It stays there if the resource is removed.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Resource, Default)]
pub struct GrassSeason(pub f32);

pub(super) fn follow(season: If<Res<GrassSeason>>, mut fields: Query<&mut Grass>) {
    let GrassSeason(season) = **season;
    for mut grass in fields.iter_mut().filter(|grass| !grass.state().is_replica()) {
        if let Err(error) = grass.set_season(season) {
            error_once!("GrassSeason is ignored: {error}");
        }
    }
}
