//! Warnings and notes about a file that loaded.

/// Something worth saying about a file that loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// The key that it is about, such as `terrain.heightmap`.
    pub key: String,
    /// That key's line in the world file.
    pub line: Option<usize>,
    /// What there is to say.
    pub message: String,
    /// Other ways to read the file that it is about, for an editor to offer.
    pub suggestions: Vec<Suggestion>,
}

/// A key that could be set beside the one that a [`Remark`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    /// What it does, in a few words for a button.
    pub label: String,
    /// The key's name in its table.
    pub key: &'static str,
    /// Its value, as TOML.
    pub value: String,
}

impl Remark {
    /// Its line is looked up when the whole file has been read.
    pub(super) fn new(key: &str, message: String) -> Self {
        Self { key: key.into(), line: None, message, suggestions: Vec::new() }
    }
}

impl std::fmt::Display for Remark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{}: {}", self.key, self.message)
    }
}
