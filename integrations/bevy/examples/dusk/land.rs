//! Hills from an ordinary mesh, and rocks that grass keeps off.

use bevy::prelude::*;
use bevy_sward::{GrassBlocker, GrassFarField, GrassGround, GrassGroundMaterial};

/// The terrain's width, and the vertices along it. They crowd toward the middle.
const WIDTH: f32 = 2400.0;
const VERTICES: u32 = 160;
/// The X, Z and radius of each.
const ROCKS: [[f32; 3]; 4] = [[-7.5, -9.0, 1.1], [-9.0, -8.0, 0.6], [9.0, -24.0, 1.8], [-16.0, -35.0, 2.4]];

pub fn height_at(place: Vec2) -> f32 {
    let swell = |wavelength: f32, phase: f32| {
        let at = Vec2::from_angle(phase).rotate(place) / wavelength;
        (at.x + phase).sin() * (at.y - phase).cos()
    };
    16.0 + 11.0 * swell(95.0, 1.1) + 3.5 * swell(27.0, 2.6) + 0.5 * swell(8.0, 0.3)
}

pub fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
    let soil = StandardMaterial { perceptual_roughness: 1.0, ..Color::srgb(0.42, 0.35, 0.26).into() };
    let material = MeshMaterial3d::<GrassGroundMaterial>(assets.add(GrassFarField::on(soil)));
    commands.spawn((Mesh3d(assets.add(hills())), material, GrassGround));

    let boulder = Sphere::new(1.0).mesh().ico(1).expect("one subdivision is few enough");
    let boulder = assets.add(boulder.with_duplicated_vertices().with_computed_flat_normals());
    let stone = assets.add(StandardMaterial { perceptual_roughness: 0.9, ..Color::srgb(0.5, 0.48, 0.45).into() });
    for [x, z, radius] in ROCKS {
        let transform = Transform::from_xyz(x, height_at(Vec2::new(x, z)) + radius * 0.3, z)
            .with_rotation(Quat::from_rotation_y(x))
            .with_scale(Vec3::new(1.2, 0.8, 1.0) * radius);
        commands.spawn((Mesh3d(boulder.clone()), MeshMaterial3d(stone.clone()), transform, GrassBlocker));
    }
}

fn hills() -> Mesh {
    let mut mesh = Plane3d::default().mesh().size(2.0, 2.0).subdivisions(VERTICES - 2).build();
    let flat = mesh.attribute(Mesh::ATTRIBUTE_POSITION).and_then(|values| values.as_float3()).unwrap_or_default();
    let raised = flat.iter().map(|&[x, _, z]| {
        let place = Vec2::new(x, z).map(|along| along * (0.04 + 0.96 * along * along)) * WIDTH / 2.0;
        Vec3::new(place.x, height_at(place), place.y)
    });
    mesh.insert_attribute(Mesh::ATTRIBUTE_POSITION, raised.collect::<Vec<_>>());
    mesh.with_computed_smooth_normals()
}
