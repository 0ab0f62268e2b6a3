//! A layer's `atlas` table.

use super::image_keys::{self, RawKeys};
use super::loader::Loader;
use crate::base::{Error, Result};
use crate::field::Atlas;
use crate::files::image::{Decoding, Image, Picture};
use crate::files::table::Table;
use crate::files::warning::{FileWarning, FileWarnings};
use crate::settings::{Schema, Settings, settings};

settings! {
    /// The files of an atlas.
    struct AtlasFiles {
        /// This image has a column for each species, and a row for each variant.
        image: Option<String> = None => key(Sources).file().required().with_example("\"card.png\"");
        /// This grey image takes the place of its alpha.
        opacity: Option<String> = None => key(Sources).file().with_example("\"opacity.png\"");
    }
    impl Default;
}

pub(super) static TABLE: Schema = Schema::new(&[AtlasFiles::KEYS, Atlas::KEYS, RawKeys::KEYS]);

pub(super) fn read(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Atlas> {
    let AtlasFiles { image: name, opacity } = table.read()?;
    let decoding = image_keys::read_for_picture(table)?;
    let written = table.overrides::<Atlas>()?;
    table.refuse_unknown()?;

    let name = name.ok_or_else(|| Error::invalid("", "an atlas needs an image; add image = \"tufts.png\""))?;
    let image = load(&name, "image", &decoding, table, loader)?;
    let mut picture = Picture::new(&image);
    let mut warnings = FileWarnings::of(&name, std::mem::take(&mut picture.warnings));
    if image.is_turned {
        warnings.add(&name, [FileWarning::new("has an orientation tag, which is ignored; save it upright")]);
    }
    if let Some(opacity) = &opacity {
        let decoding = Decoding { raw: decoding.raw.for_other_channels(), ..decoding };
        picture.set_opacity(&load(opacity, "opacity", &decoding, table, loader)?);
    }
    let alphas = || picture.pixels.iter().map(|&[_, _, _, alpha]| alpha);
    let of_alpha = match (&opacity, picture.has_alpha()) {
        _ if alphas().all(|alpha| alpha == 0) => {
            Some("is transparent everywhere, so nothing shows; check its alpha, or opacity")
        }
        (None, false) => {
            Some("has no alpha, so each card is a solid rectangle; save it with transparency, or give opacity")
        }
        (Some(_), false) => Some("is white everywhere, so each card is a solid rectangle; check opacity"),
        _ => None,
    };
    warnings.add(opacity.as_ref().unwrap_or(&name), of_alpha.map(FileWarning::new));
    loader.warn_of(&warnings, table, "image");

    let [width, height] = picture.size;
    let atlas = written.over(Atlas::new(width as u32, height as u32, picture.pixels.into_flattened())?);
    loader.source_bytes += atlas.pixels().len();
    Ok(atlas)
}

/// Reads the image that `key` names.
fn load(name: &str, key: &str, decoding: &Decoding, table: &Table<'_>, loader: &mut Loader<'_>) -> Result<Image> {
    let path = loader.path(name);
    let image =
        loader.read(&path).and_then(|bytes| decoding.decode(&bytes, &path)).map_err(|error| error.under(key))?;
    loader.note(&table.path_of(key), format!("{name}: {}", image.describe()));
    Ok(image)
}
