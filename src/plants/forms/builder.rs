//! The shapes that forms are put together from.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use crate::base::{Color, hash};
use crate::plants::part::{Material, Part, Texture, Vertex};

/// Successive leaves are this far round a stem, in radians, so that none lies over another.
pub(super) const GOLDEN_ANGLE: f32 = PI * 0.763_932;

/// Random numbers that are the same in every run.
pub(super) struct Dice(u32);

impl Dice {
    pub(super) fn new(seed: u32) -> Self {
        Self(seed << 16)
    }

    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 += 1;
        low + (high - low) * hash::unit(hash::mix32(self.0), 0, 24)
    }

    /// Any direction, of length 1.
    pub(super) fn direction(&mut self) -> Vec3 {
        heading(self.between(0.0, TAU), libm::acosf(self.between(-1.0, 1.0)))
    }

    /// A grey from `darkest` to white, a little yellower or bluer.
    pub(super) fn shade(&mut self, darkest: f32) -> Vec3 {
        Vec3::new(self.between(0.8, 1.0), 1.0, self.between(0.75, 1.0)) * self.between(darkest, 1.0)
    }
}

/// The direction that is `lean` radians from straight up, toward `azimuth`.
pub(super) fn heading(azimuth: f32, lean: f32) -> Vec3 {
    let (sin, cos) = libm::sincosf(azimuth);
    let (level, rise) = libm::sincosf(lean);
    Vec3::new(sin * level, rise, cos * level)
}

/// The centre line of a leaf or a stalk: a quadratic Bézier curve.
#[derive(Clone, Copy)]
pub(super) struct Spine([Vec3; 3]);

impl Spine {
    /// From `foot` toward `azimuth`, with its lower and its upper half at these leans.
    pub(super) fn arching(foot: Vec3, azimuth: f32, leans: [f32; 2], length: f32) -> Self {
        let knee = foot + heading(azimuth, leans[0]) * (length / 2.0);
        Self([foot, knee, knee + heading(azimuth, leans[1]) * (length / 2.0)])
    }

    /// From one point to another, setting out more steeply than it ends.
    pub(super) fn rising(foot: Vec3, tip: Vec3) -> Self {
        Self([foot, foot + (tip - foot) * Vec3::new(0.25, 0.6, 0.25), tip])
    }

    pub(super) fn at(self, t: f32) -> Vec3 {
        let Self([foot, knee, tip]) = self;
        foot.lerp(knee, t).lerp(knee.lerp(tip, t), t)
    }

    fn tangent_at(self, t: f32) -> Vec3 {
        let Self([foot, knee, tip]) = self;
        (knee - foot).lerp(tip - knee, t).normalize()
    }
}

/// A leaf along a spine, which shows the whole texture with its foot at the bottom.
#[derive(Clone, Copy)]
pub(super) struct Ribbon {
    pub(super) spine: Spine,
    /// From the spine to an edge.
    pub(super) side: Vec3,
    /// How far its edges rise above the spine, as a share of that.
    pub(super) fold: f32,
    pub(super) shade: Vec3,
}

/// A square of the whole texture.
#[derive(Clone, Copy)]
pub(super) struct Card {
    pub(super) centre: Vec3,
    /// From the centre to the top edge.
    pub(super) up: Vec3,
    /// About the way that it faces.
    pub(super) facing: Vec3,
    /// Its width as a share of its height.
    pub(super) aspect: f32,
    /// The normal that it is lit by.
    pub(super) normal: Vec3,
    pub(super) shade: Vec3,
}

impl Card {
    /// One that is lit as it faces.
    pub(super) fn new(centre: Vec3, up: Vec3, facing: Vec3) -> Self {
        Self { centre, up, facing, aspect: 1.0, normal: facing, shade: Vec3::ONE }
    }
}

/// Collects the triangles of one part.
pub(super) struct Builder(pub(super) Part);

impl Builder {
    pub(super) fn new(material: Material) -> Self {
        Self(Part::new(Vec::new(), Vec::new()).with_material(material))
    }

    /// For leaves that are cut out of a pale picture, and take the species' colours.
    pub(super) fn of_leaves(picture: &Texture) -> Self {
        Self::new(Material { takes_species_colors: true, ..Material::leaves(picture.clone()) })
    }

    /// For flowers that are cut out of a pale picture.
    pub(super) fn of_blossom(picture: &Texture, color: Color) -> Self {
        Self::new(Material { color, ..Material::leaves(picture.clone()) })
    }

    /// Adds a sheet of quads. `vertex_at` is given places from 0 to 1 across it and along it.
    pub(super) fn sheet(&mut self, [columns, rows]: [u32; 2], vertex_at: impl Fn(Vec2) -> Vertex) {
        let Part { vertices, triangles, .. } = &mut self.0;
        let first = vertices.len() as u32;
        for row in 0..=rows {
            for column in 0..=columns {
                let place = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
                vertices.push(Vertex { uv: Vec2::new(place.x, 1.0 - place.y), ..vertex_at(place) });
            }
        }
        for quad in 0..columns * rows {
            let low = first + quad + quad / columns;
            let high = low + columns + 1;
            triangles.extend([[low, low + 1, high + 1], [low, high + 1, high]]);
        }
    }

    pub(super) fn ribbon(&mut self, ribbon: Ribbon, segments: u32) {
        let Ribbon { spine, side, fold, shade } = ribbon;
        self.sheet([2, segments], |place| {
            let across = place.x * 2.0 - 1.0;
            let face = spine.tangent_at(place.y).cross(side);
            let position = spine.at(place.y) + side * across + face * (fold * across.abs());
            Vertex { normal: face - side * (fold * across), color: Color(shade), ..Vertex::at(position) }
        });
    }

    /// Adds a solid blade that tapers to a point.
    pub(super) fn blade(&mut self, spine: Spine, side: Vec3, shade: Vec3, segments: u32) {
        self.sheet([1, segments], |place| {
            let position = spine.at(place.y) + side * ((place.x * 2.0 - 1.0) * (1.0 - place.y * place.y));
            let normal = spine.tangent_at(place.y).cross(side);
            Vertex { normal, color: Color(shade), ..Vertex::at(position) }
        });
    }

    pub(super) fn card(&mut self, card: Card) {
        let side = card.up.cross(card.facing).normalize_or(Vec3::X) * (card.up.length() * card.aspect);
        self.sheet([1, 1], |place| {
            let position = card.centre + side * (place.x * 2.0 - 1.0) + card.up * (place.y * 2.0 - 1.0);
            Vertex { normal: card.normal, color: Color(card.shade), ..Vertex::at(position) }
        });
    }

    /// Adds a stem, with these radii at its ends.
    pub(super) fn tube(&mut self, spine: Spine, [thick, thin]: [f32; 2], sides_and_segments: [u32; 2]) {
        let across = spine.tangent_at(0.5).any_orthonormal_vector();
        self.sheet(sides_and_segments, |place| {
            let tangent = spine.tangent_at(place.y);
            let first = across.reject_from_normalized(tangent).normalize();
            let (sin, cos) = libm::sincosf(place.x * TAU);
            let normal = first * cos + tangent.cross(first) * sin;
            Vertex { normal, ..Vertex::at(spine.at(place.y) + normal * (thick + (thin - thick) * place.y)) }
        });
    }
}

/// The level direction that is square to `azimuth`, such that a leaf which arches that way faces up.
pub(super) fn side_of(azimuth: f32) -> Vec3 {
    heading(azimuth + PI / 2.0, PI / 2.0)
}
