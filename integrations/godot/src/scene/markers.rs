//! The nodes that mark their parent as ground, as a blocker or as a mask.

use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};

use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use rustc_hash::FxHasher;

use super::gathering::Part;
use super::source::{Marking, Role};
use super::terrain3d::TerrainReader;

pub const GROUP: &str = "_sward_markers";

/// It rises whenever any marker may have changed, so that a field need look at none while it stands.
static LAST_REVISION: AtomicU64 = AtomicU64::new(1);

pub fn last_revision() -> u64 {
    LAST_REVISION.load(Ordering::Relaxed)
}

/// What every marker keeps.
#[derive(Default)]
pub struct Watch {
    pub revision: u64,
    fingerprint: u64,
    terrain: TerrainReader,
    warning: Option<String>,
}

impl Watch {
    fn touch(&mut self) {
        self.revision = LAST_REVISION.fetch_add(1, Ordering::Relaxed) + 1;
    }
}

pub trait Marker {
    fn watch(&mut self) -> &mut Watch;
    fn settings(&self) -> (Role, Vec<String>);
}

/// Any of them.
#[derive(Clone)]
pub struct MarkerNode(pub DynGd<Node3D, dyn Marker>);

impl MarkerNode {
    fn node(&self) -> Gd<Node> {
        self.0.clone().into_gd().upcast()
    }

    pub fn parts(&self) -> Vec<Part> {
        Part::all_for(&self.node())
    }

    pub fn revision(&mut self) -> u64 {
        self.0.dyn_bind_mut().watch().revision
    }

    fn fingerprint(&self, parts: &[Part]) -> u64 {
        let mut hasher = FxHasher::default();
        format!("{:?}", self.0.dyn_bind().settings()).hash(&mut hasher);
        parts.iter().for_each(|part| part.hash_into(&mut hasher));
        hasher.finish()
    }

    /// Notices a change that has no signal, such as another mesh or a moved child.
    pub fn poll(&mut self, parts: &[Part]) {
        let fingerprint = self.fingerprint(parts);
        let mut marker = self.0.dyn_bind_mut();
        if std::mem::replace(&mut marker.watch().fingerprint, fingerprint) != fingerprint {
            marker.watch().touch();
        }
    }

    /// Copies its geometry, and listens for changes to that. The marker is not bound meanwhile, since a mesh may be made
    /// only now, and say so.
    pub fn marking(&mut self) -> Marking {
        let (parts, refresh) = (self.parts(), self.node().callable("refresh"));
        let mut terrain = std::mem::take(&mut self.0.dyn_bind_mut().watch().terrain);
        let shapes = parts.iter().filter_map(|part| part.shape(&mut terrain)).collect();
        for (mut holder, signal) in parts.iter().map(Part::holder) {
            if holder.has_signal(signal) && !holder.is_connected(signal, &refresh) {
                holder.connect(signal, &refresh);
            }
        }
        let fingerprint = self.fingerprint(&parts);
        let mut marker = self.0.dyn_bind_mut();
        marker.watch().terrain = terrain;
        marker.watch().fingerprint = fingerprint;
        let (role, layers) = marker.settings();
        Marking { role, layers, shapes }
    }

    pub fn warn(&mut self, warning: Option<String>) {
        if std::mem::replace(&mut self.0.dyn_bind_mut().watch().warning, warning.clone()) != warning {
            warning.inspect(|warning| godot_warn!("Sward: {}: {warning}", self.0.get_name()));
            self.0.update_configuration_warnings();
        }
    }
}

/// Gives a marker all but its settings. `$needs` says what its parent has to be.
macro_rules! marker {
    ($name:ident, $needs:literal, |$own:ident| $role:expr) => {
        #[godot_api]
        impl INode3D for $name {
            fn on_notification(&mut self, what: Node3DNotification) {
                match what {
                    Node3DNotification::ENTER_TREE => {
                        self.base_mut().add_to_group(GROUP);
                        self.base_mut().set_notify_transform(true);
                        self.refresh();
                    }
                    Node3DNotification::TRANSFORM_CHANGED | Node3DNotification::EXIT_TREE => self.refresh(),
                    _ => {}
                }
            }

            fn on_set(&mut self, _: StringName, _: Variant) -> bool {
                self.refresh();
                false
            }

            fn get_configuration_warnings(&self) -> PackedStringArray {
                let has_parts = !Part::all_for(&self.to_gd().upcast()).is_empty();
                let warnings = self.watch.warning.as_deref().into_iter().chain((!has_parts).then_some($needs));
                warnings.map(GString::from).collect()
            }
        }

        #[godot_api]
        impl $name {
            /// Reads its parent's geometry again. Moves, and changes to a mesh or a shape, are noticed without this.
            #[func]
            fn refresh(&mut self) {
                self.watch.touch();
            }
        }

        #[godot_dyn]
        impl Marker for $name {
            fn watch(&mut self) -> &mut Watch {
                &mut self.watch
            }

            fn settings(&self) -> (Role, Vec<String>) {
                let $own = self;
                ($role, self.layer_names.as_slice().iter().map(GString::to_string).collect())
            }
        }
    };
}

/// Grass grows on its parent.
///
/// The parent may be a MeshInstance3D, a CollisionShape3D such as a height map, a CSG shape or a Terrain3D. Any other node
/// stands for all of those under it. Where grounds overlap, grass grows on the topmost.
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct SwardGround {
    /// The layers of plants that grow here, in place of any other ground. With none, it is the ground of all.
    #[export]
    layer_names: PackedStringArray,
    watch: Watch,
    base: Base<Node3D>,
}

marker!(SwardGround, "Put it under a mesh, a collision shape or a Terrain3D, or a node that has some.", |_own| {
    Role::Ground
});

/// Grass keeps off its parent.
///
/// The parent may be a Path3D, a MeshInstance3D, a CollisionShape3D or a CSG shape. Any other node stands for all of
/// those under it.
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct SwardBlocker {
    /// The layers of plants that keep off. With none, all do.
    #[export]
    layer_names: PackedStringArray,
    /// The metres beyond its edge over which plants come back.
    #[export(range = (0.0, 10.0, or_greater, suffix = "m"))]
    feather: f32,
    /// Grass still grows under a part that is more than this above the ground, such as a bridge. With 0, it never does.
    #[export(range = (0.0, 10.0, or_greater, suffix = "m"))]
    clearance: f32,
    /// The width of a Path3D, from edge to edge.
    #[export(range = (0.1, 50.0, or_greater, suffix = "m"))]
    #[init(val = 2.0)]
    path_width: f32,
    /// Whether plants grow only here instead, as in a flower bed.
    #[export]
    inverted: bool,
    watch: Watch,
    base: Base<Node3D>,
}

marker!(SwardBlocker, "Put it under a Path3D, a mesh or a collision shape, or a node that has some.", |own| {
    let clearance = if own.clearance == 0.0 { f32::INFINITY } else { own.clearance };
    Role::Blocker { feather: own.feather, clearance, path_width: own.path_width, is_inverted: own.inverted }
});

/// Plants grow only where its parent, a Terrain3D, shows some textures.
///
/// It follows painted textures, their blends, and the terrain's auto shader.
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct SwardTextureMask {
    /// The layers of plants that it is for. With none, it is for all.
    #[export]
    layer_names: PackedStringArray,
    /// The IDs of those textures.
    #[export]
    #[init(val = [0].into())]
    textures: PackedInt32Array,
    /// Whether plants grow on all the other textures instead.
    #[export]
    inverted: bool,
    watch: Watch,
    base: Base<Node3D>,
}

marker!(SwardTextureMask, "Put it under a Terrain3D.", |own| {
    let bits = own.textures.as_slice().iter().fold(0, |bits, &id| bits | 1u32.checked_shl(id as u32).unwrap_or(0));
    Role::Textures(if own.inverted { !bits } else { bits })
});
