//! Mesh plants, mostly one at a time: how they move, are marked, are culled, shade, and change their detail.

use sward::glam::{DVec3, Mat4, Vec2, Vec3};
use sward::plants::{Form, Material, Part, PlantMesh, Texture, Vertex, Wrap};
use sward::state::{Brush, Effect};
use sward::{Area, Color, Frame, Grass, Interactor, Species, View, World};

use super::render::{Diagnostic, Shadows, Target};
use super::rig::*;
use super::wgpu::{self, TextureFormat};
use crate::common::*;

const SIDE: u32 = 96;
/// With this many degrees, a pixel is as large as in a picture of 720 rows and 60°.
const NARROW: f32 = 8.8;
/// The apparent distance of a close look, for each metre of height.
const CLOSE: f32 = 1.0;

/// One plant, a metre high, in a picture of its own.
struct Specimen {
    grass: Grass,
    root: DVec3,
    mesh: PlantMesh,
    /// How much its camera magnifies.
    zoom: f32,
}

impl Specimen {
    fn new(mut species: Species, wind: f32) -> Self {
        let mut world = world(&format!(
            "wind = {{ strength = {wind}, direction = [0, 1] }}\nlook = {{ fog_density = 0 }}\n\
             [[layer]]\ndensity = 0.25\nsize = [2, 2]\nmax_distance = 4000\nthinning = false\n\
             rows = {{ spacing = 2, width = 0 }}\ntufts = {{ spacing = 2, radius = 0 }}"
        ));
        species.set_height(1.0);
        [species.min_bend, species.max_bend, species.stretch] = [0.0, 0.0, 1.0].map(Into::into);
        let mesh = species.mesh.clone().unwrap();
        world.layers[0].shape = sward::Shape::Mesh;
        world.layers[0].species = vec![species];
        let [plant] = plants(&world, square(2.0))[..] else { panic!("there is to be one plant") };
        let grass = loaded(world, View::looking_at(DVec3::NEG_X, DVec3::ZERO, NARROW, 1.0));
        Self { zoom: grass.draw_lists()[0].lens().zoom(), grass, root: plant.position, mesh }
    }

    fn of(form: Form) -> Self {
        Self::new(Species::of_form(form), 0.0)
    }

    /// From -X and so many degrees up. It fills `share` of the picture, and has the detail of this apparent distance.
    fn view(&self, elevation: f64, share: f32, apparent: f32) -> View {
        let middle = self.root + DVec3::Y * 0.5;
        let half_angle = (NARROW / 2.0).to_radians().tan();
        let distance = self.mesh.hull().radii.max_element() / (share * half_angle);
        let back = DVec3::new(-elevation.to_radians().cos(), elevation.to_radians().sin(), 0.0);
        View::looking_at(middle + back * f64::from(distance), middle, NARROW, 1.0)
            .with_focus(self.root + back * f64::from(apparent * self.zoom))
    }

    /// Past the scatter of its swap.
    fn far(&self) -> f32 {
        self.mesh.impostor_start() * 1.15
    }

    fn furthest(&self) -> f32 {
        self.mesh.speck_start() * 1.15
    }

    /// From the side: as a mesh, as an impostor and as a speck.
    fn views(&self) -> [View; 3] {
        [CLOSE, self.far(), self.furthest()].map(|apparent| self.view(0.0, 0.7, apparent))
    }

    fn apply(&mut self, effect: Effect, amount: f32) {
        self.grass.apply(&Brush::circle([1.0, 1.0], 60.0), effect, amount).unwrap();
    }

    fn after(&mut self, rig: &mut Rig, view: View, dt: f64, interactors: &[Interactor]) -> Picture {
        self.grass.load(&Frame::new(dt, &[view]).players(&[self.root]).interactors(interactors)).unwrap();
        rig.picture(&self.grass)
    }

    fn shot(&mut self, rig: &mut Rig, view: View) -> Picture {
        self.after(rig, view, 0.0, &[])
    }
}

fn square_rig(mut rig: Rig) -> Rig {
    rig.size = [SIDE; 2];
    rig
}

/// What is drawn in a picture.
#[derive(Debug)]
struct Outline {
    pixels: f32,
    middle: Vec2,
    /// In pixels.
    height: f32,
    /// The mean column of its top quarter, and of its bottom tenth.
    top: f32,
    foot: f32,
    color: Vec3,
}

impl Outline {
    fn of(picture: &Picture) -> Self {
        let drawn = || picture.0.enumerate_pixels().filter(|(_, _, pixel)| pixel[3] > 0.0);
        let places = || drawn().map(|(x, y, _)| Vec2::new(x as f32, y as f32));
        let pixels = drawn().count() as f32;
        let highest = places().map(|place| place.y).fold(f32::MAX, f32::min);
        let height = places().map(|place| place.y).fold(0.0, f32::max) - highest + 1.0;
        let mean_column = |shares: std::ops::Range<f32>| {
            let columns = || places().filter(|place| shares.contains(&((place.y - highest) / height)));
            columns().map(|place| place.x).sum::<f32>() / columns().count() as f32
        };
        Self {
            pixels,
            middle: places().sum::<Vec2>() / pixels,
            height,
            top: mean_column(0.0..0.25),
            foot: mean_column(0.9..1.0),
            color: drawn().map(|(_, _, pixel)| Vec3::from_slice(&pixel.0)).sum::<Vec3>() / pixels,
        }
    }
}

/// Two crossed strips.
fn post(stiffness: f32) -> Species {
    let mut part = Part::new(Vec::new(), Vec::new());
    for side in [Vec3::X, Vec3::Z] {
        let first = part.vertices.len() as u32;
        let corner = |index: u32| side * (index % 2) as f32 * 0.1 - side * 0.05 + Vec3::Y * (index / 2) as f32 / 8.0;
        part.vertices.extend((0..18).map(|index| Vertex::at(corner(index))));
        let pairs = (0..8).map(|row| first + row * 2);
        part.triangles.extend(pairs.flat_map(|low| [[low, low + 1, low + 3], [low, low + 3, low + 2]]));
    }
    // A cut-out has an impostor, however few its triangles.
    part.material = Material::leaves(Texture::new(1, 1, [u8::MAX; 4]).unwrap());
    let mut species = Species::of_mesh("post", PlantMesh::from_levels(vec![vec![part]]).unwrap());
    species.stiffness = stiffness;
    species
}

#[test]
fn meshes_sway_by_height_and_stiffness_and_bend_from_interactors() {
    let mut rig = square_rig(Rig::showing(Diagnostic::Coverage));
    for level in 0..3 {
        let [limp, stiff, rigid] = [0.3, 0.8, 1.0].map(|stiffness| {
            let mut specimen = Specimen::new(post(stiffness), 0.6);
            let view = specimen.views()[level];
            let outlines: Vec<_> = (0..6).map(|_| Outline::of(&specimen.after(&mut rig, view, 0.7, &[]))).collect();
            let middle = SIDE as f32 / 2.0 - 0.5;
            assert!(outlines.iter().all(|outline| (outline.foot - middle).abs() < 2.5), "its foot stays: {outlines:?}");
            let tops = || outlines.iter().map(|outline| outline.top - middle);
            [tops().sum::<f32>() / 6.0, tops().fold(f32::MIN, f32::max) - tops().fold(f32::MAX, f32::min)]
        });
        assert!(limp[0] > 2.0 * stiff[0] && stiff[0] > 1.5 && rigid[0].abs() < 0.6, "{limp:?} {stiff:?} {rigid:?}");
        assert!(limp[1] > 2.0 && rigid[1] == 0.0, "it moves to and fro: {limp:?} {rigid:?}");

        let mut specimen = Specimen::new(post(0.3), 0.0);
        let view = specimen.views()[level];
        let standing = Outline::of(&specimen.shot(&mut rig, view));
        let foot = Interactor::sphere(specimen.root - DVec3::Z * 0.4, 1.0);
        let pressed = Outline::of(&specimen.after(&mut rig, view, DT, &[foot]));
        assert!(pressed.height < 0.7 * standing.height && pressed.top > standing.top + 20.0, "{pressed:?}");
    }
}

#[test]
fn meshes_and_impostors_are_cut_wetted_painted_snowed_on_and_burnt() {
    let mut rig = square_rig(Rig::lit());
    let species = Species::of_form(Form::Shrub);
    for level in 0..3 {
        let mut after = |act: &dyn Fn(&mut Specimen)| {
            let mut specimen = Specimen::new(species.clone(), 0.0);
            act(&mut specimen);
            let view = specimen.views()[level];
            Outline::of(&specimen.shot(&mut rig, view))
        };
        let whole = after(&|_| {});
        for share in [0.3, 0.6] {
            let cut = after(&|specimen| specimen.apply(Effect::Cut, share));
            assert!((cut.height / whole.height - (1.0 - share)).abs() < 0.07, "{share}: {cut:?} of {whole:?}");
        }
        let wet = after(&|specimen| specimen.apply(Effect::Wet, 1.0)).color;
        assert!(wet.y < 0.9 * whole.color.y, "{wet} against {whole:?}");
        let painted = after(&|specimen| specimen.apply(Effect::Paint(Color::hex(0xff0000)), 1.0)).color;
        assert!(painted.x > 3.0 * painted.y, "{painted}");
        let snowy = after(&|specimen| specimen.apply(Effect::Snow, 1.0)).color;
        assert!(snowy.z > 2.0 * whole.color.z, "{snowy}");
        let burnt = after(&burn);
        assert!(burnt.pixels < 0.15 * whole.pixels && burnt.color.y < 0.4 * whole.color.y, "{burnt:?}");
    }
}

/// A lone plant is no fuel, so it is given grass that is never drawn.
fn burn(specimen: &mut Specimen) {
    let mut tinder = sward::Layer::new("tinder");
    tinder.max_distance = 0.1;
    specimen.grass.edit(Area::EVERYWHERE, |world| world.layers.push(tinder)).unwrap();
    specimen.grass.ignite([1.0, 1.0], 12.0, 10.0).unwrap();
    specimen.grass.advance(20.0).unwrap();
}

#[test]
fn nothing_moves_or_marks_a_stone() {
    let mut rig = square_rig(Rig::lit());
    let mut species = Species::of_form(Form::Stone);
    species.stiffness = 0.0;
    let mut specimen = Specimen::new(species, 1.0);
    let views = specimen.views();
    let untouched = views.map(|view| specimen.shot(&mut rig, view));
    for effect in [Effect::Cut, Effect::Paint(Color::hex(0xff0000)), Effect::Snow, Effect::Trample, Effect::Wet] {
        specimen.apply(effect, 1.0);
    }
    let foot = [Interactor::sphere(specimen.root - DVec3::Z * 0.4, 1.0)];
    assert!(views.map(|view| specimen.after(&mut rig, view, 0.4, &foot)) == untouched);
    assert!(untouched.iter().all(|picture| Outline::of(picture).pixels > 500.0));
}

#[test]
fn each_level_takes_over_at_its_distance_and_no_pixel_is_lost_between_two() {
    let mut rig = square_rig(Rig::showing(Diagnostic::Detail));
    let stone = PlantMesh::of_form(Form::Stone, None);
    let three = [0, 1, 1].map(|level| stone.levels()[level].parts.clone());
    let mut specimen = Specimen::new(Species::of_mesh("stone", PlantMesh::from_levels(three.into()).unwrap()), 0.0);
    let levels = specimen.mesh.levels().iter().skip(1).map(|level| level.start);
    let starts: Vec<_> = levels.chain([specimen.mesh.impostor_start()]).collect();
    let colors = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::X + Vec3::Y];
    assert_eq!(starts.len(), 3);
    for (start, &[finer, coarser]) in starts.into_iter().zip(colors.array_windows()) {
        let outlines: Vec<_> = (0..=16)
            .map(|step| specimen.view(70.0, 0.5, start * (0.8 + 0.02 * step as f32)))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|view| Outline::of(&specimen.shot(&mut rig, view)))
            .collect();
        assert_eq!([outlines[0].color, outlines[16].color], [finer, coarser]);
        for [before, after] in outlines.array_windows() {
            assert!(before.color.distance(after.color) < 0.45 * finer.distance(coarser), "{before:?} to {after:?}");
            assert_near(after.pixels.into(), outlines[0].pixels.into(), 0.06);
        }
    }
}

#[test]
fn at_their_swaps_levels_and_impostors_look_like_the_mesh() {
    let mut rig = square_rig(Rig::lit());
    let mut errors = Vec::new();
    for &form in Form::ALL {
        let mut specimen = Specimen::of(form);
        let levels = specimen.mesh.levels().iter().skip(1).map(|level| level.start * 1.15);
        let coarser: Vec<_> = levels.chain([specimen.far(), specimen.furthest()]).collect();
        for (apparent, elevation) in coarser.into_iter().flat_map(|apparent| [3.0, 35.0, 80.0].map(|up| (apparent, up)))
        {
            // No ground hides the buried part of a stone here, which its impostor lacks.
            if form == Form::Stone && elevation < 50.0 {
                continue;
            }
            // It is as large as it would be there, as far as it fits.
            let share = (specimen.mesh.hull().radii.max_element() * 1.15 / apparent * 13.0).min(0.9);
            let views = [CLOSE, apparent].map(|apparent| specimen.view(elevation, share, apparent));
            let pictures = views.map(|view| specimen.shot(&mut rig, view));
            let [fine, coarse] = pictures.each_ref().map(Outline::of);
            // A speck from the side is ten or twenty pixels, so a single row of them is not counted as most of it.
            let cover = (coarse.pixels - fine.pixels) / fine.pixels.max(40.0);
            let brightness = coarse.color.element_sum() / fine.color.element_sum();
            let shift = fine.middle.distance(coarse.middle);
            let error = Vec3::new(cover, brightness - 1.0, shift).abs();
            assert!(
                error.cmplt(Vec3::new(0.25, 0.15, 2.5)).all(),
                "{form:?} at {apparent} m and {elevation}°: {error}"
            );
            errors.push(error);
        }
    }
    let mean = errors.iter().sum::<Vec3>() / errors.len() as f32;
    println!("mean errors of cover, brightness and pixels of shift: {mean}");
    assert!(mean.cmplt(Vec3::new(0.06, 0.03, 0.6)).all(), "{mean}");
}

/// Wide, tall and buried plants that lean, on hills and in a gale.
fn thicket() -> World {
    world(
        "terrain.noise = { amplitude = 14, wavelength = 40 }\nwind.strength = 1.5\n\
         [[layer]]\nshape = 'mesh'\ndensity = 0.6\nmax_distance = 45\nfull_density_distance = 15\norientation = 'ground'\n\
         species = [{ form = 'clover', max_height = 0.5, stretch = 2, stiffness = 0, max_bend = 50 }, \
         { form = 'tuft', max_height = 2.5, stretch = 0.2, stiffness = 0, probability = 0.3 }, { form = 'stone', offset = 0.4 }]",
    )
}

#[test]
fn culling_meshes_changes_no_pixel_and_both_paths_agree() {
    let mut grass = grass(thicket(), 1);
    let [mut computing, mut baseline] = [true, false]
        .map(|compute| Rig::new(Target::color(COLOR, DEPTH).reverse_z(), |options| options.compute &= compute));
    for turn in 0..5 {
        let place = [f64::from(turn) * 7.3, 2.0];
        let ground = grass.world().ground.height_at(place.into()).unwrap().unwrap();
        let eye = DVec3::new(place[0], f64::from(ground) + 0.8 + f64::from(turn * turn), place[1]);
        let way = sward::glam::DVec2::from_angle(f64::from(turn) * 2.1);
        let view = View::looking_at(eye, eye + DVec3::new(way.x, -0.2 * f64::from(turn), way.y), 35.0, 16.0 / 9.0);
        grass.update(&Frame::new(0.9, &[view]));
        let everything = computing.shot(&mut grass, view.without_culling());
        let drawn = computing.renderer.stats().blades_drawn;
        let culled = computing.shot(&mut grass, view);
        assert!(culled.changed(&everything) < 1e-4 && Outline::of(&culled).pixels > 5000.0, "{turn}");
        assert!(computing.renderer.stats().blades_drawn * 3 < drawn);
        let without_compute = baseline.picture(&grass);
        assert!(culled.changed(&without_compute) < 0.02, "{turn}: {}", culled.changed(&without_compute));
    }
}

#[test]
fn the_draws_of_meshes_do_not_follow_their_number() {
    let mut rig = square_rig(Rig::showing(Diagnostic::Coverage));
    let [few, many] = [(0.05, 40), (2.0, 150)].map(|(density, range)| {
        let species = "species = [{ form = 'stone' }, { form = 'clover' }]";
        let text = format!(
            "[[layer]]\nshape = 'mesh'\ndensity = {density}\nmax_distance = {range}\nthinning = false\n{species}"
        );
        let mut grass = grass(world(&text), 1);
        rig.shot(&mut grass, standing(0.0, 0.0));
        (rig.renderer.stats(), grass.draw_lists()[0].draws().len())
    });
    assert!(many.0.blades_drawn > 100 * few.0.blades_drawn && many.1 > 2 * few.1, "{few:?} {many:?}");
    // A stone has two levels and clover one, and each has an impostor and a speck.
    assert!(many.0.draw_calls == 7 && few.0.draw_calls <= 7, "{few:?} {many:?}");
}

#[test]
fn meshes_and_impostors_cast_and_receive_shadows() {
    let mut rig = square_rig(Rig::lit());
    let casting = rig.renderer.add_target(Target::depth_only(DEPTH)).unwrap();
    let map = rig.texture(DEPTH, 1, 2);
    let first = wgpu::TextureViewDescriptor {
        dimension: Some(wgpu::TextureViewDimension::D2),
        array_layer_count: Some(1),
        ..Default::default()
    };
    let layer = map.texture().create_view(&first);
    let sun = Vec3::new(-0.3, 0.5, 1.0).normalize();
    for level in 0..3 {
        let [open, shaded] = [false, true].map(|has_neighbour| {
            let mut specimen = Specimen::of(Form::Stone);
            let add_neighbour = |world: &mut World| {
                world.look.sun_direction = sun;
                // The same plant, larger, out of the picture and toward the sun.
                let mut neighbour = world.layers[0].clone();
                neighbour.name = "neighbour".into();
                neighbour.area = Some(Area::new([-2.0, 6.0], [2.0, 2.0]));
                neighbour.species[0].set_height(2.5);
                (neighbour.intersection, neighbour.elevation) = (false, 2.3);
                world.layers.extend(has_neighbour.then_some(neighbour));
            };
            specimen.grass.edit(Area::EVERYWHERE, add_neighbour).unwrap();
            let camera = specimen.view(0.0, 0.8, [CLOSE, specimen.far() * 2.5, specimen.furthest() * 2.5][level]);
            let light =
                Mat4::orthographic_rh(-2.0, 2.0, -2.0, 2.0, -30.0, 30.0) * Mat4::look_to_rh(Vec3::ZERO, -sun, Vec3::Y);
            let views = [camera, View::new(specimen.root, light).with_focus(camera.focus()).casting_shadows(4000.0)];
            let mut shadows = Shadows::new(map.clone(), vec![views[1]]);
            shadows.bias = 0.1;
            rig.renderer.view_setup(0).shadows = Some(shadows);
            specimen.grass.load(&Frame::new(0.0, &views)).unwrap();
            rig.submit(&specimen.grass, |rig, encoder| {
                rig.renderer.draw_to(&mut pass(encoder, &[], &layer, Some(1.0)), 1, casting);
            });
            let shadowed = Outline::of(&rig.picture(&specimen.grass)).color.y;
            rig.renderer.view_setup(0).shadows = None;
            shadowed / Outline::of(&rig.picture(&specimen.grass)).color.y
        });
        assert!(open > 0.95 && shaded < 0.8, "level {level}: alone {open}, and behind another {shaded}");
    }
}

#[test]
fn motion_vectors_follow_a_swaying_mesh_and_its_impostor() {
    let format = TextureFormat::Rgba16Float;
    let mut rig =
        square_rig(Rig::new(Target::motion(format, DEPTH).reverse_z(), |options| options.motion_vectors = true));
    rig.format = format;
    for (level, wind) in (0..3).flat_map(|level| [(level, 0.0), (level, 0.7)]) {
        let mut specimen = Specimen::new(post(0.3), wind);
        let view = specimen.views()[level];
        let mut last = Outline::of(&specimen.shot(&mut rig, view));
        let mut furthest = 0f32;
        for _ in 0..4 {
            let picture = specimen.after(&mut rig, view, 0.6, &[]);
            let now = Outline::of(&picture);
            let moved = now.middle.x - last.middle.x;
            assert!((now.color.x * SIDE as f32 - moved).abs() < 0.4 + 0.2 * moved.abs(), "{moved} by {now:?}");
            furthest = furthest.max(moved.abs());
            last = now;
        }
        assert_eq!(furthest > 1.0, wind > 0.0, "{furthest}");
    }
}

#[test]
fn parts_keep_their_own_textures_and_colours_and_an_edit_replaces_them() {
    let quad = |bottom: f32, color: Vec3| {
        let corner = |[u, v]: [f32; 2]| {
            let mut vertex = Vertex::at(Vec3::new(0.0, bottom + (1.0 - v), u * 3.0 - 1.5));
            (vertex.uv, vertex.color) = (Vec2::new(u, v), Color(color));
            vertex
        };
        Part::new([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner).into(), vec![[0, 1, 2], [0, 2, 3]])
    };
    let mut half_clear = Texture::new(2, 1, [255, 0, 0, 255, 0, 0, 0, 0]).unwrap();
    half_clear.repeats = false;
    let blue = Texture::new(16, 16, [0, 0, 255, 255].repeat(256)).unwrap();
    let parts = vec![
        quad(2.0, Vec3::ONE).with_material(Material::leaves(half_clear)),
        quad(1.0, Vec3::ONE).with_material(Material::leaves(blue)),
        quad(0.0, Vec3::Y).with_material(Material::solid(Color::hex(0xffffff))),
    ];
    let mut species = Species::of_mesh("flag", PlantMesh::new(parts).unwrap());
    species.rotation = 0.0.into();
    let mut specimen = Specimen::new(species, 0.0);
    let mut rig = square_rig(Rig::lit());
    let strongest = |picture: &Picture, [x, y]: [f32; 2]| {
        let color = Vec3::from(picture.mean_in([x - 0.02, y - 0.02, x + 0.02, y + 0.02]));
        (color != Vec3::ZERO).then(|| color.max_position())
    };
    for view in specimen.views() {
        let picture = specimen.shot(&mut rig, view);
        let found = [[0.38, 0.33], [0.62, 0.33], [0.5, 0.5], [0.5, 0.67]].map(|place| strongest(&picture, place));
        assert_eq!(found, [Some(0), None, Some(2), Some(1)]);
    }

    let view = specimen.views()[0];
    let red = PlantMesh::new(vec![quad(0.0, Vec3::X).with_material(Material::solid(Color::hex(0xffffff)))]).unwrap();
    specimen.grass.edit(Area::NOWHERE, |world| world.layers[0].species[0].mesh = Some(red)).unwrap();
    assert_eq!(strongest(&specimen.shot(&mut rig, view), [0.5, 0.5]), Some(0));
}

/// A mesh of these parts, with no wind, as a close picture from the side.
fn side_view_of(rig: &mut Rig, part: Part) -> Picture {
    let mut species = Species::of_form(Form::Stone);
    species.mesh = Some(PlantMesh::new(vec![part]).unwrap());
    (species.rotation, species.offset) = (0.0.into(), 0.0.into());
    let mut specimen = Specimen::new(species, 0.0);
    let view = View::looking_at(specimen.root + DVec3::new(0.0, 0.5, 8.0), specimen.root + DVec3::Y * 0.5, NARROW, 1.0);
    specimen.shot(rig, view.with_full_detail())
}

#[test]
fn a_texture_wraps_along_each_axis_in_its_own_way() {
    let mut rig = square_rig(Rig::lit());
    // Only the first quarter of the texture is solid, along both axes. The card shows it twice over.
    let pixels = (0..32 * 32).flat_map(|at| [255, 255, 255, if at % 32 < 16 && at / 32 < 16 { 255 } else { 0 }]);
    let texture = Texture::new(32, 32, Vec::from_iter(pixels)).unwrap();
    let mut solid_cells = |wraps: [Wrap; 2]| {
        let corner = |[x, y]: [f32; 2]| {
            let mut vertex = Vertex::at(Vec3::new(x - 0.5, 1.0 - y, 0.0));
            vertex.uv = Vec2::new(x, y) * 2.0;
            vertex
        };
        let card = Part::new([[0., 0.], [1., 0.], [0., 1.], [1., 1.]].map(corner).into(), vec![[0, 2, 1], [1, 2, 3]]);
        let picture = side_view_of(&mut rig, card.with_material(Material::leaves(texture.clone().with_wraps(wraps))));
        let pixels_per_metre = SIDE as f32 / (16.0 * (NARROW / 2.0).to_radians().tan());
        let middle_of = |cell: u32| (SIDE as f32 / 2.0 + (cell as f32 - 1.5) / 4.0 * pixels_per_metre) as u32;
        let is_solid = |x, y| picture.0.get_pixel(middle_of(x), middle_of(y))[3] > 0.0;
        [[0, 1, 2, 3].map(|x| is_solid(x, 0)), [0, 1, 2, 3].map(|y| is_solid(0, y))]
    };
    let (repeated, clamped, mirrored) =
        ([true, false, true, false], [true, false, false, false], [true, false, false, true]);
    assert_eq!(solid_cells([Wrap::Repeat, Wrap::Clamp]), [repeated, clamped]);
    assert_eq!(solid_cells([Wrap::Mirror, Wrap::Repeat]), [mirrored, repeated]);
    assert_eq!(solid_cells([Wrap::Clamp, Wrap::Mirror]), [clamped, mirrored]);
}

#[test]
fn what_is_buried_of_a_mesh_does_not_darken_the_rest() {
    let mut rig = square_rig(Rig::lit());
    let mut brightness_from = |foot: f32| {
        let rim = (0..12)
            .map(|side| Vec3::X.rotate_y(side as f32 * 30f32.to_radians()) * 0.3 * (1.0 - foot) + Vec3::Y * foot);
        let cone = Part::new(
            rim.chain([Vec3::Y]).map(Vertex::at).collect(),
            (0..12).map(|side| [side, (side + 1) % 12, 12]).collect(),
        );
        let picture = side_view_of(&mut rig, cone.with_material(Material::solid(Color::hex(0x50a040))));
        f64::from(picture.mean_in([0.3, 0.1, 0.7, 0.85])[1])
    };
    let ratio = brightness_from(-1.0) / brightness_from(0.0);
    assert!((0.9..1.4).contains(&ratio), "{ratio}");
}

#[test]
fn a_mesh_s_triangles_do_not_show_under_msaa() {
    let checks = (0..32 * 32).map(|at| if (at % 32 / 2 + at / 64) % 2 == 0 { u8::MAX } else { 40 });
    let texture =
        Texture::new(32, 32, Vec::from_iter(checks.flat_map(|level| [level, level, level, u8::MAX]))).unwrap();
    let card_of = |quads: u32| {
        let corner = |index: u32| {
            let uv = Vec2::new((index % (quads + 1)) as f32, (index / (quads + 1)) as f32) / quads as f32;
            let mut vertex = Vertex::at(Vec3::new(uv.x - 0.5, 1.0 - uv.y, 0.0));
            vertex.uv = uv;
            vertex
        };
        let firsts = (0..quads * quads).map(|quad| quad + quad / quads);
        let triangles = firsts.flat_map(|at| [[at, at + quads + 1, at + 1], [at + 1, at + quads + 1, at + quads + 2]]);
        let card = Part::new((0..(quads + 1).pow(2)).map(corner).collect(), triangles.collect());
        card.with_material(Material::leaves(texture.clone()))
    };
    // Flat bands of light take the shader that a host's shading does.
    for toon in [false, true] {
        let mut rig = square_rig(Rig::new(Target::color(COLOR, DEPTH).reverse_z().with_samples(4), |_| {}));
        let mut look = sward::Look::default();
        look.toon = toon;
        rig.renderer.view_setup(0).look = Some(look);
        let [coarse, fine] = [8, 12].map(|quads| side_view_of(&mut rig, card_of(quads)));
        let changed = coarse.changed(&fine);
        assert!(changed < 0.01 && coarse.mean()[1] > 0.05, "{changed} with toon: {toon}");
    }
}
