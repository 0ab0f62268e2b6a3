//! The mistakes that people make with what a mask's channels hold.

use crate::field::{Layer, LayerMask};
use crate::files::image::Palette;
use crate::files::table::Table;
use crate::files::warning::FileWarning;
use crate::files::world::channel_facts::Values;
use crate::files::world::image_usage::Findings;
use crate::settings::Choice;
use crate::source::{Channel, MASK_FULL_SCALE};

/// Values may pass either end of the scale by this much before anything is said, since filters overshoot.
const OVERSHOOT: f32 = 12.0;
/// A mask whose brightest value is no more than this was not meant to fill the scale.
const FAINT: f32 = 4.0;

/// What a layer reads of one of its masks.
pub(super) struct Reading<'a> {
    findings: &'a Findings,
    /// The name of each species that can grow, with its channel and what that holds.
    readers: Vec<(&'a str, Channel, Values)>,
    /// Whether the mask or any species names a channel.
    is_chosen: bool,
}

impl<'a> Reading<'a> {
    pub(super) fn new(findings: &'a Findings, mask: &LayerMask, layer: &'a Layer, table: &Table<'_>) -> Self {
        // The layer is not validated yet, and may have more species than there are channels.
        let species = layer.species.iter().enumerate().take(Layer::MOST_SPECIES);
        let readers = species.filter(|(_, species)| species.probability > 0.0).filter_map(|(index, species)| {
            let channel = mask.channel_for(index, species);
            Some((&*species.name, channel, findings.channels.of(channel)?))
        });
        Self {
            findings,
            readers: readers.collect(),
            is_chosen: table.has("channel") || layer.species.iter().any(|species| species.channel.is_some()),
        }
    }

    /// Warnings of the channels of `file` that are read and say nothing, or say something and are not read.
    pub(super) fn of_channels(&self, file: &str) -> Vec<String> {
        let mut unread: Vec<(&str, Values)> = Vec::new();
        for channel in Channel::ALL {
            let is_new = |values: &Values| {
                self.readers.iter().all(|(_, _, read)| read != values)
                    && unread.iter().all(|(_, other)| other != values)
            };
            let values = self.findings.channels.of(channel).filter(|values| values.varies() && is_new(values));
            unread.extend(values.map(|values| (channel.word(), values)));
        }
        let names = unread.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(" and ");
        let knows_all = !self.findings.is_partial && !self.findings.is_one_pixel && !self.findings.has_voids;
        let even: Vec<_> =
            self.readers.iter().filter(|(_, _, values)| knows_all && values.low == values.high).collect();

        if let Some(&&(_, channel, Values { low, .. })) = even.first().filter(|_| even.len() == self.readers.len()) {
            let read = format!("{file} is {low} everywhere in channel {}, which is what is read", channel.word());
            return vec![match unread.first() {
                Some(("a", _)) => format!("{read}, and only its alpha varies; set channel = \"a\""),
                Some((other, _)) => format!("{read}, and varies only in {names}; set channel = \"{other}\""),
                None => format!("{read}; paint it, or remove the mask"),
            }];
        }
        let mut warnings = Vec::new();
        for &(species, channel, Values { low, .. }) in even {
            let channel = channel.word();
            warnings.push(format!(
                "species \"{species}\" reads channel {channel} of {file}, which is all {low}; paint it, or set its channel"
            ));
        }
        if !unread.is_empty() && !self.is_chosen {
            let what = if names == "a" { "its alpha" } else { &format!("channel {names}") };
            warnings.push(format!("{file} also varies in {what}, which nothing reads; say what to read with channel"));
        }
        warnings
    }

    /// The least and the greatest value that is read.
    fn extremes(&self) -> [f32; 2] {
        let all = self.readers.iter().map(|(_, _, values)| values);
        all.fold([f32::INFINITY, f32::NEG_INFINITY], |[low, high], values| [low.min(values.low), high.max(values.high)])
    }

    /// Of values that are amounts, where the mask's `range` is one value or not.
    pub(super) fn of_levels(&self, picks_one_value: bool) -> Vec<FileWarning> {
        let [low, high] = self.extremes();
        let mut warnings = Vec::new();
        let mut add = |text: String, settled_by| warnings.push(FileWarning::new(text).unless(settled_by));
        if high > MASK_FULL_SCALE + OVERSHOOT || low < -OVERSHOOT {
            let [low, high] = [low, high].map(|level| level / MASK_FULL_SCALE);
            let cure = "give the value that stands for white as full_scale";
            add(
                format!("runs from {low:.2} to {high:.2} of its scale, and is clamped to 0..1; {cure}"),
                &["full_scale"],
            );
        }
        match self.findings.palette {
            Some(Palette::Indices) => add(
                "has a palette, and is read as its indices; pick some with ids, or set palette = \"colors\"".into(),
                &["palette", "range", "bits"],
            ),
            Some(Palette::Colors) if picks_one_value => {
                add(
                    "has a palette, and range picks by its colours; use ids for its indices, or set palette".into(),
                    &["palette"],
                );
            }
            _ if high > 0.0 && high <= FAINT && !self.findings.is_partial => add(
                format!(
                    "is at most {high:.2} of 255, so next to nothing grows; set full_scale, or pick values with ids"
                ),
                &["full_scale", "range"],
            ),
            _ => {}
        }
        warnings
    }

    /// Of ids that it cannot hold.
    pub(super) fn of_ids(&self, ids: &[u16]) -> Option<FileWarning> {
        let [low, high] = self.extremes();
        let absent =
            ids.iter().find(|&&id| !(low..=high).contains(&id.into())).filter(|_| !self.findings.is_partial)?;
        Some(FileWarning::new(format!("holds ids from {low} to {high}, so {absent} picks nothing; correct ids")))
    }
}
