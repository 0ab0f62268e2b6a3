//! Each grass's frame, from Bevy's cameras and entities.

use bevy::math::DVec3;
use bevy::prelude::*;
use sward::{Frame, View};

use crate::{Grass, GrassCamera, GrassInteractor, GrassPlayer};

pub(crate) fn update(
    time: Res<Time>,
    cameras: Query<(Entity, &Camera, &GlobalTransform), With<GrassCamera>>,
    players: Query<&GlobalTransform, With<GrassPlayer>>,
    mut interactors: Query<(&mut GrassInteractor, &GlobalTransform)>,
    mut fields: Query<&mut Grass>,
) {
    let active =
        cameras.iter().sort::<Entity>().filter(|(_, camera, _)| camera.is_active).map(|(entity, camera, transform)| {
            let (view, size) = (
                View::from_matrices(DVec3::ZERO, transform.to_matrix().inverse(), camera.clip_from_view()),
                camera.physical_viewport_size(),
            );
            (entity, view.with_viewport(size.unwrap_or_default().x, size.unwrap_or_default().y))
        });
    let (entities, views): (Vec<_>, Vec<_>) = active.unzip();
    let players: Vec<_> = players.iter().sort::<Entity>().map(|player| player.translation().as_dvec3()).collect();
    interactors.iter_mut().for_each(|(mut interactor, transform)| interactor.follow(transform));
    let interactors: Vec<_> = interactors.iter().map(|(interactor, _)| sward::Interactor::clone(interactor)).collect();
    for mut grass in &mut fields {
        let failed = grass.stats().failed;
        grass.cameras.clone_from(&entities);
        grass.update(&Frame::new(time.delta_secs_f64(), &views).players(&players).interactors(&interactors));
        if let Some(fault) = (grass.stats().failed > failed).then(|| grass.faults().next()).flatten() {
            error!("{fault}");
        }
    }
}
