//! Bare samples in a known layout.

use exr::prelude::f16;

use super::decoded::{Image, channels_of, zeroed_samples};
use super::roughness::Grid;
use crate::settings::{Choice, choices};
use crate::source::Samples;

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

    /// As [`Image::integer_scale`].
    fn integer_scale(self) -> Option<f32> {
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

    /// `data` has the layout's length.
    pub(super) fn decode(&self, data: &[u8]) -> Result<Image, String> {
        fn filled<T: bytemuck::Zeroable>(layout: &RawLayout, at: impl Fn(usize) -> T) -> Result<Vec<T>, String> {
            let mut values = zeroed_samples(layout.size, channels_of(layout.channels))?;
            values.iter_mut().enumerate().for_each(|(index, value)| *value = at(index));
            Ok(values)
        }
        let samples = match self.sample_type {
            RawType::U8 => Samples::U8(filled(self, |index| data[index])?),
            RawType::U16 => Samples::U16(filled(self, |index| self.sample(data, index) as u16)?),
            _ => Samples::F32(filled(self, |index| self.sample(data, index))?),
        };
        let format = format!("RAW {}", self.sample_type.name());
        let mut image = Image::new(self.size, channels_of(self.channels), samples, &format);
        if self.channels == 2 {
            image.take_pair_for_red_and_green();
        }
        Ok(Image { integer_scale: self.sample_type.integer_scale(), ..image })
    }
}
