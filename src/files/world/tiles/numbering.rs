//! From the numbers in a tile's name to its index, which is its place in the world counted from the tile at `origin`.

use crate::base::Result;
use crate::files::table::Table;
use crate::settings::{Key, Settings, settings};

settings! {
    /// The keys that say how tiles are numbered.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) struct Numbering {
        /// The tile with these numbers lies at `origin`.
        pub(super) first: Option<[i32; 2]> = None
            => key(Sources).called("first_tile").by_default("`[0, 0]`").with_example("[0, 0]");
        /// Tiles are numbered from the greatest X.
        reverse_tile_x: bool = false => key(Sources);
        /// Tiles are numbered from the greatest Z.
        reverse_tile_z: bool = false => key(Sources);
        /// These are the greatest numbers in a set of tiles that is reversed.
        pub(super) last: Option<[i32; 2]> = None
            => key(Sources).called("last_tile").by_default("found by listing the tiles").with_example("[0, 0]");
    }
    impl Default;
}

impl Numbering {
    pub(in crate::files) fn read(table: &mut Table<'_>) -> Result<Self> {
        let numbering: Self = table.read()?;
        if numbering.reversed() == [false; 2] {
            table.refuse("last_tile", "this only applies to tiles that are reversed; remove it")?;
        }
        Ok(numbering)
    }

    /// Along X and along Z.
    pub(super) fn reversed(&self) -> [bool; 2] {
        [self.reverse_tile_x, self.reverse_tile_z]
    }

    /// Those of its keys that move tiles.
    pub(crate) fn keys_in_use(&self) -> impl Iterator<Item = &'static str> {
        let in_use = [self.first_numbers() != [0; 2], self.reverse_tile_x, self.reverse_tile_z];
        Self::KEYS.iter().map(Key::name).zip(in_use).filter_map(|(key, is_used)| is_used.then_some(key))
    }

    pub(super) fn first_numbers(&self) -> [i64; 2] {
        self.first.unwrap_or_default().map(i64::from)
    }

    /// For a set whose numbers are found to run between these, along each axis.
    pub(super) fn of_set(&self, least: [i64; 2], greatest: [i64; 2]) -> [Axis; 2] {
        [0, 1].map(|axis| {
            let first = self.first_numbers()[axis];
            // Reversing swaps the two ends, so that the set covers the same ground.
            let sum_of_ends = self.last.map_or(least[axis] + greatest[axis], |last| first + i64::from(last[axis]));
            match self.reversed()[axis] {
                true => Axis { at_origin: sum_of_ends - first, direction: -1 },
                false => Axis { at_origin: first, direction: 1 },
            }
        })
    }
}

/// How one of a tile's numbers gives its index.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    at_origin: i64,
    /// 1 or -1.
    direction: i64,
}

impl Axis {
    pub(super) fn index_of(self, number: i64) -> i64 {
        (number - self.at_origin) * self.direction
    }

    pub(super) fn number_of(self, index: i64) -> i64 {
        self.at_origin.saturating_add(index.saturating_mul(self.direction))
    }
}
