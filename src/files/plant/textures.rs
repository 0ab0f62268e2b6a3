//! The images that a plant's materials show. Plants that name the same image share its pixels.

use std::path::Path;

use crate::base::{Error, ErrorKind, Result};
use crate::files::image::{Decoding, Image, Picture};
use crate::files::mesh::{ImageSource, OpacitySource};
use crate::files::sources::{Fingerprint, Sources};
use crate::plants::{Material, Texture};
use crate::source::Channel;

/// A texture whose pixels are meant as squares is enlarged to about this many across, since it is always filtered.
const PIXELATED_SIDE: u32 = 256;

/// An image as a texture.
#[derive(Clone)]
pub(super) struct Skin {
    /// What it is kept under.
    key: String,
    pub(super) texture: Texture,
    /// Whether its file has an alpha channel, and whether that cuts anything out.
    pub(super) has_alpha: bool,
    pub(super) has_holes: bool,
}

impl Skin {
    /// `mesh` is the file that names the image.
    pub(super) fn of(source: &ImageSource, mesh: &Path, sources: &mut Sources) -> Result<Self> {
        let key = format!("texture {}", identity_of(source, mesh));
        sources.keep(key.clone(), |sources| {
            let image = decode(source, Some(Texture::MOST_PIXELS as usize), mesh, sources)?;
            Self::new(key, Picture::new(&image), image.channels.position(Channel::A).is_some())
        })
    }

    /// `colors` with another alpha. Without them it is white.
    pub(super) fn cut_out(
        colors: Option<&Self>,
        opacity: &OpacitySource,
        mesh: &Path,
        sources: &mut Sources,
    ) -> Result<Self> {
        let OpacitySource { image, channel, range } = opacity;
        let of_colors = colors.map(|skin| sources.identity_of(&skin.key));
        let key = format!("cut-out {of_colors:?} {} {channel:?} {range:?}", identity_of(image, mesh));
        sources.keep(key.clone(), |sources| {
            let map = decode(image, colors.is_none().then_some(Texture::MOST_PIXELS as usize), mesh, sources)?;
            let mut picture = colors.map_or_else(|| Picture::white(map.size), |skin| picture_of(&skin.texture));
            picture.set_opacity_from(&map, *channel, *range);
            Self::new(key, picture, true)
        })
    }

    /// The same, with each pixel as a square of several.
    pub(super) fn pixelated(self) -> Result<Self> {
        let [width, height] = self.texture.size();
        let factor = PIXELATED_SIDE / width.max(height);
        if factor <= 1 {
            return Ok(self);
        }
        let pixels = self.texture.pixels().as_chunks::<4>().0;
        let row_at = |y: u32| (0..width * factor).flat_map(move |x| pixels[(y / factor * width + x / factor) as usize]);
        let enlarged: Vec<_> = (0..height * factor).flat_map(row_at).collect();
        Ok(Self { texture: Texture::new(width * factor, height * factor, enlarged)?, ..self })
    }

    fn new(key: String, picture: Picture, has_alpha: bool) -> Result<Self> {
        let threshold = Material::CUT_OUT * f32::from(u8::MAX);
        let has_holes = picture.pixels.iter().any(|&[_, _, _, alpha]| f32::from(alpha) < threshold);
        let [width, height] = picture.size.map(|pixels| pixels as u32);
        Ok(Self { key, texture: Texture::new(width, height, picture.pixels.into_flattened())?, has_alpha, has_holes })
    }
}

fn picture_of(texture: &Texture) -> Picture {
    let size = texture.size().map(|pixels| pixels as usize);
    Picture { size, pixels: texture.pixels().as_chunks().0.to_vec(), warnings: Vec::new() }
}

fn identity_of(source: &ImageSource, mesh: &Path) -> String {
    match source {
        // It may be looked for beside the mesh.
        ImageSource::File(file) => format!("{file:?} or in {:?}", mesh.parent()),
        ImageSource::Embedded(bytes) => format!("{:?}", Fingerprint::of(bytes)),
        ImageSource::Unusable(reason) => (*reason).into(),
        ImageSource::BehindExtension(name) => name.clone(),
    }
}

fn decode(source: &ImageSource, most_side: Option<usize>, mesh: &Path, sources: &mut Sources) -> Result<Image> {
    let (bytes, name) = match source {
        ImageSource::File(file) => {
            // Exporters write the path that it had on the artist's computer.
            let beside = mesh.with_file_name(file.file_name().unwrap_or_default());
            let read_beside = |error, sources: &mut Sources| {
                if beside == *file { Err(error) } else { sources.read(&beside).map_err(|_| error) }
            };
            (sources.read(file).or_else(|error| read_beside(error, sources))?, file.clone())
        }
        ImageSource::Embedded(bytes) => (bytes.to_vec(), format!("an image in {}", mesh.display()).into()),
        ImageSource::Unusable(reason) => return Err(Error::new(ErrorKind::Damaged, *reason)),
        ImageSource::BehindExtension(name) => {
            return Err(Error::new(ErrorKind::Unsupported, format!("it requires {name}, which is not read")));
        }
    };
    Decoding { most_side, ..Decoding::of_picture() }.decode(&bytes, &name)
}
