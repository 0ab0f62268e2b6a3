//! Ties the tools into the 3D viewport, and into Godot's undo.

use std::cell::Cell;

use godot::classes::EditorInterface;
use godot::classes::editor_plugin::{AfterGuiInput, CustomControlContainer};
use godot::classes::object::ConnectFlags;
use godot::classes::{
    Camera3D, Control, EditorPlugin, IEditorPlugin, InputEvent, InputEventMouse, InputEventMouseButton, MenuButton,
    PopupMenu,
};
use godot::global::MouseButton;
use godot::prelude::*;
use sward::edit::Brush;
use sward::glam::Vec3Swizzles;

use super::dragging::Dragging;
use super::export::SwardExportPlugin;
use super::marks::Marks;
use super::painting::{self, Painting};
use super::toolbar::{Change, Tool, Toolbar};
use super::{aiming, help, palette};
use crate::convert::{self, logged};
use crate::field::{EDITED_LAYER, EDITED_SPECIES, SwardField, shelf};

const TOOLBAR_PLACE: CustomControlContainer = CustomControlContainer::SPATIAL_EDITOR_MENU;

#[derive(GodotClass)]
#[class(init, tool, base = EditorPlugin)]
struct SwardEditorPlugin {
    toolbar: Option<Toolbar>,
    exporter: Option<Gd<SwardExportPlugin>>,
    field: Option<Gd<SwardField>>,
    painting: Option<Painting>,
    dragging: Option<Dragging>,
    marks: Marks,
    has_added_help: Cell<bool>,
    base: Base<EditorPlugin>,
}

#[godot_api]
impl IEditorPlugin for SwardEditorPlugin {
    fn enter_tree(&mut self) {
        let (mut toolbar, exporter) = (Toolbar::new(), SwardExportPlugin::new_gd());
        toolbar.on_mode(&self.base().callable("_show_settings"));
        let menus = [
            (&mut toolbar.menu, "_picture_presets", "_change_layers"),
            (&mut toolbar.palette, "_list_species", "_choose_species"),
            (&mut toolbar.more_layers, "_list_layers", "_tick_layer"),
        ];
        for (menu, on_opening, on_choice) in menus {
            menu.connect("about_to_popup", &self.base().callable(on_opening));
            menu.get_popup().map(|mut popup| popup.connect("index_pressed", &self.base().callable(on_choice)));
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
        self.marks = Marks::default();
        self.toolbar.iter_mut().for_each(|toolbar| toolbar.root.set_visible(is_visible));
    }

    fn forward_3d_gui_input(&mut self, camera: Option<Gd<Camera3D>>, event: Option<Gd<InputEvent>>) -> i32 {
        let mouse = event.and_then(|event| event.try_cast::<InputEventMouse>().ok());
        let is_taken = camera.zip(mouse).is_some_and(|(camera, mouse)| self.follow_mouse(&camera, mouse));
        if is_taken { AfterGuiInput::STOP } else { AfterGuiInput::PASS }.ord()
    }

    fn forward_3d_draw_over_viewport(&mut self, overlay: Option<Gd<Control>>) {
        overlay.into_iter().for_each(|mut overlay| self.marks.draw(&mut overlay));
    }
}

#[godot_api]
impl SwardEditorPlugin {
    #[func]
    fn _forget_closed(&self, _scene: GString) {
        shelf::clear(true);
    }

    #[func]
    fn _show_settings(&mut self) {
        self.toolbar.iter_mut().for_each(Toolbar::show_settings);
    }

    #[func]
    fn _picture_presets(&self) {
        self.popup(|toolbar| &toolbar.menu).iter_mut().for_each(palette::picture_presets);
    }

    #[func]
    fn _list_species(&self) {
        let Some((mut field, mut menu)) = self.edited().zip(self.popup(|toolbar| &toolbar.palette)) else { return };
        let chosen = field.bind().chosen();
        logged(field.bind_mut().grass().map(|grass| palette::list_species(&mut menu, grass.world(), chosen)));
    }

    #[func]
    fn _choose_species(&mut self, index: u32) {
        let Some(mut field) = self.edited() else { return };
        let choice =
            field.bind_mut().grass().ok().and_then(|grass| palette::choices(grass.world()).nth(index as usize));
        if let Some(choice) = choice {
            // The inspector then lists other properties, and tells every plugin.
            let _guard = self.base_mut();
            field.set(EDITED_LAYER, &(choice.layer as i64).to_variant());
            field.set(EDITED_SPECIES, &(choice.species as i64).to_variant());
        }
    }

    #[func]
    fn _list_layers(&self) {
        let Some((mut field, mut menu)) = self.edited().zip(self.popup(|toolbar| &toolbar.more_layers)) else { return };
        logged(field.bind_mut().grass().map(|grass| palette::list_layers(&mut menu, grass.world())));
    }

    #[func]
    fn _tick_layer(&self, index: i32) {
        self.popup(|toolbar| &toolbar.more_layers).iter_mut().for_each(|menu| menu.toggle_item_checked(index));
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

    fn popup(&self, menu: impl Fn(&Toolbar) -> &Gd<MenuButton>) -> Option<Gd<PopupMenu>> {
        menu(self.toolbar.as_ref()?).get_popup()
    }

    /// Returns whether the event was a part of a stroke or a drag.
    fn follow_mouse(&mut self, camera: &Gd<Camera3D>, mouse: Gd<InputEventMouse>) -> bool {
        self.marks = Marks::default();
        self.base().update_overlays();
        let Some((mut field, tool)) = self.edited().zip(self.toolbar.as_ref().and_then(Toolbar::tool)) else {
            return false;
        };
        let layer = field.bind().chosen().layer;
        let Ok(ground) = field.bind_mut().grass().map(|grass| {
            let world = grass.world();
            world.layers.get(layer).and_then(|layer| layer.ground.clone()).unwrap_or_else(|| world.ground.clone())
        }) else {
            return false;
        };
        let point = aiming::ground_under(&*ground, camera, mouse.get_position());

        // With Alt, the button turns the camera.
        let (turns_camera, removes) = (mouse.is_alt_pressed(), mouse.is_shift_pressed());
        let button = mouse
            .try_cast::<InputEventMouseButton>()
            .ok()
            .filter(|button| button.get_button_index() == MouseButton::LEFT);
        let is_pressed = button.map(|button| button.is_pressed());
        if is_pressed == Some(true) && !turns_camera {
            self.end_stroke();
            match (tool, point) {
                (Tool::Brush(brush), _) => self.begin_stroke(field.clone(), brush),
                (Tool::Drag(addition), Some(point)) => {
                    let distance = point.distance(convert::point(camera.get_global_position()));
                    self.dragging = logged(Dragging::begin(field.clone(), addition, point.xz(), distance, removes));
                }
                (Tool::Drag(_), None) => {}
            }
        }
        let is_taken = self.painting.is_some() || self.dragging.is_some();
        if let Some(painting) = &mut self.painting {
            logged(painting.move_to(point.map(|point| point.xz())));
        }
        // An outline whose sides would cross stays as it was until they no longer do.
        if let Some((dragging, point)) = self.dragging.as_mut().zip(point) {
            _ = dragging.move_to(point.xz());
        }
        if is_pressed == Some(false) {
            self.end_stroke();
        }

        match (tool, field.bind_mut().living()) {
            (Tool::Brush(brush), _) => {
                self.marks.lines.extend(point.map(|point| aiming::ring(&*ground, camera, point, brush.size / 2.0)));
            }
            (Tool::Drag(addition), Ok(living)) => {
                self.marks = Marks::of_handles(living, layer, addition, &*ground, camera)
            }
            (Tool::Drag(_), Err(_)) => {}
        }
        is_taken
    }

    fn begin_stroke(&mut self, field: Gd<SwardField>, brush: Brush) {
        let is_for_one_species = self.toolbar.as_ref().is_some_and(Toolbar::paints_one_species);
        let more_layers = self.popup(|toolbar| &toolbar.more_layers).as_ref().map(palette::ticked).unwrap_or_default();
        self.painting = logged(Painting::begin(field, brush, is_for_one_species, &more_layers));
    }

    /// Ends a drag too.
    fn end_stroke(&mut self) {
        if let Some((field, before)) = self.dragging.take().and_then(Dragging::end) {
            self.remember("Draw in the grass", &field, &before);
        }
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
