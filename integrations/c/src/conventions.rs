//! A host's axes and clip space.

use sward::{Area, Axes, ClipSpace, Conventions, Result};

use crate::SwardWorld;
use crate::boundary::{SwardStatus, choice, given, guard};

/// Sward's own axes, and those of Godot and three.js.
pub const SWARD_AXES_Y_UP_RIGHT_HANDED: u32 = 0;
/// As in Unity.
pub const SWARD_AXES_Y_UP_LEFT_HANDED: u32 = 1;
/// As in Blender.
pub const SWARD_AXES_Z_UP_RIGHT_HANDED: u32 = 2;
/// As in Unreal.
pub const SWARD_AXES_Z_UP_LEFT_HANDED: u32 = 3;

/// Y is up and depth runs from 0 to 1, as in WebGPU, Direct3D and Metal. It is Sward's own.
pub const SWARD_CLIP_SPACE_WEBGPU: u32 = 0;
/// Y is down and depth runs from 0 to 1.
pub const SWARD_CLIP_SPACE_VULKAN: u32 = 1;
/// Y is up, depth runs from -1 to 1, and a texture's first row is its bottom.
pub const SWARD_CLIP_SPACE_OPENGL: u32 = 2;
/// As that, but depth runs from 0 to 1, as `glClipControl` allows.
pub const SWARD_CLIP_SPACE_OPENGL_ZERO_TO_ONE: u32 = 3;

/// Says which axes and which clip space you have, for all grass that is made from this world afterwards.
///
/// Every position, direction and matrix that you give or get is then in those. With Z up, what this header calls the Z of a
/// place on the ground is your Y. A yaw is measured from that axis toward X. World files, saves, a target's WGSL
/// and a `SwardChunk`'s own members stay in Sward's axes, and no world is mirrored.
#[unsafe(no_mangle)]
pub extern "C" fn sward_world_set_conventions(
    world: Option<&mut SwardWorld>,
    axes: u32,
    clip_space: u32,
) -> SwardStatus {
    let conventions = || -> Result<_> {
        let all = [Axes::YUpRightHanded, Axes::YUpLeftHanded, Axes::ZUpRightHanded, Axes::ZUpLeftHanded];
        let spaces = [ClipSpace::WebGpu, ClipSpace::Vulkan, ClipSpace::OpenGl, ClipSpace::OpenGlZeroToOne];
        Ok(Conventions::new(choice(all, axes, "SWARD_AXES")?, choice(spaces, clip_space, "SWARD_CLIP_SPACE")?))
    };
    guard(|| {
        given(world, "world")?.conventions = conventions()?;
        Ok(())
    })
}

/// A host's rectangle on the ground, as Sward's.
pub(crate) fn area_in(axes: Axes, area: Area) -> Area {
    if axes.ground_sign() > 0.0 {
        return area;
    }
    Area { min: [area.min.x, -area.max.y].into(), max: [area.max.x, -area.min.y].into() }
}

/// Turns a host's yaw into Sward's, or the other way.
pub(crate) fn yaw_in(axes: Axes, degrees: f32) -> f32 {
    if axes.ground_sign() > 0.0 { degrees } else { 180.0 - degrees }
}

/// Turns a host's slope into Sward's, or the other way.
pub(crate) fn slope_in(axes: Axes, [along_x, along_z]: [f32; 2]) -> [f32; 2] {
    [along_x, along_z * axes.ground_sign() as f32]
}
