//! All that differs between the versions of wgpu.
//!
//! The player is compiled once for each version. A difference is met by something generic that fits them all, or
//! where nothing can, by `by_wgpu_version!`.

use super::wgpu;

/// A descriptor of one texel with no use, for others to take their defaults from. wgpu 31 adds a member.
pub(crate) fn base_texture_descriptor(format: wgpu::TextureFormat) -> wgpu::TextureDescriptor<'static> {
    macro_rules! descriptor {
        ($($added:tt)*) => {
            wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d::default(),
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::empty(),
                view_formats: &[],
                $($added)*
            }
        };
    }
    by_wgpu_version!(before_31: descriptor!(), from_31: descriptor!(texture_binding_view_dimension: None))
}

/// wgpu 31 renames the method that says this.
pub(crate) fn is_srgb(format: wgpu::TextureFormat) -> bool {
    format.remove_srgb_suffix() != format
}

/// What `get_mapped_range` returns: a view in wgpu 29, and a result from 30 on.
pub(crate) trait MappedRange {
    fn into_view(self) -> Option<wgpu::BufferView>;
}

impl MappedRange for wgpu::BufferView {
    fn into_view(self) -> Option<wgpu::BufferView> {
        Some(self)
    }
}

impl<E> MappedRange for Result<wgpu::BufferView, E> {
    fn into_view(self) -> Option<wgpu::BufferView> {
        self.ok()
    }
}

/// A pipeline's vertex buffers. From wgpu 30 on, each is an `Option`.
pub(crate) fn vertex_buffers<'a, Slot>(layouts: impl Iterator<Item = wgpu::VertexBufferLayout<'a>>) -> Vec<Slot>
where
    Slot: From<wgpu::VertexBufferLayout<'a>>,
{
    layouts.map(Slot::from).collect()
}
