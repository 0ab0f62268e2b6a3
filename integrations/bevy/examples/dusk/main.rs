//! A small game: walk over the hills at dusk with a torch and a scythe.
//!
//! W and S walk, A and D turn, Space swings the scythe, F sets a fire, Q changes the quality, and P saves a picture.

mod land;
mod sky;
mod walker;

use bevy::camera::Exposure;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::post_process::bloom::Bloom;
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use bevy_sward::{Grass, GrassEvent, GrassEventKind, GrassQuality, GrassSettings, GrassWasCut, SwardPlugin};

/// A page may be opened on anything, so it starts low.
const QUALITY: GrassQuality = if cfg!(target_family = "wasm") { GrassQuality::LOW } else { GrassQuality::HIGH };
const EXPOSURE: Exposure = Exposure { ev100: 11.4 };
/// The lumens that a fire gains for each square metre that catches, and the share of its light that is left after a second.
const FIRE_LUMENS: f32 = 2.5e5;
const FIRE_FADE: f32 = 0.4;
/// The square metres that burn between two reports.
const FIRE_NEWS: u32 = 20;

fn main() -> AppExit {
    let window = Window { title: "Dusk".into(), fit_canvas_to_parent: true, ..default() };
    App::new()
        .add_plugins((DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }), SwardPlugin))
        .insert_resource(GrassSettings::default().with_quality(QUALITY).with_effects())
        .add_systems(Startup, ((set_up, sky::spawn).chain(), land::spawn, walker::spawn))
        .add_systems(Update, (walker::walk, walker::act, walker::swing, walker::follow).chain())
        .add_systems(Update, (light_the_fire, change_quality, take_picture, tell))
        .run()
}

/// The light of the fire, which follows the grass that catches.
#[derive(Component, Default)]
struct Glow {
    /// The square metres that have caught.
    burnt: u32,
}

fn set_up(mut commands: Commands) -> Result {
    commands.spawn(Grass::from_toml(include_str!("field.sward.toml"))?);
    commands.spawn((Glow::default(), PointLight { color: walker::FLAME, intensity: 0.0, ..default() }));
    commands.spawn((Camera3d::default(), EXPOSURE, Tonemapping::AcesFitted, Bloom::NATURAL));
    Ok(())
}

fn light_the_fire(
    time: Res<Time>,
    mut events: MessageReader<GrassEvent>,
    glow: Single<(&mut Glow, &mut PointLight, &mut Transform)>,
) {
    let (mut glow, mut light, mut transform) = glow.into_inner();
    light.intensity *= FIRE_FADE.powf(time.delta_secs());
    for event in events.read().filter(|event| event.kind == GrassEventKind::Burn) {
        glow.burnt += 1;
        if glow.burnt % FIRE_NEWS == 0 {
            info!("The fire has taken {} m²", glow.burnt);
        }
        light.intensity += FIRE_LUMENS;
        transform.translation =
            transform.translation.lerp(event.position + Vec3::Y * 2.0, FIRE_LUMENS / light.intensity);
    }
}

fn change_quality(keys: Res<ButtonInput<KeyCode>>, mut settings: ResMut<GrassSettings>) {
    const TIERS: [GrassQuality; 4] = [GrassQuality::LOW, GrassQuality::MEDIUM, GrassQuality::HIGH, GrassQuality::ULTRA];
    if keys.just_pressed(KeyCode::KeyQ) {
        let next = TIERS.iter().position(|&tier| tier == settings.quality).map_or(0, |index| index + 1);
        settings.quality = TIERS[next % TIERS.len()];
        info!("{:?}", settings.quality);
    }
}

fn take_picture(keys: Res<ButtonInput<KeyCode>>, mut commands: Commands) {
    if keys.just_pressed(KeyCode::KeyP) {
        commands.spawn(Screenshot::primary_window()).observe(save_to_disk("dusk.png"));
    }
}

fn tell(grass: Single<&Grass>, mut cuts: MessageReader<GrassWasCut>, mut has_begun: Local<bool>) {
    if grass.is_ready() && !std::mem::replace(&mut *has_begun, true) {
        info!("Ready. W, A, S and D walk, Space mows, F sets a fire, Q changes the quality and P saves a picture.");
    }
    for cut in cuts.read() {
        info!("Cut {:.0} blades", cut.blades);
    }
}
