//! What markers add to a world, and how that is laid over a world's own.

use std::sync::Arc;

use sward::source::{Ground, TopmostGround};
use sward::{Area, LayerMask, MeshMask, MeshMaskMode, PathMask, Result, World};

use super::shape::Shape;
use super::terrain3d::TextureMask;

/// What a marker makes of its shapes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Ground,
    Blocker {
        feather: f32,
        clearance: f32,
        path_width: f32,
        is_inverted: bool,
    },
    /// With a bit for each of a terrain's textures that plants grow on.
    Textures(u32),
}

#[derive(Clone)]
enum Source {
    Ground(Arc<dyn Ground>),
    Outline(MeshMask),
    Path(PathMask),
    Mask(LayerMask),
}

/// All that one marker gives.
#[derive(Clone)]
pub struct Marking {
    pub role: Role,
    /// The names of the layers that it is for; none for all.
    pub layers: Vec<String>,
    pub shapes: Vec<Shape>,
}

/// A marking, indexed for the workers.
#[derive(Clone)]
pub struct Built {
    marking: Marking,
    sources: Vec<Source>,
    pub error: Option<String>,
}

impl Marking {
    fn source_of(&self, shape: &Shape) -> Result<Option<Source>> {
        Ok(match (self.role, shape) {
            (Role::Ground, _) => shape.ground()?.map(Source::Ground),
            (Role::Textures(textures), Shape::Terrain(maps)) => {
                Some(Source::Mask(LayerMask::new(Arc::new(TextureMask { maps: maps.clone(), textures }))))
            }
            (Role::Textures(_), _) => None,
            (Role::Blocker { feather, clearance, path_width, is_inverted }, _) => {
                let mode = if is_inverted { MeshMaskMode::Include } else { MeshMaskMode::Exclude };
                if let Shape::Line(points) = shape {
                    let mut path = PathMask::new(points.iter().copied(), path_width)?;
                    path.feather = feather;
                    path.mode = mode;
                    return Ok(Some(Source::Path(path)));
                }
                let Some(mesh) = shape.mesh() else { return Ok(None) };
                let mut mask = MeshMask::new(&mesh?, mode);
                mask.feather = feather;
                mask.clearance = clearance;
                Some(Source::Outline(mask))
            }
        })
    }

    /// This is slow, so it is for a thread. A marking with a mistake gives nothing, and spoils no other.
    pub fn build(self) -> Built {
        let sources =
            self.shapes.iter().filter_map(|shape| self.source_of(shape).transpose()).collect::<Result<Vec<_>>>();
        let checked = sources.and_then(|sources| {
            let mut world = World::default();
            sources.iter().for_each(|source| source.add_to(&mut world.layers[0]));
            world.validate().map(|()| sources)
        });
        Built {
            error: checked.as_ref().err().map(ToString::to_string),
            sources: checked.unwrap_or_default(),
            marking: self,
        }
    }

    fn areas(&self) -> Vec<Area> {
        match self.role {
            // Plants then grow nowhere else.
            Role::Blocker { is_inverted: true, .. } => vec![Area::EVERYWHERE],
            _ => self.shapes.iter().map(Shape::bounds).collect(),
        }
    }
}

impl Built {
    pub fn role(&self) -> Role {
        self.marking.role
    }

    /// Where plants have to regrow when one takes the place of another.
    pub fn differences(old: Option<&Self>, new: Option<&Self>) -> Vec<Area> {
        let settings = |built: &Self| {
            (built.marking.role, built.marking.layers.clone(), built.sources.len(), built.marking.shapes.len())
        };
        match old.zip(new).filter(|(old, new)| settings(old) == settings(new)) {
            Some((old, new)) => {
                old.marking.shapes.iter().zip(&new.marking.shapes).flat_map(|(old, new)| old.differences(new)).collect()
            }
            None => [old, new].into_iter().flatten().flat_map(|built| built.marking.areas()).collect(),
        }
    }
}

impl Source {
    fn add_to(&self, layer: &mut sward::Layer) {
        match self {
            Self::Ground(_) => {}
            Self::Outline(mask) => layer.mesh_masks.push(mask.clone()),
            Self::Path(path) => layer.paths.push(path.clone()),
            Self::Mask(mask) => layer.add_mask(mask.clone()),
        }
    }
}

/// Those of all markers.
#[derive(Default)]
pub struct Sources(Vec<(Vec<String>, Source)>);

impl Sources {
    pub(super) fn of<'a>(all: impl Iterator<Item = &'a Built>) -> Self {
        Self(
            all.flat_map(|built| built.sources.iter().map(|source| (built.marking.layers.clone(), source.clone())))
                .collect(),
        )
    }

    fn ground_where(&self, is_for: impl Fn(&[String]) -> bool) -> Option<Arc<dyn Ground>> {
        let grounds = self.0.iter().filter(|(layers, _)| is_for(layers));
        let grounds = grounds
            .filter_map(|(_, source)| if let Source::Ground(ground) = source { Some(ground.clone()) } else { None });
        let grounds: Vec<_> = grounds.collect();
        (!grounds.is_empty()).then(|| Arc::new(TopmostGround::new(grounds)) as _)
    }

    /// Whether they take the place of the world's terrain.
    pub fn has_ground(&self) -> bool {
        self.0.iter().any(|(layers, source)| layers.is_empty() && matches!(source, Source::Ground(_)))
    }

    /// Gives `world` the grounds and masks of `own`, which has the same layers, with these over them.
    pub fn lay_over(&self, own: &World, world: &mut World) {
        world.ground = self.ground_where(<[_]>::is_empty).unwrap_or_else(|| own.ground.clone());
        for (layer, own) in world.layers.iter_mut().zip(&own.layers) {
            let layers_own = self.ground_where(|layers| layers.contains(&own.name)).filter(|_| layer.intersection);
            layer.ground = layers_own.or_else(|| own.ground.clone());
            layer.mask.clone_from(&own.mask);
            layer.more_masks.clone_from(&own.more_masks);
            layer.mesh_masks.clone_from(&own.mesh_masks);
            layer.paths.clone_from(&own.paths);
            let for_it = self.0.iter().filter(|(layers, _)| layers.is_empty() || layers.contains(&own.name));
            for_it.for_each(|(_, source)| source.add_to(layer));
        }
    }
}
