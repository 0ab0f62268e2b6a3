use glam::DVec3;

use crate::base::page::PageKey;
use crate::field::{Field, FieldKind};
use crate::state::{Land, Lookup, Stand};
use crate::stream::{PageState, Pages};

/// Answers the simulation's questions about the ground from surveys, less what spacers hide.
pub(super) struct Surveyor<'a> {
    pages: &'a mut Pages,
    fields: &'a [Field],
    /// Whether a missing survey is taken on this thread, or left to the workers.
    blocks: bool,
}

impl<'a> Surveyor<'a> {
    pub(super) fn new(pages: &'a mut Pages, fields: &'a [Field], blocks: bool) -> Self {
        pages.begin_round();
        Self { pages, fields, blocks }
    }
}

impl Land for Surveyor<'_> {
    fn stand(&mut self, texel: [i64; 2]) -> Lookup {
        let (key, index) = PageKey::of_texel(0, texel);
        let survey = match if self.blocks { self.pages.fetch(key) } else { self.pages.want(key) } {
            PageState::Ready(survey) => survey,
            PageState::Coming => return Lookup::Coming,
            PageState::Unavailable => return Lookup::Unavailable,
        };
        let ground = survey.ground[index];
        let hides = |field: &Field| {
            let place = key.centre_of(index);
            field.kind == FieldKind::Spacer
                && (place - glam::DVec2::new(field.position.x, field.position.z)).abs().max_element()
                    <= field.reach().x.into()
                && survey.field_masks.iter().all(|mask| mask & field.mask != 0)
                && field.weight_at(DVec3::new(place.x, ground.into(), place.y)) > 0.5
        };
        let height = if self.fields.iter().any(hides) { 0.0 } else { survey.standing[index] };
        Lookup::Found(Stand { ground, height, plants: survey.plants[index] })
    }

    fn expect(&mut self, texel: [i64; 2]) {
        if !self.blocks {
            self.pages.want(PageKey::of_texel(0, texel).0);
        }
    }
}
