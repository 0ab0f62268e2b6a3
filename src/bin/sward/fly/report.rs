//! A flight's figures, as JSON and as a table.

use std::io::{self, Write};

use serde_json::{Value, json};
use sward::Grass;

use super::log::{Log, Measure};
use crate::trace::Totals;
use crate::units::megabytes;

pub(super) fn json(log: &Log, adapter: &str, grass: &Grass, totals: &Totals) -> Value {
    let times = |measure| json!({ "p50": log.percentile(measure, 50), "p99": log.percentile(measure, 99), "max": log.max(measure) });
    let (median, most) = (|measure| log.percentile(measure, 50) as u64, |measure| log.max(measure) as u64);
    let stages = totals.iter().map(|(names, total)| (names.join(" / "), json!(total / f64::from(log.frames.max(1)))));
    json!({
        "frames": log.frames,
        "adapter": adapter,
        "workers": grass.options().workers,
        "layers": grass.world().layers.iter().map(|layer| &layer.name).collect::<Vec<_>>(),
        "update_ms": times(Measure::UpdateMs),
        "frame_ms": times(Measure::FrameMs),
        "late_frames": log.late_frames,
        "blades_drawn_p50": median(Measure::Drawn),
        "vertices_p50": median(Measure::Vertices),
        "triangles_p50": median(Measure::Triangles),
        "uploaded_bytes_p50": median(Measure::Uploaded),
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
        "density_scale_min": 1.0 - log.max(Measure::Thinness),
        "process_bytes": { "after_1_percent": log.process_bytes_at(1), "at_end": log.process_bytes_at(100) },
        "stage_ms_mean": stages.collect::<serde_json::Map<_, _>>(),
    })
}

pub(super) fn print(out: &mut impl Write, log: &Log, adapter: &str, totals: &Totals) -> io::Result<()> {
    writeln!(out, "{} frames, {} of them late. Adapter: {adapter}\n", log.frames, log.late_frames)?;
    writeln!(out, "{:<30}{:>10}{:>10}{:>10}", "", "p50", "p99", "max")?;
    for (name, measure, digits) in
        [("update, ms", Measure::UpdateMs, 3), ("frame, ms", Measure::FrameMs, 3), ("blades drawn", Measure::Drawn, 0)]
    {
        writeln!(
            out,
            "{name:<30}{:>10.digits$}{:>10.digits$}{:>10.digits$}",
            log.percentile(measure, 50),
            log.percentile(measure, 99),
            log.max(measure)
        )?;
    }
    let (blades, memory) = (log.max(Measure::ResidentBlades), megabytes(log.max(Measure::MemoryBytes) as usize));
    writeln!(
        out,
        "\nAt most: {blades} blades resident, {memory:.1} MB held, {} chunks spawned in a frame, {} draw calls\n",
        log.max(Measure::Spawned),
        log.max(Measure::DrawCalls)
    )?;
    writeln!(out, "{:<30}{:>10}{:>10}", "Where the time went", "ms/frame", "of frame")?;
    let frame = totals.get(&["frame"]).unwrap_or(1.0);
    for (names, total) in totals.iter() {
        let name = format!("{}{}", "  ".repeat(names.len() - 1), names.last().unwrap_or(&""));
        let name =
            if names.len() == 1 && ["grow", "survey"].contains(&names[0]) { format!("{name} (workers)") } else { name };
        writeln!(out, "{name:<30}{:>10.3}{:>9.0}%", total / f64::from(log.frames), 100.0 * total / frame)?;
    }
    Ok(())
}
