//! The lists of paths, mesh masks and outlines that a layer, a region and the whole world each have.

use super::loader::Loader;
use super::site::Site;
use super::species::compose_all;
use super::{mesh_mask, outline, path};
use crate::base::Result;
use crate::field::{MeshMaskMode, Shapes, SharedShape, World, names};
use crate::files::table::Table;
use crate::settings::Invalidates::{Plants, Sources};
use crate::settings::{Key, Schema, Settings, settings};

settings! {
    /// The key that a shape of the whole world has beside a layer's.
    struct Sharing {
        /// The shape acts on the layers of these names. In one `*` stands for any letters, and `!` in front leaves those
        /// layers out.
        layers: Vec<String> = SharedShape::new(()).layers => key(Plants).or_one().with_example("[\"*\"]").main();
    }
    impl Default;
}

const MESH_EXAMPLE: &str = "{ mesh = \"road.obj\" }";
const PATH_EXAMPLE: &str = "{ points = [[0, 0], [40, 10]], width = 2 }";
const OUTLINE_EXAMPLE: &str = "{ points = [[0, 0], [40, 0], [20, 30]] }";

static MESH: Schema = Schema::new(&mesh_mask::KEYS);
static PATH: Schema = Schema::new(&path::KEYS);
static OUTLINE: Schema = Schema::new(&outline::KEYS);
static SHARED_MESH: Schema = Schema::new(&with_sharing::<3, 4>(mesh_mask::KEYS));
static SHARED_PATH: Schema = Schema::new(&with_sharing::<3, 4>(path::KEYS));
static SHARED_OUTLINE: Schema = Schema::new(&with_sharing::<4, 5>(outline::KEYS));

const fn with_sharing<const OWN: usize, const ALL: usize>(own: [&'static [Key]; OWN]) -> [&'static [Key]; ALL] {
    let mut all = [Sharing::KEYS; ALL];
    all.split_at_mut(OWN).0.copy_from_slice(&own);
    all
}

/// The keys of a layer or a region.
pub(super) static OWN_KEYS: [Key; 3] = [
    Key::tables("mesh_mask", &MESH, Sources, "Plants keep off these meshes, or keep to them.")
        .with_example(MESH_EXAMPLE),
    Key::tables("path", &PATH, Plants, "Plants keep off these paths, or keep to them.").with_example(PATH_EXAMPLE),
    Key::tables("outline", &OUTLINE, Plants, "Plants keep off these filled outlines, or keep to them.")
        .with_example(OUTLINE_EXAMPLE),
];

/// The keys of the top table.
pub(super) static SHARED_KEYS: [Key; 3] = [
    Key::tables("mesh_mask", &SHARED_MESH, Sources, "These mesh masks are for several layers.")
        .with_example(MESH_EXAMPLE),
    Key::tables("path", &SHARED_PATH, Plants, "These paths are for several layers.").with_example(PATH_EXAMPLE),
    Key::tables("outline", &SHARED_OUTLINE, Plants, "These outlines are for several layers.")
        .with_example(OUTLINE_EXAMPLE),
];

/// Reads those of a layer or a region. `mode` is the one that each has if it names none.
pub(super) fn read_own(
    table: &mut Table<'_>,
    mode: MeshMaskMode,
    site: &Site<'_>,
    loader: &mut Loader<'_>,
) -> Result<Shapes> {
    Ok(Shapes {
        paths: table.tables("path", |_, table| path::read(table, mode, site.terrain, loader))?,
        outlines: table.tables("outline", |_, table| outline::read(table, mode, site.terrain, loader))?,
        mesh_masks: table.tables("mesh_mask", |_, table| mesh_mask::read(table, mode, site, loader))?,
    })
}

/// Reads those of the top table into the world.
pub(super) fn read_shared(
    table: &mut Table<'_>,
    world: &mut World,
    site: &Site<'_>,
    loader: &mut Loader<'_>,
) -> Result<()> {
    fn shared<S>(table: &mut Table<'_>, read: impl FnOnce(&mut Table<'_>) -> Result<S>) -> Result<SharedShape<S>> {
        let Sharing { mut layers } = table.read()?;
        compose_all(&mut layers)?;
        Ok(SharedShape { shape: read(table)?, layers })
    }
    let mode = MeshMaskMode::Exclude;
    world.paths =
        table.tables("path", |_, table| shared(table, |table| path::read(table, mode, site.terrain, loader)))?;
    world.outlines =
        table.tables("outline", |_, table| shared(table, |table| outline::read(table, mode, site.terrain, loader)))?;
    world.mesh_masks =
        table.tables("mesh_mask", |_, table| shared(table, |table| mesh_mask::read(table, mode, site, loader)))?;
    Ok(())
}

/// For a world whose layers have been read.
pub(super) fn warn_of_unknown_layers(world: &World, loader: &mut Loader<'_>) {
    let lists: [(_, Vec<_>); 3] = [
        ("path", world.paths.iter().map(|shared| &shared.layers).collect()),
        ("outline", world.outlines.iter().map(|shared| &shared.layers).collect()),
        ("mesh_mask", world.mesh_masks.iter().map(|shared| &shared.layers).collect()),
    ];
    let known = world.layers.iter().map(|layer| &layer.name);
    for (key, shapes) in lists {
        for (index, patterns) in shapes.into_iter().enumerate() {
            if patterns.is_empty() {
                loader.warn(
                    &format!("{key}[{index}].layers"),
                    "with no layers it does nothing; name some, or remove this".into(),
                );
            }
            if let Some(unknown) = names::first_unmatched(patterns, known.clone()) {
                let message = format!("no layer is called \"{unknown}\"; name one of {}", names::listed(known.clone()));
                loader.warn(&format!("{key}[{index}].layers"), message);
            }
        }
    }
}
