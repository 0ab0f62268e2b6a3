//! Your own renderer: a thread that mirrors all that the built-in one draws from, given only snapshots.
//!
//! It starts late and skips frames, and still ends with an exact copy. It builds with `--no-default-features`.

use std::collections::HashMap;
use std::sync::mpsc;

use sward::glam::{DVec3, Vec3Swizzles};
use sward::snapshot::{ChunkCursor, PageKey, clipmap};
use sward::state::{Brush, Effect, Quantity, Revision, StateSnapshot};
use sward::{
    Atlas, Blade, ChunkEvent, ChunkId, Field, FieldKind, Frame, Grass, Interactor, Options, Shape, Snapshot, View,
    World,
};

/// A tile's cuts, and the count that they have to be lowered from as the grass regrows.
struct CutTile {
    cuts: Vec<u16>,
    recovered: u64,
}

/// A page of the far field, and of the ground that interactors press the grass to.
struct Survey {
    revision: u64,
    cover: Vec<[u8; 4]>,
    ground: Vec<f32>,
}

/// Stands for an engine's buffers and textures.
#[derive(Default)]
struct Engine {
    cursor: ChunkCursor,
    blades: HashMap<ChunkId, Vec<Blade>>,
    state_seen: Revision,
    tiles: HashMap<PageKey, CutTile>,
    surveys: HashMap<PageKey, Survey>,
}

impl Engine {
    /// Uploads what has changed since the last snapshot that it saw, however long ago that was.
    fn upload(&mut self, snapshot: &Snapshot) {
        self.upload_blades(snapshot);
        self.upload_state(snapshot.state());
        self.upload_surveys(snapshot);
    }

    fn upload_blades(&mut self, snapshot: &Snapshot) {
        for event in self.cursor.advance(snapshot) {
            match *event {
                ChunkEvent::Added(id) => {
                    self.blades.extend(snapshot.chunk(id).map(|chunk| (id, chunk.blades().to_vec())))
                }
                ChunkEvent::Removed(id) => drop(self.blades.remove(&id)),
            }
        }
    }

    /// The other quantities and the paint are read in the same way.
    fn upload_state(&mut self, state: &StateSnapshot) {
        self.tiles.retain(|&page, _| state.tile(page).is_some());
        for page in state.changed_tiles(self.state_seen) {
            let Some(tile) = state.tile(page) else { continue };
            let cuts = (0..PageKey::TEXELS).map(|texel| tile.value(Quantity::Cut, texel)).collect();
            self.tiles.insert(page, CutTile { cuts, recovered: state.recovered(Quantity::Cut) });
        }
        self.state_seen = state.revision();
    }

    fn upload_surveys(&mut self, snapshot: &Snapshot) {
        self.surveys.retain(|&page, _| snapshot.survey(page).is_some());
        for page in surveyed_pages(snapshot) {
            let Some(survey) = snapshot.survey(page) else { continue };
            if self.surveys.get(&page).is_none_or(|held| held.revision != survey.revision()) {
                let (cover, ground) = (survey.cover().to_vec(), survey.ground().to_vec());
                self.surveys.insert(page, Survey { revision: survey.revision(), cover, ground });
            }
        }
    }

    /// From 0 to 1. Regrowth uploads nothing: a shader subtracts it, as this does.
    fn cut_at(&self, state: &StateSnapshot, point: DVec3) -> f32 {
        let texel = (point.xz() / PageKey::texel_size(0)).floor().as_i64vec2();
        let (page, index) = PageKey::of_texel(0, texel.into());
        let Some(tile) = self.tiles.get(&page) else { return 0.0 };
        let regrown = state.recovered(Quantity::Cut).saturating_sub(tile.recovered);
        u64::from(tile.cuts[index]).saturating_sub(regrown) as f32 / f32::from(StateSnapshot::FULL)
    }

    /// Does on the CPU what a vertex shader would, and counts what it finds.
    fn draw(&self, snapshot: &Snapshot) -> Drawn {
        let list = &snapshot.draw_lists()[0];
        let mut drawn = Drawn::default();
        for draw in list.draws() {
            let Some(chunk) = snapshot.chunk(draw.chunk) else { continue };
            let layer = &snapshot.layers()[draw.layer];
            // A draw is the first `count` blades of a buffer. Each drops out at the distance that its rank allows.
            for &blade in &self.blades[&draw.chunk][..draw.count as usize] {
                let plant = chunk.decode(blade);
                let distance = plant.position.distance(list.view().focus()) as f32;
                let is_spaced = snapshot.fields().iter().any(|field| {
                    let acts = field.kind == FieldKind::Spacer && field.mask & layer.settings().field_mask != 0;
                    acts && field.weight_at(plant.position) == 1.0
                });
                if distance < list.thinning(layer.thinning()).cut_off(plant.rank) {
                    let touches = |interactor: &Interactor| interactor.position.distance(plant.position) < 1.0;
                    drawn.plants += usize::from(!is_spaced);
                    drawn.spaced += usize::from(is_spaced);
                    drawn.pushed += usize::from(snapshot.interactors().iter().any(touches));
                    drawn.cut += usize::from(self.cut_at(snapshot.state(), plant.position) > 0.0);
                }
            }
        }
        drawn
    }
}

#[derive(Debug, Default)]
struct Drawn {
    plants: usize,
    spaced: usize,
    pushed: usize,
    cut: usize,
}

/// The far field around each view, and the ground under each player's interaction map.
fn surveyed_pages(snapshot: &Snapshot) -> Vec<PageKey> {
    let mut pages = Vec::new();
    for list in snapshot.draw_lists() {
        for level in clipmap::far_field_levels(snapshot.far_field()) {
            pages.extend(clipmap::pages(level, list.view().focus().xz()));
        }
    }
    for player in snapshot.players() {
        pages.extend(clipmap::pages(clipmap::FINEST_SURVEY_LEVEL, player.xz()));
    }
    pages
}

/// The game: a player walks along +X, and mows ahead.
fn play_frame(grass: &mut Grass, frame: u32) -> sward::Result<()> {
    let eye = DVec3::new(f64::from(frame) * 0.5, 1.7, 0.0);
    grass.apply(&Brush::circle([eye.x + 8.0, 0.0], 1.0), Effect::Cut, 1.0)?;
    let views = [View::looking_at(eye, eye + DVec3::X, 60.0, 16.0 / 9.0)];
    let feet = [Interactor::sphere(DVec3::new(eye.x + 5.0, 0.0, 0.0), 1.0)];
    let rock = [Field::new(FieldKind::Spacer, DVec3::new(eye.x + 9.0, 0.0, 3.0), [2.0; 3].into())];
    grass.update(&Frame::new(1.0 / 60.0, &views).interactors(&feet).fields(&rock));
    grass.wait_for_workers();
    Ok(())
}

/// Panics unless the engine holds just what the grass does.
fn check(engine: &Engine, grass: &Grass) {
    let snapshot = grass.snapshot();
    assert_eq!(engine.blades.len(), grass.chunks().count());
    for chunk in grass.chunks() {
        assert_eq!(engine.blades[&chunk.id()], chunk.blades());
    }
    for metre in 0..200 {
        let point = DVec3::new(f64::from(metre), 0.0, 0.1);
        assert!((engine.cut_at(snapshot.state(), point) - grass.state().at(point.xz()).cut).abs() < 1e-4);
    }
    for page in surveyed_pages(&snapshot) {
        let held = engine.surveys.get(&page).map(|survey| (&survey.cover[..], &survey.ground[..]));
        assert_eq!(held, snapshot.survey(page).map(|survey| (survey.cover(), survey.ground())));
    }
}

fn main() -> sward::Result<()> {
    let mut options = Options::default();
    options.far_field = 200.0;
    options.survey_players = true;
    let mut world = World::default();
    world.layers[0].shape = Shape::Cross;
    let mut grass = Grass::with_options(world, options)?;

    let (sender, snapshots) = mpsc::sync_channel::<Snapshot>(1);
    let render_thread = std::thread::spawn(move || {
        let mut engine = Engine::default();
        snapshots.iter().for_each(|snapshot| engine.upload(&snapshot));
        engine
    });
    for frame in 1..=300 {
        play_frame(&mut grass, frame)?;
        if frame >= 100 && frame % 3 == 0 {
            sender.send(grass.snapshot()).expect("the render thread is running");
        }
    }
    drop(sender);
    let engine = render_thread.join().expect("the render thread has not panicked");
    check(&engine, &grass);

    let snapshot = grass.snapshot();
    let drawn = engine.draw(&snapshot);
    assert!([drawn.plants, drawn.spaced, drawn.pushed, drawn.cut].iter().all(|&count| count > 0));
    println!("{} chunks, {} tiles and {} surveys match", engine.blades.len(), engine.tiles.len(), engine.surveys.len());
    println!("{drawn:?}");

    // The rest is small enough to read afresh in each frame.
    let layer = snapshot.layers()[0].settings();
    let atlas = layer.atlas.clone().unwrap_or_else(|| Atlas::tufts(layer.species.len()));
    println!("a {:?} of {:?} pixels, from {:?}", layer.shape, atlas.size(), layer.colors_of(&layer.species[0]));
    println!(
        "wind {} after {:.1} s, sun from {}",
        snapshot.wind().force,
        snapshot.wind().time,
        snapshot.look().sun_direction
    );
    Ok(())
}
