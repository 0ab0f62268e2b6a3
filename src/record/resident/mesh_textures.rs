//! A mesh's textures as the layers of one array, so that all its parts take one draw.

use glam::{Vec2, Vec4};

use super::mipmaps::{self, Alpha, Mipmap};
use crate::plants::{Impostor, Material, PlantMesh, Texture};

/// An impostor is cut out at this alpha.
pub(crate) const IMPOSTOR_ALPHA_TEST: f32 = 0.5;
/// All layers are as large as the largest, so with more textures than this they are held to half of the limit.
const MOST_FULL_TEXTURES: usize = 2;

/// Each texture once, with the alpha that it is cut out at; 0 if it never is.
pub(super) struct MeshTextures<'a>(Vec<(&'a Texture, f32)>);

impl<'a> MeshTextures<'a> {
    pub(super) fn of(mesh: &'a PlantMesh) -> Self {
        let mut all = Self(Vec::new());
        for material in mesh.levels().iter().flat_map(|level| &level.parts).map(|part| &part.material) {
            let Some(texture) = &material.texture else { continue };
            match all.0.iter_mut().find(|(known, _)| *known == texture) {
                Some((_, alpha_test)) => *alpha_test = alpha_test.max(material.alpha_test),
                None => all.0.push((texture, material.alpha_test)),
            }
        }
        all
    }

    pub(super) fn layer_of(&self, material: &Material) -> u32 {
        self.0.iter().position(|&(texture, _)| Some(texture) == material.texture.as_ref()).unwrap_or(0) as u32
    }

    fn mipmaps(&self) -> Vec<Vec<Mipmap>> {
        let most = if self.0.len() > MOST_FULL_TEXTURES { Texture::MOST_PIXELS / 2 } else { Texture::MOST_PIXELS };
        let size =
            [0, 1].map(|axis| self.0.iter().map(|(texture, _)| texture.size()[axis].min(most)).max().unwrap_or(1));
        let mipmaps_of = |&(texture, alpha_test): &(&Texture, f32)| {
            let mut pixels = resized(texture, size);
            if alpha_test == 0.0 {
                // Mipmaps take no colour from clear pixels.
                pixels.iter_mut().for_each(|[.., alpha]| *alpha = u8::MAX);
            }
            mipmaps::build(size, pixels.as_flattened(), [1, 1], Alpha::CutOutAt(alpha_test.clamp(0.01, 0.99)))
        };
        if self.0.is_empty() { vec![Mipmap::white()] } else { self.0.iter().map(mipmaps_of).collect() }
    }
}

/// A mesh's pictures, ready to upload. Making them is slow, and needs no device.
pub(super) struct MeshPictures {
    pub(super) source: PlantMesh,
    pub(super) textures: Vec<Vec<Mipmap>>,
    pub(super) impostor: [Vec<Mipmap>; 3],
}

impl MeshPictures {
    pub(super) fn of(mesh: &PlantMesh) -> Self {
        let Impostor { colors, normals, details, .. } = mesh.impostor();
        let grid = [Impostor::VIEWS as usize; 2];
        let mipmaps_of =
            |image: &Vec<u8>| mipmaps::build([Impostor::SIDE; 2], image, grid, Alpha::Coverage(IMPOSTOR_ALPHA_TEST));
        Self {
            source: mesh.clone(),
            textures: MeshTextures::of(mesh).mipmaps(),
            impostor: [colors, normals, details].map(mipmaps_of),
        }
    }
}

/// Its pixels at a size that is at least half its own.
fn resized(texture: &Texture, size: [u32; 2]) -> Vec<[u8; 4]> {
    let pixels: &[[u8; 4]] = texture.pixels().as_chunks().0;
    if texture.size() == size {
        return pixels.into();
    }
    let own_size = Vec2::from(texture.size().map(|pixels| pixels as f32));
    let scale = own_size / Vec2::from(size.map(|pixels| pixels as f32));
    // Colours are weighted by alpha, so that clear pixels leave no fringe. The least weight keeps those of an opaque
    // material.
    let weighted_at = |place: Vec2| {
        let [x, y] = place.clamp(Vec2::ZERO, own_size - 1.0).as_uvec2().into();
        let pixel = Vec4::from(pixels[(y * texture.size()[0] + x) as usize].map(f32::from));
        pixel.with_w(1.0) * pixel.w.max(0.1)
    };
    let pixel_at = |index: u32| {
        let place = (Vec2::new((index % size[0]) as f32, (index / size[0]) as f32) + 0.5) * scale - 0.5;
        let between = place - place.floor();
        let row_at = |start: Vec2| weighted_at(start).lerp(weighted_at(start + Vec2::X), between.x);
        let sum = row_at(place.floor()).lerp(row_at(place.floor() + Vec2::Y), between.y);
        (sum / sum.w).with_w(sum.w).to_array().map(|level| level.round() as u8)
    };
    (0..size[0] * size[1]).map(pixel_at).collect()
}
