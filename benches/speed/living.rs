//! What crops, seasons and the queries cost.

use sward::files::Preset;
use sward::glam::{DVec2, DVec3};
use sward::state::{Brush, Effect};
use sward::{Frame, Grass, Growth, Options, RayHit, Stands, World};

use crate::race::{medians, timed};
use crate::screen::{DT, Scene, Screen, reference};

/// The points and the lines are spread over a disc of this many metres in radius.
const RADIUS: f64 = 50.0;
const POINTS: u32 = 10_000;
const LINES: u32 = 1000;
const LINE_LENGTH: f64 = 50.0;
const DAY: f64 = 86_400.0;

fn grass(world: World) -> Grass {
    Grass::with_options(world, Options::with_workers(0)).unwrap()
}

/// Spread evenly, as a sunflower's seeds are.
fn places(count: u32) -> impl Iterator<Item = DVec2> {
    const GOLDEN_ANGLE: f64 = 2.399_963;
    (0..count)
        .map(f64::from)
        .map(move |index| DVec2::from_angle(index * GOLDEN_ANGLE) * (index / f64::from(count)).sqrt() * RADIUS)
}

/// Each runs its own way, from the first height to the second.
fn lines(heights: [f64; 2]) -> Vec<[DVec3; 2]> {
    let line = |(index, middle): (u32, DVec2)| {
        let half = DVec2::from_angle(index.into()) * LINE_LENGTH / 2.0;
        [(middle - half, heights[0]), (middle + half, heights[1])].map(|(end, y)| DVec3::new(end.x, y, end.y))
    };
    (0..).zip(places(LINES)).map(line).collect()
}

pub fn queries() {
    for (name, world) in
        [("Reference", reference(100.0)), ("the meadow", World::new([Preset::named("meadow").unwrap().layer()]))]
    {
        let grass = std::cell::RefCell::new(grass(world));
        let points: Vec<_> = places(POINTS).collect();
        for (way, heights) in
            [("down into the grass", [1.7, 0.3]), ("over it", [1.7; 2]), ("through its tips", [0.6; 2])]
        {
            let lines = lines(heights);
            let (mut readings, mut stands) = (Vec::new(), Stands::default());
            let (mut hidden, mut hits) = (Vec::new(), Vec::new());
            let mut race = |rounds| {
                let seconds = medians(
                    rounds,
                    [
                        &mut || timed(|| grass.borrow_mut().probe(points.iter().copied(), &mut readings)),
                        &mut || timed(|| grass.borrow_mut().stands(points.iter().copied(), &mut stands)),
                        &mut || timed(|| grass.borrow_mut().sight(lines.iter().copied(), &mut hidden).unwrap()),
                        &mut || timed(|| grass.borrow_mut().raycast(lines.iter().copied(), &mut hits).unwrap()),
                    ],
                );
                let is_known = stands.iter().all(|stand| stand.is_some())
                    && !hidden.contains(&None)
                    && !hits.contains(&RayHit::Unknown);
                is_known.then_some(seconds)
            };
            // Only answers count, so the ground is surveyed first.
            while race(1).is_none() {
                grass.borrow_mut().load(&Frame::new(DT, &[])).unwrap();
            }
            let [probe, rest @ ..] = race(41).unwrap();
            let [stands, sight, raycast] = rest.map(|seconds| seconds / probe);
            println!(
                "  {name}, {way}: probe takes {:.2} ms; stands {stands:.1}×, sight {sight:.1}× and raycast {raycast:.1}×",
                probe * 1e3
            );
        }
    }
}

pub fn a_day() {
    const FIELD_RADIUS: f64 = 180.0;
    let mut world = reference(100.0);
    world.layers[0].growth = Some(Growth::sown(DAY));
    let mut farm = grass(world);
    let sowing = timed(|| farm.sow(&Brush::circle(DVec2::ZERO, FIELD_RADIUS)).unwrap());
    let megabytes = farm.state().memory().bytes as f64 / 1e6;
    let day = timed(|| farm.advance(DAY).unwrap());
    println!("  ten hectares: sown in {:.0} ms into {megabytes:.1} MB; a day takes {:.2} ms", sowing * 1e3, day * 1e3);
}

pub fn frames() {
    /// A year in a minute.
    const SEASON_STEP: f32 = DT as f32 / 60.0;
    let screen = Screen::new();
    let everywhere = Brush::circle(DVec2::ZERO, 110.0);
    let with = |growth: Option<Growth>, effect: Option<(Effect, f32)>| {
        let mut world = reference(100.0);
        world.layers[0].growth = growth;
        let mut scene = screen.scene(world);
        if let Some((effect, amount)) = effect {
            scene.grass.apply(&everywhere, effect, amount).unwrap();
        }
        scene
    };
    let [mut plain, mut turning] = [None; 2].map(|growth| with(growth, None));
    let mut growing = with(Some(Growth::default()), Some((Effect::Age, 0.9)));
    let mut leaning = with(None, Some((Effect::Lay, 0.1)));
    // In summer the plants are at their full size.
    let mut season = 0.3;
    let turn = |scene: &mut Scene, season| timed(|| scene.grass.set_season(season).unwrap()) + scene.frame();
    let [plain, rest @ ..] = medians(
        61,
        [
            &mut || plain.frame(),
            &mut || {
                season += SEASON_STEP;
                turn(&mut turning, season)
            },
            &mut || growing.frame(),
            &mut || leaning.frame(),
        ],
    );
    let [season, growth, lean] = rest.map(|seconds| seconds / plain);
    println!("  a new season in each frame: {season:.2}×; all growing: {growth:.2}×; all leaning: {lean:.2}×");
}
