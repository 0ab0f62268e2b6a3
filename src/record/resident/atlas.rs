//! A layer's pictures on the GPU.

use std::sync::Arc;

use super::gpu::{Gpu, Texture};
use super::mipmaps::{self, Alpha, Mipmap};
use crate::{Atlas, Layer};

/// All that a texture is made from.
enum Origin {
    /// Blades have no picture, and bind a white texel.
    Blank,
    /// The built-in tufts, for so many species.
    Tufts(usize),
    Atlas {
        atlas: Atlas,
        columns: usize,
    },
}

impl Origin {
    fn of(layer: &Layer) -> Self {
        let columns = layer.species.len();
        match &layer.atlas {
            _ if !layer.shape.is_textured() => Self::Blank,
            None => Self::Tufts(columns),
            Some(atlas) => Self::Atlas { atlas: atlas.clone(), columns },
        }
    }

    /// It compares the pixels' address, which is quick, and cannot be used again while this holds them.
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Blank, Self::Blank) => true,
            (Self::Tufts(own), Self::Tufts(others)) => own == others,
            (Self::Atlas { atlas, columns }, Self::Atlas { atlas: other, columns: other_columns }) => {
                Arc::ptr_eq(atlas.pixels(), other.pixels())
                    && (atlas.size(), atlas.rows, columns) == (other.size(), other.rows, other_columns)
                    && alpha_threshold(atlas) == alpha_threshold(other)
            }
            _ => false,
        }
    }

    fn mipmaps(&self) -> Vec<Mipmap> {
        let of_atlas = |atlas: &Atlas, columns| {
            mipmaps::build(
                atlas.size(),
                atlas.pixels(),
                [columns, atlas.rows as usize],
                Alpha::CutOutAt(alpha_threshold(atlas)),
            )
        };
        match self {
            Self::Blank => Mipmap::white(),
            Self::Tufts(columns) => of_atlas(&Atlas::tufts(*columns), *columns),
            Self::Atlas { atlas, columns } => of_atlas(atlas, *columns),
        }
    }
}

/// The stored alpha above which a pixel is drawn.
fn alpha_threshold(atlas: &Atlas) -> f32 {
    (atlas.alpha_test / atlas.alpha_boost.max(1e-3)).min(0.99)
}

pub(crate) struct AtlasTexture {
    origin: Origin,
    pub(crate) texture: Texture,
}

impl AtlasTexture {
    /// Makes `textures` hold one for each layer, and makes again only those whose pictures have changed.
    pub(crate) fn sync<'a>(
        textures: &mut Vec<Self>,
        gpu: &mut Gpu<'_>,
        layers: impl ExactSizeIterator<Item = &'a Layer>,
    ) {
        textures.truncate(layers.len());
        for (index, origin) in layers.map(Origin::of).enumerate() {
            match textures.get_mut(index) {
                Some(texture) if texture.origin.is_same(&origin) => {}
                Some(texture) => *texture = Self::new(gpu, origin),
                None => textures.push(Self::new(gpu, origin)),
            }
        }
    }

    fn new(gpu: &mut Gpu<'_>, origin: Origin) -> Self {
        Self { texture: mipmaps::upload(gpu, "sward atlas", &[origin.mipmaps()]), origin }
    }
}
