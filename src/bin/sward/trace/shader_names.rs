//! `--name-shaders`: says on stderr which shader is being compiled, so that what a driver prints there can be told apart.

use tracing::{Subscriber, span};
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::registry::LookupSpan;

use super::fields::Fields;
use crate::output;

/// The span in which a pipeline is made.
const COMPILE_SPAN: &str = "compile";

pub(super) struct ShaderNames;

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for ShaderNames {
    fn on_new_span(&self, attributes: &span::Attributes<'_>, _: &span::Id, _: Context<'_, S>) {
        if attributes.metadata().name() == COMPILE_SPAN {
            let mut fields = Fields::default();
            attributes.record(&mut fields);
            let name = fields.get("shader").and_then(|name| name.as_str()).unwrap_or_default();
            output::say(format_args!("Compiling {name}"));
        }
    }

    fn on_exit(&self, id: &span::Id, context: Context<'_, S>) {
        if context.metadata(id).is_some_and(|metadata| metadata.name() == COMPILE_SPAN) {
            output::say(format_args!("Compiled"));
        }
    }
}
