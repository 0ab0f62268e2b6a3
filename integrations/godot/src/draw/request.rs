//! What the main thread asks to have drawn. It holds nothing that is bound to a thread.

use std::sync::Arc;

use godot::prelude::*;
use sward::{Look, Snapshot};

/// The most cameras that one field is drawn for.
pub const MOST_CAMERAS: usize = 8;

/// One frame of one field.
pub struct Request {
    pub snapshot: Snapshot,
    pub cameras: Vec<CameraRequest>,
    /// The `World3D` to draw in.
    pub scenario: Rid,
    pub style: Arc<Style>,
    /// The materials that call the far field.
    pub ground_materials: Vec<Rid>,
}

pub struct CameraRequest {
    /// The index of its view in the snapshot, and that of the light which grass casts for.
    pub view: usize,
    pub light: Option<usize>,
    /// Whether lamps use that light's plants too, so that none may be left out for where the sun throws its shadow.
    pub has_lamps: bool,
    pub rows: u32,
    /// Whether each pixel has just one sample, at its centre.
    pub is_plainly_sampled: bool,
    /// With Godot's sun.
    pub look: Look,
}

/// What the node says of its drawing.
#[derive(Default, PartialEq)]
pub struct Style {
    pub layers: u32,
    pub detail: f32,
    /// The user's own shader code, and the values of its uniforms.
    pub code: String,
    pub parameters: Vec<(String, Parameter)>,
}

#[derive(PartialEq)]
pub enum Parameter {
    Texture(Rid),
    /// As `var_to_bytes` gives it.
    Encoded(Vec<u8>),
}
