//! One entry point of a source, with only what it uses.

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, GlobalVariable, Handle, ImageClass, Module, ResourceBinding, ScalarKind, TypeInner};

use super::command::{BindingKind, Format, Stages, Texels};
use super::language::{Language, Shader, ShaderBinding};
use super::pruning::prune;

/// What went wrong, in the words of naga or our own.
pub(super) type Outcome<T> = Result<T, String>;

pub(super) fn parse(wgsl: &str) -> Outcome<Module> {
    naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))
}

pub(super) struct Stage {
    /// It has one entry point.
    pub(super) module: Module,
    pub(super) info: ModuleInfo,
    pub(super) bindings: Vec<(Handle<GlobalVariable>, ShaderBinding)>,
}

impl Stage {
    /// These entry points of a source, whose resources have their slots in a language.
    pub(super) fn all(wgsl: &str, entry_points: &[&str], language: Language) -> Outcome<Vec<Self>> {
        let mut module = parse(wgsl)?;
        // Naga may only compact a valid module.
        validate(&module, wgsl)?;
        // WGSL is handed over as it was written, and so still names all its resources.
        if language != Language::Wgsl {
            prune(&mut module);
        }
        let stages = entry_points.iter().map(|entry_point| Self::new(module.clone(), entry_point, wgsl));
        let mut stages = stages.collect::<Outcome<Vec<_>>>()?;

        let mut places: Vec<_> =
            stages.iter().flat_map(|stage| &stage.bindings).map(|(_, bound)| bound.clone()).collect();
        places.sort_by_key(|bound| (bound.group, bound.binding));
        places.dedup_by_key(|bound| (bound.group, bound.binding));
        for (_, bound) in stages.iter_mut().flat_map(|stage| &mut stage.bindings) {
            let Some(series) = series_of(bound.kind, language) else { continue };
            let before = places.iter().take_while(|other| (other.group, other.binding) < (bound.group, bound.binding));
            bound.slot = before.filter(|other| series_of(other.kind, language) == Some(series)).count() as u32;
        }
        Ok(stages)
    }

    fn new(mut module: Module, entry_point: &str, wgsl: &str) -> Outcome<Self> {
        module.entry_points.retain(|entry| entry.name == entry_point);
        if module.entry_points.is_empty() {
            return Err(format!("it has no entry point `{entry_point}`"));
        }
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        let info = validate(&module, wgsl)?;
        let describe = |(handle, global): (Handle<GlobalVariable>, &GlobalVariable)| {
            let ResourceBinding { group, binding } = global.binding?;
            let pairing = info.get_entry_point(0).sampling_set.iter().find(|pair| pair.image == handle);
            let sampler = pairing.and_then(|pair| module.global_variables[pair.sampler].binding);
            let inner = &module.types[global.ty].inner;
            let described = ShaderBinding {
                group,
                binding,
                kind: kind_of(global.space, inner, sampler.is_some()),
                name: global.name.clone().unwrap_or_default(),
                slot: binding,
                sampler: sampler.map(|sampler| (sampler.group, sampler.binding)),
                bytes: if global.space == AddressSpace::Uniform { inner.size(module.to_ctx()) } else { 0 },
            };
            Some((handle, described))
        };
        let bindings = module.global_variables.iter().filter_map(describe).collect();
        Ok(Self { module, info, bindings })
    }

    pub(super) fn entry(&self) -> &naga::EntryPoint {
        &self.module.entry_points[0]
    }

    /// Each resource's place in the source, and its description.
    pub(super) fn places(&self) -> impl Iterator<Item = (ResourceBinding, &ShaderBinding)> {
        self.bindings.iter().map(|(_, bound)| (ResourceBinding { group: bound.group, binding: bound.binding }, bound))
    }

    /// Names each resource as naga's writers of HLSL and MSL do, which allow no double underscore.
    pub(super) fn with_single_underscores(mut self) -> Self {
        self.bindings.iter_mut().for_each(|(_, bound)| bound.name = bound.name.replace("__", "_"));
        self
    }

    pub(super) fn into_shader(self, entry_point: &str, code: impl Into<Vec<u8>>) -> Shader {
        let stage = match self.entry().stage {
            naga::ShaderStage::Vertex => Stages::VERTEX,
            naga::ShaderStage::Fragment => Stages::FRAGMENT,
            _ => Stages::COMPUTE,
        };
        let [x, y, _] = self.entry().workgroup_size;
        let bindings = self.bindings.into_iter().map(|(_, bound)| bound).collect();
        Shader { stage, entry_point: entry_point.into(), lanes: [x, y], code: code.into(), bindings }
    }
}

fn validate(module: &Module, wgsl: &str) -> Outcome<ModuleInfo> {
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default() | Capabilities::MULTIVIEW);
    validator.validate(module).map_err(|error| error.emit_to_string(wgsl))
}

fn kind_of(space: AddressSpace, inner: &TypeInner, is_sampled: bool) -> BindingKind {
    match (space, inner) {
        (AddressSpace::Storage { access }, _) => {
            BindingKind::Storage { is_written: access.contains(naga::StorageAccess::STORE) }
        }
        (_, &TypeInner::Sampler { comparison }) => BindingKind::Sampler { compares: comparison },
        (_, TypeInner::Image { class: ImageClass::Storage { .. }, .. }) => {
            BindingKind::StorageTexture(Format::Rgba32Uint)
        }
        (_, &TypeInner::Image { class, arrayed, .. }) => {
            let texels = match class {
                ImageClass::Depth { .. } => Texels::Depths,
                ImageClass::Sampled { kind: ScalarKind::Uint | ScalarKind::Sint, .. } => Texels::Integers,
                _ if is_sampled => Texels::Colors,
                _ => Texels::Floats,
            };
            BindingKind::Texture { texels, is_array: arrayed, is_multisampled: class.is_multisampled() }
        }
        _ => BindingKind::Uniform,
    }
}

/// The series of slots that a resource is counted in, by the letter that HLSL has for the like. It is `None` in a language
/// that has bind groups.
fn series_of(kind: BindingKind, language: Language) -> Option<char> {
    Some(match (kind, language) {
        (_, Language::Wgsl | Language::SpirV) => return None,
        (BindingKind::Sampler { .. }, _) => 's',
        (BindingKind::Uniform, _) | (BindingKind::Storage { .. }, Language::Msl) => 'b',
        (BindingKind::Texture { .. }, _)
        | (BindingKind::StorageTexture(_), Language::Msl)
        | (BindingKind::Storage { is_written: false }, Language::Hlsl) => 't',
        (BindingKind::Storage { .. }, _) | (BindingKind::StorageTexture(_), Language::Hlsl) => 'u',
        (BindingKind::StorageTexture(_), _) => 'i',
    })
}
