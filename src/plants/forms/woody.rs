//! Shrubs and trees. Their numbers are drawings, tuned by eye; each is about 1 high.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::Vec3;

use super::builder::{Builder, Card, Dice, GOLDEN_ANGLE, Ribbon, Spine, heading, side_of};
use super::pictures;
use crate::base::Color;
use crate::plants::part::{Material, Part};

const BARK: u32 = 0x7d6f5c;
/// A limb's sides and segments at each detail level.
const LIMB_FACES: [[u32; 2]; 2] = [[7, 5], [4, 2]];
/// A trunk begins under the ground, so that it meets a slope.
const ROOT: Vec3 = Vec3::new(0.0, -0.04, 0.0);

/// Round masses of leaves, each on a limb of its own.
struct Crown {
    /// The middle of the ellipsoid that the masses lie in, and its radii.
    centre: Vec3,
    radii: Vec3,
    masses: u32,
    /// Its radius, and its height as a share of its width.
    mass_radius: f32,
    mass_flatness: f32,
    /// The sprigs in a mass, and half of the size of one.
    sprigs: u32,
    sprig_radius: f32,
    /// In the picture of a sprig.
    twigs: u32,
    /// Where the limbs part, and the radius there.
    fork: Vec3,
    limb_radius: f32,
}

impl Crown {
    /// The middle of each mass, from the top down.
    fn mass_centres(&self) -> Vec<Vec3> {
        let mut dice = Dice::new(self.masses);
        let centre_of = |mass: u32| {
            let lean = libm::acosf(1.0 - 1.6 * mass as f32 / self.masses as f32);
            self.centre + heading(mass as f32 * GOLDEN_ANGLE, lean) * self.radii * dice.between(0.62, 1.1)
        };
        (0..self.masses).map(centre_of).collect()
    }

    /// Every mass gets this many cards, from this share of its radius out.
    fn cards(&self, builder: &mut Builder, count: u32, card_radius: f32, depth: f32) {
        let mut dice = Dice::new(count);
        for mass in self.mass_centres() {
            let mass_shade = dice.shade(0.85);
            for _ in 0..count {
                let outward = (dice.direction() + Vec3::Y * 0.25).normalize();
                let centre = mass
                    + outward * Vec3::new(1.0, self.mass_flatness, 1.0) * (self.mass_radius * dice.between(depth, 1.0));
                let facing = (outward + Vec3::Y * 0.5 + dice.direction() * 0.8).normalize_or(Vec3::Y);
                let way = (outward + dice.direction() * 0.7).reject_from_normalized(facing).normalize_or(Vec3::X);
                // It is lit more as its mass and the whole crown are than as it faces.
                let normal = outward + (centre - self.centre).normalize_or_zero() * 0.7 + facing * 0.35;
                let shade = mass_shade * dice.between(0.8, 1.0);
                builder.card(Card { normal, shade, ..Card::new(centre, way * card_radius, facing) });
            }
        }
    }

    fn levels(&self, blossom: Option<Color>) -> Vec<Vec<Part>> {
        let mut leaves = Builder::of_leaves(&pictures::sprig(self.twigs));
        self.cards(&mut leaves, self.sprigs, self.sprig_radius, 0.45);
        let mut foliage = vec![leaves.0];
        if let Some(color) = blossom {
            let mut flowers = Builder::of_blossom(&pictures::flowers(9), color);
            self.cards(&mut flowers, self.sprigs / 2, self.sprig_radius * 0.45, 0.95);
            foliage.push(flowers.0);
        }
        let level_with = |faces: [u32; 2]| {
            let mut wood = Builder::new(Material::solid(Color::hex(BARK)));
            wood.tube(Spine::rising(ROOT, self.fork), [self.limb_radius * 1.5, self.limb_radius], faces);
            for mass in self.mass_centres() {
                let limb = Spine::rising(self.fork.lerp(ROOT, 0.15), mass);
                wood.tube(limb, [self.limb_radius * 0.65, self.limb_radius * 0.15], faces);
            }
            [&foliage[..], &[wood.0]].concat()
        };
        LIMB_FACES.map(level_with).into()
    }
}

pub(super) fn shrub(blossom: Option<Color>) -> Vec<Vec<Part>> {
    let crown = Crown {
        centre: Vec3::Y * 0.42,
        radii: Vec3::new(0.42, 0.38, 0.42),
        masses: 12,
        mass_radius: 0.2,
        mass_flatness: 0.8,
        sprigs: 26,
        sprig_radius: 0.15,
        twigs: 5,
        fork: Vec3::Y * 0.04,
        limb_radius: 0.018,
    };
    crown.levels(blossom)
}

pub(super) fn tree(blossom: Option<Color>) -> Vec<Vec<Part>> {
    let crown = Crown {
        centre: Vec3::Y * 0.57,
        radii: Vec3::new(0.27, 0.32, 0.27),
        masses: 20,
        mass_radius: 0.125,
        mass_flatness: 0.8,
        sprigs: 36,
        sprig_radius: 0.07,
        twigs: 8,
        fork: Vec3::new(0.012, 0.3, 0.0),
        limb_radius: 0.017,
    };
    crown.levels(blossom)
}

pub(super) fn acacia(blossom: Option<Color>) -> Vec<Vec<Part>> {
    let crown = Crown {
        centre: Vec3::Y * 0.82,
        radii: Vec3::new(0.62, 0.09, 0.62),
        masses: 13,
        mass_radius: 0.22,
        mass_flatness: 0.22,
        sprigs: 46,
        sprig_radius: 0.075,
        twigs: 9,
        fork: Vec3::new(0.03, 0.36, 0.0),
        limb_radius: 0.022,
    };
    crown.levels(blossom)
}

pub(super) fn conifer() -> Vec<Vec<Part>> {
    const BOUGHS: u32 = 130;
    let mut boughs = Builder::of_leaves(&pictures::bough());
    let mut dice = Dice::new(8);
    for bough in 0..BOUGHS {
        // They crowd, shorten and turn up toward the top.
        let up = bough as f32 / BOUGHS as f32;
        let height = 0.2 + 0.77 * up * (1.3 - 0.3 * up);
        let azimuth = bough as f32 * GOLDEN_ANGLE;
        let length = (0.025 + 0.38 * (1.0 - height)) * dice.between(0.7, 1.15);
        let lean = 2.15 - 1.2 * up * up * up + dice.between(-0.15, 0.15);
        let spine = Spine::arching(Vec3::Y * height, azimuth, [lean, lean - 0.45], length);
        let side = (side_of(azimuth) + Vec3::Y * dice.between(-0.3, 0.3)) * (length * 0.38);
        boughs.ribbon(Ribbon { spine, side, fold: -0.55, shade: dice.shade(0.72) }, 2);
    }
    let mut wood = Builder::new(Material::solid(Color::hex(BARK)));
    wood.tube(Spine::rising(ROOT, Vec3::Y * 1.02), [0.018, 0.001], LIMB_FACES[0]);
    vec![vec![boughs.0, wood.0]]
}

pub(super) fn heather(blossom: Option<Color>) -> Vec<Vec<Part>> {
    const SHOOTS: u32 = 64;
    let mut leaves = Builder::of_leaves(&pictures::shoots(false));
    let mut flowers = blossom.map(|color| Builder::of_blossom(&pictures::shoots(true), color));
    let mut dice = Dice::new(9);
    for shoot in 0..SHOOTS {
        let azimuth = shoot as f32 * GOLDEN_ANGLE;
        let outward = (shoot as f32 / SHOOTS as f32).sqrt();
        let foot = heading(azimuth, FRAC_PI_2) * (0.75 * outward);
        let way = heading(azimuth, 0.15 + 0.6 * outward * dice.between(0.5, 1.0));
        let half_length = dice.between(0.4, 0.5) * (1.0 - 0.35 * outward * outward);
        let facing = heading(dice.between(0.0, TAU), FRAC_PI_2);
        let card = Card {
            aspect: 0.75,
            normal: Vec3::Y + foot,
            shade: Vec3::splat(dice.between(0.7, 1.0)),
            ..Card::new(foot + way * (half_length * 0.75), way * half_length, facing)
        };
        match &mut flowers {
            Some(flowers) if shoot % 2 > 0 => flowers.card(Card { centre: card.centre + way * 0.1, ..card }),
            _ => leaves.card(card),
        }
    }
    vec![[Some(leaves), flowers].into_iter().flatten().map(|builder| builder.0).collect()]
}
