//! egui, drawn over the picture.

use winit::event::WindowEvent;
use winit::window::Window;

use crate::stage::Gpu;

pub(super) struct Overlay {
    input: egui_winit::State,
    renderer: egui_wgpu::Renderer,
}

impl Overlay {
    pub(super) fn new(gpu: &Gpu, window: &Window, format: wgpu::TextureFormat) -> Self {
        let (scale, side) = (window.scale_factor() as f32, gpu.device.limits().max_texture_dimension_2d as usize);
        Self {
            input: egui_winit::State::new(
                egui::Context::default(),
                egui::ViewportId::ROOT,
                window,
                Some(scale),
                None,
                Some(side),
            ),
            renderer: egui_wgpu::Renderer::new(&gpu.device, format, Default::default()),
        }
    }

    /// Returns whether the panel used the event.
    pub(super) fn take(&mut self, window: &Window, event: &WindowEvent) -> bool {
        self.input.on_window_event(window, event).consumed
    }

    pub(super) fn draw(
        &mut self,
        gpu: &Gpu,
        window: &Window,
        picture: &wgpu::TextureView,
        mut build: impl FnMut(&egui::Context),
    ) {
        let (context, events) = (self.input.egui_ctx().clone(), self.input.take_egui_input(window));
        let output = context.run_ui(events, |ui| build(ui.ctx()));
        self.input.handle_platform_output(window, output.platform_output);
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [picture.texture().width(), picture.texture().height()],
            pixels_per_point: output.pixels_per_point,
        };
        for (id, change) in &output.textures_delta.set {
            self.renderer.update_texture(&gpu.device, &gpu.queue, *id, change);
        }
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let earlier = self.renderer.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &shapes, &screen);
        let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        let color_attachments =
            &[Some(wgpu::RenderPassColorAttachment { view: picture, depth_slice: None, resolve_target: None, ops })];
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("panel"),
            color_attachments,
            ..Default::default()
        });
        self.renderer.render(&mut pass.forget_lifetime(), &shapes, &screen);
        gpu.queue.submit(earlier.into_iter().chain([encoder.finish()]));
        output.textures_delta.free.iter().for_each(|id| self.renderer.free_texture(id));
    }
}
