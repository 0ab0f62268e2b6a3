//! One mesh file, sorted into what is drawn, into plants, and into detail levels.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec3, Vec3Swizzles};

use super::files::PlantFiles;
use super::names;
use super::stance::{self, Bounds};
use crate::files::mesh::{self, Geometry, NamePattern};
use crate::files::warning::FileWarning;

/// More objects than this are taken for the pieces of one plant.
const MOST_PLANTS: usize = 256;
/// An object stands on the ground if it begins within this lowest share of the file's height.
const GROUND_SHARE: f64 = 0.25;

/// Pieces whose feet are nearer than this share of their height are one tuft, however thin they are.
const TUFT_SHARE: f64 = 0.25;

/// The triangles of one plant, as indices into its file's.
#[derive(Clone, Default)]
pub(super) struct Plant {
    /// Those of its objects, without their levels.
    pub(super) names: Vec<String>,
    /// That of its first object.
    pub(super) origin: DVec3,
    pub(super) triangles: Vec<usize>,
}

pub(super) struct Model {
    pub(super) geometry: Geometry,
    /// For each object.
    levels: Vec<Option<u32>>,
    /// The triangles that are to be seen.
    drawn: Vec<usize>,
    pub(super) warnings: Vec<FileWarning>,
}

impl Model {
    pub(super) fn new(mut geometry: Geometry, files: &PlantFiles) -> Self {
        if files.z_up {
            turn_upright(&mut geometry);
        }
        let levels = geometry.objects.inherited(|_, object, of_parent| {
            let by_any_name = || object.names.iter().find_map(|name| names::level_of(name));
            names::level_of(object.name()).or(of_parent.flatten()).or_else(by_any_name)
        });
        let warnings = geometry.looks.warnings.iter().map(FileWarning::new).collect();
        let drawn = (0..geometry.triangles.len()).collect();
        let mut model = Self { geometry, levels, drawn, warnings };
        model.drop_colliders();
        model.drop_clear_triangles(files.vertex_colors);
        model
    }

    /// Keeps the triangles that pass, unless none does. Returns how many fail.
    fn keep(&mut self, passes: impl Fn(&Geometry, usize) -> bool) -> usize {
        let kept: Vec<_> = self.drawn.iter().copied().filter(|&triangle| passes(&self.geometry, triangle)).collect();
        let failed = self.drawn.len() - kept.len();
        if !kept.is_empty() {
            self.drawn = kept;
        }
        failed
    }

    fn drop_colliders(&mut self) {
        let objects = &self.geometry.objects;
        let is_collider =
            objects.inherited(|_, object, parent| parent == Some(true) || names::is_collider(object.name()));
        self.keep(|geometry, triangle| {
            geometry.objects.of_triangle(triangle).is_none_or(|object| !is_collider[object])
        });
    }

    fn drop_clear_triangles(&mut self, has_vertex_alpha: bool) {
        let least_alpha = |geometry: &Geometry, triangle: usize| {
            let looks = &geometry.looks;
            looks.triangle_materials[triangle].map_or(0.0, |material| looks.materials[material].least_vertex_alpha)
        };
        let count = self.drawn.len();
        if self.keep(|geometry, triangle| least_alpha(geometry, triangle) <= 1.0) == count && count > 0 {
            let text = "its materials are all transparent, and are drawn as if they were not; check their alpha";
            return self.warnings.push(FileWarning::new(text));
        }
        let shows = |geometry: &Geometry, triangle: usize| {
            let alphas = geometry.triangles[triangle]
                .map(|corner| geometry.looks.colors[corner as usize].map_or(1.0, |color| color.w));
            alphas.iter().any(|&alpha| alpha >= least_alpha(geometry, triangle))
        };
        if has_vertex_alpha && self.keep(shows) > 0 {
            let text = "the alpha of its vertex colours hides some of it; if they are data, add vertex_colors = false";
            self.warnings.push(FileWarning::new(text).unless(&["vertex_colors"]));
        }
    }

    pub(super) fn points<'a>(&'a self, triangles: &'a [usize]) -> impl Iterator<Item = DVec3> + Clone + 'a {
        let corners = triangles.iter().flat_map(|&triangle| self.geometry.triangles[triangle]);
        corners.map(|corner| self.geometry.positions[corner as usize])
    }

    /// The names of the objects that have something to draw, for a message.
    pub(super) fn listed_names(&self) -> Option<String> {
        let objects = &self.geometry.objects;
        let drawn: BTreeSet<_> = self.drawn.iter().filter_map(|&triangle| objects.of_triangle(triangle)).collect();
        let names: BTreeSet<_> =
            drawn.iter().map(|&object| names::without_level(objects.list[object].name())).collect();
        mesh::listed(&names)
    }

    /// For each object, the outermost one that holds it and has a name that fits. A name may leave out its level.
    pub(super) fn holders(&self, fits: impl Fn(&str) -> bool) -> Vec<Option<usize>> {
        self.geometry.objects.inherited(|index, object, of_parent| {
            let is_named = || object.names.iter().any(|name| fits(name) || fits(&names::without_level(name)));
            of_parent.flatten().or_else(|| (is_named() || (object.names.is_empty() && fits(""))).then_some(index))
        })
    }

    /// All that is drawn, as one plant.
    pub(super) fn whole(&self) -> Plant {
        let objects = &self.geometry.objects;
        let first = self.drawn.first().and_then(|&triangle| objects.of_triangle(triangle));
        let origin = first.map_or(DVec3::ZERO, |object| objects.list[object].origin);
        Plant { names: Vec::new(), origin, triangles: self.drawn.clone() }
    }

    /// The plants among the objects that the patterns match.
    pub(super) fn picked(&self, patterns: &[String]) -> Vec<Plant> {
        self.joined(self.picked_objects(patterns))
    }

    /// The same, with each object apart from the others.
    pub(super) fn picked_objects(&self, patterns: &[String]) -> Vec<Plant> {
        let patterns: Vec<_> = patterns.iter().map(|pattern| NamePattern::new(pattern)).collect();
        let fits = |name: &str| patterns.iter().any(|pattern| pattern.matches(name));
        let holders = self.holders(fits);
        self.pieces(|object| object.map_or(fits("").then_some(None), |object| holders[object].map(Some)))
    }

    /// The plants that stand side by side in it.
    pub(super) fn pack(&self) -> Vec<Plant> {
        self.joined(self.top_objects())
    }

    /// Its outermost objects, wherever they stand.
    pub(super) fn top_objects(&self) -> Vec<Plant> {
        // Exporters wrap all in a root or two, which each hold every triangle.
        let objects = &self.geometry.objects;
        let mut held = vec![0; objects.list.len()];
        for object in self.drawn.iter().filter_map(|&triangle| objects.of_triangle(triangle)) {
            held[object] += 1;
        }
        for (index, object) in objects.list.iter().enumerate().rev() {
            if let Some(parent) = object.parent {
                held[parent] += held[index];
            }
        }
        let mut branches = vec![0; objects.list.len()];
        let holding = objects.list.iter().zip(&held).filter(|(_, held)| **held > 0);
        holding.filter_map(|(object, _)| object.parent).for_each(|parent| branches[parent] += 1);

        // Artists also sort their plants into groups. Each look into one goes through every triangle.
        let may_look = branches.iter().filter(|&&count| count > 1).count() <= MOST_PLANTS;
        let is_group = |index: usize| may_look && branches[index] > 1 && self.plants_in(index).len() > 1;
        let holders = objects.inherited(|index, _, of_parent: Option<Option<usize>>| {
            of_parent.flatten().or_else(|| (held[index] < self.drawn.len() && !is_group(index)).then_some(index))
        });
        self.pieces(|object| Some(object.and_then(|object| holders[object])))
    }

    /// The plants that the children of an object make.
    fn plants_in(&self, group: usize) -> Vec<Plant> {
        let holders = self.geometry.objects.inherited(|index, object, of_parent: Option<Option<usize>>| {
            of_parent.flatten().or((object.parent == Some(group)).then_some(index))
        });
        self.joined(self.pieces(|object| holders[object?].map(Some)))
    }

    /// `holder_of` takes a triangle's object. It gives `None` to leave it out, or else the object that it counts as in.
    fn pieces(&self, holder_of: impl Fn(Option<usize>) -> Option<Option<usize>>) -> Vec<Plant> {
        let objects = &self.geometry.objects;
        let mut by_holder = BTreeMap::<_, Vec<_>>::new();
        for &triangle in &self.drawn {
            if let Some(holder) = holder_of(objects.of_triangle(triangle)) {
                by_holder.entry(holder).or_default().push(triangle);
            }
        }

        // The levels of one thing belong together, wherever they stand. The finest gives it its origin.
        let mut by_level: Vec<_> = by_holder.into_iter().collect();
        by_level.sort_by_key(|(holder, _)| holder.and_then(|holder| self.levels[holder]));
        let mut by_name = BTreeMap::<_, Plant>::new();
        for (holder, triangles) in by_level {
            let object = holder.map(|holder| &objects.list[holder]);
            let name = object.map_or(String::new(), |object| names::without_level(object.name()));
            let origin = object.map_or(DVec3::ZERO, |object| object.origin);
            let new = || Plant { names: vec![name.clone()], origin, triangles: Vec::new() };
            by_name.entry(name.clone()).or_insert_with(new).triangles.extend(triangles);
        }
        by_name.into_values().collect()
    }

    /// Joins the pieces of each plant. A piece that stands on the ground with room around it begins a plant of its own,
    /// unless it is only a coarse level, such as a billboard.
    fn joined(&self, pieces: Vec<Plant>) -> Vec<Plant> {
        let is_one_plant = pieces.len() > MOST_PLANTS;
        let finest =
            pieces.iter().flat_map(|piece| &piece.triangles).filter_map(|&triangle| self.level_of(triangle)).min();
        let is_coarse = |piece: &Plant| piece.triangles.iter().all(|&triangle| self.level_of(triangle) > finest);
        let mut measured: Vec<_> = pieces.into_iter().map(|piece| (self.footing_of(&piece), piece)).collect();
        let all = Bounds::of(measured.iter().flat_map(|((bounds, _), _)| [bounds.low, bounds.high]));
        let is_grounded = |bounds: &Bounds| bounds.low.y <= all.low.y + all.size().y * GROUND_SHARE;
        measured.sort_by_cached_key(|((bounds, _), piece)| (is_coarse(piece), !is_grounded(bounds)));

        let mut plants: Vec<((Bounds, DVec3), Plant)> = Vec::new();
        for ((bounds, foot), piece) in measured {
            let is_coarse = is_coarse(&piece);
            let distance_to = |other: &DVec3| other.xz().distance(foot.xz());
            // A coarse level may stand anywhere, so its name counts first.
            let remoteness = |((_, other_foot), other): &((Bounds, DVec3), Plant)| {
                let likeness = if is_coarse { names::common_start(&piece.names[0], &other.names[0]) } else { 0 };
                (Reverse(likeness), distance_to(other_foot).to_bits())
            };
            let belongs = |(other, other_foot): &(Bounds, DVec3)| {
                let room =
                    (bounds.width().max(other.width()) / 2.0).max(bounds.size().y.min(other.size().y) * TUFT_SHARE);
                is_one_plant || is_coarse || !is_grounded(&bounds) || distance_to(other_foot) <= room
            };
            match plants.iter_mut().min_by_key(|plant| remoteness(plant)).filter(|(footing, _)| belongs(footing)) {
                Some((_, plant)) => {
                    plant.names.extend(piece.names);
                    plant.triangles.extend(piece.triangles);
                }
                None => plants.push(((bounds, foot), piece)),
            }
        }
        plants.into_iter().map(|(_, plant)| plant).collect()
    }

    /// The bounds and the foot of a plant's finest level.
    pub(super) fn footing_of(&self, plant: &Plant) -> (Bounds, DVec3) {
        let finest = self.at_level(plant, 0);
        (Bounds::of(self.points(&finest)), stance::foot_of(self.points(&finest), plant.origin))
    }

    fn level_of(&self, triangle: usize) -> Option<u32> {
        self.levels[self.geometry.objects.of_triangle(triangle)?]
    }

    /// Whether what has no number is a plant's finest level, as `Oak` is beside `Oak_LOD1`. If not, it is in every level,
    /// as a pot is.
    fn is_unnumbered_finest(&self, plant: &Plant) -> bool {
        let levels = || plant.triangles.iter().map(|&triangle| self.level_of(triangle));
        let count_of = |wanted: Option<u32>| levels().filter(|&level| level == wanted).count();
        levels().flatten().min().is_none_or(|first| first > 0 && count_of(None) >= count_of(Some(first)))
    }

    /// The numbers of a plant's levels, finest first.
    pub(super) fn levels_of(&self, plant: &Plant) -> Vec<u32> {
        let numbered = plant.triangles.iter().filter_map(|&triangle| self.level_of(triangle));
        let numbers: BTreeSet<_> = numbered.chain(self.is_unnumbered_finest(plant).then_some(0)).collect();
        numbers.into_iter().collect()
    }

    /// A plant's triangles at the level with this number, or at the nearest that it has.
    pub(super) fn at_level(&self, plant: &Plant, wanted: u32) -> Vec<usize> {
        let levels = self.levels_of(plant);
        let level = levels.iter().rev().find(|&&level| level <= wanted).or(levels.first()).copied();
        let unnumbered = if self.is_unnumbered_finest(plant) { Some(0) } else { level };
        plant.triangles.iter().copied().filter(|&triangle| self.level_of(triangle).or(unnumbered) == level).collect()
    }
}

/// From Z up to Y up.
fn turn_upright(geometry: &mut Geometry) {
    let origins = geometry.objects.list.iter_mut().map(|object| &mut object.origin);
    for point in geometry.positions.iter_mut().chain(origins) {
        *point = point.xzy().with_z(-point.y);
    }
    for normal in geometry.looks.normals.iter_mut().flatten() {
        *normal = normal.xzy().with_z(-normal.y);
    }
}
