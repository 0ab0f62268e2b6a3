//! A flight as an SVG chart: one panel for each measure, over the same frames. Lengths are in pixels.

use super::log::{Log, Measure};
use crate::units::megabytes;

const PLOT_WIDTH: f64 = 760.0;
/// Room for the scales.
const LEFT_MARGIN: f64 = 70.0;
const RIGHT_MARGIN: f64 = 20.0;
/// Room for the frame numbers.
const BOTTOM_MARGIN: f64 = 30.0;
const PANEL_HEIGHT: f64 = 130.0;
/// From a panel's top to the baseline of its title.
const TITLE_BASELINE: f64 = 24.0;
/// From a panel's top to its plot.
const PLOT_TOP: f64 = 34.0;
/// Where the labels of a scale end.
const SCALE_RIGHT: f64 = LEFT_MARGIN - 8.0;
const FONT_SIZE: f64 = 12.0;
/// The least value at the top of a scale, so that a plot of zeros does not divide by 0.
const LEAST_SCALE: f64 = 1e-9;

struct Panel {
    title: &'static str,
    /// One for each stretch of the flight.
    values: Vec<f64>,
}

/// The text of the SVG file.
pub(super) fn draw(log: &Log) -> String {
    let maxima = |measure| log.stretches.iter().map(move |stretch| stretch.max(measure));
    let held = maxima(Measure::MemoryBytes).map(|bytes| megabytes(bytes as usize));
    let process = log.stretches.iter().filter_map(|stretch| stretch.process_bytes).map(megabytes);
    let panels = [
        Panel { title: "Frame time, ms (the slowest in each stretch)", values: maxima(Measure::FrameMs).collect() },
        Panel { title: "Queue depth, chunks", values: maxima(Measure::Pending).collect() },
        Panel { title: "Memory under the budget, MB", values: held.collect() },
        Panel { title: "Process memory, MB", values: process.collect() },
    ];
    let body: String = panels.iter().enumerate().map(|(row, panel)| panel.draw(row as f64 * PANEL_HEIGHT)).collect();

    let right = LEFT_MARGIN + PLOT_WIDTH;
    let width = right + RIGHT_MARGIN;
    let height = PANEL_HEIGHT * panels.len() as f64 + BOTTOM_MARGIN;
    let baseline = height - FONT_SIZE;
    let frames = log.frames;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="{FONT_SIZE}" fill="#333">
<rect width="{width}" height="{height}" fill="#fff"/>
{body}<text x="{LEFT_MARGIN}" y="{baseline}">frame 0</text><text x="{right}" y="{baseline}" text-anchor="end">{frames}</text>
</svg>
"##
    )
}

impl Panel {
    /// Its SVG elements, with its top at `top`.
    fn draw(&self, top: f64) -> String {
        let Self { title, values } = self;
        let ceiling = top + PLOT_TOP;
        let floor = top + PANEL_HEIGHT;
        let most = values.iter().copied().fold(LEAST_SCALE, f64::max);
        let steps = (values.len().max(2) - 1) as f64;

        let mut points = String::new();
        for (index, value) in values.iter().enumerate() {
            let x = LEFT_MARGIN + PLOT_WIDTH * index as f64 / steps;
            let y = floor - (floor - ceiling) * value / most;
            points += &format!("{x:.1},{y:.1} ");
        }

        let title_baseline = top + TITLE_BASELINE;
        // Centres the digits on the line.
        let most_baseline = ceiling + FONT_SIZE / 3.0;
        format!(
            r##"<text x="{LEFT_MARGIN}" y="{title_baseline}" font-weight="bold">{title}</text>
<path d="M{LEFT_MARGIN} {ceiling}h{PLOT_WIDTH}M{LEFT_MARGIN} {floor}h{PLOT_WIDTH}" stroke="#ddd"/>
<text x="{SCALE_RIGHT}" y="{most_baseline}" text-anchor="end">{most:.1}</text><text x="{SCALE_RIGHT}" y="{floor}" text-anchor="end">0</text>
<polyline points="{points}" fill="none" stroke="#3c7a2a" stroke-width="1.5"/>
"##
        )
    }
}
