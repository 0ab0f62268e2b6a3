//! Each field's frame, from Bevy's cameras and entities.

use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use sward::Frame;

use crate::components::Report;
use crate::gameplay::{self, Actors};
use crate::render::RenderLink;
use crate::scene::SceneSources;
use crate::views::{FieldViews, Viewers};
use crate::{Grass, GrassSettings, GrassSystems};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, (gameplay::gather_actors, update).chain().in_set(GrassSystems::Update));
}

fn update(
    time: Res<Time>,
    actors: Res<Actors>,
    sources: Res<SceneSources>,
    renderer: Option<Res<RenderLink>>,
    settings: Res<GrassSettings>,
    mut viewers: Viewers,
    mut fields: Query<(&mut Grass, Option<&RenderLayers>)>,
) {
    viewers.cameras.notice_marks();
    for (mut grass, layers) in &mut fields {
        // A new field waits for its ground, or it would sprout in the wrong place first.
        grass.has_started |= !sources.is_loading();
        let FieldViews { views, roles, far_field } =
            if grass.has_started { viewers.of_field(grass.world(), layers) } else { FieldViews::default() };
        grass.roles = roles;
        match &renderer {
            Some(renderer) if renderer.shows_far_field() || settings.renderer.canopy => {
                follow_far_field(&mut grass, far_field)
            }
            Some(_) => {}
            // There is nothing to compile.
            None => grass.report.set(Report { is_compiled: true, ..default() }),
        }

        let failed = grass.stats().failed;
        let frame = Frame::new(time.delta_secs_f64(), &views);
        grass.update(&frame.players(&actors.players).interactors(&actors.interactors).fields(&actors.volumes));
        if let Some(fault) = grass.faults().next().filter(|_| grass.stats().failed > failed) {
            error!("{fault}");
        }
    }
}

fn follow_far_field(grass: &mut Grass, asked: f32) {
    if std::mem::replace(&mut grass.asked_far_field, asked) != asked
        && let Err(error) = grass.set_far_field(asked)
    {
        error!("{error}");
    }
}
