//! A host's shading that has imports, through the composers that engines use.

/// The library's macro of this name, for wgpu 29.
macro_rules! by_wgpu_version {
    (before_31: $before:expr, from_31: $from:expr) => {
        $before
    };
}

#[allow(dead_code, reason = "it also serves other tests")]
#[path = "../../suite/common.rs"]
mod common;
#[allow(dead_code, reason = "it also serves other tests")]
#[path = "../../suite/drawing/rig.rs"]
mod rig;
#[allow(dead_code, reason = "it also serves the renderer")]
#[path = "../../../src/render/version.rs"]
mod version;

use std::borrow::Cow;

use naga_oil::compose::{ComposableModuleDescriptor, Composer, NagaModuleDescriptor};
use rig::{COLOR, DEPTH, Rig};
use sward::render::{self, Shading, Target};
use sward::wgpu::{self, ShaderSource};

/// Stands for an engine's lighting.
const LIBRARY: &str = "fn lit(albedo: vec3f, normal: vec3f) -> vec3f { return albedo * max(normal.y, 0.2); }";

const SHADING: &str = "struct ShadeOutput { @location(0) color: vec4f }
fn shade(surface: SwardSurface) -> ShadeOutput { return ShadeOutput(vec4(lit(surface.albedo, surface.normal), 1.0)); }";

/// It has to draw what the same shading does with the library pasted in, for every shape and on both paths.
fn assert_draws_as_pasted(composed: Shading) {
    let world = common::world(
        "[[layer]]\ndensity = 20\nspecies = [{ head = { size = 0.1 } }, {}]\n\
         [[layer]]\nname = 'b'\nshape = 'cross'\ndensity = 1\nspecies = [{ aspect = 1 }]",
    );
    let grass = common::loaded(world, common::standing(0.0, 0.0));
    for compute in [true, false] {
        let pasted = Shading::new(format!("{LIBRARY}\n{SHADING}"), &[COLOR]);
        let [expected, found] = [pasted, composed.clone()].map(|shading| {
            Rig::new(Target::shaded(shading, DEPTH).reverse_z(), |options| options.compute = compute).picture(&grass)
        });
        assert!(expected.mean()[1] > 0.1 && found.changed(&expected) < 1e-3);
    }
}

#[test]
fn wesl_resolves_a_hosts_imports() {
    let source = format!("import package::light::lit;\n{SHADING}");
    assert_draws_as_pasted(Shading::new(source, &[COLOR]).with_composer(|parts| {
        let root: wesl::ModulePath = "package::grass".parse().unwrap();
        let mut modules = wesl::VirtualResolver::new();
        modules.add_module("package::light".parse().unwrap(), LIBRARY.into());
        modules.add_module(root.clone(), parts.joined().into());
        let compiled = wesl::Wesl::new("").set_custom_resolver(modules).compile(&root);
        compiled.map(|wgsl| ShaderSource::Wgsl(wgsl.to_string().into())).map_err(|error| error.to_string())
    }));
}

#[test]
fn naga_oil_resolves_a_hosts_imports() {
    let source = format!("#import light::lit\n{SHADING}");
    assert_draws_as_pasted(Shading::new(source, &[COLOR]).with_composer(|parts| {
        let mut composer = Composer::default();
        let library =
            ComposableModuleDescriptor { source: LIBRARY, as_name: Some("light".into()), ..Default::default() };
        composer.add_composable_module(library).unwrap();
        let module = composer.make_naga_module(NagaModuleDescriptor { source: &parts.joined(), ..Default::default() });
        module.map(|module| ShaderSource::Naga(Cow::Owned(module))).map_err(|error| error.emit_to_string(&composer))
    }));
}
