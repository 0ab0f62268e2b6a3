//! The views that a field is culled for: Bevy's cameras, and then the shadow maps that it casts into.

mod cameras;
mod shadows;

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::render::view::RetainedViewEntity;
use sward::View;

pub(crate) use cameras::Cameras;
use shadows::ShadowLights;

use crate::GrassShading;
use crate::light::{CameraLight, Lighting};

/// What one of a field's views is to Bevy.
#[derive(Clone, Debug)]
pub(crate) struct ViewRole {
    /// The name by which the render world knows it.
    pub(crate) id: RetainedViewEntity,
    pub(crate) kind: ViewKind,
}

#[derive(Clone, Debug)]
pub(crate) enum ViewKind {
    Camera(Box<CameraRole>),
    /// A slice of a directional light's shadow map, for the camera with this index among the views.
    Cascade {
        camera: usize,
    },
    /// A spot light's shadow map, or a face of a point light's.
    LocalShadow,
}

#[derive(Clone, Debug)]
pub(crate) struct CameraRole {
    pub(crate) shading: GrassShading,
    pub(crate) occludes: bool,
    pub(crate) detail: f32,
    pub(crate) light: CameraLight,
    /// Those of the light's sun, if it casts shadows.
    pub(crate) cascades: Vec<View>,
}

/// One field's views, and what each of them is.
#[derive(Default)]
pub(crate) struct FieldViews {
    pub(crate) views: Vec<View>,
    pub(crate) roles: Vec<ViewRole>,
    /// The furthest that any of the cameras asks for.
    pub(crate) far_field: f32,
}

impl FieldViews {
    fn push(&mut self, view: View, id: RetainedViewEntity, kind: ViewKind) {
        self.views.push(view);
        self.roles.push(ViewRole { id, kind });
    }
}

#[derive(SystemParam)]
pub(crate) struct Viewers<'w, 's> {
    pub(crate) cameras: Cameras<'w, 's>,
    lighting: Lighting<'w, 's>,
    shadows: ShadowLights<'w, 's>,
}

impl Viewers<'_, '_> {
    /// They are the same while it is hidden, so that it stays loaded.
    pub(crate) fn of_field(&self, world: &sward::World, layers: Option<&RenderLayers>) -> FieldViews {
        let cameras = self.cameras.seeing(world, layers);
        let mut field = FieldViews::default();
        for camera in &cameras {
            let light = self.lighting.of(camera.entity, world.look);
            let cascades = light.sun.map(|sun| self.shadows.cascades(sun, camera.entity).collect()).unwrap_or_default();
            let role = CameraRole {
                shading: camera.shading,
                occludes: camera.occludes,
                detail: camera.quality.detail,
                light,
                cascades,
            };
            let id = RetainedViewEntity::new(camera.entity.into(), None, 0);
            field.push(camera.view, id, ViewKind::Camera(Box::new(role)));
            field.far_field = field.far_field.max(camera.quality.far_field);
        }
        self.shadows.add_views(&mut field, &cameras, world, layers.unwrap_or_default());
        field
    }
}
