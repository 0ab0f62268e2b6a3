//! A plant's mesh, with its detail levels.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use glam::Vec3Swizzles;

use super::bands::Band;
use super::forms::Form;
use super::hull::Hull;
use super::impostor::Impostor;
use super::part::{Part, Texture, triangle_count, vertices_of};
use super::simplify::simplified;
use super::surface::Surface;
use super::trunk::trunk_radius_of;
use crate::base::{Color, Result, require};

/// Where each level begins, in diameters of the hull.
const STARTS: [f32; PlantMesh::MOST_LEVELS] = [0.0, 3.5, 7.0];
/// The pixels in a radian, in a walker's picture of 720 rows.
const PIXELS_PER_RADIAN: f32 = 630.0;
/// An impostor takes over at no more than this many pixels across, and a speck at this many.
const IMPOSTOR_PIXELS: f32 = 45.0;
const SPECK_PIXELS: f32 = 14.0;
/// An opaque mesh is the cheaper until it has a triangle for each square that is this many pixels wide.
const TRIANGLE_PIXELS: f32 = 4.0;
/// An impostor that would begin at less than this many times a speck's size is not worth a draw.
const LEAST_IMPOSTOR_SPAN: f32 = 1.5;
/// A level that is made may stray from the mesh by this angle where it begins, in radians: about a pixel.
const LEVEL_ERROR: f32 = 0.002;
/// It is kept only if it has at most this share of the last one's triangles.
const WORTHWHILE_SHARE: f32 = 0.8;
/// No part of a mesh may be further from its foot than this many times its height.
const MOST_REACH: f32 = 50.0;
/// The height of any level, as a share of the first one's.
const LEVEL_HEIGHTS: RangeInclusive<f32> = 0.5..=2.0;

/// A [`PlantMesh`] at one level of detail.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// The apparent distance at which it takes over, for each metre of the plant's height.
    pub start: f32,
    /// Its triangles, by material.
    pub parts: Vec<Part>,
}

impl Level {
    /// The triangles in all its parts.
    pub fn triangles(&self) -> usize {
        triangle_count(&self.parts)
    }
}

/// The mesh of a species, scaled so that its top is at 1. Clones share it.
#[derive(Clone)]
pub struct PlantMesh(Arc<Shared>);

struct Shared {
    levels: Vec<Level>,
    hull: Hull,
    surface: Surface,
    width: f32,
    trunk_radius: OnceLock<f32>,
    bands: OnceLock<[Band; Band::COUNT]>,
    /// Its size where the impostor takes over.
    impostor_pixels: f32,
    /// What it was generated from, with the colour of its blossom.
    form: Option<(Form, Option<Color>)>,
    impostor: OnceLock<Impostor>,
}

impl PlantMesh {
    /// The most triangles in a level.
    pub const MOST_TRIANGLES: usize = 100_000;
    /// The most levels before the impostor.
    pub const MOST_LEVELS: usize = 3;
    /// The most textures in all levels.
    pub const MOST_TEXTURES: usize = 8;

    /// From its finest level. With the `meshopt` feature, coarser ones are made where they save triangles.
    pub fn new(parts: Vec<Part>) -> Result<Self> {
        let mut levels = normalised(vec![parts])?;
        let diameter = Hull::around(&levels[0].parts).diameter();
        for start in STARTS[1..].iter().map(|diameters| diameters * diameter) {
            let parts = simplified(&levels[0].parts, start * LEVEL_ERROR);
            let worthwhile = levels[levels.len() - 1].triangles() as f32 * WORTHWHILE_SHARE;
            if (1..=worthwhile as usize).contains(&triangle_count(&parts)) {
                levels.push(Level { start, parts });
            }
        }
        Ok(Self::of_normalised(levels, None))
    }

    /// From up to three levels, finest first, in the same units. It makes no others.
    pub fn from_levels(levels: Vec<Vec<Part>>) -> Result<Self> {
        Ok(Self::of_normalised(normalised(levels)?, None))
    }

    /// Generates a built-in form. Those that [can blossom](Form::can_blossom) do so in this colour, if there is one.
    pub fn of_form(form: Form, blossom: Option<Color>) -> Self {
        Self::of_normalised(scaled(form.levels(blossom)), Some((form, blossom)))
    }

    pub(crate) fn check_triangles(count: usize) -> Result<()> {
        require(count > 0, "", || "the mesh has no triangles; export it with its faces".into())?;
        require(count <= Self::MOST_TRIANGLES, "", || {
            format!("the mesh has {count} triangles; decimate it to at most {}", Self::MOST_TRIANGLES)
        })
    }

    pub(crate) fn check_textures(count: usize) -> Result<()> {
        let most = Self::MOST_TEXTURES;
        require(count <= most, "", || format!("the mesh has more than {most} textures; pack them into an atlas"))
    }

    fn of_normalised(levels: Vec<Level>, form: Option<(Form, Option<Color>)>) -> Self {
        let hull = Hull::around(&levels[0].parts);
        let surface = Surface::of(&levels[0].parts);
        let width = 2.0 * reach_of(&levels);
        let impostor_pixels = impostor_pixels_of(&levels[levels.len() - 1]);
        let (trunk_radius, bands, impostor) = Default::default();
        Self(Arc::new(Shared { levels, hull, surface, width, trunk_radius, bands, impostor_pixels, form, impostor }))
    }

    /// Finest first.
    pub fn levels(&self) -> &[Level] {
        &self.0.levels
    }

    /// Twice as far as any part is from its upright axis, or beyond that axis's ends.
    pub fn width(&self) -> f32 {
        self.0.width
    }

    /// How far its solid parts reach from its upright axis, where they are thinnest near the ground. It is 0 if only
    /// leaves are there.
    pub fn trunk_radius(&self) -> f32 {
        *self.0.trunk_radius.get_or_init(|| trunk_radius_of(&self.0.levels[0].parts))
    }

    /// What it hides at each height. It comes from the finest level that is quick to draw.
    pub(crate) fn bands(&self) -> &[Band; Band::COUNT] {
        const QUICK_TRIANGLES: usize = 5000;
        self.0.bands.get_or_init(|| {
            let levels = self.levels();
            let level =
                levels.iter().find(|level| level.triangles() <= QUICK_TRIANGLES).unwrap_or(&levels[levels.len() - 1]);
            Band::all_of(&level.parts, self.0.width.max(f32::MIN_POSITIVE))
        })
    }

    /// The ellipsoid around it.
    pub fn hull(&self) -> &Hull {
        &self.0.hull
    }

    /// Its area and mean colour.
    pub fn surface(&self) -> &Surface {
        &self.0.surface
    }

    /// The form that it was generated from, and the colour of its blossom.
    pub fn form(&self) -> Option<(Form, Option<Color>)> {
        self.0.form
    }

    /// Whether all its parts have colours of their own. The species' colours are then a tint, and white by default.
    pub fn is_colored(&self) -> bool {
        self.parts().all(|part| !part.material.takes_species_colors)
    }

    /// The apparent distance at which the impostor takes over, for each metre of the plant's height.
    pub fn impostor_start(&self) -> f32 {
        self.0.hull.diameter() * PIXELS_PER_RADIAN / self.0.impostor_pixels
    }

    /// The same for where it is so small that one view of it will do, lit as a whole. That may be where the impostor
    /// begins.
    pub fn speck_start(&self) -> f32 {
        self.0.hull.diameter() * PIXELS_PER_RADIAN / SPECK_PIXELS
    }

    /// Its pictures for far away. The first call bakes them, so a server never pays for that.
    pub fn impostor(&self) -> &Impostor {
        self.0.impostor.get_or_init(|| Impostor::bake(self))
    }

    /// Whether its impostor has been baked, so that [`Self::impostor`] takes no time.
    pub fn has_impostor(&self) -> bool {
        self.0.impostor.get().is_some()
    }

    /// Whether the two are clones of one. That is quicker to tell than whether they are equal.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// About how much memory it takes, without its impostor.
    pub fn bytes(&self) -> usize {
        let geometry = self.parts().map(|part| size_of_val(&*part.vertices) + size_of_val(&*part.triangles));
        geometry.chain(textures_of(self.parts()).iter().map(|texture| texture.pixels().len())).sum()
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.0.levels.iter().flat_map(|level| &level.parts)
    }
}

/// Cut-out leaves cost by their overlap, so an impostor is cheaper as soon as it is sharp enough.
fn impostor_pixels_of(coarsest: &Level) -> f32 {
    let is_cut_out = coarsest.parts.iter().any(|part| part.material.alpha_test > 0.0);
    let pixels = if is_cut_out { IMPOSTOR_PIXELS } else { TRIANGLE_PIXELS * (coarsest.triangles() as f32).sqrt() };
    if pixels < SPECK_PIXELS * LEAST_IMPOSTOR_SPAN { SPECK_PIXELS } else { pixels.min(IMPOSTOR_PIXELS) }
}

/// Each texture once.
fn textures_of<'a>(parts: impl Iterator<Item = &'a Part>) -> Vec<&'a Texture> {
    let mut textures = Vec::new();
    for texture in parts.filter_map(|part| part.material.texture.as_ref()) {
        if !textures.contains(&texture) {
            textures.push(texture);
        }
    }
    textures
}

/// How far any vertex is from the upright axis between the foot and the top.
fn reach_of(levels: &[Level]) -> f32 {
    let positions = levels.iter().flat_map(|level| vertices_of(&level.parts)).map(|vertex| vertex.position);
    positions.map(|at| at.xz().length().max(-at.y).max(at.y - 1.0)).fold(f32::EPSILON, f32::max)
}

fn top_of(parts: &[Part]) -> f32 {
    vertices_of(parts).map(|vertex| vertex.position.y).fold(f32::MIN, f32::max)
}

/// Checks the levels, and scales them.
fn normalised(levels: Vec<Vec<Part>>) -> Result<Vec<Level>> {
    require((1..=PlantMesh::MOST_LEVELS).contains(&levels.len()), "", || {
        format!("a mesh has from 1 to {} detail levels, not {}", PlantMesh::MOST_LEVELS, levels.len())
    })?;
    let levels = levels.into_iter().map(checked).collect::<Result<Vec<_>>>()?;
    PlantMesh::check_textures(textures_of(levels.iter().flatten()).len())?;

    let top = top_of(&levels[0]);
    require(top > 0.0 && top.is_normal(), "", || {
        "no part of the mesh is above its origin; export it with Y up, not Z, its foot at the origin, and some height"
            .into()
    })?;
    for (index, share) in levels.iter().map(|parts| top_of(parts) / top).enumerate() {
        require(LEVEL_HEIGHTS.contains(&share), "", || {
            format!(
                "level {} is {share:.3} times as high as the first; export all with the same units and axes",
                index + 1
            )
        })?;
    }
    let levels = scaled(levels);
    require(reach_of(&levels) <= MOST_REACH, "", || {
        format!("the mesh reaches over {MOST_REACH} times its height from its origin; export it with its foot there")
    })?;
    Ok(levels)
}

/// One level, without what is never drawn.
fn checked(mut parts: Vec<Part>) -> Result<Vec<Part>> {
    PlantMesh::check_triangles(triangle_count(&parts))?;
    parts.retain(|part| !part.triangles.is_empty());
    parts.into_iter().map(|part| part.validate().map(|()| part.compacted())).collect()
}

/// Puts the top of the first level at 1, and spaces the levels out.
fn scaled(mut levels: Vec<Vec<Part>>) -> Vec<Level> {
    let top = top_of(&levels[0]);
    for part in levels.iter_mut().flatten() {
        for vertex in &mut part.vertices {
            vertex.position /= top;
        }
        part.complete_normals();
    }
    let diameter = Hull::around(&levels[0]).diameter();
    levels.into_iter().zip(STARTS).map(|(parts, start)| Level { start: start * diameter, parts }).collect()
}

impl PartialEq for PlantMesh {
    fn eq(&self, other: &Self) -> bool {
        self.is_same(other) || self.0.levels == other.0.levels
    }
}

impl std::fmt::Debug for PlantMesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let triangles: Vec<_> = self.levels().iter().map(Level::triangles).collect();
        f.debug_struct("PlantMesh").field("triangles", &triangles).field("form", &self.0.form).finish_non_exhaustive()
    }
}
