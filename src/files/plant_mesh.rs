//! A plant's mesh from its files: one for each detail level, and their textures.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::image::{Decoding, Image, Picture};
use super::mesh::{self, Geometry, ImageSource, MaterialSource, Reading};
use super::paths::{self, ReadFile};
use crate::base::{Color, Error, Result, require};
use crate::plants::{Material, Part, PlantMesh, Texture, Vertex, triangle_count};

/// A mesh grows along an axis if no more than this share of its extent lies behind the origin.
const BURIED_SHARE: f32 = 0.15;
/// It straddles the origin if at least this share lies on each side.
const STRADDLING_SHARE: f32 = 0.3;

/// Says which files make a plant's mesh, and how to read them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlantFiles {
    /// An OBJ, glTF or GLB file for each detail level, finest first. From one alone, coarser levels are made.
    pub meshes: Vec<PathBuf>,
    /// The image for a mesh that names none, or whose own is missing. Its alpha cuts leaves out.
    pub texture: Option<PathBuf>,
    /// A grey image that takes the place of that one's alpha.
    pub opacity: Option<PathBuf>,
    /// Whether the meshes were made with Z up.
    pub z_up: bool,
}

/// A plant's mesh as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedPlant {
    /// The mesh.
    pub mesh: PlantMesh,
    /// What is probably a mistake, each with its cure.
    pub warnings: Vec<String>,
}

impl PlantFiles {
    /// One file, with Y up.
    pub fn new(mesh: impl Into<PathBuf>) -> Self {
        Self { meshes: vec![mesh.into()], texture: None, opacity: None, z_up: false }
    }

    /// Reads them from the disk.
    pub fn load(&self) -> Result<LoadedPlant> {
        self.read(&mut paths::read_file)
    }

    pub(super) fn read(&self, read_file: ReadFile<'_>) -> Result<LoadedPlant> {
        let mut decode = |path: &PathBuf| Decoding::of_picture().decode(&read_file(path)?, path);
        let opacity = self.opacity.as_ref().map(&mut decode).transpose().map_err(|error| error.under("opacity"))?;
        let texture = self.texture.as_ref().map(|path| texture_from(&decode(path)?, opacity.as_ref(), path));
        let fallback = texture.transpose().map_err(|error| error.under("texture"))?;
        let mut reader = Reader { files: self, read_file, fallback, textures: Vec::new(), warnings: Vec::new() };
        let mesh = reader.read_mesh().map_err(|error| error.under("mesh"))?;
        reader.warnings.dedup();
        Ok(LoadedPlant { mesh, warnings: reader.warnings })
    }
}

fn texture_from(image: &Image, opacity: Option<&Image>, path: &Path) -> Result<Texture> {
    let [width, height] = image.size.map(|pixels| pixels as u32);
    Texture::check_size(width, height).map_err(|error| in_file(path, &error))?;
    let mut picture = Picture::new(image);
    if let Some(opacity) = opacity {
        picture.set_opacity(opacity);
    }
    Texture::new(width, height, picture.pixels.into_flattened())
}

fn in_file(path: &Path, error: &Error) -> Error {
    Error::new(error.kind(), format!("{}: {error}", path.display()))
}

fn has_holes(texture: &Texture) -> bool {
    let threshold = Material::CUT_OUT * f32::from(u8::MAX);
    texture.pixels().as_chunks().0.iter().any(|&[_, _, _, alpha]| f32::from(alpha) < threshold)
}

/// An image, and its opacity map if it has one.
type TextureSource = (ImageSource, Option<ImageSource>);

struct Reader<'a, 'f> {
    files: &'a PlantFiles,
    read_file: ReadFile<'f>,
    fallback: Option<Texture>,
    /// Those that have been asked for; `None` for one that is missing.
    textures: Vec<(TextureSource, Option<Texture>)>,
    warnings: Vec<String>,
}

impl Reader<'_, '_> {
    fn read_mesh(&mut self) -> Result<PlantMesh> {
        let mut paths = self.files.meshes.clone();
        require(!paths.is_empty(), "", || "the list is empty; name at least one file".into())?;
        if paths.len() > PlantMesh::MOST_LEVELS {
            paths = [0, paths.len() / 2, paths.len() - 1].map(|index| paths[index].clone()).into();
            let most = PlantMesh::MOST_LEVELS;
            self.warn(
                &paths[1],
                format!("only {most} levels are drawn: the first, the last, and this one between them"),
            );
        }
        let mut levels = paths.iter().map(|path| self.read_level(path)).collect::<Result<Vec<_>>>()?;
        self.warn_of_shapes(&paths, &levels);
        let is_fallback = |part: &Part| part.material.texture.is_some() && part.material.texture == self.fallback;
        if self.fallback.is_some() && !levels.iter().flatten().any(is_fallback) {
            self.warn(&paths[0], "it has textures of its own, so `texture` is not used; remove that");
        }
        let mesh = if levels.len() == 1 { PlantMesh::new(levels.remove(0)) } else { PlantMesh::from_levels(levels) };
        let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        let mesh = mesh.map_err(|error| in_file(Path::new(&names.join(", ")), &error))?;
        if mesh.surface().area == 0.0 {
            self.warn(&paths[0], "its texture's alpha cuts all of it out, or it has no area; check its UVs");
        }
        Ok(mesh)
    }

    fn warn_of_shapes(&mut self, paths: &[PathBuf], levels: &[Vec<Part>]) {
        let mut finer_triangles = usize::MAX;
        for (path, parts) in paths.iter().zip(levels) {
            if let Some(warning) = misplacement_of(parts, self.files.z_up) {
                self.warn(path, warning);
            }
            let triangles = triangle_count(parts);
            if triangles > finer_triangles {
                self.warn(path, "it has more triangles than the level before it; list the finest first");
            }
            finer_triangles = triangles;
        }
    }

    fn warn(&mut self, path: &Path, message: impl std::fmt::Display) {
        self.warnings.push(format!("{}: {message}", path.file_name().unwrap_or_default().display()));
    }

    fn read_level(&mut self, path: &Path) -> Result<Vec<Part>> {
        let geometry = mesh::read_geometry(path, self.read_file, Reading::Looks)?;
        PlantMesh::check_triangles(geometry.triangles.len()).map_err(|error| in_file(path, &error))?;
        let looks = &geometry.looks;
        for warning in &looks.warnings {
            self.warn(path, warning);
        }

        let mut by_material = BTreeMap::<_, Vec<_>>::new();
        for (&triangle, &material) in geometry.triangles.iter().zip(&looks.triangle_materials) {
            by_material.entry(material).or_default().push(triangle);
        }
        let names_a_texture = by_material.keys().flatten().any(|&index| looks.materials[index].image.is_some());
        let normals = geometry.usable_normals();
        let mut parts = Vec::new();
        for (index, triangles) in by_material {
            let source = index.map(|index| &looks.materials[index]);
            let corners = || triangles.as_flattened().iter().map(|&index| index as usize);
            let mut material = self.material_of(source, names_a_texture, path)?;
            material.takes_species_colors &= corners().all(|index| looks.colors[index].is_none());
            if material.texture.is_some() && corners().any(|index| looks.uvs[index].is_none()) {
                self.warn(path, "it has a texture but no texture coordinates; export it with its UVs");
            }
            let uv_transform = source.map_or(glam::Affine2::IDENTITY, |source| source.uv_transform);
            let vertex_of = |index: usize| self.vertex_of(&geometry, normals, index, uv_transform);
            parts.push(Part::gathered(triangles, vertex_of).with_material(material));
        }
        Ok(parts)
    }

    fn vertex_of(&self, geometry: &Geometry, normals: Option<&[Vec3]>, index: usize, uvs: glam::Affine2) -> Vertex {
        let upright = |vector: Vec3| if self.files.z_up { Vec3::new(vector.x, vector.z, -vector.y) } else { vector };
        Vertex {
            position: upright(geometry.positions[index].as_vec3()),
            normal: upright(normals.map_or(Vec3::ZERO, |normals| normals[index])),
            uv: uvs.transform_point2(geometry.looks.uvs[index].unwrap_or(Vec2::ZERO)),
            color: Color(geometry.looks.colors[index].unwrap_or(Vec3::ONE)),
        }
    }

    fn material_of(&mut self, source: Option<&MaterialSource>, names_a_texture: bool, path: &Path) -> Result<Material> {
        let own = match source.and_then(|source| Some((source.image.clone()?, source.opacity.clone()))) {
            Some(images) => self.texture_of(images, path)?,
            None => None,
        };
        let wants_texture = source.is_none_or(|source| source.image.is_some());
        let Some(source) = source.filter(|_| own.is_some() || !wants_texture) else {
            return Ok(self.fallback.clone().map_or_else(Material::default, Material::leaves));
        };
        if let Some(fallback) = self.fallback.clone().filter(|_| !names_a_texture) {
            return Ok(Material::leaves(fallback));
        }

        let alpha_test = match &own {
            Some(texture) if has_holes(texture) => source.alpha_test.unwrap_or(Material::CUT_OUT),
            _ => 0.0,
        };
        let mut texture = own;
        if let Some(texture) = &mut texture {
            texture.repeats = source.repeats;
        }
        let is_leaf = source.is_two_sided || alpha_test > 0.0;
        Ok(Material { color: Color(source.color), texture, alpha_test, is_leaf, takes_species_colors: false })
    }

    /// `None`, after a warning, if it is missing or in a format that is not read. The plant is still worth seeing without it.
    fn texture_of(&mut self, images: TextureSource, path: &Path) -> Result<Option<Texture>> {
        if let Some((_, texture)) = self.textures.iter().find(|(known, _)| *known == images) {
            return Ok(texture.clone());
        }
        PlantMesh::check_textures(self.textures.iter().filter(|(_, texture)| texture.is_some()).count() + 1)?;
        let (color, opacity) = &images;
        let opacity = opacity.as_ref().map(|opacity| self.decode(opacity, path)).transpose().unwrap_or_else(|reason| {
            self.warn(path, format!("its opacity map is missing, so nothing is cut out by it: {reason}"));
            None
        });
        let texture = match self.decode(color, path) {
            Ok((image, name)) => Some(texture_from(&image, opacity.as_ref().map(|(image, _)| image), &name)?),
            Err(reason) => {
                let stand_in = if self.fallback.is_some() { "`texture`" } else { "its species' colours" };
                self.warn(path, format!("its texture is missing, so it takes {stand_in}: {reason}"));
                None
            }
        };
        self.textures.push((images, texture.clone()));
        Ok(texture)
    }

    /// An image that the mesh at `path` names, and what to call it.
    fn decode(&mut self, image: &ImageSource, path: &Path) -> Result<(Image, PathBuf)> {
        let (bytes, name) = match image {
            ImageSource::File(file) => {
                // Exporters write the path that it had on the artist's computer.
                let beside = path.with_file_name(file.file_name().unwrap_or_default());
                ((self.read_file)(file).or_else(|error| (self.read_file)(&beside).map_err(|_| error))?, file.clone())
            }
            ImageSource::Embedded(bytes) => (bytes.to_vec(), format!("an image in {}", path.display()).into()),
            ImageSource::Unusable(reason) => return Err(Error::invalid("", *reason)),
        };
        Ok((Decoding::of_picture().decode(&bytes, &name)?, name))
    }
}

/// Says so if a mesh does not look as if it grows up from its origin.
fn misplacement_of(parts: &[Part], is_turned: bool) -> Option<&'static str> {
    let positions = || parts.iter().flat_map(|part| &part.vertices).map(|vertex| vertex.position);
    let low = positions().fold(Vec3::MAX, Vec3::min);
    let size = positions().fold(Vec3::MIN, Vec3::max) - low;
    // A flat axis gives NaN, which fails every comparison.
    let behind = -low / size;
    if !is_turned && behind.z.abs() <= BURIED_SHARE && (behind.y >= STRADDLING_SHARE || size.y == 0.0) {
        return Some("it lies on its side, as if Z were up; export it with Y up, or add z_up = true");
    }
    if is_turned && (1.0 - behind.z).abs() <= BURIED_SHARE && behind.y >= STRADDLING_SHARE {
        return Some("z_up lays it on its side, as if Y were up already; remove that");
    }
    if behind.y > 1.0 - STRADDLING_SHARE {
        return Some(
            "it is mostly below its origin, and only the rest counts as its height; export it with its foot there",
        );
    }
    let is_aside = (low + size / 2.0).xz().length() > size.max_element();
    if is_aside || behind.y < -STRADDLING_SHARE {
        return Some("it is far from its origin, which is where it is rooted; export it with its foot there");
    }
    None
}
