//! Sending each client the state around it, in datagrams.

use sward::state::{Feed, FeedOptions, FeedStats, Prediction};
use sward::{Area, Axes};

use crate::boundary::{SwardStatus, answer, area, array, free, given, guard, item};
use crate::conventions::area_in;
use crate::state::parts_of;
use crate::{SwardBytes, SwardGrass, SwardStroke};

/// A server's link to one client. You carry its datagrams, and the client's receipts, by any transport. They may be
/// lost, repeated or reordered.
#[derive(Default)]
pub struct SwardFeed {
    inner: Feed,
    /// Those of the last update.
    datagrams: Vec<Vec<u8>>,
    /// As the host gave it, and the axes that it was taken to be in. Only an update tells the feed those.
    interest: Option<Area>,
    axes: Axes,
}

/// A datagram, which is borrowed until its feed's next update or free.
#[repr(C)]
pub struct SwardDatagram {
    /// Its first byte.
    pub data: *const u8,
    /// How many.
    pub length: usize,
}

/// A feed's counters.
#[repr(C)]
pub struct SwardFeedStats {
    /// The bytes of all datagrams so far.
    pub bytes: u64,
    /// Their number.
    pub datagrams: u64,
    /// Those of them that were lost, or came too late to be used.
    pub lost: u64,
    /// The tiles that wait for room in the budget, or to be sent again.
    pub backlog: usize,
    /// The changes to tiles that are sent and not yet acknowledged.
    pub in_flight: usize,
    /// Whether the client is known to have all of its area, as it was when the last datagrams were made.
    pub is_delivered: bool,
}

/// Makes a feed. It sends nothing until it has had a receipt, and no tiles until it has an area.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_feed_new(out: *mut *mut SwardFeed) -> SwardStatus {
    unsafe { answer(out, || Ok(Box::into_raw(Box::default()))) }
}

/// Frees a feed.
#[unsafe(no_mangle)]
pub extern "C" fn sward_feed_free(feed: Option<Box<SwardFeed>>) {
    free(feed);
}

/// Sets its budget, its longest datagram, and the seconds for which it gathers changes. The defaults are 32,000, 1,200
/// and 0.1.
#[unsafe(no_mangle)]
pub extern "C" fn sward_feed_set_options(
    feed: Option<&mut SwardFeed>,
    bytes_per_second: usize,
    datagram_bytes: usize,
    interval: f64,
) -> SwardStatus {
    let mut options = FeedOptions::default();
    options.bytes_per_second = bytes_per_second;
    options.datagram_bytes = datagram_bytes;
    options.interval = interval;
    guard(|| given(feed, "feed")?.inner.set_options(options))
}

/// Sets the rectangle that the client is sent, of up to 4 km a side. What is nearest its centre goes first. With a
/// `min_x` over `max_x`, the client forgets all.
#[unsafe(no_mangle)]
pub extern "C" fn sward_feed_set_interest(
    feed: Option<&mut SwardFeed>,
    min_x: f64,
    min_z: f64,
    max_x: f64,
    max_z: f64,
) -> SwardStatus {
    let interest = if min_x > max_x { Area::NOWHERE } else { area(min_x, min_z, max_x, max_z) };
    guard(|| {
        let feed = given(feed, "feed")?;
        feed.inner.set_interest(area_in(feed.axes, interest))?;
        feed.interest = Some(interest);
        Ok(())
    })
}

/// Takes in a client's receipt. On an error nothing has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_feed_receive(
    feed: Option<&mut SwardFeed>,
    data: *const u8,
    length: usize,
) -> SwardStatus {
    guard(|| given(feed, "feed")?.inner.receive(unsafe { array(data, length, "data") }?))
}

/// Says that the server has just done, or refused, what the client predicted, and all that it predicted earlier.
#[unsafe(no_mangle)]
pub extern "C" fn sward_feed_confirm(feed: Option<&mut SwardFeed>, prediction: u64) -> SwardStatus {
    guard(|| given(feed, "feed").map(|feed| feed.inner.confirm(Prediction(prediction))))
}

/// Makes the datagrams to send now, `dt` seconds of real time after the last call, and gives their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_feed_update(
    feed: Option<&mut SwardFeed>,
    grass: Option<&SwardGrass>,
    dt: f64,
    count: *mut usize,
) -> SwardStatus {
    let update = || {
        let (feed, grass) = (given(feed, "feed")?, given(grass, "grass")?);
        if std::mem::replace(&mut feed.axes, grass.axes()) != grass.axes()
            && let Some(interest) = feed.interest
        {
            feed.inner.set_interest(area_in(feed.axes, interest))?;
        }
        feed.inner.update(grass.inner.state(), dt).clone_into(&mut feed.datagrams);
        Ok(feed.datagrams.len())
    };
    unsafe { answer(count, update) }
}

/// One of the last update's datagrams.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_feed_datagram(
    feed: Option<&SwardFeed>,
    index: usize,
    out: *mut SwardDatagram,
) -> SwardStatus {
    let borrow = |bytes: &Vec<u8>| SwardDatagram { data: bytes.as_ptr(), length: bytes.len() };
    unsafe { answer(out, || item(&given(feed, "feed")?.datagrams, index, "datagram").map(borrow)) }
}

/// A feed's counters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_feed_stats(feed: Option<&SwardFeed>, out: *mut SwardFeedStats) -> SwardStatus {
    let stats = |feed: &SwardFeed| {
        let FeedStats { bytes, datagrams, lost, backlog, in_flight, .. } = feed.inner.stats();
        SwardFeedStats { bytes, datagrams, lost, backlog, in_flight, is_delivered: feed.inner.is_delivered() }
    };
    unsafe { answer(out, || given(feed, "feed").map(stats)) }
}

/// Clears the state, and makes this a replica of whichever server's feed gets its receipts. Strokes are then only
/// predicted, and lighting a fire or setting the weather is an error.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_join(grass: Option<&mut SwardGrass>) -> SwardStatus {
    guard(|| given(grass, "grass").map(|grass| grass.inner.join()))
}

/// Says what a replica has received. Send one to the server's feed ten or more times a second, from the start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_receipt(grass: Option<&SwardGrass>, out: *mut SwardBytes) -> SwardStatus {
    unsafe { answer(out, || given(grass, "grass")?.inner.receipt().map(Into::into)) }
}

/// Takes in a feed's datagram. A damaged one is refused, and nothing has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_receive(
    grass: Option<&mut SwardGrass>,
    data: *const u8,
    length: usize,
) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.receive(unsafe { array(data, length, "data") }?))
}

/// A stroke that a replica has predicted.
#[repr(C)]
pub struct SwardPrediction {
    /// Send it to the server with the action, for `sward_feed_confirm`.
    pub number: u64,
    /// The clippings of a cut, in whole blades.
    pub removed: f64,
}

/// Applies a stroke on a replica. It shows until the server has
/// confirmed it and its own result has arrived, or for four seconds. A cut calls the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_predict(
    grass: Option<&mut SwardGrass>,
    stroke: Option<&SwardStroke>,
    out: *mut SwardPrediction,
) -> SwardStatus {
    let predict = || {
        let grass = given(grass, "grass")?;
        let (brush, effect, amount) = parts_of(stroke, grass.axes())?;
        let (Prediction(number), removed) = grass.inner.predict(&brush, effect, amount)?;
        Ok(SwardPrediction { number, removed: removed.blades })
    };
    unsafe { answer(out, predict) }
}
