//! The tools, their settings, and the keys that choose them.

use std::ops::RangeInclusive;

use egui::Key;
use sward::edit::{Brush, BrushMode, DrawingKind};
use sward::{FieldKind, MeshMaskMode};

/// Metres.
pub(super) const BRUSH_SIZES: RangeInclusive<f64> = 0.5..=128.0;
/// What a press of `]` multiplies the brush's size by.
const SIZE_STEP: f64 = 1.25;

/// What the left button does on the ground.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tool {
    Look,
    Brush(BrushMode),
    Draw(DrawingKind),
    Plant,
    Field,
}

/// Each tool, with its name, its key and what it is for.
pub(super) const TOOLS: [(Tool, &str, Key, &str); 10] = [
    (Tool::Look, "Look", Key::Q, "Drag to look around. With any other tool, the right button does that"),
    (Tool::Brush(BrushMode::Add), "Add", Key::B, "Make the species grow, whatever its masks say"),
    (Tool::Brush(BrushMode::Erase), "Erase", Key::E, "Thin the species out, or clear it"),
    (Tool::Brush(BrushMode::Smooth), "Smooth", Key::G, "Soften the edges of paint and of masks"),
    (Tool::Brush(BrushMode::Color), "Colour", Key::T, "Give the species a colour"),
    (
        Tool::Brush(BrushMode::Restore),
        "Restore",
        Key::X,
        "Take paint off, back to the masks and the species' own colours",
    ),
    (Tool::Draw(DrawingKind::Path), "Path", Key::P, "Drag to draw a path. Drag its points, or Delete one"),
    (Tool::Draw(DrawingKind::Outline), "Outline", Key::O, "Drag out a box, and then its corners. Delete removes one"),
    (Tool::Plant, "Plant", Key::N, "Click to place a plant of the species. Drag one, or click it and Delete"),
    (Tool::Field, "Field", Key::V, "Drag to draw a field. Drag its centre or its corner, or Delete it"),
];

/// The places on the keyboard, by their American names, where [the player's keys](crate::view::controls) are in any layout.
const PLAYERS_PLACES: [Key; 16] = [
    Key::W,
    Key::A,
    Key::S,
    Key::D,
    Key::C,
    Key::F,
    Key::H,
    Key::R,
    Key::Space,
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
];

/// The tools' key that a press stands for, from its `letter` in the user's layout and its `place`.
///
/// A tool goes by its letter. A layout may have that where the player walks, so the tool's American place does too.
pub(super) fn key_of(letter: Key, place: Option<Key>) -> Option<Key> {
    let is_own =
        |key: &Key| matches!(key, Key::OpenBracket | Key::CloseBracket) || TOOLS.iter().any(|tool| tool.2 == *key);
    let is_players = place.is_some_and(|place| PLAYERS_PLACES.contains(&place));
    [letter].into_iter().chain(place).find(is_own).filter(|_| !is_players)
}

/// What a new path or outline is like. Lengths are metres.
#[derive(Clone, Copy)]
pub(super) struct DrawingStyle {
    pub(super) width: f32,
    pub(super) feather: f32,
    pub(super) is_straight: bool,
    pub(super) mode: MeshMaskMode,
}

/// The tool in hand, and the settings of them all.
pub(super) struct Tools {
    pub(super) tool: Tool,
    /// All the brushes share it. Its mode is taken from the tool as a stroke begins.
    pub(super) brush: Brush,
    pub(super) drawing_style: DrawingStyle,
    pub(super) field_kind: FieldKind,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            tool: Tool::Look,
            brush: Brush::new(BrushMode::Add),
            drawing_style: DrawingStyle { width: 2.0, feather: 1.0, is_straight: false, mode: MeshMaskMode::Exclude },
            field_kind: FieldKind::Spacer,
        }
    }
}

impl Tools {
    /// Takes the tool or the size that a key stands for, if any.
    pub(super) fn press(&mut self, key: Key) {
        if let Some(&(tool, ..)) = TOOLS.iter().find(|(_, _, own, _)| *own == key) {
            self.tool = tool;
        }
        let factor = match key {
            Key::OpenBracket => SIZE_STEP.recip(),
            Key::CloseBracket => SIZE_STEP,
            _ => return,
        };
        self.brush.size = (self.brush.size * factor).clamp(*BRUSH_SIZES.start(), *BRUSH_SIZES.end());
    }
}
