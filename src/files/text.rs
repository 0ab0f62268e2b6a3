//! Text as editors save it.

use std::path::Path;

use crate::base::{Error, ErrorKind, Result};

const BYTE_ORDER_MARK: char = '\u{feff}';
/// Some old Windows programs end a file with it.
const CONTROL_Z: char = '\u{1a}';
/// Enough to tell text from other data.
const SNIFFED_BYTES: usize = 4096;
/// The keys whose values may be paths.
pub(super) const PATH_KEYS: [&str; 8] =
    ["file", "heightmap", "image", "mesh", "opacity", "shape", "texture", "variants"];

/// The TOML that Sward reads in the bytes of the file at `path`: Unicode, with `\n` at the end of each line and slashes
/// in its paths. An editor that starts from this can open every file that Sward can.
pub fn text_of(path: &Path, bytes: &[u8]) -> Result<String> {
    Ok(forgive_backslashes(&decode(bytes, path)?))
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and makes every line end in `\n`.
pub(super) fn decode(bytes: &[u8], file: &Path) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(archive_refusal(file));
    }
    // Decoding takes several times the memory of the bytes, so a large file that is no text is refused by its start.
    let start = Decoded::new(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    let is_binary = bytes.len() > SNIFFED_BYTES && start.text.contains('\0') && !start.is_valid;
    let decoded = if is_binary { start } else { Decoded::new(bytes) };
    let text = tidy(&decoded.text);
    if decoded.is_valid {
        return Ok(text);
    }
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).map(|index| index + 1);
    Err(Error::new(ErrorKind::Invalid, "this is not Unicode text; save the file as UTF-8").in_file(file, line))
}

pub(super) fn archive_refusal(file: &Path) -> Error {
    Error::new(ErrorKind::Invalid, "this is a ZIP archive, where text was expected; unpack it").in_file(file, None)
}

/// As [`decode`], with the replacement character for whatever is not Unicode.
pub(super) fn decode_lossy(bytes: &[u8]) -> String {
    tidy(&Decoded::new(bytes).text)
}

struct Decoded {
    text: String,
    /// Whether nothing had to be replaced.
    is_valid: bool,
}

impl Decoded {
    fn new(bytes: &[u8]) -> Self {
        // Each encoding is known by its byte-order mark, or else by the zeros around a first letter that is ASCII.
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => Self::utf32(bytes, u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => Self::utf32(bytes, u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=127, 0, ..] => Self::utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=127, ..] => Self::utf16(bytes, u16::from_be_bytes),
            _ => Self { text: String::from_utf8_lossy(bytes).into(), is_valid: str::from_utf8(bytes).is_ok() },
        }
    }

    fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Self {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        Self::of_letters(char::decode_utf16(units).map(Result::ok))
    }

    fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Self {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        Self::of_letters(units.map(char::from_u32))
    }

    fn of_letters(letters: impl Iterator<Item = Option<char>>) -> Self {
        let mut decoded = Self { text: String::new(), is_valid: true };
        for letter in letters {
            decoded.text.push(letter.unwrap_or(char::REPLACEMENT_CHARACTER));
            decoded.is_valid &= letter.is_some();
        }
        decoded
    }
}

/// Drops the marks at either end, and unifies line ends. `\r\r\n` comes of converting a file to Windows twice.
fn tidy(text: &str) -> String {
    let text = text.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches(CONTROL_Z);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Turns the backslashes in quoted paths into slashes. TOML would read `"maps\terrain.png"` as holding a tab.
fn forgive_backslashes(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut in_path = false;
    // Whether the last thing in quotes was a path, which a list may follow with another.
    let mut follows_path = false;
    for piece in text.split_inclusive('"') {
        if in_path && !piece.contains('\n') {
            push_with_slashes(&mut result, piece);
        } else {
            result.push_str(piece);
        }
        let before_quote = piece.trim_end_matches('"');
        let opens_path = ends_in_path_key(before_quote) || (follows_path && before_quote.trim() == ",");
        follows_path = in_path;
        in_path = !in_path && opens_path;
    }
    result
}

/// Whether the text ends as `image = ` or `mesh = [` does.
fn ends_in_path_key(text: &str) -> bool {
    let Some(key) = text.trim_end().trim_end_matches('[').trim_end().strip_suffix('=') else { return false };
    PATH_KEYS.iter().any(|name| key.trim_end().ends_with(name))
}

/// Appends the path with a slash for each single or doubled backslash, except in an escape such as `\u00e9`.
fn push_with_slashes(result: &mut String, path: &str) {
    let path = path.replace("\\\\", "/");
    for (at, letter) in path.char_indices() {
        let is_separator = letter == '\\' && !starts_with_unicode_escape(&path[at..]);
        result.push(if is_separator { '/' } else { letter });
    }
}

fn starts_with_unicode_escape(text: &str) -> bool {
    let digits = text.strip_prefix("\\u").and_then(|rest| rest.get(..4));
    digits.is_some_and(|digits| digits.chars().all(|digit| digit.is_ascii_hexdigit()))
}

#[cfg(test)]
mod tests {
    use super::PATH_KEYS;
    use crate::schema::{Kind, Table, world_file};

    fn check(table: &Table) {
        for key in table.keys() {
            let names_file = matches!(key.kind(), Kind::Path | Kind::List { item: Kind::Path, .. });
            assert!(!names_file || PATH_KEYS.contains(&key.name()), "add {} to PATH_KEYS", key.name());
            key.kind().table().into_iter().for_each(check);
        }
    }

    #[test]
    fn every_key_that_names_a_file_may_have_backslashes() {
        check(world_file());
    }
}
