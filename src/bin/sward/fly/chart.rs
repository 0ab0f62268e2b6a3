//! A flight as an SVG chart: one panel for each measure, over the same frames.

use super::log::{Log, Measure};
use crate::units::megabytes;

const WIDTH: f64 = 760.0;
const PANEL: f64 = 130.0;

pub(super) fn draw(log: &Log) -> String {
    let series = |measure: Measure, scale: f64| {
        log.points.iter().map(|(row, _)| row[measure as usize] * scale).collect::<Vec<_>>()
    };
    let panels = [
        ("Frame time, ms (the slowest in each stretch)", series(Measure::FrameMs, 1.0)),
        ("Queue depth, chunks", series(Measure::Pending, 1.0)),
        ("Memory under the budget, MB", series(Measure::MemoryBytes, megabytes(1))),
        ("Process memory, MB", log.points.iter().filter_map(|(_, bytes)| bytes.map(megabytes)).collect()),
    ];
    let height = PANEL * panels.len() as f64 + 30.0;
    let body: String =
        (0..).zip(&panels).map(|(index, (title, values))| panel(f64::from(index) * PANEL, title, values)).collect();
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{height}" font-family="sans-serif" font-size="12" fill="#333">
<rect width="{0}" height="{height}" fill="#fff"/>
{body}<text x="70" y="{1}">frame 0</text><text x="{2}" y="{1}" text-anchor="end">{3}</text>
</svg>
"##,
        WIDTH + 90.0,
        height - 12.0,
        WIDTH + 70.0,
        log.frames
    )
}

fn panel(top: f64, title: &str, values: &[f64]) -> String {
    let (most, floor, ceiling) = (values.iter().copied().fold(1e-9, f64::max), top + PANEL, top + 34.0);
    let point = |(index, value): (usize, &f64)| {
        format!(
            "{:.1},{:.1} ",
            70.0 + WIDTH * index as f64 / (values.len().max(2) - 1) as f64,
            floor - (floor - ceiling) * value / most
        )
    };
    format!(
        r##"<text x="70" y="{}" font-weight="bold">{title}</text>
<path d="M70 {ceiling}h{WIDTH}M70 {floor}h{WIDTH}" stroke="#ddd"/>
<text x="62" y="{}" text-anchor="end">{most:.1}</text><text x="62" y="{floor}" text-anchor="end">0</text>
<polyline points="{}" fill="none" stroke="#3c7a2a" stroke-width="1.5"/>
"##,
        top + 24.0,
        ceiling + 4.0,
        values.iter().enumerate().map(point).collect::<String>()
    )
}
