//! A widget for each kind of TOML value. Each returns the new value, if the user has given one.

use egui::{ComboBox, DragValue, Id, Slider, SliderClamping, TextEdit, Ui};
use sward::edit::Value;

use crate::edit::keys::Kind;
use crate::edit::values::{self, numbers_in};

/// In egui's points.
const TEXT_WIDTH: f32 = 150.0;
/// The points of dragging that take a number over its whole range, and its step for each where it has none.
const DRAG_LENGTH: f64 = 300.0;
const PLAIN_SPEED: f64 = 0.1;
/// A list of more numbers than this is edited as text.
const MOST_NUMBERS: usize = 3;

/// `usual` is the value that the key would have if the file left it out.
pub(super) fn show(ui: &mut Ui, id: Id, kind: Kind, value: &Value, usual: Option<&Value>) -> Option<Value> {
    let listed = numbers_in(value).filter(|all| all.len() <= MOST_NUMBERS && all.iter().all(|one| one.is_finite()));
    match (kind, value, listed) {
        (Kind::Toml, ..) => toml(ui, id, value),
        (Kind::Spread(reach), ..) => spread(ui, reach, value, usual),
        (Kind::OneOf(choices), Value::Text(chosen), _) => choice(ui, id, chosen, choices),
        (Kind::Listed(choices), Value::Text(chosen), _) => choice(ui, id, chosen, &choices()),
        (_, Value::Text(own), _) => match own.parse::<sward::Color>() {
            Ok(color) if own.starts_with('#') => {
                let mut srgb = color.to_srgb();
                ui.color_edit_button_srgb(&mut srgb).changed().then(|| values::color(srgb))
            }
            _ => text(ui, id, own).map(Value::from),
        },
        (_, Value::Bool(own), _) => {
            let mut is_on = *own;
            ui.checkbox(&mut is_on, "").changed().then(|| is_on.into())
        }
        (_, _, Some(mut all)) => {
            let changes = all.iter_mut().filter_map(|one| drag(ui, kind, one).then_some(())).count();
            (changes > 0).then(|| Value::list(all))
        }
        _ => match value.as_f64().filter(|own| own.is_finite()) {
            Some(mut own) => slider(ui, kind, &mut own).then(|| own.into()),
            None => toml(ui, id, value),
        },
    }
}

/// A value from the file is left alone, even outside the slider's range.
fn slider(ui: &mut Ui, kind: Kind, value: &mut f64) -> bool {
    let Kind::Between(least, most) = kind else { return drag(ui, kind, value) };
    let slider = Slider::new(value, least..=most).logarithmic(least > 0.0).clamping(SliderClamping::Never);
    ui.add(slider.update_while_editing(false)).changed()
}

fn drag(ui: &mut Ui, kind: Kind, value: &mut f64) -> bool {
    let drag = DragValue::new(value).update_while_editing(false);
    let drag = match kind {
        Kind::Between(least, most) => drag.speed((most - least) / DRAG_LENGTH),
        Kind::Whole => drag.speed(PLAIN_SPEED).max_decimals(0),
        _ => drag.speed(PLAIN_SPEED),
    };
    ui.add(drag).changed()
}

fn spread(ui: &mut Ui, reach: f64, value: &Value, usual: Option<&Value>) -> Option<Value> {
    let part = |value: &Value, key| value.get(key)?.as_f64();
    let part_or_usual = |key| part(value, key).or_else(|| part(usual?, key)).unwrap_or(0.0);
    let [mut mean, mut spread] =
        value.as_f64().map_or_else(|| ["mean", "spread"].map(part_or_usual), |mean| [mean, 0.0]);
    let mut has_changed = drag(ui, Kind::Between(0.0, reach), &mut mean);
    ui.label("±");
    has_changed |= drag(ui, Kind::Between(0.0, reach), &mut spread);
    has_changed.then(|| Value::table([("mean", mean.into()), ("spread", spread.max(0.0).into())]))
}

fn choice(ui: &mut Ui, id: Id, chosen: &str, choices: &[&str]) -> Option<Value> {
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
