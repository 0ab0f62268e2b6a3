//! Where plants stand, and their forms.

use std::sync::Arc;

use sward::files::Preset;
use sward::source::{Channels, Heightmap, Raster, Samples, Sampling};
use sward::{Area, Kernel, Scatter, World};

use super::ruled;
use crate::common::*;

/// Stored worlds depend on these bits. If this hash changes, every user's grass has moved.
#[test]
fn both_kernels_give_the_pinned_bits() {
    let mut mapped = varied();
    let pixels: Vec<_> = (0..64 * 3).map(|index| (index * 83 % 256) as u8).collect();
    let heights = Raster::new(8, 8, Channels::Grey, Samples::U16((0..64).map(|index| index * 977).collect())).unwrap();
    let area = Area::around([0.0, 0.0], 19.0);
    mapped.layers[0].mask = Some(image_mask(8, Channels::Rgb, &pixels, area, Sampling::default()));
    mapped.layers[0]
        .mesh_masks
        .push(sward::MeshMask::new(&slab(Area::new([1.0, -9.0], [2.5, 30.0]), 0.0), Default::default()));
    mapped.ground = Arc::new(Heightmap::new(heights, area, [-2.0, 7.0]).unwrap());
    for kernel in [Kernel::Scalar, Kernel::Vector] {
        let hashes = [(varied(), [1e7, -333.0]), (mapped.clone(), [0.0, 0.0])].map(|(world, centre)| {
            let (scatter, mut blades) = (Scatter::new(&world, 0).unwrap().with_kernel(kernel), Vec::new());
            scatter.patches(Area::around(centre, 20.0)).for_each(|patch| scatter.grow(&patch, &mut blades).unwrap());
            let words = blades.iter().flat_map(|blade| blade.0);
            (blades.len(), words.fold(0u64, |hash, word| (hash ^ u64::from(word)).wrapping_mul(0x100_0000_01b3)))
        });
        assert_eq!(hashes, [(76_070, 11_197_843_048_961_622_243), (68_030, 5_905_649_059_441_920_718)], "{kernel:?}");
    }
}

/// The number of plants around the origin, and a hash of their bits and of the sizes that those stand for.
fn fingerprint(mut world: World) -> (usize, u64) {
    world.ground = World::default().ground;
    let scatter = Scatter::new(&world, 0).unwrap();
    let mut blades = Vec::new();
    scatter.patches(Area::around([0.0, 0.0], 1.0)).for_each(|patch| scatter.grow(&patch, &mut blades).unwrap());
    let sizes = scatter.codings().iter().flat_map(|coding| [coding.height, coding.bend, coding.yaw, coding.offset]);
    let words = blades.iter().flat_map(|blade| blade.0).chain(sizes.flatten().map(f32::to_bits));
    (blades.len(), words.fold(0, |hash, word| (hash ^ u64::from(word)).wrapping_mul(0x100_0000_01b3)))
}

/// Users' worlds name these. If one changes, their plants have moved.
#[test]
fn no_presets_plants_move() {
    let lines = Preset::ALL.iter().map(|preset| {
        let named = fingerprint(world(&format!("[[layer]]\npreset = '{}'", preset.name())));
        assert_eq!(named, fingerprint(preset.world()), "{} differs from its keys written out", preset.name());
        format!("{} {} {:016x}\n", preset.name(), named.0, named.1)
    });
    let found: String = lines.collect();
    assert_eq!(found, include_str!("../../fixtures/presets.txt"));
}

/// Stored worlds depend on these.
#[test]
fn each_kind_of_noise_keeps_its_bits_with_either_kernel() {
    let checksums = ["gradient", "perlin", "worley", "billow", "ridged_multi"].map(|kind| {
        let world = world(&format!(
            "[terrain]\nnoise = {{ kind = '{kind}', wavelength = 90 }}\n\
             [[layer]]\nmax_slope = 90\nmask = {{ noise = {{ kind = '{kind}', wavelength = 7 }} }}"
        ));
        let [vector, scalar] = [Kernel::Vector, Kernel::Scalar].map(|kernel| {
            let scatter = Scatter::new(&world, 0).unwrap().with_kernel(kernel);
            let mut blades = Vec::new();
            scatter
                .patches(Area::around([0.0, 0.0], 16.0))
                .for_each(|patch| scatter.grow(&patch, &mut blades).unwrap());
            assert!(blades.len() > 5000, "{kind}");
            crc32fast::hash(&blades.iter().flat_map(|blade| blade.0).flat_map(u32::to_le_bytes).collect::<Vec<_>>())
        });
        assert_eq!(vector, scalar);
        vector
    });
    assert_eq!(checksums, [107_646_238, 1_078_606_096, 2_064_906_640, 2_314_010_246, 2_873_153_187]);
}

/// Stored worlds depend on these bits.
#[test]
fn every_rule_keeps_its_bits() {
    let all = plants(&ruled(), Area::around([0.0, 0.0], 30.0));
    let words = all.iter().flat_map(|plant| root_of(plant).into_iter().chain([plant.height.to_bits().into()]));
    assert_eq!(crc32fast::hash(&words.flat_map(u64::to_le_bytes).collect::<Vec<_>>()), 1_468_494_879);
}
