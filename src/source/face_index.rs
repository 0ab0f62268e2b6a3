use glam::DVec2;
use rustc_hash::FxHashMap;

use super::triangle::Triangle;
use crate::base::Area;

/// A square with more faces than this gets a grid of its own.
const CROWD: usize = 48;

/// The faces over each square of a grid that has about as many squares as faces.
#[derive(Debug)]
pub(super) struct FaceIndex {
    origin: DVec2,
    square: f64,
    count: [usize; 2],
    /// The faces over square `i` are `members[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    members: Vec<u32>,
    finer: FxHashMap<usize, Self>,
}

impl FaceIndex {
    pub(super) fn of(outlines: &[Triangle], area: Area) -> Self {
        Self::new(outlines, &Vec::from_iter(0..outlines.len() as u32), area, 0)
    }

    fn new(faces: &[Triangle], members: &[u32], area: Area, depth: u32) -> Self {
        let square =
            (area.size().element_product() / members.len() as f64).sqrt().max(area.size().max_element() / 4096.0);
        let count = (area.size() / square).to_array().map(|squares| squares as usize + 1);
        let mut pairs = Vec::new();
        for &member in members {
            pairs.extend(faces[member as usize].squares(area.min, square, count).map(|square| (square as u32, member)));
        }
        pairs.sort_unstable();
        let start_of = |square: usize| pairs.partition_point(|pair| (pair.0 as usize) < square) as u32;
        let (starts, members) =
            ((0..=count[0] * count[1]).map(start_of).collect(), pairs.iter().map(|pair| pair.1).collect());
        let mut index = Self { origin: area.min, square, count, starts, members, finer: FxHashMap::default() };
        for place in 0..if depth < 3 { count[0] * count[1] } else { 0 } {
            let corner = DVec2::new((place % count[0]) as f64, (place / count[0]) as f64) * square + area.min;
            let (members, area) = (index.members_at(place), Area::new(corner, [square; 2]));
            let share = |&member: &u32| {
                faces[member as usize].bounds().intersection(area).size().max(DVec2::ZERO).element_product()
            };
            // Faces that all overlap, as in a fan, would only be listed many times over.
            if members.len() > CROWD && members.iter().map(share).sum::<f64>() < 16.0 * square * square {
                let finer = Self::new(faces, members, area, depth + 1);
                index.finer.insert(place, finer);
            }
        }
        index
    }

    fn members_at(&self, place: usize) -> &[u32] {
        &self.members[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    /// At least the faces that are over the point.
    pub(super) fn near(&self, point: DVec2) -> &[u32] {
        let along = (point - self.origin) / self.square;
        let place =
            (along.y as usize).min(self.count[1] - 1) * self.count[0] + (along.x as usize).min(self.count[0] - 1);
        let members = self.members_at(place);
        (members.len() > CROWD).then(|| self.finer.get(&place)).flatten().map_or(members, |finer| finer.near(point))
    }
}
