//! Where a table is in a world file.

use std::hash::{Hash, Hasher};

/// The way from the top of a world file to one of its tables, which need not exist yet.
///
/// `Address::layer(0).item("species", 1).child("head")` is the head of the first layer's second species.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Address(pub(super) Vec<Step>);

#[derive(Clone, Debug, Eq)]
pub(super) struct Step {
    pub(super) key: String,
    /// Its place in a list of tables.
    pub(super) index: Option<usize>,
    /// What to call it if it has to be added to that list. Comparisons leave it out, so that a table has the same
    /// address before and after it is added.
    pub(super) name: Option<String>,
}

impl PartialEq for Step {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.index == other.index
    }
}

impl Hash for Step {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.key, self.index).hash(state);
    }
}

impl Address {
    /// The file's own table, which holds all the others.
    pub const TOP: Self = Self(Vec::new());

    /// One of the `[[layer]]` tables.
    pub fn layer(index: usize) -> Self {
        Self::TOP.item("layer", index)
    }

    /// The table that holds the key of a [`Remark`](crate::files::Remark) or an error, such as `layer[0].species[1].mesh`.
    pub fn around(key: &str) -> Self {
        let tables = key.rsplit_once('.').map_or("", |(tables, _)| tables).split('.').filter(|table| !table.is_empty());
        tables.fold(Self::TOP, |address, table| {
            let indexed = table.strip_suffix(']').and_then(|table| table.split_once('['));
            match indexed.and_then(|(name, index)| Some((name, index.parse().ok()?))) {
                Some((name, index)) => address.item(name, index),
                None => address.child(table),
            }
        })
    }

    /// The table under one of its keys.
    pub fn child(&self, key: &str) -> Self {
        self.then(Step { key: key.into(), index: None, name: None })
    }

    /// One of the list of tables under one of its keys.
    pub fn item(&self, key: &str, index: usize) -> Self {
        self.then(Step { key: key.into(), index: Some(index), name: None })
    }

    /// As [`Self::item`], for the place at the list's end. Writing there adds a table with this name.
    pub(super) fn new_item(&self, key: &str, index: usize, name: &str) -> Self {
        self.then(Step { key: key.into(), index: Some(index), name: Some(name.into()) })
    }

    fn then(&self, step: Step) -> Self {
        Self(self.0.iter().cloned().chain([step]).collect())
    }
}
