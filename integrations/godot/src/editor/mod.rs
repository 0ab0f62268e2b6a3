//! What the add-on adds to Godot's editor: brushes, help, and the export of worlds.

mod aiming;
mod export;
mod help;
mod painting;
mod plugin;
mod toolbar;
