//! Reads the small pieces that both geometry and materials are written in: statements of OBJ, and arrays of glTF.

use glam::DVec3;
use gltf::json::Value;

/// For a line with a name in it. That may hold a `#`, as 3ds Max's "Material #25" does.
pub(super) fn without_comment(line: &str) -> &str {
    line.split(" # ").next().unwrap_or(line).trim_end()
}

/// All that follows a statement's first word. A name may have spaces in it.
pub(super) fn rest_of(statement: &str) -> &str {
    statement.trim().split_once(char::is_whitespace).map_or("", |(_, rest)| rest.trim())
}

pub(super) fn parse_vector<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<DVec3> {
    let mut number = || words.next()?.parse().ok();
    Some(DVec3::new(number()?, number()?, number()?))
}

/// An array of exactly `N` numbers.
pub(super) fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    let numbers: Vec<_> = value.as_array()?.iter().map(Value::as_f64).collect::<Option<_>>()?;
    numbers.try_into().ok()
}

/// The index that a value is, if it is one.
pub(super) fn index_in(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}

/// The item of one of the file's lists that `index` names; null if there is none.
pub(super) fn item<'a>(json: &'a Value, list: &str, index: &Value) -> &'a Value {
    &json[list][index_in(index).unwrap_or(usize::MAX)]
}
