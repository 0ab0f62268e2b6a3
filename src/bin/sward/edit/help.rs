//! What the manual says of a key, to show beside it.

use super::keys::Keys;

const MANUAL: &str = include_str!("../../../../docs/world-file.md");
/// The section for keys that several tables share.
const IMAGES: &str = "Images";

/// The last cell of the key's row in the manual, as plain text; `None` if it has none or that is empty.
pub fn of(table: &Keys, key: &str) -> Option<String> {
    let headings = [table.heading, IMAGES].into_iter().filter(|heading| !heading.is_empty());
    let mut rows = headings.flat_map(rows_under);
    let row = rows.find(|row| {
        let names = row.split('|').nth(1).unwrap_or("");
        names.contains(&format!("`{key}`"))
            || names.contains(&format!("`{}.{key}`", table.heading.trim_matches(['[', ']'])))
    })?;
    let meaning = without_links(row.trim_end_matches('|').rsplit('|').next()?.trim()).replace('`', "");
    (!meaning.is_empty()).then_some(meaning)
}

fn rows_under(heading: &str) -> impl Iterator<Item = &'static str> {
    let section = MANUAL.lines().skip_while(move |line| !(line.starts_with('#') && line.contains(heading))).skip(1);
    section.take_while(|line| !line.starts_with('#')).filter(|line| line.starts_with('|'))
}

/// Turns each `[words](target)` into its words.
fn without_links(text: &str) -> String {
    let Some((before, after)) = text.split_once("](") else { return text.into() };
    let (head, words) = before.rsplit_once('[').unwrap_or(("", before));
    let rest = after.split_once(')').map_or("", |(_, rest)| rest);
    format!("{head}{words}{}", without_links(rest))
}
