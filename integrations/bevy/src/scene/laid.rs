//! Tells the scene's sources in a world from that world's own, by the addresses of what they share.

use std::sync::Arc;

use bevy::platform::collections::HashMap;
use sward::source::{Curve, Ground, Mask, Outline};
use sward::{ColorMap, LayerMask, MeshMask, PathMask};

/// Something that a layer holds, whose clones share one allocation.
pub(super) trait Source: Clone {
    type Shared: ?Sized + Send + Sync + 'static;

    fn shared(&self) -> &Arc<Self::Shared>;

    fn address(&self) -> usize {
        Arc::as_ptr(self.shared()).addr()
    }
}

macro_rules! impl_source {
    ($source:ty, $shared:ty, |$name:ident| $field:expr) => {
        impl Source for $source {
            type Shared = $shared;

            fn shared(&self) -> &Arc<$shared> {
                let $name = self;
                $field
            }
        }
    };
}

impl_source!(Arc<dyn Ground>, dyn Ground, |ground| ground);
impl_source!(LayerMask, dyn Mask, |mask| &mask.source);
impl_source!(ColorMap, dyn Mask, |map| &map.source);
impl_source!(MeshMask, Outline, |mask| &mask.outline);
impl_source!(PathMask, Curve, |path| &path.curve);

/// All that has ever been laid and is still in some world. A world may have been cloned with them.
///
/// Each address has a test of whether it is still in use. That holds a weak pointer, so the address is not reused.
#[derive(Default)]
pub(super) struct Laid(HashMap<usize, Box<dyn Fn() -> bool + Send + Sync>>);

impl Laid {
    pub(super) fn forget_dropped(&mut self) {
        self.0.retain(|_, is_in_use| is_in_use());
    }

    fn has(&self, source: &impl Source) -> bool {
        self.0.contains_key(&source.address())
    }

    /// Puts `new` in a layer's slot, or else what the layer had there before. `own` keeps that meanwhile.
    pub(super) fn replace<T: Source>(&self, slot: &mut Option<T>, own: &mut Option<T>, new: Option<&T>) {
        let before = own.take();
        if slot.as_ref().is_some_and(|source| self.has(source)) {
            *slot = before;
        }
        if let Some(new) = new {
            *own = slot.replace(new.clone());
        }
    }

    /// Leaves a layer's list with its own, and then these.
    pub(super) fn append<'a, T: Source + 'a>(&self, list: &mut Vec<T>, new: impl Iterator<Item = &'a T>) {
        list.retain(|source| !self.has(source));
        list.extend(new.cloned());
    }
}

/// Sources, each with the name of the layers that it is for, or `None` for all.
pub(super) struct Scoped<T>(Vec<(Option<String>, T)>);

impl<T> Default for Scoped<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Source> Scoped<T> {
    pub(super) fn add(&mut self, layer: &Option<String>, source: &T, laid: &mut Laid) {
        let weak = Arc::downgrade(source.shared());
        laid.0.insert(source.address(), Box::new(move || weak.strong_count() > 0));
        self.0.push((layer.clone(), source.clone()));
    }

    pub(super) fn all_for<'a>(&'a self, name: &'a str) -> impl DoubleEndedIterator<Item = &'a T> {
        let is_for_it = move |layer: &Option<String>| layer.as_ref().is_none_or(|layer| layer == name);
        self.0.iter().filter_map(move |(layer, source)| is_for_it(layer).then_some(source))
    }

    /// The first that names the layer, or else the first for all.
    pub(super) fn one_for(&self, name: &str) -> Option<&T> {
        let with_name = |name| self.0.iter().find(|(layer, _)| layer.as_deref() == name).map(|(_, source)| source);
        with_name(Some(name)).or_else(|| with_name(None))
    }
}
