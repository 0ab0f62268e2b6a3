//! The frame as commands. None of these tests has a graphics API.

mod command;
mod compilers;
mod frames;
mod languages;
mod model;
mod scenes;
