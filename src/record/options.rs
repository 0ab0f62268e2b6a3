//! What a renderer may use. `render` compiles this file too; see `render/twins.rs`.

/// What a renderer or a recorder may use, fixed when it is made.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct RendererOptions {
    /// Culls and poses each blade once, in a compute pass. Without it each vertex does that work, the
    /// picture is the same, and WebGL2's limits are enough. It is off on a device whose limits are too low.
    pub compute: bool,
    /// Also poses blades as they were in the last frame, which motion vectors need.
    pub motion_vectors: bool,
    /// With compute, the most plants that one view draws of one layer, or of one species of meshes. Past it the
    /// furthest are left out and [`RenderStats::overflow`](super::RenderStats::overflow) counts them.
    pub most_plants: u32,
    /// Keeps interaction maps, so that interactors bend the grass. They need `Rgba16Float` to be renderable, which on
    /// WebGL2 is an extension.
    pub bending: bool,
    /// Follows fires and cuts, for a [`Target::effects`](super::Target::effects).
    pub effects: bool,
    /// Keeps the ground's heights on the GPU, for a [`Target::canopy`](super::Target::canopy).
    pub canopy: bool,
    /// The width of an interaction map in metres, up to 90.
    pub interaction_extent: f32,
    /// The texels along that width; a power of two.
    pub interaction_texels: u32,
    /// Keeps all that material functions read in textures, for a host that draws with those. With compute, that takes
    /// one more small dispatch.
    pub material_functions: bool,
}

impl Default for RendererOptions {
    fn default() -> Self {
        Self {
            compute: true,
            motion_vectors: false,
            most_plants: 4 << 20,
            bending: true,
            effects: false,
            canopy: false,
            interaction_extent: 40.0,
            interaction_texels: 256,
            material_functions: false,
        }
    }
}
