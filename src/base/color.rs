//! Colours, and their sRGB spelling.

use std::str::FromStr;

use glam::Vec3;

use super::error::{Error, ErrorKind, Result, require};

/// A colour in linear RGB. Light may be brighter than 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Color(pub Vec3);

impl Color {
    /// From sRGB bytes written as `0xrrggbb`.
    pub fn hex(rgb: u32) -> Self {
        let [_, r, g, b] = rgb.to_be_bytes();
        Self::from_srgb([r, g, b])
    }

    /// From sRGB bytes.
    pub fn from_srgb(bytes: [u8; 3]) -> Self {
        Self(Vec3::from(bytes.map(|byte| match f32::from(byte) / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            level => libm::powf((level + 0.055) / 1.055, 2.4),
        })))
    }

    /// The nearest sRGB bytes.
    pub fn to_srgb(self) -> [u8; 3] {
        self.0.to_array().map(|linear| {
            let level =
                if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * libm::powf(linear, 1.0 / 2.4) - 0.055 };
            (level * 255.0).round() as u8
        })
    }

    pub(crate) fn validate(self, key: &str) -> Result<()> {
        require(self.0.is_finite() && self.0.min_element() >= 0.0, key, || {
            format!("{} is not a colour; each part must be 0 or more", self.0)
        })
    }
}

impl FromStr for Color {
    type Err = Error;

    /// Reads `#rrggbb` or `#rgb`, in sRGB; the `#` may be left out.
    fn from_str(text: &str) -> Result<Self> {
        let digits =
            text.trim().trim_start_matches('#').chars().map(|digit| digit.to_digit(16).map(|value| value as u8));
        match digits.collect::<Option<Vec<_>>>().as_deref() {
            Some(&[r, g, b]) => Ok(Self::from_srgb([r * 17, g * 17, b * 17])),
            Some(&[r, r2, g, g2, b, b2]) => Ok(Self::from_srgb([r * 16 + r2, g * 16 + g2, b * 16 + b2])),
            _ => Err(Error::new(ErrorKind::Invalid, format!("\"{text}\" is not a colour; write it as \"#rrggbb\""))),
        }
    }
}

/// Converts between sRGB bytes and linear values, for many pixels.
pub(crate) struct SrgbTable {
    linear: [f32; 256],
    /// Between each byte's linear value and the next one's.
    borders: [f32; 255],
}

impl SrgbTable {
    pub(crate) fn new() -> Self {
        let linear: [f32; 256] = std::array::from_fn(|byte| Color::from_srgb([byte as u8; 3]).0.x);
        Self { linear, borders: std::array::from_fn(|byte| linear[byte].midpoint(linear[byte + 1])) }
    }

    pub(crate) fn decode(&self, bytes: [u8; 3]) -> Vec3 {
        Vec3::from(bytes.map(|byte| self.linear[usize::from(byte)]))
    }

    pub(crate) fn encode(&self, color: Vec3) -> [u8; 3] {
        color.to_array().map(|linear| self.borders.partition_point(|&border| border < linear) as u8)
    }
}
