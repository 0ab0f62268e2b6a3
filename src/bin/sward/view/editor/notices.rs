//! What is shown at the bottom: the world's error and warnings, the last dropped file, and the last message.

use egui::{Align2, Area, CollapsingHeader, Color32, Frame, Id, ScrollArea, Ui, Vec2};
use sward::files::Remark;

use super::Scene;
use super::dropping::Drops;
use super::session::Session;
use crate::view::overlay::fitting_width;

/// In egui's points.
const WIDTH: f32 = 520.0;
const WARNINGS_HEIGHT: f32 = 140.0;
/// It keeps above the buttons at the bottom.
const LIFT: f32 = 48.0;

/// An error shows even without the panels.
pub(super) fn show(
    context: &egui::Context,
    drops: &mut Drops,
    session: &mut Session,
    scene: &mut Scene<'_>,
    shows_panels: bool,
) {
    let project = &session.project;
    let error =
        project.error().map(ToString::to_string).or_else(|| scene.grass.faults().next().map(|fault| fault.to_string()));
    let has_choices = drops.has_offer(project) || !project.warnings().is_empty();
    let has_news = has_choices || scene.status.fresh().is_some();
    if error.is_none() && !(shows_panels && has_news) {
        return;
    }
    // A message alone must not take the clicks of a stroke that passes under it.
    let has_widgets = error.is_some() || has_choices;
    let area = Area::new(Id::new("notices")).anchor(Align2::CENTER_BOTTOM, Vec2::new(0.0, -LIFT));
    area.interactable(has_widgets).show(context, |ui| {
        Frame::window(ui.style()).show(ui, |ui| {
            ui.set_max_width(fitting_width(context, WIDTH));
            if let Some(error) = error {
                ui.strong("The last good world is still shown");
                ui.colored_label(Color32::LIGHT_RED, error);
            }
            if shows_panels {
                drops.show_offer(ui, session, scene);
                show_warnings(ui, session.project.warnings());
                if let Some(message) = scene.status.fresh() {
                    ui.label(message);
                }
            }
        });
    });
}

fn show_warnings(ui: &mut Ui, warnings: &[Remark]) {
    let Some(last) = warnings.last() else { return };
    // It opens again whenever there are other warnings.
    let header =
        CollapsingHeader::new(format!("Warnings: {}", warnings.len())).id_salt((warnings.len(), &last.message));
    header.default_open(true).show(ui, |ui| {
        ScrollArea::vertical().max_height(WARNINGS_HEIGHT).show(ui, |ui| {
            for warning in warnings {
                ui.colored_label(Color32::KHAKI, warning.to_string());
            }
        });
    });
}
