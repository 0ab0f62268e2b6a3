//! Text as editors save it.

use std::path::Path;

use crate::base::{Error, ErrorKind, Result};

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and makes every line end in `\n`.
pub(super) fn decode(bytes: &[u8], file: &Path) -> Result<String> {
    let (text, valid) = decode_lossy(bytes);
    if valid {
        return Ok(text);
    }
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).map(|index| index + 1);
    Err(Error::new(ErrorKind::Invalid, "this is not Unicode text; save the file as UTF-8").in_file(file, line))
}

/// Also says whether all of it was valid.
pub(super) fn decode_lossy(bytes: &[u8]) -> (String, bool) {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair))).map(Result::ok).collect()
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four))).collect();
    // Without a mark, a first letter that is ASCII shows the width and the order of the units.
    let letters: Vec<Option<char>> = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(u16::from_be_bytes),
        _ => return (tidy(&String::from_utf8_lossy(bytes)), std::str::from_utf8(bytes).is_ok()),
    };
    let text: String = letters.iter().map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    (tidy(&text), letters.iter().all(Option::is_some))
}

fn tidy(text: &str) -> String {
    text.trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

/// Turns the backslashes in quoted paths into slashes. TOML would read `"maps\terrain.png"` as holding a tab.
pub(super) fn forgive_backslashes(text: &str) -> String {
    let is_path_key = |before: &str| {
        let key = before.trim_end().strip_suffix('=').unwrap_or("").trim_end();
        ["heightmap", "image", "mesh", "shape"].iter().any(|name| key.ends_with(name))
    };
    let is_escape = |rest: &str| {
        rest.strip_prefix('u')
            .and_then(|digits| digits.get(..4))
            .is_some_and(|digits| digits.chars().all(|digit| digit.is_ascii_hexdigit()))
    };
    let mut result = String::with_capacity(text.len());
    let mut in_path = false;
    for piece in text.split_inclusive('"') {
        if in_path && !piece.contains('\n') {
            for (index, part) in piece.replace("\\\\", "/").split('\\').enumerate() {
                result.extend([
                    if index == 0 {
                        ""
                    } else if is_escape(part) {
                        "\\"
                    } else {
                        "/"
                    },
                    part,
                ]);
            }
        } else {
            result.push_str(piece);
        }
        in_path = !in_path && is_path_key(piece.trim_end_matches('"'));
    }
    result
}
