//! The year and the bloom of a species that states none.

use super::head::HeadShape;
use super::species::Species;
use super::year::Year;
use crate::plants::Form;

/// The seasons between which heads show: blossom on wood, flowers, late flowers, and seed heads.
const EARLY_BLOOM: [f32; 2] = [0.06, 0.28];
const BLOOM: [f32; 2] = [0.1, 0.52];
const LATE_BLOOM: [f32; 2] = [0.28, 0.64];
const SEEDING: [f32; 2] = [0.16, 0.95];

impl Year {
    /// That of a species which names none. Nothing says what a mesh from a file is, so it is left as it is.
    pub(super) fn usual(species: &Species, is_mesh: bool) -> Self {
        match form_of(species).filter(|_| is_mesh) {
            None if is_mesh => Self::Evergreen,
            None | Some(Form::Tuft) => Self::Grass,
            Some(Form::BroadLeaf | Form::Clover | Form::Fern) => Self::Herb,
            Some(Form::Shrub | Form::Tree) => Self::Deciduous,
            Some(Form::Heather | Form::Acacia | Form::Conifer | Form::Stone) => Self::Evergreen,
        }
    }
}

fn form_of(species: &Species) -> Option<Form> {
    species.meshes().next()?.form().map(|(form, _)| form)
}

/// The `bloom` of a species that states none.
pub(super) fn usual_bloom(species: &Species) -> [f32; 2] {
    match (form_of(species), species.head.map(|head| head.shape)) {
        (Some(Form::Shrub | Form::Tree | Form::Acacia), _) => EARLY_BLOOM,
        (Some(Form::Heather), _) => LATE_BLOOM,
        (None, Some(HeadShape::Plume | HeadShape::Ear | HeadShape::Panicle | HeadShape::Cattail)) => SEEDING,
        _ => BLOOM,
    }
}
