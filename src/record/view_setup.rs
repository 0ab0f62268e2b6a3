//! What a host adds to a view.

use std::ops::RangeInclusive;

use glam::{UVec2, Vec2};

use super::command::HostTexture;
use super::fog::Fog;
use crate::{Look, View};

/// What the host adds to one view. It lasts until it is changed.
pub type ViewSetup = ViewSetupOf<HostTexture, Fog>;
/// The host's shadow map, for grass to receive.
pub type Shadows = ShadowsOf<HostTexture>;
/// The host's depth for this frame, so that grass behind its hills and walls is skipped.
pub type Occluders = OccludersOf<HostTexture>;

/// The host's shadow map, for grass to receive. `T` is what names a texture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShadowsOf<T> {
    /// A depth texture, viewed as a 2D array.
    pub map: T,
    /// The views that its layers were drawn from, nearest first; up to four are used.
    pub cascades: Vec<View>,
    /// The layer of the first cascade.
    pub first_layer: u32,
    /// Whether nearer the light is greater.
    pub reverse_z: bool,
    /// How far toward the sun a point is moved before it is tested, in metres.
    pub bias: f32,
}

impl<T> ShadowsOf<T> {
    /// A map with standard depth whose cascades begin at layer 0.
    pub fn new(map: T, cascades: Vec<View>) -> Self {
        Self { map, cascades, first_layer: 0, reverse_z: false, bias: 0.05 }
    }
}

/// The host's depth for *this* frame, so that grass behind its hills and walls is skipped.
///
/// Draw the occluders before the frame is prepared or played, unless they are [`late`](Self::late). Since no old frame is
/// used, nothing flickers when the camera turns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OccludersOf<T> {
    /// A texture of depth that a shader can read, which may be multisampled. On wgpu it is a view of the depth aspect.
    pub depth: T,
    /// Whether nearer is greater.
    pub reverse_z: bool,
    /// The first column and row of the view in it. The size is the view's viewport, or else the rest of the texture.
    pub corner: UVec2,
    /// Whether they are drawn only after the frame is prepared or played. The view is then culled by `cull_late`, or
    /// `record_late_culling`, which has to come between them and its draws.
    pub late: bool,
}

impl<T> OccludersOf<T> {
    /// Depth that the view fills from its first column and row.
    pub fn new(depth: T, reverse_z: bool) -> Self {
        Self { depth, reverse_z, corner: UVec2::ZERO, late: false }
    }
}

impl Occluders {
    pub(super) fn is_multisampled(&self) -> bool {
        self.depth.samples > 1
    }

    /// The factor that makes a nearer depth the greater.
    pub(super) fn nearer_sign(&self) -> f32 {
        if self.reverse_z { 1.0 } else { -1.0 }
    }
}

/// The rows of a view that does not say. With more, detail reaches further.
pub(super) const USUAL_ROWS: u32 = 1080;
/// From this much detail on, close blades have twice the segments and are lit at each pixel.
const FINE_DETAIL: f32 = 2.0;

/// What the host adds to one view. It lasts until it is changed. `T` names a texture, and `F` is a [`Fog`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ViewSetupOf<T, F> {
    /// The shadows that fall on grass.
    pub shadows: Option<ShadowsOf<T>>,
    /// What hides grass. It needs compute, and is ignored without.
    pub occluders: Option<OccludersOf<T>>,
    /// Replaces the world's light for this view, unless it has a value that a world would be refused for.
    pub look: Option<Look>,
    /// Replaces the look's `fog_density`.
    pub fog: Option<F>,
    /// The most that fog hides, from 0 to 1.
    pub fog_opacity: f32,
    /// Shifts the view as [`View::jittered`] does, for a host that picks its jitter after the update. Its Y is up, in
    /// whatever clip space.
    pub jitter: Vec2,
    /// Whether this is another camera than the last frame had at its index. Motion vectors then leave out the jump.
    pub is_cut: bool,
    /// The samples in a pixel of the passes that the view is drawn into. Blades that fall between pixels are skipped
    /// only with 1. By default it is taken from the targets.
    pub samples: Option<u32>,
    /// The rows of pixels that the view is drawn at; 1,080 by default. Whatever is finer than one of them is smoothed,
    /// so that it does not shimmer. Set it to your own for the sharpest steady picture.
    pub rows: u32,
    /// Multiplies the distances to which plants keep their detail; 1 by default. Give about 0.5 on a handheld, and 2 to 4
    /// on a large GPU. From 2 on, close blades also have twice the segments and are lit at each pixel.
    ///
    /// It is kept within [`Self::DETAILS`]. A light's view takes its camera's distances.
    pub detail: f32,
    /// Keeps a texture for [vertex lighting](super::Target::vertex_lighting). It needs compute, and is ignored without.
    /// That lights the blades of one triangle, and with a [`detail`](Self::detail) under 1 also those of two.
    pub vertex_lighting: bool,
    /// For a [light's view](View::casting_shadows): the index of the camera that its shadows are for. A plant whose
    /// shadow falls outside that camera's picture is then left out, unless it would fall over a cliff. It needs compute.
    pub receiver: Option<usize>,
}

impl<T, F> Default for ViewSetupOf<T, F> {
    fn default() -> Self {
        Self {
            shadows: None,
            occluders: None,
            look: None,
            fog: None,
            fog_opacity: 1.0,
            jitter: Vec2::ZERO,
            is_cut: false,
            samples: None,
            rows: USUAL_ROWS,
            detail: 1.0,
            vertex_lighting: false,
            receiver: None,
        }
    }
}

impl<T, F: Copy + Into<Fog>> ViewSetupOf<T, F> {
    /// The least and the greatest [`detail`](Self::detail).
    pub const DETAILS: RangeInclusive<f32> = 0.1..=16.0;

    /// Makes `plain` the same setup for a recorder, in the memory that it has. `name` names each of its textures.
    pub fn copy_to(&self, plain: &mut ViewSetup, mut name: impl FnMut(&T) -> HostTexture) {
        let mut cascades = plain.shadows.take().map(|shadows| shadows.cascades).unwrap_or_default();
        let shadows = self.shadows.as_ref().map(|shadows| {
            let ShadowsOf { first_layer, reverse_z, bias, .. } = *shadows;
            cascades.clone_from(&shadows.cascades);
            Shadows { map: name(&shadows.map), cascades, first_layer, reverse_z, bias }
        });
        let occluders = self.occluders.as_ref().map(|&OccludersOf { ref depth, reverse_z, corner, late }| Occluders {
            depth: name(depth),
            reverse_z,
            corner,
            late,
        });
        *plain = ViewSetup {
            shadows,
            occluders,
            look: self.look,
            fog: self.fog.map(Into::into),
            fog_opacity: self.fog_opacity,
            jitter: self.jitter,
            is_cut: self.is_cut,
            samples: self.samples,
            rows: self.rows,
            detail: self.detail,
            vertex_lighting: self.vertex_lighting,
            receiver: self.receiver,
        };
    }

    pub(super) fn usable_detail(&self) -> f32 {
        if self.detail.is_nan() { 1.0 } else { self.detail.clamp(*Self::DETAILS.start(), *Self::DETAILS.end()) }
    }

    /// Whether vertex lighting would take in the blades of two triangles, besides those of one. They are wide enough to
    /// show each other's shadows, which it loses.
    pub(super) fn lights_diamonds_at_vertices(&self) -> bool {
        self.detail < 1.0
    }

    pub(super) fn has_fine_blades(&self) -> bool {
        self.detail >= FINE_DETAIL
    }

    /// The metres that a pixel spans at the eye, and how many more for each metre from it.
    pub(super) fn pixel_size(&self, view: &View) -> Vec2 {
        let size = view.picture_height() / self.rows.max(1) as f32;
        size * if view.is_orthographic() { Vec2::X } else { Vec2::Y }
    }

    pub(super) fn look_or<'a>(&'a self, worlds: &'a Look) -> &'a Look {
        self.look.as_ref().filter(|look| look.validate().is_ok()).unwrap_or(worlds)
    }
}
