//! A ground to look at, while the scene has none.

use std::sync::Arc;
use std::thread::JoinHandle;

use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::classes::rendering_server::ShadowCastingSetting;
use godot::classes::{ArrayMesh, RenderingServer, Shader, ShaderMaterial};
use godot::prelude::*;
use sward::World;
use sward::glam::{DVec2, DVec3};
use sward::source::{Ground, GroundSamples, Points};

use crate::convert;

const SHADER: &str = "res://addons/sward/ground.gdshader";
/// It is a grid of so many vertices a side, which are closest at its centre and reach so many metres from that.
const SIDE: usize = 129;
const REACH: f64 = 2000.0;
/// A level ground needs no more than this.
const LEVEL_SIDE: usize = 9;
/// It is made again when the camera is so many metres from its centre. Over a level ground, that can be further.
const MOST_DRIFT: f64 = 12.0;
const MOST_LEVEL_DRIFT: f64 = 500.0;

#[derive(Default)]
struct Grid {
    positions: Vec<Vector3>,
    normals: Vec<Vector3>,
    indices: Vec<i32>,
}

impl Grid {
    fn of(ground: &dyn Ground, centre: DVec2) -> Self {
        let side =
            if ground.level().is_some() && ground.bounds() == sward::Area::EVERYWHERE { LEVEL_SIDE } else { SIDE };
        let offsets = (0..side).map(|index| (2.0 * index as f64 / (side - 1) as f64 - 1.0).powi(3) * REACH);
        let along_x: Vec<_> = offsets.clone().map(|offset| centre.x + offset).collect();
        let (mut grid, mut is_solid) = (Self::default(), Vec::new());
        for z in offsets.map(|offset| centre.y + offset) {
            let mut samples = GroundSamples::default();
            // What cannot be sampled is left open.
            _ = ground.sample(&Points::new(&along_x, &vec![z; side]), &mut samples);
            for (column, &x) in along_x.iter().enumerate() {
                let (height, slope) = samples.get(column).unwrap_or_default();
                grid.positions.push(convert::vector(DVec3::new(x, height.into(), z)));
                grid.normals.push(Vector3::new(-slope[0], 1.0, -slope[1]).normalized_or_zero());
                is_solid.push(samples.get(column).is_some());
            }
        }
        let squares = (0..side * (side - 1)).filter(|first| (first + 1) % side != 0);
        let triangles = squares.flat_map(|at| [[at, at + 1, at + side], [at + 1, at + side + 1, at + side]]);
        let solid = triangles.filter(|corners| corners.iter().all(|&corner| is_solid[corner]));
        grid.indices = solid.flatten().map(|corner| corner as i32).collect();
        grid
    }

    fn into_mesh(self) -> Gd<ArrayMesh> {
        let (mut mesh, mut arrays) = (ArrayMesh::new_gd(), VarArray::new());
        arrays.resize(ArrayType::MAX.ord() as usize, &Variant::nil());
        arrays.set(ArrayType::VERTEX.ord() as usize, &PackedVector3Array::from(self.positions).to_variant());
        arrays.set(ArrayType::NORMAL.ord() as usize, &PackedVector3Array::from(self.normals).to_variant());
        if !self.indices.is_empty() {
            arrays.set(ArrayType::INDEX.ord() as usize, &PackedInt32Array::from(self.indices).to_variant());
            mesh.add_surface_from_arrays(PrimitiveType::TRIANGLES, &arrays);
        }
        mesh
    }
}

pub struct OwnGround {
    instance: Rid,
    mesh: Option<Gd<ArrayMesh>>,
    pub material: Gd<ShaderMaterial>,
    /// What it was last begun for.
    made_for: Option<(Arc<dyn Ground>, DVec2)>,
    soil: Option<sward::Color>,
    /// Its scenario and its render layers.
    place: Option<(Rid, u32)>,
    job: Option<JoinHandle<Grid>>,
}

impl OwnGround {
    pub fn new() -> Self {
        let (mut server, mut material) = (RenderingServer::singleton(), ShaderMaterial::new_gd());
        material.set_shader(try_load::<Shader>(SHADER).ok().as_ref());
        let instance = server.instance_create();
        server.instance_geometry_set_material_override(instance, material.get_rid());
        server.instance_geometry_set_cast_shadows_setting(instance, ShadowCastingSetting::OFF);
        Self { instance, mesh: None, material, made_for: None, soil: None, place: None, job: None }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn follow(&mut self, world: &World, centre: DVec2, place @ (scenario, layers): (Rid, u32)) {
        let mut server = RenderingServer::singleton();
        if self.soil.replace(world.look.soil_color) != Some(world.look.soil_color) {
            self.material.set_shader_parameter("soil", &convert::srgb(world.look.soil_color).to_variant());
        }
        if self.place.replace(place) != Some(place) {
            server.instance_set_scenario(self.instance, scenario);
            server.instance_set_layer_mask(self.instance, layers);
        }
        if let Some(job) = self.job.take_if(|job| job.is_finished()) {
            let mesh = job.join().unwrap_or_default().into_mesh();
            server.instance_set_base(self.instance, mesh.get_rid());
            self.mesh = Some(mesh);
        }
        let most_drift = if world.ground.level().is_some() { MOST_LEVEL_DRIFT } else { MOST_DRIFT };
        let is_current =
            |(ground, last): &(_, DVec2)| Arc::ptr_eq(ground, &world.ground) && last.distance(centre) < most_drift;
        if self.job.is_none() && !self.made_for.as_ref().is_some_and(is_current) {
            let (ground, _) = self.made_for.insert((world.ground.clone(), centre)).clone();
            self.job = Some(std::thread::spawn(move || Grid::of(&*ground, centre)));
        }
    }
}

impl Drop for OwnGround {
    fn drop(&mut self) {
        drop(self.job.take().map(JoinHandle::join));
        RenderingServer::singleton().free_rid(self.instance);
    }
}
