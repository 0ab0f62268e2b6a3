//! The spacers among a frame's fields, indexed so that those far away cost nothing.

use std::sync::Arc;

use glam::Vec3Swizzles;

use crate::base::Area;
use crate::base::page::PageKey;
use crate::field::{Field, FieldKind};
use crate::source::{BoxIndex, Search};

/// So many are searched one by one. A few that move in each frame then need no new index.
const MOST_UNINDEXED: usize = 32;

#[derive(Default)]
pub(super) struct Spacers {
    all: Vec<Field>,
    /// Of the first so many.
    index: Option<(usize, Arc<BoxIndex>)>,
    /// The page that was asked about last, and the spacers that may reach it.
    page: Option<PageKey>,
    near: Vec<Field>,
    search: Search,
}

fn area_of(spacer: &Field) -> Area {
    Area::around(spacer.position.xz(), spacer.reach().x.into())
}

impl Spacers {
    /// Takes those among the fields. Returns whether they differ from the last.
    pub(super) fn set(&mut self, fields: &[Field]) -> bool {
        let spacers = fields.iter().filter(|field| field.kind == FieldKind::Spacer);
        if spacers.clone().eq(&self.all) {
            return false;
        }
        let unchanged = spacers.clone().zip(&self.all).take_while(|(new, old)| new == old).count();
        self.all.clear();
        self.all.extend(spacers);
        self.page = None;

        let count = self.all.len();
        self.index.take_if(|(indexed, _)| *indexed > unchanged);
        if count - self.indexed() > MOST_UNINDEXED {
            let indexed = if count - unchanged <= MOST_UNINDEXED { unchanged } else { count };
            self.index = Some((indexed, Arc::new(BoxIndex::new(self.all[..indexed].iter().map(area_of)))));
        }
        true
    }

    fn indexed(&self) -> usize {
        self.index.as_ref().map_or(0, |(count, _)| *count)
    }

    /// At least those that hide anything on a page.
    #[inline]
    pub(super) fn near(&mut self, page: PageKey) -> &[Field] {
        if !self.all.is_empty() && self.page != Some(page) {
            self.find_near(page);
        }
        if self.all.is_empty() { &[] } else { &self.near }
    }

    fn find_near(&mut self, page: PageKey) {
        self.page = Some(page);
        self.near.clear();
        if let Some((_, index)) = &self.index {
            self.near.extend(index.near(page.area(), 0.0, &mut self.search).map(|spacer| self.all[spacer]));
        }
        let unindexed = &self.all[self.indexed()..];
        self.near.extend(unindexed.iter().filter(|spacer| area_of(spacer).touches(page.area())));
    }
}

impl Clone for Spacers {
    fn clone(&self) -> Self {
        Self { all: self.all.clone(), index: self.index.clone(), ..Self::default() }
    }

    /// It reuses its memory, since a spacer may move in every frame.
    fn clone_from(&mut self, other: &Self) {
        self.all.clone_from(&other.all);
        self.index.clone_from(&other.index);
        self.page = None;
    }
}
