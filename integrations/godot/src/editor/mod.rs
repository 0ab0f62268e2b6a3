//! What the add-on adds to Godot's editor: brushes, help, and the export of worlds.

mod aiming;
mod dragging;
mod export;
mod help;
mod marks;
mod painting;
mod palette;
mod plugin;
mod toolbar;
