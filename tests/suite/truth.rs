//! What is left out of a picture to draw it quickly changes it by no more than these bounds.

use crate::likeness::{Likeness, SCENES, shot};

/// A strip down the middle of the usual picture, since Truth takes long to draw.
const SIZE: &str = "--size 256x720";
/// The most that each of [`SCENES`] may differ by: in its pixels, in its blocks, and in its share of Truth's brightness.
const BOUNDS: [[f64; 3]; 3] = [[10.7, 3.4, 0.055], [15.2, 4.7, 0.07], [9.3, 2.6, 0.02]];

#[test]
#[ignore = "it takes half a minute, so only the whole check runs it"]
fn the_standard_scenes_stay_close_to_truth() {
    for ((name, words), [pixels, blocks, brightness]) in SCENES.into_iter().zip(BOUNDS) {
        let [drawn, truth] = ["--msaa 1", "--truth"].map(|flag| shot(&format!("{words} {SIZE} {flag}"), None));
        let found = Likeness::of(&drawn, &truth);
        let is_close = found.pixels < pixels && found.blocks < blocks && (found.brightness - 1.0).abs() < brightness;
        assert!(is_close, "{name}: {found:?}");
    }
}
