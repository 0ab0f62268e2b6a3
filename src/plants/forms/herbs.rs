//! The soft plants. Their numbers are drawings, tuned by eye; each is about 1 high.

use glam::Vec3;

use super::builder::{Builder, Card, Dice, GOLDEN_ANGLE, Ribbon, Spine, heading, side_of};
use super::pictures;
use crate::base::Color;
use crate::plants::part::{Material, Part, Texture};

/// The segments of a leaf at each detail level.
const LEAF_SEGMENTS: [u32; 2] = [7, 4];
const STALK_RADIUS: f32 = 0.012;
/// A stalk's sides and segments.
const STALK_FACES: [u32; 2] = [3, 2];

/// Leaves that arch from one crown. The inner ones stand up, and the outer ones spread.
struct Rosette {
    leaves: u32,
    /// The leans of the lower and the upper half of the innermost leaf, and of the outermost.
    inner_leans: [f32; 2],
    outer_leans: [f32; 2],
    /// As a share of a leaf's length.
    half_width: f32,
    fold: f32,
}

impl Rosette {
    fn part(&self, picture: &Texture, segments: u32) -> Part {
        let mut builder = Builder::of_leaves(picture);
        let mut dice = Dice::new(self.leaves);
        for leaf in 0..self.leaves {
            let outward = leaf as f32 / (self.leaves - 1) as f32;
            let azimuth = leaf as f32 * GOLDEN_ANGLE + dice.between(-0.25, 0.25);
            let leans = [0, 1].map(|half| {
                self.inner_leans[half]
                    + (self.outer_leans[half] - self.inner_leans[half]) * outward
                    + dice.between(-0.1, 0.1)
            });
            let length = dice.between(1.05, 1.4);
            let spine = Spine::arching(Vec3::ZERO, azimuth, leans, length);
            let rolled = side_of(azimuth) + Vec3::Y * dice.between(-0.25, 0.25);
            let side = rolled * (length * self.half_width);
            builder.ribbon(Ribbon { spine, side, fold: self.fold, shade: dice.shade(0.75) }, segments);
        }
        builder.0
    }
}

/// Flowers on stalks that rise from the crown.
struct Flowers {
    count: u32,
    /// How far from the middle they are at most, and their least and greatest height.
    spread: f32,
    heights: [f32; 2],
    radius: f32,
    /// Whether each is a ball, of three crossed cards, rather than one that faces up and out.
    is_round: bool,
}

impl Flowers {
    fn parts(&self, picture: &Texture, color: Color) -> [Part; 2] {
        let mut stalks = Builder::new(Material::default());
        let mut heads = Builder::of_blossom(picture, color);
        let mut dice = Dice::new(self.count);
        for flower in 0..self.count {
            let outward = heading(flower as f32 * GOLDEN_ANGLE, std::f32::consts::FRAC_PI_2);
            let height = dice.between(self.heights[0], self.heights[1]);
            let centre = outward * (self.spread * dice.between(0.3, 1.0)) + Vec3::Y * height;
            stalks.tube(Spine::rising(Vec3::ZERO, centre - Vec3::Y * STALK_RADIUS), [STALK_RADIUS; 2], STALK_FACES);

            let face = (Vec3::Y + outward * dice.between(0.2, 1.0)).normalize();
            let (across, along) = face.any_orthonormal_pair();
            let cards = [(across, face), (face, across), (face, along)];
            for &(up, facing) in &cards[..if self.is_round { 3 } else { 1 }] {
                heads.card(Card { normal: face, ..Card::new(centre, up * self.radius, facing) });
            }
        }
        [stalks.0, heads.0]
    }

    /// Adds them to every level, if there is a colour.
    fn add_to(&self, levels: &mut [Vec<Part>], blossom: Option<Color>, picture: impl FnOnce() -> Texture) {
        let Some(color) = blossom else { return };
        let parts = self.parts(&picture(), color);
        for level in levels {
            level.extend_from_slice(&parts);
        }
    }
}

pub(super) fn fern() -> Vec<Vec<Part>> {
    let crown =
        Rosette { leaves: 14, inner_leans: [0.1, 1.0], outer_leans: [0.7, 1.95], half_width: 0.19, fold: -0.22 };
    let picture = pictures::frond();
    LEAF_SEGMENTS.map(|segments| vec![crown.part(&picture, segments)]).into()
}

pub(super) fn broad_leaf(blossom: Option<Color>) -> Vec<Vec<Part>> {
    let crown = Rosette { leaves: 11, inner_leans: [0.1, 1.0], outer_leans: [0.65, 1.9], half_width: 0.2, fold: 0.3 };
    let picture = pictures::broad_leaf();
    let mut levels = LEAF_SEGMENTS.map(|segments| vec![crown.part(&picture, segments)]);
    let flowers = Flowers { count: 4, spread: 0.45, heights: [1.0, 1.35], radius: 0.17, is_round: true };
    flowers.add_to(&mut levels, blossom, || pictures::flowers(9));
    levels.into()
}

pub(super) fn clover(blossom: Option<Color>) -> Vec<Vec<Part>> {
    const TREFOILS: u32 = 34;
    const SPREAD: f32 = 1.25;
    let mut leaves = Builder::of_leaves(&pictures::trefoil());
    let mut stalks = Builder::new(Material::default());
    let mut dice = Dice::new(6);
    for trefoil in 0..TREFOILS {
        let azimuth = trefoil as f32 * GOLDEN_ANGLE;
        let outward = ((trefoil as f32 + 0.5) / TREFOILS as f32).sqrt();
        let foot = heading(azimuth, std::f32::consts::FRAC_PI_2) * (SPREAD * outward);
        let centre = foot + Vec3::Y * (dice.between(0.5, 1.0) * (1.0 - 0.3 * outward));
        let facing = (Vec3::Y + dice.direction() * 0.5 + foot * 0.25).normalize();
        let up = facing.cross(dice.direction()).normalize() * dice.between(0.2, 0.29);
        leaves.card(Card { shade: dice.shade(0.7), ..Card::new(centre, up, facing) });
        stalks.blade(Spine::rising(foot * 0.7, centre), side_of(azimuth) * (2.0 * STALK_RADIUS), Vec3::ONE, 1);
    }
    let mut levels = [vec![leaves.0, stalks.0]];
    let flowers = Flowers { count: 3, spread: SPREAD, heights: [0.95, 1.2], radius: 0.15, is_round: true };
    flowers.add_to(&mut levels, blossom, pictures::globe);
    levels.into()
}

pub(super) fn tuft(blossom: Option<Color>) -> Vec<Vec<Part>> {
    const BLADES: u32 = 56;
    let mut levels = [4, 2].map(|segments| {
        let mut blades = Builder::new(Material::default());
        let mut dice = Dice::new(7);
        for blade in 0..BLADES {
            let azimuth = blade as f32 * GOLDEN_ANGLE;
            let outward = (blade as f32 / BLADES as f32).sqrt();
            let foot = heading(azimuth, std::f32::consts::FRAC_PI_2) * (0.28 * outward);
            let lean = outward * dice.between(0.25, 0.6);
            let toward = azimuth + dice.between(-0.6, 0.6);
            let spine = Spine::arching(foot, toward, [lean, lean * dice.between(1.8, 3.0)], dice.between(0.65, 1.1));
            let side = side_of(toward + dice.between(-0.7, 0.7)) * dice.between(0.018, 0.028);
            blades.blade(spine, side, dice.shade(0.7), segments);
        }
        vec![blades.0]
    });
    let flowers = Flowers { count: 9, spread: 0.65, heights: [0.75, 1.15], radius: 0.15, is_round: false };
    flowers.add_to(&mut levels, blossom, || pictures::flowers(1));
    levels.into()
}
