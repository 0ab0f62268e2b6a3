//! Finding things in Sward's own WGSL, which has no strings, and no comments by the time that it is composed.

pub(super) fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// Where a name first stands by itself: not within another, and not as a member.
pub(super) fn find_name(text: &str, name: &str) -> Option<usize> {
    text.match_indices(name).map(|(start, _)| start).find(|&start| {
        !text[..start].ends_with(|letter| is_word(letter) || letter == '.')
            && !text[start + name.len()..].starts_with(is_word)
    })
}

pub(super) fn replace_name(mut text: &str, name: &str, new: &str) -> String {
    let mut replaced = String::new();
    while let Some(start) = find_name(text, name) {
        replaced.extend([&text[..start], new]);
        text = &text[start + name.len()..];
    }
    replaced + text
}

/// For a text that begins with a bracket or a parenthesis: what is inside that, and what follows its partner.
pub(super) fn split_brackets(text: &str) -> (&str, &str) {
    let mut depth = 0;
    for (index, letter) in text.char_indices() {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        if depth == 0 {
            return (text.get(1..index).unwrap_or_default(), &text[index + 1..]);
        }
    }
    (text, "")
}

/// The text without these attributes and their arguments.
pub(super) fn without_attributes(mut text: &str, attributes: &[&str]) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = text.split_once('@') {
        kept.push_str(before);
        let (name, rest) = after.split_at(after.find(|letter| !is_word(letter)).unwrap_or(after.len()));
        if attributes.contains(&name) {
            text = if rest.starts_with('(') { split_brackets(rest).1 } else { rest }.trim_start();
        } else {
            kept.push('@');
            text = after;
        }
    }
    kept + text
}
