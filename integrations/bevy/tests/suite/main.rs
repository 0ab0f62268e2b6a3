//! The plugin's tests, in one binary so that Bevy links once. Those that draw need a graphics adapter.

mod assets;
mod basics;
mod conventions;
mod farming;
mod game;
mod gameplay;
mod light;
mod passes;
mod picture;
mod plants;
mod server;
mod sources;
