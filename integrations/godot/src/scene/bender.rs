//! Bodies that bend grass.

use godot::classes::notify::Node3DNotification;
use godot::classes::{CapsuleShape3D, SphereShape3D, World3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::glam::{DAffine3, DVec3};
use sward::{Frame, Interactor};

use super::gathering::{Part, box_of};
use crate::convert;

const GROUP: &str = "_sward_benders";
/// A move of more metres than this in a frame is a jump, which bends nothing on its way.
const LONGEST_SWEEP: f64 = 10.0;
/// One that leaves no track is passed over when it is further than this from every player.
const REACH: f64 = 60.0;

/// Its parent bends the grass that it touches.
///
/// The parent may be a body, an Area3D, a CollisionShape3D or a MeshInstance3D. It is taken by its collision shapes, or
/// else by the boxes of its meshes.
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct SwardBender {
    /// How hard it pushes; 1 lays grass flat.
    #[export(range = (0.0, 2.0, or_greater))]
    #[init(val = 1.0)]
    strength: f32,
    /// How flat a track it leaves behind. The track is saved and replicated, and recovers slowly.
    #[export(range = (0.0, 1.0))]
    weight: f32,
    /// How far it lays plants down along its way, as a wheel does. That lasts as a track does.
    #[export(range = (0.0, 1.0))]
    lay: f32,
    /// Grass bends within about 20 m of up to four players. With none, it does so around each camera.
    #[export]
    player: bool,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for SwardBender {
    /// A script on the node would take the place of `enter_tree`.
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            self.base_mut().add_to_group(GROUP);
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let has_body = !balls_of(&self.to_gd().upcast()).is_empty();
        (!has_body).then(|| "Put it under a body with a collision shape, or under a mesh.".into()).into_iter().collect()
    }
}

fn balls_of(bender: &Gd<Node>) -> Vec<Interactor> {
    let parts = Part::all_for(bender);
    let has_shapes = parts.iter().any(|part| matches!(part, Part::Collision(..)));
    let mut balls = Vec::new();
    for part in &parts {
        let capsule = |radius: f32, height: f32| {
            Interactor::filling_capsule(part.place(), radius.into(), (height / 2.0 - radius).into())
        };
        let bounds = match part {
            Part::Collision(_, shape) => match_class! { shape.clone(),
                ball @ SphereShape3D => {
                    balls.extend(capsule(ball.get_radius(), 2.0 * ball.get_radius()));
                    None
                },
                own @ CapsuleShape3D => {
                    balls.extend(capsule(own.get_radius(), own.get_height()));
                    None
                },
                other => box_of(&other),
            },
            Part::Mesh(_, mesh) | Part::Solid(_, mesh) if !has_shapes => Some(mesh.get_aabb()),
            _ => None,
        };
        if let Some(bounds) = bounds {
            let place = part.place() * DAffine3::from_translation(convert::point(bounds.center()));
            balls.extend(Interactor::filling_box(place, convert::point(bounds.size) / 2.0));
        }
    }
    balls
}

/// One frame's interactors and players.
#[derive(Default)]
pub struct Bending {
    pub interactors: Vec<Interactor>,
    pub players: Vec<DVec3>,
    /// Those, and any for which there is no interaction map.
    pub all_players: Vec<DVec3>,
    /// Where each bender's balls were.
    last: FxHashMap<InstanceId, Vec<DVec3>>,
}

impl Bending {
    pub fn gather(&mut self, tree: &Gd<SceneTree>, world: &Gd<World3D>, eyes: impl Iterator<Item = DVec3>) {
        let nodes = tree.get_nodes_in_group(GROUP);
        let benders = nodes.iter_shared().filter_map(|node| node.try_cast::<SwardBender>().ok());
        let benders: Vec<_> = benders
            .filter(|bender| bender.is_visible_in_tree() && bender.get_world_3d().as_ref() == Some(world))
            .collect();
        let position = |bender: &Gd<SwardBender>| convert::point(bender.get_global_position());
        self.all_players.clear();
        self.all_players.extend(benders.iter().filter(|bender| bender.bind().player).map(position));
        if self.all_players.is_empty() {
            self.all_players.extend(eyes);
        }
        self.players.clear();
        self.players.extend(self.all_players.iter().take(Frame::MOST_PLAYERS));

        self.interactors.clear();
        let mut last = std::mem::take(&mut self.last);
        for bender in benders {
            let (SwardBender { strength, weight, lay, .. }, at) = (&*bender.bind(), position(&bender));
            if *weight == 0.0 && *lay == 0.0 && self.players.iter().all(|player| player.distance(at) > REACH) {
                continue;
            }
            let mut balls = balls_of(&bender.clone().upcast());
            let previous = last.remove(&bender.instance_id()).filter(|previous| previous.len() == balls.len());
            for (ball, previous) in balls.iter_mut().zip(previous.unwrap_or_default()) {
                if ball.position.distance(previous) < LONGEST_SWEEP {
                    ball.previous = previous;
                }
            }
            self.last.insert(bender.instance_id(), balls.iter().map(|ball| ball.position).collect());
            for mut ball in balls {
                ball.strength = *strength;
                ball.weight = *weight;
                ball.lay = *lay;
                self.interactors.push(ball);
            }
        }
    }
}
