//! egui, drawn over the picture.

use egui::{Id, Pos2, Rect};
use winit::dpi::PhysicalPosition;
use winit::event::WindowEvent;
use winit::window::Window;

use crate::stage::Gpu;

/// In egui's points: the gap between a panel and the window's edge.
pub(super) const MARGIN: f32 = 8.0;
/// A panel is never narrower or lower, even if the window is. egui panics over a size below 0.
pub(super) const LEAST_SIZE: f32 = 120.0;
/// The width from which a window has room for its panels side by side, so that they start open.
pub(super) const ROOMY_WIDTH: f32 = 970.0;

/// The width for a panel that would like to have `wanted`, in a window that may be narrower.
pub(super) fn fitting_width(context: &egui::Context, wanted: f32) -> f32 {
    // Each side has a margin, and as much again for the panel's frame.
    (context.content_rect().width() - 4.0 * MARGIN).clamp(LEAST_SIZE, wanted)
}

/// What egui knows these by. Each is laid out around the others.
pub(super) const TOOLBAR: &str = "toolbar";
pub(super) const INSPECTOR: &str = "inspector";
pub(super) const NOTICES: &str = "notices";
pub(super) const STICK: &str = "stick";

/// Where one of them is, if it is shown.
pub(super) fn rect_of(context: &egui::Context, name: &str) -> Option<Rect> {
    let id = Id::new(name);
    let is_shown = |memory: &egui::Memory| memory.areas().visible_layer_ids().iter().any(|layer| layer.id == id);
    context.memory(|memory| memory.area_rect(id).filter(|_| is_shown(memory)))
}

/// How far down a panel starts that is under the toolbar, whose height depends on the tool.
pub(super) fn below_toolbar(context: &egui::Context) -> f32 {
    context.memory(|memory| memory.area_rect(TOOLBAR)).map_or(0.0, |toolbar| toolbar.bottom()) + MARGIN
}

/// Whether a panel or an open menu would take a click at this place.
pub(super) fn covers(context: &egui::Context, place: Pos2) -> bool {
    context.any_popup_open() || context.layer_id_at(place).is_some_and(|layer| layer.order != egui::Order::Background)
}

pub(super) fn to_points(context: &egui::Context, pixels: PhysicalPosition<f64>) -> Pos2 {
    Pos2::new(pixels.x as f32, pixels.y as f32) / context.pixels_per_point()
}

pub(super) fn new_context() -> egui::Context {
    // Only one of egui's four fonts, since the others would add half a megabyte to the playground.
    const NAME: &str = "Ubuntu Light";
    let mut fonts = egui::FontDefinitions::empty();
    fonts.font_data.insert(NAME.into(), egui::FontData::from_static(epaint_default_fonts::UBUNTU_LIGHT).into());
    fonts.families.values_mut().for_each(|family| family.push(NAME.into()));
    let context = egui::Context::default();
    context.set_fonts(fonts);
    // egui times a press by frames, and on a slow adapter one frame can outlast its limit for a click.
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    context
}

/// One frame's widgets, ready to be drawn.
pub(super) struct Widgets(egui::FullOutput);

/// egui's input from one window, and its renderer on one device.
pub(super) struct Overlay {
    input: egui_winit::State,
    renderer: egui_wgpu::Renderer,
    /// What the user has last copied, for a page to put on the clipboard. In a window, egui does that itself.
    pub(super) copied: Option<String>,
}

impl Overlay {
    pub(super) fn new(gpu: &Gpu, window: &Window, format: wgpu::TextureFormat) -> Self {
        let pixels_per_point = Some(window.scale_factor() as f32);
        let theme = None;
        let max_texture_side = Some(gpu.device.limits().max_texture_dimension_2d as usize);
        let input = egui_winit::State::new(
            new_context(),
            egui::ViewportId::ROOT,
            window,
            pixels_per_point,
            theme,
            max_texture_side,
        );
        Self { input, renderer: egui_wgpu::Renderer::new(&gpu.device, format, Default::default()), copied: None }
    }

    /// Gives egui an event, and returns whether it has consumed it.
    pub(super) fn consumes(&mut self, window: &Window, event: &WindowEvent) -> bool {
        self.input.on_window_event(window, event).consumed
    }

    /// Types what a page was given from the clipboard.
    #[cfg(target_family = "wasm")]
    pub(super) fn paste(&mut self, text: String) {
        self.input.egui_input_mut().events.push(egui::Event::Paste(text));
    }

    pub(super) fn context(&self) -> &egui::Context {
        self.input.egui_ctx()
    }

    /// Runs the widgets that `build` adds, on the input since the last frame.
    pub(super) fn run(&mut self, window: &Window, mut build: impl FnMut(&egui::Context)) -> Widgets {
        let events = self.input.take_egui_input(window);
        let mut output = self.context().run_ui(events, |ui| build(ui.ctx()));
        for command in &output.platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                self.copied = Some(text.clone());
            }
        }
        self.input.handle_platform_output(window, std::mem::take(&mut output.platform_output));
        Widgets(output)
    }

    /// Draws and submits them, over what `picture` holds.
    pub(super) fn draw(&mut self, gpu: &Gpu, Widgets(output): Widgets, picture: &wgpu::TextureView) {
        // Upload their textures and triangles.
        let primitives = self.context().tessellate(output.shapes, output.pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [picture.texture().width(), picture.texture().height()],
            pixels_per_point: output.pixels_per_point,
        };
        for (id, change) in &output.textures_delta.set {
            self.renderer.update_texture(&gpu.device, &gpu.queue, *id, change);
        }
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut commands = self.renderer.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &primitives, &screen);

        // Draw them.
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("panel"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: picture,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.renderer.render(&mut pass.forget_lifetime(), &primitives, &screen);
        commands.push(encoder.finish());
        gpu.queue.submit(commands);

        for id in &output.textures_delta.free {
            self.renderer.free_texture(id);
        }
    }
}
