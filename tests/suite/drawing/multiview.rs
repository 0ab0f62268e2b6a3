//! Both eyes in one pass.

use std::num::NonZeroU32;

use sward::glam::DVec3;
use sward::{ErrorKind, Frame, Grass, View};

use super::render::{Diagnostic, Target, TargetId};
use super::rig::*;
use super::wgpu::{self, TextureFormat};
use crate::common::*;

const MOTION: TextureFormat = TextureFormat::Rgba16Float;
const WORLD: &str = "wind.strength = 0
[[layer]]
max_distance = 30
[[layer]]
name = 'shrubs'
density = 0.05
shape = 'mesh'
species = [{ form = 'shrub', max_height = 1 }]";

/// They are turned apart, as the screens of some headsets are.
fn eyes(degrees: f64) -> [View; 2] {
    let left = DVec3::new(0.0, 1.7, 0.0);
    [facing(left, degrees - 5.0), facing(left + DVec3::Z * 0.06, degrees + 5.0)]
}

/// The last update's two eyes: drawn in one pass into the first target, and in a pass each into the second.
fn both_ways(
    rig: &mut Rig,
    grass: &Grass,
    format: TextureFormat,
    [together, apart]: [TargetId; 2],
) -> [[Picture; 2]; 2] {
    let (layers, layered_depth) = (rig.texture(format, 1, 2), rig.texture(DEPTH, 1, 2));
    let (single, depth) = ([0, 1].map(|_| rig.texture(format, 1, 1)), rig.texture(DEPTH, 1, 1));
    rig.submit(grass, |rig, encoder| {
        let color = wgpu::RenderPassColorAttachment {
            view: &layers,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let descriptor = wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &layered_depth,
                depth_ops: Some(Default::default()),
                stencil_ops: None,
            }),
            multiview_mask: NonZeroU32::new(0b11),
            ..Default::default()
        };
        rig.renderer.draw_to(&mut encoder.begin_render_pass(&descriptor), 0, together);
        for (eye, picture) in single.iter().enumerate() {
            rig.renderer.draw_to(&mut pass(encoder, &[(picture, None)], &depth, Some(0.0)), eye, apart);
        }
    });
    [[0, 1].map(|eye| rig.read_layer(&layers, eye)), single.each_ref().map(|picture| rig.read(picture))]
}

#[test]
fn each_eye_gets_the_picture_and_the_motion_that_a_pass_of_its_own_would() {
    for compute in [true, false] {
        let coverage = Target::diagnostic(Diagnostic::Coverage, COLOR, DEPTH).reverse_z();
        let mut rig = Rig::with_features(wgpu::Features::MULTIVIEW, coverage, |options| {
            options.compute &= compute;
            options.motion_vectors = true;
        });
        let mut grass = grass(world(WORLD), 1);
        let kinds = [(COLOR, Target::color(COLOR, DEPTH), 0.01), (MOTION, Target::motion(MOTION, DEPTH), 0.001)];
        // The head turns between the two, which gives the second its motion.
        for (degrees, (format, target, tolerance)) in [0.0, 8.0].into_iter().zip(kinds) {
            let target = target.reverse_z();
            let targets =
                [target.clone().with_multiview(), target].map(|target| rig.renderer.add_target(target).unwrap());
            grass.load(&Frame::new(0.0, &eyes(degrees))).unwrap();
            let [together, apart] = both_ways(&mut rig, &grass, format, targets);
            let between_eyes = apart[0].difference(&apart[1]);
            for eye in 0..2 {
                let difference = together[eye].difference(&apart[eye]);
                assert!(
                    difference < tolerance && difference * 4.0 < between_eyes,
                    "{format:?}, {eye}: {difference}, {between_eyes}"
                );
            }
        }
    }
}

#[test]
fn the_first_eye_lists_the_flames_that_only_the_second_sees() {
    let mut rig = Rig::new(Target::effects(COLOR, DEPTH).reverse_z(), |options| options.effects = true);
    let [left, right] = eyes(0.0);
    let mut grass = grass(world("wind.strength = 0\n[[layer]]\nmax_distance = 20"), 1);
    // It is 49° off the middle, and each eye sees 46° to either side.
    grass.ignite([65.6, 75.5], 0.5, 0.1).unwrap();
    let mut particles_in = |views: &[View], dt| {
        grass.load(&Frame::new(dt, views)).unwrap();
        rig.submit(&grass, |_, _| {});
        rig.renderer.stats().particles
    };
    particles_in(&[right], 0.0);
    let of_right = particles_in(&[right], 0.5);
    assert!(of_right > 0 && particles_in(&[left], 0.0) == 0, "{of_right}");
    assert_eq!(particles_in(&[left, right], 0.0), 2 * of_right);
}

#[test]
fn a_device_without_the_feature_refuses_the_target_by_name() {
    let error = Rig::lit().renderer.add_target(Target::color(COLOR, DEPTH).with_multiview()).unwrap_err();
    assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("MULTIVIEW"), "{error}");
}
