//! The tools, and the keys that choose them.

use std::ops::RangeInclusive;

use egui::Key;

use super::Editor;
use crate::edit::Effect;

/// Metres.
pub(super) const BRUSH_SIZES: RangeInclusive<f64> = 0.5..=128.0;
/// What a press of `]` multiplies the brush's size by.
const SIZE_STEP: f64 = 1.25;

/// What the left button does on the ground.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tool {
    Look,
    Brush(Effect),
    Path,
    Field,
}

/// Each tool, with its name, its key and what it is for.
pub(super) const TOOLS: [(Tool, &str, Key, &str); 8] = [
    (Tool::Look, "Look", Key::Q, "Drag to look around. With any other tool, the right button does that"),
    (Tool::Brush(Effect::Add), "Add", Key::B, "Make the species grow, whatever its masks say"),
    (Tool::Brush(Effect::Erase), "Erase", Key::E, "Thin the species out, or clear it"),
    (Tool::Brush(Effect::Smooth), "Smooth", Key::G, "Soften the edges of paint and of masks"),
    (Tool::Brush(Effect::Color), "Colour", Key::T, "Give the species a colour"),
    (Tool::Brush(Effect::Restore), "Restore", Key::X, "Take paint off, back to the masks and the species' own colours"),
    (Tool::Path, "Path", Key::P, "Drag to draw a path in the layer. Drag its points, or Delete one"),
    (Tool::Field, "Field", Key::V, "Drag to draw a field. Drag its centre or its corner, or Delete it"),
];

impl Editor {
    /// Takes the tool or the size that a key stands for, if any.
    pub(super) fn choose_tool(&mut self, key: Key) {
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
