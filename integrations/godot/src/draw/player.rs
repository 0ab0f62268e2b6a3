//! What Godot's two kinds of renderer each have to do.

use godot::prelude::*;
use sward::record::{BufferId, Command, Device, Recording, TextureId};

use super::held::Held;

/// Why a command cannot be carried out.
pub type Outcome<T = ()> = Result<T, String>;

pub trait Player {
    fn device(&self) -> Device;

    /// Whether materials get the bits of integers in textures of floats.
    fn has_float_textures(&self) -> bool;

    /// `held` has already followed it.
    fn carry_out(&mut self, command: &Command, recording: &Recording, held: &Held) -> Outcome;

    /// Ends a frame's commands.
    fn finish(&mut self) {}

    /// One of its textures, as a material takes it.
    fn texture(&mut self, texture: TextureId) -> Rid;

    /// Has an indirect MultiMesh draw what these arguments say. Only a player with compute is asked.
    fn copy_arguments(&mut self, _arguments: (BufferId, u64), _multimesh: Rid) {}
}
