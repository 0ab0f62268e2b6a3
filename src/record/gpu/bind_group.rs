//! Named bindings, and bind groups that follow what they bind.

use std::sync::Arc;

use super::command::{BindGroupId, BindingKind, BoundResource, Command, HostTexture, Layout, LayoutEntry};
use super::command::{Resource, Sampler, Stages};
use super::context::Gpu;
use super::handles::{Buffer, Kind, Lease, Texture};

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
    pub(crate) const fn entry(self, stages: Stages, kind: BindingKind) -> LayoutEntry {
        LayoutEntry { binding: self.index, stages, kind }
    }

    /// Its entry in a bind group.
    pub(crate) fn to<'a>(self, resource: impl Into<Held<'a>>) -> Entry<'a> {
        let Held { resource, lease } = resource.into();
        Entry { bound: BoundResource { binding: self.index, resource }, lease }
    }
}

/// The kinds of binding that the stages use.
pub(crate) mod kind {
    use super::super::command::{BindingKind, Texels};

    pub(crate) const UNIFORM: BindingKind = BindingKind::Uniform;
    pub(crate) const READ_STORAGE: BindingKind = BindingKind::Storage { is_written: false };
    pub(crate) const WRITE_STORAGE: BindingKind = BindingKind::Storage { is_written: true };
    pub(crate) const FILTERING_SAMPLER: BindingKind = BindingKind::Sampler { compares: false };
    pub(crate) const COMPARING_SAMPLER: BindingKind = BindingKind::Sampler { compares: true };

    pub(crate) const COLORS: Texels = Texels::Colors;
    pub(crate) const FLOATS: Texels = Texels::Floats;
    pub(crate) const INTEGERS: Texels = Texels::Integers;
    pub(crate) const DEPTHS: Texels = Texels::Depths;

    pub(crate) const fn texture(texels: Texels) -> BindingKind {
        BindingKind::Texture { texels, is_array: false, is_multisampled: false }
    }

    pub(crate) const fn texture_array(texels: Texels) -> BindingKind {
        BindingKind::Texture { texels, is_array: true, is_multisampled: false }
    }
}

/// Something to bind, with what keeps it from being freed.
#[derive(Clone, Copy)]
pub(crate) struct Held<'a> {
    resource: Resource,
    lease: Option<&'a Arc<Lease>>,
}

/// The part of a buffer that holds one value.
#[derive(Clone, Copy)]
pub(crate) struct Slice<'a> {
    buffer: &'a Buffer,
    offset: u64,
    size: u64,
}

impl<'a> Slice<'a> {
    /// The `T` that begins `offset` bytes in. Every device allows multiples of 256.
    pub(crate) fn of<T>(buffer: &'a Buffer, offset: u64) -> Self {
        Self { buffer, offset, size: size_of::<T>() as u64 }
    }
}

impl<'a> From<Slice<'a>> for Held<'a> {
    fn from(Slice { buffer, offset, size }: Slice<'a>) -> Self {
        Self { resource: Resource::Buffer { buffer: buffer.id(), offset, size }, lease: Some(&buffer.lease) }
    }
}

impl<'a> From<&'a Buffer> for Held<'a> {
    fn from(buffer: &'a Buffer) -> Self {
        Slice { buffer, offset: 0, size: buffer.size }.into()
    }
}

impl<'a> From<&'a Texture> for Held<'a> {
    fn from(texture: &'a Texture) -> Self {
        Self { resource: Resource::Texture(texture.id()), lease: Some(&texture.lease) }
    }
}

impl From<HostTexture> for Held<'_> {
    fn from(texture: HostTexture) -> Self {
        Self { resource: Resource::HostTexture(texture), lease: None }
    }
}

impl From<Sampler> for Held<'_> {
    fn from(sampler: Sampler) -> Self {
        Self { resource: Resource::Sampler(sampler), lease: None }
    }
}

/// A resource, and where it is bound.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    bound: BoundResource,
    lease: Option<&'a Arc<Lease>>,
}

/// A bind group, with what it binds.
struct Bound {
    /// It is dropped first, so that it is freed before its resources are.
    lease: Lease,
    resources: Vec<(BoundResource, Option<Arc<Lease>>)>,
}

impl Bound {
    fn new(gpu: &mut Gpu<'_>, layout: &'static Layout, entries: &[Entry<'_>]) -> Self {
        let lease = gpu.numbers.lease(Kind::BindGroup);
        let resources = entries.iter().map(|entry| entry.bound).collect();
        gpu.push(Command::CreateBindGroup { bind_group: BindGroupId(lease.number), layout, resources });
        Self { lease, resources: entries.iter().map(|entry| (entry.bound, entry.lease.cloned())).collect() }
    }

    fn binds(&self, entries: &[Entry<'_>]) -> bool {
        self.resources.iter().map(|(bound, _)| *bound).eq(entries.iter().map(|entry| entry.bound))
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
    /// The entries are in the layout's order. Another layout has to come with other resources.
    pub(crate) fn update(&mut self, gpu: &mut Gpu<'_>, layout: &'static Layout, entries: &[Entry<'_>]) {
        let previous = self.previous.take();
        if self.current.as_ref().is_some_and(|current| current.binds(entries)) {
            return;
        }
        let reused = previous.filter(|previous| previous.binds(entries));
        let bound = reused.unwrap_or_else(|| Bound::new(gpu, layout, entries));
        self.previous = self.current.replace(bound);
    }

    /// `None` before the first update.
    pub(crate) fn get(&self) -> Option<BindGroupId> {
        self.current.as_ref().map(|bound| BindGroupId(bound.lease.number))
    }

    /// The same, for a draw or a dispatch that has it at this index.
    pub(crate) fn at(&self, index: u32) -> Option<(u32, BindGroupId)> {
        Some((index, self.get()?))
    }
}
