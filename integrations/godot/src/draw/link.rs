//! The main thread's hold on a stage.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use godot::classes::RenderingServer;
use godot::prelude::*;
use rustc_hash::FxHashMap;

use super::request::Request;
use super::stage::Stage;

thread_local! {
    /// On the thread for rendering, by the numbers of their links.
    static STAGES: RefCell<FxHashMap<u64, Stage>> = RefCell::default();
}

/// Dropping it frees all that the stage has made.
pub struct StageLink {
    number: u64,
    /// Why the stage has stopped drawing.
    failure: Arc<OnceLock<String>>,
}

/// By default that is this thread, and the work is done at once.
fn on_render_thread(work: impl FnOnce() + Send + Sync + 'static) {
    let mut server = RenderingServer::singleton();
    if server.is_on_render_thread() {
        return work();
    }
    let mut work = Some(work);
    server.call_on_render_thread(&Callable::from_sync_fn("sward", move |_| work.take().map_or((), |work| work())));
}

impl StageLink {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { number: NEXT.fetch_add(1, Ordering::Relaxed), failure: Arc::default() }
    }

    pub fn failure(&self) -> Option<&str> {
        self.failure.get().map(String::as_str)
    }

    pub fn draw(&self, request: Request) {
        let (number, failure) = (self.number, self.failure.clone());
        on_render_thread(move || {
            if failure.get().is_some() {
                return;
            }
            let stage = STAGES.with_borrow_mut(|stages| stages.remove(&number));
            let drawn = stage.map_or_else(Stage::new, Ok).and_then(|mut stage| stage.draw(&request).map(|()| stage));
            match drawn {
                Ok(stage) => _ = STAGES.with_borrow_mut(|stages| stages.insert(number, stage)),
                Err(error) => godot_error!("Sward: {}", failure.get_or_init(|| format!("grass is not drawn: {error}"))),
            }
        });
    }
}

impl Drop for StageLink {
    fn drop(&mut self) {
        let number = self.number;
        on_render_thread(move || drop(STAGES.with_borrow_mut(|stages| stages.remove(&number))));
    }
}
