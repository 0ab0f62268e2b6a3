//! Adds up where the time goes, and writes the Chrome trace format that Perfetto opens.
//!
//! `tracing-chrome` would do for spans, but it cannot write counters, flows, or a track for the GPU.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::Instant;

use serde_json::{Map, Value, json};
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber, span};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

use crate::failure::{Failure, Result};
use crate::output;

/// The target of events that carry a GPU pass's time.
pub const GPU: &str = "sward::gpu";
const GPU_TRACK: usize = 0;

#[derive(Clone)]
pub struct Recorder {
    epoch: Instant,
    writes: bool,
    log: Arc<Mutex<Log>>,
}

#[derive(Default)]
struct Log {
    file: Option<(PathBuf, BufWriter<File>)>,
    error: Option<io::Error>,
    threads: Vec<ThreadId>,
    /// Milliseconds, by the names of a span's parents and itself.
    totals: BTreeMap<Vec<&'static str>, f64>,
}

impl Log {
    fn write(&mut self, event: Value) {
        if let Some((_, file)) = &mut self.file
            && let Err(error) = write!(file, ",\n{event}")
        {
            self.error.get_or_insert(error);
        }
    }

    fn track(&mut self) -> usize {
        let thread = std::thread::current();
        let known = self.threads.iter().position(|&id| id == thread.id());
        1 + known.unwrap_or_else(|| {
            self.threads.push(thread.id());
            self.write(name_track(self.threads.len(), thread.name().unwrap_or("thread")));
            self.threads.len() - 1
        })
    }

    /// A slice on this thread's track. Those of one chunk are joined by arrows.
    fn slice(&mut self, name: &str, [start, end]: [f64; 2], fields: Map<String, Value>) {
        let mut event =
            json!({ "name": name, "ph": "X", "pid": 1, "tid": self.track(), "ts": start, "dur": end - start });
        if let Some(chunk) = fields.get("chunk").and_then(Value::as_u64) {
            (event["bind_id"], event["flow_in"], event["flow_out"]) =
                (json!(format!("{chunk:#x}")), json!(true), json!(true));
        }
        event["args"] = fields.into();
        self.write(event);
    }

    fn add(&mut self, names: &[&'static str], milliseconds: f64) {
        match self.totals.get_mut(names) {
            Some(total) => *total += milliseconds,
            None => _ = self.totals.insert(names.into(), milliseconds),
        }
    }
}

fn name_track(track: usize, name: &str) -> Value {
    json!({ "name": "thread_name", "ph": "M", "pid": 1, "tid": track, "args": { "name": name } })
}

/// Records to `path`, if there is one. With `totals`, times are added up even without it.
pub fn install(path: Option<&Path>, totals: bool) -> Result<Recorder> {
    let mut log = Log::default();
    if let Some(path) = path {
        let mut file = BufWriter::new(output::create(path)?);
        log.error = write!(file, "{{\"traceEvents\":[\n{}", name_track(GPU_TRACK, "GPU")).err();
        log.file = Some((path.into(), file));
    }
    let recorder = Recorder { epoch: Instant::now(), writes: path.is_some(), log: Arc::new(Mutex::new(log)) };
    if path.is_some() || totals || cfg!(feature = "tracy") {
        let level = if path.is_some() { Level::DEBUG } else { Level::INFO };
        let subscriber =
            tracing_subscriber::registry().with(Targets::new().with_target("sward", level)).with(recorder.clone());
        #[cfg(feature = "tracy")]
        let subscriber = subscriber.with(tracing_tracy::TracyLayer::default());
        tracing::subscriber::set_global_default(subscriber).map_err(|error| Failure::Run(error.to_string()))?;
    }
    Ok(recorder)
}

impl Recorder {
    fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn microseconds(&self) -> f64 {
        self.epoch.elapsed().as_secs_f64() * 1e6
    }

    /// The milliseconds in each span since the last call.
    pub fn take_totals(&self) -> BTreeMap<Vec<&'static str>, f64> {
        std::mem::take(&mut self.log().totals)
    }

    pub fn finish(&self) -> Result<()> {
        let mut log = self.log();
        let Some((path, mut file)) = log.file.take() else { return Ok(()) };
        let ended = writeln!(file, "\n]}}").and_then(|()| file.flush());
        log.error.take().map_or(ended, Err).map_err(|error| Failure::writing(&path, error))
    }
}

#[derive(Default)]
struct Fields(Map<String, Value>);

impl Visit for Fields {
    fn record_debug(&mut self, field: &Field, value: &dyn std::fmt::Debug) {
        self.record_str(field, &format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.0.insert(field.name().into(), value.into());
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.0.insert(field.name().into(), value.into());
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.0.insert(field.name().into(), value.into());
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.0.insert(field.name().into(), value.into());
    }
}

thread_local! {
    /// The names of this thread's open spans, and when each was entered.
    static OPEN: RefCell<(Vec<&'static str>, Vec<f64>)> = RefCell::default();
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Recorder {
    fn on_new_span(&self, attributes: &span::Attributes<'_>, id: &span::Id, context: Context<'_, S>) {
        if let Some(span) = context.span(id).filter(|_| self.writes) {
            let mut fields = Fields::default();
            attributes.record(&mut fields);
            span.extensions_mut().insert(fields);
        }
    }

    fn on_enter(&self, id: &span::Id, context: Context<'_, S>) {
        OPEN.with_borrow_mut(|(names, starts)| {
            names.push(context.metadata(id).map_or("", |metadata| metadata.name()));
            starts.push(self.microseconds());
        });
    }

    fn on_exit(&self, id: &span::Id, context: Context<'_, S>) {
        OPEN.with_borrow_mut(|(names, starts)| {
            let (end, mut log) = (self.microseconds(), self.log());
            let start = starts.pop().unwrap_or(end);
            log.add(names, (end - start) / 1e3);
            if let (Some(name), Some(span)) = (names.pop(), context.span(id).filter(|_| self.writes)) {
                log.slice(name, [start, end], span.extensions_mut().remove::<Fields>().unwrap_or_default().0);
            }
        });
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let target = event.metadata().target();
        if !self.writes && target != GPU {
            return;
        }
        let mut fields = Fields::default();
        event.record(&mut fields);
        let (now, mut log, Fields(fields)) = (self.microseconds(), self.log(), fields);
        if target == GPU {
            let pass = crate::stage::PASSES
                .into_iter()
                .find(|&pass| fields.get("pass").is_some_and(|name| name == pass))
                .unwrap_or("other");
            let [ago, length] = ["ago_ms", "ms"].map(|key| fields.get(key).and_then(Value::as_f64).unwrap_or(0.0));
            log.add(&["on the GPU"], length);
            log.add(&["on the GPU", pass], length);
            log.write(json!({ "name": pass, "ph": "X", "pid": 1, "tid": GPU_TRACK, "ts": now - ago * 1e3, "dur": length * 1e3 }));
        } else if target == "sward::counters" {
            fields.into_iter().for_each(|(name, value)| {
                log.write(json!({ "name": name, "ph": "C", "pid": 1, "ts": now, "args": { "value": value } }))
            });
        } else {
            log.slice(event.metadata().name(), [now, now + 0.01], fields);
        }
    }
}
