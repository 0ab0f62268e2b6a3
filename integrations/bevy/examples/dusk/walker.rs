//! The player: a cloaked figure with a torch and a scythe.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy_sward::{BurnGrass, CutGrass, GrassBrush, GrassCollider, GrassPlayer};

use crate::land::height_at;

pub const FLAME: Color = Color::srgb(1.0, 0.55, 0.2);
const TORCH_LUMENS: f32 = 2.6e6;
/// In metres, and in radians, a second.
const PACE: f32 = 3.0;
const TURNING: f32 = 1.5;
const SCYTHE_REACH: f32 = 2.2;
/// The share of the grass's height that it takes.
const SCYTHE_CUT: f32 = 0.6;
const SWING_SECONDS: f32 = 0.5;
/// How far ahead a fire is set, and how far it spreads.
const FIRE_DISTANCE: f32 = 14.0;
const FIRE_RADIUS: f32 = 14.0;
/// Where the camera is, and what it looks at, from the walker's feet.
const CAMERA_OFFSET: Vec3 = Vec3::new(1.3, 2.3, 5.0);
const CAMERA_TARGET: Vec3 = Vec3::new(0.6, 1.0, -3.0);

#[derive(Component)]
pub struct Walker;

#[derive(Component, Default)]
pub struct Scythe {
    /// The seconds that are left of its swing.
    swinging: f32,
}

pub fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
    let part = |mesh: Mesh, color: Color, [x, y, z]: [f32; 3]| {
        let material = StandardMaterial { perceptual_roughness: 0.8, ..color.into() };
        (Mesh3d(assets.add(mesh)), MeshMaterial3d(assets.add(material)), Transform::from_xyz(x, y, z))
    };
    let wood = Color::srgb(0.4, 0.27, 0.15);
    let cloth = Color::srgb(0.5, 0.13, 0.1);
    let shaft = Mesh::from(Cylinder::new(0.02, 1.7)).rotated_by(Quat::from_rotation_x(PI / 3.0));
    let arm = Mesh::from(Capsule3d::new(0.055, 0.45))
        .rotated_by(Quat::from_rotation_arc(Vec3::Y, Vec3::new(-0.85, -0.15, -0.5).normalize()));
    let flame = StandardMaterial { emissive: FLAME.to_linear() * 30.0, ..Color::BLACK.into() };
    let torch = (
        Mesh3d(assets.add(Capsule3d::new(0.045, 0.08).into())),
        MeshMaterial3d(assets.add(flame)),
        NotShadowCaster,
        PointLight { color: FLAME, intensity: TORCH_LUMENS, range: 12.0, shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(-0.55, 1.85, -0.3),
    );
    let scythe = children![
        part(shaft, wood, [0.0, 0.75, -0.7]),
        part(Cuboid::new(0.8, 0.01, 0.09).into(), Color::srgb(0.8, 0.8, 0.85), [-0.4, 0.33, -1.43]),
    ];
    commands.spawn((
        Walker,
        GrassPlayer,
        GrassCollider::from(Capsule3d::new(0.55, 0.6)).with_weight(0.6),
        Visibility::default(),
        children![
            part(ConicalFrustum { radius_top: 0.16, radius_bottom: 0.36, height: 1.4 }.into(), cloth, [0.0, 0.75, 0.0]),
            part(Sphere::new(0.13).into(), Color::srgb(0.75, 0.55, 0.42), [0.0, 1.57, 0.0]),
            part(Cone::new(0.34, 0.18).into(), Color::srgb(0.75, 0.62, 0.35), [0.0, 1.74, 0.0]),
            part(Cylinder::new(0.018, 0.6).into(), wood, [-0.55, 1.42, -0.3]),
            part(arm, cloth, [-0.33, 1.27, -0.17]),
            torch,
            (Scythe::default(), Transform::from_xyz(0.25, 0.0, 0.0), Visibility::default(), scythe),
        ],
    ));
}

pub fn walk(time: Res<Time>, keys: Res<ButtonInput<KeyCode>>, mut walker: Single<&mut Transform, With<Walker>>) {
    let axis = |more, less| (f32::from(keys.pressed(more)) - f32::from(keys.pressed(less))) * time.delta_secs();
    walker.rotate_y(axis(KeyCode::KeyA, KeyCode::KeyD) * TURNING);
    let place = walker.translation + walker.forward() * axis(KeyCode::KeyW, KeyCode::KeyS) * PACE;
    walker.translation = place.with_y(height_at(place.xz()));
}

pub fn act(
    keys: Res<ButtonInput<KeyCode>>,
    walker: Single<&Transform, With<Walker>>,
    mut scythe: Single<&mut Scythe>,
    mut cuts: MessageWriter<CutGrass>,
    mut fires: MessageWriter<BurnGrass>,
) {
    if (keys.just_pressed(KeyCode::Space) || keys.pressed(KeyCode::Space)) && scythe.swinging == 0.0 {
        scythe.swinging = SWING_SECONDS;
        let swath = GrassBrush::Arc {
            centre: walker.translation,
            radius: SCYTHE_REACH,
            facing: *walker.forward(),
            degrees: 150.0,
        };
        let mut cut = CutGrass::new(swath);
        cut.amount = SCYTHE_CUT;
        cuts.write(cut);
    }
    if keys.just_pressed(KeyCode::KeyF) {
        let place = walker.translation + walker.forward() * FIRE_DISTANCE;
        fires.write(BurnGrass::new(place, FIRE_RADIUS));
        info!("Lit a fire at {:.1}", place.xz());
    }
}

pub fn swing(time: Res<Time>, scythe: Single<(&mut Scythe, &mut Transform)>) {
    let (mut scythe, mut transform) = scythe.into_inner();
    scythe.swinging = (scythe.swinging - time.delta_secs()).max(0.0);
    // From its rest on the right, across to the left and back.
    let across = (PI * scythe.swinging / SWING_SECONDS).sin();
    transform.rotation = Quat::from_rotation_y((1.5 * across - 0.7) * FRAC_PI_2);
}

pub fn follow(
    walker: Single<&Transform, With<Walker>>,
    mut camera: Single<&mut Transform, (With<Camera>, Without<Walker>)>,
) {
    let eye = walker.transform_point(CAMERA_OFFSET);
    let clear_of_the_ground = eye.with_y(eye.y.max(height_at(eye.xz()) + 1.2));
    **camera =
        Transform::from_translation(clear_of_the_ground).looking_at(walker.transform_point(CAMERA_TARGET), Vec3::Y);
}
