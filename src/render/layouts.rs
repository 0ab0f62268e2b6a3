//! The layouts of bind groups, each made once.

use rustc_hash::FxHashMap;

use super::{convert, wgpu};
use crate::record::Layout;

#[derive(Default)]
pub(super) struct Layouts(FxHashMap<&'static str, wgpu::BindGroupLayout>);

impl Layouts {
    pub(super) fn get(&mut self, device: &wgpu::Device, layout: &Layout) -> &wgpu::BindGroupLayout {
        self.0.entry(layout.name).or_insert_with(|| {
            let entries: &Vec<_> = &layout.entries.iter().map(convert::layout_entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(layout.name), entries })
        })
    }
}
