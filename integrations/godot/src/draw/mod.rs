//! Drawing. All of it but `link` runs on Godot's thread for rendering.
//!
//! A player carries the recorder's frame out, on the `RenderingDevice` or on Compatibility's OpenGL. Each of the draws that
//! follow becomes a MultiMesh with a spatial shader, so Godot lights it, shadows it and sorts it as its own.

mod device;
mod dialect;
mod drawable;
mod held;
mod link;
mod opengl;
mod player;
mod request;
mod shader;
mod stage;

pub use link::StageLink;
pub use request::{CameraRequest, MOST_CAMERAS, Parameter, Request, Style};
