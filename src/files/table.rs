//! Typed reading of a TOML table. A key that is never asked for is an error, which names the nearest that was.

use std::collections::BTreeSet;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::document::Document;
use super::value::Value;
use crate::base::{Error, ErrorKind, Result};
use crate::field::Spread;

/// The newest version of world files and scripts that this release reads.
const FORMAT: u32 = 1;

/// One table of a [`Document`]. Its errors carry keys relative to it, and gain its own key on their way out.
pub(super) struct Table<'a> {
    document: &'a Document<'a>,
    entries: &'a DeTable<'a>,
    /// Its whole key, such as `layer[0].mask`; empty for the top table.
    path: String,
    /// The keys that have been asked for, whether or not it has them.
    known_keys: BTreeSet<&'static str>,
}

/// Runs `read` on a document's top table. An error gets the file, and the line of its key.
pub(super) fn read_document<T>(document: &Document<'_>, read: impl FnOnce(&mut Table<'_>) -> Result<T>) -> Result<T> {
    let entries = document.parse()?;
    let result = Table::new(document, &entries, String::new()).read_whole(|table| {
        check_format(table)?;
        read(table)
    });
    result.map_err(|error| document.locate(error))
}

fn check_format(table: &mut Table<'_>) -> Result<()> {
    match table.get("format")?.unwrap_or(FORMAT) {
        FORMAT => Ok(()),
        0 => Err(Error::invalid("format", "there is no format 0; use 1")),
        newer => {
            let message = format!("{newer} is newer than this release, which reads {FORMAT}; upgrade Sward");
            Err(Error::new(ErrorKind::Unsupported, message).under("format"))
        }
    }
}

impl<'a> Table<'a> {
    fn new(document: &'a Document<'a>, entries: &'a DeTable<'a>, path: String) -> Self {
        let table = Self { document, entries, path, known_keys: BTreeSet::new() };
        for key in entries.keys() {
            document.record(table.path_of(key.get_ref()), key.span().start);
        }
        table
    }

    /// The whole key of one of its entries.
    pub(super) fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.into() } else { format!("{}.{key}", self.path) }
    }

    /// The key's value, or `None` if the key is not there.
    pub(super) fn get<T: Value>(&mut self, key: &'static str) -> Result<Option<T>> {
        let Some(value) = self.entry(key) else { return Ok(None) };
        match T::from_toml(value.get_ref()) {
            Some(typed) => Ok(Some(typed)),
            None => Err(self.mismatch(value, &T::expected()).under(key)),
        }
    }

    /// Overwrites `target` if the key is there.
    pub(super) fn set<T: Value>(&mut self, key: &'static str, target: &mut T) -> Result<()> {
        if let Some(value) = self.get(key)? {
            *target = value;
        }
        Ok(())
    }

    /// The same for a setting that may be absent.
    pub(super) fn set_some<T: Value>(&mut self, key: &'static str, target: &mut Option<T>) -> Result<()> {
        *target = self.get(key)?.or(target.take());
        Ok(())
    }

    /// Changes `target` by the table under `key`, if there is one. `read` is given what it was, and `false` removes it.
    pub(super) fn change<T>(
        &mut self,
        key: &'static str,
        target: &mut Option<T>,
        read: impl FnOnce(&mut Self, Option<T>) -> Result<T>,
    ) -> Result<()> {
        let Some(value) = self.entry(key) else { return Ok(()) };
        let old = target.take();
        if value.get_ref().as_bool() != Some(false) {
            *target = Some(self.enter(key, value, |table| read(table, old))?);
        }
        Ok(())
    }

    /// Overwrites `target` with a number, or `{ mean, spread }`. A missing spread is 0, and a missing mean stays.
    pub(super) fn set_spread(&mut self, key: &'static str, target: &mut Spread) -> Result<()> {
        let Some(value) = self.entry(key) else { return Ok(()) };
        *target = if let Some(mean) = f32::from_toml(value.get_ref()) {
            mean.into()
        } else if value.get_ref().is_table() {
            self.enter(key, value, |table| {
                let mean = table.get("mean")?.unwrap_or(target.mean);
                let spread = table.get("spread")?.unwrap_or(0.0);
                Ok(Spread::new(mean, spread))
            })?
        } else {
            return Err(self.mismatch(value, "a number, or { mean = 1, spread = 0.1 }").under(key));
        };
        Ok(())
    }

    /// Whether `key` holds a table with no `spread` in it.
    pub(super) fn lacks_spread(&self, key: &str) -> bool {
        let table = self.entries.get(key).and_then(|value| value.get_ref().as_table());
        table.is_some_and(|table| !table.contains_key("spread"))
    }

    /// A named value, in any letter case.
    pub(super) fn choice<T: Clone>(&mut self, key: &'static str, choices: &[(&str, T)]) -> Result<Option<T>> {
        self.get::<String>(key)?.map(|word| choose(key, &word, choices)).transpose()
    }

    /// Runs `read` on the table under `key`, if there is one.
    pub(super) fn table<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.entry(key) else { return Ok(None) };
        self.enter(key, value, read).map(Some)
    }

    /// Runs `read` on each of a list of tables, with its index. One in single brackets counts as a list of one.
    pub(super) fn tables<T>(
        &mut self,
        key: &'static str,
        mut read: impl FnMut(usize, &mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some(value) = self.entry(key) else { return Ok(Vec::new()) };
        let items = match value.get_ref().as_array() {
            Some(items) => &items[..],
            None => std::slice::from_ref(value),
        };
        let mut results = Vec::new();
        for (index, item) in items.iter().enumerate() {
            results.push(self.enter(&format!("{key}[{index}]"), item, |table| read(index, table))?);
        }
        Ok(results)
    }

    /// As [`Self::tables`], but one that stands alone is called by the key itself, with no index.
    pub(super) fn one_or_more_tables<T>(
        &mut self,
        key: &'static str,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some(value) = self.entry(key) else { return Ok(Vec::new()) };
        match value.get_ref().as_array().map(|items| &items[..]) {
            Some([only]) => Ok(vec![self.enter(key, only, read)?]),
            Some(_) => self.tables(key, |_, table| read(table)),
            None => Ok(vec![self.enter(key, value, read)?]),
        }
    }

    /// Whether the key is there. This does not count as asking for it.
    pub(super) fn has(&self, key: &str) -> bool {
        self.entries.get(key).is_some()
    }

    /// Fails with this message if the key is there.
    pub(super) fn refuse(&self, key: &str, message: &str) -> Result<()> {
        if self.has(key) { Err(Error::invalid(key, message)) } else { Ok(()) }
    }

    /// The same for each of several keys.
    pub(super) fn refuse_all(&self, keys: &[&str], message: &str) -> Result<()> {
        keys.iter().try_for_each(|key| self.refuse(key, message))
    }

    /// Names keys that will be read after an early [`Self::refuse_unknown`].
    pub(super) fn expect_later(&mut self, keys: &[&'static str]) {
        self.known_keys.extend(keys);
    }

    /// Fails if a key has not been asked for. That is checked anyway once the table has been read; call it early
    /// where a misspelt key would cause another error first.
    pub(super) fn refuse_unknown(&self) -> Result<()> {
        let unknown = self.entries.keys().filter(|key| !self.known_keys.contains(&**key.get_ref()));
        let Some(first) = unknown.min_by_key(|key| key.span().start) else { return Ok(()) };
        let known: Vec<_> = self.known_keys.iter().copied().collect();
        let cure = match likely_meant(first.get_ref(), &known) {
            Some(guess) => format!("did you mean `{guess}`?"),
            None => format!("it may belong to another table, since this one has {}", known.join(", ")),
        };
        Err(Error::invalid(first.get_ref(), format!("there is no such key here; {cure}")))
    }

    /// Asks for a key.
    fn entry(&mut self, key: &'static str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.known_keys.insert(key);
        self.entries.get(key)
    }

    /// Runs `read` on `value`, which should be a table, and is called `name` in this one.
    fn enter<T>(
        &self,
        name: &str,
        value: &'a Spanned<DeValue<'a>>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.document.record(self.path_of(name), value.span().start);
        let result = match value.get_ref() {
            DeValue::Table(entries) => Self::new(self.document, entries, self.path_of(name)).read_whole(read),
            _ => Err(self.mismatch(value, "one table: a header in single brackets, or { key = value }")),
        };
        result.map_err(|error| error.under(name))
    }

    /// Runs `read`, and fails if it left a key unread.
    fn read_whole<T>(mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let value = read(&mut self)?;
        self.refuse_unknown()?;
        Ok(value)
    }

    fn mismatch(&self, value: &Spanned<DeValue<'_>>, expected: &str) -> Error {
        let quoted = self.document.quote(value.span());
        Error::new(ErrorKind::Invalid, format!("`{quoted}` does not fit here; write {expected}"))
    }
}

/// The value that `word` names, in any letter case. An error is about `key`.
pub(super) fn choose<T: Clone>(key: &str, word: &str, choices: &[(&str, T)]) -> Result<T> {
    if let Some((_, value)) = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim())) {
        return Ok(value.clone());
    }
    let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
    let cure = match likely_meant(word, &names) {
        Some(guess) => format!("did you mean \"{guess}\"?"),
        None => "use one of those".into(),
    };
    Err(Error::invalid(key, format!("\"{word}\" is none of {}; {cure}", names.join(", "))))
}

/// The choice that the word may be a slip for.
pub(super) fn likely_meant<'c>(word: &str, choices: &[&'c str]) -> Option<&'c str> {
    /// Of the sum of two measures that each run from 0 to 1.
    const LEAST_LIKENESS: f64 = 1.25;
    let word = word.to_lowercase();
    let likeness =
        |choice: &str| strsim::jaro_winkler(&word, choice) + strsim::normalized_damerau_levenshtein(&word, choice);
    let best = choices.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) > LEAST_LIKENESS).then_some(best)
}
