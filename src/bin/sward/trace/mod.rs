//! The command's `tracing` subscriber. It adds up where the time goes, and writes the `--trace` file.

mod fields;
mod file;
mod gpu;
mod shader_names;
mod totals;

use std::cell::RefCell;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tracing::{Event, Level, Subscriber, span};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

pub use file::START;
pub use gpu::{GpuPass, GpuTime};
pub use totals::Totals;

use crate::failure::{Failure, Result};
use fields::Fields;
use file::TraceFile;
use shader_names::ShaderNames;

/// The target of the library's events whose fields are counters.
const COUNTERS_TARGET: &str = "sward::counters";
/// The name in the totals that the GPU's passes are listed under.
const GPU_TOTAL: &str = "on the GPU";
/// An event has no length, but is written as a slice of this many microseconds so that arrows can attach to it.
const EVENT_LENGTH: f64 = 0.01;
const MICROSECONDS_PER_MS: f64 = 1e3;

/// The subscriber's layer, and a handle to what it has recorded. Clones share their records.
#[derive(Clone)]
pub struct Recorder {
    /// Time 0 of the trace.
    epoch: Instant,
    /// Whether there is a trace file, which can be asked here without the lock.
    has_file: bool,
    records: Arc<Mutex<Records>>,
}

struct Records {
    file: Option<TraceFile>,
    totals: Totals,
}

/// The spans that a thread is in, outermost first. The names are kept apart since they are a key of [`Totals`].
#[derive(Default)]
struct OpenSpans {
    names: Vec<&'static str>,
    /// When each was entered, in microseconds.
    starts: Vec<f64>,
}

thread_local! {
    static OPEN_SPANS: RefCell<OpenSpans> = RefCell::default();
}

/// Starts recording, to a trace at `path` if there is one. With `wants_totals`, times are added up even without it.
pub fn install(path: Option<&Path>, wants_totals: bool, names_shaders: bool) -> Result<Recorder> {
    let file = path.map(TraceFile::create).transpose()?;
    let has_file = file.is_some();
    let records = Arc::new(Mutex::new(Records { file, totals: Totals::default() }));
    let recorder = Recorder { epoch: Instant::now(), has_file, records };

    // With no subscriber, spans cost next to nothing.
    if has_file || wants_totals || names_shaders || cfg!(feature = "tracy") {
        // Chunk events and counters are at `DEBUG`, and only the file has a use for them.
        let level = if has_file { Level::DEBUG } else { Level::INFO };
        let filter = Targets::new().with_target("sward", level);
        let subscriber = tracing_subscriber::registry().with(filter).with(recorder.clone());
        let subscriber = subscriber.with(names_shaders.then_some(ShaderNames));
        #[cfg(feature = "tracy")]
        let subscriber = subscriber.with(tracing_tracy::TracyLayer::default());
        tracing::subscriber::set_global_default(subscriber).map_err(|error| Failure::Run(error.to_string()))?;
    }
    Ok(recorder)
}

impl Recorder {
    /// The time in each span since the last call.
    pub fn take_totals(&self) -> Totals {
        std::mem::take(&mut self.records().totals)
    }

    /// Ends the trace file, if there is one.
    pub fn finish(&self) -> Result<()> {
        self.records().file.take().map_or(Ok(()), TraceFile::finish)
    }

    fn records(&self) -> MutexGuard<'_, Records> {
        self.records.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Microseconds since the epoch.
    fn now(&self) -> f64 {
        self.epoch.elapsed().as_secs_f64() * 1e6
    }

    fn record_gpu_time(&self, time: GpuTime) {
        let name = time.pass.name();
        let start = self.now() - time.ago_ms * MICROSECONDS_PER_MS;
        let mut records = self.records();
        records.totals.add(&[GPU_TOTAL], time.ms);
        records.totals.add(&[GPU_TOTAL, name], time.ms);
        if let Some(file) = &mut records.file {
            file.gpu_slice(name, start, time.ms * MICROSECONDS_PER_MS);
        }
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Recorder {
    fn on_new_span(&self, attributes: &span::Attributes<'_>, id: &span::Id, context: Context<'_, S>) {
        // Fields are given only now, and the slice that shows them is written when the span ends.
        if self.has_file
            && let Some(span) = context.span(id)
        {
            let mut fields = Fields::default();
            attributes.record(&mut fields);
            span.extensions_mut().insert(fields);
        }
    }

    fn on_enter(&self, id: &span::Id, context: Context<'_, S>) {
        let name = context.metadata(id).map_or("", |metadata| metadata.name());
        OPEN_SPANS.with_borrow_mut(|open| {
            open.names.push(name);
            open.starts.push(self.now());
        });
    }

    fn on_exit(&self, id: &span::Id, context: Context<'_, S>) {
        let end = self.now();
        OPEN_SPANS.with_borrow_mut(|open| {
            let Some(start) = open.starts.pop() else { return };
            let mut records = self.records();
            records.totals.add(&open.names, (end - start) / MICROSECONDS_PER_MS);
            let name = open.names.pop().unwrap_or_default();
            if let Some(file) = &mut records.file
                && let Some(span) = context.span(id)
            {
                let fields = span.extensions_mut().remove::<Fields>().unwrap_or_default();
                file.thread_slice(name, start..end, fields);
            }
        });
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let target = event.metadata().target();
        if !self.has_file && target != gpu::TARGET {
            return;
        }
        let mut fields = Fields::default();
        event.record(&mut fields);
        if target == gpu::TARGET {
            if let Some(time) = GpuTime::from_fields(&fields) {
                self.record_gpu_time(time);
            }
            return;
        }

        let now = self.now();
        let mut records = self.records();
        let Some(file) = &mut records.file else { return };
        if target == COUNTERS_TARGET {
            file.counters(now, fields);
        } else {
            file.thread_slice(event.metadata().name(), now..now + EVENT_LENGTH, fields);
        }
    }
}
