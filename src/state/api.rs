//! [`State`], the public face of this module. It owns the parts, and lends them to each other.

use glam::DVec2;

use super::basics::{Fingerprint, FuelMap, Mismatch, Moment, PastFuel, TICK_RATE, Weather, WorldCheck};
use super::brushes::{Brush, Effect, Footstep, Layers, Removed, Stroke, Taken};
use super::fire::Ignition;
use super::marks::{Events, Marks, Memory, StrokeObserver, Tally};
use super::replica::{Prediction, Replica};
use super::storage::{EncodedSave, HistoryId, Kind, Packet, PacketSequence, ParsedSave, unpack};
use super::tiles::{Condition, LayerTile, Revision, StateSnapshot, TileTable};
use super::timeline::Timeline;
use crate::base::page::PageKey;
use crate::base::{Area, Error, ErrorKind, Result, hash};
use crate::field::{Interactor, LayerRules, Wind, World};
use crate::individuals::{Change, ChangeTable, IndividualId};

/// Everything that has been done to a world's grass.
#[derive(Default)]
pub struct State {
    marks: Marks,
    timeline: Timeline,
    /// Those of the present.
    layers: Layers,
    worlds: WorldCheck,
    packets: PacketSequence,
    /// Set while a server's feed decides what the state holds.
    replica: Option<Box<Replica>>,
}

impl State {
    /// The ticks simulated in full since the world began. It trails the grass's time while fire
    /// [is behind](Self::is_behind). On a replica it is the last that the server told of.
    pub fn tick(&self) -> u64 {
        self.timeline.committed().tick
    }

    /// The same in seconds.
    pub fn time(&self) -> f64 {
        self.tick() as f64 / f64::from(TICK_RATE)
    }

    /// The state at a point, whether or not anything grows there. It leaves out what was done to some layers alone.
    pub fn at(&self, point: impl Into<DVec2>) -> Condition {
        self.table().condition(point.into(), None, &self.present().counters, self.lying())
    }

    /// The same for the layer of this name, with its own marks and its [maturity](Condition::maturity).
    pub fn of_layer_at(&self, layer: &str, point: impl Into<DVec2>) -> Result<Condition> {
        let layer = self.layers.named(layer)?;
        Ok(self.table().condition(point.into(), Some(layer), &self.present().counters, self.lying()))
    }

    /// The [time of year](crate::Look::season).
    pub fn season(&self) -> Option<f32> {
        self.marks.season()
    }

    /// The rain and snow that were last set.
    pub fn weather(&self) -> Weather {
        self.present().weather()
    }

    /// The water and snow that lie everywhere, which outlast the weather.
    pub fn lying(&self) -> Weather {
        self.present().lying()
    }

    /// Whether any fire is still spreading.
    pub fn is_burning(&self) -> bool {
        self.timeline.is_burning()
    }

    /// Whether fire or a footstep has still to catch up with the present.
    pub fn is_behind(&self) -> bool {
        !self.is_replica() && self.timeline.is_behind()
    }

    /// The 8 m tiles that are held. A tile is freed once it has fully recovered, or been erased.
    pub fn tile_count(&self) -> usize {
        self.table().totals.tiles
    }

    /// The memory that it takes.
    pub fn memory(&self) -> Memory {
        self.marks.memory(self.timeline.committed())
    }

    /// The present moment, to ask later what has changed since.
    pub fn revision(&self) -> Revision {
        self.table().revision()
    }

    /// The tiles that were changed after `since`, newest first. Recovery is no change.
    pub fn changed_tiles(&self, since: Revision) -> impl Iterator<Item = Area> + '_ {
        self.table().changed_since(since.0).map(|square| PageKey { level: 0, square }.area())
    }

    /// Whether [`Self::changed_tiles`] still lists every tile that was cleared after `since`. It remembers the last
    /// 65,536, or as many as it has ever held at once. It does not once a restore has put the clock back.
    pub fn remembers(&self, since: Revision) -> bool {
        self.table().remembers(since)
    }

    /// A hash of the weather, the season, every tile that an area touches and the changed individuals in it, as they are at
    /// [`Self::tick`]. A replica that has caught up has its server's, so a game can check for drift. Predictions are
    /// left out.
    pub fn digest(&self, area: Area) -> u64 {
        let season = self.season().map_or(0, |season| hash::combine(0, season.to_bits().into()));
        let of_tiles = self.table().digest(self.timeline.committed(), area);
        of_tiles.wrapping_add(self.individuals().digest(area)).wrapping_add(season)
    }

    /// How the world that its last save or packet came from differs from the one that it is in.
    pub fn mismatch(&self) -> Option<Mismatch> {
        self.worlds.mismatch()
    }

    /// The whole state, with any fires in progress. Equal states give equal bytes.
    ///
    /// It takes a while for a large state. And while fire [is behind](Self::is_behind), it holds the state at
    /// [`Self::tick`] with what has been done since brought forward.
    /// [`Grass::save`](crate::Grass::save) has neither fault.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.encode_save().bytes
    }

    /// As [`Self::to_bytes`], but fails if restoring the bytes under this limit would.
    pub fn to_bytes_within(&self, size_limit: usize) -> Result<Vec<u8>> {
        self.encode_save().within(size_limit)
    }

    /// The clock, the weather, and the tiles and individuals changed after `since`, for
    /// [`Grass::apply_changes`](crate::Grass::apply_changes) on a replica. It leaves out unlanded sparks,
    /// so a replica shows a fire without spreading it.
    ///
    /// For the default revision, or one that it no longer [remembers](Self::remembers), the packet holds everything
    /// and replaces all that the replica has.
    pub fn changes_since(&self, since: Revision) -> Vec<u8> {
        self.packets.write(since, &self.timeline, &self.marks)
    }

    /// The server's revision that this replica has every change up to. After [`ErrorKind::Gap`], ask the server for
    /// the [changes since](Self::changes_since) this.
    pub fn followed_revision(&self) -> Revision {
        self.packets.followed_revision()
    }

    /// Whether it has [joined](crate::Grass::join) a server.
    pub fn is_replica(&self) -> bool {
        self.replica.is_some()
    }

    /// On a replica, the strokes of its own that still show on top of the server's state.
    pub fn pending_predictions(&self) -> usize {
        self.replica.as_deref().map_or(0, Replica::pending_predictions)
    }

    /// On a replica, the number of its last stroke, whether that was predicted, applied or erased.
    pub fn latest_prediction(&self) -> Prediction {
        self.replica.as_deref().map_or_else(Prediction::default, Replica::latest_prediction)
    }
}

// What `Grass` and `Feed` call.
impl State {
    pub(super) fn table(&self) -> &TileTable {
        self.marks.table()
    }

    /// The tile that the game sees at a square, as one layer has it.
    #[inline]
    pub(crate) fn layer_tile(&self, square: [i64; 2], layer: LayerRules) -> LayerTile<'_> {
        LayerTile::new(self.table().shown(square), &self.present().counters, Some(layer))
    }

    /// Whether the game may see anything at a square.
    #[inline]
    pub(crate) fn is_marked(&self, square: [i64; 2]) -> bool {
        self.table().entry(square).is_some()
    }

    #[inline]
    pub(crate) fn has_extras(&self, square: [i64; 2]) -> bool {
        !self.table().totals.extra_planes.is_empty() && !self.table().shown(square).extras.is_empty()
    }

    /// Whether a layer has marks of its own on any tile that an area touches.
    pub(crate) fn has_marks_in(&self, layer: LayerRules, area: Area) -> bool {
        self.table().has_marks_in(layer.key, area)
    }

    pub(crate) fn present(&self) -> &Moment {
        self.timeline.present()
    }

    pub(super) fn history(&self) -> HistoryId {
        self.packets.history()
    }

    pub(crate) fn snapshot(&self) -> StateSnapshot {
        self.marks.snapshot(self.present())
    }

    pub(crate) fn events_mut(&mut self) -> &mut Events {
        self.marks.events_mut()
    }

    /// Call it once an update.
    pub(crate) fn tidy(&mut self) {
        self.marks.tiles_mut().tidy();
    }

    /// Gives `wind` the direction and the strength that steer this state's fires.
    pub(crate) fn steer(&self, wind: Wind) -> Wind {
        self.present().setting.map_or(wind, |setting| setting.steer(wind))
    }

    /// Takes over a world's rules, its wind and its season.
    pub(crate) fn configure(&mut self, world: &World) {
        let fingerprint = Fingerprint::of(world);
        self.worlds.set_own(fingerprint);
        self.marks.configure(world);
        let before = *self.present();
        if before.setting.is_none() {
            self.marks.start_in(world.look.season);
        }
        self.set_season(world.look.season);
        let ceiling = self.marks.tile_ceiling();
        self.change_moment(|moment| {
            moment.configure(world, fingerprint);
            moment.ceiling = ceiling;
        });

        let layers_before = std::mem::replace(&mut self.layers, Layers::of(world));
        let rates_of = |moment: &Moment| (moment.rates, moment.straightening);
        if (layers_before != self.layers || rates_of(&before) != rates_of(self.present())) && !self.is_replica() {
            self.timeline.follow_rates(&self.layers, &mut self.marks);
        }
    }

    /// A replica keeps its server's.
    pub(crate) fn set_season(&mut self, season: Option<f32>) {
        if !self.is_replica() {
            self.marks.set_season(season);
        }
    }

    pub(crate) fn individuals(&self) -> &ChangeTable {
        self.marks.individuals()
    }

    pub(super) fn individual_range(&self) -> f64 {
        self.marks.individual_range()
    }

    /// Changes an individual, or with `None` undoes that. The state must not be a replica.
    pub(crate) fn change_individual(&mut self, id: IndividualId, change: Option<Change>) -> Result<()> {
        if change.is_some() && self.individuals().get(id).is_none() {
            self.marks.require_room_for_individual(self.timeline.committed())?;
        }
        self.marks.set_individual(id, change);
        let ceiling = self.marks.tile_ceiling();
        self.change_moment(|moment| moment.ceiling = ceiling);
        Ok(())
    }

    pub(crate) fn set_wind(&mut self, wind: &Wind) {
        self.change_moment(|moment| moment.set_wind(wind));
    }

    pub(crate) fn set_weather(&mut self, weather: Weather) {
        self.change_moment(|moment| moment.set_weather(weather));
    }

    /// A replica keeps its server's weather, wind and rules.
    fn change_moment(&mut self, change: impl FnOnce(&mut Moment)) {
        if !self.is_replica() {
            self.timeline.change_moment(&mut self.marks, change);
        }
    }

    /// Raises the effect to `amount` under a valid brush. Only a cut or a harvest asks `fuel` anything, and
    /// replaces `taken`.
    pub(crate) fn apply(
        &mut self,
        brush: &Brush,
        effect: Effect,
        amount: f32,
        fuel: &mut impl FuelMap,
        taken: &mut Vec<Taken>,
    ) -> Result<Removed> {
        let choice = self.layers.choose(brush, effect)?;
        let stroke = choice.stroke(Some(amount), self.present());
        // While fire is behind, whether the stroke fits is not known until it is committed.
        if !self.is_behind() && !self.is_replica() {
            self.marks.require_fit(&stroke, self.timeline.committed())?;
        }
        let mut tally = Tally::new(&choice, amount, (self.present(), self.season()), fuel, taken);
        self.add_stroke(stroke, |square, tile, touched, events| {
            if let Some(tally) = &mut tally {
                tally.count(square, tile, touched, events);
            }
        });
        Ok(tally.map(Tally::removed).unwrap_or_default())
    }

    /// Takes the effect away under a valid brush.
    pub(crate) fn erase(&mut self, brush: &Brush, effect: Effect) -> Result<()> {
        let stroke = self.layers.choose(brush, effect)?.stroke(None, self.present());
        self.add_stroke(stroke, |_, _, _, _| {});
        Ok(())
    }

    /// Fails as applying an effect with a valid brush would, for the layers that it names.
    #[cfg(feature = "presets")]
    pub(crate) fn require_layers(&self, brush: &Brush, effect: Effect) -> Result<()> {
        self.layers.choose(brush, effect).map(drop)
    }

    fn add_stroke(&mut self, stroke: Stroke, observe: impl StrokeObserver) {
        match &mut self.replica {
            Some(replica) => replica.predict(stroke, &mut self.marks, observe),
            None => self.timeline.add_stroke(stroke, &mut self.marks, observe),
        }
    }

    /// Leaves a heavy interactor's track, if it reaches down into the grass. A replica gets tracks from its server.
    pub(crate) fn tread(&mut self, walker: &Interactor, fuel: &mut impl FuelMap) {
        if let Some(footstep) = Footstep::of(walker).filter(|_| !self.is_replica()) {
            self.timeline.add_footstep(footstep, &mut self.marks, fuel);
        }
    }

    /// Lights a fire. The state must not be a replica.
    pub(crate) fn ignite(&mut self, ignition: Ignition) {
        self.timeline.ignite(ignition);
    }

    /// Has [`PastFuel::pass_change`] called when the simulation reaches what is now the present.
    pub(crate) fn await_fuel_change(&mut self) {
        self.timeline.await_fuel_change();
    }

    /// Moves the present on to `tick`, and simulates as far as `fuel` and a budget of sparks allow.
    pub(crate) fn advance_to(&mut self, tick: u64, fuel: &mut impl PastFuel, budget: &mut usize) {
        let ticks = self.timeline.pass_until(tick);
        match &mut self.replica {
            Some(replica) => replica.pass_ticks(ticks, &mut self.marks),
            None => self.timeline.catch_up(&mut self.marks, fuel, budget),
        }
    }

    /// A copy to save on another thread. It shares the tiles, so it costs little however many there are.
    pub(crate) fn fork(&self) -> Self {
        Self {
            marks: self.marks.fork(),
            timeline: self.timeline.fork(),
            replica: self.replica.as_ref().map(|_| Box::default()),
            ..Self::default()
        }
    }

    /// Brings a fork that is behind up to its present, with fuel that never makes it wait.
    pub(crate) fn catch_up_fork(&mut self, fuel: &mut impl PastFuel) {
        self.marks.tiles_mut().list_expiries();
        self.timeline.catch_up(&mut self.marks, fuel, &mut { usize::MAX });
    }

    fn encode_save(&self) -> EncodedSave {
        EncodedSave::new(&self.timeline, &self.marks, self.is_replica())
    }

    /// Takes in a save, replacing everything. On an error nothing has changed.
    pub(crate) fn restore(&mut self, bytes: &[u8], limit: usize, world: &World) -> Result<()> {
        let body = unpack(Kind::Save, bytes, limit)?;
        let save = ParsedSave::parse(&body, limit, world, self.worlds.own())?;
        self.stop_simulating();
        save.load(&mut self.timeline, &mut self.marks, &mut self.worlds);
        self.timeline.follow_rates(&self.layers, &mut self.marks);
        self.packets.follow_save();
        Ok(())
    }

    /// Takes in a packet of changes. Returns false if there was nothing new in it. On an error no tile has changed.
    pub(crate) fn merge(&mut self, bytes: &[u8], limit: usize) -> Result<bool> {
        let body = unpack(Kind::Changes, bytes, limit)?;
        let packet = Packet::parse(&body, limit, self.present())?;
        let Some(packet) = self.packets.accept(packet, self.revision())? else { return Ok(false) };
        self.stop_simulating();
        packet.load(&mut self.timeline, &mut self.marks, &mut self.worlds);
        Ok(true)
    }

    pub(crate) fn join(&mut self) {
        self.stop_simulating();
        self.marks.tiles_mut().clear_all_but(&[]);
        self.marks.clear_individuals_but(&[]);
        self.packets.require_everything();
        self.replica = Some(Box::new(Replica::join()));
    }

    pub(crate) fn require_replica(&self) -> Result<()> {
        if self.is_replica() { Ok(()) } else { Err(not_a_replica()) }
    }

    pub(crate) fn receipt(&self) -> Result<Vec<u8>> {
        self.replica.as_deref().map(Replica::receipt).ok_or_else(not_a_replica)
    }

    pub(crate) fn receive(&mut self, datagram: &[u8]) -> Result<()> {
        let replica = self.replica.as_mut().ok_or_else(not_a_replica)?;
        replica.receive(datagram, &mut self.timeline, &mut self.marks, &mut self.worlds)
    }

    /// Stops being a replica, and drops all that was still to happen.
    fn stop_simulating(&mut self) {
        if let Some(replica) = self.replica.take() {
            replica.leave(&mut self.marks);
        }
        self.timeline.skip_to_present(&mut self.marks);
    }
}

fn not_a_replica() -> Error {
    Error::new(ErrorKind::Invalid, "this grass is not a replica; call join first")
}

impl std::fmt::Debug for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("State").field("tick", &self.tick()).field("tiles", &self.tile_count()).finish_non_exhaustive()
    }
}
