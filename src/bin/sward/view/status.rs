//! The last message to the user.

use std::fmt::Display;
use std::time::Duration;

use web_time::Instant;

use crate::output;

/// How long a message stays in the window.
const LIFETIME: Duration = Duration::from_secs(6);

#[derive(Default)]
pub(super) struct Status(Option<(String, Instant)>);

impl Status {
    /// Shows a message in the window and on stderr.
    pub(super) fn tell(&mut self, message: String) {
        output::say(&message);
        self.0 = Some((message, Instant::now()));
    }

    pub(super) fn tell_failure(&mut self, outcome: Result<(), impl Display>) {
        if let Err(failure) = outcome {
            self.tell(failure.to_string());
        }
    }

    pub(super) fn fresh(&self) -> Option<&str> {
        self.0.as_ref().filter(|(_, told)| told.elapsed() < LIFETIME).map(|(message, _)| &**message)
    }
}
