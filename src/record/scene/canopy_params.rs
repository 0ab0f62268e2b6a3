//! The Rust side of the structs in `shaders/scene/canopy_params.wgsl` and `field.wgsl`, and how they are filled.

use bytemuck::Zeroable;
use glam::{Vec2, Vec3};

use super::gpu::wgsl_struct;
use super::view_setup::ViewSetup;
use crate::snapshot::{Foliage, LayerSnapshot};
use crate::{DrawList, Field, FieldKind, FieldShape, Shape, Snapshot, View};

/// The spacers that show in the far field.
pub(super) const MOST_SPACERS: usize = 16;
/// A layer is thick with this leaf area, and widespread over this many square metres.
const THICK_LEAF_AREA: f32 = 0.5;
const WIDESPREAD_AREA: f64 = 10_000.0;
/// A layer that has to be sown counts for this share of one that grows by itself.
const SOWN_SHARE: f32 = 0.5;
/// With less than this share of the main layer's leaves, or of a thick one's, a layer's plants are scattered.
const SCATTERED_SHARE: f32 = 0.15;
/// A fade of no length is drawn as one of this many metres.
const SHORTEST_FADE: f32 = 1e-3;
/// Keeps a colour that is divided by from being 0.
const DARKEST: f32 = 1e-3;

wgsl_struct! {
    pub(crate) struct FieldTexels as Field {
        centre: Vec3,
        per_attenuation: f32,
        inverse_half_size: Vec3,
        is_ellipsoid: f32,
        turn: Vec2,
        is_spacer: f32,
        phase: f32,
        wind: Vec2,
        amplitude: f32,
        _padding: f32,
    }
}

impl FieldTexels {
    pub(crate) fn new(field: &Field, view: &View, time: f64) -> Self {
        let (sin, cos) = field.rotation.to_radians().sin_cos();
        Self {
            centre: (field.position - view.eye()).as_vec3(),
            per_attenuation: field.attenuation.max(1e-6).recip(),
            inverse_half_size: 2.0 / field.size,
            is_ellipsoid: f32::from(field.shape == FieldShape::Ellipsoid),
            turn: Vec2::new(cos, sin),
            is_spacer: f32::from(field.kind == FieldKind::Spacer),
            phase: (time * f64::from(field.speed)).fract() as f32,
            wind: field.wind,
            amplitude: field.amplitude,
            ..Self::zeroed()
        }
    }
}

wgsl_struct! {
    pub(crate) struct CanopyParams as CanopyParams {
        leaf_area: f32,
        pub(super) plant_width: f32,
        is_upright: f32,
        full_density_distance: f32,
        sqrt_density: f32,
        most_widening: f32,
        range_end: f32,
        inverse_fade: f32,
        pub(crate) casting_end: f32,
        pub(crate) inverse_casting_fade: f32,
        pub(super) clump_size: f32,
        pub(super) clumping: f32,
        root_tint: Vec3,
        head_area: f32,
        tip_tint: Vec3,
        plant_height: f32,
        color: Vec3,
        blooming: f32,
    }
}

/// How much of the world a layer is taken to cover, from 0 to 1.
fn spread_of(layer: &LayerSnapshot) -> f32 {
    layer.settings().area.map_or(1.0, |area| (area.size().element_product() / WIDESPREAD_AREA).min(1.0) as f32)
}

/// How far a layer's plants are shut in by their own kind: less than 1 in a strip that is narrower than they are tall.
fn enclosure_of(layer: &LayerSnapshot) -> f32 {
    let width = layer.settings().area.map_or(f32::INFINITY, |area| area.size().min_element() as f32);
    (width / layer.foliage().plant_height).min(1.0)
}

/// The layer that the far field takes its thinning and its detail noise from: the first that is thick and widespread,
/// or else the nearest to that. It does not depend on the view, so that it never changes with a jump.
pub(crate) fn main_layer(snapshot: &Snapshot) -> Option<&LayerSnapshot> {
    let standing = |layer: &LayerSnapshot| {
        let sown_share = if layer.settings().is_sown() { SOWN_SHARE } else { 1.0 };
        layer.foliage().leaf_area.min(THICK_LEAF_AREA) * spread_of(layer) * sown_share
    };
    snapshot.layers().iter().min_by(|a, b| standing(b).total_cmp(&standing(a)))
}

impl CanopyParams {
    /// A layer as it is drawn from this list.
    pub(crate) fn new(layer: &LayerSnapshot, snapshot: &Snapshot, list: &DrawList, setup: &ViewSetup) -> Self {
        let season = snapshot.state().season();
        let foliage = layer.foliage_in(season);
        let settings = layer.settings();
        let thinning = list.thinning(layer.thinning());
        let [casting_end, casting_fade] = casting_range(layer, snapshot, list.view(), setup);
        let middle = foliage.base_color.lerp(foliage.tip_color, Foliage::TIP_SHARE).max(Vec3::splat(DARKEST));
        // Under a colour map, plants differ from root to tip only in brightness.
        let tint_of = |color: Vec3| match settings.color_map {
            Some(_) => Vec3::splat(color.element_sum() / middle.element_sum()),
            None => color / middle,
        };
        // The heads of a crop shade only its own leaves, since it may be sown nowhere.
        let head_area_of = |other: &LayerSnapshot| match other.settings().is_sown() && !std::ptr::eq(other, layer) {
            true => 0.0,
            false => other.foliage_in(season).head_area * spread_of(other),
        };
        Self {
            leaf_area: foliage.leaf_area * enclosure_of(layer),
            head_area: snapshot.layers().iter().map(head_area_of).sum(),
            plant_width: foliage.plant_width,
            plant_height: foliage.plant_height,
            is_upright: f32::from(settings.shape == Shape::Blade),
            full_density_distance: thinning.full_density_distance(),
            sqrt_density: thinning.sqrt_density(),
            most_widening: thinning.most_widening(),
            range_end: thinning.range()[1],
            inverse_fade: thinning.fade().max(SHORTEST_FADE).recip(),
            casting_end,
            inverse_casting_fade: casting_fade.max(SHORTEST_FADE).recip(),
            clump_size: settings.clump_size,
            clumping: settings.clump,
            root_tint: tint_of(foliage.base_color),
            tip_tint: tint_of(foliage.tip_color),
            color: middle,
            blooming: f32::from(snapshot.layers().iter().all(|layer| layer.settings().color_map.is_none())),
        }
    }

    /// For a world with no layers.
    pub(crate) fn bare() -> Self {
        Self { full_density_distance: 1.0, sqrt_density: 1.0, most_widening: 1.0, clump_size: 1.0, ..Self::zeroed() }
    }

    /// The same, unless its plants are so few that they are taken to stand among those of `main`, in their shade.
    pub(crate) fn among(self, main: &Self) -> Self {
        if self.leaf_area >= main.leaf_area.min(THICK_LEAF_AREA) * SCATTERED_SHARE {
            return self;
        }
        Self { plant_width: self.plant_width, is_upright: self.is_upright, ..*main }
    }
}

/// How far from a camera's focus a layer's plants are in the host's shadow maps, and the length of their fade.
fn casting_range(layer: &LayerSnapshot, snapshot: &Snapshot, camera: &View, setup: &ViewSetup) -> [f32; 2] {
    /// The share of a cascade over which the built-in shading fades its shadows out.
    const CASCADE_FADE_SHARE: f32 = 0.35;
    let cascades = setup.shadows.as_ref().map_or(&[][..], |shadows| &shadows.cascades);
    let casts = |list: &&DrawList| {
        let view = list.view();
        let is_suns = (view.is_light() && view.is_orthographic()) || cascades.contains(view);
        is_suns && view.focus() == camera.focus()
    };
    let ranges = snapshot.draw_lists().iter().filter(casts).map(|list| {
        let view = list.view();
        let thinning = list.thinning(layer.thinning());
        let map_end = view.eye().distance(view.focus()) as f32 + view.picture_height() / 2.0;
        if view.is_orthographic() && map_end < thinning.range()[1] {
            [map_end, map_end * CASCADE_FADE_SHARE]
        } else {
            [thinning.range()[1], thinning.fade()]
        }
    });
    ranges.max_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or_default()
}

/// The spacers that act on a layer and look largest from the focus, and how many there are.
pub(super) fn spacers(layer: &LayerSnapshot, snapshot: &Snapshot, view: &View) -> ([FieldTexels; MOST_SPACERS], usize) {
    let acts = |field: &&Field| field.kind == FieldKind::Spacer && field.mask & layer.settings().field_mask != 0;
    let mut largest = [(0.0, None); MOST_SPACERS];
    for field in snapshot.fields().iter().filter(acts) {
        // The far field hardly shows where all plants are drawn, so being nearer than that counts for nothing.
        let distance = (field.position.distance(view.focus()) as f32).max(layer.settings().full_density_distance);
        let size = field.reach().x / distance;
        if let Some(place) = largest.iter().position(|&(other, _)| other < size) {
            largest[place..].rotate_right(1);
            largest[place] = (size, Some(field));
        }
    }
    let texels =
        largest.map(|(_, field)| field.map_or(FieldTexels::zeroed(), |field| FieldTexels::new(field, view, 0.0)));
    (texels, largest.iter().filter(|(_, field)| field.is_some()).count())
}
