//! How each shape of head is numbered and held. `shaders/draw/head_cutout.wgsl` draws their outlines.

use super::gpu::Constant::{self, Unsigned};
use crate::HeadShape;

/// A head's number in the shaders.
pub(crate) const fn head_code(shape: Option<HeadShape>) -> u32 {
    match shape {
        None => 0,
        Some(shape) => shape as u32 + 1,
    }
}

pub(crate) const HEAD_CODES: &[(&str, Constant)] = &[
    ("HEAD_FLOWER", Unsigned(head_code(Some(HeadShape::Flower)))),
    ("HEAD_PLUME", Unsigned(head_code(Some(HeadShape::Plume)))),
    ("HEAD_CUP", Unsigned(head_code(Some(HeadShape::Cup)))),
    ("HEAD_STAR", Unsigned(head_code(Some(HeadShape::Star)))),
    ("HEAD_GLOBE", Unsigned(head_code(Some(HeadShape::Globe)))),
    ("HEAD_UMBEL", Unsigned(head_code(Some(HeadShape::Umbel)))),
    ("HEAD_BELL", Unsigned(head_code(Some(HeadShape::Bell)))),
    ("HEAD_SPIKE", Unsigned(head_code(Some(HeadShape::Spike)))),
    ("HEAD_EAR", Unsigned(head_code(Some(HeadShape::Ear)))),
    ("HEAD_PANICLE", Unsigned(head_code(Some(HeadShape::Panicle)))),
    ("HEAD_CATTAIL", Unsigned(head_code(Some(HeadShape::Cattail)))),
];

/// How a head's card carries on from its stem. The default is that of a round head, which faces the viewer instead.
#[derive(Default)]
pub(super) struct HeadBearing {
    /// Its width as a share of its length.
    pub(super) aspect: f32,
    /// How far it bows.
    pub(super) nod: f32,
}

impl HeadBearing {
    pub(super) fn of(shape: HeadShape) -> Self {
        let [aspect, nod] = match shape {
            HeadShape::Flower | HeadShape::Cup | HeadShape::Star | HeadShape::Globe | HeadShape::Umbel => [0.0, 0.0],
            HeadShape::Plume => [0.3, 0.9],
            HeadShape::Bell => [0.8, 6.0],
            HeadShape::Spike => [0.24, 0.1],
            HeadShape::Ear => [0.34, 0.5],
            HeadShape::Panicle => [0.3, 5.0],
            HeadShape::Cattail => [0.11, 0.0],
        };
        Self { aspect, nod }
    }
}
