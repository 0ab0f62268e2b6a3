//! A form for any table of a world file, made from the list of its keys.
//!
//! It shows the keys that the file writes and the main ones that it leaves to a default. A menu adds any other.

use egui::{CollapsingHeader, Grid, Id, RichText, Ui};
use sward::edit::{Address, Document, Value};

use super::widgets;
use crate::edit::help;
use crate::edit::keys::{Key, Keys, Kind};

/// In egui's points.
const MENU_HEIGHT: f32 = 320.0;

/// A change that the user has asked for, and what to call it.
pub(super) type Edit = (String, Box<dyn FnOnce(&mut Document)>);

pub(super) struct Form<'a> {
    pub(super) document: &'a Document,
    pub(super) edits: Vec<Edit>,
}

impl Form<'_> {
    /// `usual` has the values of the keys that are to be shown even if the file leaves them out.
    pub(super) fn show(&mut self, ui: &mut Ui, table: &Address, keys: &Keys, usual: &Value) {
        let is_nested = |key: &&Key| matches!(key.kind, Kind::Table(_) | Kind::List(_));
        let own_keys = keys.iter().filter(|key| !matches!(key.kind, Kind::Elsewhere));
        let (shown, absent): (Vec<_>, Vec<_>) =
            own_keys.partition(|key| self.document.has(table, key.name) || usual.get(key.name).is_some());

        Grid::new(table).num_columns(2).show(ui, |ui| {
            for key in shown.iter().filter(|key| !is_nested(key)) {
                self.row(ui, table, keys, key, usual.get(key.name));
                ui.end_row();
            }
        });
        for key in shown.iter().copied().filter(is_nested) {
            match key.kind {
                Kind::Table(inner) => self.table(ui, table, key, inner, usual.get(key.name)),
                Kind::List(inner) => self.list(ui, table, key, inner),
                _ => {}
            }
        }
        let lists = shown.into_iter().filter(|key| matches!(key.kind, Kind::List(_)));
        self.add_menu(ui, table, keys, lists.chain(absent).collect());
    }

    fn row(&mut self, ui: &mut Ui, table: &Address, keys: &Keys, key: &'static Key, usual: Option<&Value>) {
        let written = self.document.get(table, key.name);
        let Some(value) = written.as_ref().or(usual) else { return };
        let name = RichText::new(key.name);
        explain(ui.label(if written.is_some() { name.strong() } else { name }), keys, key);
        ui.horizontal(|ui| {
            if let Some(new) = widgets::show(ui, Id::new((table, key.name)), key.kind, value, usual) {
                self.edit(key, table, move |document, table| document.set(table, key.name, new));
            }
            if written.is_some() && ui.small_button("×").on_hover_text("Leave it to its default").clicked() {
                self.edit(key, table, |document, table| document.unset(table, key.name));
            }
        });
    }

    fn table(&mut self, ui: &mut Ui, table: &Address, key: &'static Key, inner: &Keys, usual: Option<&Value>) {
        let written = self.document.get(table, key.name);
        let address = table.child(key.name);
        CollapsingHeader::new(key.name).id_salt(&address).show(ui, |ui| {
            let is_off = written.as_ref().is_some_and(|value| !matches!(value, Value::Table(_)));
            if !is_off {
                self.show(ui, &address, inner, usual.unwrap_or(&Value::table([])));
            }
            if written.is_some() {
                if ui.small_button(if is_off { "Turn on" } else { "Remove" }).clicked() {
                    self.edit(key, table, |document, table| document.unset(table, key.name));
                }
            } else if *table != Address::TOP && ui.small_button("Turn off").clicked() {
                // It is a preset's.
                self.edit(key, table, |document, table| document.set(table, key.name, false));
            }
        });
    }

    fn list(&mut self, ui: &mut Ui, table: &Address, key: &'static Key, inner: &Keys) {
        let count = self.document.count(table, key.name);
        for index in 0..count {
            let address = table.item(key.name, index);
            CollapsingHeader::new(format!("{} {}", key.name, index + 1)).id_salt(&address).show(ui, |ui| {
                self.show(ui, &address, inner, &Value::table([]));
                ui.horizontal(|ui| {
                    if ui.small_button("Remove").clicked() {
                        self.edit(key, table, move |document, table| document.remove(table, key.name, index));
                    }
                    if index + 1 < count && ui.small_button("Move down").clicked() {
                        self.edit(key, table, move |document, table| document.swap_with_next(table, key.name, index));
                    }
                });
            });
        }
    }

    fn add_menu(&mut self, ui: &mut Ui, table: &Address, keys: &Keys, mut addable: Vec<&'static Key>) {
        if addable.is_empty() {
            return;
        }
        addable.sort_by_key(|key| key.name);
        ui.menu_button("Add a key", |ui| {
            egui::ScrollArea::vertical().max_height(MENU_HEIGHT).show(ui, |ui| {
                for key in addable.into_iter().filter(|key| explain(ui.button(key.name), keys, key).clicked()) {
                    self.edit(key, table, |document, table| match (key.kind, key.first_value()) {
                        (Kind::List(_), first @ Value::Table(_)) => drop(document.push(table, key.name, first)),
                        (_, first) => document.set(table, key.name, first),
                    });
                }
            });
        });
    }

    fn edit(&mut self, key: &Key, table: &Address, change: impl FnOnce(&mut Document, &Address) + 'static) {
        let table = table.clone();
        self.edits.push((format!("the change of {}", key.name), Box::new(move |document| change(document, &table))));
    }
}

/// Shows what the manual says of a key while the cursor is over a widget.
fn explain(widget: egui::Response, keys: &Keys, key: &Key) -> egui::Response {
    match widget.hovered().then(|| help::of(keys, key.name)).flatten() {
        Some(meaning) => widget.on_hover_text(meaning),
        None => widget,
    }
}
