//! Values that come from another maths library, or from serde.

use std::fmt::Debug;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sward::plants::{Form, PlantMesh};
use sward::source::NoiseMask;
use sward::{Atlas, Interactor, Layer, LayerMask, Look, Options, Shape, View};

#[test]
fn another_glam_passes_arrays_and_mint_types() {
    let eye = glam::Vec3::new(3.0, 2.0, 1.0);
    let camera = glam::Mat4::from_translation(-eye);
    let projection = glam::Mat4::from_cols_array(&std::array::from_fn(|index| index as f32));
    let origin = glam::DVec3::X * 1e6;

    let from_arrays = View::from_arrays(origin.into(), camera.to_cols_array_2d(), projection.to_cols_array_2d());
    let through_mint = |matrix| mint::ColumnMatrix4::from(matrix).into();
    let from_mint =
        View::from_matrices(mint::Vector3::from(origin).into(), through_mint(camera), through_mint(projection));
    assert_eq!(from_arrays, from_mint);
    assert_eq!(from_mint.eye().to_array(), [1e6 + 3.0, 2.0, 1.0]);
    assert_eq!(from_mint.clip_from_eye().to_cols_array(), projection.to_cols_array());
    assert_eq!(Interactor::sphere(origin.to_array().into(), 1.0).position.x, 1e6);
}

fn assert_round_trip<T: Serialize + DeserializeOwned + Debug>(value: &T) {
    let back: T = serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap();
    assert_eq!(format!("{back:?}"), format!("{value:?}"));
}

#[test]
fn settings_come_back_as_they_were() {
    let mut world =
        sward::files::load_world(concat!(env!("CARGO_MANIFEST_DIR"), "/../../world/meadow.toml")).unwrap().world;
    world.layers[0].mask = None;
    world.layers[0].area = Some(sward::Area::EVERYWHERE);
    world.layers[0].altitude = Some([2.0, f32::INFINITY]);
    world.layers[0].paths.push(sward::PathMask::new([[0.0, 0.0], [4.0, 1.0], [9.0, 0.0]], 2.0).unwrap());
    assert_round_trip(&world.layers[0]);
    assert_round_trip(&(world.wind, world.look, world.stream, world.recovery, sward::Field::default()));
    assert_round_trip(&(Options::default(), sward::render::RendererOptions::default()));
    assert_round_trip(&sward::state::Effect::Paint(sward::Color::hex(0x123456)));

    let mut atlas = Atlas::new(1, 2, [1, 2, 3, 4, 5, 6, 7, 8]).unwrap();
    (atlas.rows, atlas.variation, atlas.alpha_test, atlas.alpha_boost) = (2, false, 0.25, 3.0);
    assert_eq!(serde_json::from_value::<Atlas>(serde_json::to_value(&atlas).unwrap()).unwrap(), atlas);
}

#[test]
fn what_is_left_out_is_the_default_and_nothing_is_dropped_in_silence() {
    let layer: Layer = serde_json::from_str(r#"{ "shape": "cross" }"#).unwrap();
    assert_eq!((layer.shape, layer.density), (Shape::Cross, Layer::default().density));

    let error = serde_json::from_str::<Look>(r#"{ "dryniss": 1 }"#).unwrap_err();
    assert!(error.to_string().contains("dryniss"), "{error}");
    assert!(serde_json::from_str::<Layer>(r#"{ "mask": {} }"#).is_err());

    let mut atlas = serde_json::to_value(Atlas::new(1, 1, [0; 4]).unwrap()).unwrap();
    atlas["size"][0] = 2.into();
    assert!(serde_json::from_value::<Atlas>(atlas).unwrap_err().to_string().contains("not 2×1"));

    let mut masked = Layer::default();
    masked.mask = Some(LayerMask::new(Arc::new(NoiseMask::new(9.0, 1, 0).unwrap())));
    assert!(serde_json::to_string(&masked).unwrap_err().to_string().contains("masks cannot be serialised"));
}

#[test]
fn presets_come_back_with_their_forms_and_any_other_mesh_is_refused() {
    for preset in sward::files::Preset::ALL {
        assert_round_trip(&preset.layer());
    }
    let fern = PlantMesh::of_form(Form::Fern, None);
    let own = PlantMesh::new(fern.levels()[0].parts.clone()).unwrap();
    let error = serde_json::to_string(&sward::Species::of_mesh("own", own)).unwrap_err();
    assert!(error.to_string().contains("cannot be serialised"), "{error}");
}
