//! Compact ids for the texels at a fire's front.
//!
//! Fire asks about a texel some twenty times for each that it lights. So the pages that it reaches are numbered, and
//! what it knows of a page is found in an array rather than by a hash.

use rustc_hash::FxHashMap;

use crate::base::page::{PAGE_TEXELS, PageKey};

/// No spark goes further than this many texels along an axis.
pub(super) const REACH: usize = 2;

/// A bit for each texel of a page.
pub(super) type TexelBits = [u32; PAGE_TEXELS];

/// A texel on a numbered page.
#[derive(Clone, Copy)]
pub(super) struct TexelId {
    pub(super) page: u32,
    /// The index among the page's texels, row by row.
    pub(super) index: u16,
}

impl TexelId {
    #[inline]
    pub(super) fn column(self) -> usize {
        usize::from(self.index) % PAGE_TEXELS
    }

    #[inline]
    pub(super) fn row(self) -> usize {
        usize::from(self.index) / PAGE_TEXELS % PAGE_TEXELS
    }

    /// Whether its bit is set among those of its page.
    #[inline]
    pub(super) fn is_in(self, bits: &TexelBits) -> bool {
        bits[self.row()] >> self.column() & 1 == 1
    }

    #[inline]
    pub(super) fn add_to(self, bits: &mut TexelBits) {
        bits[self.row()] |= 1 << self.column();
    }
}

/// The texels within [`REACH`] of one, which lie on up to four pages.
pub(super) struct Neighbourhood {
    /// The pages of its four corners, row by row.
    pub(super) pages: [[u32; 2]; 2],
    /// The column and the row of its first corner, on that corner's page.
    pub(super) column: usize,
    pub(super) row: usize,
}

impl Neighbourhood {
    /// The texel that is this step from the middle.
    #[inline]
    pub(super) fn id(&self, [x, z]: [i8; 2]) -> TexelId {
        let column = (self.column + REACH).wrapping_add_signed(x.into());
        let row = (self.row + REACH).wrapping_add_signed(z.into());
        TexelId {
            page: self.pages[row / PAGE_TEXELS % 2][column / PAGE_TEXELS % 2],
            index: (row % PAGE_TEXELS * PAGE_TEXELS + column % PAGE_TEXELS) as u16,
        }
    }
}

/// Numbers pages from 0, in the order that they are asked about.
#[derive(Clone, Default)]
pub(super) struct PageIds {
    squares: Vec<[i64; 2]>,
    /// A tuple is hashed more quickly than an array.
    by_square: FxHashMap<(i64, i64), u32>,
}

impl PageIds {
    #[inline]
    pub(super) fn square(&self, page: u32) -> [i64; 2] {
        self.squares[page as usize]
    }

    #[inline]
    pub(super) fn texel(&self, id: TexelId) -> [i64; 2] {
        PageKey { level: 0, square: self.square(id.page) }.texel(id.index.into())
    }

    #[inline]
    pub(super) fn number(&mut self, square: [i64; 2]) -> u32 {
        *self.by_square.entry(square.into()).or_insert_with(|| {
            self.squares.push(square);
            self.squares.len() as u32 - 1
        })
    }

    pub(super) fn id(&mut self, texel: [i64; 2]) -> TexelId {
        let (page, index) = PageKey::of_texel(0, texel);
        TexelId { page: self.number(page.square), index: index as u16 }
    }

    #[inline]
    pub(super) fn around(&mut self, id: TexelId) -> Neighbourhood {
        let [column, row] = [id.column(), id.row()].map(|along| (along + PAGE_TEXELS - REACH) % PAGE_TEXELS);
        let is_on_one_page = column.max(row) + 2 * REACH < PAGE_TEXELS;
        let pages = if is_on_one_page { [[id.page; 2]; 2] } else { self.pages_around(id) };
        Neighbourhood { pages, column, row }
    }

    fn pages_around(&mut self, id: TexelId) -> [[u32; 2]; 2] {
        let own = self.square(id.page);
        let texel = self.texel(id);
        let square_at = |reach: i64| PageKey::of_texel(0, texel.map(|along| along + reach)).0.square;
        let [first_x, first_z] = square_at(-(REACH as i64));
        let [last_x, last_z] = square_at(REACH as i64);
        let mut row_at = |z| {
            let mut page_at = |square| if square == own { id.page } else { self.number(square) };
            let first = page_at([first_x, z]);
            [first, if last_x == first_x { first } else { page_at([last_x, z]) }]
        };
        let first_row = row_at(first_z);
        [first_row, if last_z == first_z { first_row } else { row_at(last_z) }]
    }

    /// Forgets every page but these, and gives them their new numbers.
    pub(super) fn keep_only<'a>(&mut self, pages: impl Iterator<Item = &'a mut u32>) {
        let old_squares = std::mem::take(&mut self.squares);
        let mut new_numbers = vec![None; old_squares.len()];
        self.by_square.clear();
        for page in pages {
            let old = *page as usize;
            *page = *new_numbers[old].get_or_insert_with(|| self.number(old_squares[old]));
        }
    }
}
