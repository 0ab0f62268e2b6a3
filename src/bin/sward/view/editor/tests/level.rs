use egui::{Key, Modifiers, Pos2};
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::{Area, Scatter};

use super::Window;

const TWO_LAYERS: &str = "[[layer]]\nname = 'lawn'\ndensity = 9\n[[layer]]\nname = 'weeds'\ndensity = 4\n";
const TREES: &str = "[[layer]]\nshape = 'mesh'\ndensity = 0.02\nspecies = [{ form = 'tree' }, { form = 'stone' }]\n";

impl Window {
    fn over(&self, [x, z]: [f64; 2]) -> Pos2 {
        self.projector().to_screen(DVec3::new(x, 0.0, z)).unwrap()
    }

    fn drag_over(&mut self, from: [f64; 2], to: [f64; 2]) {
        self.drag(self.over(from), self.over(to));
    }

    /// The roots of a layer within so many metres of a place, along each axis.
    fn roots(&self, layer: usize, place: [f64; 2], reach: f64) -> Vec<DVec2> {
        let scatter = Scatter::new(self.grass.world(), layer).unwrap();
        scatter.placements(Area::around(place, reach)).map(|plant| plant.unwrap().position.xz()).collect()
    }

    fn counts(&self, place: [f64; 2]) -> [usize; 2] {
        [0, 1].map(|layer| self.roots(layer, place, 0.6).len())
    }
}

#[test]
fn one_stroke_erases_several_layers_and_one_undo_brings_them_back() {
    let mut window = Window::new(TWO_LAYERS);
    let before = window.counts([8.0, 0.0]);
    window.press(Key::E);
    window.click("alone");
    window.click("every layer");
    window.click("and 1 more");
    window.drag_over([8.0, -2.0], [8.0, 2.0]);
    assert_eq!((window.message(), window.counts([8.0, 0.0])), ("Erased 2 layers", [0, 0]));
    window.press_at(Key::Z, Key::Z, Modifiers::COMMAND);
    assert!(window.counts([8.0, 0.0]) == before && !before.contains(&0));
}

#[test]
fn a_stroke_that_changes_no_plant_says_so() {
    let mut window = Window::new("[[path]]\npoints = [[8, -50], [8, 50]]\nwidth = 9\n[[layer]]\ndensity = 9\n");
    window.press(Key::B);
    window.drag_over([8.0, -1.0], [8.0, 1.0]);
    assert!(window.message().starts_with("That changed no plant"), "{}", window.message());
    window.press(Key::X);
    window.drag_over([16.0, -1.0], [16.0, 1.0]);
    assert_eq!(window.message(), "That changed nothing");
}

#[test]
fn a_path_and_an_outline_for_the_whole_world_clear_every_layer() {
    let mut window = Window::new(TWO_LAYERS);
    window.press(Key::P);
    window.click("for this layer");
    window.click("for the whole world");
    window.drag_over([6.0, -3.0], [6.0, 2.0]);
    assert_eq!(window.counts([6.0, 0.0]), [0, 0]);

    window.press(Key::O);
    window.drag_over([9.0, -3.0], [13.0, 0.0]);
    assert_eq!((window.message(), window.counts([11.0, -1.5])), ("The outline has 4 points", [0, 0]));
    assert!(!window.counts([11.0, 1.8]).contains(&0));
    // The middle of a side becomes a new corner.
    window.drag_over([11.0, 0.0], [11.0, 4.0]);
    assert_eq!((window.message(), window.counts([11.0, 1.8])), ("The outline has 5 points", [0, 0]));
    assert!(window.text().contains("[[path]]") && window.text().contains("[[outline]]"), "{}", window.text());
}

#[test]
fn plants_are_placed_moved_and_deleted() {
    let mut window = Window::new(TREES);
    let (middle, before) = ([12.0, -3.0], window.roots(0, [12.0, -3.0], 40.0).len());
    let grown = window.roots(0, middle, 5.0)[0];
    let free =
        [[7.0, 0.0], [7.0, -3.0], [10.0, 0.0]].into_iter().find(|&at| window.roots(0, at, 1.5).is_empty()).unwrap();
    window.press(Key::N);
    window.drag_over(grown.into(), free);
    assert_eq!([grown.into(), free].map(|at| window.roots(0, at, 0.1).len()), [0, 1]);
    window.press(Key::Delete);
    assert_eq!(window.roots(0, middle, 40.0).len(), before - 1);

    window.drag_over(free, free);
    assert_eq!((window.message(), window.roots(0, free, 0.1).len()), ("Placed tree", 1));
}
