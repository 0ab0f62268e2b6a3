//! A picture on the ground that colours a layer's plants.

use std::sync::Arc;

use crate::settings::settings;
use crate::source::Mask;

settings! {
    /// Gives plants the colour of the ground where they are rooted, so that they match a terrain's own texture.
    ///
    /// A species' mean colour becomes the map's. Its plants keep their shading from root to tip, and their heads'
    /// colours.
    #[derive(Clone)]
    #[non_exhaustive]
    pub struct ColorMap {
        /// Its red, green and blue are sRGB, and any alpha scales the amount. Outside it, plants keep their own
        /// colours.
        pub source: Arc<dyn Mask> = source;
        /// Each species' mean colour moves this far toward the image's. The image's alpha multiplies it.
        pub amount: f32 = 1.0 => key(Plants).within(0.0..=1.0);
    }
    fn with_defaults(source: Arc<dyn Mask>);
}

impl ColorMap {
    /// At its full amount.
    pub fn new(source: Arc<dyn Mask>) -> Self {
        Self::with_defaults(source)
    }
}

impl std::fmt::Debug for ColorMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ColorMap").field("amount", &self.amount).finish_non_exhaustive()
    }
}
