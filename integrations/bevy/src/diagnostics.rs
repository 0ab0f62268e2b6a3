//! The measurements that the plugin adds to Bevy's `DiagnosticsStore`. Each is the sum over all fields.

use bevy::diagnostic::{Diagnostic, DiagnosticPath, Diagnostics, RegisterDiagnostic};
use bevy::prelude::*;

use crate::{Grass, GrassSystems};

/// The blades that are grown and ready to draw.
pub const RESIDENT_BLADES: DiagnosticPath = DiagnosticPath::const_new("sward/resident_blades");
/// The plants that were drawn, over all cameras and shadows.
pub const DRAWN_BLADES: DiagnosticPath = DiagnosticPath::const_new("sward/drawn_blades");
/// The chunks that are wanted and not yet grown.
pub const PENDING_CHUNKS: DiagnosticPath = DiagnosticPath::const_new("sward/pending_chunks");
/// The bytes that `memory_mb` limits.
pub const CPU_BYTES: DiagnosticPath = DiagnosticPath::const_new("sward/cpu_bytes");
/// The bytes of blades, lists and poses on the GPU.
pub const GPU_BYTES: DiagnosticPath = DiagnosticPath::const_new("sward/gpu_bytes");

type Measure = fn(&Grass) -> usize;

const MEASURES: [(DiagnosticPath, Measure); 5] = [
    (RESIDENT_BLADES, |grass| grass.stats().resident_blades),
    (DRAWN_BLADES, |grass| grass.render_stats().blades_drawn),
    (PENDING_CHUNKS, |grass| grass.stats().pending),
    (CPU_BYTES, |grass| grass.stats().memory_bytes),
    (GPU_BYTES, |grass| grass.render_stats().pool_bytes + grass.render_stats().frame_bytes),
];

pub(crate) fn plugin(app: &mut App) {
    for (path, _) in MEASURES {
        app.register_diagnostic(Diagnostic::new(path));
    }
    app.add_systems(PostUpdate, measure.in_set(GrassSystems::Report));
}

fn measure(mut diagnostics: Diagnostics, fields: Query<&Grass>) {
    for (path, measure) in MEASURES {
        diagnostics.add_measurement(&path, || fields.iter().map(measure).sum::<usize>() as f64);
    }
}
