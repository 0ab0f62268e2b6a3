//! Lists every shader that the renderer can ask a device for.

use super::super::draw::shaders::Form;
use super::super::draw::{self, DrawKey};
use super::super::plant::{Bucket, ColorMapping, LayerFeatures, LodKind};
use super::super::resident::PAGE_BLADES;
use super::super::visibility::{self, CullKey, Step};
use super::super::{ColorFormat, Diagnostic, RendererOptions, Target, far_field_wgsl, interaction};

const BOTH: [bool; 2] = [false, true];

/// It calls all that a host may.
const HOST_SHADING: &str = "
struct ShadeOutput { @location(0) color: vec4<f32>, @location(1) motion: vec2<f32> }
fn shade(surface: SwardSurface) -> ShadeOutput {
    let light = sward_material(surface).albedo + sward_shade(surface) + sward_haze(surface.normal) * sward_sunlight(surface.position);
    return ShadeOutput(vec4(sward_encode(sward_tone_map(light)), 1.0), surface.motion);
}";

const HOST_TERRAIN: &str = "
@vertex fn vertex(@location(0) position: vec3<f32>) -> @builtin(position) vec4<f32> { return sward_clip(position); }
@fragment fn fragment(@location(0) position: vec3<f32>) -> @location(0) vec4<f32> {
    return vec4(sward_shade(sward_ground(position, vec3(0.0, 1.0, 0.0), vec3(0.2))), 1.0);
}";

pub(super) struct Source {
    /// Says which variant it is.
    pub(super) name: String,
    pub(super) wgsl: String,
    /// Whether only a device with compute is given it.
    pub(super) needs_compute: bool,
}

fn every_options() -> impl Iterator<Item = RendererOptions> {
    let with = |compute| BOTH.map(|motion_vectors| RendererOptions { compute, motion_vectors, ..Default::default() });
    BOTH.into_iter().flat_map(with)
}

fn every_features() -> Vec<LayerFeatures> {
    let mut all = Vec::new();
    for cards in [0, 1, 3] {
        for many_species in BOTH {
            all.extend([0, u32::MAX].map(|heads| LayerFeatures {
                cards,
                many_species,
                heads,
                ..LayerFeatures::default()
            }));
        }
    }
    all.push(LayerFeatures { is_fine: true, ..LayerFeatures::default() });
    all.push(LayerFeatures { is_mesh: true, ..LayerFeatures::default() });
    all.push(LayerFeatures { color_mapping: ColorMapping::Replaces, ..LayerFeatures::default() });
    all.push(LayerFeatures { cards: 1, color_mapping: ColorMapping::OnlyBySeason, ..LayerFeatures::default() });
    all.push(LayerFeatures { is_mesh: true, color_mapping: ColorMapping::Multiplies, ..LayerFeatures::default() });
    all
}

fn every_target() -> Vec<Target> {
    use ColorFormat::{Float, Srgb, Unorm};
    use Diagnostic::{Bending, Cells, Coverage, Detail};
    let mut all = vec![
        Target::depth_only(),
        Target::depth_only().with_depth_clamp(),
        Target::motion(),
        Target::shaded().with_bind_groups(3, 2),
        Target::vertex_lighting(),
        Target::shaded().after_vertex_lighting(),
        Target::color(Srgb).with_samples(4),
    ];
    all.extend([Unorm, Srgb, Float].map(Target::color));
    all.extend([Coverage, Detail, Cells, Bending].map(|shown| Target::diagnostic(shown, Unorm)));
    all
}

/// A mesh's bucket is only an index, so one will do for each way of drawing it.
fn every_lod_kind(features: LayerFeatures) -> Vec<(Bucket, LodKind)> {
    if !features.is_mesh {
        return features.buckets().map(|bucket| (bucket, LodKind::Strip)).collect();
    }
    let [plain, textured] = BOTH.map(|is_textured| LodKind::Level { is_textured });
    Bucket::ALL.into_iter().zip([plain, textured, LodKind::Impostor, LodKind::Speck]).collect()
}

fn every_draw_key(target: &Target, options: &RendererOptions) -> Vec<DrawKey> {
    let mut all = Vec::new();
    for features in every_features() {
        for (bucket, lod_kind) in every_lod_kind(features) {
            for (shadows, toon) in BOTH.into_iter().flat_map(|shadows| BOTH.map(|toon| (shadows, toon))) {
                let key = DrawKey { features, bucket, lod_kind, shadows, toon, is_prelit: true };
                if let Some(key) = key.drawn_in(target, options)
                    && !all.contains(&key)
                {
                    all.push(key);
                }
            }
        }
    }
    all
}

pub(super) fn draws() -> impl Iterator<Item = impl FnOnce() -> Source> {
    let pairs =
        every_options().flat_map(|options| every_target().into_iter().map(move |target| (options.clone(), target)));
    pairs.flat_map(|(options, target)| {
        every_draw_key(&target, &options).into_iter().map(move |key| {
            let options = options.clone();
            move || {
                let own = draw::shaders::source(key, &target, &options, Form::Stages);
                let host = if target.has_hosts_shading() { HOST_SHADING } else { "" };
                let name = format!("{key:?} into {target:?} with {options:?}");
                Source { name, wgsl: format!("{host}\n{own}"), needs_compute: options.compute }
            }
        })
    })
}

/// Each file with a vertex stage, into each kind of target that reads the eye.
pub(super) fn multiview_draws() -> Vec<String> {
    let options = RendererOptions { motion_vectors: true, ..Default::default() };
    let colored = [Target::color, Target::effects, Target::canopy].map(|kind| kind(ColorFormat::Unorm));
    let mut all = Vec::new();
    for target in colored.into_iter().chain([Target::motion(), Target::shaded()]).map(Target::with_multiview) {
        for is_mesh in BOTH {
            let features = LayerFeatures { is_mesh, ..LayerFeatures::default() };
            for (bucket, lod_kind) in every_lod_kind(features) {
                let key = DrawKey { features, bucket, lod_kind, ..DrawKey::plainest() }.for_target(&target, &options);
                let host = if target.has_hosts_shading() { HOST_SHADING } else { "" };
                all.push(format!("{host}\n{}", draw::shaders::source(key, &target, &options, Form::Stages)));
            }
        }
    }
    all.dedup();
    all
}

/// All but the draws.
pub(super) fn others() -> Vec<Source> {
    let mut all = Vec::new();
    let mut add = |name: String, wgsl: String, needs_compute| {
        if all.iter().all(|source: &Source| source.wgsl != wgsl) {
            all.push(Source { name, wgsl, needs_compute });
        }
    };
    add("interaction".into(), interaction::pipelines::source(), false);
    add("far field".into(), far_field_wgsl(1) + HOST_TERRAIN, false);
    for overlay in [Target::effects, Target::canopy] {
        let target = overlay(ColorFormat::Unorm);
        let wgsl = draw::shaders::source(DrawKey::plainest(), &target, &RendererOptions::default(), Form::Stages);
        add(format!("{target:?}"), wgsl, false);
    }
    for multisampled in BOTH {
        add(format!("occluders, multisampled: {multisampled}"), visibility::occlusion::source(multisampled), true);
    }
    for options in every_options().filter(|options| options.compute) {
        for features in every_features().into_iter().filter(|features| features.cards == 0) {
            for (culls, occlusion) in [(false, false), (true, false), (true, true)] {
                for step in Step::ALL {
                    let key = CullKey { features, culls, occlusion }.for_step(step);
                    add(
                        format!("{step:?} {key:?} with {options:?}"),
                        visibility::shaders::source(step, key, &options, PAGE_BLADES),
                        true,
                    );
                }
            }
        }
    }
    all
}
