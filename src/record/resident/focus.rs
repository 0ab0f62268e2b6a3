//! The clipmaps around each view's focus. Views with one focus, such as a camera and its shadows, share them.

use bytemuck::Pod;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::clipmap::Clipmap;
use super::command::Format;
use super::gpu::Gpu;
use super::height_texel::HeightTexel;
use super::living::{Living, LivingWindows, Textures};
use super::noise::{self, NOISE_LAYER};
use super::state_clipmap::StateClipmap;
use super::state_texel::Recoveries;
use crate::snapshot::{SurveyPage, clipmap};
use crate::{Snapshot, StereoPair, View};

#[derive(Default)]
pub(crate) struct FocusClipmaps {
    focus: DVec3,
    pub(crate) state: StateClipmap,
    /// The plants as the far field shows them. `None` while there is no far field, unless it has life windows.
    pub(crate) cover: Option<Clipmap>,
    /// The ground under them. `None` unless the canopy is drawn.
    pub(crate) heights: Option<Clipmap>,
    living: LivingWindows,
    /// The windows in each set of state.
    levels: u32,
}

impl FocusClipmaps {
    /// How many levels of state a shader may read.
    pub(crate) fn state_levels(&self) -> u32 {
        self.state.clipmap.as_ref().map_or(0, |_| self.levels)
    }

    /// Where the life windows begin in the cover's texture, and how many levels of them a shader may read.
    pub(crate) fn life_windows(&self) -> [u32; 2] {
        self.living.first_life_window.map_or([0; 2], |first| [first, self.levels])
    }

    /// A window has metres to spare, so one will do for both eyes.
    fn serves(&self, view: &View) -> bool {
        self.focus.distance(view.focus()) <= StereoPair::MOST_APART
    }

    fn sync(
        &mut self,
        gpu: &mut Gpu<'_>,
        snapshot: &Snapshot,
        (living, recoveries): (&Living, &Recoveries),
        focus: DVec3,
        has_canopy: bool,
    ) {
        self.focus = focus;
        self.levels = living.levels;
        if has_canopy {
            sync_far_field(&mut self.heights, Format::Rg32Uint, gpu, snapshot, focus.xz(), HeightTexel::of);
        }
        if living.is_on() {
            let textures = Textures { state: &mut self.state, cover: &mut self.cover };
            return self.living.sync(gpu, snapshot, (living, recoveries), focus.xz(), textures);
        }

        let cover_of = |survey: &SurveyPage, index: usize| survey.cover()[index];
        sync_far_field(&mut self.cover, Format::Rgba8Unorm, gpu, snapshot, focus.xz(), cover_of);
        if let Some(cover) = &mut self.cover {
            cover.fill_once(gpu, NOISE_LAYER, noise::texels);
        }
        self.state.sync(gpu, snapshot.state(), recoveries, focus.xz(), living.levels);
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
    pub(crate) fn sync(
        &mut self,
        gpu: &mut Gpu<'_>,
        snapshot: &Snapshot,
        sources: (&Living, &Recoveries),
        has_canopy: bool,
    ) {
        let _span = tracing::info_span!("windows").entered();
        let mut used = 0;
        for view in snapshot.draw_lists().iter().map(|list| list.view()).filter(|view| view.is_valid()) {
            if self.0[..used].iter().any(|taken| taken.serves(view)) {
                continue;
            }
            if used == self.0.len() {
                self.0.push(FocusClipmaps::default());
            }
            self.0[used].sync(gpu, snapshot, sources, view.focus(), has_canopy);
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
