//! The mistakes that people make with a layer's keys.

use glam::DVec2;

use super::loader::Loader;
use super::site::{Extent, Site};
use crate::base::Area;
use crate::field::{Layer, MeshMaskMode, PathMask, Shape, Species};
use crate::files::table::Table;

/// More meshes than this over one spot are not meant.
const MOST_OVERLAP: f32 = 100.0;
/// A path is too thin to scatter on if a square of its width holds fewer plants than this.
const THIN_PATH_PLANTS: f64 = 0.25;
/// A `min_height` of more than this many times the `max_height` is not meant.
const MOST_HEIGHT_RATIO: f32 = 1.5;
/// Nor is a layer with less than this share of its area on its terrain.
const LEAST_SHARE_ON_TERRAIN: f64 = 0.5;

/// Warns of what is odd in a layer that has been read from `table`.
pub(super) fn warn(table: &Table<'_>, site: &Site<'_>, loader: &mut Loader<'_>) {
    warn_of_unused_keys(table, site.layer, loader);
    warn_of_unsuitable_defaults(table, site.layer, loader);
    warn_of_arrangement(table, site.layer, loader);
    warn_of_inverted_heights(table, site.layer, loader);
    warn_of_missing_ground(table, site, loader);
}

fn warn_of_unused_keys(table: &Table<'_>, layer: &Layer, loader: &mut Loader<'_>) {
    if layer.atlas.is_some() && !layer.shape.is_textured() {
        let message = match layer.shape {
            Shape::Mesh => "meshes show no atlas; give each species a texture instead",
            _ => "blades show no picture; set shape to cross, card or billboard",
        };
        loader.warn(&table.path_of("atlas"), message.into());
    }
    if layer.paint_only && layer.mask.is_some() {
        loader.warn(&table.path_of("mask"), "with paint_only, masks are ignored; remove one of the two".into());
    }
    for key in ["step", "subdivision"].into_iter().filter(|key| table.has(key)) {
        if layer.tufts.is_some() || layer.rows.is_some() {
            loader.warn(&table.path_of(key), "the spacing of tufts or rows takes its place; remove it".into());
        }
    }
    if layer.altitude_fade != [0.0; 2] && layer.altitude.is_none() {
        loader.warn(&table.path_of("altitude_fade"), "there is no band to fade; add altitude = [low, high]".into());
    }
    if layer.slope_fade != [0.0; 2] && layer.min_slope == 0.0 && layer.max_slope == 90.0 {
        loader.warn(&table.path_of("slope_fade"), "there is no limit to fade; add min_slope or max_slope".into());
    }
}

fn warn_of_unsuitable_defaults(table: &Table<'_>, layer: &Layer, loader: &mut Loader<'_>) {
    let footprint = layer.species.iter().map(|species| layer.footprint_of(species)).fold(0.0, f32::max);
    if !table.has("density") && !table.has("preset") && layer.scattered_density() as f32 * footprint > MOST_OVERLAP {
        let suitable = footprint.recip();
        let message =
            format!("the default density suits blades, and would heap these meshes up; try density = {suitable:.3}");
        loader.warn(&table.path_of("shape"), message);
    }
    let has_default_aspect = layer.species.iter().any(|species| species.aspect == Species::default().aspect);
    if layer.shape.is_textured() && has_default_aspect {
        let message = "a card with the default aspect is as narrow as a blade; give its species an aspect near 1";
        loader.warn(&table.path_of("shape"), message.into());
    }
}

fn warn_of_arrangement(table: &Table<'_>, layer: &Layer, loader: &mut Loader<'_>) {
    let grown = layer.scattered_density();
    if layer.along.is_none() && table.has("density") && grown < layer.density {
        let message = format!("that leaves room for a density of only {grown:.4}; lower it, or the density");
        loader.warn(&table.path_of("spacing"), message);
    }
    if let Some(along) = &layer.along {
        let offsets = &along.offsets;
        let pairs = offsets
            .iter()
            .enumerate()
            .flat_map(|(index, one)| offsets[..index].iter().map(move |other| (one - other).abs()));
        let least_gap = pairs.fold(along.every, f64::min);
        if layer.spacing > least_gap {
            let message = format!("its lined plants are only {least_gap} m apart, so this leaves some out; lower it");
            loader.warn(&table.path_of("spacing"), message);
        }
    }
    // Fewer than one plant across it stand at random gaps, where an even file was probably meant.
    let is_thin = |path: &PathMask| {
        path.mode == MeshMaskMode::Include && f64::from(path.width).powi(2) * grown < THIN_PATH_PLANTS
    };
    if let Some(index) = layer.paths.iter().position(is_thin).filter(|_| layer.shape == Shape::Mesh && grown > 0.0) {
        let message = "so few plants on so thin a path stand at uneven gaps; to line it, give it a name, and the layer \
                       along = { path = \"name\", every = 10 }";
        loader.warn(&table.path_of(&format!("path[{index}].width")), message.into());
    }
}

fn warn_of_inverted_heights(table: &Table<'_>, layer: &Layer, loader: &mut Loader<'_>) {
    // The default does no harm unless something can thin the layer out.
    let fades = [layer.altitude_fade, layer.slope_fade] != [[0.0; 2]; 2];
    let feathers =
        layer.paths.iter().any(|path| path.feather > 0.0) || layer.mesh_masks.iter().any(|mask| mask.feather > 0.0);
    let feathers = feathers || layer.outlines.iter().any(|outline| outline.feather > 0.0);
    let thins_out = layer.mask.is_some() || !layer.paint.is_empty() || !layer.regions.is_empty() || fades || feathers;
    for (index, species) in layer.species.iter().enumerate() {
        let [faint, full] = [species.min_height.mean, species.max_height.mean];
        if faint > full * MOST_HEIGHT_RATIO && (thins_out || species.min_height != Species::default().min_height) {
            let message = format!(
                "species \"{}\" has a min_height of {faint} and a max_height of {full}, so it is tallest where it is \
                 sparsest; lower min_height, or swap them",
                species.name
            );
            loader.warn(&table.path_of(&format!("species[{index}].min_height")), message);
        }
    }
}

fn warn_of_missing_ground(table: &Table<'_>, Site { layer, terrain }: &Site<'_>, loader: &mut Loader<'_>) {
    let of_mask = layer.mask.as_ref().filter(|_| layer.more_masks.is_empty()).map(|mask| mask.source.bounds());
    // A survey of a whole region is meant to be larger than the terrain.
    let of_mask = of_mask.filter(|area| !loader.located_areas.contains(area));
    let area = layer.area.or(of_mask).filter(|&area| area != Area::EVERYWHERE && layer.intersection);
    let (Some(area), Some(Extent { area: whole, tiles })) = (area, &terrain.extent) else { return };
    let pieces = tiles.as_deref().unwrap_or(std::slice::from_ref(whole));
    let square_metres = |area: Area| area.size().max(DVec2::ZERO).element_product();
    let share = pieces.iter().map(|piece| square_metres(piece.intersection(area))).sum::<f64>() / square_metres(area);

    // An untiled world's empty layers have a warning of their own.
    if share < LEAST_SHARE_ON_TERRAIN && !pieces.is_empty() && (share > 0.0 || tiles.is_some()) {
        let Area { min, max } = pieces.iter().fold(Area::NOWHERE, |all, &piece| all.union(piece));
        let message = format!(
            "layer \"{}\" is mostly off its terrain: only {:.0}% of it lies between {min} and {max}; check origin and size",
            layer.name,
            share * 100.0
        );
        loader.warn(&table.path_of(if layer.area.is_some() { "size" } else { "mask" }), message);
    }
}
