//! Names a path or an outline, wherever in a world it is.

use glam::DVec2;

use super::address::Address;
use super::writing::require_index;
use crate::base::Result;
use crate::field::{OutlineMask, PathMask, SharedShape, World};

/// What a path or an outline belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Owner {
    /// The whole world, so that it acts on several layers.
    World,
    /// The region with this index.
    Region(usize),
    /// The layer with this index.
    Layer(usize),
}

impl Owner {
    pub(super) fn address(self) -> Address {
        match self {
            Self::World => Address::TOP,
            Self::Region(index) => Address::TOP.item("region", index),
            Self::Layer(index) => Address::layer(index),
        }
    }

    pub(super) fn require_in(self, world: &World) -> Result<()> {
        match self {
            Self::World => Ok(()),
            Self::Region(index) => require_index("region", index, world.regions.len()),
            Self::Layer(index) => require_index("layer", index, world.layers.len()),
        }
    }
}

/// Which list a [`Drawing`] is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DrawingKind {
    /// A [`PathMask`].
    Path,
    /// An [`OutlineMask`].
    Outline,
}

impl DrawingKind {
    /// Its key in a world file, which is also what to call it.
    pub fn name(self) -> &'static str {
        if self == Self::Path { "path" } else { "outline" }
    }

    /// The fewest points that one can have.
    pub fn fewest_points(self) -> usize {
        if self == Self::Path { 2 } else { 3 }
    }
}

/// One path or outline of a world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Drawing {
    /// What it belongs to.
    pub owner: Owner,
    /// Whether it is a path or an outline.
    pub kind: DrawingKind,
    /// Its place among its owner's of that kind.
    pub index: usize,
}

impl Drawing {
    /// A path's points, or the corners of an outline's border; `None` if the world has no such drawing.
    pub fn points(self, world: &World) -> Option<&[DVec2]> {
        match self.kind {
            DrawingKind::Path => Some(self.find::<PathMask>(world)?.curve.points()),
            DrawingKind::Outline => Some(self.find::<OutlineMask>(world)?.polygons.list().first()?.rings().first()?),
        }
    }

    pub(super) fn address(self) -> Address {
        self.owner.address().item(self.kind.name(), self.index)
    }

    pub(super) fn find<S: Drawn>(self, world: &World) -> Option<&S> {
        match S::list(world, self.owner)? {
            List::Shared(list) => Some(&list.get(self.index)?.shape),
            List::Own(list) => list.get(self.index),
        }
    }

    /// Puts a shape at its place, before any that is there.
    pub(super) fn insert<S: Drawn>(self, world: &mut World, shape: S) {
        match S::list_mut(world, self.owner) {
            List::Shared(list) => list.insert(self.index.min(list.len()), SharedShape::new(shape)),
            List::Own(list) => list.insert(self.index.min(list.len()), shape),
        }
    }

    /// Gives a drawing that the world has another shape, or with `None` removes it.
    pub(super) fn replace<S: Drawn>(self, world: &mut World, shape: Option<S>) {
        match (S::list_mut(world, self.owner), shape) {
            (List::Shared(list), Some(shape)) => list[self.index].shape = shape,
            (List::Shared(list), None) => drop(list.remove(self.index)),
            (List::Own(list), Some(shape)) => list[self.index] = shape,
            (List::Own(list), None) => drop(list.remove(self.index)),
        }
    }
}

/// The world's list of one kind of shape, or a region's or a layer's.
pub(super) enum List<Shared, Own> {
    Shared(Shared),
    Own(Own),
}

/// A path or an outline.
pub(super) trait Drawn: Sized {
    const KIND: DrawingKind;

    fn list(world: &World, owner: Owner) -> Option<List<&[SharedShape<Self>], &[Self]>>;

    /// The world must have the owner.
    fn list_mut(world: &mut World, owner: Owner) -> List<&mut Vec<SharedShape<Self>>, &mut Vec<Self>>;
}

macro_rules! drawn {
    ($shape:ty, $kind:ident, $list:ident) => {
        impl Drawn for $shape {
            const KIND: DrawingKind = DrawingKind::$kind;

            fn list(world: &World, owner: Owner) -> Option<List<&[SharedShape<Self>], &[Self]>> {
                Some(match owner {
                    Owner::World => List::Shared(&world.$list),
                    Owner::Region(index) => List::Own(&world.regions.get(index)?.$list),
                    Owner::Layer(index) => List::Own(&world.layers.get(index)?.$list),
                })
            }

            fn list_mut(world: &mut World, owner: Owner) -> List<&mut Vec<SharedShape<Self>>, &mut Vec<Self>> {
                match owner {
                    Owner::World => List::Shared(&mut world.$list),
                    Owner::Region(index) => List::Own(&mut world.regions[index].$list),
                    Owner::Layer(index) => List::Own(&mut world.layers[index].$list),
                }
            }
        }
    };
}

drawn!(PathMask, Path, paths);
drawn!(OutlineMask, Outline, outlines);
