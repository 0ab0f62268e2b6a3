//! What the names of objects and materials mean, by the habits of engines and artists.

use std::ops::Range;

/// How Unreal's collision shapes begin.
const COLLISION_PREFIXES: [&str; 5] = ["ucx_", "ubx_", "usp_", "ucp_", "mcdcx_"];
/// Marks what Godot does not draw. Exporters may add to the name after it.
const UNDRAWN_WORDS: [&str; 5] = ["colonly", "convcolonly", "occonly", "navmesh", "noimp"];
/// The last word of what Unity's users do not draw.
const UNDRAWN_SUFFIXES: [&str; 2] = ["collider", "collision"];
const LEAF_WORDS: [&str; 10] =
    ["leaf", "leave", "leaflet", "foliage", "frond", "needle", "blade", "grass", "petal", "flower"];
const SOLID_WORDS: [&str; 9] = ["trunk", "bark", "stem", "stalk", "stump", "wood", "rock", "stone", "pot"];

/// Its words in lower case. They are parted by anything but a letter, or by a capital after a small letter.
fn words_of(name: &str) -> Vec<String> {
    let letters: Vec<_> = name.chars().collect();
    let runs =
        letters.chunk_by(|a, b| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase()));
    runs.filter(|run| run[0].is_alphabetic()).map(|run| String::from_iter(run).to_lowercase()).collect()
}

/// Whether it has one of the words, or its plural.
fn has_word(name: &str, wanted: &[&str]) -> bool {
    words_of(name)
        .iter()
        .any(|word| wanted.contains(&&**word) || word.strip_suffix('s').is_some_and(|one| wanted.contains(&one)))
}

pub(super) fn is_leafy(name: &str) -> bool {
    has_word(name, &LEAF_WORDS) && !is_solid(name)
}

pub(super) fn is_solid(name: &str) -> bool {
    has_word(name, &SOLID_WORDS)
}

/// Whether it is a shape for an engine's physics, and not meant to be seen.
pub(super) fn is_collider(name: &str) -> bool {
    let lower = name.to_lowercase();
    COLLISION_PREFIXES.iter().any(|prefix| lower.starts_with(prefix))
        || has_word(name, &UNDRAWN_WORDS)
        || words_of(name).last().is_some_and(|last| UNDRAWN_SUFFIXES.contains(&&**last))
}

/// The number of its detail level, and where it says that, as `_LOD2` does in `Bush_LOD2`.
fn find_level(name: &str) -> Option<(u32, Range<usize>)> {
    const MARK: &str = "lod";
    const SEPARATORS: [char; 4] = ['_', '-', '.', ' '];
    name.to_ascii_lowercase().match_indices(MARK).find_map(|(start, _)| {
        let (before, rest) = name.split_at(start);
        let starts_word = !before.ends_with(char::is_alphabetic) || rest.starts_with('L');
        let from_digits = rest[MARK.len()..].trim_start_matches(['_', ' ']);
        let after = from_digits.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let level = from_digits[..from_digits.len() - after.len()].parse().ok().filter(|_| starts_word)?;
        Some((level, before.trim_end_matches(SEPARATORS).len()..name.len() - after.len()))
    })
}

/// The detail level that it names, where 0 is the finest.
pub(super) fn level_of(name: &str) -> Option<u32> {
    find_level(name).map(|(level, _)| level)
}

/// What all the levels of one thing are called.
pub(super) fn without_level(name: &str) -> String {
    let Some((_, mark)) = find_level(name) else { return name.into() };
    [&name[..mark.start], &name[mark.end..]].concat().trim_start_matches('_').into()
}

/// What all the copies of one thing have in common, as `Card` and `Card.001` do.
pub(super) fn family_of(name: &str) -> Vec<String> {
    words_of(&without_level(name)).into_iter().filter(|word| word.len() > 1).collect()
}

/// How many letters two names begin with alike.
pub(super) fn common_start(one: &str, other: &str) -> usize {
    one.chars().zip(other.chars()).take_while(|(one, other)| one == other).count()
}
