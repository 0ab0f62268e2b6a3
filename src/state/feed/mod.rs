//! The server's end of the protocol. It decides when to send, and how much.

mod baseline;
mod in_flight;
mod individuals;
mod interest;
mod stream;

use stream::Stream;

use super::api::State;
use super::protocol::Receipt;
use super::replica::Prediction;
use crate::base::{Area, Check, Result, require};

/// Enough for the longest header and any one texel.
const LEAST_DATAGRAM_BYTES: usize = 400;
/// The most that UDP carries.
const MOST_DATAGRAM_BYTES: usize = 65_507;
/// In metres.
const WIDEST_INTEREST: f64 = 4096.0;
/// The most seconds that one call counts for, so that a hitch is not followed by a flood.
const LONGEST_STEP: f64 = 1.0;
/// In seconds. It absorbs the rounding in a sum of frame times.
const TIME_MARGIN: f64 = 1e-6;
/// A session this many before the present one, or fewer, is that of a late receipt and not of a new client.
const RECENT_SESSIONS: u32 = 1024;

/// How much a [`Feed`] may send.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct FeedOptions {
    /// The budget, from 500 up; 32,000 by default. It does not count your transport's headers.
    pub bytes_per_second: usize,
    /// The longest datagram, from 400 to 65,507 bytes; 1,200 by default.
    pub datagram_bytes: usize,
    /// The seconds for which changes are gathered, up to 1; 0.1 by default. A shorter time costs more bytes.
    pub interval: f64,
}

impl Default for FeedOptions {
    fn default() -> Self {
        Self { bytes_per_second: 32_000, datagram_bytes: 1200, interval: 0.1 }
    }
}

impl FeedOptions {
    fn validate(&self) -> Result<()> {
        self.bytes_per_second.within("bytes_per_second", 500..=1 << 30)?;
        self.datagram_bytes.within("datagram_bytes", LEAST_DATAGRAM_BYTES..=MOST_DATAGRAM_BYTES)?;
        self.interval.within("interval", 0.0..=LONGEST_STEP)
    }
}

/// A [`Feed`]'s counters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedStats {
    /// The bytes of all datagrams so far.
    pub bytes: u64,
    /// Their number.
    pub datagrams: u64,
    /// Those of them that were lost, or came too late to be used.
    pub lost: u64,
    /// The tiles and individuals that the budget had no room for in the last round, and those that have to be sent again.
    pub backlog: usize,
    /// The changes to tiles and individuals that are sent and not yet acknowledged.
    pub in_flight: usize,
}

/// A server's link to one client. It makes the datagrams that keep the client's state as the server's is, in one area.
///
/// You carry them, and the client's receipts, by any transport. They may be lost, repeated or reordered.
///
/// ```
/// use sward::state::{Brush, Effect, Feed};
/// use sward::{Area, Grass, World};
///
/// let mut server = Grass::new(World::default())?;
/// let mut feed = Feed::default();
/// feed.set_interest(Area::around([0.0, 0.0], 64.0))?;
/// server.apply(&Brush::circle([4.0, 0.0], 2.0), Effect::Cut, 1.0)?;
///
/// let mut client = Grass::new(World::default())?;
/// client.join();
///
/// // Ten or more times a second:
/// feed.receive(&client.receipt()?)?;
/// for datagram in feed.update(server.state(), 0.1) {
///     client.receive(datagram)?;
/// }
/// assert_eq!(client.state().at([4.0, 0.0]).cut, 1.0);
/// # Ok::<(), sward::Error>(())
/// ```
pub struct Feed {
    options: FeedOptions,
    area: Area,
    /// `None` until the first receipt.
    stream: Option<Stream>,
    /// Its own clock, in seconds, and when its next round is due.
    time: f64,
    next_round: f64,
    /// The bytes that the budget allows now.
    credit: f64,
    stats: FeedStats,
    datagrams: Vec<Vec<u8>>,
}

impl Default for Feed {
    fn default() -> Self {
        Self {
            options: FeedOptions::default(),
            area: Area::NOWHERE,
            stream: None,
            time: 0.0,
            next_round: 0.0,
            credit: 0.0,
            stats: FeedStats::default(),
            datagrams: Vec::new(),
        }
    }
}

impl Feed {
    /// It sends nothing until it has had a receipt, and no tiles until it has an area.
    pub fn new(options: FeedOptions) -> Result<Self> {
        let mut feed = Self::default();
        feed.set_options(options)?;
        Ok(feed)
    }

    /// Changes the budget, as a game does when the link is congested.
    pub fn set_options(&mut self, options: FeedOptions) -> Result<()> {
        options.validate()?;
        self.options = options;
        Ok(())
    }

    /// Sets the area that the client is sent, of up to 4 km a side. What is nearest its centre goes first.
    ///
    /// The client forgets a tile that is more than 8 m outside it. With [`Area::NOWHERE`] it forgets all. It is
    /// also sent the changed [individuals](crate::Grass::individuals) that can be seen from anywhere in the area.
    pub fn set_interest(&mut self, area: Area) -> Result<()> {
        let is_inside = area.intersection(Area::EVERYWHERE.grown(WIDEST_INTEREST)) == area;
        let is_usable = area == Area::NOWHERE || (is_inside && area.size().max_element() <= WIDEST_INTEREST);
        require(is_usable, "interest", || {
            format!("{} to {} is not a place in the world of up to {WIDEST_INTEREST} m a side", area.min, area.max)
        })?;
        self.area = area;
        Ok(())
    }

    /// Takes in a client's [receipt](crate::Grass::receipt). On an error nothing has changed.
    pub fn receive(&mut self, receipt: &[u8]) -> Result<()> {
        let Receipt { link, applied } = Receipt::parse(receipt)?;
        let is_recent = |stream: &&mut Stream| stream.link.session.wrapping_sub(link.session) <= RECENT_SESSIONS;
        let Some(stream) = self.stream.as_mut().filter(is_recent) else {
            self.stream = Some(Stream::new(link.session));
            return Ok(());
        };
        if link == stream.link {
            for (update, is_applied) in stream.in_flight.resolve(&applied) {
                self.stats.lost += u64::from(!is_applied);
                stream.conclude(update, is_applied);
            }
        }
        Ok(())
    }

    /// Says that the server has just done, or refused, what the client predicted, and all that it predicted earlier.
    /// The client drops those predictions once it has the result.
    pub fn confirm(&mut self, prediction: Prediction) {
        let (session, count) = prediction.parts();
        // Otherwise it is from before the client last joined.
        let is_this_client =
            |stream: &&mut Stream| (stream.link.session.wrapping_sub(session) as i32).unsigned_abs() <= RECENT_SESSIONS;
        if let Some(stream) = self.stream.as_mut().filter(is_this_client) {
            stream.confirm(count);
        }
    }

    /// The datagrams to send now, `dt` seconds of real time after the last call. Call it every frame.
    pub fn update(&mut self, state: &State, dt: f64) -> &[Vec<u8>] {
        let _span = tracing::info_span!("feed").entered();
        let dt = if dt > 0.0 { dt.min(LONGEST_STEP) } else { 0.0 };
        self.time += dt;
        self.credit += self.options.bytes_per_second as f64 * dt;
        self.datagrams.clear();
        if self.time + TIME_MARGIN >= self.next_round {
            self.next_round = self.time + self.options.interval;
            self.run_round(state);
            // What is not spent is not saved up, beyond one datagram.
            self.credit = self.credit.min(self.options.datagram_bytes as f64);
        }
        &self.datagrams
    }

    fn run_round(&mut self, state: &State) {
        let Some(stream) = &mut self.stream else { return };
        if !stream.can_follow(state) {
            *stream = Stream::new(stream.link.session);
        }
        stream.begin_round(state, self.area);

        let mut queue = stream.baseline.queue(self.area.centre(), state);
        while self.credit >= LEAST_DATAGRAM_BYTES as f64 {
            let most_bytes = self.options.datagram_bytes.min(self.credit as usize);
            let Some((datagram, update)) = stream.next_update(state, &mut queue, most_bytes, self.time) else { break };
            if let Some(given_up) = stream.in_flight.push(update) {
                self.stats.lost += 1;
                stream.conclude(given_up, false);
            }
            self.credit -= datagram.len() as f64;
            self.stats.bytes += datagram.len() as u64;
            self.stats.datagrams += 1;
            self.datagrams.push(datagram);
        }
    }

    /// Whether the client is known to have all of its area, as it was when the last datagrams were made.
    pub fn is_delivered(&self) -> bool {
        self.stream.as_ref().is_some_and(Stream::is_delivered)
    }

    /// Its counters.
    pub fn stats(&self) -> FeedStats {
        let Some(stream) = &self.stream else { return self.stats };
        FeedStats { backlog: stream.backlog(), in_flight: stream.in_flight.changes(), ..self.stats }
    }
}

impl std::fmt::Debug for Feed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Feed").field("area", &self.area).field("stats", &self.stats()).finish_non_exhaustive()
    }
}
