//! Paints the pictures of generated leaves. Places run from 0 to 1, with Y up.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};

use crate::plants::part::Texture;

/// The outline and the markings of a leaf.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub(super) foot: Vec2,
    pub(super) tip: Vec2,
    /// As a share of its length.
    pub(super) half_width: f32,
    /// Its widest part is this far along it.
    pub(super) belly: f32,
    /// The lobes along each edge, and how deep they are cut, as a share of its width.
    pub(super) lobes: f32,
    pub(super) lobe_depth: f32,
    /// The veins on each side of its midrib.
    pub(super) veins: f32,
    pub(super) brightness: f32,
}

impl Leaf {
    /// A plain, pointed oval.
    pub(super) fn new(foot: Vec2, tip: Vec2, half_width: f32) -> Self {
        Self { foot, tip, half_width, belly: 0.45, lobes: 0.0, lobe_depth: 0.0, veins: 0.0, brightness: 0.9 }
    }

    /// Half of its width at `along`, as a share of its length.
    fn outline_at(&self, along: f32) -> f32 {
        let (from_belly, bluntness) = match along < self.belly {
            true => (1.0 - along / self.belly, 0.7),
            false => ((along - self.belly) / (1.0 - self.belly), 0.55 + self.belly.min(1.0 - self.belly)),
        };
        let notch = 1.0 - libm::sinf(along * self.lobes * PI).abs();
        self.half_width
            * libm::powf((1.0 - from_belly * from_belly).max(0.0), bluntness)
            * (1.0 - self.lobe_depth * notch)
    }

    /// `across` is a share of its length too, with a sign.
    fn brightness_at(&self, along: f32, across: f32) -> f32 {
        const RIB_WIDTH: f32 = 0.05;
        const VEIN_SWEEP: f32 = 0.8;
        let off_rib = across.abs() / self.half_width;
        let rib = (1.0 - off_rib / (RIB_WIDTH * (1.5 - along))).max(0.0);
        // The blade puckers between its veins, and one half catches more light.
        let between_veins = ((along - across.abs() * VEIN_SWEEP) * self.veins).rem_euclid(1.0);
        let vein = if self.veins > 0.0 { (1.0 - between_veins.min(1.0 - between_veins) * 10.0).max(0.0) } else { 0.0 };
        let blade = 0.86 + 0.08 * between_veins + 0.03 * across.signum();
        self.brightness * (blade + 0.16 * rib.max(0.7 * vein))
    }
}

/// Later shapes cover earlier ones.
pub(super) struct Canvas {
    size: Vec2,
    /// In sRGB, from 0 to 1, and alpha.
    pixels: Vec<(Vec3, f32)>,
}

impl Canvas {
    pub(super) fn new(width: u32, height: u32) -> Self {
        Self { size: Vec2::new(width as f32, height as f32), pixels: vec![(Vec3::ONE, 0.0); (width * height) as usize] }
    }

    /// Paints a shape that is within `reach` of the line between two points. `shape_at` gives how far inside it a
    /// place is, and its colour.
    pub(super) fn paint(&mut self, [from, to]: [Vec2; 2], reach: f32, shape_at: impl Fn(Vec2) -> (f32, Vec3)) {
        let first = ((from.min(to) - reach) * self.size - 1.0).max(Vec2::ZERO).as_usizevec2();
        let end = ((from.max(to) + reach) * self.size + 2.0).min(self.size).as_usizevec2();
        for y in first.y..end.y {
            for x in first.x..end.x {
                let (inside, paint) = shape_at((Vec2::new(x as f32, y as f32) + 0.5) / self.size);
                let cover = (inside * self.size.min_element() + 0.5).clamp(0.0, 1.0);
                let (color, alpha) = &mut self.pixels[y * self.size.x as usize + x];
                *alpha += cover * (1.0 - *alpha);
                *color = color.lerp(paint, cover / alpha.max(f32::EPSILON));
            }
        }
    }

    pub(super) fn line(&mut self, from: Vec2, to: Vec2, radius: f32, color: Vec3) {
        let way = to - from;
        self.paint([from, to], radius, |place| {
            let along = ((place - from).dot(way) / way.length_squared().max(f32::EPSILON)).clamp(0.0, 1.0);
            (radius - place.distance(from + way * along), color)
        });
    }

    pub(super) fn dot(&mut self, centre: Vec2, radius: f32, color: Vec3) {
        self.line(centre, centre, radius, color);
    }

    pub(super) fn leaf(&mut self, leaf: Leaf) {
        self.marked_leaf(leaf, |_, _| 1.0);
    }

    /// `marking` multiplies its brightness, at a place along and across it.
    pub(super) fn marked_leaf(&mut self, leaf: Leaf, marking: impl Fn(f32, f32) -> f32) {
        let way = leaf.tip - leaf.foot;
        self.paint([leaf.foot, leaf.tip], way.length() * leaf.half_width, |place| {
            let along = (place - leaf.foot).dot(way) / way.length_squared();
            let across = way.perp_dot(place - leaf.foot) / way.length_squared();
            if !(0.0..=1.0).contains(&along) {
                return (f32::MIN, Vec3::ZERO);
            }
            let brightness = leaf.brightness_at(along, across) * marking(along, across);
            ((leaf.outline_at(along) - across.abs()) * way.length(), Vec3::splat(brightness))
        });
    }

    pub(super) fn into_texture(self) -> Texture {
        let rows = self.pixels.chunks(self.size.x as usize).rev();
        let levels = rows.flatten().flat_map(|(color, alpha)| color.extend(*alpha).to_array());
        let bytes = levels.map(|level| (level * f32::from(u8::MAX)).round() as u8).collect();
        let mut texture = Texture::of_valid(self.size.as_uvec2().into(), bytes);
        texture.repeats = false;
        texture
    }
}
