//! Named bindings, and bind groups that follow what they bind.

use super::wgpu::{self, BindingResource, BindingType, ShaderStages};

/// A place in a bind group. A shader that lists it gets its index as a constant of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub(super) name: &'static str,
    pub(crate) index: u32,
}

impl Binding {
    pub(crate) const fn new(name: &'static str, index: u32) -> Self {
        Self { name, index }
    }

    /// Its entry in a layout.
    pub(crate) const fn entry(self, visibility: ShaderStages, ty: BindingType) -> wgpu::BindGroupLayoutEntry {
        wgpu::BindGroupLayoutEntry { binding: self.index, visibility, ty, count: None }
    }

    /// Its entry in a bind group.
    pub(crate) fn to<'a>(self, resource: impl Into<Resource<'a>>) -> Entry<'a> {
        Entry { index: self.index, resource: resource.into() }
    }
}

/// The types of binding that the renderer uses, and the layouts made of them.
pub(crate) mod kind {
    use super::wgpu::{self, BindingType, BufferBindingType, TextureSampleType, TextureViewDimension};

    pub(crate) const UNIFORM: BindingType = buffer(BufferBindingType::Uniform);
    pub(crate) const READ_STORAGE: BindingType = buffer(BufferBindingType::Storage { read_only: true });
    pub(crate) const WRITE_STORAGE: BindingType = buffer(BufferBindingType::Storage { read_only: false });
    pub(crate) const FILTERING_SAMPLER: BindingType = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
    pub(crate) const COMPARING_SAMPLER: BindingType = BindingType::Sampler(wgpu::SamplerBindingType::Comparison);

    pub(crate) const COLORS: TextureSampleType = TextureSampleType::Float { filterable: true };
    pub(crate) const FLOATS: TextureSampleType = TextureSampleType::Float { filterable: false };
    pub(crate) const INTEGERS: TextureSampleType = TextureSampleType::Uint;
    pub(crate) const DEPTHS: TextureSampleType = TextureSampleType::Depth;

    const fn buffer(ty: BufferBindingType) -> BindingType {
        BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
    }

    pub(crate) const fn texture(sample_type: TextureSampleType) -> BindingType {
        BindingType::Texture { sample_type, view_dimension: TextureViewDimension::D2, multisampled: false }
    }

    pub(crate) const fn texture_array(sample_type: TextureSampleType) -> BindingType {
        BindingType::Texture { sample_type, view_dimension: TextureViewDimension::D2Array, multisampled: false }
    }

    pub(crate) fn layout(
        device: &wgpu::Device,
        label: &str,
        entries: &[wgpu::BindGroupLayoutEntry],
    ) -> wgpu::BindGroupLayout {
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries })
    }
}

/// The part of a buffer that holds one value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Slice<'a> {
    buffer: &'a wgpu::Buffer,
    offset: u64,
    size: Option<wgpu::BufferSize>,
}

impl<'a> Slice<'a> {
    /// The `T` that begins `offset` bytes in. Every device allows multiples of 256.
    pub(crate) fn of<T>(buffer: &'a wgpu::Buffer, offset: u64) -> Self {
        Self { buffer, offset, size: wgpu::BufferSize::new(size_of::<T>() as u64) }
    }
}

/// Something to bind.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Resource<'a> {
    Buffer(Slice<'a>),
    View(&'a wgpu::TextureView),
    Sampler(&'a wgpu::Sampler),
}

impl<'a> From<&'a wgpu::Buffer> for Resource<'a> {
    fn from(buffer: &'a wgpu::Buffer) -> Self {
        Self::Buffer(Slice { buffer, offset: 0, size: None })
    }
}

impl<'a> From<Slice<'a>> for Resource<'a> {
    fn from(slice: Slice<'a>) -> Self {
        Self::Buffer(slice)
    }
}

impl<'a> From<&'a wgpu::TextureView> for Resource<'a> {
    fn from(view: &'a wgpu::TextureView) -> Self {
        Self::View(view)
    }
}

impl<'a> From<&'a wgpu::Sampler> for Resource<'a> {
    fn from(sampler: &'a wgpu::Sampler) -> Self {
        Self::Sampler(sampler)
    }
}

/// A resource, and where it is bound.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    index: u32,
    resource: Resource<'a>,
}

impl<'a> Entry<'a> {
    fn to_wgpu(self) -> wgpu::BindGroupEntry<'a> {
        let resource = match self.resource {
            Resource::Buffer(Slice { buffer, offset, size }) => {
                BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
            }
            Resource::View(view) => BindingResource::TextureView(view),
            Resource::Sampler(sampler) => BindingResource::Sampler(sampler),
        };
        wgpu::BindGroupEntry { binding: self.index, resource }
    }
}

/// A [`Resource`] that is kept, to compare with.
enum KeptResource {
    Buffer { buffer: wgpu::Buffer, offset: u64, size: Option<wgpu::BufferSize> },
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

impl KeptResource {
    fn new(resource: Resource<'_>) -> Self {
        match resource {
            Resource::Buffer(Slice { buffer, offset, size }) => Self::Buffer { buffer: buffer.clone(), offset, size },
            Resource::View(view) => Self::View(view.clone()),
            Resource::Sampler(sampler) => Self::Sampler(sampler.clone()),
        }
    }

    fn borrowed(&self) -> Resource<'_> {
        match self {
            Self::Buffer { buffer, offset, size } => Slice { buffer, offset: *offset, size: *size }.into(),
            Self::View(view) => view.into(),
            Self::Sampler(sampler) => sampler.into(),
        }
    }
}

/// A bind group, with what it binds.
struct Bound {
    resources: Vec<KeptResource>,
    group: wgpu::BindGroup,
}

impl Bound {
    fn new(device: &wgpu::Device, layout: &wgpu::BindGroupLayout, entries: &[Entry<'_>]) -> Self {
        let resources = entries.iter().map(|entry| KeptResource::new(entry.resource)).collect();
        let entries: Vec<_> = entries.iter().map(|entry| entry.to_wgpu()).collect();
        let descriptor = wgpu::BindGroupDescriptor { label: Some("sward"), layout, entries: &entries };
        Self { resources, group: device.create_bind_group(&descriptor) }
    }

    fn binds(&self, entries: &[Entry<'_>]) -> bool {
        self.resources.iter().map(KeptResource::borrowed).eq(entries.iter().map(|entry| entry.resource))
    }
}

/// A bind group that is made again only when what it binds has changed.
#[derive(Default)]
pub(crate) struct CachedBindGroup {
    current: Option<Bound>,
    /// Kept for one frame, since maps that are drawn from each other swap every frame. Any longer would keep
    /// replaced textures alive.
    previous: Option<Bound>,
}

impl CachedBindGroup {
    /// Every call gives the same layout, and the same bindings in the same order.
    pub(crate) fn update(&mut self, device: &wgpu::Device, layout: &wgpu::BindGroupLayout, entries: &[Entry<'_>]) {
        let previous = self.previous.take();
        if self.current.as_ref().is_some_and(|current| current.binds(entries)) {
            return;
        }
        let reused = previous.filter(|previous| previous.binds(entries));
        let bound = reused.unwrap_or_else(|| Bound::new(device, layout, entries));
        self.previous = self.current.replace(bound);
    }

    /// `None` before the first update.
    pub(crate) fn get(&self) -> Option<&wgpu::BindGroup> {
        self.current.as_ref().map(|bound| &bound.group)
    }
}
