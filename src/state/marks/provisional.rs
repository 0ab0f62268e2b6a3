//! Strokes that show before they are committed: those made while fire is behind, and a replica's predictions.
//!
//! The game is shown a provisional tile, which is the committed tile with those strokes laid on top. It is worked out
//! again whenever the tile or the strokes change.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::state::brushes::{Stroke, TouchedTexel, TouchedTexels};
use crate::state::tiles::TileStore;

#[derive(Clone, Default)]
pub(super) struct ProvisionalStrokes {
    /// The strokes on each square, oldest first.
    strokes: FxHashMap<[i64; 2], VecDeque<Arc<Stroke>>>,
}

impl ProvisionalStrokes {
    /// Shows one tile's part of the newest stroke.
    pub(super) fn add(
        &mut self,
        tiles: &mut TileStore,
        stroke: &Arc<Stroke>,
        square: [i64; 2],
        touched: &[TouchedTexel],
    ) {
        self.strokes.entry(square).or_default().push_back(stroke.clone());
        let has_provisional = tiles.table().entry(square).is_some_and(|entry| entry.provisional.is_some());
        let mut provisional = tiles.table().shown(square).clone();
        let changes = stroke.edit(square, &provisional, touched).map(|edit| edit.apply(&mut provisional)).is_some();
        // Even a stroke that changes nothing needs a provisional tile, since the committed one may yet change.
        if changes || !has_provisional {
            tiles.set_provisional(square, Some(provisional));
        }
    }

    /// Takes the oldest stroke out of the provisional tiles.
    pub(super) fn retire(&mut self, tiles: &mut TileStore, stroke: &Arc<Stroke>) {
        for square in stroke.brush.squares() {
            let Some(strokes) = self.strokes.get_mut(&square) else { continue };
            if strokes.pop_front_if(|oldest| Arc::ptr_eq(oldest, stroke)).is_some() {
                tiles.outdate_provisional(square);
            }
            if strokes.is_empty() {
                self.strokes.remove(&square);
            }
        }
    }

    /// Commits every provisional tile as it is.
    pub(super) fn commit_all(&mut self, tiles: &mut TileStore) {
        for (square, _) in self.strokes.drain() {
            let shown = tiles.table().shown(square).clone();
            tiles.rewrite(square, |tile| *tile = shown);
        }
        self.refresh(tiles);
    }

    /// Brings the outdated provisional tiles up to date.
    pub(super) fn refresh(&self, tiles: &mut TileStore) {
        let Some(outdated) = tiles.take_outdated_provisional() else { return };
        let mut buffer = TouchedTexels::default();
        for square in outdated {
            let provisional = self.strokes.get(&square).map(|strokes| {
                let mut provisional = tiles.table().committed(square).clone();
                for stroke in strokes {
                    let touched = stroke.brush.texels_in(square, &mut buffer);
                    if let Some(edit) = stroke.edit(square, &provisional, touched) {
                        edit.apply(&mut provisional);
                    }
                }
                provisional
            });
            tiles.set_provisional(square, provisional);
        }
    }
}
