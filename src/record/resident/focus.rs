//! The clipmaps around each view's focus. Views with one focus, such as a camera and its shadows, share them.

use bytemuck::Pod;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::clipmap::Clipmap;
use super::command::Format;
use super::gpu::Gpu;
use super::height_texel::HeightTexel;
use super::noise::{self, NOISE_LAYER};
use super::state_clipmap::StateClipmap;
use super::state_texel::Recoveries;
use crate::snapshot::{SurveyPage, clipmap};
use crate::{Snapshot, StereoPair, View};

/// Blades near a window's edge may read the next one, so the state has to reach this many times their range.
const STATE_MARGIN: f32 = 1.25;

#[derive(Default)]
pub(crate) struct FocusClipmaps {
    focus: DVec3,
    pub(crate) state: StateClipmap,
    /// The plants as the far field shows them. `None` while there is no far field.
    pub(crate) cover: Option<Clipmap>,
    /// The ground under them. `None` unless the canopy is drawn.
    pub(crate) heights: Option<Clipmap>,
}

impl FocusClipmaps {
    /// A window has metres to spare, so one will do for both eyes.
    fn serves(&self, view: &View) -> bool {
        self.focus.distance(view.focus()) <= StereoPair::MOST_APART
    }

    fn sync(
        &mut self,
        gpu: &mut Gpu<'_>,
        snapshot: &Snapshot,
        recoveries: &Recoveries,
        focus: DVec3,
        has_canopy: bool,
    ) {
        self.focus = focus;

        let cover_of = |survey: &SurveyPage, index: usize| survey.cover()[index];
        sync_far_field(&mut self.cover, Format::Rgba8Unorm, gpu, snapshot, focus.xz(), cover_of);
        if let Some(cover) = &mut self.cover {
            cover.fill_once(gpu, NOISE_LAYER, noise::texels);
        }
        if has_canopy {
            sync_far_field(&mut self.heights, Format::Rg32Uint, gpu, snapshot, focus.xz(), HeightTexel::of);
        }

        let ranges = snapshot.layers().iter().map(|layer| layer.thinning().range()[1] * STATE_MARGIN);
        let reach = ranges.fold(snapshot.far_field(), f32::max);
        self.state.sync(gpu, snapshot.state(), recoveries, focus.xz(), clipmap::level_reaching(reach) + 1);
    }
}

/// Brings a clipmap with the far field's levels up to date. There is none without a far field.
///
/// Each level has the window of its number, which leaves the first one free.
fn sync_far_field<T: Pod>(
    held: &mut Option<Clipmap>,
    format: Format,
    gpu: &mut Gpu<'_>,
    snapshot: &Snapshot,
    centre: DVec2,
    texel_of: impl Fn(&SurveyPage, usize) -> T,
) {
    let levels = clipmap::far_field_levels(snapshot.far_field());
    if levels.is_empty() {
        *held = None;
        return;
    }
    let clipmap = Clipmap::ensure(held, gpu, format, levels.end);
    for level in levels {
        clipmap.sync_surveys(gpu, level, clipmap::pages(level, centre), snapshot, &texel_of);
    }
}

/// The clipmaps of each distinct focus, in the order of the views.
#[derive(Default)]
pub(crate) struct Focuses(Vec<FocusClipmaps>);

impl Focuses {
    pub(crate) fn sync(&mut self, gpu: &mut Gpu<'_>, snapshot: &Snapshot, recoveries: &Recoveries, has_canopy: bool) {
        let _span = tracing::info_span!("windows").entered();
        let mut used = 0;
        for view in snapshot.draw_lists().iter().map(|list| list.view()).filter(|view| view.is_valid()) {
            if self.0[..used].iter().any(|taken| taken.serves(view)) {
                continue;
            }
            if used == self.0.len() {
                self.0.push(FocusClipmaps::default());
            }
            self.0[used].sync(gpu, snapshot, recoveries, view.focus(), has_canopy);
            used += 1;
        }
        // One is kept through a frame with no view, so that it need not be filled again.
        self.0.truncate(used.max(1));
    }

    /// For a view of the last snapshot; `None` if it is not valid.
    pub(crate) fn of(&self, view: &View) -> Option<&FocusClipmaps> {
        self.0.iter().find(|clipmaps| view.is_valid() && clipmaps.serves(view))
    }
}
