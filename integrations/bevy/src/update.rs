//! Each field's frame, from Bevy's cameras and entities.

use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use sward::Frame;

use crate::gameplay::{self, Actors};
use crate::scene::SceneSources;
use crate::views::{FieldViews, Viewers};
use crate::{Grass, GrassGroundMaterial, GrassSystems};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, (gameplay::gather_actors, update).chain().in_set(GrassSystems::Update));
}

fn update(
    time: Res<Time>,
    actors: Res<Actors>,
    sources: Res<SceneSources>,
    ground_materials: Res<Assets<GrassGroundMaterial>>,
    mut viewers: Viewers,
    mut fields: Query<(&mut Grass, Option<&RenderLayers>, &InheritedVisibility)>,
) {
    viewers.cameras.notice_marks();
    for (mut grass, layers, visibility) in &mut fields {
        // A new field waits for its ground, or it would sprout in the wrong place first.
        let is_waiting = sources.is_loading() && grass.stats().resident_chunks == 0;
        let FieldViews { views, roles, far_field } = match is_waiting {
            true => FieldViews::default(),
            false => viewers.of_field(grass.world(), layers.unwrap_or_default(), visibility.get()),
        };
        grass.roles = roles;
        if !ground_materials.is_empty()
            && let Err(error) = grass.set_far_field(far_field)
        {
            error_once!("{error}");
        }

        let failed = grass.stats().failed;
        let frame = Frame::new(time.delta_secs_f64(), &views);
        grass.update(&frame.players(&actors.players).interactors(&actors.interactors).fields(&actors.fields));
        if let Some(fault) = grass.faults().next().filter(|_| grass.stats().failed > failed) {
            error!("{fault}");
        }
    }
}
