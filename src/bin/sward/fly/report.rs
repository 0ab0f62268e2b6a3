//! A flight's figures, as JSON and as tables.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use sward::Grass;

use super::log::{Log, Measure};
use crate::trace::Totals;
use crate::units::megabytes;

/// The spans that the workers run, outside any frame.
const WORKER_SPANS: [&str; 2] = ["grow", "survey"];
/// The characters in a table's first column.
const NAME_WIDTH: usize = 30;
/// The characters in each of its others.
const NUMBER_WIDTH: usize = 10;

/// What is reported of a flight.
pub(super) struct Report {
    pub(super) log: Log,
    /// The adapter's name, or "none".
    pub(super) adapter: String,
    pub(super) totals: Totals,
}

impl Report {
    /// The content of the `--report` file.
    pub(super) fn to_json(&self, grass: &Grass) -> Value {
        let log = &self.log;
        let times = |measure| json!({ "p50": log.median(measure), "p99": log.percentile(measure, 99), "max": log.max(measure) });
        let median = |measure| log.median(measure) as u64;
        let most = |measure| log.max(measure) as u64;
        let layers: Vec<_> = grass.world().layers.iter().map(|layer| &layer.name).collect();
        let stages: Map<_, _> =
            self.totals.iter().map(|(path, total)| (path.join(" / "), json!(self.per_frame(total)))).collect();
        json!({
            "frames": log.frames,
            "adapter": self.adapter,
            "workers": grass.options().workers,
            "layers": layers,
            "update_ms": times(Measure::UpdateMs),
            "frame_ms": times(Measure::FrameMs),
            "late_frames": log.late_frames,
            "blades_drawn_p50": median(Measure::BladesDrawn),
            "vertices_p50": median(Measure::Vertices),
            "triangles_p50": median(Measure::Triangles),
            "uploaded_bytes_p50": median(Measure::UploadedBytes),
            "draw_calls_max": most(Measure::DrawCalls),
            "overflow_max": most(Measure::Overflow),
            "spawned_per_frame_max": most(Measure::Spawned),
            "pending_max": most(Measure::Pending),
            "in_flight_max": most(Measure::InFlight),
            "resident_blades_max": most(Measure::ResidentBlades),
            "resident_bytes_max": most(Measure::ResidentBytes),
            "memory_bytes_max": most(Measure::MemoryBytes),
            "pool_bytes_max": most(Measure::PoolBytes),
            "pool_used_bytes_max": most(Measure::PoolUsedBytes),
            "density_scale_min": 1.0 - log.max(Measure::DensityLoss),
            "process_bytes": { "after_1_percent": log.process_bytes_at(1), "at_end": log.process_bytes_at(100) },
            "stage_ms_mean": stages,
        })
    }

    /// Prints the tables that a flight ends with.
    pub(super) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { log, adapter, .. } = self;
        writeln!(out, "{} frames, {} of them late. Adapter: {adapter}\n", log.frames, log.late_frames)?;
        self.print_percentiles(out)?;
        self.print_maxima(out)?;
        self.print_stages(out)
    }

    fn print_percentiles(&self, out: &mut impl Write) -> io::Result<()> {
        let log = &self.log;
        writeln!(out, "{:<NAME_WIDTH$}{:>NUMBER_WIDTH$}{:>NUMBER_WIDTH$}{:>NUMBER_WIDTH$}", "", "p50", "p99", "max")?;
        let mut row = |name: &str, measure: Measure, decimals: usize| {
            write!(out, "{name:<NAME_WIDTH$}")?;
            for value in [log.median(measure), log.percentile(measure, 99), log.max(measure)] {
                write!(out, "{value:>NUMBER_WIDTH$.decimals$}")?;
            }
            writeln!(out)
        };
        row("update, ms", Measure::UpdateMs, 3)?;
        row("frame, ms", Measure::FrameMs, 3)?;
        row("blades drawn", Measure::BladesDrawn, 0)
    }

    fn print_maxima(&self, out: &mut impl Write) -> io::Result<()> {
        let blades = self.log.max(Measure::ResidentBlades);
        let memory = megabytes(self.log.max(Measure::MemoryBytes) as usize);
        let spawned = self.log.max(Measure::Spawned);
        let draw_calls = self.log.max(Measure::DrawCalls);
        writeln!(
            out,
            "\nAt most: {blades} blades resident, {memory:.1} MB held, {spawned} chunks spawned in a frame, \
             {draw_calls} draw calls\n"
        )
    }

    /// Prints each span's mean time, indented under its parent.
    fn print_stages(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(
            out,
            "{:<NAME_WIDTH$}{:>NUMBER_WIDTH$}{:>NUMBER_WIDTH$}",
            "Where the time went", "ms/frame", "of frame"
        )?;
        let frame_total = self.totals.get(&["frame"]).unwrap_or(1.0);
        for (path, total) in self.totals.iter() {
            let Some((name, ancestors)) = path.split_last() else { continue };
            let indent = "  ".repeat(ancestors.len());
            let remark = if ancestors.is_empty() && WORKER_SPANS.contains(name) { " (workers)" } else { "" };
            let label = format!("{indent}{name}{remark}");
            let mean = self.per_frame(total);
            let share = format!("{:.0}%", 100.0 * total / frame_total);
            writeln!(out, "{label:<NAME_WIDTH$}{mean:>NUMBER_WIDTH$.3}{share:>NUMBER_WIDTH$}")?;
        }
        Ok(())
    }

    fn per_frame(&self, total: f64) -> f64 {
        total / f64::from(self.log.frames.max(1))
    }
}
