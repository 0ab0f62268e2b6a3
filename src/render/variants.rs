//! The source of each shader variant, specialised for what it draws.

use super::batch::{DISPATCH_WIDTH, POSED_ROW};
use super::pool::{PAGE_BLADES, POOL_WIDTH};
use super::strip::Habit;
use super::target::{Output, is_float};
use super::wgsl::{Source, shader};
use super::work_list::WORK_WIDTH;
use super::{RendererOptions, Target, TargetId};
use crate::view::Thinning;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct DrawKey {
    pub(super) target: TargetId,
    pub(super) habit: Habit,
    pub(super) bucket: usize,
    pub(super) shadows: bool,
    /// Flat bands of light need each fragment's own normal.
    pub(super) toon: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CullKey {
    pub(super) habit: Habit,
    pub(super) culls: bool,
    pub(super) occlusion: bool,
}

fn common(options: &RendererOptions, habit: Habit) -> Source {
    let mut source = Source::of_scene(0);
    source.uint("PAGE_BLADES", PAGE_BLADES).uint("POOL_WIDTH", POOL_WIDTH).uint("WORK_WIDTH", WORK_WIDTH);
    source
        .uint("POSED_WORDS", options.posed_words())
        .uint("POSED_ROW", POSED_ROW)
        .uint("DISPATCH_WIDTH", DISPATCH_WIDTH)
        .float("LEAST_CUT_OFF", Thinning::LEAST_CUT_OFF);
    source.constant("BEND_TEXELS", format_args!("{}", options.interaction_texels));
    source.flag("MANY_SPECIES", habit.many_species).flag("ANY_HEADS", habit.heads);
    source.add(&[shader!("blade"), shader!("posed")]);
    source
}

/// For culling, and for posing.
pub(super) fn compute(options: &RendererOptions, key: CullKey) -> [String; 2] {
    [&[shader!("cull")][..], &[shader!("pose"), shader!("place")]].map(|files| {
        let mut source = common(options, key.habit);
        source.flag("MOTION", options.motion_vectors).flag("CULLS", key.culls).flag("OCCLUSION", key.occlusion);
        source.add(&[shader!("thin")]).add(files).finish()
    })
}

pub(super) fn draw(options: &RendererOptions, target: &Target, key: DrawKey) -> String {
    let strip = key.habit.strip(key.bucket);
    let (format, diagnostic) =
        if let Output::Color(format, diagnostic) = target.output { (Some(format), diagnostic) } else { (None, None) };
    let mut source = common(options, key.habit);
    source.uint("BUCKET", key.bucket as u32).uint("SEGMENTS", strip.segments).uint("COARSER", strip.coarser);
    source.uint("STRIPS", strip.copies).uint("STRIP_VERTICES", strip.vertices()).flag("TAPERS", strip.tapers);
    source.flag("MOTION", options.motion_vectors && matches!(target.output, Output::Motion(_) | Output::Host(_)));
    source
        .flag("TONE_MAP", target.tone_map)
        .flag("ENCODE", format.is_some_and(|format| !is_float(format) && !format.is_srgb()));
    source.flag("SHADOWS", key.shadows).flag("ALPHA_TO_COVERAGE", !strip.tapers && target.uses_alpha_to_coverage());
    source
        .uint("DIAGNOSTIC", diagnostic.map_or(0, |diagnostic| diagnostic as u32))
        .flag("COLOR_OUTPUT", format.is_some());
    source.flag("DEPTH_OUTPUT", matches!(target.output, Output::Depth));
    source.flag("MOTION_OUTPUT", matches!(target.output, Output::Motion(_)));
    source.flag("HOST_OUTPUT", matches!(target.output, Output::Host(_)));
    if options.compute {
        source.add(&[shader!("fetch_posed")]);
    } else {
        source.add(&[shader!("thin"), shader!("pose"), shader!("fetch_baseline")]);
    }
    let vertex_lit = strip.tapers && format.is_some() && diagnostic.is_none() && !key.toon;
    source.add(&[shader!("vertex"), if vertex_lit { shader!("draw_vertex_lit") } else { shader!("draw_surface") }]);
    match &target.output {
        // First, so that the line numbers in an error are the host's own.
        Output::Host(shading) => format!("{}\n{}", shading.wgsl, source.finish()),
        _ => source.finish(),
    }
}
