//! Bind groups that follow what they bind.

use wgpu::BindingResource;

#[derive(Clone, PartialEq)]
pub(super) enum Resource {
    Buffer(wgpu::Buffer),
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

impl From<&wgpu::Buffer> for Resource {
    fn from(buffer: &wgpu::Buffer) -> Self {
        Self::Buffer(buffer.clone())
    }
}

impl From<&wgpu::TextureView> for Resource {
    fn from(view: &wgpu::TextureView) -> Self {
        Self::View(view.clone())
    }
}

impl From<&wgpu::Sampler> for Resource {
    fn from(sampler: &wgpu::Sampler) -> Self {
        Self::Sampler(sampler.clone())
    }
}

/// A bind group that is made again only when what it binds has changed. It keeps the one before for a frame,
/// since maps that are drawn from each other swap every frame; any longer would keep replaced textures alive.
#[derive(Default)]
pub(super) struct Bindings([Option<Bound>; 2]);

type Bound = (Vec<(u32, Resource)>, wgpu::BindGroup);

impl Bindings {
    pub(super) fn update<'a>(
        &mut self,
        device: &wgpu::Device,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = &'a (u32, Resource), IntoIter: Clone>,
    ) {
        let resources = resources.into_iter();
        let matches = |held: &Option<Bound>| held.as_ref().is_some_and(|(held, _)| held.iter().eq(resources.clone()));
        if matches(&self.0[0]) {
            self.0[1] = None;
        } else {
            self.0.swap(0, 1);
        }
        if !matches(&self.0[0]) {
            let entries: Vec<_> = resources
                .clone()
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding: *binding, resource: resource.binding() })
                .collect();
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("sward"),
                layout,
                entries: &entries,
            });
            self.0[0] = Some((resources.cloned().collect(), group));
        }
    }

    pub(super) fn get(&self) -> Option<&wgpu::BindGroup> {
        self.0[0].as_ref().map(|(_, group)| group)
    }
}

impl Resource {
    fn binding(&self) -> BindingResource<'_> {
        match self {
            Self::Buffer(buffer) => buffer.as_entire_binding(),
            Self::View(view) => BindingResource::TextureView(view),
            Self::Sampler(sampler) => BindingResource::Sampler(sampler),
        }
    }
}
