//! The input of one update.

use glam::DVec3;

use crate::field::{Field, Interactor};
use crate::view::View;

/// What the host tells [`Grass`](crate::Grass) about one frame. Nothing in it outlasts the frame.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Frame<'a> {
    pub(super) dt: f64,
    pub(super) views: &'a [View],
    pub(super) players: &'a [DVec3],
    pub(super) interactors: &'a [Interactor],
    pub(super) fields: &'a [Field],
}

impl<'a> Frame<'a> {
    /// The longest frame, in seconds. Use [`Grass::advance`](crate::Grass::advance) to skip further.
    pub const LONGEST: f64 = 1.0;
    /// The most players that get an interaction map.
    pub const MOST_PLAYERS: usize = 4;

    /// A frame `dt` seconds after the last. A negative or NaN `dt` counts as 0.
    ///
    /// Keep each view at the same index from frame to frame, so that its motion can be followed.
    pub fn new(dt: f64, views: &'a [View]) -> Self {
        let dt = if dt > 0.0 { dt.min(Self::LONGEST) } else { 0.0 };
        Self { dt, views, players: &[], interactors: &[], fields: &[] }
    }

    /// The places that the interaction maps follow. By default they follow the views' foci.
    pub fn players(self, players: &'a [DVec3]) -> Self {
        Self { players, ..self }
    }

    /// The things that bend grass.
    pub fn interactors(self, interactors: &'a [Interactor]) -> Self {
        Self { interactors, ..self }
    }

    /// Spacers and animation fields, on top of the world's own.
    pub fn fields(self, fields: &'a [Field]) -> Self {
        Self { fields, ..self }
    }

    /// The focus of each usable view.
    pub(super) fn foci(&self) -> impl Iterator<Item = DVec3> {
        self.views.iter().filter(|view| view.is_valid()).map(View::focus)
    }
}
