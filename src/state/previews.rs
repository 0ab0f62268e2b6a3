//! Strokes that show before they are settled: those made while fire is behind, and a replica's predictions.
//!
//! A tile under such strokes has a *preview*, which is the settled tile with the strokes laid on top. It is worked out
//! again whenever either changes.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::brush::{TouchedTexel, TouchedTexels};
use super::stroke::Stroke;
use super::tiles::Tiles;

#[derive(Clone, Default)]
pub(super) struct Previews {
    /// For each square, oldest first.
    strokes: FxHashMap<[i64; 2], VecDeque<Arc<Stroke>>>,
}

impl Previews {
    /// Shows one tile's part of the newest stroke.
    pub(super) fn add(&mut self, tiles: &mut Tiles, stroke: &Arc<Stroke>, square: [i64; 2], touched: &[TouchedTexel]) {
        self.strokes.entry(square).or_default().push_back(stroke.clone());
        let has_preview = tiles.table.slot(square).is_some_and(|slot| slot.preview.is_some());
        let mut preview = tiles.table.shown(square).clone();
        let changes = stroke.changes(&preview, touched);
        if changes {
            stroke.apply(&mut preview, touched);
        }
        // Even an idle stroke needs a preview, since the tile under it may yet change.
        if changes || !has_preview {
            tiles.set_preview(square, Some(preview));
        }
    }

    /// Takes the oldest stroke out of the previews.
    pub(super) fn retire(&mut self, tiles: &mut Tiles, stroke: &Arc<Stroke>) {
        for square in stroke.brush.squares() {
            let Some(strokes) = self.strokes.get_mut(&square) else { continue };
            if strokes.pop_front_if(|oldest| Arc::ptr_eq(oldest, stroke)).is_some() {
                tiles.outdated_previews.insert(square);
            }
            if strokes.is_empty() {
                self.strokes.remove(&square);
            }
        }
    }

    /// Makes every preview the settled tile.
    pub(super) fn settle_all(&mut self, tiles: &mut Tiles) {
        for (square, _) in self.strokes.drain() {
            let shown = tiles.table.shown(square).clone();
            tiles.rewrite(square, |tile| *tile = shown);
        }
        self.refresh(tiles);
    }

    /// Brings the outdated previews up to date.
    pub(super) fn refresh(&self, tiles: &mut Tiles) {
        if tiles.outdated_previews.is_empty() {
            return;
        }
        let mut room = TouchedTexels::default();
        for square in std::mem::take(&mut tiles.outdated_previews) {
            let preview = self.strokes.get(&square).map(|strokes| {
                let mut preview = tiles.table.settled(square).clone();
                for stroke in strokes {
                    let touched = stroke.brush.texels_in(square, &mut room);
                    if stroke.changes(&preview, touched) {
                        stroke.apply(&mut preview, touched);
                    }
                }
                preview
            });
            tiles.set_preview(square, preview);
        }
    }
}
