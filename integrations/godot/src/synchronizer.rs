//! Replication, over Godot's own multiplayer.

use std::collections::hash_map::Entry;

use godot::classes::multiplayer_api::RpcMode;
use godot::classes::multiplayer_peer::{ConnectionStatus, TransferMode};
use godot::classes::notify::NodeNotification;
use godot::classes::{MultiplayerApi, OfflineMultiplayerPeer};
use godot::prelude::*;
use godot::register::RpcConfig;
use rustc_hash::FxHashMap;
use sward::glam::DVec2;
use sward::state::{Effect, Feed, FeedOptions, Prediction, SIZE_LIMIT};
use sward::{Area, Result};

use crate::convert::logged;
use crate::field::{Deed, SwardField};

/// The seconds between a client's receipts.
const RECEIPT_INTERVAL: f64 = 0.05;
/// With Godot's headers, it still fits in one packet.
const DATAGRAM_BYTES: usize = 1100;
/// A client that has sent no receipt for so many seconds has left the level.
const LONGEST_SILENCE: f64 = 3.0;
/// The deeds that a client may send in a second, and at once.
const DEEDS_A_SECOND: f64 = 150.0;
const CALLS: [(&str, RpcMode, TransferMode); 3] = [
    ("_take_receipt", RpcMode::ANY_PEER, TransferMode::UNRELIABLE),
    ("_take_deed", RpcMode::ANY_PEER, TransferMode::RELIABLE),
    ("_take_datagram", RpcMode::AUTHORITY, TransferMode::UNRELIABLE),
];
/// A deed is sent as its effect, its colour and seven numbers, and then its layers.
type DeedNumbers = [f64; 9];
/// What a client may ask for, besides paint. It may not ripen a crop.
const PLAIN_EFFECTS: [Effect; 7] =
    [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample, Effect::Lay, Effect::Sow, Effect::Harvest];
/// Stands for any other effect, which the server refuses.
const REFUSED_EFFECT: usize = PLAIN_EFFECTS.len();
/// The most letters in all the names that a client's deed chooses layers by.
const MOST_LAYER_LETTERS: usize = 512;

/// Keeps its parent [SwardField] the same on every peer.
///
/// The node's multiplayer authority, which is the server by default, owns the grass. Each other peer is sent the cuts, water,
/// fire and weather around it. Give every peer the same world, with this node at the same path.
#[derive(GodotClass)]
#[class(init, base = Node)]
pub struct SwardSynchronizer {
    /// How far around each client the server sends what has happened.
    #[export(range = (8.0, 2000.0, suffix = "m"))]
    #[init(val = 64.0)]
    interest_radius: f64,
    /// On a client, the node that this is around. With none, it is the first player among the benders, or the camera.
    #[export]
    interest_center: Option<Gd<Node3D>>,
    /// The most that the server sends to one client.
    #[export(range = (500.0, 100000.0, or_greater, suffix = "B/s"))]
    #[init(val = 32_000)]
    bytes_per_second: u32,
    /// The longest line or radius of a client's own brush that the server carries out. With 0, it
    /// refuses all. A client sees its own at once, and loses any that is refused.
    #[export(range = (0.0, 20.0, or_greater, suffix = "m"))]
    #[init(val = 4.0)]
    client_reach: f64,
    /// On the server, your own say on each of those: `func(peer: int, position: Vector3, radius: float) -> bool`. Without it,
    /// a client may act anywhere.
    #[var]
    #[init(val = Callable::invalid())]
    client_filter: Callable,

    /// On the server, by the peer.
    clients: FxHashMap<i32, Client>,
    is_replica: bool,
    /// Whether the server knows of this replica, and so takes its deeds.
    has_heard: bool,
    since_receipt: f64,
    base: Base<Node>,
}

struct Client {
    feed: Feed,
    /// The seconds since its last receipt.
    silence: f64,
    /// The deeds that it may still send.
    allowance: f64,
}

fn numbers_of(deed: &Deed) -> DeedNumbers {
    let plain = match deed.effect {
        Effect::Paint(_) => -1.0,
        other => PLAIN_EFFECTS.iter().position(|effect| *effect == other).unwrap_or(REFUSED_EFFECT) as f64,
    };
    let [red, green, blue] = if let Effect::Paint(color) = deed.effect { color.to_srgb() } else { [0; 3] };
    let (color, sweep) = (u32::from_be_bytes([0, red, green, blue]).into(), deed.sweep.unwrap_or(f64::NAN));
    [plain, color, deed.from.x, deed.from.y, deed.to.x, deed.to.y, deed.radius, sweep, deed.amount.into()]
}

fn deed_of(numbers: &[f64], layers: PackedStringArray, prediction: Prediction) -> Option<Deed> {
    if layers.as_slice().iter().map(|name| name.len() + 1).sum::<usize>() > MOST_LAYER_LETTERS {
        return None;
    }
    let [plain, color, from_x, from_z, to_x, to_z, radius, sweep, amount] = DeedNumbers::try_from(numbers).ok()?;
    let effect = if plain < 0.0 {
        Effect::Paint(sward::Color::hex(color as u32))
    } else {
        *PLAIN_EFFECTS.get(plain as usize)?
    };
    let (from, to, sweep) =
        (DVec2::new(from_x, from_z), DVec2::new(to_x, to_z), Some(sweep).filter(|sweep| !sweep.is_nan()));
    Some(Deed { prediction, effect, from, to, radius, sweep, amount: amount as f32, layers })
}

#[godot_api]
impl INode for SwardSynchronizer {
    /// A script on the node would take the place of `ready` and `process`.
    fn on_notification(&mut self, what: NodeNotification) {
        match what {
            NodeNotification::ENTER_TREE => {
                self.base_mut().set_process_internal(true);
                for (method, rpc_mode, transfer_mode) in CALLS {
                    RpcConfig { rpc_mode, transfer_mode, ..Default::default() }
                        .configure_node(&mut self.base_mut(), method);
                }
            }
            NodeNotification::INTERNAL_PROCESS => self.exchange(self.base().get_process_delta_time()),
            NodeNotification::EXIT_TREE => self.field().into_iter().for_each(|mut field| self.leave(&mut field)),
            _ => {}
        }
    }
}

#[godot_api]
impl SwardSynchronizer {
    /// On the server: whether a peer is known to have all that is around it.
    #[func]
    fn is_peer_synchronized(&self, peer: i32) -> bool {
        self.clients.get(&peer).is_some_and(|client| client.feed.is_delivered())
    }

    /// What a peer has sent wrongly is passed over, so that none can fill the server's log.
    #[func]
    fn _take_receipt(&mut self, receipt: PackedByteArray, centre: Vector2) {
        let Some(peer) = self.sender().filter(|_| self.base().is_multiplayer_authority()) else { return };
        let mut options = FeedOptions::default();
        options.bytes_per_second = self.bytes_per_second as usize;
        options.datagram_bytes = DATAGRAM_BYTES;
        if let Entry::Vacant(place) = self.clients.entry(peer) {
            let Some(feed) = logged(Feed::new(options)) else { return };
            place.insert(Client { feed, silence: 0.0, allowance: DEEDS_A_SECOND });
        }
        let interest = Area::around(DVec2::new(centre.x.into(), centre.y.into()), self.interest_radius);
        if let Some(client) = self.clients.get_mut(&peer)
            && client.feed.receive(receipt.as_slice()).and_then(|()| client.feed.set_interest(interest)).is_ok()
        {
            client.silence = 0.0;
        }
    }

    #[func]
    fn _take_deed(&mut self, prediction: i64, numbers: PackedFloat64Array, layers: PackedStringArray) {
        let Some(peer) = self.sender().filter(|peer| self.clients.contains_key(peer)) else { return };
        let prediction = Prediction(prediction.cast_unsigned());
        if let Some(deed) = deed_of(numbers.as_slice(), layers, prediction).filter(|deed| self.allows(peer, deed))
            && let Some(mut field) = self.field()
            && let Ok(grass) = field.bind_mut().grass()
        {
            _ = grass.apply_without_blocking(&deed.brush(), deed.effect, deed.amount);
        }
        self.clients.entry(peer).and_modify(|client| client.feed.confirm(prediction));
    }

    #[func]
    fn _take_datagram(&mut self, datagram: PackedByteArray) {
        if let Some(mut field) = self.field().filter(|_| self.is_replica) {
            self.has_heard = true;
            logged(field.bind_mut().grass().and_then(|grass| grass.receive(datagram.as_slice())));
        }
    }
}

impl SwardSynchronizer {
    fn exchange(&mut self, dt: f64) {
        let Some(mut field) = self.field() else { return };
        match self.connected() {
            Some(multiplayer) if self.base().is_multiplayer_authority() => {
                self.leave(&mut field);
                let peers = multiplayer.get_peers();
                self.clients.retain(|peer, client| client.silence < LONGEST_SILENCE && peers.contains(*peer));
                self.serve(&mut field, dt);
            }
            Some(_) => self.report(&mut field, dt),
            None => {
                self.clients.clear();
                self.leave(&mut field);
            }
        }
    }

    fn field(&self) -> Option<Gd<SwardField>> {
        self.base().get_parent()?.try_cast().ok()
    }

    fn connected(&self) -> Option<Gd<MultiplayerApi>> {
        let multiplayer = self.base().get_multiplayer()?;
        let peer = multiplayer
            .get_multiplayer_peer()
            .filter(|peer| peer.clone().try_cast::<OfflineMultiplayerPeer>().is_err())?;
        (peer.get_connection_status() == ConnectionStatus::CONNECTED).then_some(multiplayer)
    }

    fn sender(&self) -> Option<i32> {
        Some(self.base().get_multiplayer()?.get_remote_sender_id())
    }

    fn allows(&mut self, peer: i32, deed: &Deed) -> bool {
        let Some(client) = self.clients.get_mut(&peer).filter(|client| client.allowance >= 1.0) else { return false };
        client.allowance -= 1.0;
        let length = if deed.sweep.is_some() { 0.0 } else { deed.from.distance(deed.to) };
        let is_in_reach = deed.radius <= self.client_reach && length <= self.client_reach;
        let (filter, position) =
            (self.client_filter.clone(), Vector3::new(deed.from.x as f32, 0.0, deed.from.y as f32));
        // The filter may use this node.
        let _guard = self.base_mut();
        is_in_reach && (!filter.is_valid() || filter.call(vslice![peer, position, deed.radius]).booleanize())
    }

    fn serve(&mut self, field: &mut Gd<SwardField>, dt: f64) {
        let mut datagrams = Vec::new();
        if let Ok(grass) = field.bind_mut().grass() {
            for (&peer, client) in &mut self.clients {
                client.silence += dt;
                client.allowance = (client.allowance + DEEDS_A_SECOND * dt).min(DEEDS_A_SECOND);
                datagrams.extend(
                    client.feed.update(grass.state(), dt).iter().map(|bytes| (peer, PackedByteArray::from(&bytes[..]))),
                );
            }
        }
        for (peer, datagram) in datagrams {
            self.base_mut().rpc_id(peer.into(), "_take_datagram", vslice![datagram]);
        }
    }

    fn report(&mut self, field: &mut Gd<SwardField>, dt: f64) {
        let mut field = field.bind_mut();
        let Ok(grass) = field.grass() else { return };
        // A field that has loaded a save, or has another world, joins again.
        let receipt = grass.receipt().or_else(|_| {
            grass.join();
            grass.receipt()
        });
        self.is_replica = true;
        let own_centre = self.interest_center.as_ref().filter(|node| node.is_instance_valid() && node.is_inside_tree());
        let centre = own_centre
            .map(|node| crate::convert::place(node.get_global_position()))
            .or(field.interest())
            .unwrap_or_default();
        let deeds = if self.has_heard { field.take_deeds() } else { Vec::new() };
        drop(field);

        let server = self.base().get_multiplayer_authority().into();
        self.since_receipt += dt;
        if let Some(receipt) = logged(receipt).filter(|_| self.since_receipt >= RECEIPT_INTERVAL) {
            self.since_receipt = 0.0;
            let centre = Vector2::new(centre.x as f32, centre.y as f32);
            self.base_mut().rpc_id(server, "_take_receipt", vslice![PackedByteArray::from(receipt), centre]);
        }
        for deed in deeds {
            let numbers = PackedFloat64Array::from(numbers_of(&deed));
            self.base_mut().rpc_id(
                server,
                "_take_deed",
                vslice![deed.prediction.0.cast_signed(), numbers, deed.layers],
            );
        }
    }

    /// Makes a replica its own master again, with what it has.
    fn leave(&mut self, field: &mut Gd<SwardField>) {
        let go_alone = |grass: &mut sward::Grass| -> Result<()> {
            grass.restore(&grass.save().into_bytes(SIZE_LIMIT)?, SIZE_LIMIT)
        };
        self.has_heard = false;
        if std::mem::take(&mut self.is_replica) {
            logged(field.bind_mut().grass().and_then(go_alone));
        }
    }
}
