//! The file names of a grid of tiles, such as `height_{x}_{z}.png`.

use std::path::{Component, Path, PathBuf};

use super::paths;

const X_MARK: &str = "{x}";
const Z_MARK: &str = "{z}";

/// A path with `{x}` and `{z}` in it, which stand for a tile's index.
pub(super) struct TileNames {
    pattern: String,
}

impl TileNames {
    /// `None` if the path names a single file.
    pub(super) fn of(path: &Path) -> Option<Self> {
        let pattern = path.to_string_lossy().replace("{X}", X_MARK).replace("{Z}", Z_MARK);
        (pattern.contains(X_MARK) && pattern.contains(Z_MARK)).then_some(Self { pattern })
    }

    pub(super) fn path(&self, [x, z]: [i64; 2]) -> PathBuf {
        self.pattern.replace(X_MARK, &x.to_string()).replace(Z_MARK, &z.to_string()).into()
    }

    /// The indices of the tiles that are on disk, nearest the origin first.
    pub(super) fn list(&self) -> Vec<[i64; 2]> {
        // Folders may be numbered too, so list everything from the last fixed folder down to the pattern's depth.
        let parts = Path::new(&self.pattern).components();
        let is_fixed = |part: &Component<'_>| !part.as_os_str().to_string_lossy().contains('{');
        let root: PathBuf = parts.clone().take_while(is_fixed).collect();
        let mut entries = vec![paths::on_disk(&root)];
        for _ in parts.skip_while(is_fixed) {
            entries = entries.iter().flat_map(|folder| paths::entries_of(folder)).collect();
        }

        let pattern = comparable(Path::new(&self.pattern));
        let mut indices: Vec<_> = entries.iter().filter_map(|entry| index_in(&comparable(entry), &pattern)).collect();
        indices.sort_unstable_by_key(|&[x, z]| (x.unsigned_abs().max(z.unsigned_abs()), x, z));
        indices
    }
}

/// A path without letter case or needless separators.
fn comparable(path: &Path) -> String {
    paths::case_folded(path.components().collect::<PathBuf>().as_os_str())
}

/// The numbers that `path` has where `pattern` has its marks, if the two are otherwise the same.
fn index_in(mut path: &str, mut pattern: &str) -> Option<[i64; 2]> {
    let [mut x, mut z] = [0; 2];
    while let Some(start) = [X_MARK, Z_MARK].into_iter().filter_map(|mark| pattern.find(mark)).min() {
        let (fixed, from_mark) = pattern.split_at(start);
        let (mark, after_mark) = from_mark.split_at(X_MARK.len());
        let (number, after_number) = split_integer(path.strip_prefix(fixed)?)?;
        if mark == X_MARK {
            x = number;
        } else {
            z = number;
        }
        pattern = after_mark;
        path = after_number;
    }
    (path == pattern).then_some([x, z])
}

/// The integer that the text starts with, and the rest.
fn split_integer(text: &str) -> Option<(i64, &str)> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let rest = unsigned.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let number = text[..text.len() - rest.len()].parse().ok()?;
    Some((number, rest))
}
