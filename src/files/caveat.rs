//! What may have been misread in a file.

/// Something that Sward ignored, clamped or guessed, with its cure.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Caveat {
    /// It is worded to follow the file's name.
    pub(super) text: String,
    /// With any of these keys, the author has said what was meant, and there is no warning.
    pub(super) settled_by: &'static [&'static str],
}

impl Caveat {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), settled_by: &[] }
    }

    pub(super) fn unless(self, keys: &'static [&'static str]) -> Self {
        Self { settled_by: keys, ..self }
    }
}

/// The caveats of one or more files. Each is kept once, with the first file that had it.
#[derive(Clone, Default)]
pub(super) struct Caveats(pub(super) Vec<(String, Caveat)>);

impl Caveats {
    pub(super) fn of(file: &str, caveats: impl IntoIterator<Item = Caveat>) -> Self {
        let mut all = Self::default();
        all.add(file, caveats);
        all
    }

    pub(super) fn add(&mut self, file: &str, caveats: impl IntoIterator<Item = Caveat>) {
        for caveat in caveats {
            if self.0.iter().all(|(_, known)| *known != caveat) {
                self.0.push((file.into(), caveat));
            }
        }
    }
}
