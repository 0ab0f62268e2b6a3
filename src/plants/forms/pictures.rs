//! The pale pictures that generated leaves and flowers are cut out of. Their numbers are drawings, tuned by eye.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::builder::{Dice, GOLDEN_ANGLE};
use super::canvas::{Canvas, Leaf};
use crate::plants::part::Texture;

/// The pixels along an edge.
const SIDE: u32 = 256;
const MIDDLE: Vec2 = Vec2::splat(0.5);
const TWIG: Vec3 = Vec3::new(0.7, 0.55, 0.45);
const STAMEN: Vec3 = Vec3::new(1.0, 0.8, 0.2);

/// The direction that is this many radians clockwise from straight up.
fn toward(angle: f32) -> Vec2 {
    Vec2::from(libm::sincosf(angle))
}

/// The point at this height on the middle line.
fn on_stem(height: f32) -> Vec2 {
    Vec2::new(0.5, height)
}

/// A bare stalk, and then pairs of lobed leaflets that shorten toward the tip.
pub(super) fn frond() -> Texture {
    const PAIRS: u32 = 22;
    const STALK: f32 = 0.14;
    let mut canvas = Canvas::new(SIDE, 2 * SIDE);
    let mut dice = Dice::new(1);
    for leaflet in 0..2 * PAIRS {
        let along = leaflet as f32 / (2 * PAIRS) as f32;
        let side = if leaflet % 2 == 0 { 1.0 } else { -1.0 };
        let foot = on_stem(STALK + (0.98 - STALK) * along * (1.3 - 0.3 * along));
        let reach = 0.49 * (0.7 + along * 1.6).min(1.0).min((1.02 - along) * 1.35);
        let way = Vec2::new(side * reach, reach * (0.07 + 0.14 * along));
        let half_width = (0.024 - 0.011 * along) / reach;
        let outline =
            Leaf { belly: 0.2, lobes: reach * 22.0, lobe_depth: 0.6, ..Leaf::new(foot, foot + way, half_width) };
        canvas.leaf(Leaf { brightness: dice.between(0.9, 1.0), ..outline });
    }
    canvas.line(on_stem(0.0), on_stem(0.97), 0.008, Vec3::new(0.85, 0.8, 0.6));
    canvas.into_texture()
}

/// One veined leaf on its stalk.
pub(super) fn broad_leaf() -> Texture {
    let mut canvas = Canvas::new(SIDE, SIDE);
    canvas.line(on_stem(0.0), on_stem(0.35), 0.022, Vec3::ONE);
    let outline = Leaf { belly: 0.36, lobes: 7.0, lobe_depth: 0.05, ..Leaf::new(on_stem(0.28), on_stem(0.99), 0.68) };
    canvas.leaf(Leaf { veins: 6.0, brightness: 0.95, ..outline });
    canvas.into_texture()
}

/// Three leaflets, each with a pale chevron.
pub(super) fn trefoil() -> Texture {
    let mut canvas = Canvas::new(SIDE, SIDE);
    for leaflet in 0..3 {
        let tip = MIDDLE + toward(leaflet as f32 * TAU / 3.0) * 0.49;
        let leaf = Leaf { belly: 0.66, brightness: 0.82, ..Leaf::new(MIDDLE, tip, 0.47) };
        canvas.marked_leaf(leaf, |along, across| {
            1.0 + 0.35 * (1.0 - (along + across.abs() * 0.5 - 0.6).abs() * 11.0).max(0.0)
        });
    }
    canvas.into_texture()
}

/// A branch of so many twigs. The more there are, the smaller and the more numerous are their leaves.
pub(super) fn sprig(twigs: u32) -> Texture {
    let leaves = 4 + twigs;
    let leaf_length = 0.62 / twigs as f32;
    let mut canvas = Canvas::new(SIDE, SIDE);
    let mut dice = Dice::new(2);
    for twig in 0..twigs {
        // They leave the branch on alternate sides, and the last carries straight on.
        let along = twig as f32 / (twigs - 1) as f32;
        let angle = (1.0 - along * along) * if twig % 2 == 0 { -0.95 } else { 0.95 };
        let foot = on_stem(0.1 + 0.36 * along);
        let length = (0.56 - leaf_length) * dice.between(0.85, 1.0);
        canvas.line(on_stem(0.0), foot, 0.007, TWIG);
        canvas.line(foot, foot + toward(angle) * length, 0.004, TWIG);
        for leaf in 1..=leaves {
            let node = foot + toward(angle) * (length * leaf as f32 / leaves as f32);
            let side = if leaf % 2 == 0 { 1.0 } else { -1.0 };
            let splay = if leaf == leaves { 0.0 } else { side * dice.between(0.7, 1.2) };
            let tip = node + toward(angle + splay) * (leaf_length * dice.between(0.8, 1.0));
            canvas.leaf(Leaf { brightness: dice.between(0.76, 1.08), ..Leaf::new(node, tip, 0.32) });
        }
    }
    canvas.into_texture()
}

/// A flat branch of spruce.
pub(super) fn bough() -> Texture {
    const SHOOTS: u32 = 26;
    let mut canvas = Canvas::new(SIDE, SIDE);
    let mut dice = Dice::new(3);
    let mut shoot = |foot: Vec2, tip: Vec2| {
        let length = foot.distance(tip);
        let outline = Leaf { lobes: length * 45.0, lobe_depth: 0.55, ..Leaf::new(foot, tip, 0.04 / length) };
        canvas.leaf(Leaf { brightness: dice.between(0.78, 1.05), ..outline });
    };
    for index in 0..SHOOTS {
        let along = index as f32 / SHOOTS as f32;
        let foot = on_stem(0.08 + 0.8 * along);
        let angle = if index % 2 == 0 { 1.05 } else { -1.05 };
        shoot(foot, foot + toward(angle) * (0.55 * (0.5 + 2.0 * along).min(1.0).min(1.45 * (1.1 - along))));
    }
    shoot(on_stem(0.0), on_stem(0.99));
    canvas.into_texture()
}

/// Fine, upright shoots of heather. With `in_flower`, only the bells on their upper parts.
pub(super) fn shoots(in_flower: bool) -> Texture {
    const SHOOTS: u32 = 9;
    const BEADS: u32 = 46;
    let mut canvas = Canvas::new(SIDE, SIDE);
    let mut dice = Dice::new(4);
    for shoot in 0..SHOOTS {
        let fan = shoot as f32 / (SHOOTS - 1) as f32 - 0.5;
        let foot = Vec2::new(0.5 + fan * 0.4, 0.0);
        let tip = Vec2::new(0.5 + fan * 0.88, dice.between(0.7, 0.97));
        for bead in if in_flower { BEADS / 3 } else { 0 }..BEADS {
            let along = bead as f32 / BEADS as f32;
            let spread = 0.026 * (1.15 - along);
            let centre = foot.lerp(tip, along) + Vec2::X * dice.between(-spread, spread);
            canvas.dot(centre, 0.022 - 0.01 * along, Vec3::splat(dice.between(0.72, 1.0)));
        }
    }
    canvas.into_texture()
}

/// This many small flowers of five petals, in a round cluster.
pub(super) fn flowers(count: u32) -> Texture {
    const PETALS: u32 = 5;
    let mut canvas = Canvas::new(SIDE, SIDE);
    let radius = 0.49 / (count as f32).sqrt();
    for flower in 0..count {
        let turn = flower as f32 * GOLDEN_ANGLE;
        let centre = MIDDLE + toward(turn) * ((0.49 - radius) * (flower as f32 / count as f32).sqrt());
        for petal in 0..PETALS {
            let tip = centre + toward(turn + petal as f32 * TAU / PETALS as f32) * radius;
            canvas.leaf(Leaf { belly: 0.62, brightness: 1.1, ..Leaf::new(centre, tip, 0.34) });
        }
        canvas.dot(centre, radius * 0.18, STAMEN);
    }
    canvas.into_texture()
}

/// A ball of florets.
pub(super) fn globe() -> Texture {
    const FLORETS: u32 = 60;
    let mut canvas = Canvas::new(SIDE, SIDE);
    let mut dice = Dice::new(5);
    for floret in (0..FLORETS).rev() {
        let outward = toward(floret as f32 * GOLDEN_ANGLE);
        let tip = MIDDLE + outward * (0.49 * ((floret + 1) as f32 / FLORETS as f32).sqrt());
        let brightness = dice.between(0.9, 1.1) + 0.1 * outward.y;
        canvas.leaf(Leaf { brightness, ..Leaf::new(tip - outward * 0.24, tip, 0.3) });
    }
    canvas.into_texture()
}
