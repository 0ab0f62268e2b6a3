//! Compares a picture with one in `tests/snapshots`. After a change of look that was meant, run the tests with
//! `SWARD_UPDATE_SNAPSHOTS=1`, and look at the new pictures before committing them.

use image::RgbImage;

/// One of the paths that cargo gives a test. Setting it when the test runs lets that be on another machine.
macro_rules! cargo_path {
    ($name:literal) => {
        std::path::PathBuf::from(std::env::var_os($name).unwrap_or_else(|| env!($name).into()))
    };
}
#[allow(unused_imports, reason = "`tests/hosts` leaves out the tests that run the command")]
pub(crate) use cargo_path;

const MOST_MEAN_DIFFERENCE: f32 = 2.5;
const MOST_WORST_DIFFERENCE: f32 = 24.0;

/// Compares the two as if seen from a step away, so that a blade's edge falling on another pixel on
/// another adapter does not count, while colour, light and shape do. Gives the mean and the worst.
pub fn perceived_difference(pictures: [&RgbImage; 2]) -> (f32, f32) {
    let [a, b] = pictures.map(|picture| image::imageops::blur(picture, 2.0));
    let weighted = |(a, b): (&image::Rgb<u8>, &image::Rgb<u8>)| {
        let squares = [0.3, 0.55, 0.15]
            .into_iter()
            .enumerate()
            .map(|(channel, weight)| weight * f32::from(a[channel].abs_diff(b[channel])).powi(2));
        squares.sum::<f32>().sqrt()
    };
    let gaps: Vec<_> = a.pixels().zip(b.pixels()).map(weighted).collect();
    (gaps.iter().sum::<f32>() / gaps.len() as f32, gaps.iter().copied().fold(0.0, f32::max))
}

/// Whether a mean and a worst difference are within the tolerance.
pub fn is_tolerated((mean, worst): (f32, f32)) -> bool {
    mean < MOST_MEAN_DIFFERENCE && worst < MOST_WORST_DIFFERENCE
}

pub fn assert_looks_like_kept(new: &RgbImage, name: &str) {
    let package = cargo_path!("CARGO_MANIFEST_DIR");
    let folders = package.ancestors().map(|folder| folder.join("tests/snapshots"));
    let kept = folders.into_iter().find(|folder| folder.is_dir()).unwrap().join(name);
    let found = cargo_path!("CARGO_TARGET_TMPDIR").join(name);
    new.save(&found).unwrap();
    if std::env::var_os("SWARD_UPDATE_SNAPSHOTS").is_some() {
        new.save(&kept).unwrap();
    }

    let old = image::open(&kept).unwrap().into_rgb8();
    let (mean, worst) = perceived_difference([new, &old]);
    let is_alike = is_tolerated((mean, worst));
    assert!(is_alike, "{} differs from {} by {mean}, at worst {worst}", found.display(), kept.display());

    let mut dimmed = new.clone();
    dimmed.iter_mut().for_each(|level| *level = (f32::from(*level) * 0.95) as u8);
    let (mean, _) = perceived_difference([&dimmed, &old]);
    assert!(mean > MOST_MEAN_DIFFERENCE, "the tolerance would let a dimmer picture through");
}
