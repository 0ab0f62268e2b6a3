//! Lists that pick layers or regions by their names.

use wildmatch::WildMatch;

/// What an entry begins with to leave names out.
const NOT: char = '!';

/// Whether a list picks a name. In an entry `*` stands for any letters, and `!` in front leaves those names out. A list
/// that only leaves some out picks all the others.
pub(crate) fn picks(patterns: &[String], name: &str) -> bool {
    let (left_out, wanted) = (patterns.iter().filter(is_exception), patterns.iter().filter(|one| !is_exception(one)));
    let is_wanted = wanted.clone().any(|pattern| matches(pattern, name));
    let wants_the_rest = !patterns.is_empty() && wanted.count() == 0;
    (is_wanted || wants_the_rest) && !left_out.into_iter().any(|pattern| matches(pattern, name))
}

/// The first entry that fits none of the names, which is probably a slip.
pub(crate) fn first_unmatched<'p, 'n>(
    patterns: &'p [String],
    names: impl Iterator<Item = &'n String> + Clone,
) -> Option<&'p String> {
    patterns.iter().find(|pattern| !names.clone().any(|name| matches(pattern, name)))
}

fn is_exception(pattern: &&String) -> bool {
    pattern.starts_with(NOT)
}

fn matches(pattern: &str, name: &str) -> bool {
    WildMatch::new(pattern.strip_prefix(NOT).unwrap_or(pattern)).matches(name)
}

/// Names in quotes, to follow "name one of" in a message.
pub(crate) fn listed<'n>(names: impl Iterator<Item = &'n String>) -> String {
    let quoted: Vec<_> = names.map(|name| format!("\"{name}\"")).collect();
    if quoted.is_empty() { "those that you add, since there is none yet".into() } else { quoted.join(", ") }
}
