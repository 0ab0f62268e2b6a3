//! Checks of the shaders' source, which need no adapter.

mod sources;
mod translate;
mod twins;
mod variants;
