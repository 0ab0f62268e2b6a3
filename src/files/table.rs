//! Typed reading of a TOML table. An unknown key is an error, which names the nearest known one.

use std::collections::BTreeSet;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::document::Document;
use super::value;
use super::warning::FileWarning;
use crate::base::{Error, ErrorKind, Result};
use crate::field::Spread;
use crate::settings::{Accessor, Key, Kind, Schema, Setting, Settings, Value};

/// The newest version of world files and scripts that this release reads.
pub(super) const FORMAT: u32 = 1;

/// One table of a [`Document`]. Its errors carry keys relative to it, and gain its own key on their way out.
pub(super) struct Table<'a> {
    document: &'a Document<'a>,
    entries: &'a DeTable<'a>,
    /// Its whole key, such as `layer[0].mask`; empty for the top table.
    path: String,
    /// The keys that it may have. A script has no schema, and may have the keys that are asked for.
    schema: Option<&'static Schema>,
    /// The keys that have been asked for, whether or not it has them.
    asked: BTreeSet<&'static str>,
}

/// The values that a table gives to settings which cannot be made yet.
pub(super) struct Overrides<S: 'static>(Vec<(&'static Accessor<S>, Value)>);

impl<S> Overrides<S> {
    pub(super) fn over(&self, mut settings: S) -> S {
        for (field, value) in &self.0 {
            (field.set)(&mut settings, value.clone());
        }
        settings
    }
}

/// Runs `read` on a document's top table. An error gets the file, and the line of its key.
pub(super) fn read_document<T>(
    document: &Document<'_>,
    schema: Option<&'static Schema>,
    read: impl FnOnce(&mut Table<'_>) -> Result<T>,
) -> Result<T> {
    let entries = document.parse()?;
    let result = Table::new(document, &entries, String::new(), schema).read_whole(|table| {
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
    fn new(
        document: &'a Document<'a>,
        entries: &'a DeTable<'a>,
        path: String,
        schema: Option<&'static Schema>,
    ) -> Self {
        let table = Self { document, entries, path, schema, asked: BTreeSet::new() };
        for key in entries.keys() {
            document.record(table.path_of(key.get_ref()), key.span().start);
        }
        table
    }

    /// The whole key of one of its entries.
    pub(super) fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.into() } else { format!("{}.{key}", self.path) }
    }

    /// The keys of `S`, each within its range, with the defaults for those that are not there.
    pub(super) fn read<S: Settings + Default>(&mut self) -> Result<S> {
        let mut settings = S::default();
        self.fill(&mut settings)?;
        settings.check_ranges()?;
        Ok(settings)
    }

    /// Overwrites the settings whose keys are there. Their ranges are left to the world's validation.
    pub(super) fn fill<S: Settings>(&mut self, settings: &mut S) -> Result<()> {
        for (key, field) in S::fields() {
            if let Some(value) = self.value_of(key, || (field.get)(settings))? {
                (field.set)(settings, value);
            }
        }
        Ok(())
    }

    /// As [`Self::fill`], for settings that need a file. Their keys are read first, so that a slip is found at once.
    pub(super) fn overrides<S: Settings>(&mut self) -> Result<Overrides<S>> {
        let mut values = Vec::new();
        for (key, field) in S::fields() {
            values.extend(self.value_of(key, || key.default_value())?.map(|value| (field, value)));
        }
        Ok(Overrides(values))
    }

    /// The value of a key that has no schema, or `None` if the key is not there.
    pub(super) fn get<T: Setting>(&mut self, key: &'static str) -> Result<Option<T>> {
        let Some(toml) = self.entry(key) else { return Ok(None) };
        let typed = value::read(T::KIND, toml.get_ref()).and_then(T::from_value);
        typed.map(Some).ok_or_else(|| self.mismatch(toml, &value::expected(T::KIND)).under(key))
    }

    /// `None` if the key is not there. `old` gives the value that it replaces.
    fn value_of(&mut self, key: &Key, old: impl FnOnce() -> Option<Value>) -> Result<Option<Value>> {
        let (name, kind) = (key.name(), key.kind());
        let Some(toml) = self.entry(name) else { return Ok(None) };
        if key.can_be_false() && toml.get_ref().as_bool() == Some(false) {
            return Ok(Some(Value::Bool(false)));
        }
        // The table's reader works out what the word, or a value of the other kind, stands for.
        let is_of_other_kind = key.other_kind().is_some_and(|other| value::read(other, toml.get_ref()).is_some());
        if is_of_other_kind || key.word().is_some_and(|word| self.has_word(name, word)) {
            return Ok(None);
        }
        match (kind, value::read(kind, toml.get_ref())) {
            (Kind::Choice(words), Some(Value::Text(word))) => {
                let choices: Vec<_> = words.iter().map(|&word| (word, word)).collect();
                Ok(Some(Value::Text(choose(name, &word, &choices)?.into())))
            }
            (Kind::Spread, Some(Value::Float(mean))) => Ok(Spread::from(mean as f32).to_value()),
            (Kind::Spread, None) if toml.get_ref().is_table() => {
                let old = old().and_then(Spread::from_value).unwrap_or_default();
                Ok(self.enter(name, toml, |table| table.read_spread(old))?.to_value())
            }
            (_, Some(value)) => Ok(Some(value)),
            (_, None) => {
                let or_false = if key.can_be_false() { ", or false" } else { "" };
                let or_word = key.word().map_or(String::new(), |word| format!(", or \"{word}\""));
                let or_other =
                    key.other_kind().map_or(String::new(), |other| format!(", or {}", value::expected(other)));
                Err(self.mismatch(toml, &(value::expected(kind) + or_false + &or_word + &or_other)).under(name))
            }
        }
    }

    /// A missing mean stays as it was, and a missing spread is 0.
    fn read_spread(&mut self, old: Spread) -> Result<Spread> {
        Ok(Spread::new(self.get("mean")?.unwrap_or(old.mean), self.get("spread")?.unwrap_or(0.0)))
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

    /// Whether the key holds its [word](Key::word) in place of a value.
    pub(super) fn has_word(&self, key: &str, word: &str) -> bool {
        let text = self.entries.get(key).and_then(|value| value.get_ref().as_str());
        text.is_some_and(|text| text.trim().eq_ignore_ascii_case(word))
    }

    /// What the key holds, if that is of its [other kind](Key::other_kind).
    pub(super) fn other_value<T: Setting>(&self, key: &str) -> Option<T> {
        T::from_value(value::read(T::KIND, self.entries.get(key)?.get_ref())?)
    }

    /// Whether it has a key by which the author has said what was meant.
    pub(super) fn settles(&self, warning: &FileWarning) -> bool {
        warning.settled_by.iter().any(|key| self.has(key))
    }

    /// Fails with this message if the key is there.
    pub(super) fn refuse(&self, key: &str, message: &str) -> Result<()> {
        if self.has(key) { Err(Error::invalid(key, message)) } else { Ok(()) }
    }

    /// The same for each of several keys.
    pub(super) fn refuse_all(&self, keys: &[Key], message: &str) -> Result<()> {
        keys.iter().try_for_each(|key| self.refuse(key.name(), message))
    }

    /// Fails if it has an unknown key. That is checked anyway once the table has been read; call it early
    /// where a misspelt key would cause another error first.
    pub(super) fn refuse_unknown(&self) -> Result<()> {
        let known = self.known_keys();
        let unknown = self.entries.keys().filter(|key| !known.contains(&**key.get_ref()));
        let Some(first) = unknown.min_by_key(|key| key.span().start) else { return Ok(()) };
        let known = Vec::from_iter(known);
        let cure = match likely_meant(first.get_ref(), &known) {
            Some(guess) => format!("did you mean `{guess}`?"),
            None => format!("it may belong to another table, since this one has {}", known.join(", ")),
        };
        Err(Error::invalid(first.get_ref(), format!("there is no such key here; {cure}")))
    }

    fn known_keys(&self) -> BTreeSet<&'static str> {
        self.schema.map_or_else(|| self.asked.clone(), |schema| schema.keys().map(Key::name).collect())
    }

    /// Asks for a key.
    fn entry(&mut self, key: &'static str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.asked.insert(key);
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
        let key = name.split_once('[').map_or(name, |(key, _index)| key);
        let schema = self.schema.and_then(|schema| schema.at(key));
        let result = match value.get_ref() {
            DeValue::Table(entries) => Self::new(self.document, entries, self.path_of(name), schema).read_whole(read),
            _ => Err(self.mismatch(value, value::ONE_TABLE)),
        };
        result.map_err(|error| error.under(name))
    }

    /// Runs `read`, and fails if there is an unknown key.
    fn read_whole<T>(mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let value = read(&mut self)?;
        debug_assert_eq!(self.asked, self.known_keys(), "the reader of `{}` disagrees with its schema", self.path);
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
    /// With another first letter, a word of so few is another word, as "mow" and "sow" are.
    const SHORT: usize = 3;
    let word = word.to_lowercase();
    let could_be = |choice: &&str| word.len() > SHORT || choice.chars().next() == word.chars().next();
    let likeness =
        |choice: &str| strsim::jaro_winkler(&word, choice) + strsim::normalized_damerau_levenshtein(&word, choice);
    let best = choices.iter().copied().filter(could_be).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) > LEAST_LIKENESS).then_some(best)
}
