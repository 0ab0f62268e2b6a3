//! Lines of sight and rays. Plants count as a fog, which is as thick at each height as their silhouettes are.

use std::f32::consts::LN_2;
use std::ops::ControlFlow;

use glam::{DVec3, Vec2, Vec3Swizzles};

use super::bunching::Bunching;
use super::figure::Figure;
use super::inquiry::Inquiry;
use crate::base::page::{PageKey, TEXEL, TILE_SIZE, texel_at};
use crate::base::{Result, is_in_world, require};
use crate::field::Maturity;
use crate::grass::Grass;
use crate::grass::surveyor::{OnMiss, SurveyedPage};
use crate::scatter::Silhouette;
use crate::state::{Condition, Lookup};

/// In metres. Each 8 m of a line needs a survey.
const LONGEST_LINE: f64 = 2000.0;
/// A line is sampled this many metres apart, and a short one at least so many times.
const STEP: f64 = 2.0 * TEXEL;
const LEAST_SAMPLES: f64 = 16.0;
const SHORTEST_STEP: f64 = 1e-3;
/// Among the plants, a sloping line takes so many samples to fall by the tallest's height, or by these metres.
const SAMPLES_PER_HEIGHT: f32 = 16.0;
const LEAST_HEIGHT: f32 = 0.05;
/// The samples that are taken together. All are on one page.
const STRETCH: usize = 24;
/// A line this many metres under the ground is behind it. A survey has one height for a whole texel.
const GROUND_TOLERANCE: f32 = 0.2;
/// A thickness that lets one ray in a thousand through hides everything.
const OPAQUE: f32 = 7.0;

/// What a ray meets first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RayHit {
    /// The ground along it has not been surveyed yet, or has failed.
    Unknown,
    /// It gets to its end.
    Nothing,
    /// The ground.
    #[non_exhaustive]
    Ground {
        /// Where.
        position: DVec3,
    },
    /// Plants. The place is where they have come to hide half of what is behind.
    #[non_exhaustive]
    Plants {
        /// Where.
        position: DVec3,
        /// The index of the layer that is thickest there.
        layer: usize,
        /// The index in that layer of the species that is.
        species: usize,
    },
}

/// One step of a line.
#[derive(Clone, Copy, Default)]
struct Sample {
    /// In metres along the line.
    start: f64,
    length: f32,
    /// The texel at its middle, and its height above the ground there.
    index: usize,
    height: f32,
    /// The optical depth of a metre there: of all species, and of the thickest, with that one's indices.
    extinction: f32,
    thickest: (f32, [usize; 2]),
}

/// One species along one line.
struct Fog<'a> {
    silhouette: &'a Silhouette,
    bunching: Bunching,
    /// The cosine and the sine of the line's slope.
    slope: Vec2,
    /// Of its layer, and of itself in that.
    indices: [usize; 2],
}

impl Fog<'_> {
    /// For so many plants on a square metre, of a mean height.
    #[inline(always)]
    fn add_to(&self, sample: &mut Sample, plants: f32, height: f32, figure: &Figure) {
        let even = plants * figure.shown(self.silhouette, height, sample.height, self.slope);
        let reach = self.silhouette.reach * height * figure.size.height;
        let extinction = self.bunching.of(even, reach, sample.start, sample.length);
        sample.extinction += extinction;
        if extinction > sample.thickest.0 {
            sample.thickest = (extinction, self.indices);
        }
    }
}

struct Line {
    from: DVec3,
    way: DVec3,
    length: f64,
}

impl Line {
    fn new([from, to]: [DVec3; 2]) -> Result<Self> {
        let length = from.distance(to);
        require(is_in_world(from) && is_in_world(to) && length <= LONGEST_LINE, "lines", || {
            format!("{from} to {to} is not a line in the world of up to {LONGEST_LINE} m")
        })?;
        Ok(Self { from, way: (to - from).normalize_or_zero(), length })
    }

    #[inline]
    fn at(&self, distance: f64) -> DVec3 {
        self.from + self.way * distance
    }

    /// The page that it is on just after so many metres, and the metres at which it leaves that or ends.
    fn page_after(&self, distance: f64) -> (PageKey, f64) {
        /// Gets it over an edge that rounding has left it short of.
        const NUDGE: f64 = 1e-4;
        let (key, _) = PageKey::of_texel(0, texel_at(self.at(distance + NUDGE).xz()));
        let middle = key.area().centre();
        let to_edges = (middle + self.way.xz().signum() * (TILE_SIZE / 2.0) - self.from.xz()) / self.way.xz();
        // An edge that is not ahead is one that it runs along.
        let ahead = to_edges.to_array().into_iter().filter(|&to_edge| to_edge > distance);
        (key, ahead.fold(self.length, f64::min))
    }
}

impl Grass {
    /// Replaces `hidden` with one share for each line, from 0 to 1: how much the plants hide its ends from each other.
    /// It is 1 where the ground is in the way.
    ///
    /// It counts the plants that [`Self::stands`] does, as they are in still air. Like that, it never waits: a share is
    /// `None` until the ground along its line has been surveyed. It fails for a line of over 2 km.
    pub fn sight(&mut self, lines: impl IntoIterator<Item = [DVec3; 2]>, hidden: &mut Vec<Option<f32>>) -> Result<()> {
        let mut inquiry = self.inquiry(OnMiss::Defer);
        hidden.clear();
        for ends in lines {
            let mut thickness = 0.0;
            let outcome = inquiry.march(&Line::new(ends)?, |sample| {
                thickness += sample.extinction * sample.length;
                let is_hidden = thickness > OPAQUE || sample.height < -GROUND_TOLERANCE;
                if is_hidden { ControlFlow::Break(1.0) } else { ControlFlow::Continue(()) }
            });
            hidden.push(outcome.map(|outcome| outcome.break_value().unwrap_or(1.0 - libm::expf(-thickness))));
        }
        Ok(())
    }

    /// Replaces `hits` with what each ray meets first, on its way from its one end to its other. It counts, and fails,
    /// as [`Self::sight`] does.
    pub fn raycast(&mut self, rays: impl IntoIterator<Item = [DVec3; 2]>, hits: &mut Vec<RayHit>) -> Result<()> {
        let mut inquiry = self.inquiry(OnMiss::Defer);
        hits.clear();
        for ends in rays {
            let line = Line::new(ends)?;
            let mut to_half = LN_2;
            let outcome = inquiry.march(&line, |sample| {
                let middle = sample.start + f64::from(sample.length) / 2.0;
                let thickness = sample.extinction * sample.length;
                if sample.height < 0.0 {
                    // A falling ray went in a little earlier.
                    let back = if line.way.y < 0.0 { f64::from(sample.height) / line.way.y } else { 0.0 };
                    ControlFlow::Break(RayHit::Ground { position: line.at(middle - back.min(middle).min(STEP)) })
                } else if thickness >= to_half {
                    let position = line.at(sample.start + f64::from(to_half / sample.extinction));
                    let (_, [layer, species]) = sample.thickest;
                    ControlFlow::Break(RayHit::Plants { position, layer, species })
                } else {
                    to_half -= thickness;
                    ControlFlow::Continue(())
                }
            });
            hits.push(outcome.map_or(RayHit::Unknown, |outcome| outcome.break_value().unwrap_or(RayHit::Nothing)));
        }
        Ok(())
    }
}

impl Inquiry<'_> {
    /// Visits a line's samples in order, until `visit` breaks. `None` if it comes to ground that is not known first.
    fn march<T>(&mut self, line: &Line, mut visit: impl FnMut(&Sample) -> ControlFlow<T>) -> Option<ControlFlow<T>> {
        let mut samples = [Sample::default(); STRETCH];
        let slope = Vec2::new(line.way.xz().length() as f32, line.way.y as f32);
        let mut is_known = true;
        let mut distance = 0.0;
        while distance < line.length {
            let (key, end) = line.page_after(distance);
            // The rest of the pages are asked for all the same, so that they come together.
            let (Lookup::Found(page), true) = (self.surveyor.page(key), is_known) else {
                (is_known, distance) = (false, end);
                continue;
            };
            let count = take_samples(line, &page, &mut distance, end, &mut samples);
            let samples = &mut samples[..count];

            // Species go in the outer loop, since each has to find its marks on the page.
            let lowest = samples.iter().fold(f32::INFINITY, |lowest, sample| lowest.min(sample.height));
            for cover in page.survey.species.iter().filter(|_| lowest < page.survey.top) {
                let indices = [cover.layer(), cover.species()];
                let Some(scatter) = self.world.layers.get(cover.layer()) else { continue };
                let Some(silhouette) = scatter.silhouettes().get(cover.species()) else { continue };
                let layer = scatter.layer();
                let marks = self.state.is_marked(key.square).then(|| self.state.layer_tile(key.square, scatter.rules));
                if layer.individual || (marks.is_none() && layer.is_sown()) {
                    continue;
                }
                let bunching = Bunching::new(layer, line.from.xz(), line.way.xz());
                let unmarked = Figure::of(
                    &Condition::under(self.state.lying()),
                    self.sizes.of(layer, indices, Maturity::Untouched),
                );
                let fog = Fog { silhouette, bunching, slope, indices };
                // Most pages are alike all over, and then most of the work is the same for each sample.
                if marks.is_none() && cover.is_even() && !page.has_spacers() {
                    let (plants, height) = (cover.plants(0), cover.height(0));
                    if lowest < height * silhouette.top {
                        samples.iter_mut().for_each(|sample| fog.add_to(sample, plants, height, &unmarked));
                    }
                    continue;
                }
                for sample in samples.iter_mut() {
                    let (plants, height) = (cover.plants(sample.index), cover.height(sample.index));
                    let reaches = plants > 0.0 && sample.height < height * silhouette.top;
                    if reaches && !page.hides(sample.index, &[layer.field_mask]) {
                        let figure = marks.as_ref().map_or(unmarked, |marks| {
                            let condition = marks.bearing(sample.index, self.state.lying());
                            Figure::of(&condition, self.sizes.of(layer, indices, condition.maturity))
                        });
                        fog.add_to(sample, plants, height, &figure);
                    }
                }
            }
            if let ControlFlow::Break(found) = samples.iter().try_for_each(&mut visit) {
                return Some(ControlFlow::Break(found));
            }
        }
        is_known.then_some(ControlFlow::Continue(()))
    }
}

/// Fills `samples` along a line from `distance` on, and moves that on toward `end`. Returns how many it took.
#[inline]
fn take_samples(
    line: &Line,
    page: &SurveyedPage<'_>,
    distance: &mut f64,
    end: f64,
    samples: &mut [Sample; STRETCH],
) -> usize {
    let top = page.survey.top.max(LEAST_HEIGHT);
    let level_step = STEP.min(line.length / LEAST_SAMPLES).max(SHORTEST_STEP) as f32;
    let per_fall = line.way.y.abs().recip() as f32;
    // From here on, places are in texels from the page's corner, and distances from the first sample's start.
    let first = line.at(*distance);
    let origin = ((first.xz() - page.key.area().min) / TEXEL).as_vec2();
    let (way, climb) = ((line.way.xz() / TEXEL).as_vec2(), line.way.y as f32);
    let locate = |along: f32| {
        let last = Vec2::splat((PageKey::SIDE - 1) as f32);
        let [column, row] = (origin + way * along).clamp(Vec2::ZERO, last).as_uvec2().to_array();
        let index = row as usize * PageKey::SIDE + column as usize;
        // Nothing is in the way over a hole, where the ground is NaN.
        (index, (first.y as f32 - page.survey.ground[index] + climb * along).min(f32::MAX))
    };
    let mut take = |place: usize, start: f32, length: f32| {
        let (index, height) = locate(start + length / 2.0);
        samples[place] = Sample { start: *distance + f64::from(start), length, index, height, ..Sample::default() };
        height
    };

    // A shallow line takes even steps, which a processor can work on side by side.
    let (whole, least_fall) = ((end - *distance) as f32, top / SAMPLES_PER_HEIGHT);
    let steps = (whole / level_step).ceil().max(1.0) as usize;
    if level_step <= least_fall * per_fall && steps <= STRETCH {
        let length = whole / steps as f32;
        (0..steps).for_each(|step| _ = take(step, step as f32 * length, length));
        *distance = end;
        return steps;
    }
    let (mut count, mut start, (_, mut height)) = (0, 0.0, locate(0.0));
    let mut is_done = false;
    while !is_done && count < STRETCH {
        let step = level_step.min((height / 2.0 - top).max(least_fall) * per_fall);
        let length = step.min(whole - start);
        is_done = step >= whole - start;
        height = take(count, start, length);
        (count, start) = (count + 1, start + length);
    }
    *distance = if is_done { end } else { *distance + f64::from(start) };
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_along_the_edge_of_a_page_takes_one_step_for_each_page() {
        for quarter in 0..4 {
            let (sin, cos) = (f64::from(quarter) * 90.0).to_radians().sin_cos();
            let from = DVec3::new(80.0, 1.0, 80.0);
            let line = Line::new([from, from + DVec3::new(cos, 0.0, sin) * 100.0]).unwrap();
            let next = |&distance: &f64| (distance < line.length).then(|| line.page_after(distance).1);
            assert_eq!(std::iter::successors(next(&0.0), next).count(), 13, "{quarter}");
        }
    }
}
