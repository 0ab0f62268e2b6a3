//! Ties the brushes into the 3D viewport, and into Godot's undo.

use std::cell::Cell;

use godot::classes::EditorInterface;
use godot::classes::editor_plugin::{AfterGuiInput, CustomControlContainer};
use godot::classes::object::ConnectFlags;
use godot::classes::{
    Camera3D, Control, EditorPlugin, IEditorPlugin, InputEvent, InputEventMouse, InputEventMouseButton,
};
use godot::global::MouseButton;
use godot::prelude::*;
use sward::glam::Vec3Swizzles;

use super::export::SwardExportPlugin;
use super::painting::{self, Painting};
use super::toolbar::{Change, Toolbar};
use super::{aiming, help};
use crate::convert::logged;
use crate::field::{EDITED_LAYER, EDITED_SPECIES, SwardField, shelf};

const TOOLBAR_PLACE: CustomControlContainer = CustomControlContainer::SPATIAL_EDITOR_MENU;

#[derive(GodotClass)]
#[class(init, tool, base = EditorPlugin)]
struct SwardEditorPlugin {
    toolbar: Option<Toolbar>,
    exporter: Option<Gd<SwardExportPlugin>>,
    field: Option<Gd<SwardField>>,
    painting: Option<Painting>,
    /// The brush's outline, in the viewport's pixels.
    ring: PackedVector2Array,
    has_added_help: Cell<bool>,
    base: Base<EditorPlugin>,
}

#[godot_api]
impl IEditorPlugin for SwardEditorPlugin {
    fn enter_tree(&mut self) {
        let (toolbar, exporter) = (Toolbar::new(), SwardExportPlugin::new_gd());
        if let Some(mut popup) = toolbar.menu.get_popup() {
            popup.connect("index_pressed", &self.base().callable("_change_layers"));
        }
        self.base_mut().add_control_to_container(TOOLBAR_PLACE, &toolbar.root);
        self.base_mut().add_export_plugin(&exporter);
        // Its nodes are freed only afterwards.
        let on_closed = self.base().callable("_forget_closed");
        self.base_mut().connect_flags("scene_closed", &on_closed, ConnectFlags::DEFERRED);
        shelf::clear(true);
        self.toolbar = Some(toolbar);
        self.exporter = Some(exporter);
    }

    fn exit_tree(&mut self) {
        shelf::clear(false);
        if let Some((toolbar, exporter)) = self.toolbar.take().zip(self.exporter.take()) {
            self.base_mut().remove_control_from_container(TOOLBAR_PLACE, &toolbar.root);
            self.base_mut().remove_export_plugin(&exporter);
            toolbar.root.free();
        }
    }

    fn get_plugin_name(&self) -> GString {
        "Sward".into()
    }

    /// A scene counts as saved even if its world could not be.
    fn get_unsaved_status(&self, scene: GString) -> GString {
        let root = EditorInterface::singleton().get_edited_scene_root();
        let root = root.filter(|root| scene.is_empty() || root.get_scene_file_path() == scene);
        let found = root.map(|root| root.find_children_ex("*").type_("SwardField").done()).unwrap_or_default();
        let mut fields = found.iter_shared().filter_map(|node| node.try_cast::<SwardField>().ok());
        let unsaved = fields.find(|field| field.bind().has_unsaved_world());
        unsaved
            .map(|field| GString::from(&format!("{} has changes that are not saved.", field.bind().world_path())))
            .unwrap_or_default()
    }

    fn handles(&self, object: Gd<Object>) -> bool {
        if !self.has_added_help.replace(true) {
            help::add_help_of_keys();
        }
        object.try_cast::<SwardField>().is_ok()
    }

    fn edit(&mut self, object: Option<Gd<Object>>) {
        let field = object.and_then(|object| object.try_cast().ok());
        if self.field.as_ref().filter(|own| own.is_instance_valid()) != field.as_ref() {
            self.end_stroke();
        }
        self.field = field;
    }

    fn make_visible(&mut self, is_visible: bool) {
        self.ring.clear();
        self.toolbar.iter_mut().for_each(|toolbar| toolbar.root.set_visible(is_visible));
    }

    fn forward_3d_gui_input(&mut self, camera: Option<Gd<Camera3D>>, event: Option<Gd<InputEvent>>) -> i32 {
        let mouse = event.and_then(|event| event.try_cast::<InputEventMouse>().ok());
        let is_taken = camera.zip(mouse).is_some_and(|(camera, mouse)| self.follow_mouse(&camera, mouse));
        if is_taken { AfterGuiInput::STOP } else { AfterGuiInput::PASS }.ord()
    }

    fn forward_3d_draw_over_viewport(&mut self, overlay: Option<Gd<Control>>) {
        if let Some(mut overlay) = overlay.filter(|_| self.ring.len() > 1) {
            overlay.draw_polyline_ex(&self.ring, Color::WHITE).width(2.0).antialiased(true).done();
        }
    }
}

#[godot_api]
impl SwardEditorPlugin {
    #[func]
    fn _forget_closed(&self, _scene: GString) {
        shelf::clear(true);
    }

    #[func]
    fn _change_layers(&mut self, index: u32) {
        let Some((mut field, change)) = self.edited().zip(Change::all().nth(index as usize)) else { return };
        if let Some(before) = logged(painting::change_layers(&mut field, change)) {
            self.remember(&change.name(), &field, &before);
        }
    }
}

impl SwardEditorPlugin {
    fn edited(&self) -> Option<Gd<SwardField>> {
        self.field.clone().filter(|field| field.is_instance_valid())
    }

    /// Returns whether the event was a part of a stroke.
    fn follow_mouse(&mut self, camera: &Gd<Camera3D>, mouse: Gd<InputEventMouse>) -> bool {
        let brush = self.toolbar.as_ref().and_then(|toolbar| Some((toolbar.brush()?, toolbar.paints_one_species())));
        self.ring.clear();
        self.base().update_overlays();
        let Some((mut field, (brush, is_for_one_species))) = self.edited().zip(brush) else { return false };
        let layer = field.bind().chosen().layer;
        let Ok(ground) = field.bind_mut().grass().map(|grass| {
            let world = grass.world();
            world.layers.get(layer).and_then(|layer| layer.ground.clone()).unwrap_or_else(|| world.ground.clone())
        }) else {
            return false;
        };
        let point = aiming::ground_under(&*ground, camera, mouse.get_position());
        self.ring = point.map(|point| aiming::ring(&*ground, camera, point, brush.size / 2.0)).unwrap_or_default();

        // With Alt, the button turns the camera.
        let turns_camera = mouse.is_alt_pressed();
        let button = mouse
            .try_cast::<InputEventMouseButton>()
            .ok()
            .filter(|button| button.get_button_index() == MouseButton::LEFT);
        let is_pressed = button.map(|button| button.is_pressed());
        if is_pressed == Some(true) && !turns_camera {
            self.end_stroke();
            self.painting = logged(Painting::begin(field, brush, is_for_one_species));
        }
        let Some(painting) = &mut self.painting else { return false };
        logged(painting.move_to(point.map(|point| point.xz())));
        if is_pressed == Some(false) {
            self.end_stroke();
        }
        true
    }

    fn end_stroke(&mut self) {
        if let Some((field, before)) = self.painting.take().and_then(|painting| logged(painting.end())?) {
            self.remember("Paint grass", &field, &before);
        }
    }

    /// Makes a step of Godot's undo from a change that has been made to a field's text.
    fn remember(&mut self, name: &str, field: &Gd<SwardField>, before: &str) {
        let Some(mut undo) = self.base_mut().get_undo_redo() else { return };
        // Godot tells every plugin of the step, and this one has to be free to hear of it.
        let _guard = self.base_mut();
        undo.create_action(name);
        undo.add_do_property(field, "world_text", &field.get("world_text"));
        undo.add_undo_property(field, "world_text", &before.to_variant());
        // Earlier steps set the keys of whichever layer is being edited.
        for choice in [EDITED_LAYER, EDITED_SPECIES] {
            undo.add_undo_property(field, choice, &field.get(choice));
        }
        undo.commit_action();
    }
}
