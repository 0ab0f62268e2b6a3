//! The Rust side of the struct in `shaders/visibility/batch.wgsl`, and how it is filled.

use bytemuck::Zeroable;
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use super::gpu::{Buffer, Slice, wgsl_struct};
use super::plant::LayerUniform;
use super::scene::uniform::{clip_of, toward_viewer};
use crate::View;

const _: () = assert!(size_of::<BatchSettings>().is_multiple_of(256));

wgsl_struct! {
    struct ViewerUniform as Viewer {
        eye: Vec3,
        _padding: f32,
        toward: Vec3,
        _more_padding: f32,
        pixel_size: Vec2,
        _last_padding: Vec2,
    }
}

wgsl_struct! {
    pub(crate) struct BatchSettings as BatchSettings {
        pub(crate) layer: LayerUniform,
        viewer: ViewerUniform,
        clip_from_eye: Mat4,
        receiver_sides: Mat4,
        pixels: Vec2,
        _padding: Vec2,
    }
}

/// What one view's plants are culled and posed for.
#[derive(Clone, Copy)]
pub(crate) struct CullView {
    /// With its jitter. For the first of two eyes, it takes in both.
    pub(crate) view: View,
    /// As in `Scene`.
    pub(crate) pixel_size: Vec2,
    /// Its size, if blades that fall between its pixels may be skipped.
    pub(crate) pixels: Option<UVec2>,
    /// For a light, the only camera that sees its shadows.
    pub(crate) receiver: Option<View>,
}

impl BatchSettings {
    /// With positions relative to the eye of `reference_view`.
    pub(crate) fn new(layer: LayerUniform, cull_view: &CullView, reference_view: &View) -> Self {
        let sides = cull_view.receiver.map_or([Vec4::W; 4], |receiver| {
            let [x, y, w] = [0, 1, 3].map(|row| clip_of(&receiver, reference_view).row(row));
            [w + x, w - x, w + y, w - y]
        });
        Self {
            layer,
            viewer: ViewerUniform {
                eye: (cull_view.view.eye() - reference_view.eye()).as_vec3(),
                toward: toward_viewer(&cull_view.view),
                pixel_size: cull_view.pixel_size,
                ..ViewerUniform::zeroed()
            },
            clip_from_eye: clip_of(&cull_view.view, reference_view),
            receiver_sides: Mat4::from_cols(sides[0], sides[1], sides[2], sides[3]).transpose(),
            pixels: cull_view.pixels.unwrap_or_default().as_vec2(),
            ..Self::zeroed()
        }
    }

    /// The layer of one batch, in a buffer of these.
    pub(crate) fn layer_in(buffer: &Buffer, batch: u32) -> Slice<'_> {
        Slice::of::<LayerUniform>(buffer, u64::from(batch) * size_of::<Self>() as u64)
    }
}
