//! Keeps the clipmaps of one focus as [`Living`] lays them out.
//!
//! A page is made again at once when its tiles or its survey change. Time and the season move all pages together, so for
//! those a few pages take their turn in each frame. A page goes out of turn only when it has fallen plainly behind.

use bytemuck::Zeroable;
use glam::DVec2;

use super::super::clipmap::{Clipmap, WINDOW_PAGES, finest_survey, place_in_window, survey_index};
use super::super::command::Format;
use super::super::gpu::Gpu;
use super::super::noise::{self, NOISE_LAYER};
use super::super::state_clipmap::StateClipmap;
use super::super::state_texel::{Recoveries, Texel};
use super::cover::Foliages;
use super::page::Pages;
use super::{GROUND_SET, Living, SHARED_SET, levels_to};
use crate::Snapshot;
use crate::snapshot::{PageKey, clipmap};
use crate::state::{Revision, StateSnapshot};

/// The pages that have their turn in a frame.
const TURNS: usize = 12;
/// How far a page may be behind in its turn, and out of it: in shares of a full value, and of a year.
const MOST_DRIFT: [f32; 2] = [1.0 / 256.0, 1.0 / 32.0];
const MOST_SEASON_LAG: [f32; 2] = [1.0 / 512.0, 1.0 / 40.0];

/// What one page was last made from.
#[derive(Clone, Copy, Default)]
struct Made {
    square: Option<[i64; 2]>,
    survey: u64,
    season: Option<f32>,
    /// Of its marks: whether no tile has changed since, their tick, how fast they drift, and their content.
    are_marks_current: bool,
    tick: u64,
    pace: f32,
    content: u64,
    has_ages: bool,
}

/// The textures of one focus.
pub(crate) struct Textures<'a> {
    pub(crate) state: &'a mut StateClipmap,
    pub(crate) cover: &'a mut Option<Clipmap>,
}

#[derive(Default)]
pub(crate) struct LivingWindows {
    /// The layout, and the far field's levels, that all this is for.
    layout: (u64, u32),
    /// The window of the cover's texture at which the life windows begin, if there are any. The looks are just before.
    pub(crate) first_life_window: Option<u32>,
    made: Vec<[Made; WINDOW_PAGES]>,
    revision: Revision,
    recoveries: Recoveries,
    looks_revision: u64,
    /// Counts through the pages.
    turn: usize,
    pages: Pages,
}

fn season_lag(one: Option<f32>, other: Option<f32>) -> f32 {
    match one.zip(other) {
        Some((one, other)) => (one - other).abs().min(1.0 - (one - other).abs()),
        None => f32::from(one != other),
    }
}

/// What all the pages of one frame are made from.
struct Sources<'a> {
    snapshot: &'a Snapshot,
    living: &'a Living,
    recoveries: &'a Recoveries,
    /// The content of state whose counting has started again.
    restarted: u64,
}

impl LivingWindows {
    pub(crate) fn sync(
        &mut self,
        gpu: &mut Gpu<'_>,
        snapshot: &Snapshot,
        (living, recoveries): (&Living, &Recoveries),
        centre: DVec2,
        mut textures: Textures<'_>,
    ) {
        let state = snapshot.state();
        self.lay_out(gpu, snapshot, living, &mut textures);
        if living.apart.is_empty() {
            textures.state.sync(gpu, state, recoveries, centre, living.levels);
        } else {
            textures.state.lay_out_sets(gpu, recoveries, living.set_count() * living.levels);
        }
        if let Some((cover, first)) = textures.cover.as_mut().zip(self.first_life_window)
            && std::mem::replace(&mut self.looks_revision, living.looks.revision) != living.looks.revision
        {
            cover.fill_rows(gpu, first - 1, &living.looks.texels);
        }
        self.forget_changed(state);

        let sources = Sources { snapshot, living, recoveries, restarted: self.recoveries.catch_up(recoveries) };
        let count = living.levels as usize * WINDOW_PAGES;
        self.turn = (self.turn + TURNS) % count;
        for (number, page) in (0..living.levels).flat_map(|level| clipmap::pages(level, centre)).enumerate() {
            let has_turn = (number + count - self.turn) % count < TURNS;
            self.refresh(gpu, page, has_turn, &sources, &mut textures);
        }
    }

    /// Starts afresh if the layout has changed.
    fn lay_out(&mut self, gpu: &mut Gpu<'_>, snapshot: &Snapshot, living: &Living, textures: &mut Textures<'_>) {
        let cover_levels = clipmap::far_field_levels(snapshot.far_field()).end;
        if self.layout == (living.layout, cover_levels) && !self.made.is_empty() {
            return;
        }
        *self = Self {
            layout: (living.layout, cover_levels),
            first_life_window: living.has_life_windows.then_some(cover_levels + 1),
            made: vec![[Made::default(); WINDOW_PAGES]; living.levels as usize],
            pages: std::mem::take(&mut self.pages),
            ..Self::default()
        };
        *textures.state = StateClipmap::default();
        *textures.cover = None;
        let windows = self.first_life_window.map_or(cover_levels, |first| first + living.set_count() * living.levels);
        if windows > 0 {
            let cover = Clipmap::ensure(textures.cover, gpu, Format::Rgba8Unorm, windows);
            if cover_levels > 0 {
                cover.fill_once(gpu, NOISE_LAYER, noise::texels);
            }
        }
    }

    fn forget_changed(&mut self, state: &StateSnapshot) {
        let since = std::mem::replace(&mut self.revision, state.revision());
        // An older snapshot cannot say what changed after it.
        if state.revision() < since || !state.remembers(since) {
            self.made.as_flattened_mut().iter_mut().for_each(|made| made.are_marks_current = false);
        }
        for changed in state.changed_tiles_unsorted(since) {
            for (level, window) in self.made.iter_mut().enumerate() {
                let square = changed.square.map(|along| along >> level);
                let made = &mut window[place_in_window(square)];
                made.are_marks_current &= made.square != Some(square);
            }
        }
    }

    fn refresh(
        &mut self,
        gpu: &mut Gpu<'_>,
        page: PageKey,
        has_turn: bool,
        sources: &Sources<'_>,
        textures: &mut Textures<'_>,
    ) {
        let Sources { snapshot, living, .. } = *sources;
        let state = snapshot.state();
        let old = self.made[page.level as usize][place_in_window(page.square)];
        let found = finest_survey(snapshot, page);
        let survey = found.map_or(0, |(survey, _)| survey.revision());

        // The nearest blades would show a lag, and few of their pages have marks.
        let drift = old.pace * state.tick().abs_diff(old.tick) as f32;
        let has_drifted = drift > MOST_DRIFT[usize::from(!has_turn && page.level > 0)];
        let is_new = old.square != Some(page.square);
        let is_resurveyed = old.survey != survey;
        let is_in_far_field = clipmap::far_field_levels(snapshot.far_field()).contains(&page.level);
        let is_out_of_season = season_lag(old.season, state.season()) > MOST_SEASON_LAG[usize::from(!has_turn)];
        let needs_cover = is_in_far_field && (is_new || is_resurveyed || is_out_of_season);
        let needs_marks = living.has_life_windows
            && (is_new
                || !old.are_marks_current
                || has_drifted
                || old.content & sources.restarted != 0
                || (is_resurveyed && !living.apart.is_empty())
                || (needs_cover && old.has_ages));
        if !needs_cover && !needs_marks {
            return;
        }

        let levels_up = found.map_or(0, |(_, levels_up)| levels_up);
        let indices = std::array::from_fn(|texel| survey_index(page, texel, levels_up) as u16);
        let foliages = found.map(|(survey, _)| Foliages::new(survey, &indices, &living.looks));
        let mut made = Made { square: Some(page.square), survey, ..old };
        self.pages.is_marked = false;
        if needs_marks {
            self.pages.read(state, page, living, foliages);
            let content = self.store_marks(gpu, page, sources, textures);
            let (tick, pace, has_ages) = (state.tick(), self.pages.pace, self.pages.has_ages());
            made = Made { are_marks_current: true, tick, pace, content, has_ages, ..made };
        }
        if is_in_far_field && (needs_cover || old.has_ages || made.has_ages) {
            let columns_of = |layer| self.pages.columns_of(layer, living);
            let texels = foliages.map_or([[0; 4]; PageKey::TEXELS], |foliages| foliages.compose(&columns_of));
            if let Some(cover) = textures.cover {
                cover.store(gpu, page.level, page.square, survey, &texels);
            }
            made.season = state.season();
        }
        self.made[page.level as usize][place_in_window(page.square)] = made;
    }

    /// Uploads the pages that have been read. Returns the content of their state.
    fn store_marks(&self, gpu: &mut Gpu<'_>, page: PageKey, sources: &Sources<'_>, textures: &mut Textures<'_>) -> u64 {
        let Sources { living, recoveries, .. } = *sources;
        let levels_of_layers =
            living.apart.iter().map(|&layer| levels_to(living.layers[layer].settings().max_distance));
        let is_read = |set: u32| match set {
            GROUND_SET | SHARED_SET => true,
            _ => {
                levels_of_layers.clone().nth((set - SHARED_SET - 1) as usize).is_some_and(|levels| page.level < levels)
            }
        };
        let mut all_content = 0;
        for (set, pages) in (0..).zip(&self.pages.sets).filter(|&(set, _)| is_read(set)) {
            let window = set * living.levels + page.level;
            let marked = Some(pages).filter(|_| self.pages.is_marked);
            if let Some(state) = textures.state.clipmap.as_mut().filter(|_| !living.apart.is_empty()) {
                let (texels, content) = marked.map_or(([Texel::zeroed(); _], 0), |pages| pages.state(recoveries));
                state.store(gpu, window, page.square, content, &texels);
                all_content |= content;
            }
            if let Some((cover, first)) = textures.cover.as_mut().zip(self.first_life_window) {
                let texels = marked.map_or([[0; 4]; _], |pages| pages.life());
                cover.store(gpu, first + window, page.square, (texels != [[0; 4]; _]).into(), &texels);
            }
        }
        all_content
    }
}
