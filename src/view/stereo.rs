//! Two eyes that see so nearly the same that they are culled as one.

use glam::{Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::camera::View;
use super::lens::MOST_UNLIKE;

/// The second eye may see this far beyond the middle of the first's picture, where 1 is its edge.
const WIDEST: f32 = 2.0;
/// The frustum around both is this much wider than it need be, for a jitter that is picked after the update.
const SLACK: f32 = 1.01;

/// Two views that are the eyes of one head: cameras with like lenses, facing about the same way, at most
/// [`Self::MOST_APART`] from each other. Both get the same draws, thinned by the distance from the first one's focus.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StereoPair {
    /// The indices of the views in the frame.
    pub views: [usize; 2],
    /// From positions relative to the first eye, to a clip space whose sides take in all that either eye sees. It has
    /// no near or far plane.
    pub clip_from_eye: Mat4,
}

impl StereoPair {
    /// In metres, for the eyes and for their foci.
    pub const MOST_APART: f64 = 0.25;

    /// The pair that the views with these indices make, if they do.
    pub(crate) fn of(indices: [usize; 2], views: &[View]) -> Option<Self> {
        let [first, second] = indices.map(|index| &views[index]);
        are_alike(first, second).then_some(())?;

        // Find the rectangle in the first eye's picture that holds the corners of both.
        let matrix = first.clip_from_eye();
        let mut low = Vec2::NEG_ONE;
        let mut high = Vec2::ONE;
        for ray in corner_rays(second) {
            let clip = matrix * ray.extend(0.0);
            if !clip.xy().abs().cmple(Vec2::splat(WIDEST * clip.w)).all() {
                return None;
            }
            low = low.min(clip.xy() / clip.w);
            high = high.max(clip.xy() / clip.w);
        }
        let middle = low.midpoint(high);
        let half = (high - low) / 2.0 * SLACK;
        let w = matrix.row(3);
        let x = (matrix.row(0) - w * middle.x) / half.x;
        let y = (matrix.row(1) - w * middle.y) / half.y;

        // Move its apex back until the second eye is inside every side.
        let to_second = (second.eye() - first.eye()).as_vec3();
        let back = ray_through(Vec2::ZERO, [x, y, w]);
        let sides = [w + x, w - x, w + y, w - y].map(Vec4::truncate);
        let retreat = sides.iter().map(|side| -side.dot(to_second) / side.dot(back)).fold(0.0, f32::max);
        let widened = Mat4::from_cols(x, y, w / 2.0, w).transpose();
        Some(Self { views: indices, clip_from_eye: widened * Mat4::from_translation(back * retreat) })
    }
}

fn are_alike(first: &View, second: &View) -> bool {
    let is_eye = |view: &View| {
        let culls_as_itself = view.culls() && view.culling_camera() == (view.eye(), view.clip_from_eye());
        !view.is_light() && !view.is_orthographic() && culls_as_itself && view.is_valid()
    };
    let quality_of = |view: &View| (view.detail, view.density_share, view.range_share);
    first.eye() != second.eye()
        && first.eye().distance(second.eye()) <= StereoPair::MOST_APART
        && first.focus().distance(second.focus()) <= StereoPair::MOST_APART
        && is_eye(first)
        && is_eye(second)
        && quality_of(first) == quality_of(second)
        && (MOST_UNLIKE.recip()..MOST_UNLIKE).contains(&(first.picture_height() / second.picture_height()))
}

/// The direction that is seen at a point of the picture, given the X, Y and W rows of its matrix.
fn ray_through(point: Vec2, [x, y, w]: [Vec4; 3]) -> Vec3 {
    let ray = (x - w * point.x).xyz().cross((y - w * point.y).xyz());
    ray / ray.dot(w.xyz())
}

fn corner_rays(view: &View) -> [Vec3; 4] {
    let rows = [0, 1, 3].map(|row| view.clip_from_eye().row(row));
    [Vec2::ONE, Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::new(-1.0, 1.0)].map(|corner| ray_through(corner, rows))
}
