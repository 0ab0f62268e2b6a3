//! The material of each part of a plant, from what its file says and what the user says over that.

use std::path::{Path, PathBuf};

use super::files::{PartLook, PlantFiles};
use super::names;
use super::textures::Skin;
use crate::base::{Color, Error, Result};
use crate::files::image::Decoding;
use crate::files::mesh::{ImageSource, MaterialSource, OpacitySource};
use crate::files::sources::Sources;
use crate::files::warning::FileWarning;
use crate::plants::{Material, PlantMesh, Texture};

/// What is known of a part before its material is made.
pub(super) struct Sketch<'a> {
    pub(super) source: Option<&'a MaterialSource>,
    pub(super) look: Option<&'a PartLook>,
    /// Whether it is two-sided, and the name of its material or of its object says that it is a leaf.
    pub(super) is_named_leaf: bool,
    /// The names of its objects.
    pub(super) objects: Vec<String>,
}

impl Sketch<'_> {
    fn has_given_texture(&self) -> bool {
        self.look.is_some_and(|look| look.texture.is_some())
    }

    fn is_named_solid(&self) -> bool {
        self.source.is_some_and(|source| names::is_solid(&source.name))
            || self.objects.iter().all(|name| names::is_solid(name))
    }
}

/// Where a part's colours come from.
enum Coat {
    /// The material's colour, or else the species'.
    Plain,
    /// The material's image.
    Own(Skin),
    /// The plant's `texture`.
    Shared(Skin),
    /// The `texture` of its own entry in `parts`.
    Given(Skin),
    /// The species' colours, for want of the material's image.
    Missing,
}

impl Coat {
    fn skin(&self) -> Option<&Skin> {
        match self {
            Self::Own(skin) | Self::Shared(skin) | Self::Given(skin) => Some(skin),
            Self::Plain | Self::Missing => None,
        }
    }
}

/// Makes the materials of all a plant's levels.
pub(super) struct Painter<'a> {
    files: &'a PlantFiles,
    texture: Option<Skin>,
    has_used_texture: bool,
    /// Each once. They are counted as they come, so that a file of thousands is refused early.
    textures: Vec<Texture>,
    pub(super) warnings: Vec<FileWarning>,
}

impl<'a> Painter<'a> {
    /// It fails if an image that the user has named cannot be used.
    pub(super) fn new(files: &'a PlantFiles, sources: &mut Sources) -> Result<Self> {
        let mut check = |key: &str, texture: &Option<PathBuf>, opacity: &Option<PathBuf>| {
            let under = |name: &str, error: Error| error.under(name).under(key);
            let skin = texture.as_ref().map(|path| Skin::of(&ImageSource::File(path.clone()), path, sources));
            let skin = skin.transpose().map_err(|error| under("texture", error))?;
            if let Some(path) = opacity {
                cut_out_by(path, skin.as_ref(), sources).map_err(|error| under("opacity", error))?;
            }
            Ok::<_, Error>(skin)
        };
        let texture = check("", &files.texture, &files.opacity)?;
        for (index, look) in files.parts.iter().enumerate() {
            check(&format!("parts[{index}]"), &look.texture, &look.opacity)?;
        }
        Ok(Self { files, texture, has_used_texture: false, textures: Vec::new(), warnings: Vec::new() })
    }

    /// Whether there is a `texture` that no part has taken.
    pub(super) fn has_unused_texture(&self) -> bool {
        self.texture.is_some() && !self.has_used_texture
    }

    /// For the parts of one level, which is in the file at `mesh`.
    pub(super) fn materials(
        &mut self,
        parts: &[Sketch<'_>],
        mesh: &Path,
        sources: &mut Sources,
    ) -> Result<Vec<Material>> {
        // Exporters give a bare mesh a grey material, so if that is all there is, `texture` goes over it.
        let mut others = parts.iter().filter(|part| !part.has_given_texture());
        let covers_all = others.all(|part| part.source.is_some_and(|source| source.image.is_none()));
        let coats =
            parts.iter().map(|part| self.coat_of(part, covers_all, mesh, sources)).collect::<Result<Vec<_>>>()?;
        self.warn_of_shared_cut_out(parts, &coats);

        // `opacity` is for the parts that ask for one. If none does, it is for all but the wood.
        let asks = |part: &Sketch<'_>, coat: &Coat| matches!(coat, Coat::Shared(_)) || lacks_alpha(part, coat);
        let does_any_ask = parts.iter().zip(&coats).any(|(part, coat)| asks(part, coat) && !part.is_named_solid());
        let is_all_solid = parts.iter().all(Sketch::is_named_solid);
        let mut materials = Vec::new();
        for (part, coat) in parts.iter().zip(coats) {
            let may_be_cut = is_all_solid || !part.is_named_solid() || matches!(coat, Coat::Shared(_));
            let takes_opacity = may_be_cut && (asks(part, &coat) || !(does_any_ask || part.has_given_texture()));
            let given = part.look.and_then(|look| look.opacity.as_ref());
            let opacity = given.or(self.files.opacity.as_ref().filter(|_| takes_opacity));
            materials.push(self.material_of(part, &coat, opacity, mesh, sources)?);
        }
        Ok(materials)
    }

    fn coat_of(&mut self, part: &Sketch<'_>, covers_all: bool, mesh: &Path, sources: &mut Sources) -> Result<Coat> {
        if let Some(path) = part.look.and_then(|look| look.texture.as_ref()) {
            return Ok(Coat::Given(Skin::of(&ImageSource::File(path.clone()), path, sources)?));
        }
        let image = part.source.and_then(|source| source.image.as_ref());
        match image.map(|image| Skin::of(image, mesh, sources)) {
            Some(Ok(skin)) => return self.count(&skin).map(|()| Coat::Own(skin)),
            Some(Err(error)) if Decoding::is_too_large(&error) => return Err(error),
            Some(Err(error)) => self.note_missing(image, &error, mesh)?,
            None if part.source.is_some() && !covers_all => return Ok(Coat::Plain),
            None => {}
        }
        self.has_used_texture = true;
        Ok(self.texture.clone().map_or(if image.is_some() { Coat::Missing } else { Coat::Plain }, Coat::Shared))
    }

    fn note_missing(&mut self, image: Option<&ImageSource>, reason: &Error, mesh: &Path) -> Result<()> {
        match (image, &self.texture) {
            (Some(ImageSource::BehindExtension(_)), None) => {
                let cure = "export it with PNG or JPEG images, or name one with `texture`";
                return Err(Error::new(reason.kind(), format!("{}: {reason}; {cure}", mesh.display())));
            }
            (Some(ImageSource::BehindExtension(_)), Some(_)) => {}
            (_, texture) => {
                let stand_in = if texture.is_some() { "`texture`" } else { "its species' colours" };
                self.warnings
                    .push(FileWarning::new(format!("its texture is missing, so it takes {stand_in}: {reason}")));
            }
        }
        Ok(())
    }

    fn count(&mut self, skin: &Skin) -> Result<()> {
        if !self.textures.contains(&skin.texture) {
            self.textures.push(skin.texture.clone());
        }
        PlantMesh::check_textures(self.textures.len())
    }

    /// A trunk that shows the leaves' picture is full of holes.
    fn warn_of_shared_cut_out(&mut self, parts: &[Sketch<'_>], coats: &[Coat]) {
        let has_holes = |skin: &Skin| skin.has_holes || self.files.opacity.is_some();
        let cut = parts.iter().zip(coats).filter(|(_, coat)| matches!(coat, Coat::Shared(skin) if has_holes(skin)));
        let objects: Vec<_> = cut.flat_map(|(part, _)| &part.objects).filter(|name| !name.is_empty()).collect();
        let Some(&first) = objects.first() else { return };
        let Some(&other) = objects.iter().find(|name| names::family_of(name) != names::family_of(first)) else {
            return;
        };
        let (solid, rest) = if names::is_solid(other) { (other, first) } else { (first, other) };
        let text = format!(
            "one image cuts out both {solid} and {rest}; to give one its own, add \
             parts = [{{ name = {solid:?}, texture = \"bark.png\" }}], or else parts = []"
        );
        self.warnings.push(FileWarning::new(text).unless(&["parts"]));
    }

    fn material_of(
        &mut self,
        part: &Sketch<'_>,
        coat: &Coat,
        opacity: Option<&PathBuf>,
        mesh: &Path,
        sources: &mut Sources,
    ) -> Result<Material> {
        let cut_out = match (opacity, part.source.and_then(|source| source.opacity.as_ref())) {
            (Some(path), _) => Some(cut_out_by(path, coat.skin(), sources)?),
            (None, Some(own)) => self.cut_out_by_own(own, coat, mesh, sources)?,
            (None, None) => None,
        };
        let leaf = part.look.and_then(|look| look.leaf);
        let has_no_alpha = coat.skin().is_some_and(|skin| !skin.has_alpha);
        if cut_out.is_none() && has_no_alpha && lacks_alpha(part, coat) && leaf.unwrap_or(!part.is_named_solid()) {
            let text = "it is meant to be cut out, but its texture has no alpha; name the grey image that has its outline \
                        with `opacity`";
            self.warnings.push(FileWarning::new(text).unless(&["opacity"]));
        }

        let is_cut_by_map = cut_out.is_some();
        let skin = cut_out.or(coat.skin().cloned());
        let mut material = match (coat, part.source, skin) {
            (Coat::Plain | Coat::Own(_), Some(source), skin) => of_source(source, part, skin, is_cut_by_map)?,
            (Coat::Given(_), _, Some(skin)) if !skin.has_holes => {
                let is_leaf = part.source.is_some_and(|source| is_uncut_leaf(source, part));
                Material { alpha_test: 0.0, is_leaf, ..Material::leaves(skin.texture) }
            }
            (Coat::Plain | Coat::Missing, _, Some(skin)) => {
                Material { takes_species_colors: true, ..Material::leaves(skin.texture) }
            }
            (_, _, Some(skin)) => Material::leaves(skin.texture),
            (_, _, None) => Material::default(),
        };
        material.is_leaf = leaf.unwrap_or(material.is_leaf);
        Ok(material)
    }

    /// `None`, after a warning, if the material's opacity map is missing.
    fn cut_out_by_own(
        &mut self,
        map: &OpacitySource,
        coat: &Coat,
        mesh: &Path,
        sources: &mut Sources,
    ) -> Result<Option<Skin>> {
        // An image that the user has given brings its own outline, if it has one.
        if matches!(coat, Coat::Shared(skin) | Coat::Given(skin) if skin.has_holes) {
            return Ok(None);
        }
        match Skin::cut_out(coat.skin(), map, mesh, sources) {
            Ok(skin) => Ok(Some(skin)),
            Err(error) if Decoding::is_too_large(&error) => Err(error),
            Err(reason) => {
                let text = format!("its opacity map is missing, so nothing is cut out by it: {reason}");
                self.warnings.push(FileWarning::new(text));
                Ok(None)
            }
        }
    }
}

fn cut_out_by(path: &Path, colors: Option<&Skin>, sources: &mut Sources) -> Result<Skin> {
    Skin::cut_out(colors, &OpacitySource::of(ImageSource::File(path.into())), path, sources)
}

/// Whether its material says that it is cut out, and its image has nothing to cut by.
fn lacks_alpha(part: &Sketch<'_>, coat: &Coat) -> bool {
    let is_masked = part.source.and_then(|source| source.alpha_test).is_some_and(|test| test > 0.0);
    is_masked && matches!(coat, Coat::Own(skin) | Coat::Given(skin) if !skin.has_holes)
}

/// Blender makes every material two-sided, so that alone does not make a leaf.
fn is_uncut_leaf(source: &MaterialSource, part: &Sketch<'_>) -> bool {
    source.is_translucent || part.is_named_leaf
}

fn of_source(source: &MaterialSource, part: &Sketch<'_>, skin: Option<Skin>, is_cut_by_map: bool) -> Result<Material> {
    let alpha_test = match source.alpha_test {
        _ if !skin.as_ref().is_some_and(|skin| skin.has_holes) => 0.0,
        Some(test) if test > 0.0 || !is_cut_by_map => test,
        _ => Material::CUT_OUT,
    };
    let skin = if source.is_pixelated { skin.map(Skin::pixelated).transpose()? } else { skin };
    Ok(Material {
        color: Color(source.color),
        texture: skin.map(|skin| skin.texture.with_wraps(source.wraps)),
        alpha_test,
        is_leaf: alpha_test > 0.0 || is_uncut_leaf(source, part),
        takes_species_colors: false,
    })
}
