//! What the `serde` feature cannot derive.

use serde::Serializer;

/// A mask or a ground may be any code, so it cannot be stored. Leaving it out would quietly change where grass grows.
pub(super) fn refuse_source<T, S: Serializer>(_: &T, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom(
        "a layer's masks cannot be serialised, nor its colour map, its paint or its ground; take them off, and put \
         them back after loading",
    ))
}

pub(super) fn refuse_variants<T, S: Serializer>(_: &T, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom("variants cannot be serialised; take them off, and put them back after loading"))
}

/// A species' mesh is stored as the form that it was generated from, and that one's blossom.
pub(super) mod mesh {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::base::Color;
    use crate::plants::{Form, PlantMesh};

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct StoredForm {
        form: Form,
        blossom: Option<Color>,
    }

    pub(crate) fn serialize<S: Serializer>(mesh: &Option<PlantMesh>, serializer: S) -> Result<S::Ok, S::Error> {
        const REFUSAL: &str = "a mesh that is no form cannot be serialised; take it off, and put it back after loading";
        let form =
            mesh.as_ref().map(|mesh| mesh.form().ok_or_else(|| serde::ser::Error::custom(REFUSAL))).transpose()?;
        form.map(|(form, blossom)| StoredForm { form, blossom }).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<PlantMesh>, D::Error> {
        let stored = Option::<StoredForm>::deserialize(deserializer)?;
        Ok(stored.map(|StoredForm { form, blossom }| PlantMesh::of_form(form, blossom)))
    }
}

/// The open end of an altitude band is stored as the greatest finite number, since JSON has no infinity.
pub(super) mod altitude {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<S: Serializer>(band: &Option<[f32; 2]>, serializer: S) -> Result<S::Ok, S::Error> {
        band.map(|ends| ends.map(|end| end.clamp(f32::MIN, f32::MAX))).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<[f32; 2]>, D::Error> {
        let opened = |end: f32| if end.abs() >= f32::MAX { f32::INFINITY.copysign(end) } else { end };
        Ok(Option::<[f32; 2]>::deserialize(deserializer)?.map(|ends| ends.map(opened)))
    }
}

/// A path is stored with the points of its curve.
mod path {
    use std::sync::Arc;

    use glam::DVec2;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::field::shape_masks::{MeshMaskMode, PathMask};
    use crate::source::Curve;

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct StoredPath {
        points: Vec<DVec2>,
        width: f32,
        #[serde(default)]
        feather: f32,
        #[serde(default)]
        mode: MeshMaskMode,
        #[serde(default)]
        name: Option<String>,
        #[serde(default)]
        straight: bool,
        /// Those of a network, after its first.
        #[serde(default)]
        more_lines: Vec<Vec<DVec2>>,
    }

    impl Serialize for PathMask {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let Self { name, curve, width, feather, mode } = self.clone();
            let mut lines = curve.lines().map(Vec::from);
            let (points, more_lines) = (lines.next().unwrap_or_default(), lines.collect());
            StoredPath { points, width, feather, mode, name, straight: curve.is_straight(), more_lines }
                .serialize(serializer)
        }
    }

    impl<'de> Deserialize<'de> for PathMask {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let StoredPath { points, width, feather, mode, name, straight, more_lines } =
                Deserialize::deserialize(deserializer)?;
            let curve =
                Curve::of_lines(&[vec![points], more_lines].concat(), straight).map_err(serde::de::Error::custom)?;
            Ok(Self { name, curve: Arc::new(curve), width, feather, mode })
        }
    }
}

/// An outline is stored with the corners of its polygons.
mod outline {
    use glam::DVec2;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::field::shape_masks::{MeshMaskMode, OutlineMask};
    use crate::source::Polygon;

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct StoredOutline {
        polygons: Vec<StoredPolygon>,
        mode: MeshMaskMode,
        #[serde(default)]
        feather: f32,
        #[serde(default)]
        name: Option<String>,
    }

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct StoredPolygon {
        rings: Vec<Vec<DVec2>>,
        #[serde(default)]
        row_rotation: Option<f64>,
    }

    impl Serialize for OutlineMask {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let Self { name, polygons, mode, feather } = self.clone();
            let stored = |polygon: &Polygon| StoredPolygon {
                rings: polygon.rings().into(),
                row_rotation: polygon.row_rotation(),
            };
            StoredOutline { polygons: polygons.list().iter().map(stored).collect(), mode, feather, name }
                .serialize(serializer)
        }
    }

    impl<'de> Deserialize<'de> for OutlineMask {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let StoredOutline { polygons, mode, feather, name } = Deserialize::deserialize(deserializer)?;
            let polygon_of = |StoredPolygon { rings, row_rotation }| {
                let (polygon, _) = Polygon::as_well_as_possible(rings)?;
                row_rotation.into_iter().try_fold(polygon, Polygon::with_row_rotation)
            };
            let polygons: crate::base::Result<Vec<_>> = polygons.into_iter().map(polygon_of).collect();
            Ok(Self { name, feather, ..Self::new(polygons.map_err(serde::de::Error::custom)?, mode) })
        }
    }
}
