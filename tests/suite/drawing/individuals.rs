//! Single trees: cut, felled and scorched, from near and far. Also the species beyond a layer's first four.

use sward::glam::DVec3;
use sward::state::{Brush, Effect};
use sward::{Area, Fate, Grass, View};

use super::render::Diagnostic;
use super::rig::*;
use crate::common::*;

const ROOT: [f64; 2] = [3.8, 0.1];

fn lone_tree(keys: &str) -> Grass {
    let text = format!(
        "wind.strength = 0\nlook.fog_density = 0\n[[layer]]\nname = 'trees'\nshape = 'mesh'\ndensity = 0\n\
         species = {{ form = 'tree', max_height = 8 }}\nplant = {{ at = {ROOT:?} }}\n{keys}"
    );
    grass(world(&text), 0)
}

/// The tree is as large in the picture from any distance.
fn from_afar(distance: f64) -> View {
    let middle = DVec3::new(ROOT[0], 4.0, ROOT[1]);
    View::looking_at(
        middle - DVec3::X * distance,
        middle,
        (2.0 * (6.0 / distance).atan().to_degrees()) as f32,
        16.0 / 9.0,
    )
}

fn cover_by_distance(rig: &mut Rig, grass: &mut Grass) -> [f32; 4] {
    [15.0, 45.0, 110.0, 600.0].map(|distance| rig.shot(grass, from_afar(distance)).mean()[0])
}

fn fell(grass: &mut Grass) {
    let tree = grass.individuals(Area::around(ROOT, 1.0)).unwrap()[0];
    grass.set_fate(tree.id, Fate::Felled).unwrap();
}

#[test]
fn a_cut_tree_and_a_felled_one_are_stumps_from_every_distance() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    let cut = |grass: &mut Grass| _ = grass.apply(&Brush::circle(ROOT, 0.3), Effect::Cut, 1.0).unwrap();
    for (keys, act) in [("", cut as fn(&mut Grass)), ("individual = true", fell)] {
        let mut grass = lone_tree(keys);
        let whole = cover_by_distance(&mut rig, &mut grass);
        act(&mut grass);
        let left = cover_by_distance(&mut rig, &mut grass);
        assert!(left[0] > 0.0 && (0..4).all(|at| left[at] < whole[at] * 0.04), "{keys}: {left:?} of {whole:?}");
    }
}

#[test]
fn a_mower_leaves_an_individual_whole_and_a_grass_fire_only_scorches_it() {
    let lawn = "[[layer]]\nname = 'lawn'\nmax_distance = 1\navoid = { layer = 'trees', distance = 1 }";
    let mut grass = lone_tree(&format!("individual = true\n{lawn}"));
    let (mut outline, mut lit, view) = (Rig::showing(Diagnostic::Coverage), Rig::lit(), from_afar(45.0));
    let mut look = |grass: &mut Grass| {
        (outline.shot(grass, view).mean()[0], lit.shot(grass, view).mean_in([0.45, 0.25, 0.55, 0.45]))
    };
    let (whole, [red, green, _]) = look(&mut grass);
    assert!(green > red);

    grass.apply(&Brush::circle(ROOT, 1.0), Effect::Cut, 1.0).unwrap();
    assert_eq!(look(&mut grass).0, whole);
    grass.ignite([0.0, 0.0], 15.0, 3.0).and_then(|()| grass.advance(20.0)).unwrap();
    let (left, [red, green, _]) = look(&mut grass);
    assert!(left == whole && red > green && grass.state().at(ROOT).burn == 0.0, "{left} of {whole}, {red} and {green}");
}

#[test]
fn a_species_of_a_later_bank_is_drawn_in_its_own_colours() {
    let unused = "{ probability = 0 }, ".repeat(9);
    for (shape, form) in [("blade", ""), ("card", "aspect = 1, "), ("mesh", "form = 'fern', ")] {
        let unused = unused.replace("{ ", &format!("{{ {form}"));
        let text = format!(
            "[[layer]]\nshape = '{shape}'\ndensity = 9\nmax_distance = 20\n\
             species = [{unused}{{ {form}base_color = '#ff0000', tip_color = '#ff0000' }}]"
        );
        let [red, green, _] = Rig::lit().shot(&mut grass(world(&text), 0), standing(0.0, 0.0)).mean();
        assert!(red > 0.005 && red > 2.0 * green, "{shape}: {red} and {green}");
    }
}
