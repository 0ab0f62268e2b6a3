//! How a species differs from its settings at one age or in one season.

use glam::{FloatExt, Vec3, Vec4, Vec4Swizzles};

use super::Color;
use super::growth::Growth;
use crate::base::{Check, Result, require};
use crate::settings::{Settings, settings};

/// How much each channel adds to a colour's brightness. The shaders have the same.
const LUMINANCE: Vec3 = Vec3::new(0.3, 0.6, 0.1);
/// Keeps a brightness that is divided by from being 0.
const DARKEST: f32 = 1e-4;

settings! {
    /// One point in a species' growth, or in its year. Between two points, plants go smoothly from one to the other.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Phase {
        /// This is the age of a stage, from 0 to 2, or the time of a season, from 0 to 1. Each is later than the last.
        pub at: f32 = 0.0 => key(Drawing).within(0.0..=Growth::WITHERED as f64).main();
        /// Plants have this share of their height.
        pub height: f32 = 1.0 => key(Drawing).within(0.0..=1.0).main();
        /// Blades have this share of their width. In a season, meshes keep this share of their leaves.
        pub leaves: f32 = 1.0 => key(Drawing).within(0.0..=1.0).main();
        /// Heads have this share of their size, and a form shows this share of its blossom.
        pub heads: f32 = 1.0 => key(Drawing).within(0.0..=1.0).main();
        /// The leaves turn to this colour.
        pub color: Option<Color> = None => key(Drawing).by_default("their own").with_example("\"#b89a50\"").main();
        /// They turn this share of the way to `color`.
        pub turn: f32 = 1.0 => key(Drawing).within(0.0..=1.0);
        /// Heads have this colour.
        pub head_color: Option<Color> = None => key(Drawing).by_default("their own").with_example("\"#8fae4a\"");
    }
    impl Default;
}

impl Phase {
    /// A point at which plants are as their species says.
    pub fn new(at: f32) -> Self {
        Self { at, ..Self::default() }
    }

    /// Checks a list whose points lie between 0 and `last`. `key` is its name in a world file.
    pub(super) fn validate_all(phases: &[Self], key: &str, last: f32) -> Result<()> {
        for (index, phase) in phases.iter().enumerate() {
            let earlier = index.checked_sub(1).map_or(f32::NEG_INFINITY, |before| phases[before].at);
            let is_in_order = || {
                require(phase.at > earlier, "at", || {
                    format!("{} is not after {earlier}; give each a later `at` than the one before", phase.at)
                })
            };
            let checked = phase.at.within("at", 0.0..=last).and_then(|()| is_in_order());
            checked.and_then(|()| phase.check_ranges()).map_err(|error| error.under(&format!("{key}[{index}]")))?;
        }
        Ok(())
    }
}

/// How a species differs from its settings, at some age and in some season.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Appearance {
    /// As [`Phase::height`].
    pub height: f32,
    /// As [`Phase::leaves`].
    pub leaves: f32,
    /// As [`Phase::heads`].
    pub heads: f32,
    /// The linear colour that the leaves turn to, multiplied by how far they do, and then that share.
    pub color: Vec4,
    /// The same for heads.
    pub head_color: Vec4,
}

impl Appearance {
    /// Just as the settings say.
    pub const PLAIN: Self = Self { height: 1.0, leaves: 1.0, heads: 1.0, color: Vec4::ZERO, head_color: Vec4::ZERO };
    /// Nothing shows.
    pub const ABSENT: Self = Self { height: 0.0, heads: 0.0, ..Self::PLAIN };

    /// What becomes of one of the linear colours of leaves whose mean colour is `mean`. It keeps its share of their
    /// brightness, so a root stays darker than a tip.
    pub fn leaf_color(&self, own: Vec3, mean: Vec3) -> Vec3 {
        own * (1.0 - self.color.w) + self.color.xyz() * (own.dot(LUMINANCE) / mean.dot(LUMINANCE).max(DARKEST))
    }

    /// What becomes of a head's linear colour.
    pub fn color_of_head(&self, own: Vec3) -> Vec3 {
        own * (1.0 - self.head_color.w) + self.head_color.xyz()
    }

    /// The changes of this one, with those of `later` on top.
    #[must_use]
    pub fn then(self, later: Self) -> Self {
        Self {
            height: self.height * later.height,
            leaves: self.leaves * later.leaves,
            heads: self.heads * later.heads,
            color: self.color * (1.0 - later.color.w) + later.color,
            head_color: self.head_color * (1.0 - later.head_color.w) + later.head_color,
        }
    }

    pub(super) fn lerp(self, other: Self, share: f32) -> Self {
        Self {
            height: self.height.lerp(other.height, share),
            leaves: self.leaves.lerp(other.leaves, share),
            heads: self.heads.lerp(other.heads, share),
            color: self.color + (other.color - self.color) * share,
            head_color: self.head_color + (other.head_color - self.head_color) * share,
        }
    }

    /// At a point among some phases. Before the first and after the last, it is as those are.
    pub(super) fn among(phases: &[Phase], at: f32) -> Self {
        let next = phases.partition_point(|phase| phase.at <= at);
        match (phases[..next].last(), phases.get(next)) {
            (Some(before), Some(after)) => Self::between(before, after, (at - before.at) / (after.at - before.at)),
            (Some(only), None) | (None, Some(only)) => only.into(),
            (None, None) => Self::PLAIN,
        }
    }

    /// The same for the phases of a year, whose last leads on to its first.
    pub(super) fn in_year(phases: &[Phase], season: f32) -> Self {
        match (phases.first(), phases.last()) {
            (Some(first), Some(last)) if !(first.at..=last.at).contains(&season) => {
                Self::between(last, first, (season - last.at).rem_euclid(1.0) / (1.0 + first.at - last.at))
            }
            _ => Self::among(phases, season),
        }
    }

    fn between(before: &Phase, after: &Phase, share: f32) -> Self {
        Self::from(before).lerp(after.into(), share)
    }
}

impl From<&Phase> for Appearance {
    fn from(&Phase { height, leaves, heads, color, turn, head_color, .. }: &Phase) -> Self {
        let opaque = |color: Option<Color>| color.map_or(Vec4::ZERO, |color| color.0.extend(1.0));
        Self { height, leaves, heads, color: opaque(color) * turn, head_color: opaque(head_color) }
    }
}
