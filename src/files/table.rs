//! Typed reading of TOML that knows the line of every key, and which keys were never asked for.

use std::cell::RefCell;
use std::path::Path;

use rustc_hash::FxHashMap;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::text;
use crate::base::{Error, ErrorKind, Result};
use crate::field::{Color, Spread};

/// The newest version of world files and scripts that this release reads.
const FORMAT: u32 = 1;

pub(super) struct Document<'a> {
    file: &'a Path,
    text: String,
    /// Where in the text each key that has been reached is.
    offsets: RefCell<FxHashMap<String, usize>>,
}

impl<'a> Document<'a> {
    pub(super) fn new(bytes: &[u8], file: &'a Path) -> Result<Self> {
        Ok(Self { file, text: text::forgive_backslashes(&text::decode(bytes, file)?), offsets: RefCell::default() })
    }

    /// Runs `read` on the top table. An error gets the file, and the line of its key.
    pub(super) fn read<T>(&self, read: impl FnOnce(&mut Table<'_>) -> Result<T>) -> Result<T> {
        let root = DeTable::parse(&self.text).map_err(|error| {
            let line = error.span().map(|span| self.line_at(span.start));
            let shown: String =
                line.and_then(|line| self.text.lines().nth(line - 1)).unwrap_or("").trim().chars().take(80).collect();
            let message = format!(
                "{}; write `{shown}` as TOML, with text in straight quotes and a point in decimals",
                error.message().trim()
            );
            Error::new(ErrorKind::Invalid, message).in_file(self.file, line)
        })?;
        let mut table = Table::new(self, root.get_ref(), String::new());
        let format = table.get("format").and_then(|format| match format.unwrap_or(FORMAT) {
            FORMAT => Ok(()),
            0 => Err(Error::invalid("format", "there is no format 0; use 1")),
            newer => Err(Error::new(
                ErrorKind::Unsupported,
                format!("{newer} is newer than this release, which reads {FORMAT}; upgrade Sward"),
            )
            .under("format")),
        });
        format.and_then(|()| table.read_with(read)).map_err(|error| self.locate(error))
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        let line = self.line_of(error.key().unwrap_or(""));
        error.in_file(self.file, line)
    }

    /// The line of a key, or else of the nearest table around it.
    pub(super) fn line_of(&self, mut key: &str) -> Option<usize> {
        loop {
            match self.offsets.borrow().get(key) {
                Some(&offset) => return Some(self.line_at(offset)),
                None => key = &key[..key.rfind(['.', '['])?],
            }
        }
    }

    fn line_at(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }
}

pub(super) struct Table<'a> {
    document: &'a Document<'a>,
    entries: &'a DeTable<'a>,
    pub(super) path: String,
    asked: Vec<&'static str>,
}

/// What a value can be read as.
pub(super) trait Value: Sized {
    fn expected() -> String;
    fn from_toml(value: &DeValue<'_>) -> Option<Self>;
}

/// The choice that the word may be a slip for.
fn nearest<'k>(word: &str, choices: impl Iterator<Item = &'k str>) -> Option<&'k str> {
    let likeness = |choice: &str| {
        strsim::jaro_winkler(&word.to_lowercase(), choice)
            + strsim::normalized_damerau_levenshtein(&word.to_lowercase(), choice)
    };
    choices.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|choice| likeness(choice) > 1.25)
}

impl<'a> Table<'a> {
    fn new(document: &'a Document<'a>, entries: &'a DeTable<'a>, path: String) -> Self {
        let table = Self { document, entries, path, asked: Vec::new() };
        for key in entries.keys() {
            document.offsets.borrow_mut().insert(table.path_of(key.get_ref()), key.span().start);
        }
        table
    }

    pub(super) fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.into() } else { format!("{}.{key}", self.path) }
    }

    fn read_with<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let value = read(self)?;
        self.refuse_unknown().map(|()| value)
    }

    /// Fails if a key has not been asked for. Call it early where a misspelt key would cause another error.
    pub(super) fn refuse_unknown(&self) -> Result<()> {
        let unknown = self
            .entries
            .keys()
            .filter(|key| !self.asked.contains(&&**key.get_ref()))
            .min_by_key(|key| key.span().start);
        unknown.map_or(Ok(()), |key| {
            let known: std::collections::BTreeSet<_> = self.asked.iter().copied().collect();
            let cure = match nearest(key.get_ref(), known.iter().copied()) {
                Some(guess) => format!("did you mean `{guess}`?"),
                None => {
                    format!("it may belong to another table, since this one has {}", Vec::from_iter(known).join(", "))
                }
            };
            Err(Error::invalid(key.get_ref(), format!("there is no such key here; {cure}")))
        })
    }

    fn raw(&mut self, key: &'static str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.asked.push(key);
        self.entries.get(key)
    }

    pub(super) fn has(&mut self, key: &'static str) -> bool {
        self.raw(key).is_some()
    }

    /// Fails with this message if the table has the key, which it never takes.
    pub(super) fn refuse(&self, key: &str, message: &str) -> Result<()> {
        self.entries.get(key).map_or(Ok(()), |_| Err(Error::invalid(key, message)))
    }

    fn mismatch(&self, value: &Spanned<DeValue<'_>>, expected: &str) -> Error {
        let shown: String = self
            .document
            .text
            .get(value.span())
            .and_then(|text| text.lines().next())
            .unwrap_or("")
            .chars()
            .take(60)
            .collect();
        Error::new(ErrorKind::Invalid, format!("`{shown}` does not fit here; write {expected}"))
    }

    pub(super) fn get<T: Value>(&mut self, key: &'static str) -> Result<Option<T>> {
        let Some(value) = self.raw(key) else { return Ok(None) };
        T::from_toml(value.get_ref()).map(Some).ok_or_else(|| self.mismatch(value, &T::expected()).under(key))
    }

    /// Overwrites `target` if the key is there.
    pub(super) fn set<T: Value>(&mut self, key: &'static str, target: &mut T) -> Result<()> {
        self.get(key).map(|value| value.into_iter().for_each(|value| *target = value))
    }

    /// A named value, in any letter case.
    pub(super) fn choice<T: Clone>(&mut self, key: &'static str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let Some(word) = self.get::<String>(key)? else { return Ok(None) };
        let names = || choices.iter().map(|choice| choice.0);
        let found = choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(word.trim()))
            .map(|choice| Some(choice.1.clone()));
        found.ok_or_else(|| {
            let all = names().collect::<Vec<_>>().join(", ");
            let cure =
                nearest(&word, names()).map_or("use one of those".into(), |guess| format!("did you mean \"{guess}\"?"));
            Error::invalid(key, format!("\"{word}\" is none of {all}; {cure}"))
        })
    }

    fn enter<T>(
        &self,
        name: &str,
        value: &'a Spanned<DeValue<'a>>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.document.offsets.borrow_mut().insert(self.path_of(name), value.span().start);
        let result = match value.get_ref() {
            DeValue::Table(entries) => Self::new(self.document, entries, self.path_of(name)).read_with(read),
            _ => Err(self.mismatch(value, "one table: a header in single brackets, or { key = value }")),
        };
        result.map_err(|error| error.under(name))
    }

    pub(super) fn table<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.raw(key).map(|value| self.enter(key, value, read)).transpose()
    }

    /// A list of tables. A single one in single brackets counts as a list of one.
    pub(super) fn tables<T>(
        &mut self,
        key: &'static str,
        mut read: impl FnMut(usize, &mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self
            .raw(key)
            .map_or(&[][..], |value| value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| items));
        items
            .iter()
            .enumerate()
            .map(|(index, item)| self.enter(&format!("{key}[{index}]"), item, |table| read(index, table)))
            .collect()
    }

    /// A number, or `{ mean, spread }`. A missing spread is 0, and a missing mean stays as it was.
    pub(super) fn spread(&mut self, key: &'static str, target: &mut Spread) -> Result<()> {
        match self.raw(key).map(|value| (value, f32::from_toml(value.get_ref()))) {
            Some((_, Some(mean))) => *target = mean.into(),
            Some((value, None)) if !value.get_ref().is_table() => {
                return Err(self.mismatch(value, "a number, or { mean = 1, spread = 0.1 }").under(key));
            }
            Some((value, None)) => {
                let read = |table: &mut Self| {
                    Ok(Spread::new(table.get("mean")?.unwrap_or(target.mean), table.get("spread")?.unwrap_or(0.0)))
                };
                *target = self.enter(key, value, read)?;
            }
            None => {}
        }
        Ok(())
    }
}

macro_rules! value {
    ($type:ty, $expected:expr, |$value:ident| $read:expr) => {
        impl Value for $type {
            fn expected() -> String {
                $expected.into()
            }

            fn from_toml($value: &DeValue<'_>) -> Option<Self> {
                $read
            }
        }
    };
}

fn whole(value: &DeValue<'_>) -> Option<i128> {
    match value {
        DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix()).ok(),
        _ => f64::from_toml(value).filter(|number| number.fract() == 0.0).map(|number| number as i128),
    }
}

/// A scale: one number for all three axes, or one for each.
pub(super) struct Scale(pub(super) glam::DVec3);

value!(f64, "a number, without quotes", |value| match value {
    DeValue::Float(float) => float.as_str().parse().ok(),
    DeValue::Integer(_) => whole(value).map(|number| number as f64),
    _ => None,
});
value!(f32, f64::expected(), |value| f64::from_toml(value).map(|number| number as f32));
value!(u32, "a whole number from 0 to 4294967295", |value| whole(value)?.try_into().ok());
value!(u64, "a whole number", |value| whole(value)
    .filter(|number| (i64::MIN.into()..=u64::MAX.into()).contains(number))
    .map(|number| number as u64));
value!(bool, "true or false, without quotes", |value| value.as_bool());
value!(String, "text in quotes", |value| value.as_str().map(String::from));
value!(Color, "a colour such as \"#55aa33\"", |value| value.as_str()?.parse().ok());
value!(glam::Vec2, <[f32; 2]>::expected(), |value| <[f32; 2]>::from_toml(value).map(Self::from));
value!(glam::Vec3, <[f32; 3]>::expected(), |value| <[f32; 3]>::from_toml(value).map(Self::from));
value!(glam::DVec2, <[f64; 2]>::expected(), |value| <[f64; 2]>::from_toml(value).map(Self::from));
value!(glam::DVec3, <[f64; 3]>::expected(), |value| <[f64; 3]>::from_toml(value).map(Self::from));
value!(Scale, "a number, or a list of 3", |value| f64::from_toml(value)
    .map(glam::DVec3::splat)
    .or(glam::DVec3::from_toml(value))
    .map(Self));

impl<T: Value, const N: usize> Value for [T; N] {
    fn expected() -> String {
        format!("a list of {N} in brackets, each {}", T::expected())
    }

    fn from_toml(value: &DeValue<'_>) -> Option<Self> {
        value.as_array()?.iter().map(|item| T::from_toml(item.get_ref())).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
}
