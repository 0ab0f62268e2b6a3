//! Writes Chrome's trace event format, which Perfetto opens.
//!
//! `tracing-chrome` would do for spans, but it cannot write counters, flows, or a track for the GPU.
//!
//! Times are in microseconds. An event's `ph` is its kind: `X` for a slice of time on a track, `C` for a value of
//! a counter, and `M` for metadata. Its `tid` is its track.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::thread::ThreadId;

use serde_json::{Value, json};

use super::fields::Fields;
use crate::failure::{Failure, Result};
use crate::output;

/// What a trace begins with.
pub const START: &str = "{\"traceEvents\":[";
/// The format wants a process for each event, and there is only one.
const PROCESS: u32 = 1;
const GPU_TRACK: usize = 0;
const FIRST_THREAD_TRACK: usize = 1;

/// A trace that is being written.
pub(super) struct TraceFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The first write that failed. A subscriber cannot return errors, so this waits for [`Self::finish`].
    error: Option<io::Error>,
    /// The threads that have a track, in the order of their tracks.
    threads: Vec<ThreadId>,
}

impl TraceFile {
    pub(super) fn create(path: &Path) -> Result<Self> {
        let mut writer = BufWriter::new(output::create(path)?);
        let error = write!(writer, "{START}\n{}", track_name(GPU_TRACK, "GPU")).err();
        Ok(Self { path: path.into(), writer, error, threads: Vec::new() })
    }

    /// Writes a slice on this thread's track. Those of one chunk are joined by arrows, which the format calls a flow.
    pub(super) fn thread_slice(&mut self, name: &str, time: Range<f64>, fields: Fields) {
        let mut event = slice(name, self.thread_track(), time.start, time.end - time.start);
        if let Some(chunk) = fields.get("chunk").and_then(Value::as_u64) {
            event["bind_id"] = json!(format!("{chunk:#x}"));
            event["flow_in"] = json!(true);
            event["flow_out"] = json!(true);
        }
        event["args"] = fields.into_map().into();
        self.write(event);
    }

    /// Writes a slice on the GPU's track.
    pub(super) fn gpu_slice(&mut self, name: &str, start: f64, duration: f64) {
        self.write(slice(name, GPU_TRACK, start, duration));
    }

    /// Writes each field as the value of the counter of that name.
    pub(super) fn counters(&mut self, time: f64, fields: Fields) {
        for (name, value) in fields.into_map() {
            self.write(json!({ "name": name, "ph": "C", "pid": PROCESS, "ts": time, "args": { "value": value } }));
        }
    }

    /// Ends the file, and reports the first error in all its writing.
    pub(super) fn finish(mut self) -> Result<()> {
        let ended = writeln!(self.writer, "\n]}}").and_then(|()| self.writer.flush());
        match self.error.or(ended.err()) {
            Some(error) => Err(Failure::writing(&self.path, error)),
            None => Ok(()),
        }
    }

    /// The track of the calling thread, which is added and named on first use.
    fn thread_track(&mut self) -> usize {
        let thread = std::thread::current();
        if let Some(index) = self.threads.iter().position(|&id| id == thread.id()) {
            return FIRST_THREAD_TRACK + index;
        }
        let track = FIRST_THREAD_TRACK + self.threads.len();
        self.threads.push(thread.id());
        self.write(track_name(track, thread.name().unwrap_or("thread")));
        track
    }

    fn write(&mut self, event: Value) {
        if let Err(error) = write!(self.writer, ",\n{event}") {
            self.error.get_or_insert(error);
        }
    }
}

fn slice(name: &str, track: usize, start: f64, duration: f64) -> Value {
    json!({ "name": name, "ph": "X", "pid": PROCESS, "tid": track, "ts": start, "dur": duration })
}

fn track_name(track: usize, name: &str) -> Value {
    json!({ "name": "thread_name", "ph": "M", "pid": PROCESS, "tid": track, "args": { "name": name } })
}
