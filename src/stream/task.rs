//! The two kinds of work that a worker does.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::grown::GrownBlades;
use super::prepared_world::PreparedWorld;
use crate::base::page::PageKey;
use crate::scatter::{Patch, Scatter, Survey};
use crate::source::SourceError;

pub(super) enum Task {
    Grow { scatter: Arc<Scatter>, patch: Patch, trace_number: u64 },
    Survey { world: Arc<PreparedWorld>, page: PageKey },
}

pub(super) enum Output {
    Blades(Arc<GrownBlades>),
    Survey(Arc<Survey>),
}

impl Output {
    pub(super) fn into_blades(self) -> Result<Arc<GrownBlades>, SourceError> {
        if let Self::Blades(grown) = self { Ok(grown) } else { Err(SourceError::NotLoaded) }
    }

    pub(super) fn into_survey(self) -> Result<Arc<Survey>, SourceError> {
        if let Self::Survey(survey) = self { Ok(survey) } else { Err(SourceError::NotLoaded) }
    }
}

impl Task {
    /// Runs it here and now. A panic in the host's code becomes an error.
    pub(super) fn run(&self) -> Result<Output, SourceError> {
        catch_unwind(AssertUnwindSafe(|| self.run_unguarded())).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(SourceError::Failed(format!("the ground or a mask panicked: {}", text.unwrap_or("no message"))))
        })
    }

    fn run_unguarded(&self) -> Result<Output, SourceError> {
        match self {
            Self::Grow { scatter, patch, trace_number } => {
                let _span = tracing::info_span!("grow", chunk = trace_number, layer = scatter.layer().name).entered();
                Ok(Output::Blades(GrownBlades::grow(scatter, patch)?))
            }
            Self::Survey { world, page } => {
                let _span = tracing::info_span!("survey", level = page.level).entered();
                Ok(Output::Survey(Survey::take(&*world.ground, &world.layers, *page)?.into()))
            }
        }
    }
}
