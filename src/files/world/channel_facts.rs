//! What each channel of a mask holds, over one image, many tiles or the vertices of a mesh.

use std::hash::Hasher;

use glam::Vec4;
use rustc_hash::FxHasher;

use crate::files::image::Image;
use crate::source::{Channel, MASK_FULL_SCALE};

/// One channel's values.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Values {
    pub(super) low: f32,
    pub(super) high: f32,
    /// Equal for channels that are the same throughout.
    hash: u64,
}

impl Values {
    fn of(values: impl Iterator<Item = f32>) -> Self {
        let [mut low, mut high] = [f32::INFINITY, f32::NEG_INFINITY];
        let mut hasher = FxHasher::default();
        for value in values {
            low = low.min(value);
            high = high.max(value);
            hasher.write_u32(value.to_bits());
        }
        Self { low, high, hash: hasher.finish() }
    }

    pub(super) fn varies(&self) -> bool {
        self.low < self.high
    }
}

/// By [`Channel`]. Grey stands for all three colours, and a missing alpha is `None`.
#[derive(Clone, Default)]
pub(super) struct ChannelFacts([Option<Values>; 4]);

impl ChannelFacts {
    /// With each sample multiplied by `scale`.
    pub(super) fn of_image(image: &Image, scale: f32) -> Self {
        // A void below 0 is bare, and no sign of another scale.
        let is_void = |value: f32| value < 0.0 && image.no_data.is_some_and(|void| value == void as f32);
        let is_grey = image.is_lossy && image.is_grey();
        let stored: Vec<_> = (0..image.channels.count())
            .map(|position| {
                Values::of(image.channel(position).map(|value| if is_void(value) { 0.0 } else { value * scale }))
            })
            .collect();
        Self(Channel::ALL.map(|channel| {
            Some(stored[if is_grey && channel != Channel::A { 0 } else { image.channels.position(channel)? }])
        }))
    }

    /// On a mask's scale.
    pub(super) fn of_colors(colors: impl Iterator<Item = Vec4> + Clone) -> Self {
        Self(std::array::from_fn(|channel| {
            Some(Values::of(colors.clone().map(|color| color[channel] * MASK_FULL_SCALE)))
        }))
    }

    /// Takes in those of another tile.
    pub(super) fn merge(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = own.iter().copied().chain(other).reduce(|a, b| Values {
                low: a.low.min(b.low),
                high: a.high.max(b.high),
                hash: a.hash.rotate_left(1) ^ b.hash,
            });
        }
    }

    pub(super) fn of(&self, channel: Channel) -> Option<Values> {
        self.0[channel as usize]
    }

    /// Whether any channel does.
    pub(super) fn varies(&self) -> bool {
        self.0.iter().flatten().any(Values::varies)
    }
}
