//! Checks of the shaders' source, which need no adapter.

mod layouts;
mod sources;
mod translate;
mod variants;
