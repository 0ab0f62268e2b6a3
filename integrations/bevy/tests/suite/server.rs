//! An app with no renderer, as on a server, whose camera still makes grass stream.

use std::time::{Duration, Instant};

use bevy::camera::{CameraProjection, RenderTargetInfo};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_sward::sward::glam::DVec3;
use bevy_sward::{Grass, SwardPlugin};

use crate::game::PATIENCE;

pub const LAWN: &str = "[[layer]]\ndensity = 4\nstep = 8\nmax_distance = 60\nthinning = false";

/// The frames in which a change must have begun to show.
const CALM_FRAMES: u32 = 20;

pub struct Server(pub App);

impl Server {
    pub fn new(assets: AssetPlugin) -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, TransformPlugin, assets, SwardPlugin))
            .init_asset::<Mesh>()
            .init_asset::<Image>()
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)));
        let mut camera = Camera::default();
        camera.computed.clip_from_view = PerspectiveProjection::default().get_clip_from_view();
        camera.computed.target_info = Some(RenderTargetInfo { physical_size: UVec2::splat(100), scale_factor: 1.0 });
        app.world_mut().spawn((Camera3d::default(), camera, Transform::from_xyz(0.0, 2.0, 0.0)));
        Self(app)
    }

    pub fn with_lawn() -> Self {
        let mut server = Self::new(default());
        server.spawn(Grass::from_toml(LAWN).unwrap());
        server
    }

    pub fn world(&mut self) -> &mut World {
        self.0.world_mut()
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world().spawn(bundle).id()
    }

    pub fn grass(&mut self) -> Mut<'_, Grass> {
        let world = self.world();
        world.query::<&mut Grass>().single_mut(world).unwrap()
    }

    /// Runs until there is a field and nothing more happens to it. `watch` sees each frame.
    pub fn settle_watching(&mut self, mut watch: impl FnMut(&Grass)) {
        let start = Instant::now();
        let mut calm = 0;
        while calm < CALM_FRAMES {
            assert!(start.elapsed() < PATIENCE, "it never settled");
            self.0.update();
            // Tasks run in order, so when this is done, so are those that index the sources.
            let pool = bevy::tasks::AsyncComputeTaskPool::get();
            bevy::tasks::block_on(pool.spawn(async { std::thread::sleep(Duration::from_millis(5)) }));
            let world = self.world();
            let grass = world.query::<&Grass>().iter(world).next().inspect(|grass| watch(grass));
            let is_still = grass.is_some_and(|grass| grass.stats().pending == 0 && grass.chunk_events().is_empty());
            calm = if is_still { calm + 1 } else { 0 };
        }
    }

    /// The root of each plant, once it has settled.
    pub fn roots(&mut self) -> Vec<DVec3> {
        self.settle_watching(|_| {});
        let grass = self.grass();
        grass.chunks().flat_map(|chunk| chunk.blades().iter().map(|&blade| chunk.decode(blade).position)).collect()
    }
}

/// How many are within `reach` of a point along both X and Z.
pub fn count_near(roots: &[DVec3], [x, z]: [f64; 2], reach: f64) -> usize {
    roots.iter().filter(|root| (root.x - x).abs() < reach && (root.z - z).abs() < reach).count()
}
