//! The brushes' controls, above the 3D viewport.

use godot::classes::{Button, ButtonGroup, CheckBox, ColorPickerButton, EditorSpinSlider, HBoxContainer, MenuButton};
use godot::prelude::*;
use sward::edit::{Brush, BrushMode};
use sward::files::Preset;

use crate::convert;

const MODES: [(BrushMode, &str, &str); 5] = [
    (BrushMode::Add, "Add", "Paint where the edited layer grows."),
    (BrushMode::Erase, "Erase", "Paint where it does not."),
    (BrushMode::Smooth, "Smooth", "Soften the edges of what is painted."),
    (BrushMode::Color, "Color", "Paint its colour."),
    (BrushMode::Restore, "Restore", "Take painted colour away."),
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
    modes: Vec<Gd<Button>>,
    size: Gd<EditorSpinSlider>,
    strength: Gd<EditorSpinSlider>,
    falloff: Gd<EditorSpinSlider>,
    color: Gd<ColorPickerButton>,
    one_species: Gd<CheckBox>,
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
            menu: MenuButton::new_alloc(),
            modes: modes.into(),
            size: slider("Size", [0.1, 100.0], usual.size),
            strength: slider("Strength", [0.0, 1.0], usual.strength.into()),
            falloff: slider("Falloff", [0.0, 1.0], usual.falloff.into()),
            color: ColorPickerButton::new_alloc(),
            one_species: CheckBox::new_alloc(),
        };
        this.color.set_pick_color(convert::srgb(usual.color));
        this.color.set_edit_alpha(false);
        this.color.set_custom_minimum_size(Vector2::new(SLIDER_PIXELS / 3.0, 0.0));
        this.one_species.set_text("One species");
        this.one_species.set_tooltip_text("Paint only the edited species.");
        this.menu.set_text("Layers");
        if let Some(mut popup) = this.menu.get_popup() {
            Change::all().for_each(|change| popup.add_item(&change.name()));
        }
        [&this.size, &this.strength, &this.falloff].into_iter().for_each(|slider| this.root.add_child(slider));
        this.root.add_child(&this.color);
        this.root.add_child(&this.one_species);
        this.root.add_child(&this.menu);
        this
    }

    /// `None` while no mode is pressed.
    pub fn brush(&self) -> Option<Brush> {
        let mut brush = Brush::new(MODES[self.modes.iter().position(|button| button.is_pressed())?].0);
        brush.size = self.size.get_value();
        brush.strength = self.strength.get_value() as f32;
        brush.falloff = self.falloff.get_value() as f32;
        brush.color = convert::linear(self.color.get_pick_color());
        Some(brush)
    }

    pub fn paints_one_species(&self) -> bool {
        self.one_species.is_pressed()
    }
}
