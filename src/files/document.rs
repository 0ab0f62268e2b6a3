//! The text of a TOML file, and the line that each of its keys is on.

use std::cell::RefCell;
use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashMap;
use toml::de::DeTable;

use super::paths;
use super::text::{self, text_of};
use crate::base::{Error, ErrorKind, Result};

/// The most characters of a line that a syntax error quotes.
const QUOTED_LINE_CHARS: usize = 80;
/// The most characters of a value that an error quotes.
const QUOTED_VALUE_CHARS: usize = 60;

/// A world file or a script. Keys are whole paths, such as `layer[0].mask.image`.
pub(super) struct Document<'a> {
    file: &'a Path,
    text: String,
    /// Where in the text each line ends.
    line_ends: Vec<usize>,
    /// Where in the text each key that has been reached is.
    offsets: RefCell<FxHashMap<String, usize>>,
}

impl<'a> Document<'a> {
    pub(super) fn new(bytes: &[u8], file: &'a Path) -> Result<Self> {
        let text = text_of(file, bytes)?;
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        Ok(Self { file, text, line_ends, offsets: RefCell::default() })
    }

    /// An archive is refused by its name, so that it is not read.
    pub(super) fn read(file: &'a Path, read: &dyn Fn(&Path) -> std::io::Result<Vec<u8>>) -> Result<Self> {
        if paths::extension_of(file) == "zip" {
            return Err(text::archive_refusal(file));
        }
        Self::new(&read(file).map_err(|error| paths::unreadable(file, &error))?, file)
    }

    /// The top table.
    pub(super) fn parse(&self) -> Result<DeTable<'_>> {
        DeTable::parse(&self.text).map(toml::Spanned::into_inner).map_err(|error| self.syntax_error(&error))
    }

    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let line = error.span().map(|span| self.line_at(span.start));
        let line_text = line.and_then(|line| self.text.lines().nth(line - 1)).unwrap_or("");
        let quoted: String = line_text.trim().chars().take(QUOTED_LINE_CHARS).collect();
        let cause = error.message().trim();
        let message =
            format!("{cause}; write `{quoted}` as TOML, with text in straight quotes and a point in decimals");
        Error::new(ErrorKind::Invalid, message).in_file(self.file, line)
    }

    /// The start of the value at `span`, as it is written.
    pub(super) fn quote(&self, span: Range<usize>) -> String {
        let first_line = self.text.get(span).and_then(|text| text.lines().next()).unwrap_or("");
        first_line.chars().take(QUOTED_VALUE_CHARS).collect()
    }

    /// Remembers that a key is at this byte of the text.
    pub(super) fn record(&self, key: String, offset: usize) {
        self.offsets.borrow_mut().insert(key, offset);
    }

    /// Gives an error the file, and the line of its key.
    pub(super) fn locate(&self, error: Error) -> Error {
        let line = self.line_of(error.key().unwrap_or(""));
        error.in_file(self.file, line)
    }

    /// The line of a key, or else of the nearest table around it.
    pub(super) fn line_of(&self, mut key: &str) -> Option<usize> {
        loop {
            if let Some(&offset) = self.offsets.borrow().get(key) {
                return Some(self.line_at(offset));
            }
            let parent_end = key.rfind(['.', '['])?;
            key = &key[..parent_end];
        }
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }
}
