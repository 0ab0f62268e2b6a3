//! Sward's draws as pipelines in Bevy's cache, which compiles them in the background.

use std::hash::BuildHasher;

use bevy::asset::RenderAssetUsages;
use bevy::asset::uuid::Uuid;
use bevy::ecs::system::SystemParam;
use bevy::mesh::{MeshVertexBufferLayouts, PrimitiveTopology};
use bevy::pbr::{MATERIAL_BIND_GROUP_INDEX, MeshPipeline, MeshPipelineKey};
use bevy::platform::collections::{HashMap, HashSet};
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;
use bevy::render::render_resource::binding_types::uniform_buffer;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;
use bevy::render::view::{ViewUniform, ViewUniforms};
use bevy::shader::ShaderDefVal;

use super::fields::Fields;
use super::passes::{BevyGroups, Pass};
use crate::version;
use crate::version::sward_render::{DrawKind, PipelineRecipe, RendererOptions, Shading};

/// The first half of each shader's id. The other is a hash of its source.
const SHADER_ID: u64 = 0x5377_6172_6442_6576;

/// Adding a shader waits for any that Bevy is composing, so it is put off while the cache is busy. This bounds that, since
/// a pipeline whose shader never comes keeps the cache busy for ever.
const MOST_FRAMES_PUT_OFF: u32 = 60;
/// A browser composes within the frame, so there is nothing to wait for. On WebGL2 its cache is also always busy, with a
/// compute pipeline of Bevy's.
const COMPOSES_IN_BACKGROUND: bool = !cfg!(target_family = "wasm");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    pass: Pass,
    kind: DrawKind,
    compute: bool,
    motion_vectors: bool,
}

#[derive(Resource, Default)]
pub(super) struct Pipelines {
    queued: HashMap<Key, CachedRenderPipelineId>,
    shaders: HashSet<Uuid>,
    /// How long the cache has been compiling.
    busy_frames: u32,
}

#[derive(SystemParam)]
pub(super) struct PipelineMaker<'w> {
    pipelines: ResMut<'w, Pipelines>,
    cache: ResMut<'w, PipelineCache>,
    meshes: Res<'w, MeshPipeline>,
}

impl PipelineMaker<'_> {
    pub(super) fn begin_frame(&mut self) {
        let is_busy = COMPOSES_IN_BACKGROUND && self.cache.waiting_pipelines().next().is_some();
        self.pipelines.busy_frames = if is_busy { self.pipelines.busy_frames.saturating_add(1) } else { 0 };
    }

    /// It is queued when it is first asked for, unless that is put off.
    pub(super) fn get(
        &mut self,
        pass: Pass,
        kind: DrawKind,
        options: &RendererOptions,
    ) -> Result<Option<CachedRenderPipelineId>> {
        let key = Key { pass, kind, compute: options.compute, motion_vectors: options.motion_vectors };
        if let Some(&id) = self.pipelines.queued.get(&key) {
            return Ok(Some(id));
        }
        if (1..MOST_FRAMES_PUT_OFF).contains(&self.pipelines.busy_frames) {
            return Ok(None);
        }
        let descriptor = self.describe(pass, PipelineRecipe::new(kind, &pass.target(), options))?;
        let id = self.cache.queue_render_pipeline(descriptor);
        self.pipelines.queued.insert(key, id);
        Ok(Some(id))
    }

    pub(super) fn is_compiled(&self, id: CachedRenderPipelineId) -> bool {
        self.cache.get_render_pipeline(id).is_some()
    }

    fn describe(&mut self, pass: Pass, recipe: PipelineRecipe) -> Result<RenderPipelineDescriptor> {
        let (mut layout, shader_defs) = match pass.bevy_groups() {
            BevyGroups::None => default(),
            BevyGroups::View => {
                let any_view = MeshPipelineKey::from_target_format(TextureFormat::Rgba16Float);
                (vec![view_layout()], self.as_for_a_mesh(any_view)?.1)
            }
            BevyGroups::MeshView(view) => self.as_for_a_mesh(view)?,
        };
        layout.extend(recipe.bind_groups.iter().map(|(_, entries)| BindGroupLayoutDescriptor::new("sward", entries)));

        let shader = self.shader(format!("{}\n{}", pass.shading_source(), recipe.wgsl));
        let [vertex_entry, fragment_entry] = Shading::ENTRY_POINTS.map(|name| Some(name.into()));
        let vertex = VertexState {
            shader: shader.clone(),
            shader_defs: shader_defs.clone(),
            entry_point: vertex_entry,
            ..default()
        };
        let fragment = recipe.outputs.map(|targets| {
            #[allow(clippy::needless_update, reason = "Bevy 0.20 has another field")]
            FragmentState { shader, shader_defs, entry_point: fragment_entry, targets, ..default() }
        });
        Ok(RenderPipelineDescriptor {
            label: Some("sward".into()),
            layout,
            vertex,
            fragment,
            depth_stencil: recipe.has_depth.then_some(recipe.depth),
            multisample: recipe.multisample,
            ..default()
        })
    }

    /// The two layouts of a view's bindings, and the flags of Bevy's lighting. Asking Bevy keeps grass in step with
    /// whichever of its features are on.
    fn as_for_a_mesh(&self, view: MeshPipelineKey) -> Result<(Vec<BindGroupLayoutDescriptor>, Vec<ShaderDefVal>)> {
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vec![Vec3::ZERO]);
        let vertices = mesh.get_mesh_vertex_buffer_layout(&mut MeshVertexBufferLayouts::default());
        let RenderPipelineDescriptor { mut layout, vertex, .. } = self.meshes.specialize(view, &vertices)?;
        layout.truncate(2);
        let mut flags = vertex.shader_defs;
        // Bevy's lighting imports the material's bindings, though it reads none.
        flags.push(ShaderDefVal::UInt("MATERIAL_BIND_GROUP".into(), MATERIAL_BIND_GROUP_INDEX as u32));
        Ok((layout, flags))
    }

    fn shader(&mut self, source: String) -> Handle<Shader> {
        let hash = FixedHasher.hash_one(&source);
        let id = Uuid::from_u64_pair(SHADER_ID, hash);
        if self.pipelines.shaders.insert(id) {
            self.cache.set_shader(id.into(), version::shader(source, &format!("plants_{hash:x}")));
        }
        id.into()
    }
}

fn view_layout() -> BindGroupLayoutDescriptor {
    let entries = BindGroupLayoutEntries::single(ShaderStages::FRAGMENT, uniform_buffer::<ViewUniform>(true));
    BindGroupLayoutDescriptor::new("sward view", &entries)
}

/// For [`BevyGroups::View`]. Each view has its offset in it.
#[derive(Resource, Default)]
pub(super) struct ViewBindGroup(pub(super) Option<BindGroup>);

pub(super) fn bind_views(
    mut group: ResMut<ViewBindGroup>,
    held: Res<Fields>,
    device: Res<RenderDevice>,
    cache: Res<PipelineCache>,
    views: Res<ViewUniforms>,
) {
    let mut draws = held.fields.values().flat_map(|field| field.draws.values());
    if !draws.any(|draw| matches!(draw.pass.bevy_groups(), BevyGroups::View)) {
        group.0 = None;
        return;
    }
    let layout = cache.get_bind_group_layout(&view_layout());
    let bind = |uniforms| device.create_bind_group("sward view", &layout, &BindGroupEntries::single(uniforms));
    group.0 = views.uniforms.binding().map(bind);
}
