//! The layout of bare samples, and the layouts that fit what is known of them.

use exr::prelude::f16;

use super::roughness::Grid;
use crate::settings::{Choice, choices};

/// The types that can be told apart by the data's length and looks, likeliest first.
const GUESSED_TYPES: [RawType; 5] = [RawType::U16, RawType::F32, RawType::U8, RawType::I32, RawType::F64];
const GUESSED_CHANNELS: [usize; 4] = [1, 3, 4, 2];

/// The type of a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RawType {
    U8,
    U16,
    I16,
    F16,
    U32,
    I32,
    F32,
    F64,
}

choices!(RawType {
    U8 = "u8",
    U16 = "u16",
    I16 = "i16",
    F16 = "f16",
    U32 = "u32",
    I32 = "i32",
    F32 = "f32",
    F64 = "f64",
});

impl RawType {
    pub(super) fn name(self) -> &'static str {
        self.word()
    }

    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The number in the low bits of `sample`.
    fn value(self, sample: u64) -> f32 {
        match self {
            Self::U8 | Self::U16 | Self::U32 => sample as f32,
            Self::I16 => (sample as i16).into(),
            Self::I32 => sample as i32 as f32,
            Self::F16 => f16::from_bits(sample as u16).to_f32(),
            Self::F32 => f32::from_bits(sample as u32),
            Self::F64 => f64::from_bits(sample) as f32,
        }
    }

    /// The sample that stands for white.
    pub(super) fn full_scale(self) -> f32 {
        match self {
            Self::U8 => u8::MAX.into(),
            Self::U16 => u16::MAX.into(),
            _ => self.integer_scale().unwrap_or(1.0),
        }
    }

    /// The full scale of wide or signed integers, which an image holds as floats.
    pub(super) fn integer_scale(self) -> Option<f32> {
        match self {
            Self::I16 => Some(i16::MAX.into()),
            Self::U32 => Some(u32::MAX as f32),
            Self::I32 => Some(i32::MAX as f32),
            Self::U8 | Self::U16 | Self::F16 | Self::F32 | Self::F64 => None,
        }
    }
}

/// All that a header would say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RawLayout {
    pub(super) sample_type: RawType,
    /// From 1 to 4, interleaved. Two are red and green.
    pub(super) channels: usize,
    /// Columns and rows.
    pub(super) size: [usize; 2],
    pub(super) big_endian: bool,
}

impl RawLayout {
    /// The length of data in this layout; `None` if there can be none so long.
    pub(super) fn bytes(&self) -> Option<usize> {
        self.size[0].checked_mul(self.size[1])?.checked_mul(self.channels * self.sample_type.bytes())
    }

    /// With the other byte order.
    pub(super) fn swapped(self) -> Self {
        Self { big_endian: !self.big_endian, ..self }
    }

    /// One channel of data of the layout's length, without the voids of survey data.
    pub(super) fn grid(self, data: &[u8], channel: usize) -> Grid<impl Fn(usize, usize) -> Option<f32>> {
        let at = move |column, row| {
            let value = self.sample(data, (row * self.size[0] + column) * self.channels + channel);
            (value != f32::from(i16::MIN)).then_some(value)
        };
        Grid { size: self.size, at }
    }

    /// The sample with this index, in data of the layout's length.
    pub(super) fn sample(&self, data: &[u8], index: usize) -> f32 {
        let width = self.sample_type.bytes();
        let bytes = data[index * width..][..width].iter();
        let join = |bits: u64, &byte: &u8| bits << u8::BITS | u64::from(byte);
        self.sample_type.value(if self.big_endian { bytes.fold(0, join) } else { bytes.rev().fold(0, join) })
    }
}

/// What is known of RAW data. The rest is worked out from the file's extension, length and looks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RawOptions {
    pub(crate) sample_type: Option<RawType>,
    pub(crate) channels: Option<usize>,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) big_endian: Option<bool>,
}

impl RawOptions {
    /// Every layout that agrees with the keys and has this length, likeliest first.
    pub(super) fn layouts(&self, length: usize) -> Vec<RawLayout> {
        let mut layouts = Vec::new();
        for &channels in self.channels.as_ref().map_or(&GUESSED_CHANNELS[..], std::slice::from_ref) {
            for &sample_type in self.sample_type.as_ref().map_or(&GUESSED_TYPES[..], std::slice::from_ref) {
                let side = (length / channels / sample_type.bytes()).isqrt();
                let size = self.size.map_or([side; 2], |size| size.map(|samples| samples as usize));
                layouts.push(RawLayout { sample_type, channels, size, big_endian: self.big_endian == Some(true) });
            }
        }
        layouts.retain(|layout| length > 0 && layout.bytes() == Some(length));
        layouts
    }
}
