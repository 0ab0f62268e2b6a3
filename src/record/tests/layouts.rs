//! Each Rust struct that a shader reads is laid out as it is in WGSL.

use naga::{AddressSpace, ArraySize, Handle, Module, ScalarKind, Type, TypeInner};

use super::super::gpu::wgsl_layout::{Layout, WgslLayout};
use super::super::interaction::pipelines::VERTEX_BUFFERS;
use super::super::interaction::{maps, stamp_meshes, stamps};
use super::super::visibility::{BatchSettings, culling, occlusion, work_list};
use super::super::{overlay, plant, scene};
use super::sources;
use super::translate::parse;

fn rust_layouts() -> Vec<Layout> {
    vec![
        scene::uniform::SceneUniform::layout(),
        plant::LayerUniform::layout(),
        maps::MapUniform::layout(),
        stamp_meshes::StampVertex::layout(),
        stamps::StampInstance::layout(),
        occlusion::DepthSource::layout(),
        work_list::GroupTexels::layout(),
        scene::FieldTexels::layout(),
        overlay::Particle::layout(),
        culling::Tally::layout(),
        culling::Ranges::layout(),
        culling::DrawArguments::layout(),
        culling::Totals::layout(),
        work_list::Listing::layout(),
        BatchSettings::layout(),
        culling::Counts::layout(),
    ]
}

fn unprefixed(name: Option<&String>) -> String {
    name.map_or("", |name| name.trim_start_matches("sward__")).into()
}

fn layout_in(module: &Module, ty: Handle<Type>) -> Layout {
    let spelling = |scalar: naga::Scalar| match scalar.kind {
        ScalarKind::Float => "f32",
        ScalarKind::Sint => "i32",
        ScalarKind::Uint => "u32",
        _ => "other",
    };
    match module.types[ty].inner {
        TypeInner::Scalar(scalar) | TypeInner::Atomic(scalar) => Layout::Plain(spelling(scalar).into()),
        TypeInner::Vector { size, scalar } => Layout::Plain(format!("vec{}<{}>", size as u8, spelling(scalar))),
        TypeInner::Matrix { columns, rows, scalar } => {
            Layout::Plain(format!("mat{}x{}<{}>", columns as u8, rows as u8, spelling(scalar)))
        }
        TypeInner::Array { base, size: ArraySize::Constant(count), stride } => Layout::Array {
            element: layout_in(module, base).into(),
            count: count.get() as usize,
            stride: stride as usize,
        },
        // A buffer of any length has to match element by element.
        TypeInner::Array { base, .. } => layout_in(module, base),
        TypeInner::Struct { ref members, span } => Layout::Struct {
            name: unprefixed(module.types[ty].name.as_ref()),
            size: span as usize,
            members: members
                .iter()
                .map(|member| (unprefixed(member.name.as_ref()), member.offset as usize, layout_in(module, member.ty)))
                .collect(),
        },
        _ => Layout::Plain("other".into()),
    }
}

fn struct_name(layout: &Layout) -> Option<&str> {
    if let Layout::Struct { name, .. } = layout { Some(name) } else { None }
}

fn modules() -> Vec<Module> {
    let draw = sources::draws().last().unwrap()();
    sources::others().iter().chain([&draw]).map(|source| parse(&source.wgsl).0).collect()
}

#[test]
fn every_bound_struct_has_the_same_layout_in_rust() {
    let rust_layouts = rust_layouts();
    let mut unseen = rust_layouts.clone();
    for module in modules() {
        for (handle, _) in module.types.iter() {
            let in_wgsl = layout_in(&module, handle);
            if let Some(in_rust) = rust_layouts.iter().find(|layout| struct_name(layout) == struct_name(&in_wgsl)) {
                assert_eq!(*in_rust, in_wgsl);
                unseen.retain(|layout| layout != in_rust);
            }
        }
        for (_, global) in module.global_variables.iter() {
            let is_buffer = matches!(global.space, AddressSpace::Uniform | AddressSpace::Storage { .. });
            let layout = layout_in(&module, global.ty);
            let needs_rust_struct = is_buffer && struct_name(&layout).is_some();
            assert!(
                !needs_rust_struct || rust_layouts.contains(&layout),
                "{:?} is not declared in Rust",
                struct_name(&layout)
            );
        }
    }
    assert_eq!(unseen, []);
}

#[test]
fn vertex_attributes_are_the_members_of_their_structs() {
    let rust_layouts = [stamp_meshes::StampVertex::layout(), stamps::StampInstance::layout()];
    for (buffer, layout) in VERTEX_BUFFERS.iter().zip(rust_layouts) {
        let Layout::Struct { members, .. } = layout else { panic!("{layout:?} is no struct") };
        let in_rust: Vec<_> = members.iter().map(|&(_, offset, _)| offset as u32).collect();
        let declared: Vec<_> = buffer.attributes.iter().map(|attribute| attribute.offset).collect();
        assert_eq!(declared, in_rust);
    }
}
