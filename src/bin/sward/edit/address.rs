//! Where a table is in a world file.

/// The way from the top of a world file to one of its tables, which need not exist yet.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Address(pub(super) Vec<Step>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) key: &'static str,
    /// Its place in a list of tables.
    pub(super) index: Option<usize>,
    /// What to call it if it has to be added to that list.
    pub(super) name: Option<String>,
}

impl Address {
    pub const TOP: Self = Self(Vec::new());

    pub fn layer(index: usize) -> Self {
        Self::TOP.item("layer", index)
    }

    /// The table under one of its keys.
    pub fn child(&self, key: &'static str) -> Self {
        self.then(Step { key, index: None, name: None })
    }

    /// One of the list of tables under one of its keys.
    pub fn item(&self, key: &'static str, index: usize) -> Self {
        self.then(Step { key, index: Some(index), name: None })
    }

    /// As [`Self::item`], for the place at the list's end. Writing there adds a table with this name.
    pub fn new_item(&self, key: &'static str, index: usize, name: &str) -> Self {
        self.then(Step { key, index: Some(index), name: Some(name.into()) })
    }

    /// The same for a table before and after it is added.
    pub fn id(&self) -> impl std::hash::Hash + std::fmt::Debug + use<> {
        self.0.iter().map(|step| (step.key, step.index)).collect::<Vec<_>>()
    }

    fn then(&self, step: Step) -> Self {
        Self(self.0.iter().cloned().chain([step]).collect())
    }
}
