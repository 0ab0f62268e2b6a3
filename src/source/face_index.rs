//! A spatial index that finds the faces of a mesh that may be over a point.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::triangle::Triangle;
use crate::base::Area;

/// A square with more faces than this gets a grid of its own.
const MAX_FACES_PER_SQUARE: usize = 48;
/// How many times grids may nest.
const MAX_DEPTH: u32 = 3;
/// About the most squares along a side, which only a long and thin mesh comes to.
const MAX_SQUARES_ACROSS: f64 = 4096.0;
/// A square is not split if its faces' bounds cover it this many times over.
const MAX_OVERLAP: f64 = 16.0;

/// The faces over each square of a grid that has about as many squares as faces. Squares are numbered row by row.
#[derive(Debug)]
pub(super) struct FaceIndex {
    origin: DVec2,
    square_size: f64,
    columns: usize,
    rows: usize,
    /// The faces over square `i` are `faces[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    faces: Vec<u32>,
    /// The grids of crowded squares.
    finer: FxHashMap<usize, Self>,
}

impl FaceIndex {
    /// Indexes faces that lie in `area`. A face is known by its place in `outlines`.
    pub(super) fn new(outlines: &[Triangle], area: Area) -> Self {
        let all: Vec<_> = (0..outlines.len() as u32).collect();
        Self::build(outlines, &all, area, 0)
    }

    fn build(outlines: &[Triangle], faces: &[u32], area: Area, depth: u32) -> Self {
        let area_per_face = area.size().element_product() / faces.len() as f64;
        let square_size = area_per_face.sqrt().max(area.size().max_element() / MAX_SQUARES_ACROSS);
        let [columns, rows] = (area.size() / square_size).to_array().map(|squares| squares as usize + 1);

        // List each face once for every square that it reaches, and sort the list by square.
        let mut entries = Vec::new();
        for &face in faces {
            let squares = outlines[face as usize].squares(area.min, square_size, [columns, rows]);
            entries.extend(squares.map(|square| (square as u32, face)));
        }
        entries.sort_unstable();
        let start_of = |square: usize| entries.partition_point(|&(other, _)| (other as usize) < square) as u32;

        let mut index = Self {
            origin: area.min,
            square_size,
            columns,
            rows,
            starts: (0..=columns * rows).map(start_of).collect(),
            faces: entries.iter().map(|&(_, face)| face).collect(),
            finer: FxHashMap::default(),
        };
        if depth < MAX_DEPTH {
            index.split_crowded_squares(outlines, depth);
        }
        index
    }

    fn split_crowded_squares(&mut self, outlines: &[Triangle], depth: u32) {
        let size = self.square_size;
        for square in 0..self.columns * self.rows {
            let faces = self.faces_in(square);
            if faces.len() <= MAX_FACES_PER_SQUARE {
                continue;
            }
            let corner =
                DVec2::new((square % self.columns) as f64, (square / self.columns) as f64) * size + self.origin;
            let area = Area::new(corner, [size; 2]);
            let covered_by = |&face: &u32| {
                let overlap = outlines[face as usize].bounds().intersection(area);
                overlap.size().max(DVec2::ZERO).element_product()
            };
            // Faces that all overlap, as in a fan, would only be listed many times over.
            if faces.iter().map(covered_by).sum::<f64>() < MAX_OVERLAP * size * size {
                let finer = Self::build(outlines, faces, area, depth + 1);
                self.finer.insert(square, finer);
            }
        }
    }

    fn faces_in(&self, square: usize) -> &[u32] {
        &self.faces[self.starts[square] as usize..self.starts[square + 1] as usize]
    }

    /// At least the faces that are over the point.
    pub(super) fn near(&self, point: DVec2) -> &[u32] {
        let along = (point - self.origin) / self.square_size;
        let column = (along.x as usize).min(self.columns - 1);
        let row = (along.y as usize).min(self.rows - 1);
        let square = row * self.columns + column;
        let faces = self.faces_in(square);
        if faces.len() > MAX_FACES_PER_SQUARE
            && let Some(finer) = self.finer.get(&square)
        {
            return finer.near(point);
        }
        faces
    }
}
