//! Each field's frame, from Bevy's cameras and entities.

use std::time::Duration;

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use sward::Frame;

use crate::components::Report;
use crate::gameplay::{self, Actors};
use crate::render::RenderLink;
use crate::scene::SceneSources;
use crate::views::{FieldViews, Viewers};
use crate::{Grass, GrassSettings, GrassSystems};

/// The share of a frame that all fields may spend growing, in a browser: 4 ms at 60 Hz. A fixed time would starve a slow
/// device of grass, and make a fast display miss frames.
const GROWING_SHARE: f32 = 0.25;
/// It bounds the frame after a stall, or after the page was hidden.
const LONGEST_GROWING: Duration = Duration::from_millis(50);

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, (gameplay::gather_actors, update).chain().in_set(GrassSystems::Update));
}

#[derive(SystemParam)]
struct Clocks<'w> {
    game: Res<'w, Time>,
    real: Option<Res<'w, Time<Real>>>,
}

impl Clocks<'_> {
    /// When fields without workers stop growing in this frame. Only a browser has such a time: elsewhere an app asks
    /// for 0 workers so that its frames are the same in every run.
    fn growing_deadline(&self) -> Option<Instant> {
        let last_frame = self.real.as_ref().filter(|_| cfg!(target_family = "wasm"))?.delta();
        Some(Instant::now() + last_frame.mul_f32(GROWING_SHARE).min(LONGEST_GROWING))
    }
}

fn update(
    clocks: Clocks,
    actors: Res<Actors>,
    sources: Res<SceneSources>,
    renderer: Option<Res<RenderLink>>,
    settings: Res<GrassSettings>,
    mut viewers: Viewers,
    mut fields: Query<(&mut Grass, Option<&RenderLayers>)>,
) {
    viewers.cameras.notice_marks();
    let deadline = clocks.growing_deadline();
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
        let frame = Frame::new(clocks.game.delta_secs_f64(), &views);
        let frame = frame.players(&actors.players).interactors(&actors.interactors).fields(&actors.volumes);
        grass.update_while(&frame, || deadline.is_none_or(|deadline| Instant::now() < deadline));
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
