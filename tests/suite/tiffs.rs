//! TIFFs in every layout, written here byte by byte.

use proptest::prelude::*;
use sward::World;
use sward::glam::DVec2;
use sward::source::{Channel, Points};

use crate::common::seeded;
use crate::world_files::open;

const SIZE: [usize; 2] = [21, 19];

#[derive(Clone, Debug)]
struct Layout {
    bits: usize,
    channels: usize,
    planar: bool,
    tiled: bool,
    compression: u32,
    predicted: bool,
    big_endian: bool,
    /// The block that is left out.
    sparse: Option<usize>,
}

const PLAIN: Layout = Layout {
    bits: 16,
    channels: 1,
    planar: false,
    tiled: true,
    compression: 1,
    predicted: false,
    big_endian: false,
    sparse: None,
};

/// From 0 to 255, with flat runs for the compressors.
fn level(x: usize, y: usize, channel: usize) -> usize {
    (x / 3 * 37 + y * 11 + channel * 59) % 256
}

impl Layout {
    fn word(&self, value: u32, bytes: usize) -> Vec<u8> {
        if self.big_endian { value.to_be_bytes()[4 - bytes..].into() } else { value.to_le_bytes()[..bytes].into() }
    }

    fn row(&self, columns: std::ops::Range<usize>, y: usize, channels: std::ops::Range<usize>) -> Vec<u8> {
        let stride = channels.len();
        let levels = columns.flat_map(|x| channels.clone().map(move |channel| level(x, y, channel) as u32));
        let stored = |level: u32| if self.bits == 32 { (level as f32 / 255.0).to_bits() } else { level * 257 };
        let mut samples: Vec<_> = levels.map(stored).collect();
        if self.predicted && self.bits == 32 {
            samples = (0..4).flat_map(|byte| samples.iter().map(move |bits| bits.to_be_bytes()[byte].into())).collect();
        }
        for at in (stride..samples.len()).rev().filter(|_| self.predicted) {
            samples[at] = samples[at].wrapping_sub(samples[at - stride]);
        }
        let bytes = if self.predicted && self.bits == 32 { 1 } else { self.bits / 8 };
        samples.iter().flat_map(|&sample| self.word(sample, bytes)).collect()
    }

    fn pack(&self, bytes: &[u8]) -> Vec<u8> {
        let run = |run: &[u8]| if run.len() == 1 { [0, run[0]] } else { [(257 - run.len()) as u8, run[0]] };
        match self.compression {
            5 => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(bytes).unwrap(),
            8 => miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6),
            32_773 => bytes.chunk_by(PartialEq::eq).flat_map(|same| same.chunks(128)).flat_map(run).collect(),
            50_000 => ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Uncompressed),
            _ => bytes.into(),
        }
    }

    /// Each of `more` is a tag, and its numbers or else its text.
    fn file(&self, more: &[(u32, &[u32], &str)]) -> Vec<u8> {
        let (block, stride) =
            (if self.tiled { [16, 16] } else { [SIZE[0], 7] }, if self.planar { 1 } else { self.channels });
        let (mut body, mut offsets, mut lengths) = (vec![0; 8], Vec::new(), Vec::new());
        for first in (0..self.channels).step_by(stride) {
            for top in (0..SIZE[1]).step_by(block[1]) {
                for left in (0..SIZE[0]).step_by(block[0]) {
                    let rows = (top..top + block[1]).filter(|&y| self.tiled || y < SIZE[1]);
                    let bytes: Vec<_> =
                        rows.flat_map(|y| self.row(left..left + block[0], y, first..first + stride)).collect();
                    let packed = if self.sparse == Some(offsets.len()) { Vec::new() } else { self.pack(&bytes) };
                    offsets.push(if packed.is_empty() { 0 } else { body.len() as u32 });
                    lengths.push(packed.len() as u32);
                    body.extend(packed);
                }
            }
        }
        let (is_float, is_colour) = (self.bits == 32, self.channels >= 3);
        let mut tags = std::collections::BTreeMap::from([
            (256, vec![SIZE[0] as u32]),
            (257, vec![SIZE[1] as u32]),
            (258, vec![self.bits as u32; self.channels]),
            (259, vec![self.compression]),
            (262, vec![1 + u32::from(is_colour)]),
            (277, vec![self.channels as u32]),
            (284, vec![1 + u32::from(self.planar)]),
            (317, vec![if self.predicted { 2 + u32::from(is_float) } else { 1 }]),
            (339, vec![if is_float { 3 } else { 1 }; self.channels]),
        ]);
        tags.extend((self.channels > 3).then(|| (338, vec![0; self.channels - 3])));
        tags.extend(if self.tiled {
            vec![(322, vec![16]), (323, vec![16]), (324, offsets), (325, lengths)]
        } else {
            vec![(273, offsets), (278, vec![7]), (279, lengths)]
        });
        tags.extend(
            more.iter().map(|&(tag, numbers, text)| {
                (tag, numbers.iter().copied().chain(text.bytes().map(u32::from)).collect())
            }),
        );
        let mut directory = self.word(tags.len() as u32, 2);
        for (tag, values) in tags {
            let (kind, bytes) = match tag {
                42_112.. => (2, 1),
                256 | 257 | 273 | 278 | 279 | 322..=325 => (4, 4),
                _ => (3, 2),
            };
            let mut data: Vec<_> = values.iter().flat_map(|&value| self.word(value, bytes)).collect();
            if data.len() > 4 {
                let place = self.word(body.len() as u32, 4);
                body.extend(std::mem::replace(&mut data, place));
            }
            data.resize(4, 0);
            directory.extend([self.word(tag, 2), self.word(kind, 2), self.word(values.len() as u32, 4), data].concat());
        }
        let header =
            [if self.big_endian { b"MM" } else { b"II" }.into(), self.word(42, 2), self.word(body.len() as u32, 4)];
        [&header.concat(), &body[8..], &directory, &[0; 4]].concat()
    }
}

const MASKED: &[u8] = b"[[layer]]\nsize = [21, 19]\ndensity = 0\nmask = { image = 'a.tif', filter = 'nearest' }";
const TERRAIN: &[u8] = b"[terrain]\nheightmap = 'a.tif'\nheight_range = [0, 255]\n[[layer]]\ndensity = 0";

fn levels(world: &World, y: usize, channel: Channel) -> Vec<usize> {
    let (x, mut out): (Vec<_>, _) = ((0..SIZE[0]).map(|x| x as f64 + 0.5).collect(), [0.0; SIZE[0]]);
    let points = [y as f64 + 0.5; SIZE[0]];
    world.layers[0].mask.as_ref().unwrap().source.sample(&Points::new(&x, &points), channel, &mut out).unwrap();
    out.iter().map(|level| level.round() as usize).collect()
}

fn layouts() -> impl Strategy<Value = Layout> {
    let compressions = prop::sample::select(vec![1, 5, 8, 32_773, 50_000]);
    (0..3usize, prop::sample::select(vec![1, 3, 4, 5]), compressions, any::<[bool; 4]>()).prop_map(
        |(width, channels, compression, [planar, tiled, predicted, big_endian])| Layout {
            bits: 8 << width,
            channels,
            planar,
            tiled,
            compression,
            predicted,
            big_endian,
            sparse: None,
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_layout_gives_the_same_levels(layout in layouts()) {
        let world = open(&[("w.toml", MASKED), ("a.tif", &layout.file(&[]))]).0.unwrap().world;
        for (index, channel) in Channel::ALL.into_iter().enumerate().take(layout.channels) {
            for y in 0..SIZE[1] {
                prop_assert_eq!(levels(&world, y, channel), Vec::from_iter((0..SIZE[0]).map(|x| level(x, y, index))));
            }
        }
    }

    #[test]
    fn damage_gives_an_image_or_an_error_that_names_it(layout in layouts(), back in 1..220usize, byte: u8) {
        let mut bytes = layout.file(&[]);
        let at = bytes.len().saturating_sub(back);
        bytes[at] = byte;
        if let Err(error) = open(&[("w.toml", MASKED), ("a.tif", &bytes)]).0 {
            prop_assert!(error.to_string().contains("a.tif"), "{error}");
        }
    }
}

#[test]
fn a_block_that_is_left_out_holds_no_data() {
    for compression in [1, 8] {
        let bytes = Layout { sparse: Some(1), compression, ..PLAIN }.file(&[(42_113, &[], "1\0")]);
        let ground = open(&[("w.toml", TERRAIN), ("a.tif", &bytes)]).0.unwrap().world.ground;
        let heights = [[3.0, 1.0], [18.0, 1.0], [18.0, 17.0]].map(|at| ground.height_at(DVec2::from(at)).unwrap());
        assert_eq!(
            heights.map(|height| height.map(|height| height.round() as usize)),
            [Some(48), None, Some(level(18, 17, 0))]
        );
    }
}

#[test]
fn tags_that_are_not_applied_are_warned_of_and_huge_blocks_refused() {
    let scaled = "<GDALMetadata><Item name=\"SCALE\" sample=\"0\" role=\"scale\">0.1</Item></GDALMetadata>\0";
    for (world, tag, cure) in [
        (TERRAIN, (274, &[4][..], ""), "orientation"),
        (TERRAIN, (42_112, &[], scaled), "-unscale"),
        (MASKED, (42_113, &[], "2827\0"), "no-data"),
    ] {
        let warnings = open(&[("w.toml", world), ("a.tif", &PLAIN.file(&[tag]))]).0.unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].message.contains(cure), "{warnings:?}");
    }
    let wide = PLAIN.file(&[(322, &[0xffff_fff0], ""), (324, &[8, 8], ""), (325, &[9, 9], "")]);
    assert!(open(&[("w.toml", TERRAIN), ("a.tif", &wide)]).0.unwrap_err().to_string().contains("too large"));
}
