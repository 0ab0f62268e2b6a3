//! Shapes on the ground, and the texels that they cover.

use std::sync::Arc;

use glam::DVec2;

use crate::base::page::{PageKey, TEXEL, TEXELS, TILE_SIZE, texel_centre};
use crate::base::{Area, Check, Result, WORLD_EDGE, require};
use crate::source::Outline;

/// The furthest that a point can be from the centre of its texel.
const HALF_DIAGONAL: f64 = TEXEL * std::f64::consts::FRAC_1_SQRT_2;
/// The share of its radius within which a brush has its full effect.
const FULL_SHARE: f64 = 0.8;
/// A brush that is too small for a ramp has a hard edge at this share of its radius.
const HARD_EDGE_SHARE: f64 = 0.9;
/// In square metres. With the two below, it keeps one mistyped number from taking all memory.
const LARGEST_AREA: f64 = 4e6;
const LONGEST_STROKE: f64 = 20_000.0;
const LARGEST_RADIUS: f64 = 10_000.0;

/// A shape on the ground. It has its full effect within 80% of its radius and none beyond it.
#[derive(Clone, Debug)]
pub struct Brush {
    shape: Shape,
    /// Empty for all.
    layers: Vec<String>,
    way: Option<DVec2>,
}

#[derive(Clone, Debug)]
enum Shape {
    Stroke { from: DVec2, to: DVec2, radius: f64 },
    Arc { centre: DVec2, radius: f64, facing: DVec2, least_cosine: f64 },
    Outline(Arc<Outline>),
}

/// All that is within a radius of a line.
struct Capsule {
    from: DVec2,
    to: DVec2,
    radius: f64,
}

impl Capsule {
    fn disc(centre: DVec2, radius: f64) -> Self {
        Self { from: centre, to: centre, radius }
    }

    fn distance_from_line(&self, point: DVec2) -> f64 {
        let line = self.to - self.from;
        let along = ((point - self.from).dot(line) / line.length_squared().max(1e-12)).clamp(0.0, 1.0);
        point.distance(self.from + line * along)
    }
}

/// A texel that a brush acts on.
#[derive(Clone, Copy, Default)]
pub(crate) struct TouchedTexel {
    index: u16,
    /// How strongly, from 0 to 1.
    pub(crate) weight: f32,
}

impl TouchedTexel {
    /// The one of this index in its tile, with the full weight.
    pub(crate) fn whole(index: u16) -> Self {
        Self { index, weight: 1.0 }
    }

    /// Its index in its tile.
    pub(crate) fn index(&self) -> usize {
        self.index.into()
    }
}

/// A buffer for all the texels that a brush can touch in one tile.
pub(crate) struct TouchedTexels([TouchedTexel; TEXELS]);

impl Default for TouchedTexels {
    fn default() -> Self {
        Self([TouchedTexel::default(); TEXELS])
    }
}

impl Brush {
    fn of_shape(shape: Shape) -> Self {
        Self { shape, layers: Vec::new(), way: None }
    }

    /// A disc.
    pub fn circle(centre: impl Into<DVec2>, radius: f64) -> Self {
        let centre = centre.into();
        Self::stroke(centre, centre, radius)
    }

    /// A disc dragged along a line.
    pub fn stroke(from: impl Into<DVec2>, to: impl Into<DVec2>, radius: f64) -> Self {
        Self::of_shape(Shape::Stroke { from: from.into(), to: to.into(), radius })
    }

    /// The part of a disc within `sweep` degrees centred on `facing`: a swing of a blade.
    pub fn arc(centre: impl Into<DVec2>, radius: f64, facing: impl Into<DVec2>, sweep: f64) -> Self {
        let least_cosine = libm::cos(sweep.clamp(0.0, 360.0).to_radians() / 2.0);
        Self::of_shape(Shape::Arc { centre: centre.into(), radius, facing: facing.into().normalize(), least_cosine })
    }

    /// The ground that a mesh covers, with a hard edge.
    pub fn outline(outline: impl Into<Arc<Outline>>) -> Self {
        Self::of_shape(Shape::Outline(outline.into()))
    }

    /// Makes it act only on the layers of these names. With none it acts on all, as it does by default.
    ///
    /// In a name `*` stands for any letters, and `!` in front leaves those layers out.
    #[must_use]
    pub fn on_layers(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { layers: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Makes it [lay plants down](super::Effect::Lay) in this direction. By default a stroke lays them along its way, and
    /// any other shape lays them away from its centre.
    #[must_use]
    pub fn toward(self, direction: impl Into<DVec2>) -> Self {
        Self { way: Some(direction.into()), ..self }
    }

    /// The names that it [chooses layers](Self::on_layers) by.
    pub fn layers(&self) -> &[String] {
        &self.layers
    }

    /// The way that it lays plants down, if that is the same all over it.
    pub(crate) fn way(&self) -> Option<DVec2> {
        let Capsule { from, to, .. } = self.capsule();
        self.way.or((from != to).then_some(to - from))
    }

    /// What it lays plants away from otherwise.
    pub(crate) fn centre(&self) -> DVec2 {
        self.capsule().from
    }

    /// A capsule that holds the brush.
    fn capsule(&self) -> Capsule {
        match &self.shape {
            &Shape::Stroke { from, to, radius } => Capsule { from, to, radius },
            &Shape::Arc { centre, radius, .. } => Capsule::disc(centre, radius),
            Shape::Outline(outline) if outline.bounds().is_empty() => Capsule::disc(DVec2::ZERO, 0.0),
            Shape::Outline(outline) => Capsule::disc(outline.bounds().centre(), outline.bounds().size().length() / 2.0),
        }
    }

    /// How strongly it acts on the texel with this centre.
    fn weight(&self, point: DVec2) -> f32 {
        if let Shape::Outline(outline) = &self.shape {
            return f32::from(outline.contains(point));
        }
        if let Shape::Arc { centre, facing, least_cosine, .. } = self.shape
            && (point - centre).normalize_or(facing).dot(facing) < least_cosine - 1e-9
        {
            return 0.0;
        }
        let capsule = self.capsule();
        let distance = capsule.distance_from_line(point);
        // The ramp keeps clear of both limits by a texel's reach, so that they hold at every point.
        let inner = FULL_SHARE * capsule.radius + HALF_DIAGONAL;
        let outer = capsule.radius - HALF_DIAGONAL;
        if inner < outer {
            ((outer - distance) / (outer - inner)).clamp(0.0, 1.0) as f32
        } else {
            f32::from(capsule.radius > 0.0 && distance <= (HARD_EDGE_SHARE * capsule.radius).max(HALF_DIAGONAL))
        }
    }

    /// Whether a point is inside its shape.
    pub(crate) fn covers(&self, point: DVec2) -> bool {
        let capsule = self.capsule();
        match self.shape {
            Shape::Stroke { .. } => capsule.distance_from_line(point) <= capsule.radius,
            _ => self.weight(point) > 0.0,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let Capsule { from, to, radius } = self.capsule();
        for along in from.to_array() {
            along.within("at", -WORLD_EDGE..=WORLD_EDGE)?;
        }
        from.distance(to).within("to", 0.0..=LONGEST_STROKE)?;
        radius.within("radius", 0.0..=LARGEST_RADIUS)?;
        if let Shape::Arc { facing, least_cosine, .. } = &self.shape {
            require(facing.is_finite() && least_cosine.is_finite(), "facing", || {
                "an arc needs a direction and a sweep".into()
            })?;
        }
        require(self.way.is_none_or(|way| way.is_finite() && way != DVec2::ZERO), "toward", || {
            "this points nowhere; give a direction such as [1, 0]".into()
        })?;
        let area = match &self.shape {
            Shape::Outline(outline) => outline.bounds().size().max(DVec2::ZERO).element_product(),
            _ => radius * (std::f64::consts::PI * radius + 2.0 * from.distance(to)),
        };
        require(area <= LARGEST_AREA, "radius", || {
            format!(
                "the brush covers {:.1} km², over the limit of {}; use a smaller one, or weather for all the world",
                area / 1e6,
                LARGEST_AREA / 1e6
            )
        })
    }

    /// An area that holds every texel which it acts on.
    pub(crate) fn bounds(&self) -> Area {
        let Capsule { from, to, radius } = self.capsule();
        let bounds = match &self.shape {
            Shape::Outline(outline) => outline.bounds(),
            _ => Area::of_points([from, to]).grown(radius),
        };
        bounds.grown(TEXEL)
    }

    /// The squares of the tiles that it may touch.
    pub(crate) fn squares(&self) -> impl Iterator<Item = [i64; 2]> + use<> {
        let capsule = self.capsule();
        self.bounds().squares(TILE_SIZE).filter(move |&square| {
            capsule.distance_from_line(Area::square(square, TILE_SIZE).centre()) < capsule.radius + TILE_SIZE
        })
    }

    /// The texels of one tile that it acts on.
    pub(crate) fn texels_in<'a>(&self, square: [i64; 2], buffer: &'a mut TouchedTexels) -> &'a [TouchedTexel] {
        let centres = Area::square(square, TILE_SIZE).grown(-TEXEL / 2.0);
        let mut count = 0;
        for texel in self.bounds().intersection(centres).squares(TEXEL) {
            let (_, index) = PageKey::of_texel(0, texel);
            let weight = self.weight(texel_centre(texel));
            buffer.0[count] = TouchedTexel { index: index as u16, weight };
            count += usize::from(weight > 0.0);
        }
        &buffer.0[..count]
    }

    /// Visits the square of each tile that it touches, with the texels there that it acts on.
    pub(crate) fn for_each_tile(&self, mut visit: impl FnMut([i64; 2], &[TouchedTexel])) {
        let mut buffer = TouchedTexels::default();
        for square in self.squares() {
            let touched = self.texels_in(square, &mut buffer);
            if !touched.is_empty() {
                visit(square, touched);
            }
        }
    }
}
