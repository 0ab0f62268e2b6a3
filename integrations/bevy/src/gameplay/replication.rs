//! Keeping a field the same on a server and its clients, over whatever network the game has.

use bevy::prelude::*;
use sward::Area;
use sward::state::Feed;

use super::BrushGrass;
use crate::{Grass, GrassOrigin};

/// The seconds between a replica's receipts.
const RECEIPT_INTERVAL: f64 = 0.05;

/// On a server, put one on each client's player. That client is sent what happens to a field around the entity.
#[derive(Component)]
#[require(Transform)]
#[non_exhaustive]
pub struct GrassFeed {
    /// The entity that has the [`Grass`].
    pub field: Entity,
    /// How far around the entity the client is kept up to date, in metres.
    pub radius: f64,
    /// What has been sent. Replace it for other options.
    pub feed: Feed,
}

impl GrassFeed {
    /// With the default limits on traffic.
    pub fn new(field: Entity, radius: f64) -> Self {
        Self { field, radius, feed: Feed::default() }
    }
}

/// On a client, put it beside a [`Grass`], which then follows the server's. Its own brushes are [`GrassPredicted`].
///
/// [`GrassPredicted`]: crate::GrassPredicted
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct GrassReplica {
    #[reflect(ignore)]
    since_receipt: f64,
}

/// Bytes for the other end. They may be lost, repeated or reordered on the way.
#[derive(Message, Reflect, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GrassPacketOut {
    /// The entity of the [`GrassFeed`] or the [`GrassReplica`] that sends them.
    pub from: Entity,
    /// One datagram.
    pub bytes: Vec<u8>,
}

/// The bytes of a [`GrassPacketOut`] from the other end.
#[derive(Message, Reflect, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GrassPacketIn {
    /// The entity of the [`GrassFeed`] or the [`GrassReplica`] that they are for.
    pub to: Entity,
    /// One datagram.
    pub bytes: Vec<u8>,
}

impl GrassPacketIn {
    /// From its fields.
    pub fn new(to: Entity, bytes: impl Into<Vec<u8>>) -> Self {
        Self { to, bytes: bytes.into() }
    }
}

pub(super) fn receive(
    mut packets: MessageReader<GrassPacketIn>,
    mut feeds: Query<&mut GrassFeed>,
    mut replicas: Query<&mut Grass, With<GrassReplica>>,
) {
    // One that is new, or has loaded a save, joins.
    for mut grass in replicas.iter_mut().filter(|grass| !grass.state().is_replica()) {
        grass.join();
    }
    for GrassPacketIn { to, bytes } in packets.read() {
        if let Ok(mut client) = feeds.get_mut(*to) {
            // No client can fill the server's log.
            _ = client.feed.receive(bytes).inspect_err(|error| debug!("a receipt for {to} is ignored: {error}"));
        } else if let Ok(Err(error)) = replicas.get_mut(*to).map(|mut grass| grass.receive(bytes)) {
            error!("GrassPacketIn is ignored: {error}");
        }
    }
}

pub(super) fn serve(
    mut requests: MessageReader<BrushGrass>,
    mut packets: MessageWriter<GrassPacketOut>,
    time: Res<Time>,
    origin: Res<GrassOrigin>,
    mut feeds: Query<(Entity, &mut GrassFeed, &GlobalTransform)>,
    fields: Query<&Grass>,
) {
    for (feed, prediction) in requests.read().filter_map(|request| request.confirms) {
        if let Ok((_, mut client, _)) = feeds.get_mut(feed) {
            client.feed.confirm(prediction);
        }
    }
    for (from, mut client, transform) in &mut feeds {
        let Ok(grass) = fields.get(client.field) else { continue };
        let interest = Area::around(origin.on_ground(transform.translation()), client.radius);
        if let Err(error) = client.feed.set_interest(interest) {
            error_once!("a GrassFeed keeps its last place: {error}");
        }
        let datagrams = client.feed.update(grass.state(), time.delta_secs_f64());
        packets.write_batch(datagrams.iter().map(|bytes| GrassPacketOut { from, bytes: bytes.to_vec() }));
    }
}

pub(super) fn acknowledge(
    mut packets: MessageWriter<GrassPacketOut>,
    time: Res<Time>,
    mut replicas: Query<(Entity, &mut GrassReplica, &Grass)>,
) {
    for (from, mut replica, grass) in &mut replicas {
        replica.since_receipt += time.delta_secs_f64();
        if replica.since_receipt >= RECEIPT_INTERVAL {
            replica.since_receipt = 0.0;
            packets.write_batch(grass.receipt().map(|bytes| GrassPacketOut { from, bytes }));
        }
    }
}
