//! Bevy's lights on the grass, and the grass's shadows.

use bevy::camera::{Exposure, Hdr};
use bevy::light::Atmosphere;
use bevy::light::atmosphere::ScatteringMedium;
use bevy::pbr::AtmosphereSettings;
use bevy::prelude::*;
use bevy_sward::sward::{Area, Atlas, ShadowCasting};
use bevy_sward::{GrassQuality, GrassSettings, GrassShading};

use crate::game::{Game, eye, sun};
use crate::picture::{Part, WHOLE, is_near};

#[test]
fn point_and_spot_lights_at_night_light_the_grass_near_them() {
    const LEFT: Part = [70, 75, 30, 30];
    const RIGHT: Part = [220, 75, 30, 30];
    const BETWEEN: Part = [150, 10, 20, 20];
    let mut game = Game::new(eye([0.0, 6.0, 6.0], [0.0; 3]));
    game.world().insert_resource(GlobalAmbientLight::NONE);
    game.grow("[[layer]]\ndensity = 100\nmax_distance = 40");
    let red = PointLight { color: Color::srgb(1.0, 0.0, 0.0), intensity: 2e5, range: 3.0, ..default() };
    let blue = SpotLight { color: Color::srgb(0.0, 0.0, 1.0), intensity: 2e6, outer_angle: 0.5, ..default() };
    game.spawn((red, Transform::from_xyz(-3.0, 1.5, 0.0)));
    game.spawn((blue, Transform::from_xyz(3.0, 3.0, 0.0).looking_to(Vec3::NEG_Y, Vec3::Z)));
    let night = game.picture("night");
    let [left, right, between] = [LEFT, RIGHT, BETWEEN].map(|part| night.mean(part));
    assert!(left.x > 0.05 && left.y + left.z < 0.001, "{left}");
    assert!(right.z > 0.02 && right.x + right.y < 0.001, "{right}");
    assert!(between.length() < 0.001, "{between}");

    // Under the grass's tips, the lights are shut out by a roof.
    game.solid(Cuboid::new(1.0, 0.05, 1.0), Color::BLACK, [3.0, 2.6, 0.0]);
    let world = game.world();
    world.query::<&mut SpotLight>().single_mut(world).unwrap().shadow_maps_enabled = true;
    assert!(game.picture("night_roofed").mean(RIGHT).z < right.z * 0.1);
}

#[test]
fn grass_shadows_a_white_floor_under_each_kind_of_light_as_its_layer_says() {
    // The floor beside a strip of tall grass along Z, on the side away from the light and on the other.
    const BEHIND: Part = [185, 70, 15, 40];
    const BEFORE: Part = [95, 70, 15, 40];
    let mut game = Game::new(Transform::from_xyz(0.0, 6.0, 0.0).looking_to(Vec3::NEG_Y, Vec3::NEG_Z));
    game.world().insert_resource(GlobalAmbientLight::NONE);
    game.solid(Plane3d::default().mesh().size(30.0, 30.0), Color::WHITE, [0.0; 3]);
    let field = game.grow("wind.strength = 0\n[[layer]]\norigin = [-0.6, -4]\nsize = [0.6, 8]\ndensity = 400\nspecies = [{ min_height = 1, max_height = 1, max_bend = 5 }]");
    let cast = |game: &mut Game, name, shadows| {
        game.grass(field).edit(Area::NOWHERE, |world| world.layers[0].shadows = shadows).unwrap();
        let picture = game.picture(name);
        assert!(picture.mean(BEFORE).y > 0.1, "{name}");
        picture.mean(BEHIND).y
    };

    let from_the_left = eye([-4.0, 2.0, 0.0], [0.0; 3]);
    let light = game.spawn(sun([1.0, -0.5, 0.0]));
    let open = cast(&mut game, "sun_off", ShadowCasting::Off);
    assert!(cast(&mut game, "sun_near", ShadowCasting::Near) < open * 0.3);
    game.insert(game.camera, GrassQuality::HIGH.with_shadows(3.0, 1));
    assert!(cast(&mut game, "sun_not_near", ShadowCasting::Near) > open * 0.95);
    assert!(cast(&mut game, "sun_full", ShadowCasting::Full) < open * 0.3);
    game.world().despawn(light);

    let point = game.spawn((PointLight { shadow_maps_enabled: true, ..default() }, from_the_left));
    assert!(cast(&mut game, "point", ShadowCasting::Full) < cast(&mut game, "point_off", ShadowCasting::Off) * 0.3);
    game.world().despawn(point);
    game.spawn((SpotLight { shadow_maps_enabled: true, ..default() }, from_the_left));
    assert!(cast(&mut game, "spot", ShadowCasting::Full) < cast(&mut game, "spot_off", ShadowCasting::Off) * 0.3);
}

/// A hedge of plain cards on the left, and on the right a `StandardMaterial` of their colour and normal.
///
/// The plants are measured at their tops, which their neighbours do not shade.
struct Swatches(Game);

impl Swatches {
    const GRASS: Part = [60, 88, 80, 6];
    const CARD: Part = [180, 88, 80, 6];

    fn new() -> Self {
        let mut game = Game::new(eye([0.0, 2.9, 6.0], [0.0, 2.9, 0.0]));
        game.world().insert_resource(GlobalAmbientLight::NONE);
        let field = game.grow(
            "wind.strength = 0\nlook.dryness = 0\n[[layer]]\nshape = 'billboard'\norigin = [-4, -0.1]\nsize = [3.7, 0.2]\ndensity = 100\n\
             [[layer.species]]\nmin_height = 3\nmax_height = 3\nmin_bend = 0\nmax_bend = 0\naspect = 0.05\nbase_color = '#70a040'\ntip_color = '#70a040'",
        );
        let white = Atlas::new(4, 4, [u8::MAX; 64]).unwrap();
        game.grass(field).edit(Area::NOWHERE, |world| world.layers[0].atlas = Some(white)).unwrap();

        // A card's normal is four fifths the ground's.
        let normal = Vec3::Z.lerp(Vec3::Y, 0.8).normalize();
        let mesh =
            Mesh::from(Rectangle::new(3.7, 3.0)).with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![normal; 4]);
        let matt = StandardMaterial {
            perceptual_roughness: 0.8,
            reflectance: 0.25,
            ..Color::srgb_u8(0x70, 0xa0, 0x40).into()
        };
        game.solid(mesh, matt, [2.15, 1.5, 0.0]);
        Self(game)
    }

    /// Returns the card's colour.
    fn assert_alike(&mut self, name: &str) -> Vec3 {
        let picture = self.0.picture(name);
        let [grass, card] = [Self::GRASS, Self::CARD].map(|part| picture.mean(part));
        println!("{name}: the grass is {:.1}% off", 100.0 * grass.distance(card) / card.length());
        assert!((0.05..0.95).contains(&card.max_element()) && is_near(grass, card, 0.1), "{name}: {grass}, {card}");
        card
    }
}

#[test]
fn grass_matches_a_standard_material_at_noon_at_sunset_and_under_an_environment_map() {
    let mut swatches = Swatches::new();
    let camera = swatches.0.camera;
    let light =
        swatches.0.spawn((DirectionalLight { illuminance: 5000.0, ..default() }, eye([0.0; 3], [0.1, -1.0, -0.2])));
    let noon = swatches.assert_alike("noon");

    let medium = swatches.0.world().add_asset(ScatteringMedium::earth(64, 64));
    swatches.0.spawn(Atmosphere::earth(medium));
    swatches.0.insert(light, eye([0.0; 3], [0.0, -0.04, -1.0]));
    swatches.0.insert(camera, (AtmosphereSettings::default(), Hdr, Exposure { ev100: 7.0 }));
    let sunset = swatches.assert_alike("sunset");
    assert!(sunset.x / sunset.y > 1.5 * noon.x / noon.y, "the air reddens the sun: {sunset}");
    let cheap = swatches.0.with_camera("sunset_cheap", GrassShading::Sward).mean(Swatches::GRASS);
    assert!(is_near(cheap.normalize(), sunset.normalize(), 0.15) && cheap.length() < sunset.length() * 2.5, "{cheap}");

    let mut swatches = Swatches::new();
    let mut images = swatches.0.world().resource_mut::<Assets<Image>>();
    let sky = EnvironmentMapLight::hemispherical_gradient(
        &mut images,
        Color::srgb(0.5, 0.7, 1.0),
        Color::WHITE,
        Color::BLACK,
    );
    swatches.0.insert(swatches.0.camera, EnvironmentMapLight { intensity: 1500.0, ..sky });
    swatches.assert_alike("environment");
}

#[test]
fn leaves_glow_against_the_sun() {
    let mut game = Game::new(eye([0.0, 1.0, 0.0], [0.0, 0.0, -2.0]));
    game.spawn((DirectionalLight { illuminance: 5000.0, ..default() }, eye([0.0; 3], [0.0, -0.2, 1.0])));
    let field = game.grow("wind.strength = 0\n[[layer]]\nmax_distance = 20");
    let glowing = game.picture("backlit").mean(WHOLE);
    let mut look = game.grass(field).world().look;
    look.translucency = 0.0;
    game.grass(field).set_look(look).unwrap();
    let opaque = game.picture("backlit_opaque").mean(WHOLE);
    assert!(glowing.y > opaque.y * 2.0, "{glowing}, {opaque}");
}

#[test]
fn thin_blades_lit_at_their_vertices_take_the_lamps_and_shadows_that_each_pixel_would() {
    // Parts of a field from 14 m away: under a red lamp, in a roof's shadow, and in the open.
    const LAMPLIT: Part = [95, 80, 20, 20];
    const SHADED: Part = [205, 80, 20, 20];
    const OPEN: Part = [150, 130, 20, 20];
    let mut game = Game::new(eye([0.0, 10.0, 10.0], [0.0; 3]));
    game.grow("wind.strength = 0\n[[layer]]\ndensity = 200\nmax_distance = 40\nshadows = 'off'");
    game.spawn(sun([0.0, -1.0, 0.01]));
    let red = PointLight { color: Color::srgb(1.0, 0.0, 0.0), intensity: 2e6, range: 4.0, ..default() };
    game.spawn((red, Transform::from_xyz(-3.6, 2.0, 0.0)));
    game.solid(Cuboid::new(4.0, 0.05, 4.0), Color::BLACK, [3.6, 20.0, 0.0]);

    let by_vertex = game.picture("lit_by_vertex");
    // Without compute, the same blades are lit at each pixel.
    game.world().resource_mut::<GrassSettings>().renderer.compute = false;
    game.step();
    let by_pixel = game.picture("lit_by_pixel");
    assert!(by_vertex.difference(&by_pixel) > 0.0);
    let [lamplit, shaded, open] = [LAMPLIT, SHADED, OPEN].map(|part| by_vertex.mean(part));
    assert!(lamplit.x > open.x * 1.5 && shaded.y < open.y * 0.5, "{lamplit}, {shaded}, {open}");
    for part in [LAMPLIT, SHADED, OPEN] {
        let [found, expected] = [&by_vertex, &by_pixel].map(|picture| picture.mean(part));
        assert!(is_near(found, expected, 0.15), "{part:?}: {found}, {expected}");
    }
}
