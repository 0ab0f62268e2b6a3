//! What may have been misread in a file.

/// Something that Sward ignored, clamped or guessed, with its cure.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct FileWarning {
    /// It is worded to follow the file's name.
    pub(super) text: String,
    /// With any of these keys, the author has said what was meant, and there is no warning.
    pub(super) settled_by: &'static [&'static str],
}

impl FileWarning {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), settled_by: &[] }
    }

    pub(super) fn unless(self, keys: &'static [&'static str]) -> Self {
        Self { settled_by: keys, ..self }
    }
}

/// The warnings of one or more files. Each is kept once, with the first file that had it.
#[derive(Clone, Default)]
pub(super) struct FileWarnings(pub(super) Vec<(String, FileWarning)>);

impl FileWarnings {
    pub(super) fn of(file: &str, warnings: impl IntoIterator<Item = FileWarning>) -> Self {
        let mut all = Self::default();
        all.add(file, warnings);
        all
    }

    pub(super) fn add(&mut self, file: &str, warnings: impl IntoIterator<Item = FileWarning>) {
        for warning in warnings {
            if self.0.iter().all(|(_, known)| *known != warning) {
                self.0.push((file.into(), warning));
            }
        }
    }
}
