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

/// A path's curve is stored as its points.
pub(super) mod curve {
    use std::sync::Arc;

    use glam::DVec2;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::source::Curve;

    pub(crate) fn serialize<S: Serializer>(curve: &Arc<Curve>, serializer: S) -> Result<S::Ok, S::Error> {
        curve.points().serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<Curve>, D::Error> {
        Curve::new(Vec::<DVec2>::deserialize(deserializer)?).map(Arc::new).map_err(serde::de::Error::custom)
    }
}
