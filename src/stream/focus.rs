//! The places that grass is wanted around.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use glam::{DVec3, Vec3Swizzles};

use super::request::Pace;
use super::view_volume::{Outline, ViewVolume};
use crate::base::Area;
use crate::view::{Lens, View};

/// How far ahead of a moving camera chunks are fetched, in seconds.
const LEAD_TIME: f64 = 0.15;
/// Anything faster, in metres a second, is a teleport and says nothing about where the camera goes next.
const FASTEST: f64 = 1500.0;
/// A lens is streamed for this many times its magnification, so that it can zoom in a little with nothing late.
const ZOOM_LEAD: f32 = 1.1;
/// The squares that it wants are worked out again when its magnification has changed by this factor.
const ZOOM_SLACK: f32 = 1.04;
/// The least time in which detail follows a doubling of the magnification, so that the new blades can arrive.
const ZOOM_DOUBLING_SECONDS: f64 = 0.2;
/// Up to this zoom, all that a view may need is kept around it. For an orthographic camera that is so out to this
/// many times its apparent distance, which takes in the corners of an isometric picture.
const MOST_ALL_ROUND_ZOOM: f32 = 1.5;
const ALL_ROUND_RADII: f32 = 1.3;
/// A view volume takes in plants rooted this many metres outside it, which lean or cast shadows into it.
pub(super) const VIEW_VOLUME_MARGIN: f64 = 2.0;

/// A place that grass is wanted around, and where it is about to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Focus {
    pub(super) now: DVec3,
    pub(super) soon: DVec3,
    /// How thickly it is wanted.
    pub(super) lens: Lens,
    /// If there is one, it is wanted only inside that.
    pub(super) view_volume: Option<ViewVolume>,
}

impl Focus {
    /// The same with only this share of its zoom.
    pub(super) fn softened(self, share: f32) -> Self {
        Self { lens: self.lens.softened(share), ..self }
    }

    /// Whether it wants nothing that its view's focus without a view volume does not.
    pub(super) fn is_needless(&self) -> bool {
        self.view_volume.is_some() && self.lens == Lens::PLAIN
    }

    /// Whether all that it wants within `reach` is within `distance` of what the other does.
    pub(super) fn is_within(&self, distance: f64, other: &Self, reach: f64) -> bool {
        let turned = match (&self.view_volume, &other.view_volume) {
            (None, None) => 0.0,
            (Some(own), Some(other)) => own.distance_from(other, reach),
            _ => return false,
        };
        let is_as_sharp = |gain| (ZOOM_SLACK.recip()..ZOOM_SLACK).contains(&gain);
        self.lens.gain_over(&other.lens).is_some_and(is_as_sharp)
            && self.now.distance(other.now).max(self.soon.distance(other.soon)) + turned <= distance
    }

    /// The ground radius that a sphere around it covers at any of these heights, give or take `slack`.
    pub(super) fn ground_radius(&self, radius: f64, heights: &RangeInclusive<f32>, slack: f64) -> Option<f64> {
        let above_ground = self.now.y.min(self.soon.y) - f64::from(*heights.end());
        let below_ground = f64::from(*heights.start()) - self.now.y.max(self.soon.y);
        let gap = (above_ground.max(below_ground) - slack).max(0.0);
        (gap < radius).then(|| (radius * radius - gap * gap).sqrt() + slack)
    }

    /// The ground at any of these heights that its view volume takes in within `reach`, relative to where it is now.
    pub(super) fn outline(&self, reach: f64, heights: &RangeInclusive<f32>) -> Option<Outline> {
        let [low, high] = [heights.start(), heights.end()].map(|&height| f64::from(height) - self.now.y);
        self.view_volume.map(|volume| volume.outline(reach, low - VIEW_VOLUME_MARGIN..=high + VIEW_VOLUME_MARGIN))
    }

    /// About how many squares of edge `size` it holds within `reach`, give or take `slack`, if the ground has no end.
    pub(super) fn squares_held(&self, reach: f64, heights: &RangeInclusive<f32>, slack: f64, size: f64) -> f64 {
        let Some(radius) = self.ground_radius(reach, heights, slack) else { return 0.0 };
        let way = (self.soon - self.now).xz().length();
        let straddling_rim = (4.0 * radius + size) * size;
        let swept_on_the_way = (2.0 * radius + size) * way;
        let around = PI * radius * radius + straddling_rim + swept_on_the_way;
        let in_view = self.outline(reach, heights).map_or(f64::INFINITY, |outline| {
            let rim = slack + VIEW_VOLUME_MARGIN + size * 2.0 / PI;
            outline.area() + outline.perimeter() * (rim + way / 2.0) + PI * rim * rim
        });
        around.min(in_view) / (size * size)
    }

    /// The box around its way.
    pub(super) fn path(&self) -> Area {
        Area::of_points([self.now.xz(), self.soon.xz()])
    }
}

/// What is remembered of the view at one index.
#[derive(Clone, Copy)]
struct Followed {
    /// Its focus when it was last usable.
    last_focus: Option<DVec3>,
    wanted_lens: Lens,
    /// The lens that it is drawn with; `None` before its first update.
    lens: Option<Lens>,
}

/// Works out each view's motion and lens from one frame to the next.
#[derive(Default)]
pub(super) struct Foci {
    views: Vec<Followed>,
    /// One for each distinct place, and one for each view volume. A light shares its camera's.
    pub(super) wanted: Vec<Focus>,
    /// The same, with as much magnification as the budget allows.
    pub(super) granted: Vec<Focus>,
}

impl Foci {
    pub(super) fn follow(&mut self, views: &[View], dt: f64) {
        self.wanted.clear();
        self.views.resize(views.len(), Followed { last_focus: None, wanted_lens: Lens::PLAIN, lens: None });
        for (view, followed) in views.iter().zip(&mut self.views).filter(|(view, _)| view.is_valid()) {
            let now = view.focus();
            let measured = followed.last_focus.replace(now).map(|last| (now - last) / dt);
            let velocity = view.velocity().or(measured).filter(|velocity| velocity.length() <= FASTEST);
            let soon = velocity.map_or(now, |velocity| now + velocity * LEAD_TIME);
            let lens = Lens::wanted_by(view, views);
            followed.wanted_lens = lens;

            if view.is_light() && lens != Lens::PLAIN {
                continue;
            }

            // A view may turn round at any moment, so as much as is cheap is wanted all around.
            let lens = lens.magnified(ZOOM_LEAD);
            let around =
                Focus { now, soon, lens: lens.all_round(MOST_ALL_ROUND_ZOOM, ALL_ROUND_RADII), view_volume: None };
            let is_covered =
                |other: &Focus| other.now == now && other.lens == around.lens && other.view_volume.is_none();
            if !self.wanted.iter().any(is_covered) {
                self.wanted.push(around);
            }
            if lens != around.lens {
                self.wanted.push(Focus { lens, view_volume: Some(ViewVolume::new(view)), ..around });
            }
        }
    }

    /// Gives the foci this share of their zoom.
    pub(super) fn grant(&mut self, share: f32) {
        self.granted.clear();
        self.granted.extend(self.wanted.iter().map(|focus| focus.softened(share)));
    }

    /// Moves each view's lens toward that share of what it wants, as far as it may in `dt` seconds.
    pub(super) fn ease_lenses(&mut self, share: f32, dt: f64) {
        self.move_lenses(share, (dt / ZOOM_DOUBLING_SECONDS).exp2() as f32);
    }

    /// Follows a change of the share: in a load at once, and in a frame only if it is a fall.
    pub(super) fn limit_lenses(&mut self, share: f32, pace: Pace) {
        self.move_lenses(share, if pace == Pace::Load { f32::INFINITY } else { 1.0 });
    }

    fn move_lenses(&mut self, share: f32, most_gain: f32) {
        for view in &mut self.views {
            let granted = view.wanted_lens.softened(share);
            view.lens = Some(view.lens.map_or(granted, |last| granted.eased_from(last, most_gain)));
        }
    }

    /// The lens that the view with this index is drawn with.
    pub(super) fn lens(&self, view: usize) -> Lens {
        self.views.get(view).and_then(|view| view.lens).unwrap_or(Lens::PLAIN)
    }
}
