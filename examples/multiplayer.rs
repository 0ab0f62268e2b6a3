//! A headless server and three clients, as separate processes, over UDP on loopback.
//!
//! The clients join one after another, walk and cut while a fire spreads, and a fifth of the datagrams is dropped. Then
//! the server stops its clock, and each client ends once it has the server's state around it, bit for bit.
//! It builds with `--no-default-features`.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use bytemuck::{Pod, Zeroable};
use sward::glam::DVec2;
use sward::state::{Brush, Effect, Event, Feed, Prediction};
use sward::{Area, Frame, Grass, World};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const CLIENTS: u32 = 3;
const DT: f64 = 1.0 / 30.0;
const PLAY_SECONDS: f64 = 4.0;
/// After this long, a process gives up.
const PATIENCE: Duration = Duration::from_secs(60);
/// In metres: how far around it a client is sent the state, and how far its blade reaches.
const INTEREST: f64 = 48.0;
const REACH: f64 = 1.5;
/// One datagram in this many is dropped, as a bad link would.
const LOSS_PERIOD: u64 = 5;

/// What a client sends in each frame, followed by its receipt.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Report {
    position: [f64; 2],
    /// The number of the cut that it has just predicted there, or 0.
    prediction: u64,
}

/// The first byte of a server's message: one of its feed's datagrams follows, or a [`Verdict`].
const UPDATE: u8 = 0;
const VERDICT: u8 = 1;

/// What a client's state has to be at the end.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Verdict {
    centre: [f64; 2],
    digest: u64,
}

/// A socket that never waits, and loses some of what it sends.
struct Wire {
    socket: UdpSocket,
    sent: u64,
}

impl Wire {
    fn open() -> Result<Self> {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        socket.set_nonblocking(true)?;
        Ok(Self { socket, sent: 0 })
    }

    fn send(&mut self, to: SocketAddr, parts: [&[u8]; 2]) {
        self.sent += 1;
        if !self.sent.is_multiple_of(LOSS_PERIOD) {
            // A failure to send is only one more loss.
            let _ = self.socket.send_to(&parts.concat(), to);
        }
    }

    /// All that has arrived.
    fn arrivals(&self) -> Result<Vec<(SocketAddr, Vec<u8>)>> {
        let mut arrivals = Vec::new();
        let mut buffer = [0; 1500];
        loop {
            match self.socket.recv_from(&mut buffer) {
                Ok((length, from)) => arrivals.push((from, buffer[..length].to_vec())),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(arrivals),
                // Windows reports in this way that an earlier datagram found nobody.
                Err(error) if error.kind() == ErrorKind::ConnectionReset => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}

/// The server's record of one client.
#[derive(Default)]
struct Player {
    feed: Feed,
    position: [f64; 2],
}

impl Player {
    /// Takes in a client's message. Once play is over, its moves and cuts are refused.
    fn hear(&mut self, message: &[u8], grass: &mut Grass, is_playing: bool) -> Result<()> {
        let (report, receipt) = message.split_at_checked(size_of::<Report>()).ok_or("a report is too short")?;
        let report: Report = bytemuck::pod_read_unaligned(report);
        self.feed.receive(receipt)?;
        if is_playing {
            self.feed.set_interest(Area::around(report.position, INTEREST))?;
            self.position = report.position;
        }
        if report.prediction > 0 {
            if is_playing {
                grass.apply_without_blocking(&Brush::circle(report.position, REACH), Effect::Cut, 1.0)?;
            }
            // This also takes back any earlier cut whose report was lost. A game would send those reliably.
            self.feed.confirm(Prediction(report.prediction));
        }
        Ok(())
    }
}

fn serve() -> Result<()> {
    let mut wire = Wire::open()?;
    let mut grass = Grass::new(World::default())?;
    grass.ignite([0.0, 0.0], 30.0, 3.0)?;
    let mut players: HashMap<SocketAddr, Player> = HashMap::new();

    let address = wire.socket.local_addr()?.to_string();
    let program = std::env::current_exe()?;
    let start = |index: u32| Command::new(&program).args([&address, &index.to_string()]).spawn();
    let mut clients: Vec<Child> = (0..CLIENTS).map(start).collect::<std::io::Result<_>>()?;

    // Each client ends by itself, in time or with an error.
    while clients.iter_mut().any(|client| matches!(client.try_wait(), Ok(None))) {
        let is_playing = grass.time() < PLAY_SECONDS || players.len() < clients.len();
        for (from, message) in wire.arrivals()? {
            if let Err(error) = players.entry(from).or_default().hear(&message, &mut grass, is_playing) {
                eprintln!("server: {from}: {error}");
            }
        }
        grass.advance(if is_playing { DT } else { 0.0 })?;
        for (&to, player) in &mut players {
            for datagram in player.feed.update(grass.state(), DT) {
                wire.send(to, [&[UPDATE], datagram]);
            }
            if !is_playing {
                let digest = grass.state().digest(Area::around(player.position, INTEREST));
                wire.send(to, [&[VERDICT], bytemuck::bytes_of(&Verdict { centre: player.position, digest })]);
            }
        }
        std::thread::sleep(Duration::from_secs_f64(DT));
    }

    for stats in players.values().map(|player| player.feed.stats()) {
        println!(
            "server: sent a client {} bytes in {} datagrams; {} were lost",
            stats.bytes, stats.datagrams, stats.lost
        );
    }
    for mut client in clients {
        if !client.wait()?.success() {
            return Err("a client failed".into());
        }
    }
    Ok(())
}

fn play(server: SocketAddr, index: u32) -> Result<()> {
    const SPEED: f64 = 5.0;
    const FRAMES_PER_CUT: u32 = 6;
    std::thread::sleep(Duration::from_secs(index.into()));
    let began = Instant::now();
    let mut wire = Wire::open()?;
    let mut grass = Grass::new(World::default())?;
    grass.join();

    let heading = DVec2::from_angle(std::f64::consts::TAU * f64::from(index) / f64::from(CLIENTS));
    let mut verdict: Option<Verdict> = None;
    let mut flames = 0;
    for frame in (0..).take_while(|_| began.elapsed() < PATIENCE) {
        for (_, message) in wire.arrivals()?.into_iter().filter(|&(from, _)| from == server) {
            match message.split_first() {
                Some((&UPDATE, datagram)) => grass.receive(datagram)?,
                Some((&VERDICT, bytes)) => verdict = bytemuck::try_pod_read_unaligned(bytes).ok(),
                _ => eprintln!("client {index}: a message is of no known kind"),
            }
        }

        let position = heading * (8.0 + SPEED * DT * f64::from(frame));
        let mut prediction = Prediction::default();
        if verdict.is_none() && frame % FRAMES_PER_CUT == 0 {
            (prediction, _) = grass.predict(&Brush::circle(position, REACH), Effect::Cut, 1.0)?;
        }
        let report = Report { position: position.into(), prediction: prediction.0 };
        wire.send(server, [bytemuck::bytes_of(&report), &grass.receipt()?]);

        // A game would pass its cameras here, and draw.
        grass.update(&Frame::new(DT, &[]));
        flames += grass.events().iter().filter(|event| matches!(event, Event::Burn { .. })).count();

        let state = grass.state();
        if let Some(Verdict { centre, digest }) = verdict
            && state.digest(Area::around(centre, INTEREST)) == digest
        {
            let tiles = state.tile_count();
            println!("client {index}: saw {flames} m² catch fire, and has the server's {tiles} tiles bit for bit");
            return Ok(());
        }
        std::thread::sleep(Duration::from_secs_f64(DT));
    }
    Err(format!("client {index} never had the server's state").into())
}

fn main() -> Result<()> {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => serve(),
        [server, index] => play(server.parse()?, index.parse()?),
        _ => Err("run it with no arguments; it starts its own clients".into()),
    }
}
