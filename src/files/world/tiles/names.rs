//! The file names of a grid of tiles, such as `height_{x}_{z}.png`.

use std::path::{Component, Path, PathBuf};

use crate::files::paths;

const X_MARK: &str = "{x}";
const Z_MARK: &str = "{z}";
/// One number for both, as film and painting tools count: from 1001, ten to a row.
const UDIM_MARK: &str = "{udim}";
const FIRST_UDIM: i64 = 1001;
const UDIM_COLUMNS: i64 = 10;
/// Other ways to write each mark. Any may be in capitals.
const SPELLINGS: [(&str, &[&str]); 3] =
    [(X_MARK, &["{x}", "{u}"]), (Z_MARK, &["{z}", "{y}", "{v}"]), (UDIM_MARK, &["{udim}", "<udim>"])];

/// A tile's numbers along X and Z, as its name has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Numbers {
    pub(super) values: [i64; 2],
    /// The digits that each is padded to with zeros; 0 if it is not.
    pub(super) padding: [usize; 2],
}

/// A path with marks in it that stand for a tile's numbers.
pub(crate) struct TileNames {
    pattern: String,
    /// Whether it has both `{y}` and `{z}`, as the addresses of web maps do.
    pub(super) has_zoom: bool,
}

impl TileNames {
    /// The refusal of a key that makes no sense for one image.
    pub(crate) const ONLY_FOR_TILES: &str = "this only applies to tiles, whose name has {x} and {z}; remove it";

    /// `None` if the path names a single file.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let mut pattern = path.to_string_lossy().into_owned();
        let has_zoom = ["{y}", Z_MARK].iter().all(|mark| pattern.to_lowercase().contains(mark));
        for (mark, spellings) in SPELLINGS {
            for spelling in spellings {
                pattern = pattern.replace(spelling, mark).replace(&spelling.to_uppercase(), mark);
            }
        }
        let has_both = pattern.contains(X_MARK) && pattern.contains(Z_MARK);
        (has_both || pattern.contains(UDIM_MARK)).then_some(Self { pattern, has_zoom })
    }

    /// `None` for a tile that has no UDIM.
    pub(super) fn path(&self, Numbers { values: [x, z], padding }: Numbers) -> Option<PathBuf> {
        let [x_digits, z_digits] = padding;
        let path = self.pattern.replace(X_MARK, &format!("{x:0x_digits$}")).replace(Z_MARK, &format!("{z:0z_digits$}"));
        if !path.contains(UDIM_MARK) {
            return Some(path.into());
        }
        let has_udim = (0..UDIM_COLUMNS).contains(&x) && (0..FIRST_UDIM).contains(&z);
        has_udim.then(|| path.replace(UDIM_MARK, &(FIRST_UDIM + x + z * UDIM_COLUMNS).to_string()).into())
    }

    /// The tiles among these files, or else on disk, nearest the origin first. Of two with the same numbers, it is the
    /// less padded.
    pub(super) fn list(&self, files: Option<&[PathBuf]>) -> Vec<Numbers> {
        let entries = files.map_or_else(|| self.entries_on_disk(), Vec::from);
        let pattern = comparable(Path::new(&self.pattern));
        let mut tiles: Vec<_> = entries.iter().filter_map(|entry| numbers_in(&comparable(entry), &pattern)).collect();
        tiles.sort_unstable_by_key(|&Numbers { values: [x, z], padding }| (x.abs().max(z.abs()), x, z, padding));
        tiles.dedup_by_key(|tile| tile.values);
        tiles
    }

    /// Folders may be numbered too, so this lists everything from the last fixed folder down to the pattern's depth.
    fn entries_on_disk(&self) -> Vec<PathBuf> {
        let parts = Path::new(&self.pattern).components();
        let is_fixed = |part: &Component<'_>| !part.as_os_str().to_string_lossy().contains('{');
        let root: PathBuf = parts.clone().take_while(is_fixed).collect();
        let mut entries = vec![paths::on_disk(&root)];
        for _ in parts.skip_while(is_fixed) {
            entries = entries.iter().flat_map(|folder| paths::entries_of(folder)).collect();
        }
        entries
    }
}

/// A path without letter case or needless separators.
fn comparable(path: &Path) -> String {
    paths::case_folded(path.components().collect::<PathBuf>().as_os_str())
}

/// The numbers that `path` has where `pattern` has its marks, if the two are otherwise the same.
fn numbers_in(mut path: &str, mut pattern: &str) -> Option<Numbers> {
    let mut numbers = Numbers { values: [0; 2], padding: [0; 2] };
    while let Some((start, mark)) = SPELLINGS.iter().filter_map(|&(mark, _)| Some((pattern.find(mark)?, mark))).min() {
        let (digits, rest) = split_integer(path.strip_prefix(&pattern[..start])?);
        let number = i64::from(digits.parse::<i32>().ok()?);
        if mark == UDIM_MARK {
            let index = Some(number - FIRST_UDIM).filter(|&index| index >= 0)?;
            numbers.values = [index % UDIM_COLUMNS, index / UDIM_COLUMNS];
        } else {
            let axis = usize::from(mark == Z_MARK);
            numbers.values[axis] = number;
            numbers.padding[axis] = if digits == number.to_string() { 0 } else { digits.len() };
        }
        pattern = &pattern[start + mark.len()..];
        path = rest;
    }
    (path == pattern).then_some(numbers)
}

/// The integer that the text starts with, and the rest.
fn split_integer(text: &str) -> (&str, &str) {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let rest = unsigned.trim_start_matches(|letter: char| letter.is_ascii_digit());
    text.split_at(text.len() - rest.len())
}
