//! Finds tiles by asking for them, where the reader is not the disk and cannot be listed.

use std::io;

use glam::DVec2;

use super::names::{Numbers, TileNames};
use super::numbering::Numbering;
use crate::base::{Area, Error, ErrorKind, Result};
use crate::files::image::Decoding;
use crate::files::paths::{self, Reader};

/// Tiles this many steps from the first are tried, and the likeliest two with these paddings.
const PROBE_RADIUS: f64 = 2.0;
const PROBED_PADDINGS: [usize; 3] = [2, 3, 4];
/// No more tiles than this are asked for in search of the last of a row.
const MOST_PROBED_IN_ROW: usize = 1024;

/// The first tiles of a set that cannot be listed, up to one that is sound.
pub(super) fn probe(
    names: &TileNames,
    numbering: Numbering,
    decoding: &Decoding,
    reader: &Reader,
) -> Result<Vec<Numbers>> {
    let first = numbering.first_numbers();
    let likeliest = [first, first.map(|number| number + 1)];
    let others = Area::around(DVec2::ZERO, PROBE_RADIUS)
        .squares(1.0)
        .map(|[x, z]| [first[0] + x, first[1] + z])
        .filter(|values| !likeliest.contains(values));
    let near_origin = likeliest.into_iter().chain(others);
    let plain = near_origin.map(|values| Numbers { values, padding: [0; 2] });
    let padded =
        PROBED_PADDINGS.into_iter().flat_map(|digits| likeliest.map(|values| Numbers { values, padding: [digits; 2] }));
    let mut found = Vec::new();
    for (numbers, path) in plain.chain(padded).filter_map(|numbers| Some((numbers, names.path(numbers)?))) {
        let read = reader(&path);
        if !read.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
            found.push(numbers);
        }
        if read.is_ok_and(|bytes| decoding.decode(&bytes, &path).is_ok()) {
            break;
        }
    }
    if found.is_empty() { Err(none_found(names)) } else { Ok(found) }
}

/// The least and the greatest numbers that can be reached from a tile without a gap, along each axis that is reversed.
pub(super) fn ends_of_runs(
    names: &TileNames,
    start: Numbers,
    numbering: Numbering,
    reader: &Reader,
) -> Result<[[i64; 2]; 2]> {
    let mut ends = [start.values; 2];
    for axis in (0..2).filter(|&axis| numbering.reversed()[axis]) {
        for (end, step) in ends.iter_mut().zip([-1, 1]) {
            let mut next = start;
            for _ in 0..MOST_PROBED_IN_ROW {
                next.values[axis] += step;
                let Some(path) = names.path(next) else { break };
                match reader(&path) {
                    Ok(_) => end[axis] = next.values[axis],
                    Err(error) if error.kind() == io::ErrorKind::NotFound => break,
                    Err(error) => return Err(paths::unreadable(&path, &error)),
                }
            }
        }
    }
    Ok(ends)
}

pub(super) fn none_found(names: &TileNames) -> Error {
    let example = names.path(Numbers { values: [0; 2], padding: [0; 2] }).unwrap_or_default();
    Error::new(ErrorKind::Io, format!("no tile has a name like {}; check it", example.display()))
}
