//! What is shown at the bottom: the world's error and warnings, the last dropped file, and the last message.

use egui::{Align2, Area, CollapsingHeader, Color32, Frame, Id, Order, Rangef, ScrollArea, Ui, Vec2};
use sward::edit::Project;

use super::Scene;
use super::dropping::Drops;
use super::session::Session;
use crate::edit::wording::without_folder;
use crate::view::overlay::{self, INSPECTOR, LEAST_SIZE, MARGIN, NOTICES, STICK};

/// In egui's points.
const WIDTH: f32 = 520.0;
/// It keeps above the buttons at the bottom.
const LIFT: f32 = 48.0;
/// With less room than this beside the inspector, it goes below that, which then gives way.
const LEAST_GAP: f32 = 260.0;
/// The share of the window's height that it may take.
const MOST_HEIGHT: f32 = 0.45;

/// An error shows even without the panels.
pub(super) fn show(
    context: &egui::Context,
    drops: &mut Drops,
    session: &mut Session,
    scene: &mut Scene<'_>,
    shows_panels: bool,
) {
    let project = &session.project;
    let fault = || scene.grass.faults().next().map(|fault| without_folder(&fault.to_string(), project));
    let error = session.error().or_else(fault);
    let has_choices = drops.has_offer(project) || !project.warnings().is_empty();
    let has_news = has_choices || scene.status.fresh().is_some();
    if error.is_none() && !(shows_panels && has_news) {
        return;
    }
    // A message alone must not take the clicks of a stroke that passes under it.
    let has_widgets = error.is_some() || has_choices;
    let (screen, gap) = (context.content_rect(), free_gap(context));
    let offset = Vec2::new(gap.center() - screen.center().x, -LIFT);
    let area = Area::new(Id::new(NOTICES)).anchor(Align2::CENTER_BOTTOM, offset).order(Order::Foreground);
    area.interactable(has_widgets).show(context, |ui| {
        Frame::window(ui.style()).show(ui, |ui| {
            // The frame takes a margin on each side.
            ui.set_max_width((gap.span() - 2.0 * MARGIN).clamp(LEAST_SIZE, WIDTH));
            let height = (screen.height() * MOST_HEIGHT).max(LEAST_SIZE);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                if let Some(message) = scene.status.fresh().filter(|_| shows_panels) {
                    ui.label(message);
                }
                if let Some(error) = error {
                    ui.strong("The last good world is still shown");
                    ui.colored_label(Color32::LIGHT_RED, error);
                }
                if shows_panels {
                    drops.show_offer(ui, session, scene);
                    show_warnings(ui, &session.project);
                }
            });
        });
    });
}

/// The stretch of the window's width between the stick and the inspector.
fn free_gap(context: &egui::Context) -> Rangef {
    let screen = context.content_rect();
    let left = overlay::rect_of(context, STICK).map_or(screen.left(), |stick| stick.right()) + MARGIN;
    let beside = overlay::rect_of(context, INSPECTOR).map(|inspector| inspector.left());
    let right = beside.filter(|right| right - left >= LEAST_GAP).unwrap_or(screen.right()) - MARGIN;
    Rangef::new(left, right)
}

fn show_warnings(ui: &mut Ui, project: &Project) {
    let warnings = project.warnings();
    let Some(last) = warnings.last() else { return };
    // It opens again whenever there are other warnings.
    let header =
        CollapsingHeader::new(format!("Warnings: {}", warnings.len())).id_salt((warnings.len(), &last.message));
    header.default_open(true).show(ui, |ui| {
        for warning in warnings {
            ui.colored_label(Color32::KHAKI, without_folder(&warning.to_string(), project));
        }
    });
}
