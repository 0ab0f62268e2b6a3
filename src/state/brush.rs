use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::store::{centre_of, to_level};
use super::tiles::{FULL, Quantity};
use super::{Event, Land, Lookup, State};
use crate::base::page::{PAGE_TEXELS, PageKey, TEXEL, TEXELS};
use crate::base::{Area, Check, Result, WORLD_EDGE, require};
use crate::field::Color;
use crate::source::Outline;

/// The furthest that a point can be from the centre of its texel.
const HALF_DIAGONAL: f64 = TEXEL * std::f64::consts::FRAC_1_SQRT_2;
/// In square metres. It keeps one mistyped number from taking all memory.
const LARGEST: f64 = 4e6;

/// A shape on the ground. It has its full effect within 80% of its radius and none beyond it.
#[derive(Clone, Debug)]
pub struct Brush(Form);

#[derive(Clone, Debug)]
enum Form {
    Stroke { from: DVec2, to: DVec2, radius: f64 },
    Arc { centre: DVec2, radius: f64, facing: DVec2, least_cosine: f64 },
    Outline(Arc<Outline>),
}

/// What a [`Brush`] does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Effect {
    /// Takes that share of the height off.
    Cut,
    /// Soaks it.
    Wet,
    /// Covers it with snow.
    Snow,
    /// Treads it flat.
    Trample,
    /// Colours it, for good.
    Paint(Color),
}

/// What a cut took. Grass that was already as short, and bare ground, add nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Removed {
    /// The square metres on which grass was shortened.
    pub area: f64,
    /// The clippings, counted in whole blades.
    pub blades: f64,
}

impl Brush {
    /// A disc.
    pub fn circle(centre: impl Into<DVec2>, radius: f64) -> Self {
        let centre = centre.into();
        Self::stroke(centre, centre, radius)
    }

    /// A disc dragged along a line.
    pub fn stroke(from: impl Into<DVec2>, to: impl Into<DVec2>, radius: f64) -> Self {
        Self(Form::Stroke { from: from.into(), to: to.into(), radius })
    }

    /// The part of a disc within `sweep` degrees centred on `facing`: a swing of a blade.
    pub fn arc(centre: impl Into<DVec2>, radius: f64, facing: impl Into<DVec2>, sweep: f64) -> Self {
        let least_cosine = libm::cos(sweep.clamp(0.0, 360.0).to_radians() / 2.0);
        Self(Form::Arc { centre: centre.into(), radius, facing: facing.into().normalize(), least_cosine })
    }

    /// The ground that a mesh covers, with a hard edge.
    pub fn outline(outline: impl Into<Arc<Outline>>) -> Self {
        Self(Form::Outline(outline.into()))
    }

    /// A line and a radius around it that hold the brush.
    fn capsule(&self) -> (DVec2, DVec2, f64) {
        match &self.0 {
            Form::Stroke { from, to, radius } => (*from, *to, *radius),
            Form::Arc { centre, radius, .. } => (*centre, *centre, *radius),
            Form::Outline(outline) if outline.bounds().is_empty() => (DVec2::ZERO, DVec2::ZERO, 0.0),
            Form::Outline(outline) => {
                (outline.bounds().centre(), outline.bounds().centre(), outline.bounds().size().length() / 2.0)
            }
        }
    }

    fn distance_from_line(&self, point: DVec2) -> f64 {
        let (from, to, _) = self.capsule();
        let along = ((point - from).dot(to - from) / (to - from).length_squared().max(1e-12)).clamp(0.0, 1.0);
        point.distance(from + (to - from) * along)
    }

    /// How strongly it acts on the texel with this centre.
    fn weight(&self, centre: DVec2) -> f32 {
        let radius = match &self.0 {
            Form::Outline(outline) => return f32::from(outline.contains(centre)),
            Form::Arc { centre: pivot, facing, least_cosine, .. }
                if (centre - *pivot).normalize_or(*facing).dot(*facing) < *least_cosine - 1e-9 =>
            {
                return 0.0;
            }
            Form::Arc { radius, .. } | Form::Stroke { radius, .. } => *radius,
        };
        // The ramp keeps clear of both limits by a texel's reach, so that they hold at every point.
        let (inner, outer, distance) =
            (0.8 * radius + HALF_DIAGONAL, radius - HALF_DIAGONAL, self.distance_from_line(centre));
        if inner < outer {
            ((outer - distance) / (outer - inner)).clamp(0.0, 1.0) as f32
        } else {
            f32::from(radius > 0.0 && distance <= (0.9 * radius).max(HALF_DIAGONAL))
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let (from, to, radius) = self.capsule();
        [from.x, from.y].iter().try_for_each(|along| along.within("at", -WORLD_EDGE..=WORLD_EDGE))?;
        from.distance(to).within("to", 0.0..=20_000.0)?;
        radius.within("radius", 0.0..=10_000.0)?;
        if let Form::Arc { facing, least_cosine, .. } = &self.0 {
            require(facing.is_finite() && least_cosine.is_finite(), "facing", || {
                "an arc needs a direction and a sweep".into()
            })?;
        }
        let area = match &self.0 {
            Form::Outline(outline) => outline.bounds().size().max(DVec2::ZERO).element_product(),
            _ => radius * (std::f64::consts::PI * radius + 2.0 * from.distance(to)),
        };
        require(area <= LARGEST, "radius", || {
            format!(
                "the brush covers {:.1} km², over the limit of 4; use a smaller one, or weather for all the world",
                area / 1e6
            )
        })
    }

    /// Each tile that it touches, with each of its texels that the brush acts on and how strongly.
    fn for_each_tile(&self, mut visit: impl FnMut([i64; 2], &[(u16, f32)])) {
        let (from, to, radius) = self.capsule();
        let bounds = if let Form::Outline(outline) = &self.0 {
            outline.bounds()
        } else {
            Area::of_points([from, to]).grown(radius)
        };
        let (bounds, size) = (bounds.grown(TEXEL), PageKey::size_at(0));
        let mut touched = [(0, 0.0); TEXELS];
        for square in bounds
            .squares(size)
            .filter(|&square| self.distance_from_line(Area::square(square, size).centre()) < radius + size)
        {
            let mut count = 0;
            for texel in bounds.intersection(Area::square(square, size).grown(-TEXEL / 2.0)).squares(TEXEL) {
                let weight = self.weight(centre_of(texel));
                touched[count] = (PageKey::of_texel(0, texel).1 as u16, weight);
                count += usize::from(weight > 0.0);
            }
            if count > 0 {
                visit(square, &touched[..count]);
            }
        }
    }
}

impl Effect {
    fn quantity(self) -> Result<Quantity, Color> {
        match self {
            Self::Cut => Ok(Quantity::Cut),
            Self::Wet => Ok(Quantity::Wet),
            Self::Snow => Ok(Quantity::Snow),
            Self::Trample => Ok(Quantity::Trample),
            Self::Paint(color) => Err(color),
        }
    }
}

impl State {
    /// Raises the effect to `amount` under a valid brush. Only a cut asks `land` anything.
    pub(crate) fn apply(&mut self, brush: &Brush, effect: Effect, amount: f32, land: &mut impl Land) -> Removed {
        let mut removed = Removed::default();
        brush.for_each_tile(|square, touched| match effect.quantity() {
            Ok(quantity) => {
                if quantity == Quantity::Cut {
                    self.count_clippings(square, touched, amount, land, &mut removed);
                }
                let plane = self.tiles.change_plane(square, quantity);
                for &(index, weight) in touched {
                    plane.set(index.into(), plane.get(index.into()).max(to_level(amount * weight)));
                }
            }
            Err(color) => {
                let (paint, color) = (
                    self.tiles.change(square).paint.get_or_insert_with(|| Box::new([[0; 4]; TEXELS])),
                    color.to_srgb(),
                );
                for &(index, weight) in touched {
                    paint[usize::from(index)] = paint_over(paint[usize::from(index)], color, amount * weight);
                }
            }
        });
        removed
    }

    /// Takes the effect away under a valid brush.
    pub(crate) fn erase(&mut self, brush: &Brush, effect: Effect) {
        brush.for_each_tile(|square, touched| match (self.tiles.tile(square), effect.quantity()) {
            (Some(tile), Ok(quantity)) if tile.planes[quantity as usize].is_some() => {
                let plane = self.tiles.change_plane(square, quantity);
                for &(index, weight) in touched {
                    plane.set(index.into(), plane.get(index.into()).min(to_level(1.0 - weight)));
                }
            }
            (Some(tile), Err(_)) if tile.paint.is_some() => {
                let tile = self.tiles.change(square);
                let mut paint = tile.paint.take().unwrap_or_else(|| Box::new([[0; 4]; TEXELS]));
                for &(index, weight) in touched {
                    let texel = &mut paint[usize::from(index)];
                    texel[3] = texel[3].min(((1.0 - weight) * 255.0) as u8);
                }
                (tile.paint, tile.kept) = (Some(paint).filter(|paint| paint.iter().any(|texel| texel[3] > 0)), true);
            }
            _ => {}
        });
    }

    fn count_clippings(
        &mut self,
        square: [i64; 2],
        touched: &[(u16, f32)],
        amount: f32,
        land: &mut impl Land,
        removed: &mut Removed,
    ) {
        // One bit for each square metre of the tile.
        let mut reported = 0u64;
        for &(index, weight) in touched {
            let (column, row) = (usize::from(index) % PAGE_TEXELS, usize::from(index) / PAGE_TEXELS);
            let texel = PageKey { level: 0, square }.texel(index.into());
            let [cut, burn] = self.tiles.levels(texel, [Quantity::Cut, Quantity::Burn]);
            let share = f32::from(to_level(amount * weight)) / f32::from(FULL) - cut.max(burn);
            if share > 0.0
                && let Lookup::Found(stand) = land.stand(texel)
                && stand.height > 0.0
            {
                removed.area += TEXEL * TEXEL;
                removed.blades += f64::from(share * stand.plants) * TEXEL * TEXEL;
                let metre = 1 << (row / 4 * 8 + column / 4);
                // A sliver that has only just regrown is not worth a puff of clippings.
                if reported & metre == 0 && share > 0.05 {
                    reported |= metre;
                    let (place, y) =
                        (centre_of(texel), stand.ground + stand.height * (1.0 - amount * weight + share / 2.0));
                    self.report(Event::Cut { position: DVec3::new(place.x, y.into(), place.y) });
                }
            }
        }
    }
}

fn paint_over([r, g, b, alpha]: [u8; 4], color: [u8; 3], amount: f32) -> [u8; 4] {
    let total = amount + f32::from(alpha) / 255.0 * (1.0 - amount);
    let share = amount / total.max(1e-6);
    let mix = |old: u8, new: u8| (f32::from(old) + (f32::from(new) - f32::from(old)) * share + 0.5) as u8;
    [mix(r, color[0]), mix(g, color[1]), mix(b, color[2]), (total * 255.0 + 0.5) as u8]
}
