//! What a host needs in order to draw the rest of its picture to match the grass.

use sward::Color;
use sward::glam::Vec3;
use sward::source::{GroundSamples, Points};
use sward::{Error, ErrorKind};

use crate::boundary::{SwardStatus, answer, array, given, guard};
use crate::conventions::slope_in;
use crate::{SwardGrass, SwardGroundSample};

/// The light of a world's `[look]`. Colours are linear.
#[repr(C)]
pub struct SwardLight {
    /// Toward the sun, of any length.
    pub sun_direction: [f32; 3],
    /// The sun's colour.
    pub sun_color: [f32; 3],
    /// What that is multiplied by.
    pub sun_intensity: f32,
    /// The colour of the light from the sky.
    pub sky_color: [f32; 3],
    /// What that is multiplied by.
    pub sky_intensity: f32,
    /// The colour of bare ground.
    pub soil_color: [f32; 3],
    /// The colour that far things fade to.
    pub fog_color: [f32; 3],
    /// The share of light that fog takes in each metre.
    pub fog_density: f32,
    /// What all light is multiplied by.
    pub exposure: f32,
}

/// The light that the grass is drawn in.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_light(grass: Option<&SwardGrass>, out: *mut SwardLight) -> SwardStatus {
    let describe = |grass: &SwardGrass| {
        let look = &grass.inner.world().look;
        SwardLight {
            sun_direction: grass.direction_for_host(look.sun_direction),
            sun_color: look.sun_color.0.into(),
            sun_intensity: look.sun_intensity,
            sky_color: look.sky_color.0.into(),
            sky_intensity: look.sky_intensity,
            soil_color: look.soil_color.0.into(),
            fog_color: look.fog_color.0.into(),
            fog_density: look.fog_density,
            exposure: look.exposure,
        }
    };
    unsafe { answer(out, || given(grass, "grass").map(describe)) }
}

/// Changes that light. Nothing regrows, so you can do it in every frame.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_light(grass: Option<&mut SwardGrass>, light: Option<&SwardLight>) -> SwardStatus {
    guard(|| {
        let (grass, light) = (given(grass, "grass")?, given(light, "light")?);
        let mut look = grass.inner.world().look;
        look.sun_direction = grass.axes().to_sward(Vec3::from(light.sun_direction).as_dvec3()).as_vec3();
        look.sun_color = Color(light.sun_color.into());
        look.sun_intensity = light.sun_intensity;
        look.sky_color = Color(light.sky_color.into());
        look.sky_intensity = light.sky_intensity;
        look.soil_color = Color(light.soil_color.into());
        look.fog_color = Color(light.fog_color.into());
        look.fog_density = light.fog_density;
        look.exposure = light.exposure;
        grass.inner.set_look(look)
    })
}

/// Sets how far around each view the ground takes on the look of the grass, in metres. It is 0 at first.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_far_field(grass: Option<&mut SwardGrass>, metres: f32) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.set_far_field(metres))
}

/// Fills `out` with the world's terrain at `count` points, given as X, Z, X, Z and so on. It calls the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_ground(
    grass: Option<&SwardGrass>,
    points: *const f64,
    count: usize,
    out: *mut SwardGroundSample,
) -> SwardStatus {
    guard(|| {
        let (grass, points) = (given(grass, "grass")?, unsafe { array(points.cast::<[f64; 2]>(), count, "points") }?);
        given((count == 0 || !out.is_null()).then_some(()), "the output")?;
        let mut found = Vec::with_capacity(count);
        for batch in points.chunks(Points::MAX) {
            let (x, z): (Vec<_>, Vec<_>) = batch.iter().map(|&point| grass.axes().on_ground(point).into()).unzip();
            let mut samples = GroundSamples::default();
            let sampled = grass.inner.world().ground.sample(&Points::new(&x, &z), &mut samples);
            sampled.map_err(|error| Error::new(ErrorKind::Source, error.to_string()))?;
            found.extend((0..batch.len()).map(|index| match samples.get(index) {
                Some((height, slope)) => {
                    SwardGroundSample { height, slope: slope_in(grass.axes(), slope), hole: false }
                }
                None => SwardGroundSample { hole: true, ..Default::default() },
            }));
        }
        for (index, sample) in found.into_iter().enumerate() {
            // SAFETY: not null, and so by the contract valid for `count`. It may be uninitialised, which `write` allows.
            unsafe { out.add(index).write(sample) };
        }
        Ok(())
    })
}
