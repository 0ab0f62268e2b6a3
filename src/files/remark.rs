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
}

impl std::fmt::Display for Remark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{}: {}", self.key, self.message)
    }
}
