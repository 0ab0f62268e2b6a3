//! Named parts of the world, which layers grow in.

use super::mask::LayerMask;
use super::shape_masks::{MeshMask, OutlineMask, PathMask, WIDEST};
use super::shapes::{Shapes, validate_each};
use crate::base::Result;
use crate::settings::{Settings, settings};

settings! {
    /// A biome, a farm or a village: masks and shapes that are given once, for all the [layers](super::Layer::regions)
    /// that grow there. With none, it is the whole world.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct Region {
        /// Each region needs its own name, by which layers find it.
        pub name: String = name;
        /// The region fades over this many metres across the edges of its shapes, half inside and half outside. Two
        /// that meet then mix, and leave no bare strip.
        pub blend: f32 = 0.0 => key(Plants).within(0.0..=WIDEST).with_slider(0.0..=100.0).main();
        /// The region gives way to the regions of these names. With `"*"`, it is the ground that no other one has.
        pub outside: Vec<String> = Vec::new() => key(Plants).or_one().with_example("[\"*\"]");
        /// They are combined as a layer's are. Each is read in its own channel, or else in red.
        pub masks: Vec<LayerMask> = Vec::new();
        /// Meshes that it keeps to, or keeps off.
        pub mesh_masks: Vec<MeshMask> = Vec::new();
        /// The same for paths.
        pub paths: Vec<PathMask> = Vec::new();
        /// The same for outlines.
        pub outlines: Vec<OutlineMask> = Vec::new();
    }
    fn with_defaults(name: String);
}

impl Region {
    /// The whole world, until it is given masks or shapes.
    pub fn new(name: impl Into<String>) -> Self {
        Self::with_defaults(name.into())
    }

    pub(crate) fn shapes(&self) -> Shapes {
        Shapes { mesh_masks: self.mesh_masks.clone(), paths: self.paths.clone(), outlines: self.outlines.clone() }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.check_ranges()?;
        LayerMask::validate_all(self.masks.iter())?;
        validate_each("mesh_mask", &self.mesh_masks)?;
        validate_each("path", &self.paths)?;
        validate_each("outline", &self.outlines)
    }
}
