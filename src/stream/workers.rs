//! The worker threads, and tickets for the jobs that they hold.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded};

use super::Scene;
use super::chunk::Crop;
use crate::base::page::PageKey;
use crate::base::{Error, ErrorKind, Result};
use crate::scatter::{Patch, Scatter, Survey};
use crate::source::SourceError;

const QUEUE: usize = 1024;
/// The most threads that may be left behind in sources that do not return.
const MOST_STUCK: usize = 64;
/// Waking a blocked thread is a system call, and can hand it the caller's core for the length of a job. So for
/// `LINGER` milliseconds after the latest job, idle workers look for the next by themselves, once in each `NAP`.
const LINGER: u64 = 500;
const NAP: Duration = Duration::from_millis(2);
const IDLE: u64 = u64::MAX;

/// Milliseconds. It is never read without threads, since a browser has neither.
fn clock() -> u64 {
    static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
    EPOCH.elapsed().as_millis() as u64
}

pub(super) enum Task {
    /// The number follows the chunk through the trace.
    Grow(Arc<Scatter>, Patch, u64),
    Survey(Arc<Scene>, PageKey),
}

pub(super) enum Output {
    Crop(Crop),
    Survey(Box<Survey>),
}

impl Output {
    pub(super) fn into_crop(self) -> Result<Crop, SourceError> {
        if let Self::Crop(crop) = self { Ok(crop) } else { Err(SourceError::NotLoaded) }
    }

    pub(super) fn into_survey(self) -> Result<Box<Survey>, SourceError> {
        if let Self::Survey(survey) = self { Ok(survey) } else { Err(SourceError::NotLoaded) }
    }
}

impl Task {
    /// Runs it here and now. A panic in the host's code becomes an error.
    pub(super) fn run(&self) -> Result<Output, SourceError> {
        let work = AssertUnwindSafe(|| match self {
            Self::Grow(scatter, patch, chunk) => {
                let _span = tracing::info_span!("grow", chunk, layer = scatter.layer().name).entered();
                Crop::grow(scatter, patch).map(Output::Crop)
            }
            Self::Survey(scene, key) => {
                let _span = tracing::info_span!("survey", level = key.level).entered();
                Survey::take(&*scene.ground, &scene.layers, *key).map(Output::Survey)
            }
        });
        catch_unwind(work).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(SourceError::Failed(format!("the ground or a mask panicked: {}", text.unwrap_or("no message"))))
        })
    }
}

struct Progress {
    cancelled: AtomicBool,
    done: AtomicBool,
    /// Milliseconds on the [`clock`], or `IDLE`.
    started: AtomicU64,
    result: Mutex<Option<Result<Output, SourceError>>>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { cancelled: false.into(), done: false.into(), started: IDLE.into(), result: None.into() }
    }
}

impl Progress {
    fn finish(&self, result: Result<Output, SourceError>) {
        *self.result.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        self.done.store(true, Ordering::Release);
    }
}

/// A claim on a job's result. Give it back with [`Workers::redeem`] or [`Workers::cancel`].
pub(super) struct Ticket(Arc<Progress>);

struct Thread {
    handle: JoinHandle<()>,
    busy_since: Arc<AtomicU64>,
    /// Set once another thread has taken its place; it ends when its job does.
    relieved: Arc<AtomicBool>,
}

type Job = (Task, Arc<Progress>);

/// `None` once the queue has closed.
fn next_job(queue: &Receiver<Job>, lingers: impl Fn() -> bool) -> Option<Job> {
    loop {
        match queue.try_recv() {
            Err(TryRecvError::Empty) if lingers() => std::thread::park_timeout(NAP),
            Err(TryRecvError::Empty) => return queue.recv().ok(),
            other => return other.ok(),
        }
    }
}

pub(crate) struct Workers {
    jobs: Option<Sender<Job>>,
    queue: Receiver<Job>,
    bell: (Sender<()>, Receiver<()>),
    threads: Vec<Thread>,
    stuck: Vec<Thread>,
    /// Used tickets, kept so that a steady update allocates nothing.
    spare: VecDeque<Arc<Progress>>,
    /// When a worker last took a job.
    latest: Arc<AtomicU64>,
    now: u64,
    timeout: Duration,
}

impl Workers {
    pub(crate) fn new(count: usize, timeout: Duration) -> Result<Self> {
        let room = if count == 0 { 0 } else { QUEUE };
        let (jobs, queue) = bounded(room);
        let mut workers = Self {
            jobs: Some(jobs),
            queue,
            bell: bounded(1),
            threads: Vec::new(),
            stuck: Vec::new(),
            spare: (0..room / 4).map(|_| Arc::default()).collect(),
            latest: Arc::default(),
            now: 0,
            timeout,
        };
        for index in 0..count {
            let thread = workers.spawn(index).map_err(|error| {
                Error::new(ErrorKind::Unsupported, format!("cannot start a worker thread ({error}); use 0 workers"))
            })?;
            workers.threads.push(thread);
        }
        Ok(workers)
    }

    fn spawn(&self, index: usize) -> std::io::Result<Thread> {
        let (busy_since, relieved) = (Arc::new(AtomicU64::new(IDLE)), Arc::new(AtomicBool::new(false)));
        let (queue, bell) = (self.queue.clone(), self.bell.0.clone());
        let (busy, leave, latest) = (busy_since.clone(), relieved.clone(), self.latest.clone());
        let handle = std::thread::Builder::new().name(format!("sward worker {index}")).spawn(move || {
            while !leave.load(Ordering::Relaxed)
                && let Some((task, progress)) = next_job(&queue, || clock() < latest.load(Ordering::Relaxed) + LINGER)
            {
                if !progress.cancelled.load(Ordering::Relaxed) {
                    let now = clock();
                    latest.store(now, Ordering::Relaxed);
                    progress.started.store(now, Ordering::Relaxed);
                    busy.store(now, Ordering::Relaxed);
                    progress.finish(task.run());
                    busy.store(IDLE, Ordering::Relaxed);
                }
                if queue.is_empty() {
                    // A full bell has already been rung.
                    let _ = bell.try_send(());
                }
            }
        })?;
        Ok(Thread { handle, busy_since, relieved })
    }

    pub(super) fn is_inline(&self) -> bool {
        self.threads.is_empty()
    }

    /// Reads the clock, and replaces the threads if all are stuck in a source, so that the rest streams on.
    pub(crate) fn watch(&mut self) {
        if self.is_inline() {
            return;
        }
        self.now = clock();
        self.stuck.retain(|thread| !thread.handle.is_finished());
        let overdue = |thread: &Thread| self.since(&thread.busy_since) > self.timeout / 10;
        if self.stuck.len() < MOST_STUCK && self.threads.iter().all(overdue) {
            for index in 0..self.threads.len() {
                if let Ok(fresh) = self.spawn(index) {
                    let stuck = std::mem::replace(&mut self.threads[index], fresh);
                    stuck.relieved.store(true, Ordering::Relaxed);
                    self.stuck.push(stuck);
                }
            }
        }
    }

    fn since(&self, moment: &AtomicU64) -> Duration {
        Duration::from_millis(self.now.saturating_sub(moment.load(Ordering::Relaxed)))
    }

    /// Queues the task, or with no threads runs it. `None` means that the queue is full.
    pub(super) fn submit(&mut self, task: Task) -> Option<Ticket> {
        let reusable = self.spare.front_mut().and_then(Arc::get_mut).map(|progress| *progress = Progress::default());
        let progress = reusable.and_then(|()| self.spare.pop_front()).unwrap_or_default();
        if self.is_inline() {
            progress.finish(task.run());
        } else {
            self.jobs.as_ref()?.try_send((task, progress.clone())).ok()?;
        }
        Some(Ticket(progress))
    }

    /// Whether the job has ended, or has run for so long that it counts as failed.
    pub(super) fn is_due(&self, Ticket(progress): &Ticket) -> bool {
        let jammed = self.stuck.len() >= MOST_STUCK
            && self.threads.iter().all(|thread| self.since(&thread.busy_since) > self.timeout);
        progress.done.load(Ordering::Acquire) || self.since(&progress.started) > self.timeout || jammed
    }

    /// The result of a job that is due.
    pub(super) fn redeem(&mut self, ticket: Ticket) -> Result<Output, SourceError> {
        let result = ticket.0.result.lock().unwrap_or_else(PoisonError::into_inner).take();
        self.cancel(ticket);
        result.unwrap_or_else(|| {
            Err(SourceError::Failed(format!(
                "the ground or a mask gave no answer in {:?}; have it return NotLoaded instead of waiting",
                self.timeout
            )))
        })
    }

    pub(super) fn cancel(&mut self, Ticket(progress): Ticket) {
        progress.cancelled.store(true, Ordering::Relaxed);
        // A ticket that a stuck thread holds blocks the reuse of those behind it, until this drops it.
        if self.spare.len() >= QUEUE {
            self.spare.pop_front();
        }
        self.spare.push_back(progress);
    }

    fn rouse(&self) {
        self.threads.iter().for_each(|thread| thread.handle.thread().unpark());
    }

    /// Sleeps until the queue has run dry, or for a moment.
    pub(crate) fn wait(&mut self) {
        if !self.is_inline() {
            self.rouse();
            let _ = self.bell.1.recv_timeout(Duration::from_millis(5));
        }
        self.watch();
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.jobs = None;
        self.queue.try_iter().for_each(drop);
        self.rouse();
        for thread in std::mem::take(&mut self.threads) {
            // A thread that is stuck in a source cannot be joined; it ends when the source returns.
            while !thread.handle.is_finished() && self.since(&thread.busy_since) <= self.timeout / 10 {
                std::thread::sleep(Duration::from_micros(200));
                self.now = clock();
            }
            if thread.handle.is_finished() {
                let _ = thread.handle.join();
            }
        }
    }
}
