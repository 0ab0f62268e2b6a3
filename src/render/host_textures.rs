//! Numbers the host's shadow maps and occluders, for the recorder.

use super::wgpu;
use crate::record::HostTexture;

/// A texture keeps its number while it is used at least this often, so a host can swap two from frame to frame.
const KEPT_FRAMES: u64 = 2;

struct Named {
    view: wgpu::TextureView,
    id: u64,
    last_frame: u64,
}

#[derive(Default)]
pub(super) struct HostTextures {
    named: Vec<Named>,
    frame: u64,
    next_id: u64,
}

pub(super) fn describe(id: u64, view: &wgpu::TextureView) -> HostTexture {
    let texture = view.texture();
    HostTexture::new(id, [texture.width(), texture.height()]).with_samples(texture.sample_count())
}

impl HostTextures {
    pub(super) fn begin_frame(&mut self) {
        self.frame += 1;
        self.named.retain(|named| self.frame - named.last_frame <= KEPT_FRAMES);
    }

    pub(super) fn name(&mut self, view: &wgpu::TextureView) -> HostTexture {
        let index = self.named.iter().position(|named| named.view == *view).unwrap_or_else(|| {
            self.next_id += 1;
            self.named.push(Named { view: view.clone(), id: self.next_id, last_frame: self.frame });
            self.named.len() - 1
        });
        self.named[index].last_frame = self.frame;
        describe(self.named[index].id, view)
    }

    /// One that has been named in this frame.
    pub(super) fn view(&self, texture: HostTexture) -> &wgpu::TextureView {
        let named = self.named.iter().find(|named| named.id == texture.id);
        &named.expect("a recorder binds only the textures of this frame's setups").view
    }
}
