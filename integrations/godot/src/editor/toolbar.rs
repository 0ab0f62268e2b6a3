//! The tools' controls, above the 3D viewport.

use godot::classes::{Button, ButtonGroup, CheckBox, ColorPickerButton, EditorSpinSlider, HBoxContainer, MenuButton};
use godot::prelude::*;
use sward::MeshMaskMode;
use sward::edit::{Brush, BrushMode, DrawingKind};
use sward::files::Preset;

use super::dragging::Addition;
use crate::convert;

/// What a button of the bar is for.
#[derive(Clone, Copy)]
enum Mode {
    Brush(BrushMode),
    Draw(DrawingKind),
    Plant,
}

/// What the left button does, with its settings.
#[derive(Clone, Copy)]
pub enum Tool {
    Brush(Brush),
    Drag(Addition),
}

const MODES: [(Mode, &str, &str); 8] = [
    (Mode::Brush(BrushMode::Add), "Add", "Paint where the edited layer grows."),
    (Mode::Brush(BrushMode::Erase), "Erase", "Paint where it does not."),
    (Mode::Brush(BrushMode::Smooth), "Smooth", "Soften the edges of what is painted."),
    (Mode::Brush(BrushMode::Color), "Color", "Paint its colour."),
    (Mode::Brush(BrushMode::Restore), "Restore", "Take painted colour away."),
    (
        Mode::Draw(DrawingKind::Path),
        "Path",
        "Drag to draw a path as wide as the size, or drag its points. Shift-click removes one.",
    ),
    (
        Mode::Draw(DrawingKind::Outline),
        "Outline",
        "Drag out a box, and then its corners and sides. Shift-click removes a corner.",
    ),
    (Mode::Plant, "Plant", "Click to place a plant of the edited species, or drag one. Shift-click removes one."),
];
const SLIDER_PIXELS: f32 = 96.0;

/// What the menu of layers can do.
#[derive(Clone, Copy)]
pub enum Change {
    AddLayer(Preset),
    RemoveLayer,
    AddSpecies,
    RemoveSpecies,
}

impl Change {
    /// In the menu's order.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::RemoveLayer, Self::AddSpecies, Self::RemoveSpecies]
            .into_iter()
            .chain(Preset::ALL.iter().copied().map(Self::AddLayer))
    }

    pub fn name(self) -> String {
        match self {
            Self::AddLayer(preset) => format!("Add a layer of {}", preset.name().replace('_', " ")),
            Self::RemoveLayer => "Remove the edited layer".into(),
            Self::AddSpecies => "Add a species".into(),
            Self::RemoveSpecies => "Remove the edited species".into(),
        }
    }
}

pub struct Toolbar {
    pub root: Gd<HBoxContainer>,
    pub menu: Gd<MenuButton>,
    /// Picks the edited layer and species.
    pub palette: Gd<MenuButton>,
    /// Ticks the layers that a brush acts on beside the edited one.
    pub more_layers: Gd<MenuButton>,
    modes: Vec<Gd<Button>>,
    size: Gd<EditorSpinSlider>,
    strength: Gd<EditorSpinSlider>,
    falloff: Gd<EditorSpinSlider>,
    color: Gd<ColorPickerButton>,
    one_species: Gd<CheckBox>,
    whole_world: Gd<CheckBox>,
    keep_to: Gd<CheckBox>,
}

fn slider(label: &str, [least, most]: [f64; 2], value: f64) -> Gd<EditorSpinSlider> {
    let mut slider = EditorSpinSlider::new_alloc();
    slider.set_name(label);
    slider.set_label(label);
    slider.set_min(least);
    slider.set_max(most);
    slider.set_step(0.05);
    slider.set_value(value);
    slider.set_custom_minimum_size(Vector2::new(SLIDER_PIXELS, 0.0));
    slider
}

fn check_box(text: &str, help: &str) -> Gd<CheckBox> {
    let mut check_box = CheckBox::new_alloc();
    check_box.set_name(text);
    check_box.set_text(text);
    check_box.set_tooltip_text(help);
    check_box
}

fn menu(text: &str, help: &str) -> Gd<MenuButton> {
    let mut menu = MenuButton::new_alloc();
    menu.set_name(text);
    menu.set_text(text);
    menu.set_tooltip_text(help);
    menu
}

impl Toolbar {
    pub fn new() -> Self {
        let (mut root, mut group, usual) =
            (HBoxContainer::new_alloc(), ButtonGroup::new_gd(), Brush::new(BrushMode::Add));
        root.set_name("SwardToolbar");
        root.set_visible(false);
        // With none pressed, the mouse selects and moves as usual.
        group.set_allow_unpress(true);
        let modes = MODES.map(|(_, name, help)| {
            let mut button = Button::new_alloc();
            button.set_name(name);
            button.set_text(name);
            button.set_tooltip_text(help);
            button.set_theme_type_variation("FlatButton");
            button.set_toggle_mode(true);
            button.set_button_group(&group);
            root.add_child(&button);
            button
        });
        let mut this = Self {
            root,
            menu: menu("Layers", "Add or remove a layer or a species."),
            palette: menu("Palette", "Pick the layer and the species to edit."),
            more_layers: menu("Also", "Pick more layers for the brushes to act on."),
            modes: modes.into(),
            size: slider("Size", [0.1, 100.0], usual.size),
            strength: slider("Strength", [0.0, 1.0], usual.strength.into()),
            falloff: slider("Falloff", [0.0, 1.0], usual.falloff.into()),
            color: ColorPickerButton::new_alloc(),
            one_species: check_box("One species", "Paint only the edited species."),
            whole_world: check_box("Whole world", "A new path or outline is for every layer."),
            keep_to: check_box("Keep to", "Plants keep to a new path or outline, in place of keeping off it."),
        };
        this.color.set_pick_color(convert::srgb(usual.color));
        this.color.set_edit_alpha(false);
        this.color.set_custom_minimum_size(Vector2::new(SLIDER_PIXELS / 3.0, 0.0));
        if let Some(mut popup) = this.more_layers.get_popup() {
            popup.set_hide_on_checkable_item_selection(false);
        }
        if let Some(mut popup) = this.menu.get_popup() {
            Change::all().for_each(|change| popup.add_item(&change.name()));
        }
        [&this.size, &this.strength, &this.falloff].into_iter().for_each(|slider| this.root.add_child(slider));
        this.root.add_child(&this.color);
        [&this.one_species, &this.whole_world, &this.keep_to].into_iter().for_each(|check| this.root.add_child(check));
        [&this.more_layers, &this.palette, &this.menu].into_iter().for_each(|menu| this.root.add_child(menu));
        this.show_settings();
        this
    }

    /// Calls this whenever a mode is pressed or let go.
    pub fn on_mode(&mut self, callable: &Callable) {
        self.modes.iter_mut().for_each(|button| _ = button.connect("pressed", callable));
    }

    fn mode(&self) -> Option<Mode> {
        Some(MODES[self.modes.iter().position(|button| button.is_pressed())?].0)
    }

    /// Shows only the settings that the mode has, since all would not fit.
    pub fn show_settings(&mut self) {
        let mode = self.mode();
        let (is_brush, is_drawing) = (matches!(mode, Some(Mode::Brush(_))), matches!(mode, Some(Mode::Draw(_))));
        self.size.set_visible(is_brush || matches!(mode, Some(Mode::Draw(DrawingKind::Path))));
        self.strength.set_visible(is_brush);
        self.falloff.set_visible(is_brush);
        self.color.set_visible(matches!(mode, Some(Mode::Brush(BrushMode::Color))));
        self.one_species.set_visible(is_brush);
        self.more_layers.set_visible(is_brush);
        self.whole_world.set_visible(is_drawing);
        self.keep_to.set_visible(is_drawing);
    }

    /// `None` while no mode is pressed.
    pub fn tool(&self) -> Option<Tool> {
        Some(match self.mode()? {
            Mode::Brush(mode) => Tool::Brush(self.brush(mode)),
            Mode::Draw(kind) => Tool::Drag(Addition::Drawing {
                kind,
                is_for_world: self.whole_world.is_pressed(),
                mode: if self.keep_to.is_pressed() { MeshMaskMode::Include } else { MeshMaskMode::Exclude },
                width: self.size.get_value() as f32,
            }),
            Mode::Plant => Tool::Drag(Addition::Plant),
        })
    }

    fn brush(&self, mode: BrushMode) -> Brush {
        let mut brush = Brush::new(mode);
        brush.size = self.size.get_value();
        brush.strength = self.strength.get_value() as f32;
        brush.falloff = self.falloff.get_value() as f32;
        brush.color = convert::linear(self.color.get_pick_color());
        brush
    }

    pub fn paints_one_species(&self) -> bool {
        self.one_species.is_pressed()
    }
}
