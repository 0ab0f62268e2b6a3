//! The material that gives Bevy's terrain the look of the grass on it.
//!
//! Bevy's materials use all four bind groups, and belong to no view. So the far field has fixed resources in the
//! material's own group, and each camera copies its own into them before it draws.

use std::sync::OnceLock;
use std::sync::atomic::Ordering;

use bevy::asset::uuid_handle;
use bevy::pbr::{ExtendedMaterial, MATERIAL_BIND_GROUP_INDEX, MaterialExtension};
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_resource::{OwnedBindingResource, SamplerBindingType, TextureViewDimension};
use bevy::render::renderer::{RenderContext, RenderDevice, ViewQuery};
use bevy::render::view::ExtractedView;
use bevy::shader::ShaderRef;

use super::RenderLink;
use super::fields::Fields;
use crate::version::sward_render::FarFieldCopy;
use crate::version::{self, wgpu};

const FORWARD_SHADER: Handle<Shader> = uuid_handle!("6f1c0b0e-52d3-4c58-9a41-7d2e8b3f5a10");
const DEFERRED_SHADER: Handle<Shader> = uuid_handle!("c47a9e21-08b6-4f7d-b3c5-1e6d94a07f82");

/// A `StandardMaterial` that takes on the grass's colour, gusts, burns and snow, so that nobody can see where the blades
/// end. Its own colour is the soil.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_sward::{GrassFarField, GrassGround, GrassGroundMaterial};
/// fn spawn_terrain(mut commands: Commands, assets: Res<AssetServer>) {
///     let soil = assets.add(GrassFarField::on(Color::srgb(0.4, 0.33, 0.24)));
///     let mesh = assets.add(Plane3d::default().mesh().size(500.0, 500.0).build());
///     commands.spawn((Mesh3d(mesh), MeshMaterial3d::<GrassGroundMaterial>(soil), GrassGround));
/// }
/// ```
pub type GrassGroundMaterial = ExtendedMaterial<StandardMaterial, GrassFarField>;

/// The extension in a [`GrassGroundMaterial`]. Where a camera sees several fields, it shows one of them.
#[derive(Asset, Reflect, Clone, Debug, Default)]
#[non_exhaustive]
pub struct GrassFarField {}

impl GrassFarField {
    /// It takes the bindings from this one on, in the material's group.
    pub const FIRST_BINDING: u32 = 200;

    /// The material for this soil: a colour, or a whole `StandardMaterial`.
    pub fn on(soil: impl Into<StandardMaterial>) -> GrassGroundMaterial {
        ExtendedMaterial { base: soil.into(), extension: Self {} }
    }

    /// The WGSL of `sward_ground` and `sward_material`, for a terrain shader of your own whose material holds this
    /// extension. Append it to that shader's source.
    pub fn wgsl() -> String {
        FarFieldCopy::wgsl(MATERIAL_BIND_GROUP_INDEX as u32, Self::FIRST_BINDING)
    }
}

impl MaterialExtension for GrassFarField {
    fn fragment_shader() -> ShaderRef {
        FORWARD_SHADER.into()
    }

    fn deferred_fragment_shader() -> ShaderRef {
        DEFERRED_SHADER.into()
    }
}

pub(super) fn add_material(app: &mut App) {
    app.add_plugins(MaterialPlugin::<GrassGroundMaterial>::default());
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    let entry_points = [
        (FORWARD_SHADER, "ground_forward", include_str!("../../shaders/ground_forward.wgsl")),
        (DEFERRED_SHADER, "ground_deferred", include_str!("../../shaders/ground_deferred.wgsl")),
    ];
    for (handle, name, entry_point) in entry_points {
        let parts =
            [version::GROUND_IMPORTS, include_str!("../../shaders/ground.wgsl"), entry_point, &GrassFarField::wgsl()];
        shaders.insert(&handle, version::shader(parts.concat(), name)).expect("an id that is a UUID cannot be stale");
    }
}

#[derive(Resource)]
pub struct FarFieldResources {
    /// Made when the first material needs it.
    copy: OnceLock<FarFieldCopy>,
    link: RenderLink,
}

impl FarFieldResources {
    pub(super) fn new(link: RenderLink) -> Self {
        Self { copy: OnceLock::new(), link }
    }

    pub(crate) fn bindings(&self, device: &RenderDevice) -> Vec<(u32, OwnedBindingResource)> {
        use wgpu::BindingResource::{Buffer, Sampler, TextureView};
        self.link.has_far_field_material.store(true, Ordering::Relaxed);
        let copy = self.copy.get_or_init(|| FarFieldCopy::new(device.wgpu_device()));
        let owned = |resource| match resource {
            Buffer(binding) => OwnedBindingResource::Buffer(wgpu::Buffer::clone(binding.buffer).into()),
            TextureView(view) => OwnedBindingResource::TextureView(TextureViewDimension::D2Array, view.clone().into()),
            Sampler(sampler) => OwnedBindingResource::Sampler(SamplerBindingType::Filtering, sampler.clone().into()),
            _ => unreachable!("the far field binds no arrays"),
        };
        copy.entries(GrassFarField::FIRST_BINDING)
            .into_iter()
            .map(|entry| (entry.binding, owned(entry.resource)))
            .collect()
    }
}

pub(super) fn copy(
    resources: Res<FarFieldResources>,
    held: Res<Fields>,
    view: ViewQuery<&ExtractedView, With<ExtractedCamera>>,
    mut context: RenderContext,
) {
    let Some(copy) = resources.copy.get() else { return };
    let id = view.into_inner().retained_view_entity;
    let shown = held.fields.values().find_map(|field| {
        let (_, draw) = field.draws.iter().find(|((view, _), _)| *view == id)?;
        Some((field.renderer()?, draw.view))
    });
    match shown {
        Some((renderer, view)) => renderer.copy_far_field(context.command_encoder(), view, copy),
        None => copy.clear(context.command_encoder()),
    }
}
