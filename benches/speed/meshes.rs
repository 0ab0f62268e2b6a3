//! Mesh plants, against the same plants instanced at full detail.

use std::f32::consts::TAU;

use sward::files::PlantFiles;
use sward::glam::{Quat, Vec3, Vec3Swizzles};
use sward::plants::{Part, PlantMesh, Vertex};
use sward::{Area, Layer, Scatter, Species, World};

use crate::instanced::Instanced;
use crate::race::medians;
use crate::screen::Screen;

const PLANTS: f64 = 100_000.0;
const RANGE: f32 = 300.0;
/// Names a mesh file to use in place of the generated plant.
const MESH_VARIABLE: &str = "SWARD_BENCH_MESH";

/// Nine arching leaves of eight triangles each.
fn rosette() -> PlantMesh {
    let mut part = Part::new(Vec::new(), Vec::new());
    for leaf in 0..9 {
        let turn = Quat::from_rotation_y(leaf as f32 * TAU * 0.382);
        let spread = 0.25 + 0.07 * leaf as f32;
        let first = part.vertices.len() as u32;
        for row in 0..5 {
            let along = row as f32 / 4.0;
            let middle = Vec3::new(0.0, along * (1.2 - spread * along), spread * along * (0.5 + 0.5 * along));
            let half_width = 0.02 + 0.36 * along * (1.0 - along);
            part.vertices.extend([-1.0, 1.0].map(|side| Vertex::at(turn * middle.with_x(side * half_width))));
        }
        let rows = (0..4).map(|row| first + 2 * row);
        part.triangles.extend(rows.flat_map(|low| [[low, low + 1, low + 3], [low, low + 3, low + 2]]));
    }
    PlantMesh::new(vec![part]).unwrap()
}

pub fn against_instancing() {
    let screen = Screen::new();
    let mesh = std::env::var_os(MESH_VARIABLE).map_or_else(rosette, |path| PlantFiles::new(path).load().unwrap().mesh);
    let density = PLANTS / (std::f64::consts::PI * f64::from(RANGE * RANGE));
    let mut layer = Layer::of_meshes("plants", density, vec![Species::of_mesh("plant", mesh.clone())]);
    layer.max_distance = RANGE;
    let thinned = World::new([layer.clone()]);
    (layer.thinning, layer.fade) = (false, 0.0);
    let whole = World::new([layer]);

    let scatter = Scatter::new(&whole, 0).unwrap();
    let mut plants: Vec<_> = scatter.placements(Area::around([0.0, 0.0], RANGE.into())).map(Result::unwrap).collect();
    plants.retain(|plant| plant.position.xz().length() < RANGE.into());
    let triangles = mesh.levels()[0].triangles();
    println!("  {} plants of {triangles} triangles", plants.len());

    let [mut whole, mut thinned] = [whole, thinned].map(|world| screen.scene(world));
    let mut instanced = Instanced::new(&screen, &mesh, plants, whole.view);
    let seconds = medians(11, [&mut || instanced.frame(), &mut || whole.frame(), &mut || thinned.frame()]);
    let drawn = instanced.plants_drawn();
    instanced.frame();
    let full_cover = covered_pixels(&screen);
    println!("  | | ms | As fast | Plants | Triangles | Draws | Pixels covered |");
    println!("  | instanced | {:.0} | 1 | {drawn} | {} | 1 | 100% |", seconds[0] * 1e3, drawn * triangles);
    for (name, mut scene, each) in [("every plant", whole, seconds[1]), ("thinned, as by default", thinned, seconds[2])]
    {
        scene.frame();
        let sward::render::RenderStats { blades_drawn, triangles, draw_calls, .. } = scene.renderer.stats();
        println!(
            "  | {name} | {:.0} | {:.1} | {blades_drawn} | {triangles} | {draw_calls} | {:.0}% |",
            each * 1e3,
            seconds[0] / each,
            covered_pixels(&screen) / full_cover * 100.0
        );
    }
}

/// How many pixels of the last picture are not black. It shows whether speed was bought with a barer picture.
fn covered_pixels(screen: &Screen) -> f64 {
    screen.pixels().chunks(4).filter(|pixel| pixel[..3] != [0; 3]).count() as f64
}
