//! Following a server's state.

use super::Grass;
use super::simulate::tick_at;
use crate::base::{Error, ErrorKind, Result};
use crate::state::{Brush, Effect, Prediction, Removed, TICK_RATE};

impl Grass {
    /// Takes in a packet from [`State::changes_since`](crate::state::State::changes_since), and moves the clock to its
    /// time. Limits and errors are as for [`Self::restore`].
    ///
    /// A late or repeated packet changes nothing. One that follows a lost packet is refused with [`ErrorKind::Gap`]; ask
    /// for the changes since [`State::followed_revision`](crate::state::State::followed_revision).
    pub fn apply_changes(&mut self, packet: &[u8], size_limit: usize) -> Result<()> {
        if self.state.is_replica() {
            return Err(Error::new(
                ErrorKind::Invalid,
                "this grass has joined a feed; give it datagrams, with receive",
            ));
        }
        if self.state.merge(packet, size_limit)? {
            self.fuel.skip_to_present();
            self.follow_season();
            self.time = self.state.time();
        }
        Ok(())
    }

    /// Clears the state, and makes this a *replica* of whichever server's [`Feed`](crate::state::Feed) gets its receipts.
    ///
    /// The server then decides the state, the weather, the season, the wind's direction and strength, and the rates of recovery.
    /// Brushes are only [predicted](Self::predict), interactors leave no tracks, and lighting a fire is an error.
    pub fn join(&mut self) {
        self.state.join();
        self.fuel.skip_to_present();
    }

    /// Says what this replica has received, in 39 bytes. Send one to the server's feed ten or more times a second,
    /// from the start. They may be lost.
    pub fn receipt(&self) -> Result<Vec<u8>> {
        self.state.receipt()
    }

    /// Takes in a datagram from [`Feed::update`](crate::state::Feed::update). They may come in any order, or twice.
    ///
    /// A damaged one is refused, and nothing has changed.
    pub fn receive(&mut self, datagram: &[u8]) -> Result<()> {
        let result = self.state.receive(datagram);
        let tick = self.state.present().tick;
        if self.state.is_replica() {
            self.world.wind = self.state.steer(self.world.wind);
            self.follow_season();
            if tick != tick_at(self.time) {
                self.time = tick as f64 / f64::from(TICK_RATE);
            }
        }
        result
    }

    /// [Applies](Self::apply) a brush on a replica. It shows at once, on top of the server's state, until the server has
    /// [confirmed](crate::state::Feed::confirm) the number and its own result has arrived, or for four seconds.
    pub fn predict(&mut self, brush: &Brush, effect: Effect, amount: f32) -> Result<(Prediction, Removed)> {
        self.state.require_replica()?;
        let removed = self.apply(brush, effect, amount)?;
        Ok((self.state.latest_prediction(), removed))
    }

    pub(super) fn refuse_on_replica(&self, action: &str) -> Result<()> {
        match self.state.is_replica() {
            true => Err(Error::new(ErrorKind::Invalid, format!("a replica cannot {action}; ask its server to"))),
            false => Ok(()),
        }
    }
}
