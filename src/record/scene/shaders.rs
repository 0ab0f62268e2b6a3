//! The files in `shaders/scene/`. Those with bindings need the constant `SCENE_GROUP`.

use super::canopy_params::MOST_SPACERS;
use super::detail_noise::{FINEST_NOISE_LEVEL, NOISE_LEVELS};
use super::gpu::Constant::{Float, Integer, Unsigned};
use super::gpu::{ShaderFile, Variant, shader_file};
use super::resident::{NOISE_LAYER, NOISE_PERIOD, STATE_SPAN, WINDOW_TEXELS};
use super::uniform::{FINE_GUST_FREQUENCY, MOST_CASCADES, NOISE_TURN, SWELL_FREQUENCY};
use super::{bindings, wrap};
use crate::snapshot::{Foliage, clipmap};
use crate::{Axes, Frame, Lens};

pub(crate) static MATH: ShaderFile = ShaderFile {
    constants: &[
        ("TIME_PERIOD", Float(wrap::TIME_PERIOD as f32)),
        ("NOISE_PERIOD", Unsigned(NOISE_PERIOD)),
        ("NOISE_TURN_COS", Float(NOISE_TURN.x as f32)),
        ("NOISE_TURN_SIN", Float(NOISE_TURN.y as f32)),
        ("WINDOW_TEXELS", Integer(WINDOW_TEXELS)),
    ],
    ..shader_file!("scene/math")
};

static FIELD: ShaderFile = shader_file!("scene/field");

pub(crate) static CANOPY_PARAMS: ShaderFile = shader_file!("scene/canopy_params");

pub(crate) static SCENE: ShaderFile = ShaderFile {
    needs: &[&MATH, &FIELD, &CANOPY_PARAMS],
    constants: &[
        ("MOST_SPACERS", Integer(MOST_SPACERS as u32)),
        ("NOISE_LEVELS", Integer(NOISE_LEVELS as u32)),
        ("MOST_CASCADES", Integer(MOST_CASCADES as u32)),
        ("MOST_MAPS", Integer(Frame::MOST_PLAYERS as u32)),
        ("NO_APPARENT_LIMIT", Float(Lens::PLAIN.limits()[1])),
        ("COARSEST_LEVEL", Integer(clipmap::COARSEST_LEVEL)),
    ],
    bindings: &[bindings::SCENE],
    ..shader_file!("scene/scene")
};

pub(crate) static OWN_VIEWER: ShaderFile = ShaderFile { needs: &[&SCENE], ..shader_file!("scene/own_viewer") };

/// It needs the flag `MULTIVIEW`.
pub(crate) static EYE: ShaderFile = ShaderFile { needs: &[&SCENE], ..shader_file!("scene/eye") };

/// It needs the constants of [`with_axes`].
pub(crate) static HOST_AXES: ShaderFile = shader_file!("scene/host_axes");

pub(crate) fn with_axes(variant: Variant, axes: Axes) -> Variant {
    variant.flag("IS_Z_UP", axes.is_z_up()).constant("GROUND_SIGN", Float(axes.ground_sign() as f32))
}

pub(crate) static PATTERNS: ShaderFile = ShaderFile {
    needs: &[&SCENE],
    constants: &[
        ("FINE_GUST_FREQUENCY", Float(FINE_GUST_FREQUENCY as f32)),
        ("SWELL_FREQUENCY", Float(SWELL_FREQUENCY as f32)),
    ],
    ..shader_file!("scene/patterns")
};

pub(crate) static STATE: ShaderFile = ShaderFile {
    needs: &[&SCENE],
    constants: &[("STATE_SPAN", Float(STATE_SPAN as f32)), ("FINEST_REACH", Float(clipmap::reach(0)))],
    bindings: &[bindings::STATE],
    ..shader_file!("scene/state")
};

pub(crate) static COVER: ShaderFile = ShaderFile {
    needs: &[&STATE],
    constants: &[
        ("FINEST_SURVEY_LEVEL", Integer(clipmap::FINEST_SURVEY_LEVEL)),
        ("COVER_EXTINCTION", Float(Foliage::EXTINCTION)),
    ],
    bindings: &[bindings::COVER, bindings::COVER_SAMPLER],
    ..shader_file!("scene/cover")
};

pub(crate) static CANOPY: ShaderFile = ShaderFile {
    needs: &[&PATTERNS],
    constants: &[("FAR_TIP_SHARE", Float(Foliage::TIP_SHARE))],
    ..shader_file!("scene/canopy")
};

static NOISE_LOOKUP: ShaderFile = ShaderFile {
    needs: &[&COVER],
    constants: &[("NOISE_LAYER", Integer(NOISE_LAYER))],
    ..shader_file!("scene/noise_lookup")
};

static DETAIL_NOISE: ShaderFile = ShaderFile {
    needs: &[&NOISE_LOOKUP, &PATTERNS],
    constants: &[
        ("FINEST_NOISE_LEVEL", Float(FINEST_NOISE_LEVEL as f32)),
        ("WIDEST_NOISE_CELL", Float(wrap::WIDEST_NOISE_CELL as f32)),
    ],
    ..shader_file!("scene/detail_noise")
};

/// It needs the flag `HAS_SHADOW_MAP`.
static SHADOW: ShaderFile = ShaderFile {
    needs: &[&SCENE],
    bindings: &[bindings::SHADOW_MAP, bindings::SHADOW_SAMPLER],
    ..shader_file!("scene/shadow")
};

pub(crate) static LIGHT: ShaderFile = ShaderFile { needs: &[&SHADOW], ..shader_file!("scene/light") };

static LITTER: ShaderFile = ShaderFile { needs: &[&DETAIL_NOISE, &STATE, &CANOPY], ..shader_file!("scene/litter") };

pub(crate) static GROUND: ShaderFile = ShaderFile { needs: &[&LITTER, &COVER, &LIGHT], ..shader_file!("scene/ground") };

pub(crate) static MATERIAL: ShaderFile = ShaderFile { needs: &[&LIGHT], ..shader_file!("scene/material") };
