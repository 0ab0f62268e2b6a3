//! A form for any table of a world file, made from its schema.
//!
//! It shows the keys that the file writes and the main ones that it leaves to a default. A menu adds any other.

use egui::{CollapsingHeader, Grid, Id, RichText, Ui};
use sward::edit::{Address, Document, Value};
use sward::schema::{Key, Kind, Table};

use super::widgets;

/// In egui's points.
const MENU_HEIGHT: f32 = 320.0;

/// A change that the user has asked for, and what to call it.
pub(super) type Edit = (String, Box<dyn FnOnce(&mut Document)>);

pub(super) struct Form<'a> {
    pub(super) document: &'a Document,
    pub(super) edits: Vec<Edit>,
}

impl Form<'_> {
    /// `usual` has the values of keys that the file leaves out. The keys in `elsewhere` have a part of the window to
    /// themselves.
    pub(super) fn show(&mut self, ui: &mut Ui, table: &Address, keys: &Table, usual: &Value, elsewhere: &[&str]) {
        let is_nested = |key: &&Key| key.kind().table().is_some();
        let own_keys = keys.keys().filter(|key| !elsewhere.contains(&key.name()));
        let (shown, absent): (Vec<&Key>, Vec<&Key>) = own_keys.partition(|key| {
            self.document.has(table, key.name()) || (key.is_main() && usual.get(key.name()).is_some())
        });

        Grid::new(table).num_columns(2).show(ui, |ui| {
            for key in shown.iter().filter(|key| !is_nested(key)) {
                self.row(ui, table, key, usual.get(key.name()));
                ui.end_row();
            }
        });
        for key in shown.iter().copied().filter(is_nested) {
            match key.kind() {
                Kind::Table(inner) => self.table(ui, table, key, inner, usual.get(key.name())),
                Kind::Tables(inner) => self.list(ui, table, key, inner),
                _ => {}
            }
        }
        let lists = shown.into_iter().filter(|key| matches!(key.kind(), Kind::Tables(_)));
        self.add_menu(ui, table, lists.chain(absent).collect());
    }

    fn row(&mut self, ui: &mut Ui, table: &Address, key: &'static Key, usual: Option<&Value>) {
        let written = self.document.get(table, key.name());
        let Some(value) = written.as_ref().or(usual) else { return };
        let name = RichText::new(key.name());
        explain(ui.label(if written.is_some() { name.strong() } else { name }), key);
        ui.horizontal(|ui| {
            if let Some(new) = widgets::show(ui, Id::new((table, key.name())), key, value, usual) {
                self.edit(key, table, move |document, table| {
                    // A table would be merged into the one that is there.
                    if matches!(key.kind(), Kind::Map) {
                        document.unset(table, key.name());
                    }
                    document.set(table, key.name(), new);
                });
            }
            if written.is_some() && ui.small_button("×").on_hover_text("Leave it to its default").clicked() {
                self.edit(key, table, |document, table| document.unset(table, key.name()));
            }
        });
    }

    fn table(&mut self, ui: &mut Ui, table: &Address, key: &'static Key, inner: &Table, usual: Option<&Value>) {
        let written = self.document.get(table, key.name());
        let address = table.child(key.name());
        CollapsingHeader::new(key.name()).id_salt(&address).show(ui, |ui| {
            let is_off = written.as_ref().is_some_and(|value| !matches!(value, Value::Table(_)));
            if !is_off {
                self.show(ui, &address, inner, usual.unwrap_or(&Value::table([])), &[]);
            }
            if written.is_some() {
                if ui.small_button(if is_off { "Turn on" } else { "Remove" }).clicked() {
                    self.edit(key, table, |document, table| document.unset(table, key.name()));
                }
            } else if key.can_be_false() && ui.small_button("Turn off").clicked() {
                // It is a preset's.
                self.edit(key, table, |document, table| document.set(table, key.name(), false));
            }
        });
    }

    fn list(&mut self, ui: &mut Ui, table: &Address, key: &'static Key, inner: &Table) {
        let count = self.document.count(table, key.name());
        for index in 0..count {
            let address = table.item(key.name(), index);
            CollapsingHeader::new(format!("{} {}", key.name(), index + 1)).id_salt(&address).show(ui, |ui| {
                self.show(ui, &address, inner, &Value::table([]), &[]);
                ui.horizontal(|ui| {
                    if ui.small_button("Remove").clicked() {
                        self.edit(key, table, move |document, table| document.remove(table, key.name(), index));
                    }
                    if index + 1 < count && ui.small_button("Move down").clicked() {
                        self.edit(key, table, move |document, table| document.swap_with_next(table, key.name(), index));
                    }
                });
            });
        }
    }

    fn add_menu(&mut self, ui: &mut Ui, table: &Address, mut addable: Vec<&'static Key>) {
        if addable.is_empty() {
            return;
        }
        addable.sort_by_key(|key| key.name());
        ui.menu_button("Add a key", |ui| {
            egui::ScrollArea::vertical().max_height(MENU_HEIGHT).show(ui, |ui| {
                for key in addable.into_iter().filter(|key| explain(ui.button(key.name()), key).clicked()) {
                    let example: Value = key.example_toml().parse().expect("a test parses each example");
                    self.edit(key, table, |document, table| match key.kind() {
                        Kind::Tables(_) => drop(document.push(table, key.name(), example)),
                        _ => document.set(table, key.name(), example),
                    });
                }
            });
        });
    }

    fn edit(&mut self, key: &Key, table: &Address, change: impl FnOnce(&mut Document, &Address) + 'static) {
        let table = table.clone();
        self.edits.push((format!("the change of {}", key.name()), Box::new(move |document| change(document, &table))));
    }
}

/// Shows a key's help while the cursor is over a widget.
fn explain(widget: egui::Response, key: &Key) -> egui::Response {
    if widget.hovered() { widget.on_hover_text(key.help().replace('`', "")) } else { widget }
}
