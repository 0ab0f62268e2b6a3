//! One ground from many.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{DVec2, Vec4};

use super::error::SourceError;
use super::ground::{Ground, GroundSamples};
use super::points::Points;
use crate::base::Area;

/// At each point, the highest of its parts. The default has none, and so is all hole.
#[derive(Debug, Default)]
pub struct TopmostGround {
    parts: Vec<(Area, Arc<dyn Ground>)>,
}

impl TopmostGround {
    /// The parts' bounds must not change afterwards.
    pub fn new(parts: impl IntoIterator<Item = Arc<dyn Ground>>) -> Self {
        Self { parts: parts.into_iter().map(|part| (part.bounds(), part)).collect() }
    }
}

impl Ground for TopmostGround {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        let mut touched = self.parts.iter().filter(|(bounds, _)| bounds.touches(points.area())).map(|(_, part)| part);
        if let Some(first) = touched.next() {
            first.sample(points, out)?;
        }
        for part in touched {
            let mut samples = GroundSamples::default();
            part.sample(points, &mut samples)?;
            for index in 0..points.len() {
                let Some((height, slopes)) = samples.get(index) else { continue };
                if out.get(index).is_none_or(|(highest, _)| height > highest) {
                    out.set(index, height, slopes);
                }
            }
        }
        Ok(())
    }

    fn vertex_color_at(&self, point: DVec2) -> Option<Vec4> {
        let near = self.parts.iter().filter(|(bounds, _)| bounds.touches(Area::around(point, 0.0)));
        let heights = near.filter_map(|(_, part)| Some((part, part.height_at(point).ok()??)));
        let (topmost, _) = heights.reduce(|highest, other| if other.1 > highest.1 { other } else { highest })?;
        topmost.vertex_color_at(point)
    }

    fn bounds(&self) -> Area {
        self.parts.iter().fold(Area::NOWHERE, |all, (bounds, _)| all.union(*bounds))
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        let ranges = self.parts.iter().map(|(_, part)| part.height_range());
        ranges.reduce(|a, b| a.start().min(*b.start())..=a.end().max(*b.end())).unwrap_or(0.0..=0.0)
    }
}
