//! Plants that keep away from those of other layers.

use crate::settings::settings;

/// The most metres of a distance from other plants, and of its feather.
const FURTHEST: f64 = 100.0;

settings! {
    /// Keeps a layer's roots away from those of another: grass from trees, or trees from rocks.
    #[derive(Clone, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Avoid {
        /// Plants keep away from those of the layer with this name.
        pub layer: String = String::new() => key(Plants).required().with_example("\"rocks\"").main();
        /// No root is nearer than this many metres to one of that layer.
        pub distance: f32 = 1.0 => key(Plants).within(0.0..=FURTHEST).with_slider(0.0..=10.0).main();
        /// Plants go from none to all over this many metres beyond that.
        pub feather: f32 = 0.0 => key(Plants).within(0.0..=FURTHEST).with_slider(0.0..=10.0).main();
    }
    impl Default;
}

impl Avoid {
    /// With a hard edge.
    pub fn new(layer: impl Into<String>, distance: f32) -> Self {
        Self { layer: layer.into(), distance, ..Self::default() }
    }
}
