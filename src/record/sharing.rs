//! Which views share their work with which.

use super::prepared_view::PreparedView;
use super::view_setup::ViewSetup;
use super::visibility::CullView;
use crate::{DrawList, Snapshot, StereoPair, View};

/// Positions in a batch set are relative to the eye of its reference view, so they lose precision if that is more than
/// this many metres from the focus.
const FURTHEST_REFERENCE_EYE: f64 = 1000.0;

/// A frame's views, by their indices.
#[derive(Clone, Copy)]
pub(super) struct Views<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) setups: &'a [ViewSetup],
    pub(super) prepared: &'a [PreparedView],
    pub(super) compute: bool,
    /// Whether a view that does not say may be drawn with several samples in a pixel.
    pub(super) may_be_multisampled: bool,
}

/// How one view takes part in a frame's work.
#[derive(Clone, Copy)]
pub(super) struct Role {
    /// The index of the view whose scene its plants are posed in.
    pub(super) reference_view: usize,
    /// The index of the camera whose plants it shows: its own, unless it is a light.
    pub(super) camera: usize,
    /// For the second of two eyes, the index of the first, whose posed plants it draws.
    pub(super) first_eye: Option<usize>,
    pub(super) cull_view: CullView,
}

impl Views<'_> {
    /// `None` for a view that is not usable.
    pub(super) fn role_of(&self, index: usize) -> Option<Role> {
        let list = self.list(index);
        let setup = &self.setups[index];
        list.view().is_valid().then_some(())?;
        let pair = list.stereo_pair().filter(|pair| self.can_share_poses(pair));
        let first_eye = pair.map(|pair| pair.views[0]).filter(|&first| first != index);

        // Multisampling looks between pixel centres, and so does the other eye.
        let is_multisampled = setup.samples.map_or(self.may_be_multisampled, |samples| samples != 1);
        let own = list.view().jittered(setup.jitter);
        let cull_view = CullView {
            view: pair.filter(|_| first_eye.is_none()).map_or(own, |pair| View::new(own.eye(), pair.clip_from_eye)),
            pixel_size: setup.pixel_size(&own),
            pixels: own.viewport().filter(|_| !is_multisampled && pair.is_none()),
            receiver: setup.receiver.filter(|_| own.is_light()).and_then(|camera| self.seen_by(camera)),
        };
        let camera = self.cameras().find(|&camera| own.is_light() && self.see_alike(camera, index)).unwrap_or(index);
        Some(Role { reference_view: self.reference_view_of(first_eye.unwrap_or(index)), camera, first_eye, cull_view })
    }

    fn list(&self, index: usize) -> &DrawList {
        &self.snapshot.draw_lists()[index]
    }

    fn usable(&self) -> impl Iterator<Item = usize> {
        (0..self.prepared.len()).filter(|&index| self.list(index).view().is_valid())
    }

    fn cameras(&self) -> impl Iterator<Item = usize> {
        self.usable().filter(|&index| !self.list(index).view().is_light())
    }

    /// Whether they have the same plants, at the same sizes.
    fn see_alike(&self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|index| self.list(index));
        first.view().focus().distance(second.view().focus()) <= StereoPair::MOST_APART && first.lens() == second.lens()
    }

    fn have_one_look(&self, first: usize, second: usize) -> bool {
        self.setups[first].look == self.setups[second].look
    }

    fn can_share_poses(&self, &StereoPair { views: [first, second], .. }: &StereoPair) -> bool {
        let has_occluders = self.prepared[first].occlusion || self.prepared[second].occlusion;
        self.compute && !has_occluders && self.have_one_look(first, second)
    }

    /// A camera if one will do, since a light has to cast from the plants as they are seen.
    fn reference_view_of(&self, index: usize) -> usize {
        // Its occluders are in its own scene.
        if !self.compute || self.prepared[index].occlusion {
            return index;
        }
        let can_be_reference = |&other: &usize| {
            let view = self.list(other).view();
            let looks_alike =
                self.list(index).view().is_light() || (!view.is_light() && self.have_one_look(other, index));
            self.see_alike(other, index) && looks_alike && view.eye().distance(view.focus()) < FURTHEST_REFERENCE_EYE
        };
        self.cameras().chain(self.usable()).find(can_be_reference).unwrap_or(index)
    }

    /// A view that takes in all that a camera sees, with both eyes if it has two.
    fn seen_by(&self, camera: usize) -> Option<View> {
        let list =
            self.snapshot.draw_lists().get(camera).filter(|list| list.view().is_valid() && list.view().culls())?;
        let both = |pair: StereoPair| View::new(self.list(pair.views[0]).view().eye(), pair.clip_from_eye);
        Some(list.stereo_pair().map_or(*list.view(), both))
    }
}
