//! What the renderer did in a frame. `render` compiles this file too; see `render/twins.rs`.

/// The counters of one frame that was prepared or recorded, over all its views.
///
/// With compute, those that count plants are from the latest frame that the GPU has finished.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenderStats {
    /// Plants that survived culling. Without compute, those sent to the vertex shader. A mesh that is between two
    /// detail levels counts twice.
    pub blades_drawn: usize,
    /// Their vertices, with those of their heads.
    pub vertices: usize,
    /// Their triangles.
    pub triangles: usize,
    /// Plants left out because a buffer was at its limit.
    pub overflow: usize,
    /// The draw calls in one draw of each view.
    pub draw_calls: usize,
    /// The compute dispatches that cull and pose. There are four for each kind of layer at each focus, however many
    /// layers and views there are, and four more for each kind in a view with occluders.
    pub dispatches: usize,
    /// The writes to wgpu's queue, where blades, state and surveys all arrive in one. A recorder counts its commands that
    /// write.
    pub uploads: usize,
    /// The draw calls for the interaction maps.
    pub interaction_draw_calls: usize,
    /// The flames, embers, puffs of smoke and clippings that are listed, in all views.
    pub particles: usize,
    /// The bytes of blades uploaded.
    pub uploaded_blade_bytes: usize,
    /// All other bytes uploaded: settings, lists, state and surveys.
    pub uploaded_other_bytes: usize,
    /// The size of the pool of blades.
    pub pool_bytes: usize,
    /// The part of it that is in use. All the rest can be used, by a chunk of any size.
    pub pool_used_bytes: usize,
    /// The buffers that hold one frame's lists, posed plants and lit vertices.
    pub frame_bytes: usize,
}
