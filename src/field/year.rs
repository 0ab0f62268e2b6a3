//! The built-in years and stages, which a species has unless it states its own.

use std::sync::LazyLock;

use super::Color;
use super::phase::Phase;
use crate::settings::choices;

/// What the [seasons](super::Look::season) do to a species' leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Year {
    /// It is fresh in spring, dries from late summer on, and stands dun through the winter.
    Grass,
    /// It comes up in spring, turns to rust in autumn, and dies down.
    Herb,
    /// Its leaves open in spring, turn yellow and red in autumn, and fall.
    Deciduous,
    /// Its leaves stay as they are.
    Evergreen,
    /// It goes through its [stages](super::Species::stages) once a year, except where a game has given it an age.
    Crop,
}

choices!(Year { Grass = "grass", Herb = "herb", Deciduous = "deciduous", Evergreen = "evergreen", Crop = "crop" });

// Colours of leaves, in sRGB.
const FRESH: u32 = 0x6a9e3a;
const BUD: u32 = 0x628834;
const GREEN: u32 = 0x4f8a2c;
const YELLOW: u32 = 0xb89a28;
const ORANGE: u32 = 0xb06c20;
const RUST: u32 = 0x96562a;
const STRAW: u32 = 0xa8935a;
const DUN: u32 = 0x84744e;
/// Those of heads that are unripe, and dead.
const GREEN_HEAD: u32 = 0x8fae4a;
const DEAD_HEAD: u32 = 0x8c7a58;

/// A phase from its time, its shares of height and of leaves, and how far it turns to which colour.
fn phase(at: f32, [height, leaves]: [f32; 2], color: u32, turn: f32) -> Phase {
    Phase { height, leaves, color: Some(Color::hex(color)), turn, ..Phase::new(at) }
}

fn with_heads(phase: Phase, heads: f32, color: u32) -> Phase {
    Phase { heads, head_color: Some(Color::hex(color)), ..phase }
}

static GRASS: LazyLock<[Phase; 8]> = LazyLock::new(|| {
    [
        phase(0.03, [0.7, 1.0], FRESH, 0.5),
        phase(0.15, [0.9, 1.0], FRESH, 0.3),
        Phase::new(0.25),
        Phase::new(0.36),
        phase(0.5, [1.0, 1.0], STRAW, 0.4),
        phase(0.65, [0.92, 0.95], STRAW, 0.85),
        phase(0.8, [0.75, 0.9], DUN, 0.92),
        phase(0.94, [0.65, 0.9], DUN, 0.8),
    ]
});

static HERB: LazyLock<[Phase; 8]> = LazyLock::new(|| {
    [
        phase(0.03, [0.35, 0.9], FRESH, 0.6),
        phase(0.15, [0.9, 1.0], FRESH, 0.3),
        Phase::new(0.25),
        Phase::new(0.45),
        phase(0.58, [1.0, 1.0], YELLOW, 0.45),
        phase(0.68, [0.9, 0.95], RUST, 0.95),
        phase(0.82, [0.5, 0.6], DUN, 1.0),
        phase(0.95, [0.35, 0.5], DUN, 1.0),
    ]
});

static DECIDUOUS: LazyLock<[Phase; 9]> = LazyLock::new(|| {
    [
        phase(0.03, [1.0, 0.2], BUD, 1.0),
        phase(0.13, [1.0, 1.0], BUD, 0.6),
        Phase::new(0.25),
        Phase::new(0.48),
        phase(0.57, [1.0, 1.0], YELLOW, 0.8),
        phase(0.65, [1.0, 0.85], ORANGE, 1.0),
        phase(0.72, [1.0, 0.35], RUST, 1.0),
        phase(0.77, [1.0, 0.0], RUST, 1.0),
        phase(0.99, [1.0, 0.0], BUD, 1.0),
    ]
});

/// Shoots, green leaf, ear or flower, ripe, and withered.
pub(super) static USUAL_STAGES: LazyLock<[Phase; 7]> = LazyLock::new(|| {
    [
        with_heads(phase(0.0, [0.0, 1.0], FRESH, 1.0), 0.0, GREEN_HEAD),
        with_heads(phase(0.15, [0.28, 1.0], FRESH, 1.0), 0.0, GREEN_HEAD),
        with_heads(phase(0.5, [0.7, 1.0], GREEN, 0.9), 0.0, GREEN_HEAD),
        with_heads(phase(0.7, [0.95, 1.0], GREEN, 0.7), 0.8, GREEN_HEAD),
        Phase::new(1.0),
        Phase::new(1.3),
        with_heads(phase(2.0, [0.75, 0.7], DUN, 1.0), 0.6, DEAD_HEAD),
    ]
});

impl Year {
    /// A crop has none, since it follows its stages.
    pub(super) fn phases(self) -> &'static [Phase] {
        match self {
            Self::Grass => &*GRASS,
            Self::Herb => &*HERB,
            Self::Deciduous => &*DECIDUOUS,
            Self::Evergreen | Self::Crop => &[],
        }
    }
}
