//! A widget for each kind of TOML value. Each returns the new value, if the user has given one.

use std::ops::RangeInclusive;

use egui::{Button, ComboBox, DragValue, Id, Slider, SliderClamping, TextEdit, TextWrapMode, Ui};
use sward::Color;
use sward::edit::Value;
use sward::schema::{Key, Kind};

use super::numbers;
use crate::edit::choices::Choice;

/// In egui's points.
const TEXT_WIDTH: f32 = 150.0;
/// The points of dragging that take a number over its whole range, and its step for each where it has none.
const DRAG_LENGTH: f64 = 300.0;
const PLAIN_SPEED: f64 = 0.1;

/// `usual` is the value that the key would have if the file left it out.
pub(super) fn show(ui: &mut Ui, id: Id, key: &Key, value: &Value, usual: Option<&Value>) -> Option<Value> {
    match (key.kind(), value) {
        (Kind::List { length: None, .. }, _) => toml(ui, id, value),
        (Kind::Spread, Value::Text(_)) => toml(ui, id, value),
        (Kind::Spread, _) => spread(ui, key, value, usual),
        (Kind::Choice(words), Value::Text(chosen)) if matches!(key.other_kind(), Some(Kind::Number)) => {
            let between = key.range().map(|range| range.start().midpoint(*range.end()).into());
            choice(ui, id, chosen, words).or(between.filter(|_| ui.small_button("Between").clicked()))
        }
        (Kind::Choice(words) | Kind::OpenChoice(words), Value::Text(chosen)) => choice(ui, id, chosen, words),
        (Kind::Color, Value::Text(own)) => color(ui, id, own),
        (_, Value::Text(own)) => text(ui, id, own).map(Value::from),
        (Kind::Bool, &Value::Bool(mut is_on)) => ui.checkbox(&mut is_on, "").changed().then(|| is_on.into()),
        (_, Value::List(items)) => match items.iter().map(finite_number).collect::<Option<Vec<_>>>() {
            Some(mut all) => {
                let changes = all.iter_mut().filter_map(|one| drag(ui, key, one).then_some(())).count();
                (changes > 0).then(|| Value::list(all))
            }
            None => toml(ui, id, value),
        },
        _ => match finite_number(value) {
            Some(mut own) => slider(ui, key, &mut own).then(|| own.into()),
            None => toml(ui, id, value),
        },
    }
}

fn finite_number(value: &Value) -> Option<f64> {
    value.as_f64().filter(|number| number.is_finite())
}

fn is_whole(key: &Key) -> bool {
    matches!(key.kind(), Kind::Integer { .. } | Kind::List { item: Kind::Integer { .. }, .. })
}

/// Whole numbers are dragged instead.
fn slider_range(key: &Key) -> Option<RangeInclusive<f64>> {
    key.slider().filter(|_| !is_whole(key))
}

/// A value from the file is left alone, even outside the slider's range.
fn slider(ui: &mut Ui, key: &Key, value: &mut f64) -> bool {
    let Some(range) = slider_range(key) else { return drag(ui, key, value) };
    let is_logarithmic = *range.start() > 0.0;
    let slider = Slider::new(value, range).logarithmic(is_logarithmic).clamping(SliderClamping::Never);
    numbers::add_slider(ui, slider).changed()
}

fn drag(ui: &mut Ui, key: &Key, value: &mut f64) -> bool {
    let speed = slider_range(key).map_or(PLAIN_SPEED, |range| (range.end() - range.start()) / DRAG_LENGTH);
    let drag = DragValue::new(value).update_while_editing(false).custom_parser(numbers::parser(ui)).speed(speed);
    ui.add(if is_whole(key) { drag.max_decimals(0) } else { drag }).changed()
}

fn spread(ui: &mut Ui, key: &Key, value: &Value, usual: Option<&Value>) -> Option<Value> {
    let part = |value: &Value, name| value.get(name)?.as_f64();
    let part_or_usual = |name| part(value, name).or_else(|| part(usual?, name)).unwrap_or(0.0);
    let [mut mean, mut spread] =
        value.as_f64().map_or_else(|| ["mean", "spread"].map(part_or_usual), |mean| [mean, 0.0]);
    let mut has_changed = drag(ui, key, &mut mean);
    ui.label("±");
    has_changed |= drag(ui, key, &mut spread);
    has_changed.then(|| Value::table([("mean", mean.into()), ("spread", spread.max(0.0).into())]))
}

/// Text that is no colour is shown as it is, so that it can be corrected.
fn color(ui: &mut Ui, id: Id, own: &str) -> Option<Value> {
    let Ok(color) = own.parse::<Color>() else { return text(ui, id, own).map(Value::from) };
    let mut srgb = color.to_srgb();
    ui.color_edit_button_srgb(&mut srgb).changed().then(|| Color::from_srgb(srgb).into())
}

/// A row of buttons for the other ways to read a plant's files.
pub(super) fn choices(ui: &mut Ui, all: Vec<Choice>) -> Option<Choice> {
    if all.is_empty() {
        return None;
    }
    let row = |ui: &mut Ui| {
        let mut clicked = None;
        for choice in all {
            if ui.add(Button::new(&choice.label).wrap_mode(TextWrapMode::Extend)).clicked() {
                clicked = Some(choice);
            }
        }
        clicked
    };
    ui.horizontal_wrapped(row).inner
}

pub(super) fn choice(ui: &mut Ui, id: Id, chosen: &str, choices: &[&str]) -> Option<Value> {
    let list = |ui: &mut Ui| {
        let clicked = choices.iter().filter(|&&choice| ui.selectable_label(choice == chosen, choice).clicked());
        clicked.last().map(|&choice| choice.into())
    };
    ComboBox::from_id_salt(id).selected_text(chosen).show_ui(ui, list).inner.flatten()
}

/// What is typed counts when the field is left, since half a name would only be an error.
pub(super) fn text(ui: &mut Ui, id: Id, own: &str) -> Option<String> {
    let mut typed = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| own.into());
    let response = ui.add(TextEdit::singleline(&mut typed).id(id).desired_width(TEXT_WIDTH));
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
        return None;
    }
    let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
    Some(typed).filter(|typed| response.lost_focus() && !is_cancelled && typed != own)
}

/// What is not TOML is taken for text, so that a file's name needs no quotes, and anything else gets a clear error.
fn toml(ui: &mut Ui, id: Id, value: &Value) -> Option<Value> {
    text(ui, id, &value.to_string()).map(|typed| typed.parse().unwrap_or_else(|_| typed.into()))
}
