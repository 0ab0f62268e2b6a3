//! Changes to a world file's TOML that keep its comments, its order and its style.

use std::fmt;
use std::str::FromStr;

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value as Toml};

use super::address::{Address, Step};
use super::value::{Value, not_toml};
use crate::base::{Error, Result};

/// Lists that are data rather than settings, and are written an entry to a line and not under headers.
const COMPACT_LISTS: [&str; 2] = ["density", "color"];
const ENTRY_INDENT: &str = "\n    ";

/// A world file as it is written. Changes to it keep its comments, its order and its style.
///
/// A table may be written under a header, inline or with dotted keys, and a list of tables may be one table alone.
/// A change to a place that does not hold a table does nothing. Values are not checked here, but when the text is loaded.
#[derive(Clone, Debug)]
pub struct Document(DocumentMut);

impl FromStr for Document {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse().map(Self).map_err(not_toml)
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

impl Document {
    /// What the file writes under a key of a table; `None` if it leaves the key to a default or a preset.
    pub fn get(&self, table: &Address, key: &str) -> Option<Value> {
        let value = self.item(table, key)?.clone().into_value().ok()?;
        Some(Value::from_toml(&value))
    }

    /// Whether the file writes a key. Unlike [`Self::get`], it copies nothing.
    pub fn has(&self, table: &Address, key: &str) -> bool {
        self.item(table, key).is_some()
    }

    pub(super) fn text_at(&self, table: &Address, key: &str) -> Option<&str> {
        self.item(table, key)?.as_str()
    }

    /// How many tables the list under a key has.
    pub fn count(&self, table: &Address, key: &str) -> usize {
        match self.item(table, key) {
            Some(Item::ArrayOfTables(tables)) => tables.len(),
            Some(Item::Value(Toml::Array(values))) => values.len(),
            other => other.is_some_and(Item::is_table_like).into(),
        }
    }

    /// Sets a key, and adds the tables on the way to it. A table is merged into one that is there, key by key.
    pub fn set(&mut self, table: &Address, key: &str, value: impl Into<Value>) {
        if let Some(table) = self.make(&table.0).and_then(Item::as_table_like_mut) {
            set_in(table, key, value.into().to_toml());
        }
    }

    /// Gives another table a key as this one has it, if it does.
    pub(super) fn copy_key(&mut self, from: &Address, to: &Address, key: &str) {
        if let Some(Ok(value)) = self.item(from, key).cloned().map(Item::into_value)
            && let Some(table) = self.make(&to.0).and_then(Item::as_table_like_mut)
        {
            set_in(table, key, value);
        }
    }

    /// Removes a key, with the comments that belong to it.
    pub fn unset(&mut self, table: &Address, key: &str) {
        if self.has(table, key)
            && let Some(item) = self.make(&table.0)
        {
            item.as_table_like_mut().and_then(|table| table.remove(key));
            if let Some(inline) = item.as_inline_table_mut() {
                tidy(inline);
            }
        }
    }

    /// Adds a table with the [entries](Value::entries) of `new` to the end of the list under a key, and returns its address.
    pub fn push(&mut self, table: &Address, key: &str, new: Value) -> Address {
        let address = table.item(key, self.count(table, key));
        if let Some(parent) = self.make(&table.0) {
            push_in(parent, key, new.to_toml_table());
        }
        address
    }

    /// Removes a table from the list under a key, and the key with its last. For layers and species, use
    /// [`Self::remove_layer`] and [`Self::remove_species`].
    pub fn remove(&mut self, table: &Address, key: &str, index: usize) {
        match self.count(table, key) {
            count if index >= count => {}
            1 => self.unset(table, key),
            _ => match self.list(table, key) {
                Some(Item::ArrayOfTables(tables)) => drop(tables.remove(index)),
                Some(Item::Value(Toml::Array(values))) => drop(values.remove(index)),
                _ => {}
            },
        }
    }

    /// Makes a table of a list change places with the next. Each takes its comments and its own tables along. For
    /// layers, use [`Self::swap_layer_with_next`].
    pub fn swap_with_next(&mut self, table: &Address, key: &str, index: usize) {
        if index.saturating_add(1) >= self.count(table, key) {
            return;
        }
        match self.list(table, key) {
            Some(Item::ArrayOfTables(tables)) => {
                let mut later = tables.remove(index + 1);
                let mut earlier = tables.remove(index);
                let old = [positions_in(&later), positions_in(&earlier)].concat();
                let mut new = old.clone();
                new.sort_unstable();
                let moved = |position| old.iter().position(|&other| other == position).map_or(position, |at| new[at]);
                renumber(&mut later, &moved);
                renumber(&mut earlier, &moved);
                tables.insert(index, earlier);
                tables.insert(index, later);
            }
            Some(Item::Value(Toml::Array(values))) => {
                let later = values.remove(index + 1);
                let earlier = values.replace(index, later.clone());
                values.insert_formatted(index + 1, later);
                values.replace(index + 1, earlier);
            }
            _ => {}
        }
    }

    fn item(&self, table: &Address, key: &str) -> Option<&Item> {
        let mut item = self.0.as_item();
        for step in &table.0 {
            item = item.get(&step.key)?;
            if let Some(index) = step.index.filter(|&index| index > 0 || !item.is_table_like()) {
                item = item.get(index)?;
            }
        }
        item.get(key)
    }

    fn list(&mut self, table: &Address, key: &str) -> Option<&mut Item> {
        self.make(&table.0)?.as_table_like_mut()?.get_mut(key)
    }

    /// The table at the end of these steps, which is added if it is missing.
    fn make(&mut self, steps: &[Step]) -> Option<&mut Item> {
        let mut item = self.0.as_item_mut();
        for (depth, Step { key, index, name }) in steps.iter().enumerate() {
            let own = item.get(key);
            match (index, name) {
                (None, _) if own.is_none() && depth == 0 => {
                    let mut table = Table::new();
                    table.set_position(positions_in(item.as_table()?).pop());
                    item.as_table_mut()?.insert(key, Item::Table(table));
                }
                (None, _) if own.is_none() => set_in(item.as_table_like_mut()?, key, InlineTable::new().into()),
                (&Some(index), Some(name)) if own.is_none_or(|list| !has_item(list, index)) => {
                    push_in(item, key, InlineTable::from_iter([("name", name)]));
                }
                _ => {}
            }
            item = item.as_table_like_mut()?.get_mut(key)?;
            if let Some(index) = index.filter(|&index| index > 0 || !item.is_table_like()) {
                item = item.get_mut(index)?;
            }
        }
        Some(item)
    }
}

fn has_item(list: &Item, index: usize) -> bool {
    if list.is_table_like() { index == 0 } else { list.get(index).is_some() }
}

fn set_in(table: &mut dyn TableLike, key: &str, mut value: Toml) {
    match (table.get_mut(key), &value) {
        (Some(old), Toml::InlineTable(new)) if old.is_table_like() => {
            for (key, value) in new {
                set_in(old.as_table_like_mut().expect("it is like a table"), key, value.clone());
            }
        }
        (Some(Item::Value(old)), _) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        _ => {
            // In an inline table, the space before the closing brace belongs to the last value.
            if let Some((_, Item::Value(last))) = table.iter_mut().last()
                && last.decor().suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
            {
                last.decor_mut().set_suffix("");
            }
            value.decor_mut().clear();
            table.remove(key);
            table.insert(key, Item::Value(value));
        }
    }
}

/// Evens out the spaces of an inline table that is on one line, and so has no comments.
fn tidy(table: &mut InlineTable) {
    if !table.to_string().trim().contains('\n') {
        table.fmt();
    }
}

fn push_in(parent: &mut Item, key: &str, mut new: InlineTable) {
    let takes_headers = parent.as_table().is_some_and(|table| !table.is_dotted()) && !COMPACT_LISTS.contains(&key);
    let end_of_parent = parent.as_table().and_then(|table| positions_in(table).pop());
    let Some(parent) = parent.as_table_like_mut() else { return };
    let list =
        parent.entry(key).or_insert(if takes_headers { ArrayOfTables::new().into() } else { Array::new().into() });

    // One that stands alone becomes the first of a list.
    *list = match std::mem::take(list) {
        Item::Table(only) if !only.is_dotted() => ArrayOfTables::from_iter([only]).into(),
        Item::Table(only) => Array::from_iter([only.into_inline_table()]).into(),
        Item::Value(Toml::InlineTable(mut only)) => {
            let decor = std::mem::take(only.decor_mut());
            only.set_dotted(false);
            let mut values = Array::from_iter([only]);
            *values.decor_mut() = decor;
            values.into()
        }
        other => other,
    };
    match list {
        Item::ArrayOfTables(tables) => {
            let mut table = new.into_table();
            table.set_position(tables.iter().flat_map(positions_in).max().or(end_of_parent));
            tables.push(table);
        }
        Item::Value(Toml::Array(values)) => {
            // Looking at the entries first spares printing a long list whole.
            if values.is_empty()
                || values.iter().any(|value| value.to_string().contains('\n'))
                || values.to_string().contains('\n')
            {
                new.decor_mut().set_prefix(ENTRY_INDENT);
                values.set_trailing_comma(true);
                if values.is_empty() {
                    values.set_trailing("\n");
                }
            }
            values.push_formatted(new.into());
        }
        _ => {}
    }
}

/// Where in the file its header and those of the tables in it are, in order.
fn positions_in(table: &Table) -> Vec<isize> {
    let inner = table.iter().flat_map(|(_, item)| match item {
        Item::Table(table) => positions_in(table),
        Item::ArrayOfTables(tables) => tables.iter().flat_map(positions_in).collect(),
        _ => Vec::new(),
    });
    let mut positions: Vec<_> = inner.chain(table.position()).collect();
    positions.sort_unstable();
    positions
}

fn renumber(table: &mut Table, moved: &impl Fn(isize) -> isize) {
    table.set_position(table.position().map(moved));
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(table) => renumber(table, moved),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|table| renumber(table, moved)),
            _ => {}
        }
    }
}
