//! A world, its living grass, and the recorder that draws it.

mod commands;
mod feed;
mod field;
mod gameplay;
mod grower;
mod individuals;
mod land;
mod lattice;
mod queries;
mod recorder;
mod sight;
mod source;

use sward::Area;
use sward::glam::DVec2;

/// The first `N` numbers. Any that are missing are NaN, which Sward then refuses by name.
fn numbers<const N: usize>(given: &[f64]) -> [f64; N] {
    std::array::from_fn(|index| given.get(index).copied().unwrap_or(f64::NAN))
}

/// From its least X and Z, and then its greatest.
fn area_of(corners: &[f64]) -> Area {
    let [x0, z0, x1, z1] = numbers(corners);
    Area { min: DVec2::new(x0, z0), max: DVec2::new(x1, z1) }
}
