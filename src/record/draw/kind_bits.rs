//! A kind of draw as one number.

use super::pipeline::DrawKind;
use super::plant::{Bucket, ColorMapping, LayerFeatures, LodKind};
use super::shaders::DrawKey;

const CARDS: [u32; 3] = [0, 1, 3];
const FLAGS: [bool; 2] = [false, true];
const MAPPINGS: [ColorMapping; 4] =
    [ColorMapping::None, ColorMapping::Replaces, ColorMapping::Multiplies, ColorMapping::OnlyBySeason];
const LOD_KINDS: [LodKind; 5] = [
    LodKind::Strip,
    LodKind::Level { is_textured: false },
    LodKind::Level { is_textured: true },
    LodKind::Impostor,
    LodKind::Speck,
];

/// A number whose every digit is one choice among a few.
struct Digits(u32);

impl Digits {
    fn push<T: PartialEq>(&mut self, choices: &[T], chosen: T) {
        let digit = choices.iter().position(|choice| *choice == chosen).expect("a test has every choice");
        self.0 = self.0 * choices.len() as u32 + digit as u32;
    }

    fn pop<T: Copy>(&mut self, choices: &[T]) -> T {
        let chosen = choices[self.0 as usize % choices.len()];
        self.0 /= choices.len() as u32;
        chosen
    }
}

impl DrawKind {
    /// As a number, for a host that keeps its shaders in a file or makes them in another process. It means the same only to
    /// the same version of Sward.
    pub fn to_bits(self) -> u32 {
        let DrawKey { features, bucket, lod_kind, shadows, toon, is_prelit } = self.0;
        let LayerFeatures { cards, is_mesh, many_species, heads, color_mapping, is_fine } = features;
        let mut digits = Digits(heads);
        for flag in [is_mesh, many_species, is_fine, shadows, toon, is_prelit] {
            digits.push(&FLAGS, flag);
        }
        digits.push(&CARDS, cards);
        digits.push(&MAPPINGS, color_mapping);
        digits.push(&Bucket::ALL, bucket);
        digits.push(&LOD_KINDS, lod_kind);
        digits.0
    }

    /// From [`Self::to_bits`]. Any other number gives a kind that nothing draws, whose shader may be refused.
    pub fn from_bits(bits: u32) -> Self {
        let mut digits = Digits(bits);
        let lod_kind = digits.pop(&LOD_KINDS);
        let bucket = digits.pop(&Bucket::ALL);
        let color_mapping = digits.pop(&MAPPINGS);
        let cards = digits.pop(&CARDS);
        let [is_prelit, toon, shadows, is_fine, many_species, is_mesh] = std::array::from_fn(|_| digits.pop(&FLAGS));
        let features = LayerFeatures { cards, is_mesh, many_species, heads: digits.0, color_mapping, is_fine };
        Self(DrawKey { features, bucket, lod_kind, shadows, toon, is_prelit })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_is_its_own_kinds() {
        // This goes through every choice, with the first few shapes of head.
        assert!((0..100_000).all(|bits| DrawKind::from_bits(bits).to_bits() == bits));
    }

    #[test]
    fn every_shapes_kinds_come_back() {
        use crate::{Color, Head, HeadShape, Layer, Shape};
        for shape in [Shape::Blade, Shape::Card, Shape::Billboard, Shape::Cross, Shape::Mesh] {
            let mut layer = Layer { shape, ..Layer::default() };
            layer.species[0].head = Some(Head::new(HeadShape::Plume, 0.1, Color::hex(0)));
            let kind = DrawKind(DrawKey { features: LayerFeatures::of(&layer), ..DrawKey::plainest() });
            assert_eq!(DrawKind::from_bits(kind.to_bits()), kind);
        }
    }
}
